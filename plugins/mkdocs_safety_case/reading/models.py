"""Makes a model into a machine like any other: what it has of its base, and what it changes in vain."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.failure_modes import has_shares
from mkdocs_safety_case.model.fields import Reference
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.hardware import Part, Subsystem
from mkdocs_safety_case.model.keys import Group
from mkdocs_safety_case.model.layers import Layer, claims_left_behind, laid_over
from mkdocs_safety_case.model.machine import DocumentStyle, Fitted, Machine
from mkdocs_safety_case.model.messages import listed, msg, sentences
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.spelling import key_form, suggestion, tag_form
from mkdocs_safety_case.model.trials import is_tried
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.reading.linking import Scope, Surroundings, uses_by_tag, written_in
from mkdocs_safety_case.reading.records.folders import Folder

_MAY_HOLD_RECORDS = ("hazards", "subsystems", "series", "parallel")
_CORRECT_IT = msg("Correct it, or remove it.")


def bases_of(machine: Machine, machines: Mapping[str, Machine]) -> list[str]:
    """The ids of its bases, nearest first. If the chain is broken, the last is unknown or a repetition."""
    names: list[str] = []
    link: Machine | None = machine
    while link and link.based_on and len(names) == len(set(names)) and machine.id not in names:
        names.append(link.based_on.id)
        link = machines.get(link.based_on.id)
    return names


def check_base(folder: Folder, machines: Mapping[str, Machine], others: Iterable[Folder]) -> None:
    """Reports a base that is unknown, too far down, or the machine itself."""
    machine, findings = folder.machine, folder.findings
    if machine is None:
        return
    if machine.based_on is None:
        if machine.without:
            message = msg(
                "'without' leaves out what a base has. Name the base under 'based_on', or remove this."
            )
            findings.append(Code.MATCHES_NOTHING.at(machine.at("without"), message))
        return
    name, here, bases = machine.based_on.id, machine.based_on.location, bases_of(machine, machines)
    if machine.id in bases:
        cycle = listed([machine.id, *bases], " → ")
        message = msg("A machine is based on itself: {cycle}. Remove one 'based_on'.", cycle=cycle)
        findings.append(Code.REFERENCE_CYCLE.at(here, message))
    elif len(bases) > limits.BASES:
        message = msg(
            "{machine} is past the limit of {limit} bases, one on another.",
            machine=machine.id,
            limit=limits.BASES,
        )
        findings.append(Code.LIMIT_EXCEEDED.at(here, message))
    elif name not in machines and not any(may_be(name, other) for other in others):
        hint = suggestion(name, machines.keys() - {machine.id})
        advice = hint or msg("Give the id in the machine.md of a folder beside this one.")
        message = sentences(msg("There is no machine '{id}'.", id=name), advice)
        findings.append(Code.UNKNOWN_REFERENCE.at(here, message))


def may_be(name: str, folder: Folder) -> bool:
    """Whether the folder is that machine's, as far as its machine.md can be read."""
    return folder.machine.id == name if folder.machine else name in (folder.path.name, *folder.unread)


def machine_of(model: Machine, base: Machine, left_out: Collection[str]) -> Machine:
    """A model's machine.md, with what it has of its base's."""
    machine = laid_over(model, base, Layer.MODEL)
    functions = tuple(entry for entry in machine.functions if entry.id not in left_out)
    look = base.document and laid_over(model.document or DocumentStyle(), base.document, Layer.MODEL)
    return machine.model_copy(
        update={"functions": functions, "document": look or model.document, "body": model.body or base.body}
    )


def fitted_of(
    own: Mapping[str, Fitted], of_base: Mapping[str, Fitted], findings: list[Finding]
) -> dict[str, Fitted]:
    """A model's fitted parts with its base's, by the form of the tag."""
    fitted = {**of_base, **own}
    for form in own.keys() & of_base.keys():
        entry, old = own[form], of_base[form]
        fitted[form] = laid_over(entry, old, Layer.MODEL)
        if entry.failure_modes and has_shares(old.failure_modes) and not has_shares(entry.failure_modes):
            message = msg(
                "This list takes the place of that of {tag} at {place}, whose shares are lost. "
                "Give the shares again, or complete that list with rows in faults/.",
                tag=entry.tag,
                place=old.at(),
            )
            findings.append(Code.OVERRULED.at(entry.at("failure_modes"), message, about=entry.tag))
        if kept := [name for name in claims_left_behind(entry, old) if getattr(fitted[form], name)]:
            message = msg(
                "{tag} is changed here, but keeps what {place} says of the old one: {keys}. "
                "State that again here, or list {tag} under 'without' to start afresh.",
                tag=entry.tag,
                place=old.at(),
                keys=listed(kept),
            )
            findings.append(Code.KEPT_FROM_BASE.at(entry.at("tag"), message, about=entry.tag))
    return fitted


def left_out_by(
    model: Machine, base: MachineCase, findings: list[Finding]
) -> tuple[dict[str, Reference], set[str]]:
    """What `without` names: the ids of records, and the forms of tags."""
    ids, tags = {}, set()
    for entry in model.without:
        record = base.records.get(entry.id)
        if record and record.kind == "verification":
            message = msg(
                "without: {id} is a verification, and goes only with all that it verifies. "
                "Replace it with one of this model's own.",
                id=entry.id,
            )
            findings.append(Code.INVALID_VALUE.at(entry.location, message))
        elif record:
            ids[entry.id] = entry
        elif tag_form(entry.id) in base.fitted:
            tags.add(tag_form(entry.id))
        else:
            hint = suggestion(entry.id, [*base.records, *(part.tag for part in base.fitted.values())])
            message = msg(
                "{base} has no record or fitted part '{id}' to leave out.", base=base.machine.id, id=entry.id
            )
            findings.append(Code.MATCHES_NOTHING.at(entry.location, sentences(message, hint or _CORRECT_IT)))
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
    """Reports a model's records that seem meant to replace one of its base, but cannot."""
    titles = {
        key_form(record.title): name
        for name, record in offered.items()
        if record.kind == "function" and record.title and name not in own and name not in left_out
    }
    for name, record in own.items():
        if name in left_out:
            message = msg(
                "{id} is left out here, and written at {place}. To replace it, do not list it.",
                id=name,
                place=record.at("id"),
            )
            yield Code.INVALID_VALUE.at(left_out[name].location, message)
        elif name in offered and offered[name].kind != record.kind:
            message = msg(
                "'{id}' is a {old_kind} at {place}, which a {kind} cannot replace. Rename it.",
                id=name,
                old_kind=offered[name].kind_name,
                place=offered[name].at("id"),
                kind=record.kind_name,
            )
            yield Code.DUPLICATE_ID.at(record.at("id"), message)
        elif (
            name not in offered and record.kind == "function" and (twin := titles.get(key_form(record.title)))
        ):
            message = msg(
                "{id} has the title of {other}, but not its id, so it replaces nothing. "
                "Give it that id, or another title.",
                id=name,
                other=twin,
            )
            yield Code.MATCHES_NOTHING.at(record.at("id"), message)


def _unhooked(record: Record, gone: Collection[str], hazards: Collection[str]) -> Record:
    """A base's record without the `hazards` left out, and with an id for each inner record that is `gone`."""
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


_DC = Part.keys_in(Group.COVERAGE)
# What a use may state for itself, and with which keys it does.
_OF_THE_USE = dict.fromkeys(_DC, _DC) | {
    key: (key,)
    for key in ("well_tried", "fault_exclusion", "internal_redundancy", "dangerous", "role", "use_case")
}
_NOT_OF_A_UNIT = (*_DC, "mttfd", "mttf", "mtbf", "lambda_d", "fault_exclusion")


def leftovers(
    scope: Scope, base: MachineCase, used: Mapping[str, Record], gone_tags: Collection[str]
) -> Iterator[Finding]:
    """What a model states to no effect. A mistyped id or tag would leave the base's data in force."""
    tags, name = uses_by_tag(used.values()), base.machine.id
    # A parts list or bill of materials that is read where it lies has many rows that no function uses.
    adopted = scope.folder.column_files
    for form, entry in scope.fitted.items():
        if form not in base.fitted and form not in tags and entry.at().file not in adopted:
            hint = suggestion(entry.tag, [part.tag for part in base.fitted.values()])
            message = msg(
                "{base} has no fitted part {tag}, and no function here uses that tag.",
                base=name,
                tag=entry.tag,
            )
            yield Code.MATCHES_NOTHING.at(
                entry.at("tag"), sentences(message, hint or _CORRECT_IT), about=entry.tag
            )
        yield from _overruled(entry, base.fitted.get(form), tags.get(form, []))
    for leaving in scope.folder.machine.without if scope.folder.machine else ():
        form = tag_form(leaving.id)
        if form in gone_tags and form in tags and form not in scope.fitted:
            message = msg(
                "{tag} is left out, but is still used at {place}. "
                "Leave out or replace what uses it, or give the tag anew under 'fitted'.",
                tag=leaving.id,
                place=tags[form][0].at("tag"),
            )
            yield Code.UNKNOWN_REFERENCE.at(leaving.location, message)
    for record in scope.folder.records:
        is_idle = record.kind in ("component", "subsystem") and record.id not in used
        is_accepted = record.at().file in adopted or record.waives(Code.UNUSED_RECORD.text)
        if is_idle and record.id not in base.records and not is_accepted:
            known = [each.id for each in base.records.values() if each.kind == record.kind]
            message = msg(
                "{base} has no {kind} {id} to replace, and no function here uses it.",
                base=name,
                kind=record.kind_name,
                id=record.id,
            )
            advice = suggestion(record.id, known) or msg("Correct its id, use it, or move it to the library.")
            yield Code.MATCHES_NOTHING.at(record.at("id"), sentences(message, advice))


def _overruled(entry: Fitted, old: Fitted | None, uses: list[Part | Subsystem]) -> Iterator[Finding]:
    """The keys of a model's fitted part that the base's uses overrule, which its author cannot see."""

    def overrules(use: Part | Subsystem, key: str) -> bool:
        if isinstance(use, Subsystem) and key != "use_case":
            return key in _NOT_OF_A_UNIT
        if key == "failure_modes" and not has_shares(entry.failure_modes):
            return False
        states_it = use.model_fields_set.intersection(_OF_THE_USE.get(key, ()))
        return any(not is_tried(use, each) for each in states_it) and getattr(use, key) != getattr(entry, key)

    for key in sorted(entry.model_fields_set.intersection([*_OF_THE_USE, *_NOT_OF_A_UNIT])):
        blocking = [use for use in uses if overrules(use, key)]
        if blocking and (old is None or getattr(old, key) != getattr(entry, key)):
            names: dict[str, Any] = {"key": key, "tag": entry.tag, "place": blocking[0].at("tag")}
            if isinstance(blocking[0], Subsystem) and key != "use_case":
                message = msg(
                    "The {key} of {tag} has no effect at {place}, "
                    "since that use is one unit, which has no such key.",
                    **names,
                )
            else:
                message = msg(
                    "The {key} of {tag} has no effect at {place}, since that use states its own.", **names
                )
            advice = msg("Replace that subsystem or its component in this model, and remove the key here.")
            code = Code.MATCHES_NOTHING if len(blocking) == len(uses) else Code.IGNORED_VALUE
            yield code.at(entry.at(key), sentences(message, advice), about=(entry.tag, key))
