"""Figures as text, rounded so that what is shown is never better than what was calculated."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction

_DOWN = Context(prec=4, rounding=ROUND_FLOOR)
_UP = Context(prec=3, rounding=ROUND_CEILING)
_NEAREST = Context(prec=4)
_AS_GIVEN = Context(prec=9, rounding=ROUND_FLOOR)


def _plain(value: Fraction | int, context: Context) -> str:
    return f"{context.divide(value.numerator, value.denominator).normalize():f}"


def figure(value: Fraction | int) -> str:
    """A lifetime or a share: four digits, or all whole ones, rounded down."""
    return str(int(value)) if value >= 1000 else _plain(value, _DOWN)


def given(value: Fraction | int) -> str:
    """An input, with the digits that it was given with."""
    return str(int(value)) if value >= 10**8 else _plain(value, _AS_GIVEN)


def term(value: Fraction) -> str:
    """A term of a sum, which lies in no band."""
    return _plain(value, _NEAREST)


def rate(value: Fraction) -> str:
    """A failure rate: three digits, rounded up."""
    return f"{_UP.divide(value.numerator, value.denominator):.2e}"


def years(value: Fraction | int) -> str:
    return f"{figure(value)} {'year' if value == 1 else 'years'}"


def percent(value: Fraction | int) -> str:
    return f"{figure(value)} %"


def duration(seconds: Fraction) -> str:
    if seconds >= 3600:
        return f"{given(seconds / 3600)} h"
    return f"{given(seconds)} s" if seconds >= 1 else f"{given(seconds * 1000)} ms"
