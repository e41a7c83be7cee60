"""The translations of the operator's manual."""
