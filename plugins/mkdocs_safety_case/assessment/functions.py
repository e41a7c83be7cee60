"""One function: its achieved level against its required one."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from mkdocs_safety_case.assessment.achieved.advice import advise
from mkdocs_safety_case.assessment.achieved.chain import assess_chain
from mkdocs_safety_case.assessment.achieved.edition_2023 import notes_on_function
from mkdocs_safety_case.assessment.achieved.existing import listed_chain
from mkdocs_safety_case.assessment.results.functions import FunctionResult, HazardResult, Requirement
from mkdocs_safety_case.assessment.worksheet import Context, level_text
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.levels import Level, reaches
from mkdocs_safety_case.model.machine import Machine


def assess_function(
    context: Context, requirement: Requirement, hazards: Mapping[str, HazardResult], *, exempt: bool = False
) -> FunctionResult:
    function = context.function
    own_hazards = tuple({item.id: hazards[item.id] for item in function.hazards}.values())
    if exempt:
        return FunctionResult(function, requirement, listed_chain(context), own_hazards, exempt=True)
    result = FunctionResult(function, requirement, assess_chain(context), own_hazards)
    if result.met or result.mplr is None or not function.subsystems:
        return result
    return replace(result, advice=advise(result.chain, result.mplr, context))


def findings_of(result: FunctionResult, machine: Machine) -> Iterator[Finding]:
    function = result.function
    yield from result.requirement.findings
    for subsystem in result.subsystems:
        yield from subsystem.findings
    yield from result.chain.findings
    if not result.exempt:
        yield from _verdict(result, machine.rating)
    if machine.on_rule_set_2:
        yield from notes_on_function(result)
    described = {"safe_state": function.safe_state, "operator (its text for the manual)": function.operator}
    if missing := [key for key, text in described.items() if not text.justified]:
        yield Code.MISSING_DESCRIPTION.at(
            function.at(), f"Add to {function.id}: {' and '.join(missing)}.", function.id
        )


def _verdict(result: FunctionResult, rating: str) -> Iterator[Finding]:
    name, here = result.id, result.function.at("subsystems")
    if not result.met:
        if result.mplr is None:
            message = (
                f"{name} has no MPLr, so it cannot be shown to meet one. "
                "Mend its hazards, or those of what it mutes."
            )
        elif not result.function.subsystems:
            message = f"{name} needs {result.mplr} and has no subsystems. Add them."
        else:
            message = (
                f"{name} needs {result.mplr} and achieves {level_text(result.mpla)}. "
                f"Run 'safety-case explain {name}' for what would help."
            )
        yield Code.LEVEL_NOT_MET.at(here, message, name)
    elif result.mpla and result.mplr is not Level.QM and not reaches(result.chain.other_level, result.mplr):
        message = (
            f"{name} reaches {result.mpla} by {rating}, but {level_text(result.chain.other_level)} by "
            f"{'pfhd' if rating == 'table' else 'table'}, and needs {result.mplr}. "
            "Add margin, or justify the rating in a waiver."
        )
        yield Code.OTHER_RATING_MISSES.at(here, message, name)
