"""Which state of the sources a document was made from."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Commit:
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
    """`history` is by file, as locations name it. `caveat` says why it is missing or cut short."""

    commit: Commit | None = None
    uncommitted: tuple[str, ...] = ()
    history: Mapping[str, tuple[Commit, ...]] = field(default_factory=dict)
    caveat: str = ""
    # The commit that is pinned for each git submodule that holds an input, by its folder.
    submodules: Mapping[str, str] = field(default_factory=dict)

    def __str__(self) -> str:
        if self.commit is None:
            return "No commit: the sources are not under version control"
        changes = ", with uncommitted changes" if self.uncommitted else ""
        return f"Commit {self.commit.short_id} of {self.commit.date}{changes}"
