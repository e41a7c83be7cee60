"""A purely mechanical subsystem whose faults are excluded as a whole (ISO 19014-2, 7.2.3)."""

from fractions import Fraction

from mkdocs_safety_case.assessment.parts.identity import as_fitted
from mkdocs_safety_case.assessment.parts.merging import as_one_part
from mkdocs_safety_case.assessment.parts.part_data import refuse_bought_in, uncounted
from mkdocs_safety_case.assessment.parts.suitability import check_suitability
from mkdocs_safety_case.assessment.results.subsystems import ChannelResult, SubsystemResult
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.display import given
from mkdocs_safety_case.model.hardware import Subsystem
from mkdocs_safety_case.model.spelling import find_choice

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
