"""The scores for common cause failure and hydraulic system robustness."""

from fractions import Fraction

from mkdocs_safety_case.model.tables import exact
from mkdocs_safety_case.standards.tables import Lookup

CCF_PASS = 65


def hsr_score(met: Fraction, not_applicable: Fraction) -> Fraction:
    """r = t / (100 − q) × 100 (ISO 19014-2, 7.4.2)."""
    return met / (100 - not_applicable) * 100


def dc_from_hsr(lookup: Lookup, score: Fraction) -> Fraction:
    """ISO 19014-2, Table 2."""
    earned = [Fraction(0)]
    for dc in lookup.rows("hsr-dc"):
        start, over = lookup.cell("hsr-dc", dc, "from"), lookup.cell("hsr-dc", dc, "over")
        if score > over.number if start.is_blank else score >= start.number:
            earned.append(exact(dc))
    return max(earned)
