"""Performance levels and categories."""

from collections.abc import Iterable
from enum import StrEnum


class Level(StrEnum):
    """A machine performance level. The texts sort from no requirement (QM) to the highest."""

    QM = "QM"
    A = "a"
    B = "b"
    C = "c"
    D = "d"
    E = "e"

    @property
    def rank(self) -> int:
        return list(Level).index(self)


class Category(StrEnum):
    """The designated architectures of ISO 19014-2, 7.5."""

    B = "B"
    ONE = "1"
    TWO = "2"
    TWO_M = "2M"
    THREE = "3"
    FOUR = "4"

    @property
    def is_tested(self) -> bool:
        return self in (Category.TWO, Category.TWO_M)

    @property
    def is_redundant(self) -> bool:
        return self in (Category.THREE, Category.FOUR)

    @property
    def hft(self) -> int:
        """The hardware fault tolerance (Table 3)."""
        return 1 if self.is_redundant else 0

    @property
    def has_diagnostics(self) -> bool:
        return self.is_tested or self.is_redundant


def lowest(levels: Iterable[Level | None]) -> Level | None:
    """The lowest level; None (no level) is lower than any."""
    return min(_all_known(levels), default=None)


def highest(levels: Iterable[Level | None]) -> Level | None:
    """The highest requirement; one that is unknown could be any, so the result is unknown."""
    return max(_all_known(levels), default=None)


def _all_known(levels: Iterable[Level | None]) -> list[Level]:
    listed = list(levels)
    known = [level for level in listed if level is not None]
    return known if len(known) == len(listed) else []


def reaches(achieved: Level | None, required: Level | None) -> bool:
    return achieved is not None and required is not None and achieved >= required
