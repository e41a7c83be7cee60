"""How far a function that passes is from failing, and which parts fail most."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.subsystem_results import PartResult, SubsystemResult
from mkdocs_safety_case.model import display
from mkdocs_safety_case.model.levels import Category, Level
from mkdocs_safety_case.model.quantities import HOURS_PER_YEAR
from mkdocs_safety_case.model.spelling import count_of
from mkdocs_safety_case.standards import bands
from mkdocs_safety_case.standards.built_in_tables import Lookup, Tables
from mkdocs_safety_case.standards.formulas import CCF_PASS


@dataclass(frozen=True, slots=True)
class FailureShare:
    subsystem: SubsystemResult
    part: PartResult
    percent: Fraction
    per_hour: Fraction


def margins(result: FunctionResult, tables: Tables) -> Iterator[str]:
    if result.mpla is None or result.mplr is None or not result.met:
        return
    lookup = Lookup(tables)
    spare = result.mpla.rank - result.mplr.rank
    yield f"{count_of(spare, 'level')} above the MPLr." if spare else "At the MPLr, with no level to spare."
    if result.pfhd and result.mplr is not Level.QM:
        limit = bands.pfhd_limit(lookup, result.mplr)
        share = -(-result.pfhd * 100 // limit)
        yield f"The PFHd is {share} % of the limit for {result.mplr}, {display.rate(limit)} per hour."
    for subsystem in result.subsystems:
        if figures := list(_above_borders(subsystem, lookup)):
            yield f"{subsystem.id}: {'; '.join(figures)}."


def _above_borders(result: SubsystemResult, lookup: Lookup) -> Iterator[str]:
    category = result.category or Category.B
    values = [("MTTFd", bands.MTTFD, result.mttfd, display.years)]
    if category.has_diagnostics:
        values.append(("DCavg", bands.DC, result.dcavg, display.percent))
    for name, table, value, show in values:
        if value and (band := bands.band_of(lookup, table, value)):
            yield f"{name} {show(value)} ({band} from {display.figure(bands.start_of(lookup, table, band))})"
    if result.ccf and category.has_diagnostics:
        yield f"CCF {display.figure(result.ccf.total)} (passes from {CCF_PASS})"


def failure_shares(result: FunctionResult) -> list[FailureShare]:
    """The counted parts of the functional channels, by qty / MTTFd, before any diagnostics."""
    parts = [
        (s, part)
        for s in result.subsystems
        for part in s.parts
        if part.failure_rate and part.channel != "test_channel"
    ]
    hundredth = sum((part.failure_rate for _, part in parts), Fraction(0)) / 100
    shares = [
        FailureShare(s, part, part.failure_rate / hundredth, part.failure_rate / HOURS_PER_YEAR)
        for s, part in parts
    ]
    return sorted(shares, key=lambda share: share.percent, reverse=True)
