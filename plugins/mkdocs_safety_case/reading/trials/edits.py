"""One key of a record, set to a value that is read like any other."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.findings import Finding, InputError
from mkdocs_safety_case.model.hardware import LIFETIME_KEYS
from mkdocs_safety_case.model.origin import Location, RawMapping, RawText
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.spelling import count_of, did_you_mean
from mkdocs_safety_case.model.trials import is_tried
from mkdocs_safety_case.model.writing import Written, as_written
from mkdocs_safety_case.reading.formats.yaml_reader import read_yaml
from mkdocs_safety_case.reading.records.validation import validate

F = TypeVar("F", bound=Fields)
# Each gives one thing in several ways, so to set one key takes the others away.
ALTERNATIVES = (
    (*LIFETIME_KEYS, "fault_exclusion", "declared"),
    ("nop", "cycle_time"),
    ("dc", "dc_measure"),
    ("declared", "component"),
    ("component", "use_case"),
)


@dataclass(frozen=True)
class Edit:
    """An empty `text` removes the key. `seed` is the group to start from, as this machine has it.

    `narrowness` is 0 for all machines, 1 for one without a base, and 1 more for each base.
    """

    keys: tuple[str, ...]
    text: str
    location: Location
    seed: Fields | None = None
    narrowness: int = 0


def edited(fields: F, edit: Edit) -> F:
    key, *inner = edit.keys
    if key not in fields.known_keys():
        hint = did_you_mean(key, fields.known_keys()) or f" The keys are: {', '.join(fields.known_keys())}."
        raise Code.UNKNOWN_KEY.error(edit.location, f"'{key}' is not a key here.{hint}")
    current, deeper = getattr(fields, key), replace(edit, keys=tuple(inner))
    value: Any
    if inner and isinstance(current, tuple):
        value = _with_item_edited(current, key, deeper)
    elif inner and isinstance(group := edit.seed or current, Fields):
        value = edited(group, replace(deeper, seed=None))
    elif not edit.text:
        if type(fields).model_fields[key].is_required():
            raise Code.MISSING_KEY.error(edit.location, f"'{key}' is required, and cannot be taken away.")
        if not (inner and current):
            return fields if inner else without(fields, [key])
        value = {name: item for name, item in current.items() if name != inner[0]}
    else:
        value = _read(fields, edit)
        value = current | value if inner and isinstance(current, dict) else value
    fields = without(fields, rivals_of(key, fields)) if edit.text else fields
    origin = replace(fields.origin, key_locations=fields.origin.key_locations | {key: edit.location})
    return fields.model_copy(update={key: value, "origin": origin})


def rivals_of(key: str, fields: Fields) -> set[str]:
    """A use case goes with its component, but not the reverse. A DC and its measure may both be set.

    Failure modes stay beside a DC, since they still give the dangerous share.
    """
    rivals = {each for group in ALTERNATIVES if key in group for each in group} - {key}
    if key in ("dc", "dc_measure") and is_tried(fields, "dc", "dc_measure"):
        rivals -= {"dc", "dc_measure"}
    return set() if key == "use_case" else rivals


def without(fields: F, keys: Iterable[str]) -> F:
    """As if they had not been written."""
    kept = fields.model_fields_set.difference(keys)
    return fields.model_construct(**{key: getattr(fields, key) for key in kept})


def _with_item_edited(items: tuple[object, ...], key: str, edit: Edit) -> tuple[object, ...]:
    number, *keys = edit.keys
    if not (number.isdecimal() and 1 <= int(number[:9]) <= len(items) and keys):
        message = (
            f"'{key}' has {count_of(len(items), 'item')}. "
            f"Name one and its key, as in {key}.1.KEY, or set the whole list."
        )
        raise Code.INVALID_VALUE.error(edit.location, message)
    position = int(number) - 1
    item = items[position]
    if isinstance(item, Record) or not isinstance(item, Fields):
        raise Code.INVALID_VALUE.error(edit.location, "Set the whole list, or name that record by its id.")
    return (*items[:position], edited(item, replace(edit, keys=tuple(keys))), *items[position + 1 :])


def _read(fields: Fields, edit: Edit) -> Any:
    findings: list[Finding] = []
    value: object = RawText.at(edit.text, edit.location)
    if edit.text.startswith(("{", "[")):
        value = read_yaml(f"value: {edit.text}", edit.location, findings)["value"]
    for key in reversed(edit.keys):
        group = RawMapping(edit.location)
        group.put(key, value, edit.location)
        value = group
    for key, written in as_written(without(fields, _optional_keys(fields))).items():
        if key not in group:
            group.put(key, _raw(written, edit.location), edit.location)
    read = validate(type(fields), group, findings)
    if read is None or findings:
        raise InputError(findings[0])
    return getattr(read, edit.keys[0])


def _optional_keys(fields: Fields) -> list[str]:
    return [key for key, field in type(fields).model_fields.items() if not field.is_required()]


def _raw(written: Written, location: Location) -> object:
    """A required key is a text, or a list of them."""
    return (
        [_raw(each, location) for each in written]
        if isinstance(written, list)
        else RawText.at(str(written), location)
    )
