"""What a part is, how long it lasts, and when it is replaced."""
