"""The reference tables with their provenance, and the formulas as pure functions."""
