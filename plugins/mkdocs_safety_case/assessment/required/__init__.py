"""What level is needed: hazards, reductions and muting."""
