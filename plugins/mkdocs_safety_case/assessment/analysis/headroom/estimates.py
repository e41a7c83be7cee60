"""Where a limit is likely to lie: at a band's border. A wrong estimate only costs the search some time."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from mkdocs_safety_case.assessment.analysis.headroom.limits import Kind
from mkdocs_safety_case.assessment.analysis.headroom.variation import Use
from mkdocs_safety_case.standards import bands
from mkdocs_safety_case.standards.tables import Lookup


def estimates(kind: Kind, today: Fraction, uses: Sequence[Use], lookup: Lookup) -> list[Fraction]:
    """The nearest first."""
    if kind == "dc":
        found = {today - drop for use in uses for drop in _drops_of_dc(use, lookup) if 0 <= drop < today}
    else:
        factors = (factor for use in uses for factor in _factors_of_rate(use, lookup) if factor >= 1)
        found = {today * factor if kind == "nop" else today / factor for factor in factors}
    return sorted(found, reverse=kind != "nop")


def _factors_of_rate(use: Use, lookup: Lookup) -> Iterator[Fraction]:
    """How many times as often the part may fail before its channel is at a border."""
    subsystem, part = use
    (channel,) = (each for each in subsystem.channels if each.key == part.channel)
    for band in lookup.rows(bands.MTTFD):
        if border := bands.start_of(lookup, bands.MTTFD, band):
            most = (2 if channel.key == "test_channel" else 1) / border
            yield 1 + (most - channel.failure_rate) / part.failure_rate


def _drops_of_dc(use: Use, lookup: Lookup) -> Iterator[Fraction]:
    subsystem, part = use
    if not (subsystem.dcavg and subsystem.category and subsystem.category.has_diagnostics):
        return
    total = sum(each.failure_rate for each in subsystem.channels if each.key != "test_channel")
    for band in lookup.rows(bands.DC) if part.channel != "test_channel" else ():
        yield (subsystem.dcavg - bands.start_of(lookup, bands.DC, band)) * total / part.failure_rate
