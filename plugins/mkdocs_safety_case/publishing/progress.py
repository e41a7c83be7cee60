"""How long work reports where it is."""

from typing import Protocol


class Progress(Protocol):
    def __call__(self, step: str, done: int = 0, total: int | None = None, /) -> None: ...


def silent(step: str, done: int = 0, total: int | None = None) -> None:
    """For a caller that shows nothing."""
