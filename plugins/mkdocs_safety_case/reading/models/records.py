"""The records that a model has of its base: all that it neither replaces nor leaves out."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Reference
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.spelling import did_you_mean, key_form, tag_form
from mkdocs_safety_case.reading.linking import Surroundings, written_in
from mkdocs_safety_case.reading.records.folders import Folder

_MAY_HOLD_RECORDS = ("hazards", "subsystems", "series", "parallel")


def left_out_by(
    model: Machine, base: MachineCase, findings: list[Finding]
) -> tuple[dict[str, Reference], set[str]]:
    """The ids of records, and the forms of tags."""
    ids, tags = {}, set()
    for entry in model.without:
        record = base.records.get(entry.id)
        if record and record.kind == "verification":
            message = (
                f"without: {entry.id} is a verification, and goes only with all that it verifies. "
                "Replace it with one of this model's own."
            )
            findings.append(Code.INVALID_VALUE.at(entry.location, message))
        elif record:
            ids[entry.id] = entry
        elif tag_form(entry.id) in base.fitted:
            tags.add(tag_form(entry.id))
        else:
            hint = did_you_mean(entry.id, [*base.records, *(part.tag for part in base.fitted.values())])
            message = (
                f"{base.machine.id} has no record or fitted part '{entry.id}' to leave out."
                f"{hint or ' Correct it, or remove it.'}"
            )
            findings.append(Code.MATCHES_NOTHING.at(entry.location, message))
    return ids, tags


def surroundings_of(folder: Folder, offered: Surroundings, left_out: dict[str, Reference]) -> Surroundings:
    """What the base offers, less what the model's folder takes the place of."""
    own = {record.id: record for record in written_in(folder)}
    folder.findings += _wrong_replacements(own, offered.records, left_out)
    gone = own.keys() | left_out.keys()
    hazards = {name for name in left_out if offered.records[name].kind == "hazard"}
    records = {
        name: _unhooked(record, gone, hazards) if gone else record
        for name, record in offered.records.items()
        if name not in gone
    }
    devices = {device.id for device in folder.devices}
    return replace(
        offered,
        records=records,
        homes={name: offered.homes[name] for name in records},
        vendor_devices=[device for device in offered.vendor_devices if device.id not in devices],
        left_out=left_out,
    )


def _wrong_replacements(
    own: Mapping[str, Record], offered: Mapping[str, Record], left_out: Mapping[str, Reference]
) -> Iterator[Finding]:
    titles = {
        key_form(record.title): name
        for name, record in offered.items()
        if record.kind == "function" and record.title and name not in own and name not in left_out
    }
    for name, record in own.items():
        if name in left_out:
            message = (
                f"{name} is left out here, and written at {record.at('id')}. To replace it, do not list it."
            )
            yield Code.INVALID_VALUE.at(left_out[name].location, message)
        elif name in offered and offered[name].kind != record.kind:
            message = (
                f"'{name}' is a {offered[name].kind} at {offered[name].at('id')}, "
                f"which a {record.kind} cannot replace. Rename it."
            )
            yield Code.DUPLICATE_ID.at(record.at("id"), message)
        elif (
            name not in offered and record.kind == "function" and (twin := titles.get(key_form(record.title)))
        ):
            message = (
                f"{name} has the title of {twin}, but not its id, so it replaces nothing. "
                "Give it that id, or another title."
            )
            yield Code.MATCHES_NOTHING.at(record.at("id"), message)


def _unhooked(record: Record, gone: Collection[str], hazards: Collection[str]) -> Record:
    """It names by id what was written in place in it and is gone, and lacks the hazards that are left out."""
    changes: dict[str, Any] = {}
    for key in _MAY_HOLD_RECORDS:
        old = getattr(record, key, ())
        new = [_member(item, gone, hazards) for item in old if item.id not in hazards]
        if len(new) != len(old) or any(now is not then for now, then in zip(new, old, strict=True)):
            changes[key] = tuple(new)
    if isinstance(record, Function) and "hazards" in changes and record.reductions:
        changes["reductions"] = tuple(each for each in record.reductions if each.hazard.id not in hazards)
    return record.model_copy(update=changes) if changes else record


def _member(item: Record | Reference, gone: Collection[str], hazards: Collection[str]) -> Record | Reference:
    if isinstance(item, Reference):
        return item
    return Reference(item.id, item.at("id")) if item.id in gone else _unhooked(item, gone, hazards)
