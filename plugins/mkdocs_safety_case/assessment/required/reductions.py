"""Other measures that lower a function's share of a scenario (ISO/TS 15998-2, A.4 and A.5.2)."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass

from mkdocs_safety_case.assessment.achieved.groups import Contents
from mkdocs_safety_case.assessment.required.scenarios import TS_METHODS
from mkdocs_safety_case.assessment.results.function_results import HazardResult, ScenarioResult
from mkdocs_safety_case.assessment.results.subsystem_results import SubsystemResult
from mkdocs_safety_case.assessment.worksheet import Worksheet, level_text
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.functions import Function, Reduction
from mkdocs_safety_case.model.levels import Level, highest, reaches
from mkdocs_safety_case.model.spelling import find_choice

# A hazard's id and a scenario's position in it.
ScenarioKey = tuple[str, int]
_AGAINST_MOTION = ("disablement", "countering")
_ON_THE_GROUND = ("bystander", "maintainer", "co-worker")
_BY_A_FUNCTION = {"redundant-control": "the redundant control", "interlock": "the interlock"}
# The one level for which A.5.2 works it out.
_HIGHEST_BEHIND_AN_INTERLOCK = Level.C


@dataclass(frozen=True)
class Controls:
    """What is known of the machine's functions as redundant controls and interlocks, by id."""

    functions: Mapping[str, Function]
    # Before reductions, so that two functions cannot lower each other in a circle.
    overall: Callable[[str], Level | None]
    chain_at: Callable[[str, Level], SubsystemResult]
    failed_verifications: Callable[[str], list[str]]
    # What a function mutes, also through others.
    muted_by: Callable[[str], list[str]]
    on_rule_set_2: bool
    exempt: Collection[str]
    machine_modes: tuple[str, ...]


def apply_reductions(
    function: Function, hazards: Mapping[str, HazardResult], controls: Controls, sheet: Worksheet
) -> tuple[dict[ScenarioKey, Level | None], list[tuple[Reduction, Level | None]]]:
    """The lowered scenarios, and the reductions that hold, each with the level that the other needs."""
    matches = [(reduction, _scenarios_of(reduction, hazards)) for reduction in function.reductions]
    claims = Counter(key for _, scenarios in matches for key in scenarios)
    lowered: dict[ScenarioKey, Level | None] = {}
    valid = []
    for reduction, scenarios in matches:
        is_interlock = reduction.kind == "interlock"
        shares = {
            key: Level.QM if is_interlock else _one_step_lower(result.level, sheet)
            for key, result in scenarios.items()
        }
        share, overall = highest(shares.values()), highest(result.level for result in scenarios.values())
        duty = overall if is_interlock else share
        faults = list(_faults(reduction, list(scenarios.values())))
        if any(claims[key] > 1 for key in scenarios):
            faults.append("a scenario can be lowered only once")
        if is_interlock:
            faults += _interlock_faults(function, reduction, overall)
        if reduction.kind in _BY_A_FUNCTION:
            faults += _faults_of_the_other(function, reduction, duty, controls, sheet)
        if reduction.function and reduction.function.id != function.id:
            faults += _common_causes(function.id, reduction.function.id, controls)
        if controls.on_rule_set_2 and reduction.kind in _AGAINST_MOTION and function.failure == "on-demand":
            faults.append(
                f"{reduction.kind} helps against uncommanded motion, not against a failure on demand"
            )
        if faults:
            message = f"The reduction of {reduction.hazard.id} lowers nothing: {'; '.join(faults)}."
            sheet.report(Code.INVALID_REDUCTION, reduction.at(), message)
            continue
        lowered |= shares
        valid.append((reduction, duty))
        measure = reduction.function.id if reduction.function else str(reduction.measure)
        working = f"{reduction.kind.replace('-', ' ').capitalize()} ({measure}); overall {overall} stands"
        person = _person_of(reduction)
        label = f"Share of {reduction.hazard.id}" + (f", {person}" if person else "")
        sheet.step(label, working, level_text(share), f"ISO/TS 15998-2, {'A.5.2' if is_interlock else 'A.4'}")
        if is_interlock and reduction.measure.text:
            message = "An interlock is named under 'function'. Remove 'measure'."
            sheet.report(Code.IGNORED_VALUE, reduction.at("measure"), message)
        if is_interlock and not function.subsystems:
            message = (
                f"{function.id} lists no subsystems, so nothing shows that it shares no part with {measure}. "
                "List them, or say in a waiver how that was checked."
            )
            sheet.report(Code.INTERLOCK_NOT_COMPARED, reduction.at(), message)
    return lowered, valid


def _person_of(reduction: Reduction) -> str | None:
    return reduction.person or ("operator" if reduction.kind == "interlock" else None)


def _scenarios_of(
    reduction: Reduction, hazards: Mapping[str, HazardResult]
) -> dict[ScenarioKey, ScenarioResult]:
    hazard = hazards.get(reduction.hazard.id)
    return {
        (reduction.hazard.id, position): result
        for position, result in enumerate(hazard.scenarios if hazard else ())
        if _person_of(reduction) in (None, result.scenario.person)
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
    if reduction.kind not in _BY_A_FUNCTION and not reduction.measure.justified:
        yield "name the other measure under 'measure'"
    if reduction.kind == "disablement" and any(r.scenario.person not in _ON_THE_GROUND for r in scenarios):
        yield (
            "disablement counts only for persons on the ground, "
            f"so set 'person' to {', '.join(_ON_THE_GROUND)}"
        )
    if reduction.kind == "countering" and not reduction.positive_disable.justified:
        yield "countering needs a 'positive_disable'"


def _interlock_faults(function: Function, reduction: Reduction, overall: Level | None) -> Iterator[str]:
    if _person_of(reduction) != "operator":
        yield "an interlock protects only the operator"
    if function.failure != "uncommanded":
        yield f"an interlock helps only against uncommanded motion, so {function.id} needs that 'failure'"
    if not reduction.positive_disable.justified:
        yield "an interlock needs a 'positive_disable'"
    if overall is None or overall > _HIGHEST_BEHIND_AN_INTERLOCK:
        yield (
            f"an interlock counts for scenarios up to {_HIGHEST_BEHIND_AN_INTERLOCK}, "
            f"and the level here is {overall or 'unknown'}"
        )


def _faults_of_the_other(
    function: Function, reduction: Reduction, share: Level | None, controls: Controls, sheet: Worksheet
) -> Iterator[str]:
    if reduction.function is None or reduction.function.id == function.id:
        yield f"name another function as {_BY_A_FUNCTION[reduction.kind]}, under 'function'"
        return
    name, share = reduction.function.id, share or Level.QM
    overall = controls.overall(name)
    other = controls.chain_at(name, max(overall or Level.E, share))
    sheet.cells += other.basis
    if overall is None:
        yield f"{name} has no MPLr of its own yet"
    if name in controls.exempt:
        yield f"{name} is exempt, and so has no level that could count"
    elif other.excluded:
        yield f"{name} is excluded as a whole, and so has no level that could count"
    elif not reaches(other.level, share):
        yield f"{name} achieves {level_text(other.level)}, and must itself reach {share}, as its own MPLr"
    if failed := controls.failed_verifications(name):
        yield f"the verification of {name} has failed ({', '.join(failed)})"
    yield from _mismatches(function, controls.functions[name], reduction, controls)


def _mismatches(
    function: Function, other: Function, reduction: Reduction, controls: Controls
) -> Iterator[str]:
    """What shows that the other control could not stand in for this one (A.4.1)."""
    response, limit = other.response_time, function.process_safety_time
    if response is not None and limit is not None and response >= limit:
        yield f"{other.id} responds too slowly for the process safety time of {function.id}"
    is_interlock = reduction.kind == "interlock"
    if is_interlock and limit is not None and response is None:
        yield f"{other.id} needs a response_time, to compare with the process safety time of {function.id}"
    if controls.on_rule_set_2 and reduction.hazard.id not in [hazard.id for hazard in other.hazards]:
        yield f"under rule set 2, {other.id} must name {reduction.hazard.id} among its own hazards"
    if not (other.modes and (controls.on_rule_set_2 or is_interlock)):
        return
    modes = function.modes or controls.machine_modes
    if lacking := [mode for mode in modes if not find_choice(mode, other.modes)]:
        yield f"{other.id} is not active in the mode {' or '.join(lacking)}"
    elif is_interlock and not modes:
        yield f"{other.id} is active only in some modes, so list those of {function.id} too"


def _common_causes(name: str, other: str, controls: Controls) -> Iterator[str]:
    def shared(first: str, second: str) -> list[str]:
        one, two = (Contents(controls.chain_at(each, Level.QM).members) for each in (first, second))
        return one.shared_with(two)

    if both := shared(name, other):
        yield f"{other} shares {' and '.join(both)}"
    muters = [each for each, function in controls.functions.items() if function.mutes]
    for one, two in ((name, other), (other, name)):
        for muter in (each for each in muters if each != two and two in controls.muted_by(each)):
            if muter == one:
                yield f"{one} mutes {two}"
            elif shared(muter, one):
                yield f"{muter} mutes {two}, and has a part in common with {one}"
