"""A record's fields as text, to set two states of it side by side; and what a model changes of its base."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from mkdocs_safety_case.assessment.assurance.stamps import meaning_of, plain
from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.assessment.worksheet import UNKNOWN, level_text
from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.claims import NO_CLAIM
from mkdocs_safety_case.model.fields import Fields, label_of
from mkdocs_safety_case.model.keys import ADMINISTRATIVE, Key, Unit
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.messages import Message, listed, msg, verbatim
from mkdocs_safety_case.model.record import KIND_NAMES, Record
from mkdocs_safety_case.model.spelling import find_choice, natural_order, tag_form
from mkdocs_safety_case.standards.built_in_tables import Tables
from mkdocs_safety_case.standards.generic import FAILURE_MODES
from mkdocs_safety_case.standards.names import name_of

# A model's differences show these in rows of their own, or not at all.
_NO_SETTINGS = ("functions", "dismissed", "waivers", "conformity")
_NOT_GIVEN = (None, "", (), NO_CLAIM)
# A step of a path that may be a key. The others are ids, tags and names.
_KEY = re.compile(r"(?<![^.])([a-z][a-z_\d]*)(?![^.\[])")


@dataclass(frozen=True)
class Difference:
    """One key in two states. None stands for absent."""

    name: str
    before: str | None
    after: str | None


@dataclass(frozen=True)
class ChangedKey:
    """The same for a reader: the key's label with its unit, and names in place of the keys of our lists."""

    name: Message
    before: Message | None
    after: Message | None


@dataclass(frozen=True)
class Departure:
    """One thing in which a model differs from its base.

    `kind` is that of a record, or part. `change` is added, left out, replaced or changed.
    """

    kind: str
    id: str
    title: str
    change: str
    fields: tuple[ChangedKey, ...] = ()


class _Row(NamedTuple):
    """One value: its key's label, the value as it is compared, and its name for a reader if it has one."""

    label: Message
    value: Message | str
    name: Message | None = None


_Rows = dict[str, _Row]


def union(before: Mapping[str, object], after: Mapping[str, object]) -> list[str]:
    return sorted(before.keys() | after.keys(), key=natural_order)


def differences(before: Mapping[str, str], after: Mapping[str, str]) -> list[Difference]:
    return [
        Difference(name, before.get(name), after.get(name))
        for name in union(before, after)
        if before.get(name) != after.get(name)
    ]


def flattened(value: object, path: str) -> Iterator[tuple[str, str]]:
    """Each single value in it as text, with a path such as `channel[1].mttfd`."""
    return ((where, text) for where, text, _ in _values_in(value, path, None))


def _values_in(value: object, path: str, unit: Unit | None) -> Iterator[tuple[str, str, Unit | None]]:
    keys: Mapping[str, Key] = {}
    if isinstance(value, Fields) and not (path and isinstance(value, Record)):
        keys, value = value.declared_keys(), {name: getattr(value, name) for name in meaning_of(value)}
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _values_in(
                item, f"{path}.{name}" if path else name, keys[name].unit if name in keys else None
            )
    elif isinstance(value, tuple | list) and any(isinstance(plain(item), dict | list) for item in value):
        for number, item in enumerate(value, 1):
            yield from _values_in(item, f"{path}[{number}]", unit)
    elif isinstance(value, Fraction):
        yield path, f"{float(value):.15g}", unit
    else:
        text = plain(value)
        yield path, ", ".join(map(str, text)) if isinstance(text, list) else str(text), None


def path_label(path: str) -> Message:
    """A path with a label in place of each key. What follows `extra` is the user's own."""
    ours, extra, theirs = path.partition("extra.")
    pieces = _KEY.split(ours + extra)
    return listed([*(label_of(each) if at % 2 else each for at, each in enumerate(pieces)), theirs], "")


def value_name(text: str, path: str, tables: Tables) -> Message:
    """The name of a value that comes from one of our lists. Any other value is the user's text."""
    key = path.rpartition(".")[2]
    if key == "failure_mode":
        return failure_mode_name(text)
    if key in ("method", "risk_method") and text in tables.ids:
        return verbatim(tables[text].title)
    return name_of(text) if key in ("dc_measure", "typical", "form", "covers") else verbatim(text)


def failure_mode_name(key: str) -> Message:
    return verbatim(FAILURE_MODES.get(find_choice(key, FAILURE_MODES) or "", key))


def departures(model: MachineResult, base: MachineResult) -> Iterator[Departure]:
    """How a model differs from its base: first the levels, then what makes them differ."""
    for name in (name for name in model.functions if name in base.functions):
        old, new = base.functions[name], model.functions[name]
        if changed := _changed(_levels(old), _levels(new)):
            yield Departure("function", name, new.function.title, "changed", changed)
    for each in _of_the_records(model.case, base.case, model.tables):
        is_spare = each.id in (base if each.change == "left out" else model).spare_components
        is_unused = each.kind == "part" and each.change == "left out" and tag_form(each.id) not in base.parts
        if not ((each.kind == "component" and is_spare) or is_unused):
            yield each


def _changed(before: _Rows, after: _Rows) -> tuple[ChangedKey, ...]:
    changed = []
    for path in union(before, after):
        rows = before.get(path), after.get(path)
        values = [verbatim(row.value) if row else None for row in rows]
        names = [row.name or value if row else None for row, value in zip(rows, values, strict=True)]
        if values[0] != values[1]:
            # Two tables may have one title.
            changed.append(
                ChangedKey((rows[1] or before[path]).label, *(values if names[0] == names[1] else names))
            )
    return tuple(changed)


def _levels(result: FunctionResult) -> _Rows:
    achieved = msg("excluded") if result.chain.excluded else level_text(result.mpla, msg("none"))
    return {
        "MPLr": _Row(verbatim("MPLr"), level_text(result.mplr, UNKNOWN)),
        "MPLa": _Row(verbatim("MPLa"), msg("none, exempt (5.2)") if result.exempt else achieved),
    }


def _rows(value: object, path: str, tables: Tables, unit: Unit | None = None) -> _Rows:
    rows = {}
    for where, text, its_unit in _values_in(value, path, unit):
        label = listed([path_label(where), its_unit.name]) if its_unit else path_label(where)
        rows[where] = _Row(label, text, value_name(text, where, tables))
    return rows


def _of_the_records(model: MachineCase, base: MachineCase, tables: Tables) -> Iterator[Departure]:
    def departure(
        kind: str, name: str, title: str, old: Fields | None, new: Fields | None, change: str
    ) -> Iterator[Departure]:
        if old is None or new is None:
            yield Departure(kind, name, title, "added" if new else "left out")
        elif (fields := _changed(_rows(old, "", tables), _rows(new, "", tables))) or change == "replaced":
            yield Departure(kind, name, title, change, fields)

    if changed := _changed(_settings(base.machine, tables), _settings(model.machine, tables)):
        yield Departure("machine", model.machine.id, "", "changed", changed)
    for form in union(base.fitted, model.fitted):
        old, new = base.fitted.get(form), model.fitted.get(form)
        if old is not new:
            entry = model.fitted[form] if new else base.fitted[form]
            yield from departure("part", entry.tag, entry.name, old, new, "changed")
    then, now = (
        {r.label: r for r in (*each.records.values(), *each.table_records)} for each in (base, model)
    )
    records = [now.get(label) or then[label] for label in union(then, now)]
    for record in sorted(records, key=lambda each: list(KIND_NAMES).index(each.kind)):
        if (was := then.get(record.label)) is not now.get(record.label):
            change = "changed" if was and was.at() == record.at() else "replaced"
            yield from departure(record.kind, record.id, record.title, was, now.get(record.label), change)


def _settings(machine: Machine, tables: Tables) -> _Rows:
    """The settings of a machine, also those at their default, which a reader would not know."""
    rows: _Rows = {}
    for name, key in Machine.declared_keys().items():
        is_setting = key.stacking.inherited and key.role is not ADMINISTRATIVE and name not in _NO_SETTINGS
        if is_setting and getattr(machine, name) not in _NOT_GIVEN:
            rows |= _rows(getattr(machine, name), name, tables, key.unit)
    for dismissal in machine.dismissed:
        label = msg("dismissed “{failure_mode}”", failure_mode=failure_mode_name(dismissal.failure_mode))
        rows[f"dismissed {dismissal.failure_mode}"] = _Row(label, str(plain(dismissal.reason)))
    for waiver in reversed(machine.waivers):
        what = f"{waiver.code} {waiver.record}".strip()
        label = msg("waiver of {code}", code=what)
        rows[f"waiver of {what}"] = _Row(label, str(plain(waiver.justification)))
    return rows
