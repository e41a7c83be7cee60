"""The operator's manual as a Word file."""
