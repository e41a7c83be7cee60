"""MTTFd of parts, channels and subsystems, in years."""

from collections.abc import Iterable
from fractions import Fraction

from mkdocs_safety_case.model.levels import Category
from mkdocs_safety_case.model.quantities import HOURS_PER_YEAR
from mkdocs_safety_case.model.tables import exact
from mkdocs_safety_case.standards.tables import Lookup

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
    """nop (ISO 13849-1, C.4)."""
    return hours_per_year * 3600 / cycle_seconds


def mttfd_from_cycles(b10d: Fraction, nop: Fraction) -> Fraction:
    """ISO 13849-1, C.4."""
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
    """ISO 13849-1, 4.5.2."""
    return Fraction(2500 if category is Category.FOUR else 100)


def symmetrised(first: Fraction, second: Fraction) -> Fraction:
    """One value for two unequal channels (ISO 13849-1, D.2)."""
    return Fraction(2, 3) * (first + second - 1 / (1 / first + 1 / second))


def limited_by_test_channel(functional: Fraction, test: Fraction) -> Fraction:
    """ISO 19014-2, 7.5.1, as applied in IFA Report 2/2017e, example 16."""
    return min(functional, 2 * test)
