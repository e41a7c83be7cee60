"""Subsystems that are not rated by their parts: those bought in, and those excluded as a whole."""

from collections.abc import Iterator
from dataclasses import replace

from mkdocs_safety_case.assessment.achieved.software import capped, lowest_stated
from mkdocs_safety_case.assessment.parts.merging import as_one_part
from mkdocs_safety_case.assessment.parts.part_data import (
    as_fitted,
    check_suitability,
    refuse_bought_in,
    require_tag,
    uncounted,
)
from mkdocs_safety_case.assessment.results.subsystem_results import ChannelResult, Rating, SubsystemResult
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet, level_text
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.hardware import Declared, Part, Subsystem
from mkdocs_safety_case.model.levels import Level, lowest
from mkdocs_safety_case.model.messages import AND, Given, Message, Percent, PerHour, listed, msg
from mkdocs_safety_case.model.spelling import find_choice
from mkdocs_safety_case.model.tables import exact
from mkdocs_safety_case.standards.bands import level_of_pfhd


def assess_bought_in(subsystem: Subsystem, context: Context, sheet: Worksheet) -> SubsystemResult:
    """Rates a subsystem by what its maker declares."""
    name, written = subsystem.id, as_one_part(subsystem)
    unit = uncounted(as_fitted(written, context, sheet), written, "", 0, context, sheet)
    component = None if subsystem.declared else unit.component
    declared = component.declared if component else subsystem.declared
    found = SubsystemResult(subsystem, "bought-in", component=component, unit=unit)
    here = subsystem.at(next((key for key in ("declared", "component") if getattr(subsystem, key)), "tag"))
    if declared is None:
        problem = msg("The component of {subsystem} declares no level, so it is a part.", subsystem=name)
        sheet.report(Code.INVALID_SUBSYSTEM, here, problem, msg("Put it in a channel."))
        return sheet.result(found)
    require_tag(written, name, context, sheet)
    check_suitability(unit.part, written, context, sheet, counted=True)
    stated = _stated_level(declared, sheet)
    level = lowest([stated, *_caps(declared, subsystem, sheet)])
    if level is None:
        remedy = msg("Give a pl, agpl, sil or asil, with a pfhd and sff that support one.")
        sheet.report(Code.INVALID_SUBSYSTEM, here, msg("{id} has no usable level.", id=name), remedy)
    elif stated and level != stated:
        problem = msg(
            "{id} is declared as {pl}, but its PFHd or SFF supports only {cap}.",
            id=name,
            pl=stated,
            cap=level,
        )
        sheet.report(Code.DECLARED_LEVEL_LOWERED, here, problem, msg("Check the data sheet."))
    if not (declared.source.justified or (component and component.source and component.source.justified)):
        message = msg("Add the source of the level declared for {subsystem}.", subsystem=name)
        sheet.report(Code.MISSING_SOURCE, here, message)
    evidence = (declared.environment, subsystem.environment, unit.part.environment_evidence)
    if not any(each and each.justified for each in evidence):
        problem = msg("{id} has no evidence that it withstands the machine's environment.", id=name)
        remedy = msg("Cite its ISO 19014-3 tests in 'environment'.")
        sheet.report(Code.ENVIRONMENT_EVIDENCE, here, problem, remedy)
    rating = capped(Rating(level, level, declared.pfhd), lowest_stated([unit], context), sheet)
    return sheet.result(replace(found, rating=rating, declared=declared))


def _stated_level(declared: Declared, sheet: Worksheet) -> Level | None:
    """The lowest level that the declaration amounts to."""
    letters = [(name, level) for name, level in (("PL", declared.pl), ("AgPL", declared.agpl)) if level]
    others = [(name, value) for name, value in (("SIL", declared.sil), ("ASIL", declared.asil)) if value]
    # Beside a letter an equivalence can only lower the level, so the level does not rest on it.
    lookup = sheet.aside() if letters else sheet
    # Every source has SIL 4 as e. It is in no table, since a new row would void confirmations and stamps.
    rows = [f"{name}-{value}" for name, value in others]
    equivalent = [Level.E if row == "SIL-4" else lookup.cell("declared", row, "level").level for row in rows]
    level = lowest([*(letter for _, letter in letters), *equivalent])
    level = None if level is Level.QM else level
    working = listed(f"{name} {value}" for name, value in (*letters, *others)) or msg("Nothing is declared")
    sheet.step(msg("Declared level"), working, level_text(level), "ISO 19014-2, Annex C")
    return level


def _caps(declared: Declared, subsystem: Subsystem, sheet: Worksheet) -> list[Level | None]:
    """The most that the declared PFHd and SFF allow."""
    caps = []
    if declared.pfhd:
        caps.append(level_of_pfhd(sheet, declared.pfhd))
        working = msg("The declared PFHd is {pfhd}", pfhd=PerHour(declared.pfhd))
        sheet.step(msg("Cap by PFHd"), working, level_text(caps[-1]), "ISO 13849-1, Table 3")
    if declared.sff is not None:
        # What is not given is taken at its worst.
        element_type, hft, sff = declared.element_type or "B", declared.hft or "0", declared.sff
        starts = sheet.tables["sff"].parameters["sff-from"]
        row = max((start for start in starts if sff >= exact(start)), key=exact)
        caps.append(sheet.cell("sff", element_type, row, hft).level)
        working = msg("Type {type}, SFF {sff}, HFT {hft}", type=element_type, sff=Percent(sff), hft=hft)
        sheet.step(msg("Cap by SFF"), working, level_text(caps[-1]), "ISO/TS 15998-2, Tables E.2 and E.3")
    elif declared.hft or declared.element_type:
        problem = msg("{id} gives hft or element_type but no sff, so no cap is checked.", id=subsystem.id)
        sheet.report(Code.IGNORED_VALUE, declared.at("hft"), problem, msg("Add the sff."), about="hft")
    return caps


def assess_excluded(subsystem: Subsystem, context: Context, sheet: Worksheet) -> SubsystemResult:
    """Lists a purely mechanical subsystem whose faults are excluded as a whole (ISO 19014-2, 7.2.3)."""
    results, exclusion = [], {"fault_exclusion": subsystem.fault_exclusion}
    for position, written in enumerate(subsystem.parts or [as_one_part(subsystem)]):
        refuse_bought_in(written, context, sheet)
        part = as_fitted(written, context, sheet).model_copy(update=exclusion)
        check_suitability(part, written, context, sheet, counted=False)
        results.append(uncounted(part, written, "channel", position, context, sheet))
    if needs := listed(_needs_of_exclusion(subsystem, [result.part for result in results]), AND):
        message = msg(
            "To exclude the faults of {id} as a whole, it needs {needs}.", id=subsystem.id, needs=needs
        )
        sheet.report(Code.INVALID_FAULT_EXCLUSION, subsystem.at("fault_exclusion"), message)
    else:
        factor = Given(subsystem.safety_factor or 0)
        working = msg("Purely mechanical, safety factor {sf}, maintained as the manual says", sf=factor)
        sheet.step(msg("Fault exclusion"), working, msg("left out"), "ISO 19014-2, 7.2.3")
    found = SubsystemResult(subsystem, "excluded", excluded=True)
    if not subsystem.parts:
        return sheet.result(replace(found, component=results[0].component, unit=results[0]))
    channel = ChannelResult("channel", msg("Parts"), tuple(results))
    return sheet.result(replace(found, channels=(channel,)))


def _needs_of_exclusion(subsystem: Subsystem, parts: list[Part]) -> Iterator[Message]:
    if not subsystem.fault_exclusion.justified:
        yield msg("a justification")
    technologies = {part.technology or subsystem.technology for part in parts}
    suspect = any(p.complex or find_choice(p.typical or "", ("hydraulic", "pneumatic")) for p in parts)
    if suspect or technologies != {"mechanical"} or subsystem.technology not in (None, "mechanical"):
        yield msg("'technology: mechanical' throughout")
    if (subsystem.safety_factor or 0) <= 1:
        yield msg("a safety_factor above 1")
    tasks = [*subsystem.tasks, *(task for part in parts for task in part.tasks)]
    if not any(task.interval.made for task in tasks):
        yield msg("a maintenance task with an interval, under its 'tasks'")
