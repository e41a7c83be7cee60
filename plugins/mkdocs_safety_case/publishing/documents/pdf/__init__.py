"""The technical file and the operator's manual as PDF, through Typst."""
