"""Other measures that lower a function's share of a scenario (ISO/TS 15998-2, A.4)."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping

from mkdocs_safety_case.assessment.achieved.common_cause import Contents
from mkdocs_safety_case.assessment.required.scenarios import TS_METHODS
from mkdocs_safety_case.assessment.results.functions import HazardResult, ScenarioResult
from mkdocs_safety_case.assessment.results.subsystems import SubsystemResult
from mkdocs_safety_case.assessment.worksheet import Worksheet, level_text
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.functions import Function, Reduction
from mkdocs_safety_case.model.levels import Level, highest, reaches

ChainOf = Callable[[str], SubsystemResult]
# A hazard's id and a scenario's position in it.
ScenarioKey = tuple[str, int]
_ON_THE_GROUND = ("bystander", "maintainer", "co-worker")


def apply_reductions(
    function: Function, hazards: Mapping[str, HazardResult], chain_of: ChainOf, sheet: Worksheet
) -> tuple[dict[ScenarioKey, Level | None], list[Reduction]]:
    """The lowered scenarios, and the reductions that hold."""
    matches = [(reduction, _scenarios_of(reduction, hazards)) for reduction in function.reductions]
    claims = Counter(key for _, scenarios in matches for key in scenarios)
    lowered: dict[ScenarioKey, Level | None] = {}
    valid = []
    for reduction, scenarios in matches:
        shares = {key: _one_step_lower(result.level, sheet) for key, result in scenarios.items()}
        share = highest(shares.values())
        faults = list(_faults(reduction, list(scenarios.values())))
        if any(claims[key] > 1 for key in scenarios):
            faults.append("a scenario can be lowered only once")
        if reduction.kind == "redundant-control":
            faults += _redundancy_faults(function, reduction, share, chain_of, sheet)
        if faults:
            message = f"The reduction of {reduction.hazard.id} lowers nothing: {'; '.join(faults)}."
            sheet.report(Code.INVALID_REDUCTION, reduction.at(), message)
            continue
        lowered |= shares
        valid.append(reduction)
        measure = reduction.function.id if reduction.function else reduction.measure.text
        overall = highest(result.level for result in scenarios.values())
        working = f"{reduction.kind.replace('-', ' ').capitalize()} ({measure}); overall {overall} stands"
        label = f"Share of {reduction.hazard.id}" + (f", {reduction.person}" if reduction.person else "")
        sheet.step(label, working, level_text(share), "ISO/TS 15998-2, A.4")
    return lowered, valid


def _scenarios_of(
    reduction: Reduction, hazards: Mapping[str, HazardResult]
) -> dict[ScenarioKey, ScenarioResult]:
    hazard = hazards.get(reduction.hazard.id)
    return {
        (reduction.hazard.id, position): result
        for position, result in enumerate(hazard.scenarios if hazard else ())
        if reduction.person in (None, result.scenario.person)
    }


def _one_step_lower(level: Level | None, sheet: Worksheet) -> Level | None:
    return level if level is None or level is Level.QM else sheet.cell("reductions", level, "share").level


def _faults(reduction: Reduction, scenarios: list[ScenarioResult]) -> Iterator[str]:
    if not scenarios:
        yield "name one of this function's hazards, and a person who has a scenario in it"
    if any(result.method not in TS_METHODS for result in scenarios):
        yield f"it is allowed only with the methods {' and '.join(TS_METHODS)}"
    if not reduction.independence.justified:
        yield "say under 'independence' why the two cannot fail together"
    if reduction.kind != "redundant-control" and not reduction.measure.justified:
        yield "name the other measure under 'measure'"
    if reduction.kind == "disablement" and any(r.scenario.person not in _ON_THE_GROUND for r in scenarios):
        yield (
            "disablement counts only for persons on the ground, "
            f"so set 'person' to {', '.join(_ON_THE_GROUND)}"
        )
    if reduction.kind == "countering" and not reduction.positive_disable.justified:
        yield "countering needs a 'positive_disable'"


def _redundancy_faults(
    function: Function, reduction: Reduction, share: Level | None, chain_of: ChainOf, sheet: Worksheet
) -> Iterator[str]:
    if reduction.function is None or reduction.function.id == function.id:
        yield "name another function as the redundant control, under 'function'"
        return
    other = chain_of(reduction.function.id)
    sheet.cells += other.basis
    if share and not reaches(other.level, share):
        yield f"{other.id} achieves {level_text(other.level)}, and must itself reach {share}"
    if shared := Contents(chain_of(function.id).members).shared_with(Contents(other.members)):
        yield f"{other.id} shares {' and '.join(shared)}"
