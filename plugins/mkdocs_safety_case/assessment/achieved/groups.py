"""Subsystems in series and in parallel."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from mkdocs_safety_case.assessment.achieved.design_rules import check_switching
from mkdocs_safety_case.assessment.achieved.score_sheets import ccf_sheet
from mkdocs_safety_case.assessment.results.subsystem_results import PartResult, Rating, SubsystemResult
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet, level_text
from mkdocs_safety_case.model import display
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.hardware import Subsystem
from mkdocs_safety_case.model.levels import Level, lowest
from mkdocs_safety_case.model.spelling import tag_form
from mkdocs_safety_case.standards import formulas
from mkdocs_safety_case.standards.bands import level_of_pfhd
from mkdocs_safety_case.standards.formulas import CCF_PASS


def _components(results: list[PartResult]) -> set[str]:
    """Two use cases of a vendor's device, `FILE/DEVICE/1` and `/2`, are one component."""
    ids = (result.component.id for result in results if result.component)
    return {name.rpartition("/")[0] if name.count("/") > 1 else name for name in ids}


class Contents:
    """The subsystems and parts of a branch or a function."""

    def __init__(self, members: Iterable[SubsystemResult]) -> None:
        subsystems = [result for member in members for result in member.walk()]
        parts = [part for result in subsystems for part in result.parts]
        units = [result.unit for result in subsystems if result.unit]
        tags = [result.part.tag for result in parts] + [result.subsystem.tag for result in subsystems]
        self.subsystems = {result.id for result in subsystems}
        self.tags = {tag_form(tag): tag for tag in tags if tag_form(tag)}
        self.components = _components(parts + units)
        untagged = [result for result in parts + units if not tag_form(result.part.tag)]
        self.untagged_components = _components(untagged)
        self.untagged_names = {result.part.name for result in untagged if result.part.name}
        self.untagged_names |= {result.part.label for result in parts if not tag_form(result.part.tag)}

    def shared_with(self, other: "Contents") -> list[str]:
        """Two uses of a component count as one part, unless tags tell them apart."""
        components = self.untagged_components & other.components | other.untagged_components & self.components
        return [
            *(f"the subsystem {name}" for name in sorted(self.subsystems & other.subsystems)),
            *(f"the part tagged {self.tags[tag]}" for tag in sorted(self.tags.keys() & other.tags.keys())),
            *(
                f"the component {name} (if these are two parts, give each its own tag)"
                for name in sorted(components)
            ),
        ]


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
        counted = formulas.in_series(sheet, [known for known in levels if known])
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
    return formulas.in_parallel(sheet, [level for level in levels if level]).level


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
