"""The level that a hazard requires, scenario by scenario."""

import re
from fractions import Fraction

from mkdocs_safety_case.assessment.results.function_results import HazardResult, ScenarioResult
from mkdocs_safety_case.assessment.worksheet import UnusableError, Worksheet
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.hazards import RISK_PARAMETERS, Control, Hazard, Scenario
from mkdocs_safety_case.model.levels import Level, highest
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.messages import NO_MESSAGE, Argument, Message, Percent, formula, listed, msg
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
# The level, its working, and the way through the risk graph.
_Outcome = tuple[Level | None, Message, tuple[str, ...]]


def assess_hazard(hazard: Hazard, machine: Machine, tables: Tables) -> HazardResult:
    sheet = Worksheet(tables, hazard.id)
    results = tuple(
        _assess_scenario(scenario, about, hazard, machine, sheet)
        for scenario, about in zip(hazard.scenarios, scenario_subjects(hazard), strict=True)
    )
    return HazardResult(hazard, results, highest(result.level for result in results), tuple(sheet.findings))


def scenario_subjects(hazard: Hazard) -> list[tuple[str, ...]]:
    """What tells each scenario from the others: its person and use case, and a number if those repeat."""
    names = [tuple(filter(None, (each.person, each.use_case))) for each in hazard.scenarios]
    return [
        (*name, str(names[:position].count(name) + 1)) if names.count(name) > 1 else name
        for position, name in enumerate(names)
    ]


def _assess_scenario(
    scenario: Scenario, about: tuple[str, ...], hazard: Hazard, machine: Machine, sheet: Worksheet
) -> ScenarioResult:
    """The level that one scenario requires, by whichever method applies to it."""
    lookup = Lookup(sheet.tables)
    values = {key: getattr(scenario, key) for key in RISK_PARAMETERS if getattr(scenario, key) is not None}
    try:
        if twice := sorted(values.keys() & scenario.parameters.keys()):
            raise UnusableError("parameters", msg("{keys} is given twice. Keep one.", keys=listed(twice)))
        values |= scenario.parameters
        method = _method(scenario, machine, sheet.tables)
        if method == STATED:
            _refuse_others(values, [], msg("A stated mplr"))
            outcome: _Outcome = scenario.mplr, msg("Stated"), ()
        elif method == GENERIC:
            _refuse_others(values, [], method)
            outcome = _from_chart(scenario, hazard, machine, lookup)
        else:
            outcome = _from_graph(method, values, scenario, lookup)
    except UnusableError as error:
        message = formula("{hazard}: {problem}", hazard=hazard.id, problem=error.message)
        sheet.report(Code.INVALID_SCENARIO, scenario.at(error.key), message, about=about)
        return ScenarioResult(scenario, None, None, msg("Cannot be assessed"))
    if method == STATED and not scenario.source.justified:
        message = msg("Add the source of the mplr stated for {hazard}.", hazard=hazard.id)
        sheet.report(Code.MISSING_SOURCE, scenario.at("mplr"), message, about=about)
    is_graph = method not in (STATED, GENERIC)
    if (is_graph or scenario.condition_applies is not None) and not scenario.rationale.justified:
        message = msg("Add a rationale to this scenario of {hazard}.", hazard=hazard.id)
        sheet.report(Code.MISSING_DESCRIPTION, scenario.at(), message, about=about)
    level, working, path = outcome
    if level and (expected := scenario.expected_mplr) and level != expected:
        # The author's own result can raise the level, and never lowers it.
        both: dict[str, Argument] = {"working": working, "level": level, "expected": expected}
        level = max(level, expected)
        working = msg("{working} gives {level}; the author expects {expected}, and the higher holds", **both)
        message = msg(
            "{hazard}: {working} gives {level}, and your own result is {expected}. "
            "The higher, {higher}, holds. Correct one of them.",
            hazard=hazard.id,
            higher=level,
            **both,
        )
        sheet.report(Code.LEVEL_DIFFERS, scenario.at("expected_mplr"), message, about=about)
    graph = sheet.tables[method].title if is_graph else ""
    return ScenarioResult(scenario, method, level, working, path, frozenset(lookup.cells), graph)


def _method(scenario: Scenario, machine: Machine, tables: Tables) -> str:
    if scenario.mplr:
        return STATED
    name = scenario.method or machine.risk_method
    if name is None:
        raise UnusableError("", msg("no method is chosen. Set risk_method in machine.md, or state an mplr."))
    return _choose("method", name, tuple(tables.risk_methods))


def _choose(key: str, value: object, choices: tuple[str, ...]) -> str:
    if value is None:
        raise UnusableError(
            "", msg("{key} is missing. Give one of: {values}.", key=key, values=listed(choices))
        )
    if not isinstance(value, str):
        raise UnusableError(key, msg("{key} must be one of: {values}.", key=key, values=listed(choices)))
    found = value if value in choices else find_choice(value, choices)
    if found is None:
        raise UnusableError(key, formula("{key}: {problem}", key=key, problem=not_a_choice(value, choices)))
    return found


def _refuse_others(values: dict[str, object], known: list[str], method: Argument) -> None:
    if others := [key for key in values if key not in known]:
        keys = listed(others)
        problem = msg(
            "{method} does not use {keys}. Remove it, or change the method.", method=method, keys=keys
        )
        raise UnusableError(others[0], problem)


def _from_chart(scenario: Scenario, hazard: Hazard, machine: Machine, lookup: Lookup) -> _Outcome:
    if not (machine.form and hazard.failure_mode):
        problem = msg(
            "the generic chart needs a form in machine.md and a failure_mode on the hazard. Add them."
        )
        raise UnusableError("", problem)
    axes = lookup.tables[GENERIC].parameters
    form = _choose("form", machine.form, axes["form"])
    mode = _choose("", hazard.failure_mode, axes["failure_mode"])
    persons, name = generic.chart_persons(scenario.person), generic.FAILURE_MODES.get(mode, mode)
    cells = [generic.generic_level(lookup, form, mode, person) for person in persons]
    working = msg("Generic chart, {form}: {failure_mode}", form=name_of(form), failure_mode=name)
    if conditions := listed(sorted({name_of(cell.condition) for cell in cells if cell.condition}, key=str)):
        if scenario.person is None and scenario.condition_applies is not None:
            raise UnusableError(
                "condition_applies", msg("a condition is answered for one person. Add 'person'.")
            )
        answers = {
            None: msg("condition “{name}”: not answered, so the higher level holds", name=conditions),
            True: msg("condition “{name}”: applies", name=conditions),
            False: msg("condition “{name}”: does not apply", name=conditions),
        }
        working = listed([working, answers[scenario.condition_applies]], "; ")
    return max(cell.level(scenario.condition_applies) for cell in cells), working, ()


def _from_graph(method: str, values: dict[str, object], scenario: Scenario, lookup: Lookup) -> _Outcome:
    axes = {key_form(name): choices for name, choices in lookup.tables[method].parameters.items()}
    _refuse_others(values, ["se", *_CLASS_POINTS] if method == "iec-62061" else list(axes), method)
    notes: list[Message] = []
    if method == "iso-15998-2":
        for key, working in (("severity", msg("Severity n/a")), ("frequency", msg("Frequency n/a"))):
            if find_choice(str(values.get(key)), ["n/a", "na"]):
                if scenario.rationale.justified:
                    return Level.QM, working, ()
                problem = msg("{key} n/a removes the requirement, so it needs a rationale. Add one.", key=key)
                raise UnusableError(key, problem)
        if (share := _as_share("frequency", values)) is not None:
            values["frequency"] = "F2" if share >= FREQUENT_EXPOSURE else "F1"
            notes.append(msg("exposed {share} of the time", share=Percent(share)))
    elif method == "iso-19014-1":
        _derive_exposure(values, scenario, lookup, notes)
        _derive_controllability(values, lookup, notes)
    elif method == "iec-62061":
        _derive_class(values, axes["class"], notes)
    path = tuple(_choose(name, values.get(name), choices) for name, choices in axes.items())
    cell = lookup.cell(method, *path)
    if cell.text == OTHER_MEASURES:
        notes.append(msg("other measures recommended"))
    if cell.status is Status.CONSERVATIVE:
        notes.append(msg("conservative cell"))
    stops = zip(axes, path, strict=True)
    route = listed((value if re.match(r"[A-Z]+\d", value) else f"{key} {value}" for key, value in stops), " ")
    working = formula("{route} ({notes})", route=route, notes=listed(notes, "; ")) if notes else route
    return cell.level, working, path


def _as_share(key: str, values: dict[str, object]) -> Fraction | None:
    text = values.get(key)
    if not isinstance(text, str) or text[:1].isalpha():
        return None
    try:
        return SHARE.read(text)
    except ValueError as error:
        raise UnusableError(key, formula("{key}: {problem}", key=key, problem=error.args[0])) from None


def _derive_exposure(
    values: dict[str, object], scenario: Scenario, lookup: Lookup, notes: list[Message]
) -> None:
    share, terms = _as_share("exposure", values), NO_MESSAGE
    if isinstance(scenario.exposure, tuple) and scenario.exposure:
        uses = [(use.use_case, use.hazard_time, use.presence) for use in scenario.exposure]
        if sum(use[0] for use in uses) > 100:
            raise UnusableError(
                "exposure", msg("the use cases add up to more than 100 %. Correct their shares.")
            )
        share = sum((use * hazard * presence / 10_000 for use, hazard, presence in uses), Fraction(0))
        terms = listed((listed(map(Percent, use), " × ") for use in uses), " + ")
    if share is not None:
        values["exposure"] = bands.band_of(lookup, "iso-19014-1-exposure", share)
        notes.append(msg("exposure {share}", share=listed(filter(None, (terms, Percent(share))), " = ")))


def _derive_controllability(values: dict[str, object], lookup: Lookup, notes: list[Message]) -> None:
    control = values.get("controllability")
    if not isinstance(control, Control):
        return
    if control.ac == "AC0":
        values["controllability"] = lookup.tables["iso-19014-1"].columns[-1]
        notes.append(formula("AC0"))
        return
    axes = lookup.tables["iso-19014-1-controllability"].parameters
    aw, ar = _choose("aw", control.aw, axes["aw"]), _choose("ar", control.ar, axes["ar"])
    values["controllability"] = lookup.cell("iso-19014-1-controllability", aw, ar).text
    notes.append(formula("AC1 {aw} {ar}", aw=aw, ar=ar))


def _derive_class(values: dict[str, object], classes: tuple[str, ...], notes: list[Message]) -> None:
    points = {
        key: int(_choose(key, str(values[key]) if key in values else None, tuple(map(str, allowed))))
        for key, allowed in _CLASS_POINTS.items()
    }
    total = sum(points.values())
    values["class"] = next(name for name in classes if total <= int(name.partition("-")[2]))
    terms = listed((f"{key.capitalize()} {number}" for key, number in points.items()), " + ")
    notes.append(formula("{terms} = {total}", terms=terms, total=total))
