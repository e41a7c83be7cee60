"""What git knows of a case."""
