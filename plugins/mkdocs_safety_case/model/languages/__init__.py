"""The languages of the operator's manual."""
