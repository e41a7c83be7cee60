"""A row's values as the keys of a scenario."""

import re

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.hazards import RISK_PARAMETERS, Control, Scenario
from mkdocs_safety_case.model.origin import RawMapping, RawText
from mkdocs_safety_case.model.quantities import SHARE
from mkdocs_safety_case.model.spelling import find_choice, not_a_choice
from mkdocs_safety_case.reading.records.spreadsheets.kind import Column
from mkdocs_safety_case.reading.records.spreadsheets.row_values import DASHES, put_under
from mkdocs_safety_case.reading.records.validation import invalid_values
from mkdocs_safety_case.standards.tables import Tables

# Begins the key of a parameter of the project's own risk graph.
OWN_PARAMETER = "parameters_"
SCENARIO_KEYS = (
    *(key for key in Scenario.known_keys() if key not in ("parameters", "extra")),
    *Control.known_keys(),
)
_SHARES = ("exposure", "frequency")


def fill_scenario(raw: RawMapping, cells: list[tuple[Column, RawText]], findings: list[Finding]) -> None:
    cells = [(column, value) for column, value in cells if column.key is None or value not in DASHES]
    keys = {column.key for column, _ in cells}
    if "controllability" in keys and keys & {*Control.known_keys()}:
        message = "The controllability is given, and also its AC, AW or AR. Set one or the other to extra."
        findings.append(Code.DUPLICATE_KEY.at(raw.location, message))
        return
    for column, value in cells:
        _refuse_bare_number(column, value, findings)
        _place(raw, column, value)
    # Beside what it was worked out from, a level is the author's result, and not a stated one.
    if (
        "mplr" in raw
        and raw.keys() & {*RISK_PARAMETERS, "parameters", "method"}
        and "expected_mplr" not in raw
    ):
        raw.put("expected_mplr", raw.pop("mplr"), raw.location)


def _place(raw: RawMapping, column: Column, value: RawText) -> None:
    if column.key is None:
        put_under(raw, "extra", column.heading, value)
    elif column.key.startswith(OWN_PARAMETER):
        put_under(raw, "parameters", column.key.removeprefix(OWN_PARAMETER), value)
    elif column.key in Control.model_fields:
        put_under(raw, "controllability", column.key, value)
    else:
        raw.put(column.key, value, raw.location)


def is_bare_number(text: str) -> bool:
    return re.fullmatch(r"[\d.,+-][\d\s.,+eE-]*", text) is not None


def _refuse_bare_number(column: Column, value: RawText, findings: list[Finding]) -> None:
    """A bare 2 under E would be read as 2 % of the time, which is a class below E2."""
    if column.key not in _SHARES or not is_bare_number(value):
        return
    if "%" not in column.heading:
        letter = column.key[0].upper()
        message = (
            f"{column.heading}: '{value}' could be a class or a share of time. Write a class such as "
            f"{letter}1, or a share with %; or say under 'values' in the columns file what it means."
        )
        findings.append(Code.INVALID_VALUE.at(value.location, message))


def scenario_faults(key: str, value: RawText) -> list[Finding]:
    """The machine's method is not known here, so a value of any built-in method passes."""
    if value in DASHES:
        return []
    raw, tables = RawMapping(value.location), Tables()
    graphs = [tables[name] for name in (*tables.risk_methods, "iso-19014-1-controllability")]
    choices = sorted({choice for graph in graphs for choice in graph.parameters.get(key, ())})
    if key not in (*RISK_PARAMETERS, "aw", "ar") or not choices:
        _place(raw, Column(key, key), value)
        return invalid_values(Scenario, raw)
    choices += ["n/a"] if key in ("severity", "frequency") else []
    if find_choice(value, choices) or (key in _SHARES and _is_share(value)):
        return []
    message = (
        f"{key}: {not_a_choice(value, choices)} For your own risk graph, use the key {OWN_PARAMETER}{key}."
    )
    return [Code.INVALID_VALUE.at(value.location, message)]


def _is_share(text: str) -> bool:
    try:
        SHARE.read(text)
    except ValueError:
        return False
    return text.endswith("%")
