"""Changes that are read as if they were written, and touch no file."""
