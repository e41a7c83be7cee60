"""What a review stamp and a test's stamp share: a short hash for each item, and what has changed."""

import hashlib
import json
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.assessment.results.subsystem_results import PhysicalPart
from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.claims import Claim
from mkdocs_safety_case.model.failure_modes import Fault, of_component, of_tag
from mkdocs_safety_case.model.fields import Fields, Reference
from mkdocs_safety_case.model.hardware import Subsystem
from mkdocs_safety_case.model.messages import Message, msg
from mkdocs_safety_case.model.record import Body, Record
from mkdocs_safety_case.model.spelling import tag_form

Plain = str | list["Plain"] | dict[str, "Plain"]
# What no stamp of format v1 covers. That format is fixed, and so is this list.
_NOT_MEANING = frozenset(
    {"origin", "review", "tested", "confirmed_tables", "language", "languages", "document"}
)


def meaning_of(fields: Fields, left_out: Collection[str] = ()) -> dict[str, Plain]:
    """The keys that a stamp covers, with their values. A key at its default is left out."""
    defaults = type(fields).model_fields
    return {
        key: plain(value)
        for key in defaults
        if key in fields.model_fields_set and key not in _NOT_MEANING and key not in left_out
        if (value := getattr(fields, key)) != defaults[key].default
    }


def plain(value: object) -> Plain:
    """A value as it is hashed, whatever its layout in the file."""
    if isinstance(value, Record | Reference):
        # A record counts under its own id, whether it is written in place or in a file.
        return value.id
    if isinstance(value, Fields):
        return meaning_of(value)
    if isinstance(value, Body):
        return "\n".join(line.rstrip() for line in value.text.strip().split("\n"))
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    if isinstance(value, Fraction):
        return f"{value.numerator}/{value.denominator}"
    return " ".join((value.text if isinstance(value, Claim) else str(value)).split())


def digest_of(value: Plain) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


STAMP_FORMAT = "v1"
SHORT = 16
# Ends the label of an item that belongs to one machine, in the stamp of a library's record.
FOR_MACHINE = " on machine "
FMEA_ROWS = "the FMEA of "
Items = dict[str, str]


def short_digest(value: object) -> str:
    return digest_of(plain(value))[:SHORT]


def stamp_hash(items: Mapping[str, str]) -> str:
    return f"{STAMP_FORMAT}:{digest_of(dict(items))}"


def suffix_for(record: Record, case: MachineCase) -> str:
    """What ends the labels of this machine's items, in a stamp that is in the record itself."""
    shared = record.kind != "machine" and record.id in case.library
    return FOR_MACHINE + case.machine.id if shared else ""


def where_to_mend(
    record: Record, machine: MachineResult, state: Callable[[MachineResult], object]
) -> tuple[MachineResult, str]:
    """The farthest base with the record in the same state, and the name that a command needs for it."""
    while machine.base and machine.case.inherits(record) and state(machine.base) == state(machine):
        machine = machine.base
    return machine, f"{machine.id}/{record.id}" if machine.base and record.kind != "machine" else record.id


def heirs_of(record: Record, case: MachineCase) -> list[MachineCase]:
    """The machine, and each base that has this very record, nearest first."""
    return [case, *heirs_of(record, case.base)] if case.base and case.inherits(record) else [case]


def covers_of(items: Items) -> list[str]:
    return [f"{items[label]} {label}" for label in sorted(items)]


def stamped_items(covers: Iterable[str]) -> Items:
    return {label: digest for digest, _, label in (line.partition(" ") for line in covers)}


def fault_of_stamp(written_hash: str, items: Mapping[str, str]) -> Message | None:
    if written_hash == stamp_hash(items):
        return None
    if written_hash.startswith(f"{STAMP_FORMAT}:"):
        return msg("the stamp itself was edited")
    return msg("the stamp is of a format that this release does not know")


def change_of(label: str, *, was_there: bool = True, is_there: bool = True) -> Message:
    """How one item differs. A carry-over stores this in English, so the wording must not change."""
    if not was_there:
        return msg("{item} was added", item=label)
    return msg("{item} changed", item=label) if is_there else msg("{item} was removed", item=label)


def changes_between(then: Items, now: Items, suffix: str = "") -> list[Message]:
    return [
        change_of(label.removesuffix(suffix), was_there=label in then, is_there=label in now)
        for label in sorted(then.keys() | now.keys())
        if then.get(label) != now.get(label)
    ]


@dataclass
class Fingerprints:
    """The items of one machine, by labels such as `component CP-1`."""

    case: MachineCase
    parts: Mapping[str, PhysicalPart]
    # For each kind of record and for `part`, the keys that do not count.
    left_out: Mapping[str, Collection[str]] = field(default_factory=dict)
    _digests: Items = field(default_factory=dict, init=False)

    def of_records(self, records: Iterable[Record]) -> Iterator[tuple[str, str]]:
        for record in records:
            label, left_out = record.label, self.left_out.get(record.kind, ())
            if label not in self._digests:
                self._digests[label] = digest_of(meaning_of(record, left_out))[:SHORT]
            yield label, self._digests[label]
            if self.case.faults and "failure_modes" not in left_out and (rows := self._faults_of(record)):
                yield FMEA_ROWS + label, short_digest(rows)
            yield from self.of_files(record.files(), record)

    def of_files(self, files: Iterable[Reference], record: Record) -> Iterator[tuple[str, str]]:
        for file in files:
            found = self.case.attachments.get(file)
            yield f"file {file.id} of {record.id}", found.content_digest[:SHORT] if found else "missing"

    def _faults_of(self, record: Record) -> list[Fault]:
        subjects = [of_component(record.id)] if record.kind == "component" else []
        for part in record.parts if isinstance(record, Subsystem) else ():
            subjects += [of_tag(part.tag), of_tag(part.tag, record.id)]
        return [row for subject in subjects for row in self.case.faults.get(subject, ())]

    def of_settings(self, keys: Iterable[str]) -> Items:
        return {f"setting {key}": short_digest(getattr(self.case.machine, key)) for key in keys}

    def of_parts(self, records: Iterable[Record], *, all_tags: bool = False) -> Items:
        """What the subsystems among the records take from `fitted`, and from other uses of their tags."""
        subsystems = {record.id: record for record in records if isinstance(record, Subsystem)}
        tags = [tag for each in subsystems.values() for tag in (each.tag, *(part.tag for part in each.parts))]
        items = {}
        for form in self.parts.keys() & map(tag_form, tags):
            taken = _taken_from(self.parts[form], subsystems, self.left_out.get("part", ()))
            if taken or all_tags:
                items[part_label(form)] = digest_of(taken)[:SHORT]
        return items


def part_label(form: str) -> str:
    return f"part {form.upper()}"


def _taken_from(
    physical: PhysicalPart, subsystem_ids: Collection[str], left_out: Collection[str]
) -> dict[str, Plain]:
    taken: dict[str, Plain] = {}
    if physical.fitted:
        taken["fitted"] = meaning_of(physical.fitted, left_out)
    ours = [use for use in physical.uses if use.subsystem.id in subsystem_ids]
    if (total := physical.operations) and any(use.takes(total) for use in ours):
        taken["nop"] = plain(total.nop)
    if physical.complex and not all(use.part.complex for use in ours):
        taken["complex"] = "yes"
    if physical.lowest_software and not all(use.part.software for use in ours):
        stated = {short_digest(use.part.software) for use in physical.uses if use.part.software}
        taken["software"] = plain(sorted(stated))
    return taken
