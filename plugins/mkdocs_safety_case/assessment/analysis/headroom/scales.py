"""The figures that a limit can be: those that are printed in full."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from mkdocs_safety_case.assessment.analysis.headroom.limits import Kind
from mkdocs_safety_case.standards.coverage import HIGHEST_DC

_PER_DECADE = 900


def _three_digits(mark: int) -> Fraction:
    """Mark 0 is 1.00, mark 1 is 1.01, and mark 900 is 10.0."""
    decade, step = divmod(mark, _PER_DECADE)
    return (100 + step) * Fraction(10) ** (decade - 2)


def _three_digits_at_or_below(value: Fraction) -> int:
    decade = len(str(value.numerator)) - len(str(value.denominator))
    if value < Fraction(10) ** decade:
        decade -= 1
    return decade * _PER_DECADE + math.floor(value / Fraction(10) ** (decade - 2)) - 100


@dataclass(frozen=True)
class Scale:
    """Numbered marks. The search ends at `worst` and `best`, which lie beyond any real part."""

    value: Callable[[int], Fraction]
    at_or_below: Callable[[Fraction], int]
    worst: Fraction
    best: Fraction

    def next_mark(self, value: Fraction, upwards: bool) -> int:
        """The value's own mark, or else the first on that side of it."""
        mark = self.at_or_below(value)
        return mark + 1 if upwards and self.value(mark) < value else mark


_LEAST, _MOST = Fraction(1, 1000), Fraction(10**12)
SCALES: dict[Kind, Scale] = {
    "mttfd": Scale(_three_digits, _three_digits_at_or_below, _LEAST, _MOST),
    "dc": Scale(lambda mark: Fraction(mark, 10), lambda dc: math.floor(dc * 10), Fraction(0), HIGHEST_DC),
    "nop": Scale(_three_digits, _three_digits_at_or_below, _MOST, _LEAST),
}
