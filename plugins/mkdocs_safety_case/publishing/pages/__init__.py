"""The HTML pages, from which every document is made."""
