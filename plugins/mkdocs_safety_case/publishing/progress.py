"""How long work reports where it is."""

from typing import Protocol

from mkdocs_safety_case.model.messages import Message


class Progress(Protocol):
    """Is told which step long work has reached."""

    def __call__(self, step: Message, done: int = 0, total: int | None = None, /) -> None: ...


def silent(step: Message, done: int = 0, total: int | None = None) -> None:
    """For a caller that shows nothing."""
