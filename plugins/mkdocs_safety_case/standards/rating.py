"""A subsystem's level from the table, and its PFHd."""

import math
from bisect import bisect_right
from fractions import Fraction

from mkdocs_safety_case.model.levels import Category, Level
from mkdocs_safety_case.model.quantities import HOURS_PER_YEAR
from mkdocs_safety_case.model.tables import Cell, exact
from mkdocs_safety_case.standards import bands
from mkdocs_safety_case.standards.tables import Lookup

LEAST_TEST_RATE = 25
FULL_TEST_RATE = 100
CEILINGS = {Category.B: Level.B, Category.ONE: Level.C, Category.TWO: Level.D}


def column_of(lookup: Lookup, category: Category, dcavg: Fraction) -> str:
    """The column of the rating and PFHd tables at or below the DCavg."""
    if category is Category.FOUR or not category.has_diagnostics:
        return category.value
    band = "medium" if dcavg >= bands.start_of(lookup, bands.DC, "medium") else "low"
    return f"{category.value[0]}-{band}"


def table_rating(lookup: Lookup, category: Category, mttfd: Fraction, dcavg: Fraction) -> Cell | None:
    """ISO/TS 15998-2, G.5; ISO 19014-2, Table 2."""
    band = bands.band_of(lookup, bands.MTTFD, mttfd)
    return lookup.cell("rating", band, column_of(lookup, category, dcavg)) if band else None


def untested_pfhd(mttfd: Fraction) -> Fraction:
    """Categories B and 1 (ISO 13849-1, Annex K)."""
    return 1 / (mttfd * HOURS_PER_YEAR)


def pfhd_in_column(lookup: Lookup, column: str, mttfd: Fraction) -> tuple[Fraction, list[Cell]] | None:
    """The table's value, log-log between rows, with the cells read. None outside the column."""
    rows = lookup.rows("pfhd")
    after = bisect_right(rows, mttfd, key=exact)
    on_a_row = after > 0 and exact(rows[after - 1]) == mttfd
    if not on_a_row and not 0 < after < len(rows):
        return None
    cells = [lookup.cell("pfhd", row, column) for row in rows[after - 1 : after if on_a_row else after + 1]]
    if any(cell.is_blank for cell in cells):
        return None
    if on_a_row:
        return cells[0].number, cells
    below, above = cells
    way = math.log(mttfd / exact(below.key[0])) / math.log(exact(above.key[0]) / exact(below.key[0]))
    # Twelve digits, so that the last bit of a platform's logarithm changes no snapshot.
    return Fraction(f"{float(below.number) * float(above.number / below.number) ** way:.11e}"), cells


def next_column(lookup: Lookup, column: str) -> tuple[str, Fraction, Fraction] | None:
    """The column to interpolate towards, and the DC of both columns (IFA Report 2/2017e)."""
    towards = {
        "2-low": ("2-medium", "low", "medium"),
        "3-low": ("3-medium", "low", "medium"),
        "3-medium": ("4", "medium", "high"),
    }.get(column)
    if towards is None:
        return None
    name, start, end = towards
    return name, bands.start_of(lookup, bands.DC, start), bands.start_of(lookup, bands.DC, end)


def slow_test_factor(test_rate: str | Fraction | None) -> Fraction:
    """The penalty for 25 to under 100 tests per demand (ISO 13849-1, Annex K, note)."""
    slow = isinstance(test_rate, Fraction) and test_rate < FULL_TEST_RATE
    return Fraction(11, 10) if slow else Fraction(1)


def long_mission_factor(mission_time: Fraction) -> Fraction:
    """15 % for each started 5 years beyond 20 (IFA Report 2/2017e, Annex G)."""
    return 1 + Fraction(15, 100) * max(0, math.ceil((mission_time - 20) / 5))
