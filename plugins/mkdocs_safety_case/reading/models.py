"""What a model states to no effect. A mistyped id or tag would leave the base's data in force, unseen."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.denials_kept import denials_kept
from mkdocs_safety_case.model.failure_modes import has_shares
from mkdocs_safety_case.model.fields import Reference
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.hardware import LIFETIME_KEYS, Part, Subsystem
from mkdocs_safety_case.model.machine import DocumentStyle, Fitted, Machine
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.spelling import did_you_mean, key_form, tag_form
from mkdocs_safety_case.model.trials import is_tried
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.reading.linking import Scope, Surroundings, uses_by_tag, written_in
from mkdocs_safety_case.reading.records.folders import Folder


def bases_of(machine: Machine, machines: Mapping[str, Machine]) -> list[str]:
    """Nearest first. The last is unknown, or a repetition, if the chain is broken."""
    names: list[str] = []
    link: Machine | None = machine
    while link and link.based_on and len(names) == len(set(names)) and machine.id not in names:
        names.append(link.based_on.id)
        link = machines.get(link.based_on.id)
    return names


def check_base(folder: Folder, machines: Mapping[str, Machine], others: Iterable[Folder]) -> None:
    machine, findings = folder.machine, folder.findings
    if machine is None:
        return
    if machine.based_on is None:
        if machine.without:
            message = "'without' leaves out what a base has. Name the base under 'based_on', or remove this."
            findings.append(Code.MATCHES_NOTHING.at(machine.at("without"), message))
        return
    name, here, bases = machine.based_on.id, machine.based_on.location, bases_of(machine, machines)
    if machine.id in bases:
        cycle = " → ".join([machine.id, *bases])
        message = f"A machine is based on itself: {cycle}. Remove one 'based_on'."
        findings.append(Code.REFERENCE_CYCLE.at(here, message))
    elif len(bases) > limits.BASES:
        message = f"{machine.id} is past the limit of {limits.BASES} bases, one on another."
        findings.append(Code.LIMIT_EXCEEDED.at(here, message))
    elif name not in machines and not any(may_be(name, other) for other in others):
        hint = did_you_mean(name, machines.keys() - {machine.id})
        advice = hint or " Give the id in the machine.md of a folder beside this one."
        findings.append(Code.UNKNOWN_REFERENCE.at(here, f"There is no machine '{name}'.{advice}"))


def may_be(name: str, folder: Folder) -> bool:
    """Whether the folder is that machine's, as far as its machine.md can be read."""
    return folder.machine.id == name if folder.machine else name in (folder.path.name, *folder.unread)


F = TypeVar("F", Machine, Fitted)
_NEVER_INHERITED = {"id", "title", "author", "review", "based_on", "without", "fitted"}
# Each gives one figure in several ways, so one key of the model replaces them all.
_ALTERNATIVES = (LIFETIME_KEYS, ("nop", "cycle_time"), ("dc", "dc_measure", "failure_modes"))
OF_THE_OLD_PART = (
    "source",
    "dangerous",
    "well_tried",
    "fault_exclusion",
    "internal_redundancy",
    "software",
    "failure_modes",
    "stress_level",
    "environment_evidence",
    "safety_principles",
    "hsr",
)


def machine_of(model: Machine, base: Machine, left_out: Collection[str]) -> Machine:
    functions = {entry.id: entry for entry in (*base.functions, *model.functions) if entry.id not in left_out}
    dismissed = {entry.failure_mode: entry for entry in (*base.dismissed, *model.dismissed)}
    return _laid_over(
        model,
        base,
        _NEVER_INHERITED,
        functions=tuple(functions.values()),
        dismissed=tuple(dismissed.values()),
        waivers=model.waivers + base.waivers,
        conformity=model.conformity + base.conformity,
        confirmed_tables=model.confirmed_tables + base.confirmed_tables,
        document=_document_of(model, base),
        body=model.body or base.body,
    )


def _document_of(model: Machine, base: Machine) -> DocumentStyle | None:
    """The look is the maker's, but a number is one document's."""
    if base.document is None:
        return model.document
    own = model.document or DocumentStyle()
    keys = {"logo", "paper"} - own.model_fields_set
    return own.model_copy(update={key: getattr(base.document, key) for key in keys})


def fitted_of(
    own: Mapping[str, Fitted], of_base: Mapping[str, Fitted], findings: list[Finding]
) -> dict[str, Fitted]:
    fitted = {**of_base, **own}
    for form in own.keys() & of_base.keys():
        entry, old = own[form], of_base[form]
        given = entry.model_fields_set
        dropped = {key for keys in _ALTERNATIVES if given.intersection(keys) for key in keys}
        if _is_another_component(entry, old):
            dropped.update(LIFETIME_KEYS)
        if is_tried(entry, "component"):
            dropped.update((*OF_THE_OLD_PART, "use_case", "technology", "mission_time", "name"))
        fitted[form] = _laid_over(entry, old, dropped, tag=old.tag, **_denials_kept(entry, old))
        if entry.failure_modes and has_shares(old.failure_modes) and not has_shares(entry.failure_modes):
            message = (
                f"This list takes the place of that of {entry.tag} at {old.at()}, whose shares are lost. "
                "Give the shares again, or complete that list with rows in faults/."
            )
            findings.append(Code.OVERRULED.at(entry.at("failure_modes"), message))
        if kept := [
            key for key in _left_behind(entry, old) if key not in given and getattr(fitted[form], key)
        ]:
            message = (
                f"{entry.tag} is changed here, but keeps what {old.at()} says of the old one: "
                f"{', '.join(kept)}. State that again here, "
                f"or list {entry.tag} under 'without' to start afresh."
            )
            findings.append(Code.KEPT_FROM_BASE.at(entry.at("tag"), message))
    return fitted


def _denials_kept(entry: Fitted, old: Fitted) -> dict[str, object]:
    """A model lifts its base's no only by making that very claim."""
    kept = denials_kept(old, lambda key: getattr(entry, key))
    if entry.hsr and old.hsr:
        kept["hsr"] = entry.hsr.over(old.hsr, denials_stand=False)
    return kept


def _is_another_component(entry: Fitted, old: Fitted) -> bool:
    return entry.component is not None and (old.component is None or old.component.id != entry.component.id)


def _left_behind(entry: Fitted, old: Fitted) -> Iterator[str]:
    """The keys that vouch for what the model has changed."""

    def changes(*keys: str) -> bool:
        return any(getattr(entry, key) not in (None, getattr(old, key)) for key in keys)

    if _is_another_component(entry, old) or changes(*LIFETIME_KEYS):
        yield from OF_THE_OLD_PART
    else:
        yield from ["source"] if changes("dangerous") else ()
        yield from ["environment_evidence"] if changes("operating_environment", "stress_level") else ()
    if changes("dc", "dc_measure"):
        yield "dc_justification"


def _laid_over(upper: F, lower: F, dropped: Collection[str], **joined: Any) -> F:
    keys = lower.model_fields_set - upper.model_fields_set - {"origin", *dropped}
    lines = {key: lower.at(key) for key in keys} | upper.origin.key_locations
    origin = replace(upper.origin, key_locations=lines, caveat=upper.origin.caveat or lower.origin.caveat)
    values = {key: getattr(lower, key) for key in keys} | {
        "origin": origin,
        "extra": lower.extra | upper.extra,
    }
    return upper.model_copy(update=values | joined)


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


_DC = ("dc", "dc_measure", "failure_modes")
# What a use may state for itself, and with which keys it does.
_OF_THE_USE = dict.fromkeys(_DC, _DC) | {
    key: (key,)
    for key in ("well_tried", "fault_exclusion", "internal_redundancy", "dangerous", "role", "use_case")
}
_NOT_OF_A_UNIT = (*_DC, "mttfd", "mttf", "mtbf", "lambda_d", "fault_exclusion")


def leftovers(
    scope: Scope, base: MachineCase, used: Mapping[str, Record], gone_tags: Collection[str]
) -> Iterator[Finding]:
    tags, name = uses_by_tag(used.values()), base.machine.id
    # A parts list or bill of materials that is read where it lies has many rows that no function uses.
    adopted = scope.folder.column_files
    for form, entry in scope.fitted.items():
        if form not in base.fitted and form not in tags and entry.at().file not in adopted:
            hint = did_you_mean(entry.tag, [part.tag for part in base.fitted.values()])
            message = f"{name} has no fitted part {entry.tag}, and no function here uses that tag."
            yield Code.MATCHES_NOTHING.at(entry.at("tag"), message + (hint or " Correct it, or remove it."))
        yield from _overruled(entry, base.fitted.get(form), tags.get(form, []))
    for leaving in scope.folder.machine.without if scope.folder.machine else ():
        form = tag_form(leaving.id)
        if form in gone_tags and form in tags and form not in scope.fitted:
            message = (
                f"{leaving.id} is left out, but is still used at {tags[form][0].at('tag')}. "
                "Leave out or replace what uses it, or give the tag anew under 'fitted'."
            )
            yield Code.UNKNOWN_REFERENCE.at(leaving.location, message)
    for record in scope.folder.records:
        is_idle = (
            record.kind in ("component", "subsystem")
            and record.id not in used
            and record.at().file not in adopted
        )
        if is_idle and record.id not in base.records and not record.waives(Code.UNUSED_RECORD.text):
            hint = did_you_mean(
                record.id, [each.id for each in base.records.values() if each.kind == record.kind]
            )
            message = f"{name} has no {record.kind} {record.id} to replace, and no function here uses it."
            advice = hint or " Correct its id, use it, or move it to the library."
            yield Code.MATCHES_NOTHING.at(record.at("id"), message + advice)


def _overruled(entry: Fitted, old: Fitted | None, uses: list[Part | Subsystem]) -> Iterator[Finding]:
    """The base's functions are not in view when a model is written, so what they overrule must be said."""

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
            why = (
                "is one unit, which has no such key"
                if isinstance(blocking[0], Subsystem) and key != "use_case"
                else "states its own"
            )
            message = (
                f"The {key} of {entry.tag} has no effect at {blocking[0].at('tag')}, since that use {why}. "
                "Replace that subsystem or its component in this model, and remove the key here."
            )
            code = Code.MATCHES_NOTHING if len(blocking) == len(uses) else Code.IGNORED_VALUE
            yield code.at(entry.at(key), message)
