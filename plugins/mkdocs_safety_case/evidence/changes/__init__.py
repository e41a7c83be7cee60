"""Compares two states of a case, and reports what the change affects."""
