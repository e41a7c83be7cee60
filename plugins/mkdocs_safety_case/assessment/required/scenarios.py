"""The level that a hazard requires, scenario by scenario."""

import re
from dataclasses import dataclass, replace
from fractions import Fraction

from mkdocs_safety_case.assessment.results.function_results import HazardResult, ScenarioResult
from mkdocs_safety_case.assessment.worksheet import Worksheet
from mkdocs_safety_case.model import display
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.hazards import RISK_PARAMETERS, Control, Hazard, Scenario
from mkdocs_safety_case.model.levels import Level, highest
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.quantities import SHARE
from mkdocs_safety_case.model.spelling import find_choice, key_form, not_a_choice
from mkdocs_safety_case.model.tables import OTHER_MEASURES, Status
from mkdocs_safety_case.standards import bands, generic
from mkdocs_safety_case.standards.built_in_tables import GENERIC, Lookup, Tables
from mkdocs_safety_case.standards.names import name_of

STATED = "stated"
TS_METHODS = ("iso-15998-2", GENERIC)
FREQUENT_EXPOSURE = 10
_CLASS_POINTS = {"fr": (2, 3, 4, 5), "pr": (1, 2, 3, 4, 5), "av": (1, 3, 5)}


class _InvalidError(Exception):
    def __init__(self, key: str, problem: str) -> None:
        super().__init__(problem)
        self.key = key


@dataclass(frozen=True)
class _Outcome:
    level: Level | None
    working: str
    path: tuple[str, ...] = ()


def assess_hazard(hazard: Hazard, machine: Machine, tables: Tables) -> HazardResult:
    sheet = Worksheet(tables, hazard.id)
    results = tuple(_assess_scenario(scenario, hazard, machine, sheet) for scenario in hazard.scenarios)
    return HazardResult(hazard, results, highest(result.level for result in results), tuple(sheet.findings))


def _assess_scenario(
    scenario: Scenario, hazard: Hazard, machine: Machine, sheet: Worksheet
) -> ScenarioResult:
    lookup = Lookup(sheet.tables)
    values = {key: getattr(scenario, key) for key in RISK_PARAMETERS if getattr(scenario, key) is not None}
    try:
        if twice := values.keys() & scenario.parameters.keys():
            raise _InvalidError("parameters", f"{', '.join(sorted(twice))} is given twice. Keep one.")
        values |= scenario.parameters
        method = _method(scenario, machine, sheet.tables)
        if method in (STATED, GENERIC):
            _refuse_others(values, [], "A stated mplr" if method == STATED else method)
            outcome = (
                _Outcome(scenario.mplr, "Stated")
                if method == STATED
                else _from_chart(scenario, hazard, machine, lookup)
            )
        else:
            outcome = _from_graph(method, values, scenario, lookup)
    except _InvalidError as error:
        sheet.report(Code.INVALID_SCENARIO, scenario.at(error.key), f"{hazard.id}: {error}")
        return ScenarioResult(scenario, None, None, "Cannot be assessed")
    if method == STATED and not scenario.source.justified:
        sheet.report(
            Code.MISSING_SOURCE, scenario.at("mplr"), f"Add the source of the mplr stated for {hazard.id}."
        )
    needs_rationale = method not in (STATED, GENERIC) or scenario.condition_applies is not None
    if needs_rationale and not scenario.rationale.justified:
        sheet.report(
            Code.MISSING_DESCRIPTION, scenario.at(), f"Add a rationale to this scenario of {hazard.id}."
        )
    outcome = _beside_expected(outcome, scenario, hazard, sheet)
    graph = "" if method in (STATED, GENERIC) else sheet.tables[method].title
    return ScenarioResult(
        scenario, method, outcome.level, outcome.working, outcome.path, frozenset(lookup.cells), graph
    )


def _beside_expected(outcome: _Outcome, scenario: Scenario, hazard: Hazard, sheet: Worksheet) -> _Outcome:
    """The author's own result can raise the level, and never lowers it."""
    expected = scenario.expected_mplr
    if expected is None or outcome.level in (None, expected):
        return outcome
    level = highest([outcome.level, expected])
    message = (
        f"{hazard.id}: {outcome.working} gives {outcome.level}, and your own result is {expected}. "
        f"The higher, {level}, holds. Correct one of them."
    )
    sheet.report(Code.LEVEL_DIFFERS, scenario.at("expected_mplr"), message)
    working = f"{outcome.working} gives {outcome.level}; the author expects {expected}, and the higher holds"
    return replace(outcome, level=level, working=working)


def _method(scenario: Scenario, machine: Machine, tables: Tables) -> str:
    if scenario.mplr:
        return STATED
    name = scenario.method or machine.risk_method
    if name is None:
        raise _InvalidError("", "no method is chosen. Set risk_method in machine.md, or state an mplr.")
    return _choose("method", name, tuple(tables.risk_methods))


def _choose(key: str, value: object, choices: tuple[str, ...]) -> str:
    if value is None:
        raise _InvalidError("", f"{key} is missing. Give one of: {', '.join(choices)}.")
    if not isinstance(value, str):
        raise _InvalidError(key, f"{key} must be one of: {', '.join(choices)}.")
    found = value if value in choices else find_choice(value, choices)
    if found is None:
        raise _InvalidError(key, f"{key}: {not_a_choice(value, choices)}")
    return found


def _refuse_others(values: dict[str, object], known: list[str], method: str) -> None:
    if others := [key for key in values if key not in known]:
        raise _InvalidError(
            others[0], f"{method} does not use {', '.join(others)}. Remove it, or change the method."
        )


def _from_chart(scenario: Scenario, hazard: Hazard, machine: Machine, lookup: Lookup) -> _Outcome:
    if not (machine.form and hazard.failure_mode):
        raise _InvalidError(
            "", "the generic chart needs a form in machine.md and a failure_mode on the hazard. Add them."
        )
    axes = lookup.tables[GENERIC].parameters
    form, mode = (
        _choose("form", machine.form, axes["form"]),
        _choose("", hazard.failure_mode, axes["failure_mode"]),
    )
    cells = [
        generic.generic_level(lookup, form, mode, person) for person in generic.chart_persons(scenario.person)
    ]
    working = f"Generic chart, {name_of(form)}: {generic.FAILURE_MODES.get(mode, mode)}"
    if conditions := ", ".join(sorted({name_of(cell.condition) for cell in cells if cell.condition})):
        if scenario.person is None and scenario.condition_applies is not None:
            raise _InvalidError("condition_applies", "a condition is answered for one person. Add 'person'.")
        answer = {None: "not answered, so the higher level holds", True: "applies", False: "does not apply"}
        working += f"; condition “{conditions}”: {answer[scenario.condition_applies]}"
    return _Outcome(max(cell.level(scenario.condition_applies) for cell in cells), working)


def _from_graph(method: str, values: dict[str, object], scenario: Scenario, lookup: Lookup) -> _Outcome:
    axes = {key_form(name): choices for name, choices in lookup.tables[method].parameters.items()}
    _refuse_others(values, ["se", *_CLASS_POINTS] if method == "iec-62061" else list(axes), method)
    notes: list[str] = []
    if method == "iso-15998-2":
        if absent := [
            key for key in ("severity", "frequency") if find_choice(str(values.get(key)), ["n/a", "na"])
        ]:
            if not scenario.rationale.justified:
                raise _InvalidError(
                    absent[0], f"{absent[0]} n/a removes the requirement, so it needs a rationale. Add one."
                )
            return _Outcome(Level.QM, f"{absent[0].capitalize()} n/a")
        if (share := _as_share("frequency", values)) is not None:
            values["frequency"] = "F2" if share >= FREQUENT_EXPOSURE else "F1"
            notes.append(f"exposed {display.percent(share)} of the time")
    elif method == "iso-19014-1":
        _derive_exposure(values, scenario, lookup, notes)
        _derive_controllability(values, lookup, notes)
    elif method == "iec-62061":
        _derive_class(values, axes["class"], notes)
    path = tuple(_choose(name, values.get(name), choices) for name, choices in axes.items())
    cell = lookup.cell(method, *path)
    if cell.text == OTHER_MEASURES:
        notes.append("other measures recommended")
    if cell.status is Status.CONSERVATIVE:
        notes.append("conservative cell")
    route = " ".join(
        value if re.match(r"[A-Z]+\d", value) else f"{name} {value}"
        for name, value in zip(axes, path, strict=True)
    )
    return _Outcome(cell.level, route + (f" ({'; '.join(notes)})" if notes else ""), path)


def _as_share(key: str, values: dict[str, object]) -> Fraction | None:
    text = values.get(key)
    if not isinstance(text, str) or text[:1].isalpha():
        return None
    try:
        return SHARE.read(text)
    except ValueError as error:
        raise _InvalidError(key, f"{key}: {error}") from None


def _derive_exposure(values: dict[str, object], scenario: Scenario, lookup: Lookup, notes: list[str]) -> None:
    share, working = _as_share("exposure", values), ""
    if isinstance(scenario.exposure, tuple) and scenario.exposure:
        uses = [(use.use_case, use.hazard_time, use.presence) for use in scenario.exposure]
        if sum(use[0] for use in uses) > 100:
            raise _InvalidError("exposure", "the use cases add up to more than 100 %. Correct their shares.")
        share = sum((use * hazard * presence / 10_000 for use, hazard, presence in uses), Fraction(0))
        working = " + ".join(" × ".join(map(display.percent, use)) for use in uses) + " = "
    if share is not None:
        values["exposure"] = bands.band_of(lookup, "iso-19014-1-exposure", share)
        notes.append(f"exposure {working}{display.percent(share)}")


def _derive_controllability(values: dict[str, object], lookup: Lookup, notes: list[str]) -> None:
    control = values.get("controllability")
    if not isinstance(control, Control):
        return
    if control.ac == "AC0":
        values["controllability"] = lookup.tables["iso-19014-1"].columns[-1]
        notes.append("AC0")
        return
    axes = lookup.tables["iso-19014-1-controllability"].parameters
    aw, ar = _choose("aw", control.aw, axes["aw"]), _choose("ar", control.ar, axes["ar"])
    values["controllability"] = lookup.cell("iso-19014-1-controllability", aw, ar).text
    notes.append(f"AC1 {aw} {ar}")


def _derive_class(values: dict[str, object], classes: tuple[str, ...], notes: list[str]) -> None:
    points = [
        int(_choose(key, str(values[key]) if key in values else None, tuple(map(str, allowed))))
        for key, allowed in _CLASS_POINTS.items()
    ]
    values["class"] = next(name for name in classes if sum(points) <= int(name.partition("-")[2]))
    notes.append("Fr {} + Pr {} + Av {}".format(*points) + f" = {sum(points)}")
