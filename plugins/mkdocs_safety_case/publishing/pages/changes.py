"""What has changed in a machine since an earlier release, as tables of words."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Section:
    title: str
    header: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]


@dataclass(frozen=True)
class Changes:
    """`corrections` are the results of an earlier snapshot that this release calculates otherwise."""

    since: str
    is_new: bool
    sections: Sequence[Section]
    corrections: Sequence[str]
