"""The exceptions of the product."""


class SafetyCaseError(Exception):
    """A problem that the user can mend; the message says how."""


class UsageError(SafetyCaseError):
    """A command or function was called wrongly."""
