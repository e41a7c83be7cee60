"""Compares the hazards with the generic chart for the machine's form (ISO/TS 15998-2, 4.2.3)."""

from collections.abc import Iterator, Mapping

from mkdocs_safety_case.assessment.required.scenarios import STATED, TS_METHODS
from mkdocs_safety_case.assessment.results.function_results import HazardResult
from mkdocs_safety_case.assessment.results.machine_results import CoverageLine, CoverageState
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.levels import Level, highest
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.messages import AND, Argument, ByPlace, formula, listed, msg, verbatim
from mkdocs_safety_case.model.spelling import find_choice
from mkdocs_safety_case.standards import generic
from mkdocs_safety_case.standards.built_in_tables import GENERIC, Lookup, Tables


def check_coverage(
    machine: Machine, hazards: Mapping[str, HazardResult], tables: Tables
) -> tuple[list[CoverageLine], list[Finding]]:
    """A line for each failure mode of the chart, and the findings on gaps and on lower levels."""
    form = find_choice(machine.form, tables[GENERIC].row_names) if machine.form else None
    if form is None:
        return [], []
    lines, findings, lookup = [], [], Lookup(tables)
    for mode in tables[GENERIC].parameters["failure_mode"]:
        cells = {person: generic.generic_level(lookup, form, mode, person) for person in generic.PERSONS}
        ours = [h for h in hazards.values() if h.level and find_choice(h.hazard.failure_mode or "", [mode])]
        level = max(
            [_chart_level(cells, hazard) for hazard in ours] or [cell.level(None) for cell in cells.values()]
        )
        below = list(_below_the_chart(ours, cells, mode))
        dismissals = (each for each in machine.dismissed if find_choice(each.failure_mode, [mode]))
        reason = next((each.reason.text for each in dismissals if each.reason.justified), "")
        findings += below
        line = CoverageLine(
            mode,
            verbatim(generic.FAILURE_MODES.get(mode, mode)),
            level,
            tuple(tables.cell(GENERIC, form, mode, person).text for person in generic.PERSONS),
            tuple(hazard.hazard.id for hazard in ours),
            highest(hazard.level for hazard in ours),
            _state(level, covered=bool(ours), below=bool(below), dismissed=bool(reason)),
            reason,
        )
        if line.state == "gap":
            message = msg(
                "No hazard covers {failure_mode}, which the generic chart rates {level}. "
                "Add one, or give a reason under 'dismissed'.",
                failure_mode=_named(mode),
                level=level,
            )
            findings.append(Code.GENERIC_GAP.at(machine.at("form"), message, machine.id, about=mode))
        lines.append(line)
    return lines, findings


def _named(mode: str) -> Argument:
    name = generic.FAILURE_MODES.get(mode)
    return ByPlace(mode, formula("“{name}”", name=name)) if name else mode


def _state(level: Level, *, covered: bool, below: bool, dismissed: bool) -> CoverageState:
    if covered:
        return "below" if below else "covered"
    if level is Level.QM:
        return "no requirement"
    return "dismissed" if dismissed else "gap"


def _chart_level(cells: dict[str, generic.GenericLevel], hazard: HazardResult) -> Level:
    """The chart's highest level for any person, with its conditions as the scenarios answer them."""
    levels: list[Level] = []
    for person, cell in cells.items():
        answers = [
            r.scenario.condition_applies
            for r in hazard.scenarios
            if r.scenario.person and person in generic.chart_persons(r.scenario.person)
        ]
        levels += map(cell.level, answers or [None])
    return max(levels)


def _below_the_chart(
    hazards: list[HazardResult], cells: dict[str, generic.GenericLevel], mode: str
) -> Iterator[Finding]:
    for result in hazards:
        chart = _chart_level(cells, result)
        if result.level and result.level < chart:
            hazard = result.hazard
            message = msg(
                "{hazard} is rated {level}, and the generic chart gives {chart_level} for {failure_mode}. "
                "Check your assumptions.",
                hazard=hazard.id,
                level=result.level,
                chart_level=chart,
                failure_mode=_named(mode),
            )
            yield Code.BELOW_GENERIC_LEVEL.at(hazard.at("failure_mode"), message, hazard.id, about=mode)


def mixed_methods(machine: Machine, hazards: Mapping[str, HazardResult]) -> Iterator[Finding]:
    """Warns of several risk methods. The generic chart comes from the TS's graph, so those count as one."""
    scenarios = (result for hazard in hazards.values() for result in hazard.scenarios)
    used = {result.method for result in scenarios if result.method and result.method != STATED}
    if len({TS_METHODS if method in TS_METHODS else method for method in used}) > 1:
        message = msg(
            "The hazards use the methods {methods}, whose results can conflict. Choose one.",
            methods=listed(sorted(used), AND),
        )
        yield Code.MIXED_RISK_METHODS.at(machine.at("risk_method"), message, machine.id)
