"""What `import` shows of a table: each entry as it was read."""

from collections.abc import Iterator, Sequence

from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.hazards import RISK_PARAMETERS, Hazard
from mkdocs_safety_case.model.messages import OR, Message, listed, msg, plural
from mkdocs_safety_case.model.writing import as_written, on_one_line
from mkdocs_safety_case.publishing.reports.text_reports import Line, columns, indented
from mkdocs_safety_case.standards.built_in_tables import RISK_GRAPHS, Tables

_MOST_ENTRIES = 50
# The values of these keys are shown last, and cut to a width.
_PROSE = {"rationale", "source", "well_tried", "fault_exclusion", "dc_justification"}
_PROSE |= {"effect", "detection", "reaction"}
_WIDEST = 40


def preview_of(kind: str, entries: Sequence[Fields]) -> Iterator[Line]:
    count = len(entries)
    counted = {
        "hazards": plural("{count} hazard", "{count} hazards", count),
        "components": plural("{count} component", "{count} components", count),
        "fitted": plural("{count} fitted part", "{count} fitted parts", count),
        "faults": plural("{count} failure mode", "{count} failure modes", count),
    }[kind]
    if hazards := [entry for entry in entries if isinstance(entry, Hazard)]:
        scenarios = plural("{count} scenario", "{count} scenarios", sum(len(h.scenarios) for h in hazards))
        yield msg("It reads {hazards} with {scenarios}:", hazards=counted, scenarios=scenarios)
        yield from _hazards(hazards[:_MOST_ENTRIES])
    else:
        yield msg("It reads {entries}:", entries=counted)
        yield from _table(entries[:_MOST_ENTRIES]) if entries else ()
    if count > _MOST_ENTRIES:
        yield msg("... and {count} more.", count=count - _MOST_ENTRIES)


def _hazards(hazards: list[Hazard]) -> Iterator[Line]:
    lines = iter(indented(_table([scenario for hazard in hazards for scenario in hazard.scenarios]), 4))
    yield next(lines)
    for hazard in hazards:
        functions = listed((function.id for function in hazard.function), "; ") or msg("none")
        yield msg("{id}: {title} (function: {ids})", id=hazard.id, title=hazard.title, ids=functions)
        yield from (next(lines) for _ in hazard.scenarios)


def _table(entries: Sequence[Fields]) -> list[str]:
    written = [as_written(entry) for entry in entries]
    keys = [key for key in dict.fromkeys(key for each in written for key in each) if key != "extra"]
    keys.sort(key=lambda key: (key in _PROSE, key not in ("id", "tag", "title")))
    rows = [
        (entry.at().line, *(_shown(each.get(key, ""), whole=key not in _PROSE) for key in keys))
        for entry, each in zip(entries, written, strict=True)
    ]
    return columns([(msg("row"), *keys), *rows])


def _shown(value: object, *, whole: bool) -> str:
    text = on_one_line(value)
    return text if whole or len(text) <= _WIDEST else text[: _WIDEST - 3] + "..."


def method_advice(entries: Sequence[Fields]) -> Iterator[Message]:
    """Names the risk methods that have the parameters which a table of hazards uses."""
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
        yield msg("These parameters need risk_method: {methods} in machine.md.", methods=listed(fitting, OR))
