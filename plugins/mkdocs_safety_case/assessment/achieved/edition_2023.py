"""Rule set 2's notes on where ISO 13849-1:2023 is reported to be stricter. We have not seen it."""

from collections.abc import Iterator

from mkdocs_safety_case.assessment.achieved.category_conditions import Design
from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.subsystem_results import SubsystemResult
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.levels import Category, Level
from mkdocs_safety_case.model.messages import Percent, listed, msg, sentences
from mkdocs_safety_case.standards.formulas import DEFAULT_DANGEROUS_SHARE

_LEAST_DC = 60
_CAVEAT = msg("We know that edition only second-hand, and ISO 19014-2 cites the one of 2015.")


def note_design(design: Design, context: Context, sheet: Worksheet) -> None:
    for result in design.parts if context.machine.on_rule_set_2 else ():
        part, is_tested = result.part, design.category is Category.TWO and result.channel == "channel"
        if is_tested and not result.excluded and result.dc < _LEAST_DC:
            fact = msg("{part} has under {dc} DC.", part=part.label, dc=Percent(_LEAST_DC))
            rule = msg("ISO 13849-1:2023 is reported to ask that of every block of category 2.")
            sheet.report_part(Code.STRICTER_IN_2023, part, "", fact, rule, _CAVEAT)
        if part.b10 and part.dangerous and part.dangerous < DEFAULT_DANGEROUS_SHARE:
            fact = msg("A dangerous share under 50 % lengthens the T10d of {part}.", part=part.label)
            rule = msg("ISO 13849-1:2023 is reported not to allow that.")
            sheet.report_part(Code.STRICTER_IN_2023, part, "dangerous", fact, rule, _CAVEAT)


def _excludes_a_fault(result: SubsystemResult) -> bool:
    return result.excluded or any(part.has_an_exclusion for part in result.parts)


def notes_on_function(result: FunctionResult) -> Iterator[Finding]:
    has_level_e = result.mpla is Level.E or (result.met and result.mplr is Level.E)
    if has_level_e and (names := [each.id for each in result.subsystems if _excludes_a_fault(each)]):
        fact = msg("Level e of {id} rests on a fault exclusion in {ids}.", id=result.id, ids=listed(names))
        message = sentences(fact, msg("ISO 13849-1:2023 is reported to restrict that."), _CAVEAT)
        yield Code.STRICTER_IN_2023.at(result.function.at("subsystems"), message, result.id)
