"""The formulas of the standards: lifetimes, diagnostic coverage, levels and PFHd."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce
from operator import add

from mkdocs_safety_case.model.failure_modes import FailureMode
from mkdocs_safety_case.model.levels import Category, Level
from mkdocs_safety_case.model.quantities import HOURS_PER_YEAR
from mkdocs_safety_case.model.tables import Cell, exact
from mkdocs_safety_case.standards import bands
from mkdocs_safety_case.standards.built_in_tables import Lookup

DEFAULT_DANGEROUS_SHARE = Fraction(50)
DAY_IN_SECONDS = 24 * 3600
# What the designated architectures assume, and so a declaration that names none (ISO 19014-2, 7.5.1).
USUAL_MISSION_TIME = Fraction(20)
CATEGORY_B_CAP = Fraction(27)


def dangerous_only(lifetime: Fraction, dangerous_percent: Fraction) -> Fraction:
    """MTTFd from MTTF, or B10d from B10 (ISO 19014-2, 7.2.4)."""
    return lifetime / (dangerous_percent / 100)


def mttfd_from_rate(per_hour: Fraction) -> Fraction:
    """A constant failure rate is the inverse of the mean time (SP Report 2011:81, 5.1.1)."""
    return 1 / (per_hour * HOURS_PER_YEAR)


def operations_per_year(hours_per_year: Fraction, cycle_seconds: Fraction) -> Fraction:
    """nop, from the operating hours and the time of one cycle (ISO 13849-1, C.4)."""
    return hours_per_year * 3600 / cycle_seconds


def mttfd_from_cycles(b10d: Fraction, nop: Fraction) -> Fraction:
    """The MTTFd of a wearing part (ISO 13849-1, C.4)."""
    return b10d / (nop / 10)


def t10d(b10d: Fraction, nop: Fraction) -> Fraction:
    """The time after which a wearing part must be replaced (ISO 13849-1, C.4)."""
    return b10d / nop


def seldom_operated_hydraulic(lookup: Lookup, nop: Fraction) -> Fraction | None:
    """The typical MTTFd for few operations, if there are few enough (ISO 13849-1, Table C.1)."""
    limits = [limit for limit in lookup.rows("typical-hydraulic") if nop < exact(limit)]
    return lookup.cell("typical-hydraulic", min(limits, key=exact), "mttfd").number if limits else None


def parts_count(failures_per_year: Iterable[Fraction]) -> Fraction | None:
    """1 / Σ(qty / MTTFd) (ISO 13849-1, D.1); None when no part counts."""
    total = sum(failures_per_year, Fraction(0))
    return 1 / total if total else None


def channel_cap(category: Category) -> Fraction:
    """The most years that a channel's MTTFd counts for (ISO 13849-1, 4.5.2)."""
    return Fraction(2500 if category is Category.FOUR else 100)


def symmetrised(first: Fraction, second: Fraction) -> Fraction:
    """One value for two unequal channels (ISO 13849-1, D.2)."""
    return first if first == second else Fraction(2, 3) * (first + second - 1 / (1 / first + 1 / second))


def limited_by_test_channel(functional: Fraction, test: Fraction) -> Fraction:
    """The MTTFd that the test channel allows (ISO 19014-2, 7.5.1; IFA Report 2/2017e, example 16)."""
    return min(functional, 2 * test)


HIGHEST_DC = Fraction(99)


def dangerous_shares(modes: Sequence[FailureMode]) -> tuple[Fraction, Fraction]:
    """The detected dangerous share and the dangerous share (ISO 19014-2, 7.3.2).

    Failures that no mode accounts for are taken as dangerous and undetected.
    """
    shares = [(mode.share or Fraction(0), mode) for mode in modes]
    counted = [(share, mode) for share, mode in shares if mode.dangerous and not mode.fault_exclusion]
    unaccounted = 100 - sum((share for share, _ in shares), Fraction(0))
    detected = sum((share * mode.detected / 100 for share, mode in counted), Fraction(0))
    return detected, sum((share for share, _ in counted), unaccounted)


def dc_sums(rates_and_dcs: Sequence[tuple[Fraction, Fraction]]) -> tuple[Fraction, Fraction]:
    """Σ(qty × DC / MTTFd) and Σ(qty / MTTFd), of at least one part."""
    rates, detected = zip(*((rate, rate * dc) for rate, dc in rates_and_dcs), strict=True)
    return reduce(add, detected), reduce(add, rates)


def average_dc(rates_and_dcs: Sequence[tuple[Fraction, Fraction]]) -> Fraction:
    """The quotient of those two sums (ISO 13849-1, E.2)."""
    detected, total = dc_sums(rates_and_dcs)
    return detected / total


CCF_PASS = 65


def hsr_score(met: Fraction, not_applicable: Fraction) -> Fraction:
    """r = t / (100 − q) × 100 (ISO 19014-2, 7.4.2)."""
    return met / (100 - not_applicable) * 100


def dc_from_hsr(lookup: Lookup, score: Fraction) -> Fraction:
    """The DC that an HSR score earns (ISO 19014-2, Table 2)."""
    earned = [Fraction(0)]
    for dc in lookup.rows("hsr-dc"):
        start, over = lookup.cell("hsr-dc", dc, "from"), lookup.cell("hsr-dc", dc, "over")
        if score > over.number if start.is_blank else score >= start.number:
            earned.append(exact(dc))
    return max(earned)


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
    """The cell that gives a subsystem's level (ISO/TS 15998-2, G.5; ISO 19014-2, Table 2)."""
    band = bands.band_of(lookup, bands.MTTFD, mttfd)
    return lookup.cell("rating", band, column_of(lookup, category, dcavg)) if band else None


def untested_pfhd(mttfd: Fraction) -> Fraction:
    """The PFHd of categories B and 1 (ISO 13849-1, Annex K)."""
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
