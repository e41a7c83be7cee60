"""What a piece of text says: yes, no, not yet, or a reason."""
