"""Frozen, typed records, levels, quantities and findings. No I/O."""
