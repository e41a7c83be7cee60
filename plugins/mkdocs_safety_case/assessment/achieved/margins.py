"""How far a function that passes is from failing, and which parts fail most."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import ceil

from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.subsystem_results import PartResult, SubsystemResult
from mkdocs_safety_case.model.levels import Level
from mkdocs_safety_case.model.messages import (
    Figure,
    Message,
    Percent,
    PerHour,
    Years,
    formula,
    listed,
    msg,
    plural,
)
from mkdocs_safety_case.model.quantities import HOURS_PER_YEAR
from mkdocs_safety_case.standards import bands
from mkdocs_safety_case.standards.built_in_tables import Lookup, Tables
from mkdocs_safety_case.standards.formulas import CCF_PASS
from mkdocs_safety_case.standards.names import name_of


@dataclass(frozen=True, slots=True)
class FailureShare:
    """One part's share of the dangerous failures of a function."""

    subsystem: SubsystemResult
    part: PartResult
    percent: Fraction
    per_hour: Fraction


def margins(result: FunctionResult, tables: Tables) -> Iterator[Message]:
    """How far the level, the PFHd and each subsystem's figures lie from their borders."""
    if result.mpla is None or result.mplr is None or not result.met:
        return
    lookup = Lookup(tables)
    if spare := result.mpla.rank - result.mplr.rank:
        yield plural("{count} level above the MPLr.", "{count} levels above the MPLr.", spare)
    else:
        yield msg("At the MPLr, with no level to spare.")
    if result.pfhd and result.mplr is not Level.QM:
        mplr, limit = result.mplr, bands.pfhd_limit(lookup, result.mplr)
        share, most = Percent(ceil(result.pfhd * 100 / limit)), PerHour(limit)
        yield msg(
            "The PFHd is {share} of the limit for {mplr}, {most} per hour.", share=share, mplr=mplr, most=most
        )
    for subsystem in result.subsystems:
        if figures := listed(_above_borders(subsystem, lookup), "; "):
            yield formula("{subsystem}: {figures}.", subsystem=subsystem.id, figures=figures)


def _above_borders(result: SubsystemResult, lookup: Lookup) -> Iterator[Message]:
    if result.mttfd and (band := bands.band_of(lookup, bands.MTTFD, result.mttfd)):
        mttfd, start = Years(result.mttfd), Figure(bands.start_of(lookup, bands.MTTFD, band))
        yield msg("MTTFd {mttfd} ({band} from {start})", mttfd=mttfd, band=name_of(band), start=start)
    if not (result.category and result.category.has_diagnostics):
        return
    if result.dcavg and (band := bands.band_of(lookup, bands.DC, result.dcavg)):
        dcavg, start = Percent(result.dcavg), Figure(bands.start_of(lookup, bands.DC, band))
        yield msg("DCavg {dcavg} ({band} from {start})", dcavg=dcavg, band=name_of(band), start=start)
    if result.ccf:
        yield msg("CCF {score} (passes from {least})", score=Figure(result.ccf.total), least=CCF_PASS)


def failure_shares(result: FunctionResult) -> list[FailureShare]:
    """The counted parts of the functional channels, by qty / MTTFd, before any diagnostics."""
    listed_parts = ((s, part) for s in result.subsystems for part in s.parts)
    parts = [(s, part) for s, part in listed_parts if part.failure_rate and part.channel != "test_channel"]
    hundredth = sum((part.failure_rate for _, part in parts), Fraction(0)) / 100
    shares = [
        FailureShare(s, part, part.failure_rate / hundredth, part.failure_rate / HOURS_PER_YEAR)
        for s, part in parts
    ]
    return sorted(shares, key=lambda share: share.percent, reverse=True)
