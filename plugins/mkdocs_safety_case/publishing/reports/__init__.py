"""Results for a terminal or a program: text, JSON and CI reports."""
