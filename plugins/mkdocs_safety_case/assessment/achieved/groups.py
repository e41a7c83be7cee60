"""Subsystems in series and in parallel."""

import itertools
from collections.abc import Iterator, Sequence
from fractions import Fraction

from mkdocs_safety_case.assessment.achieved.common_cause import Contents
from mkdocs_safety_case.assessment.achieved.score_sheets import ccf_sheet
from mkdocs_safety_case.assessment.achieved.switching import check_switching
from mkdocs_safety_case.assessment.results.subsystems import Rating, SubsystemResult
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet, level_text
from mkdocs_safety_case.model import display
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.hardware import Subsystem
from mkdocs_safety_case.model.levels import Level, lowest
from mkdocs_safety_case.standards import combining
from mkdocs_safety_case.standards.bands import level_of_pfhd
from mkdocs_safety_case.standards.scores import CCF_PASS

Members = tuple[SubsystemResult, ...]
_SERIES = "ISO 13849-1, 6.3"


def flattened(members: Members) -> Iterator[SubsystemResult]:
    """The members of a series that count, with inner series opened up."""
    for member in members:
        if member.kind == "series" and not any(finding.is_error for finding in member.findings):
            yield from flattened(member.members)
        elif not member.excluded:
            yield member


def assess_series(
    subsystem: Subsystem, members: Members, context: Context, sheet: Worksheet
) -> SubsystemResult:
    counted = list(flattened(members))
    if not counted:
        if members:
            sheet.step("Series", "Every subsystem is excluded", "fault exclusion", "ISO 19014-2, 7.2.3")
        return sheet.result(SubsystemResult(subsystem, "series", members=members, excluded=bool(members)))
    rates = [member.pfhd for member in counted if member.pfhd]
    total, complete = sum(rates, Fraction(0)), len(rates) == len(counted)
    if len(counted) > 1 and rates and (complete or context.machine.rating == "pfhd"):
        label = "PFHd" if complete else "PFHd of those that have one"
        sheet.step(label, " + ".join(map(display.rate, rates)), display.rate(total), _SERIES)
    by_pfhd = context.machine.rating == "pfhd"
    level = _series_level([member.level for member in counted], total, complete, by_pfhd, sheet)
    aside = Worksheet(sheet.tables, sheet.record_id)
    other = _series_level([member.other_level for member in counted], total, complete, not by_pfhd, aside)
    rating = Rating(level, other, total if complete else None)
    return sheet.result(SubsystemResult(subsystem, "series", rating, members=members))


def _series_level(
    levels: Sequence[Level | None], total: Fraction, complete: bool, by_pfhd: bool, sheet: Worksheet
) -> Level | None:
    level = lowest(levels)
    if level is None:
        sheet.step("Series", "A subsystem has no level", "no level", _SERIES)
        return None
    working = f"The lowest of {', '.join(map(str, levels))}" if len(levels) > 1 else "One subsystem counts"
    if not (by_pfhd and complete):
        counted = combining.in_series(sheet, [known for known in levels if known])
        if len(levels) > 1:
            most = sheet.cell("series", level, "most").text
            working += f"; {levels.count(level)} at {level}, where more than {most} cost one level"
        level = counted
    if by_pfhd and total:
        band = level_of_pfhd(sheet, total)
        working += f"; the PFHd lies in band {level_text(band)}"
        level = lowest([level, band])
    sheet.step("Series", working, level_text(level), _SERIES)
    return level


def assess_parallel(subsystem: Subsystem, members: Members, sheet: Worksheet) -> SubsystemResult:
    _check_independence(subsystem, members, sheet)
    check_switching(subsystem, sheet)
    ccf = ccf_sheet(subsystem, sheet)
    if ccf.total < CCF_PASS:
        message = (
            f"The CCF measures between the branches of {subsystem.id} "
            f"score {display.figure(ccf.total)}. Justify {CCF_PASS} points."
        )
        sheet.report(Code.PARALLEL_CCF, subsystem.at("ccf" if subsystem.ccf else "parallel"), message)
    counted = [member for member in members if not member.excluded]
    level = _parallel_level([member.level for member in counted], sheet)
    other = _parallel_level(
        [member.other_level for member in counted], Worksheet(sheet.tables, sheet.record_id)
    )
    if counted and not sheet.has_errors:
        working = f"Branches of {', '.join(level_text(member.level) for member in counted)}"
        sheet.step("Parallel", working, level_text(level), "ISO 19014-2, 7.6 and A.7")
    return sheet.result(
        SubsystemResult(
            subsystem, "parallel", Rating(level, other), members=members, ccf=ccf, excluded=not counted
        )
    )


def _parallel_level(levels: Sequence[Level | None], sheet: Worksheet) -> Level | None:
    least = lowest(levels)
    if least is None or len(levels) == 1:
        return least
    return combining.in_parallel(sheet, [level for level in levels if level]).level


def _check_independence(subsystem: Subsystem, members: Members, sheet: Worksheet) -> None:
    here = subsystem.at("parallel")
    if len(members) < 2:
        sheet.report(Code.INVALID_SUBSYSTEM, here, f"{subsystem.id} has one parallel branch. Add the other.")
    if not subsystem.independence:
        message = f"Say under 'independence' why the branches of {subsystem.id} cannot fail together."
        sheet.report(Code.INDEPENDENCE_MISSING, here, message)
    elif not subsystem.independence.justified:
        message = (
            f"{subsystem.id} claims independence without a justification. Add the reason after the 'yes'."
        )
        sheet.report(Code.UNJUSTIFIED_CLAIM, subsystem.at("independence"), message)
    for first, second in itertools.combinations([Contents([member]) for member in members], 2):
        if shared := first.shared_with(second):
            message = (
                f"Two branches of {subsystem.id} share {' and '.join(shared)}. "
                "Put what they share in series with them."
            )
            sheet.report(Code.COMMON_CAUSE, here, message)
        elif alike := sorted(first.untagged_names & second.untagged_names):
            message = (
                f"Two branches of {subsystem.id} each have {', '.join(alike)}. "
                "Give each its tag, to show that they are two."
            )
            sheet.report(Code.POSSIBLY_SHARED_PART, here, message)
