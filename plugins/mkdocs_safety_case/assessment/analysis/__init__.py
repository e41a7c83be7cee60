"""What follows from the results: the fault analysis, the validation plan and the conformity index."""
