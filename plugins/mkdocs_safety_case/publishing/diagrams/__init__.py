"""Diagrams as inline SVG."""
