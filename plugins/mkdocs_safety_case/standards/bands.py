"""The bands that MTTFd, DC, exposure and PFHd fall in."""

from fractions import Fraction

from mkdocs_safety_case.model.levels import Level
from mkdocs_safety_case.standards.built_in_tables import Lookup

MTTFD = "mttfd-bands"
DC = "dc-bands"


def start_of(lookup: Lookup, table_id: str, band: str) -> Fraction:
    return lookup.cell(table_id, band, "from").number


def band_of(lookup: Lookup, table_id: str, value: Fraction) -> str | None:
    """The highest band whose start the value reaches; None below the first."""
    for band in reversed(lookup.rows(table_id)):
        if value >= start_of(lookup, table_id, band):
            return band
    return None


def is_within_tolerance(value: Fraction, border: Fraction) -> bool:
    """Under the border by at most 5 % of it (IFA Report 2/2017e, 6.5.5)."""
    return border * Fraction(95, 100) <= value < border


def pfhd_limit(lookup: Lookup, level: Level) -> Fraction:
    return lookup.cell("pfhd-bands", level, "under").number


def level_of_pfhd(lookup: Lookup, pfhd: Fraction) -> Level | None:
    """The highest level that a PFHd supports (ISO 13849-1, Table 3)."""
    for level in map(Level, reversed(lookup.rows("pfhd-bands"))):
        if pfhd < pfhd_limit(lookup, level):
            return level
    return None
