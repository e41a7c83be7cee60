"""One function: its achieved level against its required one."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from mkdocs_safety_case.assessment.achieved.advice import advise
from mkdocs_safety_case.assessment.achieved.chain import assess_chain
from mkdocs_safety_case.assessment.results.functions import FunctionResult, HazardResult, Requirement
from mkdocs_safety_case.assessment.worksheet import Context, level_text
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.display import duration
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.levels import reaches


def assess_function(
    context: Context, requirement: Requirement, hazards: Mapping[str, HazardResult]
) -> FunctionResult:
    function = context.function
    own_hazards = tuple({item.id: hazards[item.id] for item in function.hazards}.values())
    result = FunctionResult(function, requirement, assess_chain(context), own_hazards)
    if result.met or result.mplr is None or not function.subsystems:
        return result
    return replace(result, advice=advise(result.chain, result.mplr, context))


def findings_of(result: FunctionResult, rating: str) -> Iterator[Finding]:
    function = result.function
    yield from result.requirement.findings
    for subsystem in result.subsystems:
        yield from subsystem.findings
    yield from _verdict(result, rating)
    response, limit = function.response_time, function.process_safety_time
    if response is not None and limit is not None and response >= limit:
        message = (
            f"{function.id} responds in {duration(response)}, and its "
            f"process safety time is {duration(limit)}. Make it quicker."
        )
        yield Code.RESPONSE_TIME.at(function.at("response_time"), message, function.id)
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
    elif result.mpla and not reaches(result.chain.other_level, result.mplr):
        message = (
            f"{name} reaches {result.mpla} by {rating}, but {level_text(result.chain.other_level)} by "
            f"{'pfhd' if rating == 'table' else 'table'}, and needs {result.mplr}. "
            "Add margin, or justify the rating in a waiver."
        )
        yield Code.OTHER_RATING_MISSES.at(here, message, name)
