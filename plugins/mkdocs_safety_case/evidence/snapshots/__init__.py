"""Makes and checks the audit evidence of a release."""
