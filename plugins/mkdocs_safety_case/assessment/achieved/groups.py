"""Subsystems in series and in parallel."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from mkdocs_safety_case.assessment.achieved.design_rules import check_switching
from mkdocs_safety_case.assessment.achieved.score_sheets import ADD_REASON, ccf_sheet
from mkdocs_safety_case.assessment.results.subsystem_results import PartResult, Rating, SubsystemResult
from mkdocs_safety_case.assessment.worksheet import NO_LEVEL, Context, Worksheet, level_text
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.hardware import Subsystem
from mkdocs_safety_case.model.levels import Level, lowest
from mkdocs_safety_case.model.messages import AND, Figure, Message, PerHour, listed, msg
from mkdocs_safety_case.model.spelling import tag_form
from mkdocs_safety_case.standards import formulas
from mkdocs_safety_case.standards.bands import level_of_pfhd
from mkdocs_safety_case.standards.formulas import CCF_PASS

Members = tuple[SubsystemResult, ...]
_SERIES = "ISO 13849-1, 6.3"


def _components(results: list[PartResult]) -> set[str]:
    """The parts' components. Two use cases of a vendor's device, `FILE/DEVICE/1` and `/2`, are one."""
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

    def shared_with(self, other: "Contents") -> list[Message]:
        """What both contain. Two uses of a component count as one part, unless tags tell them apart."""
        components = self.untagged_components & other.components | other.untagged_components & self.components
        tags = [self.tags[form] for form in sorted(self.tags.keys() & other.tags.keys())]
        return [
            *(msg("the subsystem {id}", id=name) for name in sorted(self.subsystems & other.subsystems)),
            *(msg("the part tagged {tag}", tag=tag) for tag in tags),
            *(
                msg("the component {id} (if these are two parts, give each its own tag)", id=name)
                for name in sorted(components)
            ),
        ]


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
            working = msg("Every subsystem is excluded")
            sheet.step(msg("Series"), working, msg("fault exclusion"), "ISO 19014-2, 7.2.3")
        return sheet.result(SubsystemResult(subsystem, "series", members=members, excluded=bool(members)))
    rates = [member.pfhd for member in counted if member.pfhd]
    total, complete = sum(rates, Fraction(0)), len(rates) == len(counted)
    by_pfhd, aside = context.machine.rating == "pfhd", sheet.aside()
    if len(counted) > 1 and rates and (complete or by_pfhd):
        label = msg("PFHd") if complete else msg("PFHd of those that have one")
        sheet.step(label, listed(map(PerHour, rates), " + "), PerHour(total), _SERIES)
    level = _series_level([member.level for member in counted], total, complete, by_pfhd, sheet)
    other = _series_level([member.other_level for member in counted], total, complete, not by_pfhd, aside)
    rating = Rating(level, other, total if complete else None)
    return sheet.result(SubsystemResult(subsystem, "series", rating, members=members))


def _series_level(
    levels: Sequence[Level | None], total: Fraction, complete: bool, by_pfhd: bool, sheet: Worksheet
) -> Level | None:
    """The level of a series. `total` is the sum of the PFHd, which is `complete` if every member has one."""
    known = [level for level in levels if level]
    if (level := lowest(levels)) is None:
        sheet.step(msg("Series"), msg("A subsystem has no level"), NO_LEVEL, _SERIES)
        return None
    several = len(levels) > 1
    working = [msg("The lowest of {all}", all=listed(known)) if several else msg("One subsystem counts")]
    if not (by_pfhd and complete):
        least, level = level, formulas.in_series(sheet, known)
        if several:
            n, most = levels.count(least), sheet.cell("series", least, "most").text
            rule = msg("{n} at {level}, where more than {most} cost one level", n=n, level=least, most=most)
            working.append(rule)
    if by_pfhd and total:
        band = level_of_pfhd(sheet, total)
        working.append(msg("the PFHd lies in band {band}", band=level_text(band)))
        level = lowest([level, band])
    sheet.step(msg("Series"), listed(working, "; "), level_text(level), _SERIES)
    return level


def assess_parallel(subsystem: Subsystem, members: Members, sheet: Worksheet) -> SubsystemResult:
    _check_independence(subsystem, members, sheet)
    check_switching(subsystem, sheet)
    ccf = ccf_sheet(subsystem, sheet)
    if ccf.total < CCF_PASS:
        here, score = subsystem.at("ccf" if subsystem.ccf else "parallel"), Figure(ccf.total)
        problem = msg(
            "The CCF measures between the branches of {id} score {ccf}.", id=subsystem.id, ccf=score
        )
        sheet.report(Code.PARALLEL_CCF, here, problem, msg("Justify {least} points.", least=CCF_PASS))
    counted = [member for member in members if not member.excluded]
    level = _parallel_level([member.level for member in counted], sheet)
    rating = Rating(level, _parallel_level([member.other_level for member in counted], sheet.aside()))
    if counted and not sheet.has_errors:
        working = msg("Branches of {levels}", levels=listed(level_text(member.level) for member in counted))
        sheet.step(msg("Parallel"), working, level_text(level), "ISO 19014-2, 7.6 and A.7")
    found = SubsystemResult(subsystem, "parallel", rating, members=members, ccf=ccf, excluded=not counted)
    return sheet.result(found)


def _parallel_level(levels: Sequence[Level | None], sheet: Worksheet) -> Level | None:
    least = lowest(levels)
    if least is None or len(levels) == 1:
        return least
    return formulas.in_parallel(sheet, [level for level in levels if level]).level


def _check_independence(subsystem: Subsystem, members: Members, sheet: Worksheet) -> None:
    name, here, key = subsystem.id, subsystem.at("parallel"), "independence"
    if len(members) < 2:
        message = msg("{subsystem} has one parallel branch. Add the other.", subsystem=name)
        sheet.report(Code.INVALID_SUBSYSTEM, here, message)
    if not subsystem.independence:
        message = msg("Say under 'independence' why the branches of {id} cannot fail together.", id=name)
        sheet.report(Code.INDEPENDENCE_MISSING, here, message)
    elif not subsystem.independence.justified:
        problem = msg("{subsystem} claims independence without a justification.", subsystem=name)
        sheet.report(Code.UNJUSTIFIED_CLAIM, subsystem.at(key), problem, ADD_REASON, about=key)
    for first, second in itertools.combinations([Contents([member]) for member in members], 2):
        if shared := listed(first.shared_with(second), AND):
            problem = msg("Two branches of {subsystem} share {parts}.", subsystem=name, parts=shared)
            sheet.report(Code.COMMON_CAUSE, here, problem, msg("Put what they share in series with them."))
        elif alike := tuple(sorted(first.untagged_names & second.untagged_names)):
            problem = msg("Two branches of {id} each have {parts}.", id=name, parts=listed(alike))
            remedy = msg("Give each its tag, to show that they are two.")
            sheet.report(Code.POSSIBLY_SHARED_PART, here, problem, remedy, about=alike)
