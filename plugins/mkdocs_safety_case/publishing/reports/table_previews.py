"""What `import` shows of a table: each entry as it was read."""

from collections.abc import Iterator, Sequence

from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.hazards import RISK_PARAMETERS, Hazard
from mkdocs_safety_case.model.spelling import count_of
from mkdocs_safety_case.model.writing import as_written, on_one_line
from mkdocs_safety_case.publishing.reports.text_reports import columns
from mkdocs_safety_case.standards.built_in_tables import RISK_GRAPHS, Tables

_NOUNS = {"hazards": "hazard", "components": "component", "fitted": "fitted part", "faults": "failure mode"}
_MOST_ENTRIES = 50
_PROSE = (
    "rationale",
    "source",
    "well_tried",
    "fault_exclusion",
    "dc_justification",
    "effect",
    "detection",
    "reaction",
)
_WIDEST = 40


def preview_of(kind: str, entries: Sequence[Fields]) -> Iterator[str]:
    hazards = [entry for entry in entries if isinstance(entry, Hazard)]
    scenarios = count_of(sum(len(hazard.scenarios) for hazard in hazards), "scenario")
    yield f"It reads {count_of(len(entries), _NOUNS[kind])}{f' with {scenarios}' if hazards else ''}:"
    if hazards:
        yield from _hazards(hazards[:_MOST_ENTRIES])
    elif entries:
        yield from _table(entries[:_MOST_ENTRIES])
    if len(entries) > _MOST_ENTRIES:
        yield f"... and {len(entries) - _MOST_ENTRIES} more."


def _hazards(hazards: list[Hazard]) -> Iterator[str]:
    header, *rows = _table([scenario for hazard in hazards for scenario in hazard.scenarios])
    lines = iter(rows)
    yield f"    {header}"
    for hazard in hazards:
        functions = "; ".join(function.id for function in hazard.function) or "none"
        yield f"{hazard.id}: {hazard.title} (function: {functions})"
        yield from (f"    {next(lines)}" for _ in hazard.scenarios)


def _table(entries: Sequence[Fields]) -> list[str]:
    written = [as_written(entry) for entry in entries]
    keys = [key for key in dict.fromkeys(key for each in written for key in each) if key != "extra"]
    keys.sort(key=lambda key: (key in _PROSE, key not in ("id", "tag", "title")))
    rows = [
        (entry.at().line, *(_shown(each.get(key, ""), whole=key not in _PROSE) for key in keys))
        for entry, each in zip(entries, written, strict=True)
    ]
    return columns([("row", *keys), *rows])


def _shown(value: object, *, whole: bool) -> str:
    text = on_one_line(value)
    return text if whole or len(text) <= _WIDEST else text[: _WIDEST - 3] + "..."


def method_advice(entries: Sequence[Fields]) -> Iterator[str]:
    """The columns show which risk graph a table was made with, at most by elimination."""
    used = {
        key
        for hazard in entries
        if isinstance(hazard, Hazard)
        for scenario in hazard.scenarios
        if not scenario.method
        for key in scenario.model_fields_set.intersection(RISK_PARAMETERS)
    }
    fitting = [name for name in RISK_GRAPHS if used & Tables()[name].parameters.keys() - {"severity"}]
    if fitting:
        yield f"These parameters need risk_method: {' or '.join(fitting)} in machine.md."
