"""Rule set 2's notes on where ISO 13849-1:2023 is reported to be stricter. We have not seen it."""

from collections.abc import Iterator

from mkdocs_safety_case.assessment.achieved.category_conditions import Design
from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.subsystem_results import SubsystemResult
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.levels import Category, Level
from mkdocs_safety_case.standards.formulas import DEFAULT_DANGEROUS_SHARE

_LEAST_DC = 60
_CAVEAT = "We know that edition only second-hand, and ISO 19014-2 cites the one of 2015."


def note_design(design: Design, context: Context, sheet: Worksheet) -> None:
    if not context.machine.on_rule_set_2:
        return
    for result in design.parts:
        part = result.part
        is_tested = design.category is Category.TWO and result.channel == "channel"
        if is_tested and not result.excluded and result.dc < _LEAST_DC:
            message = (
                f"{part.label} has under {_LEAST_DC} % DC. ISO 13849-1:2023 is reported to ask that of "
                f"every block of category 2. {_CAVEAT}"
            )
            sheet.report(Code.STRICTER_IN_2023, part.at(), message)
        if part.b10 and part.dangerous and part.dangerous < DEFAULT_DANGEROUS_SHARE:
            message = (
                f"A dangerous share under 50 % lengthens the T10d of {part.label}. "
                f"ISO 13849-1:2023 is reported not to allow that. {_CAVEAT}"
            )
            sheet.report(Code.STRICTER_IN_2023, part.at("dangerous"), message)


def _excludes_a_fault(result: SubsystemResult) -> bool:
    modes = (mode for each in result.parts for mode in each.part.failure_modes)
    return (
        result.excluded
        or any(each.excluded for each in result.parts)
        or any(mode.fault_exclusion for mode in modes)
    )


def notes_on_function(result: FunctionResult) -> Iterator[Finding]:
    has_level_e = result.mpla is Level.E or (result.met and result.mplr is Level.E)
    if has_level_e and (names := [each.id for each in result.subsystems if _excludes_a_fault(each)]):
        message = (
            f"Level e of {result.id} rests on a fault exclusion in {', '.join(names)}. "
            f"ISO 13849-1:2023 is reported to restrict that. {_CAVEAT}"
        )
        yield Code.STRICTER_IN_2023.at(result.function.at("subsystems"), message, result.id)
