"""Diagnostic coverage, in percent."""

from collections.abc import Sequence
from fractions import Fraction

from mkdocs_safety_case.model.failure_modes import FailureMode

HIGHEST_DC = Fraction(99)


def dangerous_shares(modes: Sequence[FailureMode]) -> tuple[Fraction, Fraction]:
    """The detected dangerous share and the dangerous share (ISO 19014-2, 7.3.2).

    Failures that no mode accounts for are taken as dangerous and undetected.
    """
    counted = [mode for mode in modes if mode.dangerous and not mode.fault_exclusion]
    unaccounted = 100 - sum((mode.share or 0 for mode in modes), Fraction(0))
    detected = sum(((mode.share or 0) * mode.detected / 100 for mode in counted), Fraction(0))
    return detected, sum((mode.share or 0 for mode in counted), unaccounted)


def average_dc(rates_and_dcs: Sequence[tuple[Fraction, Fraction]]) -> Fraction:
    """Σ(qty × DC / MTTFd) / Σ(qty / MTTFd) (ISO 13849-1, E.2)."""
    detected = sum((rate * dc for rate, dc in rates_and_dcs), Fraction(0))
    return detected / sum(rate for rate, _ in rates_and_dcs)
