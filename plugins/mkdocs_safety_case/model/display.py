"""Figures as text, rounded so that what is shown is never better than what was calculated."""

from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import lru_cache

_Division = Callable[[int, int], Decimal]
_DOWN = Context(prec=4, rounding=ROUND_FLOOR).divide
_UP = Context(prec=3, rounding=ROUND_CEILING).divide
_NEAREST = Context(prec=4).divide
_AS_GIVEN = Context(prec=9, rounding=ROUND_FLOOR).divide


@lru_cache(maxsize=20_000)
def _plain(numerator: int, denominator: int, divide: _Division, whole_from: int | None = None) -> str:
    """It takes a fraction's two numbers, which are much quicker to hash and compare."""
    if whole_from is not None and numerator >= whole_from * denominator:
        return str(numerator // denominator)
    return f"{divide(numerator, denominator).normalize():f}"


def figure(value: Fraction | int) -> str:
    """A lifetime or a share: four digits, or all whole ones, rounded down."""
    return _plain(*value.as_integer_ratio(), _DOWN, 1000)


def given(value: Fraction | int) -> str:
    """An input, with the digits that it was given with."""
    return _plain(*value.as_integer_ratio(), _AS_GIVEN, 10**8)


def term(value: Fraction) -> str:
    """A term of a sum, which lies in no band."""
    return _plain(*value.as_integer_ratio(), _NEAREST)


def rate(value: Fraction) -> str:
    """A failure rate: three digits, rounded up."""
    return f"{_UP(value.numerator, value.denominator):.2e}"


def percent(value: Fraction | int) -> str:
    return f"{figure(value)} %"


def duration(seconds: Fraction) -> str:
    if seconds >= 3600:
        return f"{given(seconds / 3600)} h"
    return f"{given(seconds)} s" if seconds >= 1 else f"{given(seconds * 1000)} ms"
