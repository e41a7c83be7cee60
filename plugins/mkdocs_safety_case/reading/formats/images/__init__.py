"""Image files as they can be printed."""
