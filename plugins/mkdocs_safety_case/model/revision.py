"""Which state of the sources a document was made from."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field

from mkdocs_safety_case.model.messages import NO_MESSAGE, Message, msg


@dataclass(frozen=True, slots=True)
class Commit:
    """One commit in a file's history."""

    id: str
    timestamp: int
    author: str
    subject: str

    @property
    def short_id(self) -> str:
        return self.id[:10]

    @property
    def date(self) -> datetime.date:
        return datetime.datetime.fromtimestamp(self.timestamp, datetime.UTC).date()


@dataclass(frozen=True)
class Revision:
    """A commit and what differs from it. `history` is by file; `caveat` says why it is missing or short."""

    commit: Commit | None = None
    uncommitted: tuple[str, ...] = ()
    history: Mapping[str, tuple[Commit, ...]] = field(default_factory=dict)
    caveat: Message = NO_MESSAGE
    # The commit that is pinned for each git submodule that holds an input, by its folder.
    submodules: Mapping[str, str] = field(default_factory=dict)

    @property
    def summary(self) -> Message:
        if self.commit is None:
            return msg("No commit: the sources are not under version control")
        name, date = self.commit.short_id, self.commit.date
        if self.uncommitted:
            return msg("Commit {id} of {date}, with uncommitted changes", id=name, date=date)
        return msg("Commit {id} of {date}", id=name, date=date)

    def __str__(self) -> str:
        return str(self.summary)
