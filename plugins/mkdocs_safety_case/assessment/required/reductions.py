"""Other measures that lower a function's share of a scenario (ISO/TS 15998-2, A.4 and A.5.2)."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass

from mkdocs_safety_case.assessment.achieved.groups import Contents
from mkdocs_safety_case.assessment.required.scenarios import TS_METHODS
from mkdocs_safety_case.assessment.results.function_results import HazardResult, ScenarioResult
from mkdocs_safety_case.assessment.results.subsystem_results import SubsystemResult
from mkdocs_safety_case.assessment.worksheet import UNKNOWN, Worksheet, level_text
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.functions import Function, Reduction
from mkdocs_safety_case.model.levels import Level, highest, reaches
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.messages import AND, OR, Message, listed, msg
from mkdocs_safety_case.model.spelling import find_choice

# A hazard's id and a scenario's position in it.
ScenarioKey = tuple[str, int]
# Reductions, each with the level that its other function must have, if it relies on one.
Duties = list[tuple[Reduction, Level | None]]
_AGAINST_MOTION = ("disablement", "countering")
_ON_THE_GROUND = ("bystander", "maintainer", "co-worker")
# The kinds of reduction that another function makes, each with what to say if it names none.
_BY_A_FUNCTION = {
    "redundant-control": msg("name another function as the redundant control, under 'function'"),
    "interlock": msg("name another function as the interlock, under 'function'"),
}
REDUCTION_NAMES = {
    "redundant-control": msg("Redundant control"),
    "interlock": msg("Interlock"),
    "advance-warning": msg("Advance warning"),
    "disablement": msg("Disablement"),
    "countering": msg("Countering"),
}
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
    exempt: Collection[str]
    machine: Machine


def apply_reductions(
    function: Function, hazards: Mapping[str, HazardResult], controls: Controls, sheet: Worksheet
) -> tuple[dict[ScenarioKey, Level | None], Duties]:
    """The lowered scenarios, and the reductions that hold."""
    matches = [(reduction, _scenarios_of(reduction, hazards)) for reduction in function.reductions]
    claims = Counter(key for _, scenarios in matches for key in scenarios)
    lowered: dict[ScenarioKey, Level | None] = {}
    valid = []
    for reduction, scenarios in matches:
        kind, is_interlock = reduction.kind, reduction.kind == "interlock"
        shares = {
            key: Level.QM if is_interlock else _one_step_lower(result.level, sheet)
            for key, result in scenarios.items()
        }
        share, overall = highest(shares.values()), highest(result.level for result in scenarios.values())
        duty = overall if is_interlock else share
        faults = list(_faults(reduction, list(scenarios.values())))
        if any(claims[key] > 1 for key in scenarios):
            faults.append(msg("a scenario can be lowered only once"))
        if is_interlock:
            faults += _interlock_faults(function, reduction, overall)
        if kind in _BY_A_FUNCTION:
            faults += _faults_of_the_other(function, reduction, duty, controls, sheet)
        if reduction.function and reduction.function.id != function.id:
            faults += _common_causes(function.id, reduction.function.id, controls)
        if controls.machine.on_rule_set_2 and kind in _AGAINST_MOTION and function.failure == "on-demand":
            why = msg("{kind} helps against uncommanded motion, not against a failure on demand", kind=kind)
            faults.append(why)
        if faults:
            hazard, reasons = reduction.hazard.id, listed(faults, "; ")
            message = msg(
                "The reduction of {hazard} lowers nothing: {reasons}.", hazard=hazard, reasons=reasons
            )
            sheet.report(Code.INVALID_REDUCTION, reduction.at(), message, about=reduction_subject(reduction))
        else:
            lowered |= shares
            valid.append((reduction, duty if kind in _BY_A_FUNCTION else None))
            _write_down(function, reduction, overall, share, sheet)
    return lowered, valid


def _write_down(
    function: Function, reduction: Reduction, overall: Level | None, share: Level | None, sheet: Worksheet
) -> None:
    """The step for a reduction that holds, and its warnings."""
    hazard, about = reduction.hazard.id, reduction_subject(reduction)
    is_interlock = reduction.kind == "interlock"
    measure = reduction.function.id if reduction.function else str(reduction.measure)
    kind, level = REDUCTION_NAMES[reduction.kind], level_text(overall, UNKNOWN)
    working = msg("{kind} ({measure}); overall {level} stands", kind=kind, measure=measure, level=level)
    label = msg("Share of {hazard}", hazard=hazard)
    if person := _person_of(reduction):
        label = msg("Share of {hazard}, {person}", hazard=hazard, person=person)
    sheet.step(label, working, level_text(share), f"ISO/TS 15998-2, {'A.5.2' if is_interlock else 'A.4'}")
    if is_interlock and reduction.measure.text:
        message = msg("An interlock is named under 'function'. Remove 'measure'.")
        sheet.report(Code.IGNORED_VALUE, reduction.at("measure"), message, about=(*about, "measure"))
    if is_interlock and not function.subsystems:
        message = msg(
            "{function} lists no subsystems, so nothing shows that it shares no part with {interlock}. "
            "List them, or say in a waiver how that was checked.",
            function=function.id,
            interlock=measure,
        )
        sheet.report(Code.INTERLOCK_NOT_COMPARED, reduction.at(), message, about=about)


def reduction_subject(reduction: Reduction) -> tuple[str, ...]:
    """The subject of a finding about a reduction."""
    return tuple(filter(None, (reduction.hazard.id, _person_of(reduction))))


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


def _faults(reduction: Reduction, scenarios: list[ScenarioResult]) -> Iterator[Message]:
    if not scenarios:
        yield msg("name one of this function's hazards, and a person who has a scenario in it")
    if any(result.method not in TS_METHODS for result in scenarios):
        yield msg("it is allowed only with the methods {methods}", methods=listed(TS_METHODS, AND))
    if not reduction.independence.justified:
        yield msg("say under 'independence' why the two cannot fail together")
    if reduction.kind not in _BY_A_FUNCTION and not reduction.measure.justified:
        yield msg("name the other measure under 'measure'")
    if reduction.kind == "disablement" and any(r.scenario.person not in _ON_THE_GROUND for r in scenarios):
        keys = listed(_ON_THE_GROUND)
        yield msg("disablement counts only for persons on the ground, so set 'person' to {keys}", keys=keys)
    if reduction.kind == "countering" and not reduction.positive_disable.justified:
        yield msg("countering needs a 'positive_disable'")


def _interlock_faults(function: Function, reduction: Reduction, overall: Level | None) -> Iterator[Message]:
    if _person_of(reduction) != "operator":
        yield msg("an interlock protects only the operator")
    if function.failure != "uncommanded":
        yield msg(
            "an interlock helps only against uncommanded motion, so {id} needs that 'failure'", id=function.id
        )
    if not reduction.positive_disable.justified:
        yield msg("an interlock needs a 'positive_disable'")
    if overall is None or overall > _HIGHEST_BEHIND_AN_INTERLOCK:
        yield msg(
            "an interlock counts for scenarios up to {highest}, and the level here is {level}",
            highest=_HIGHEST_BEHIND_AN_INTERLOCK,
            level=level_text(overall, UNKNOWN),
        )


def _faults_of_the_other(
    function: Function, reduction: Reduction, share: Level | None, controls: Controls, sheet: Worksheet
) -> Iterator[Message]:
    """Why the redundant control or the interlock is not good enough itself."""
    if reduction.function is None or reduction.function.id == function.id:
        yield _BY_A_FUNCTION[reduction.kind]
        return
    name, share = reduction.function.id, share or Level.QM
    overall = controls.overall(name)
    other = controls.chain_at(name, max(overall or Level.E, share))
    sheet.cells += other.basis
    if overall is None:
        yield msg("{function} has no MPLr of its own yet", function=name)
    if name in controls.exempt:
        yield msg("{function} is exempt, and so has no level that could count", function=name)
    elif other.excluded:
        yield msg("{function} is excluded as a whole, and so has no level that could count", function=name)
    elif not reaches(other.level, share):
        yield msg(
            "{function} achieves {mpla}, and must itself reach {share}, as its own MPLr",
            function=name,
            mpla=level_text(other.level),
            share=share,
        )
    if failed := controls.failed_verifications(name):
        yield msg("the verification of {function} has failed ({ids})", function=name, ids=listed(failed))
    yield from _mismatches(function, controls.functions[name], reduction, controls)


def _mismatches(
    function: Function, other: Function, reduction: Reduction, controls: Controls
) -> Iterator[Message]:
    """What shows that the other control could not stand in for this one (A.4.1)."""
    response, limit, hazard = other.response_time, function.process_safety_time, reduction.hazard.id
    strict = controls.machine.on_rule_set_2
    is_interlock, both = reduction.kind == "interlock", {"other": other.id, "function": function.id}
    if response is not None and limit is not None and response >= limit:
        yield msg("{other} responds too slowly for the process safety time of {function}", **both)
    if is_interlock and limit is not None and response is None:
        yield msg(
            "{other} needs a response_time, to compare with the process safety time of {function}", **both
        )
    if strict and hazard not in [each.id for each in other.hazards]:
        yield msg(
            "under rule set 2, {other} must name {hazard} among its own hazards",
            other=other.id,
            hazard=hazard,
        )
    if not (other.modes and (strict or is_interlock)):
        return
    modes = function.modes or controls.machine.modes
    if lacking := [mode for mode in modes if not find_choice(mode, other.modes)]:
        yield msg("{other} is not active in the mode {modes}", other=other.id, modes=listed(lacking, OR))
    elif is_interlock and not modes:
        yield msg("{other} is active only in some modes, so list those of {function} too", **both)


def _common_causes(name: str, other: str, controls: Controls) -> Iterator[Message]:
    """What could take away both functions at once: a shared part, or muting."""

    def shared(first: str, second: str) -> Message:
        one, two = (Contents(controls.chain_at(each, Level.QM).members) for each in (first, second))
        return listed(one.shared_with(two), AND)

    if both := shared(name, other):
        yield msg("{other} shares {parts}", other=other, parts=both)
    muters = [each for each, function in controls.functions.items() if function.mutes]
    for one, two in ((name, other), (other, name)):
        for muter in (each for each in muters if each != two and two in controls.muted_by(each)):
            ids = {"function": muter, "muted": two}
            if muter == one:
                yield msg("{function} mutes {muted}", **ids)
            elif shared(muter, one):
                yield msg("{function} mutes {muted}, and has a part in common with {other}", **ids, other=one)
