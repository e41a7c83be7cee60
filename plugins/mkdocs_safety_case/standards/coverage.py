"""Diagnostic coverage, in percent."""

from collections.abc import Sequence
from fractions import Fraction

from mkdocs_safety_case.model.failure_modes import FailureMode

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


def average_dc(rates_and_dcs: Sequence[tuple[Fraction, Fraction]]) -> Fraction:
    """Σ(qty × DC / MTTFd) / Σ(qty / MTTFd) (ISO 13849-1, E.2)."""
    detected = sum((rate * dc for rate, dc in rates_and_dcs), Fraction(0))
    return detected / sum(rate for rate, _ in rates_and_dcs)
