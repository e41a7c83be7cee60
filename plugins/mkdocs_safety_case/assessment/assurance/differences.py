"""A record's fields as text, to set two states of it side by side; and what a model changes of its base."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from mkdocs_safety_case.assessment.assurance.stamps import meaning_of, plain
from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.claims import NO_CLAIM
from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.machine import Fitted, Machine
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.spelling import natural_order, tag_form

_WHO_IT_IS = ("id", "title", "author", "body", "based_on", "without", "functions", "fitted")
_LISTED_APART = (
    "review",
    "confirmed_tables",
    "dismissed",
    "waivers",
    "conformity",
    "language",
    "languages",
    "document",
)
_NOT_GIVEN = (None, "", (), NO_CLAIM)
_UNITS = {
    key: unit
    for unit, keys in {
        "years": "mttfd mttf mtbf mission_time",
        "per hour": "lambda_d pfhd",
        "cycles": "b10d b10",
        "a year": "nop",
        "%": "dc dangerous share detected sff",
        "s": "cycle_time response_time process_safety_time diagnostic_interval fault_reaction_time",
    }.items()
    for key in keys.split()
}
_KINDS = ("function", "hazard", "subsystem", "component", "verification", "table")


@dataclass(frozen=True)
class Difference:
    """None stands for absent."""

    name: str
    before: str | None
    after: str | None


@dataclass(frozen=True)
class Departure:
    """`kind` is a record's, or machine, or part. `change` is added, left out, replaced or changed."""

    kind: str
    id: str
    title: str
    change: str
    fields: tuple[Difference, ...] = ()


def union(before: Mapping[str, object], after: Mapping[str, object]) -> list[str]:
    return sorted(before.keys() | after.keys(), key=natural_order)


def differences(before: Mapping[str, str], after: Mapping[str, str]) -> list[Difference]:
    return [
        Difference(name, before.get(name), after.get(name))
        for name in union(before, after)
        if before.get(name) != after.get(name)
    ]


def flattened(value: object, path: str) -> Iterator[tuple[str, str]]:
    if isinstance(value, Fields) and not (path and isinstance(value, Record)):
        value = {key: getattr(value, key) for key in meaning_of(value)}
    if isinstance(value, dict):
        for key, item in value.items():
            yield from flattened(item, f"{path}.{key}" if path else key)
    elif isinstance(value, tuple | list) and any(isinstance(plain(item), dict | list) for item in value):
        for number, item in enumerate(value, 1):
            yield from flattened(item, f"{path}[{number}]")
    elif isinstance(value, Fraction):
        yield path, f"{float(value):.15g}"
    else:
        text = plain(value)
        yield path, ", ".join(map(str, text)) if isinstance(text, list) else str(text)


def departures(model: MachineResult, base: MachineResult) -> Iterator[Departure]:
    """The levels that differ come first, then what makes them differ."""
    for name in (name for name in model.functions if name in base.functions):
        old, new = base.functions[name], model.functions[name]
        if changed := differences(_levels(old), _levels(new)):
            yield Departure("function", name, new.function.title, "changed", tuple(changed))
    for each in _of_the_records(model.case, base.case):
        is_spare = each.id in (base if each.change == "left out" else model).spare_components
        is_unused = each.kind == "part" and each.change == "left out" and tag_form(each.id) not in base.parts
        if not ((each.kind == "component" and is_spare) or is_unused):
            yield replace(each, fields=tuple(map(_with_unit, each.fields)))


def _levels(result: FunctionResult) -> dict[str, str]:
    achieved = "excluded" if result.chain.excluded else result.mpla or "none"
    return {"MPLr": result.mplr or "unknown", "MPLa": "none, exempt (5.2)" if result.exempt else achieved}


def _with_unit(field: Difference) -> Difference:
    unit = _UNITS.get(field.name.rpartition(".")[2])
    return replace(field, name=f"{field.name}, {unit}") if unit else field


def _of_the_records(model: MachineCase, base: MachineCase) -> Iterator[Departure]:
    if changed := differences(_settings(base.machine), _settings(model.machine)):
        yield Departure("machine", model.machine.id, "", "changed", tuple(changed))
    for form in union(base.fitted, model.fitted):
        old, new = base.fitted.get(form), model.fitted.get(form)
        if old is not new:
            entry = model.fitted[form] if new else base.fitted[form]
            yield from _departure("part", entry.tag, entry.name, old, new, "changed")
    then, now = (
        {r.label: r for r in (*each.records.values(), *each.table_records)} for each in (base, model)
    )
    for label in sorted(union(then, now), key=lambda label: _KINDS.index(label.split(" ")[0])):
        was, record = then.get(label), now.get(label) or then[label]
        if was is not now.get(label):
            change = "changed" if was and was.at() == record.at() else "replaced"
            yield from _departure(record.kind, record.id, record.title, was, now.get(label), change)


def _departure(
    kind: str, name: str, title: str, old: Record | Fitted | None, new: Record | Fitted | None, change: str
) -> Iterator[Departure]:
    if old is None or new is None:
        yield Departure(kind, name, title, "added" if new else "left out")
        return
    fields = differences(dict(flattened(old, "")), dict(flattened(new, "")))
    if fields or change == "replaced":
        yield Departure(kind, name, title, change, tuple(fields))


def _settings(machine: Machine) -> dict[str, str]:
    """Also those at their default, which a reader would not know."""
    keys = [key for key in Machine.known_keys() if key not in (*_WHO_IT_IS, *_LISTED_APART)]
    values = [(key, getattr(machine, key)) for key in keys if getattr(machine, key) not in _NOT_GIVEN]
    values += [(f"dismissed {each.failure_mode}", each.reason) for each in machine.dismissed]
    values += [
        (f"waiver of {each.code} {each.record}".strip(), each.justification)
        for each in reversed(machine.waivers)
    ]
    return {path: text for key, value in values for path, text in flattened(value, key)}
