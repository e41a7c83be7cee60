"""What knows a file format, and nothing of a case."""
