"""Turns one `--set` into edits of a machine's records, and makes those edits in memory."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any, TypeVar

from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.findings import Finding, InputError
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.hardware import Component, Part, Subsystem
from mkdocs_safety_case.model.hazards import Hazard
from mkdocs_safety_case.model.layers import Layer, laid_over, of_the_old_part, rivals_of
from mkdocs_safety_case.model.machine import Fitted, Machine
from mkdocs_safety_case.model.messages import msg, plural, sentences
from mkdocs_safety_case.model.origin import Location, Origin, RawMapping, RawText
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.spelling import tag_form
from mkdocs_safety_case.model.writing import Written, as_written
from mkdocs_safety_case.reading.formats.yaml_reader import read_yaml
from mkdocs_safety_case.reading.linking import Surroundings
from mkdocs_safety_case.reading.records.folders import Folder
from mkdocs_safety_case.reading.records.validation import key_advice, validate

F = TypeVar("F", bound=Fields)
KINDS = (Machine, Function, Hazard, Subsystem, Component)
CHANNELS = ("channel", "second_channel", "test_channel")


@dataclass(frozen=True)
class Edit:
    """Sets one key to `text`, or removes it if that is empty.

    `seed` is the group of keys to start from, as this machine has it.
    `narrowness` is 0 for all machines, 1 for one without a base, and 1 more for each base.
    """

    keys: tuple[str, ...]
    text: str
    location: Location
    seed: Fields | None = None
    narrowness: int = 0


def edited(fields: F, edit: Edit) -> F:
    """A copy with the edit made. Its value is read like one in a file."""
    key, *inner = edit.keys
    if key not in fields.known_keys():
        message = sentences(msg("'{key}' is not a key here.", key=key), key_advice(key, fields.known_keys()))
        raise Code.UNKNOWN_KEY.error(edit.location, message)
    current, deeper = getattr(fields, key), replace(edit, keys=tuple(inner))
    value: Any
    if inner and isinstance(current, tuple):
        value = _with_item_edited(current, key, deeper)
    elif inner and isinstance(group := edit.seed or current, Fields):
        value = edited(group, replace(deeper, seed=None))
    elif not edit.text:
        if type(fields).model_fields[key].is_required():
            raise Code.MISSING_KEY.error(
                edit.location, msg("'{key}' is required, and cannot be taken away.", key=key)
            )
        if not (inner and current):
            return fields if inner else without(fields, [key])
        value = {name: item for name, item in current.items() if name != inner[0]}
    else:
        value = _read(fields, edit)
        value = current | value if inner and isinstance(current, dict) else value
    origin = replace(fields.origin, key_locations=fields.origin.key_locations | {key: edit.location})
    changes: dict[str, Any] = {key: value, "origin": origin}
    if not edit.text:
        return fields.model_copy(update=changes)
    return laid_over(fields.model_construct(**changes), fields, Layer.SETTING)


def without(fields: F, keys: Iterable[str]) -> F:
    """A copy in which those keys were not written."""
    kept = fields.model_fields_set.difference(keys)
    return fields.model_construct(**{key: getattr(fields, key) for key in kept})


def _with_item_edited(items: tuple[object, ...], key: str, edit: Edit) -> tuple[object, ...]:
    number, *keys = edit.keys
    if not (number.isdecimal() and 1 <= int(number[:9]) <= len(items) and keys):
        message = plural(
            "'{key}' has {count} item. Name one and its key, as in {key}.1.KEY, or set the whole list.",
            "'{key}' has {count} items. Name one and its key, as in {key}.1.KEY, or set the whole list.",
            len(items),
            key=key,
        )
        raise Code.INVALID_VALUE.error(edit.location, message)
    position = int(number) - 1
    item = items[position]
    if isinstance(item, Record) or not isinstance(item, Fields):
        raise Code.INVALID_VALUE.error(
            edit.location, msg("Set the whole list, or name that record by its id.")
        )
    return (*items[:position], edited(item, replace(edit, keys=tuple(keys))), *items[position + 1 :])


def _read(fields: Fields, edit: Edit) -> Any:
    """The edit's text as a value of its key."""
    findings: list[Finding] = []
    value: object = RawText.at(edit.text, edit.location)
    if edit.text.startswith(("{", "[")):
        value = read_yaml(f"value: {edit.text}", edit.location, findings)["value"]
    for key in reversed(edit.keys):
        value = group = RawMapping.of(key, value, edit.location)
    optional = [key for key, field in type(fields).model_fields.items() if not field.is_required()]
    for key, written in as_written(without(fields, optional)).items():
        if key not in group:
            group.put(key, _raw(written, edit.location), edit.location)
    read = validate(type(fields), group, findings)
    if read is None or findings:
        raise InputError(findings[0])
    return getattr(read, edit.keys[0])


def _raw(written: Written, location: Location) -> object:
    """A required key's value as if it were typed there. It is a text, or a list of them."""
    if isinstance(written, list):
        return [_raw(each, location) for each in written]
    return RawText.at(str(written), location)


@dataclass
class Plan:
    """The edits of one machine, in order: its own, its records' by id, and its fitted parts' by tag."""

    machine: list[Edit] = field(default_factory=list)
    records: dict[str, list[Edit]] = field(default_factory=lambda: defaultdict(list))
    fitted: dict[str, list[Edit]] = field(default_factory=lambda: defaultdict(list))


@dataclass(frozen=True)
class _Use:
    """One use of a tag. `keys` lead to it from its subsystem."""

    subsystem: Subsystem
    keys: tuple[str, ...]
    written: Part | Subsystem


def add_edit(name: str, edit: Edit, case: MachineCase, plan: Plan, base: MachineCase | None = None) -> bool:
    """Adds the edit to the machine's plan, and says whether the machine has that name.

    `base` is the one of its bases that the edit was given for.
    Each edit is tried out here, so that a fault is the setting's and not the case's.
    """
    if name == case.machine.id:
        edited(case.machine, edit)
        plan.machine.append(edit)
    elif name in case.devices.values() or any(name == device for device, _ in case.devices):
        raise Code.INVALID_VALUE.error(edit.location, msg("For a vendor's device, name its tag."))
    elif record := case.records.get(name):
        if not isinstance(record, KINDS):
            raise Code.INVALID_VALUE.error(edit.location, msg("Only the design can be tried."))
        if base and _replaces(name, case, base) and not _takes_over(edit, plan.records.get(name, [])):
            return False
        edit = _seeded(edit, record, case) if isinstance(record, Subsystem) else edit
        edited(record, edit)
        plan.records[name].append(edit)
    elif uses := list(_uses_of(name, case)):
        if not _goes_to_the_fitted_part(edit.keys[0]):
            _add_to_uses(uses, edit, case, plan)
        elif not (base and any(_uses_of(name, base))) or _takes_over(
            edit, plan.fitted.get(uses[0].written.tag, [])
        ):
            _add_to_fitted(uses, edit, case, plan)
    else:
        return False
    return True


def _goes_to_the_fitted_part(name: str) -> bool:
    """What a part is, is set in its entry under `fitted`. What depends on its use is set in each use."""
    of_a_use = Part.declared_keys().get(name)
    return of_a_use.same_in_each_use if of_a_use else name in Fitted.declared_keys()


def _replaces(name: str, model: MachineCase, base: MachineCase) -> bool:
    """Whether the model has a record of its own in place of the base's."""
    return name in base.records and model.homes.get(name) != base.homes.get(name, base.machine.id)


def _takes_over(edit: Edit, planned: list[Edit]) -> bool:
    """Whether a model must get its base's edit too, since a wider setting there would hide it."""
    key = edit.keys[0]
    rivals = {"component"} if key == "use_case" else rivals_of(key)
    return any(
        each.narrowness <= edit.narrowness and (each.keys[0] in rivals or _overlap(each.keys, edit.keys))
        for each in planned
    )


def _overlap(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    return one[: len(other)] == other[: len(one)]


def _uses_of(tag: str, case: MachineCase) -> Iterator[_Use]:
    for subsystem in case.all_of(Subsystem) if tag_form(tag) else ():
        if subsystem.is_one_unit and tag_form(subsystem.tag) == tag_form(tag):
            yield _Use(subsystem, (), subsystem)
        for channel in CHANNELS:
            for number, part in enumerate(getattr(subsystem, channel), 1):
                if tag_form(part.tag) == tag_form(tag):
                    yield _Use(subsystem, (channel, str(number)), part)


def _add_to_uses(uses: list[_Use], edit: Edit, case: MachineCase, plan: Plan) -> None:
    edits = [_seeded(replace(edit, keys=use.keys + edit.keys), use.subsystem, case) for use in uses]
    for use, each in zip(uses, edits, strict=True):
        edited(use.subsystem, each)
    for use, each in zip(uses, edits, strict=True):
        plan.records[use.subsystem.id].append(each)


def _add_to_fitted(uses: list[_Use], edit: Edit, case: MachineCase, plan: Plan) -> None:
    key, tag = edit.keys[0], uses[0].written.tag
    edit = replace(edit, seed=_group_below(key, uses[0].written, case))
    edited(Fitted.model_construct(tag=tag), edit)
    # Nothing that vouched for the old part may vouch for another.
    old = of_the_old_part() if key == "component" else set()
    gone = {key, *rivals_of(key)} - {"fault_exclusion"} | old
    for use in uses:
        for name in sorted(gone & use.written.model_fields_set):
            plan.records[use.subsystem.id].append(replace(edit, keys=(*use.keys, name), text="", seed=None))
    plan.fitted[tag] += [replace(edit, keys=(each,), text="", seed=None) for each in sorted(old)]
    plan.fitted[tag].append(edit)


def _seeded(edit: Edit, subsystem: Subsystem, case: MachineCase) -> Edit:
    """The edit with the group that it starts from, so that a component's other keys in it stay."""
    match edit.keys:
        case (channel, number, key, _, *_) if channel in CHANNELS and number.isdecimal():
            parts = getattr(subsystem, channel)[int(number[:9]) - 1 :]
            return replace(edit, seed=_group_below(key, parts[0], case)) if parts else edit
        case ("declared", _, *_):
            return replace(edit, seed=_group_below("declared", subsystem, case))
    return edit


def _group_below(key: str, user: Part | Subsystem, case: MachineCase) -> Fields | None:
    values = (getattr(place, key, None) for place in (user, case.fitted_for(user), case.component_of(user)))
    return next((each for each in values if isinstance(each, Fields)), None)


def apply_to_folder(plan: Plan, machine: Machine, folder: Folder) -> Machine:
    """Edits the folder's own records, and gives its machine. A tag that has no entry here gets one."""
    machine = reduce(edited, plan.machine, machine)
    folder.records = [_with_nested_edited(record, plan) for record in folder.records]
    entries = [*machine.fitted, *folder.fitted]
    for tag, edits in plan.fitted.items():
        position = next((at for at, each in enumerate(entries) if tag_form(each.tag) == tag_form(tag)), None)
        if position is None:
            new = Fitted.model_construct(tag=tag, origin=Origin(edits[0].location, {}))
            entries.append(reduce(edited, edits, new))
        else:
            entries[position] = reduce(edited, edits, entries[position])
    count = len(machine.fitted)
    folder.fitted = entries[count:]
    folder.machine = machine.model_copy(update={"fitted": tuple(entries[:count])}) if count else machine
    return folder.machine


def tried_surroundings(plan: Plan, outer: Surroundings) -> Surroundings:
    """The library's and the base's records, edited for this machine alone."""
    names = plan.records.keys() & outer.records.keys()
    changed = {name: reduce(edited, plan.records[name], outer.records[name]) for name in names}
    return replace(outer, records=outer.records | changed)


def _with_nested_edited(record: Record, plan: Plan) -> Record:
    nested = {
        key: tuple(_with_nested_edited(item, plan) if isinstance(item, Record) else item for item in value)
        for key, value in record
        if isinstance(value, tuple) and any(isinstance(item, Record) for item in value)
    }
    return reduce(edited, plan.records.get(record.id, ()), record.model_copy(update=nested))
