"""The level of subsystems in series and in parallel."""

from collections.abc import Sequence

from mkdocs_safety_case.model.levels import Level
from mkdocs_safety_case.model.tables import Cell
from mkdocs_safety_case.standards.tables import Lookup


def in_series(lookup: Lookup, levels: Sequence[Level]) -> Level | None:
    """The lowest level, or one less if too many share it (ISO 13849-1, 6.3)."""
    least = min(levels)
    if levels.count(least) <= lookup.cell("series", least, "most").number:
        return least
    return None if least is Level.A else list(Level)[least.rank - 1]


def in_parallel(lookup: Lookup, levels: Sequence[Level]) -> Cell:
    """The cell for the two best branches; more earn nothing (ISO 19014-2, 7.6)."""
    second, best = sorted(levels)[-2:]
    return lookup.cell("parallel", best, second)
