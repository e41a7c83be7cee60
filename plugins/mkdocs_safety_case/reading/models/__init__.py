"""What a model takes from its base."""
