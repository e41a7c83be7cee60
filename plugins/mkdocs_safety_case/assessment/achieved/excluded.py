"""A purely mechanical subsystem whose faults are excluded as a whole (ISO 19014-2, 7.2.3)."""

from fractions import Fraction

from mkdocs_safety_case.assessment.parts.part_data import with_component
from mkdocs_safety_case.assessment.results.subsystems import ChannelResult, PartResult, SubsystemResult
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.display import given
from mkdocs_safety_case.model.hardware import Subsystem

_ZERO = Fraction(0)


def assess_excluded(subsystem: Subsystem, context: Context, sheet: Worksheet) -> SubsystemResult:
    results = []
    for position, written in enumerate(subsystem.parts):
        component = context.case.component_of(written)
        part = with_component(written, component, sheet).model_copy(
            update={"fault_exclusion": subsystem.fault_exclusion}
        )
        results.append(
            PartResult(part, component, "channel", position, None, "Fault exclusion", _ZERO, "", None, _ZERO)
        )
    parts = [result.part for result in results]
    technologies = {part.technology or subsystem.technology for part in parts} | (
        {subsystem.technology} - {None}
    )
    tasks = [*subsystem.tasks, *(task for part in parts for task in part.tasks)]
    factor = subsystem.safety_factor or _ZERO
    needs = {
        "a justification": subsystem.fault_exclusion.justified,
        "'technology: mechanical' throughout": technologies == {"mechanical"}
        and not any(p.complex for p in parts),
        "a safety_factor above 1": factor > 1,
        "a maintenance task with an interval, under its 'tasks'": any(task.interval.made for task in tasks),
    }
    if lacking := [need for need, present in needs.items() if not present]:
        message = f"To exclude the faults of {subsystem.id} as a whole, it needs {' and '.join(lacking)}."
        sheet.report(Code.INVALID_FAULT_EXCLUSION, subsystem.at("fault_exclusion"), message)
    else:
        working = f"Purely mechanical, safety factor {given(factor)}, maintained as the manual says"
        sheet.step("Fault exclusion", working, "left out", "ISO 19014-2, 7.2.3")
    channels = (ChannelResult("channel", "Parts", tuple(results), _ZERO, None, None),) if results else ()
    return sheet.result(SubsystemResult(subsystem, "excluded", excluded=True, channels=channels))
