"""A purely mechanical subsystem whose faults are excluded as a whole (ISO 19014-2, 7.2.3)."""

from fractions import Fraction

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
from mkdocs_safety_case.model import display
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.display import given
from mkdocs_safety_case.model.hardware import Declared, Subsystem
from mkdocs_safety_case.model.levels import Level, lowest
from mkdocs_safety_case.model.spelling import find_choice
from mkdocs_safety_case.model.tables import exact
from mkdocs_safety_case.standards.bands import level_of_pfhd


def assess_bought_in(subsystem: Subsystem, context: Context, sheet: Worksheet) -> SubsystemResult:
    written = as_one_part(subsystem)
    unit = uncounted(as_fitted(written, context, sheet), written, "", 0, context, sheet)
    component = None if subsystem.declared else unit.component
    declared = component.declared if component else subsystem.declared
    here = subsystem.at(next((key for key in ("declared", "component") if getattr(subsystem, key)), "tag"))
    if declared is None:
        message = f"The component of {subsystem.id} declares no level, so it is a part. Put it in a channel."
        sheet.report(Code.INVALID_SUBSYSTEM, here, message)
        return sheet.result(SubsystemResult(subsystem, "bought-in", component=component, unit=unit))
    require_tag(written, subsystem.id, context, sheet)
    check_suitability(unit.part, written, context, sheet, counted=True)
    stated = _stated_level(declared, sheet)
    level = lowest([stated, *_caps(declared, subsystem, sheet)])
    if level is None:
        message = (
            f"{subsystem.id} has no usable level. "
            "Give a pl, agpl, sil or asil, with a pfhd and sff that support one."
        )
        sheet.report(Code.INVALID_SUBSYSTEM, here, message)
    elif level != stated:
        message = (
            f"{subsystem.id} is declared as {stated}, but its PFHd or SFF supports only {level}. "
            "Check the data sheet."
        )
        sheet.report(Code.DECLARED_LEVEL_LOWERED, here, message)
    if not (declared.source.justified or (component and component.source and component.source.justified)):
        sheet.report(Code.MISSING_SOURCE, here, f"Add the source of the level declared for {subsystem.id}.")
    evidence = (declared.environment, subsystem.environment, unit.part.environment_evidence)
    if not any(each and each.justified for each in evidence):
        message = (
            f"{subsystem.id} has no evidence that it withstands the machine's environment. "
            "Cite its ISO 19014-3 tests in 'environment'."
        )
        sheet.report(Code.ENVIRONMENT_EVIDENCE, here, message)
    rating = capped(Rating(level, level, declared.pfhd), lowest_stated([unit], context), sheet)
    return sheet.result(
        SubsystemResult(subsystem, "bought-in", rating, component=component, declared=declared, unit=unit)
    )


def _stated_level(declared: Declared, sheet: Worksheet) -> Level | None:
    letters = {
        f"{name} {level}": level for name, level in (("PL", declared.pl), ("AgPL", declared.agpl)) if level
    }
    rows = [f"{name}-{value}" for name, value in (("SIL", declared.sil), ("ASIL", declared.asil)) if value]
    if "SIL-4" in rows:
        # Every source has it as e. It is in no table, since a new row would void confirmations and stamps.
        rows.remove("SIL-4")
        letters["SIL 4"] = Level.E
    # Beside a letter an equivalence can only lower the level, so the level does not rest on it.
    cells = [
        (sheet.tables if declared.pl or declared.agpl else sheet).cell("declared", row, "level")
        for row in rows
    ]
    level = lowest([*letters.values(), *(cell.level for cell in cells)])
    level = None if level is Level.QM else level
    working = ", ".join([*letters, *(row.replace("-", " ") for row in rows)]) or "Nothing is declared"
    sheet.step("Declared level", working, level_text(level), "ISO 19014-2, Annex C")
    return level


def _caps(declared: Declared, subsystem: Subsystem, sheet: Worksheet) -> list[Level | None]:
    caps = []
    if declared.pfhd:
        caps.append(level_of_pfhd(sheet, declared.pfhd))
        working = f"The declared PFHd is {display.rate(declared.pfhd)}"
        sheet.step("Cap by PFHd", working, level_text(caps[-1]), "ISO 13849-1, Table 3")
    if declared.sff is not None:
        # What is not given is taken at its worst.
        element_type, hft, sff = declared.element_type or "B", declared.hft or "0", declared.sff
        row = max(
            (start for start in sheet.tables["sff"].parameters["sff-from"] if sff >= exact(start)), key=exact
        )
        caps.append(sheet.cell("sff", element_type, row, hft).level)
        working = f"Type {element_type}, SFF {display.percent(sff)}, HFT {hft}"
        sheet.step("Cap by SFF", working, level_text(caps[-1]), "ISO/TS 15998-2, Tables E.2 and E.3")
    elif declared.hft or declared.element_type:
        message = f"{subsystem.id} gives hft or element_type but no sff, so no cap is checked. Add the sff."
        sheet.report(Code.IGNORED_VALUE, declared.at("hft"), message)
    return caps


_ZERO = Fraction(0)


def assess_excluded(subsystem: Subsystem, context: Context, sheet: Worksheet) -> SubsystemResult:
    results = []
    for position, written in enumerate(subsystem.parts or [as_one_part(subsystem)]):
        refuse_bought_in(written, context, sheet)
        part = as_fitted(written, context, sheet).model_copy(
            update={"fault_exclusion": subsystem.fault_exclusion}
        )
        check_suitability(part, written, context, sheet, counted=False)
        results.append(uncounted(part, written, "channel", position, context, sheet))
    parts = [result.part for result in results]
    technologies = {part.technology or subsystem.technology for part in parts} | (
        {subsystem.technology} - {None}
    )
    tasks = [*subsystem.tasks, *(task for part in parts for task in part.tasks)]
    factor = subsystem.safety_factor or _ZERO
    needs = {
        "a justification": subsystem.fault_exclusion.justified,
        "'technology: mechanical' throughout": technologies == {"mechanical"}
        and not any(p.complex or find_choice(p.typical or "", ("hydraulic", "pneumatic")) for p in parts),
        "a safety_factor above 1": factor > 1,
        "a maintenance task with an interval, under its 'tasks'": any(task.interval.made for task in tasks),
    }
    if lacking := [need for need, present in needs.items() if not present]:
        message = f"To exclude the faults of {subsystem.id} as a whole, it needs {' and '.join(lacking)}."
        sheet.report(Code.INVALID_FAULT_EXCLUSION, subsystem.at("fault_exclusion"), message)
    else:
        working = f"Purely mechanical, safety factor {given(factor)}, maintained as the manual says"
        sheet.step("Fault exclusion", working, "left out", "ISO 19014-2, 7.2.3")
    if not subsystem.parts:
        unit = results[0]
        return sheet.result(
            SubsystemResult(subsystem, "excluded", excluded=True, component=unit.component, unit=unit)
        )
    channels = (ChannelResult("channel", "Parts", tuple(results), _ZERO, None, None),)
    return sheet.result(SubsystemResult(subsystem, "excluded", excluded=True, channels=channels))
