"""Bytes to records, each value with its file and line."""
