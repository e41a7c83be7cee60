"""What level is reached: each kind of subsystem, and what combines them."""
