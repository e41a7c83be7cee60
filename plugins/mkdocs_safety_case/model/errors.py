"""The exceptions of the product."""

from mkdocs_safety_case.model.messages import Message, sentences


class SafetyCaseError(Exception):
    """A problem that the user can mend; the message says how."""

    def __init__(self, *message: Message) -> None:
        super().__init__(*message)

    @property
    def message(self) -> Message:
        return sentences(*self.args)

    def __str__(self) -> str:
        return str(self.message)


class UsageError(SafetyCaseError):
    """A command or function was called wrongly."""
