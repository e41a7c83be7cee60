"""Writes the stamps of reviews and tests."""
