"""The MPLr of each function of a machine: its hazards, its reductions and what it mutes."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import partial

from mkdocs_safety_case.assessment.achieved.chain import assess_chain, listed_chain
from mkdocs_safety_case.assessment.required.reductions import (
    REDUCTION_NAMES,
    Controls,
    Duties,
    apply_reductions,
)
from mkdocs_safety_case.assessment.results.function_results import HazardResult, Requirement
from mkdocs_safety_case.assessment.results.subsystem_results import PhysicalPart, Step, SubsystemResult
from mkdocs_safety_case.assessment.worksheet import UNKNOWN, Context, Worksheet, level_text
from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.levels import Level, highest
from mkdocs_safety_case.model.messages import formula, listed, msg, verbatim
from mkdocs_safety_case.standards.built_in_tables import Tables

_MUTING = "ISO 19014-2, 5.1 and 7.5.1"


def requirements_of(
    case: MachineCase,
    tables: Tables,
    parts: Mapping[str, PhysicalPart],
    hazards: Mapping[str, HazardResult],
    failed_verifications: Callable[[str], list[str]],
    exempt: Collection[str],
) -> dict[str, Requirement]:
    """The requirement of each function, by its id."""
    functions = {function.id: function for function in case.all_of(Function)}

    def overall(function_id: str) -> Level | None:
        involved = [functions[name] for name in (function_id, *muted_by(function_id, functions))]
        return highest(hazards[item.id].level for function in involved for item in function.hazards)

    def chain_at(function_id: str, mplr: Level) -> SubsystemResult:
        context = Context(case, tables, parts, functions[function_id], mplr)
        return listed_chain(context) if function_id in exempt else assess_chain(context)

    muted = partial(muted_by, functions=functions)
    controls = Controls(functions, overall, chain_at, failed_verifications, muted, exempt, case.machine)
    from_hazards = {
        name: _from_hazards(function, hazards, controls, tables) for name, function in functions.items()
    }
    own = {name: requirement for name, (requirement, _) in from_hazards.items()}
    for name, (requirement, duties) in from_hazards.items():
        for reduction, level in duties:
            if level and (other := reduction.function):
                own[other.id] = _with_duty(own[other.id], level, reduction.kind, name, requirement)
    return {name: _with_muting(function, own, functions) for name, function in functions.items()}


def _with_duty(
    own: Requirement, level: Level, kind: str, lowered_id: str, lowered: Requirement
) -> Requirement:
    """Raises the MPLr of a function that another relies on as its redundant control or interlock."""
    if own.level is None or own.level >= level:
        return own
    working, clause = msg("At least the lowered level of {function}", function=lowered_id), "A.4.1"
    if kind == "interlock":
        working, clause = msg("At least the level that it takes from {id}", id=lowered_id), "A.5.2"
    step = Step(REDUCTION_NAMES[kind], working, verbatim(level), f"ISO/TS 15998-2, {clause}")
    return replace(
        own,
        level=level,
        overall=highest([own.overall, level]),
        steps=(*own.steps, step),
        basis=own.basis | lowered.basis,
        as_redundant_control=level,
    )


def _from_hazards(
    function: Function, all_hazards: Mapping[str, HazardResult], controls: Controls, tables: Tables
) -> tuple[Requirement, Duties]:
    """What a function needs for its own hazards, after its reductions."""
    sheet = Worksheet(tables, function.id)
    hazards = {item.id: all_hazards[item.id] for item in function.hazards}
    # It needs no hazard of its own if what it mutes has one (ISO 19014-2, 5.1).
    muted = (controls.functions[name] for name in controls.muted_by(function.id))
    if not (hazards or function.reductions) and any(each.hazards for each in muted):
        return Requirement(Level.QM, Level.QM), []
    if not hazards:
        message = msg("{function} has no hazard, so no MPLr. Add one, with a scenario.", function=function.id)
        sheet.report(Code.NO_SCENARIO, function.at("hazards"), message)
    for name, hazard in hazards.items():
        if not hazard.scenarios:
            message = msg(
                "{hazard} has no scenario, so {id} has no MPLr. Add one.", hazard=name, id=function.id
            )
            sheet.report(Code.NO_SCENARIO, hazard.hazard.at(), message, about=name)
        sheet.cells += hazard.basis
    levels = {
        (name, position): result.level
        for name, hazard in hazards.items()
        for position, result in enumerate(hazard.scenarios)
    }
    overall = highest(hazard.level for hazard in hazards.values())
    working = listed(
        formula("{hazard}: {level}", hazard=name, level=level_text(hazard.level, UNKNOWN))
        for name, hazard in hazards.items()
    )
    label = msg("Highest of the hazards")
    sheet.step(label, working or msg("No hazard"), level_text(overall, UNKNOWN), "ISO 19014-2, 5.1")
    lowered, duties = apply_reductions(function, hazards, controls, sheet)
    level = overall and highest((levels | lowered).values())
    if lowered:
        working = msg("The highest of all scenarios, as lowered")
        sheet.step(msg("This function's share"), working, level_text(level, UNKNOWN), "ISO/TS 15998-2, A.4")
    valid = tuple(reduction for reduction, _ in duties)
    steps, findings = tuple(sheet.steps), tuple(sheet.findings)
    return Requirement(level, overall, steps, frozenset(sheet.cells), findings, valid), duties


def muted_by(function_id: str, functions: Mapping[str, Function]) -> list[str]:
    """The functions whose level it takes on, through any chain of muting."""
    found = [function_id]
    for name in found:
        if not functions[name].muting_assessment.justified:
            found += [muted.id for muted in functions[name].mutes if muted.id not in found]
    return found[1:]


def _with_muting(
    function: Function, own: Mapping[str, Requirement], functions: Mapping[str, Function]
) -> Requirement:
    """Raises the MPLr of a function to that of what it mutes."""
    requirement, label = own[function.id], msg("Muting")
    muted = muted_by(function.id, functions)
    if function.mutes and function.muting_assessment.justified:
        working = msg("Assessed separately: {assessment}", assessment=str(function.muting_assessment))
        step = Step(label, working, level_text(requirement.level, UNKNOWN), _MUTING)
        return replace(requirement, steps=(*requirement.steps, step))
    if not muted:
        return requirement
    involved = [requirement, *(own[name] for name in muted)]
    level = highest(each.level for each in involved)
    levels = [formula("{id} ({mplr})", id=name, mplr=level_text(own[name].level, UNKNOWN)) for name in muted]
    reasons = [msg("At least the level of {functions}", functions=listed(levels))]
    for name in muted:
        # One fault in it would take away both controls, so nothing is shared.
        if any(reduction.function and reduction.function.id in muted for reduction in own[name].reductions):
            level = highest([level, own[name].overall])
            needed = level_text(own[name].overall, UNKNOWN)
            reasons.append(msg("with its other measure muted too, {id} needs {mplr}", id=name, mplr=needed))
    return replace(
        requirement,
        level=level,
        overall=highest(each.overall for each in involved),
        steps=(*requirement.steps, Step(label, listed(reasons, "; "), level_text(level, UNKNOWN), _MUTING)),
        basis=frozenset().union(*(each.basis for each in involved)),
    )


def governing_function(first: tuple[str, Level | None], second: tuple[str, Level | None]) -> str | None:
    """Of two conflicting functions, the one whose safe state prevails (ISO 19014-2, 7.5.4)."""
    if first[1] is None or second[1] is None or first[1] == second[1]:
        return None
    return first[0] if first[1] > second[1] else second[0]
