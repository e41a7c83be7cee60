"""What the assessment finds, as frozen values. Nothing is calculated here."""
