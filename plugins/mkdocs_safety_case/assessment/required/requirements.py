"""The MPLr of each function of a machine: its hazards, its reductions and what it mutes."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache

from mkdocs_safety_case.assessment.achieved.chain import assess_chain
from mkdocs_safety_case.assessment.required.reductions import ChainOf, apply_reductions
from mkdocs_safety_case.assessment.results.functions import HazardResult, Requirement
from mkdocs_safety_case.assessment.results.subsystems import Step, SubsystemResult
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet
from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.levels import Level, highest
from mkdocs_safety_case.standards.tables import Tables

_MUTING = "ISO 19014-2, 5.1 and 7.5.1"


def requirements_of(
    case: MachineCase, tables: Tables, hazards: Mapping[str, HazardResult]
) -> dict[str, Requirement]:
    functions = {function.id: function for function in case.all_of(Function)}

    @cache
    def chain_of(function_id: str) -> SubsystemResult:
        # Judged at its level before reductions, so that two functions cannot lower each other in a circle.
        involved = [functions[name] for name in _muted_by(function_id, functions)] + [functions[function_id]]
        overall = highest(hazards[item.id].level for function in involved for item in function.hazards)
        return assess_chain(Context(case, tables, functions[function_id], overall or Level.E))

    own = {name: _from_hazards(function, hazards, chain_of, tables) for name, function in functions.items()}
    return {name: _with_muting(function, own, functions) for name, function in functions.items()}


def _text(level: Level | None) -> str:
    return "unknown" if level is None else str(level)


def _from_hazards(
    function: Function, all_hazards: Mapping[str, HazardResult], chain_of: ChainOf, tables: Tables
) -> Requirement:
    sheet = Worksheet(tables, function.id)
    hazards = {item.id: all_hazards[item.id] for item in function.hazards}
    if not hazards:
        sheet.report(
            Code.NO_SCENARIO,
            function.at("hazards"),
            f"{function.id} has no hazard, so no MPLr. Add one, with a scenario.",
        )
    for name, hazard in hazards.items():
        if not hazard.scenarios:
            sheet.report(
                Code.NO_SCENARIO,
                hazard.hazard.at(),
                f"{name} has no scenario, so {function.id} has no MPLr. Add one.",
            )
        sheet.cells += hazard.basis
    levels = {
        (name, position): result.level
        for name, hazard in hazards.items()
        for position, result in enumerate(hazard.scenarios)
    }
    overall = highest(hazard.level for hazard in hazards.values())
    working = ", ".join(f"{name}: {_text(hazard.level)}" for name, hazard in hazards.items()) or "No hazard"
    sheet.step("Highest of the hazards", working, _text(overall), "ISO 19014-2, 5.1")
    lowered, reductions = apply_reductions(function, hazards, chain_of, sheet)
    level = overall and highest((levels | lowered).values())
    if lowered:
        sheet.step(
            "This function's share",
            "The highest of all scenarios, as lowered",
            _text(level),
            "ISO/TS 15998-2, A.4",
        )
    return Requirement(
        level, overall, tuple(sheet.steps), frozenset(sheet.cells), tuple(sheet.findings), tuple(reductions)
    )


def _muted_by(function_id: str, functions: Mapping[str, Function]) -> list[str]:
    """The functions whose level it takes on, through any chain of muting."""
    found = [function_id]
    for name in found:
        if not functions[name].muting_assessment.justified:
            found += [muted.id for muted in functions[name].mutes if muted.id not in found]
    return found[1:]


def _with_muting(
    function: Function, own: Mapping[str, Requirement], functions: Mapping[str, Function]
) -> Requirement:
    requirement = own[function.id]
    muted = _muted_by(function.id, functions)
    if function.mutes and function.muting_assessment.justified:
        step = Step(
            "Muting", f"Assessed separately: {function.muting_assessment}", _text(requirement.level), _MUTING
        )
        return replace(requirement, steps=(*requirement.steps, step))
    if not muted:
        return requirement
    involved = [requirement, *(own[name] for name in muted)]
    level = highest(each.level for each in involved)
    working = "At least the level of " + ", ".join(f"{name} ({_text(own[name].level)})" for name in muted)
    return replace(
        requirement,
        level=level,
        overall=highest(each.overall for each in involved),
        steps=(*requirement.steps, Step("Muting", working, _text(level), _MUTING)),
        basis=frozenset().union(*(each.basis for each in involved)),
    )


def governing_function(first: tuple[str, Level | None], second: tuple[str, Level | None]) -> str | None:
    """Of two conflicting functions, the one whose safe state prevails (ISO 19014-2, 7.5.4)."""
    if first[1] is None or second[1] is None or first[1] == second[1]:
        return None
    return first[0] if first[1] > second[1] else second[0]
