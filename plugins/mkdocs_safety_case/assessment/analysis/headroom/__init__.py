"""How much worse a part may be while its functions are still met. `assess` never asks for it."""
