"""Raw values to the typed records of one folder."""
