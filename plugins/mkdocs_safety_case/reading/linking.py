"""Links records by their ids, finds duplicates, dangling ids and cycles, and what a machine uses."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, field

from mkdocs_safety_case.model.case import IN_LIBRARY, MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Reference
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.hardware import Part, Subsystem
from mkdocs_safety_case.model.machine import Fitted
from mkdocs_safety_case.model.messages import OR, listed, msg, sentences
from mkdocs_safety_case.model.record import KIND_NAMES, Record
from mkdocs_safety_case.model.spelling import suggestion, tag_form
from mkdocs_safety_case.model.verifications import Verification
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.reading.formats.vdma import Device
from mkdocs_safety_case.reading.records.devices import Catalogue
from mkdocs_safety_case.reading.records.folders import Folder

# Comparing with every id is quadratic, which a large case with a missing folder would feel.
_MOST_SUGGESTIONS = 50
_Size = tuple[int, int]


def with_nested(record: Record) -> Iterator[Record]:
    yield record
    for item, _ in record.links():
        if isinstance(item, Record):
            yield from with_nested(item)


def written_in(folder: Folder) -> list[Record]:
    """A folder's records, also those written in place. Tables are left out: they have ids of their own."""
    return [nested for record in folder.records if record.kind != "table" for nested in with_nested(record)]


def _with_planned_tests(record: Record, functions: Container[str]) -> Record:
    """Makes a verification of a planned test, such as `SF-01/energy`, name that test's function."""
    if not isinstance(record, Verification):
        return record
    planned = tuple(
        each for each in record.verifies if "/" in each.id and each.id.partition("/")[0] in functions
    )
    targets = {
        name: Reference(name, each.location)
        for each in record.verifies
        for name in [each.id.partition("/")[0] if each in planned else each.id]
    }
    # A function that is named by itself too is verified as a whole.
    whole = [
        each
        for each in record.verifies
        if each not in planned and any(test.id.startswith(f"{each.id}/") for test in planned)
    ]
    update = {"verifies": tuple(targets.values()), "planned": (*planned, *whole)}
    return record.model_copy(update=update) if planned else record


def add_once(index: dict[str, Record], record: Record, findings: list[Finding]) -> bool:
    """Adds a record to an index by folded id, unless that is taken."""
    first = index.setdefault(record.id.casefold(), record)
    if first is not record:
        place = first.at("id")
        taken = msg("The id '{id}' is already used at {place}.", id=record.id, place=place)
        alike = msg(
            "The id '{id}' differs only in case from '{other}' at {place}.",
            id=record.id,
            other=first.id,
            place=place,
        )
        advice = msg("Rename one; to share a record, write it once and name it by id.")
        message = sentences(taken if first.id == record.id else alike, advice)
        findings.append(Code.DUPLICATE_ID.at(record.at("id"), message))
    return first is record


@dataclass(frozen=True)
class Surroundings:
    """What a folder can name besides its own records: the library's, and for a model its base's."""

    records: dict[str, Record] = field(default_factory=dict)
    # Where each of the records is written: a base's id, or the library.
    homes: dict[str, str] = field(default_factory=dict)
    vendor_devices: list[Device] = field(default_factory=list)
    chosen_devices: dict[tuple[str, str | None], str] = field(default_factory=dict)
    unread: set[str] = field(default_factory=set)
    has_unknown_ids: bool = False
    # What a model does not have, with the entry under `without` that says so.
    left_out: dict[str, Reference] = field(default_factory=dict)


class Scope:
    """The records that a folder can name, with its own references checked."""

    def __init__(self, folder: Folder, outer: Surroundings | None = None) -> None:
        self.folder = folder
        self.outer = outer = outer or Surroundings()
        self.findings = folder.findings
        self.unread = folder.unread | outer.unread
        self.has_unknown_ids = folder.has_unknown_ids or outer.has_unknown_ids
        self.vendor_devices = [*outer.vendor_devices, *folder.devices]
        self.catalogue = Catalogue(self.vendor_devices)
        self.devices: dict[tuple[str, str | None], str] = dict(outer.chosen_devices)
        self.records: dict[str, Record] = dict(outer.records)
        folded = {record_id.casefold(): record for record_id, record in self.records.items()}
        written = written_in(folder)
        functions = {each.id for each in (*self.records.values(), *written) if each.kind == "function"}
        functions |= self.unread | outer.left_out.keys()
        written = [_with_planned_tests(record, functions) for record in written]
        self.own = [record for record in written if add_once(folded, record, self.findings)]
        self.records |= {record.id: record for record in self.own}
        for record in [*written, *filter(None, [folder.machine])]:
            self.check_links(record)
        self.fitted: dict[str, Fitted] = {}
        for entry in [*(folder.machine.fitted if folder.machine else ()), *folder.fitted]:
            self._fit(entry)
            # A model's entry may take its use case from the base's.
            if not (folder.machine and folder.machine.based_on):
                self.check_component(entry)
        self.check_nesting(self.own)

    def as_surroundings(self, home: str) -> Surroundings:
        homes = dict.fromkeys(self.records, home) | self.outer.homes
        return Surroundings(
            self.records, homes, self.vendor_devices, self.devices, self.unread, self.has_unknown_ids
        )

    def _fit(self, entry: Fitted) -> None:
        form = tag_form(entry.tag)
        if not form:
            message = msg("tag: '{tag}' is no tag. Give the part's mark on the schematic.", tag=entry.tag)
            self.findings.append(Code.INVALID_VALUE.at(entry.at("tag"), message))
        elif (first := self.fitted.setdefault(form, entry)) is not entry:
            message = msg(
                "The tag '{tag}' is already fitted at {place}. One tag is one part.",
                tag=entry.tag,
                place=first.at("tag"),
            )
            self.findings.append(Code.DUPLICATE_ID.at(entry.at("tag"), message))

    def check_component(self, entry: Fitted) -> None:
        if entry.component and entry.component.id in self.catalogue:
            self.choose_device(entry.component, entry.use_case)
        elif entry.component:
            self._check_reference(entry.component, ("component",))

    def check_links(self, record: Record) -> None:
        for user in _users_in(record):
            if user.component:
                self.choose_device(user.component, user.use_case)
        for item, kinds in record.links():
            is_device = kinds == ("component",) and item.id in self.catalogue
            if isinstance(item, Reference) and not is_device:
                self._check_reference(item, kinds)

    def choose_device(self, reference: Reference, use_case: str | None) -> None:
        if reference.id not in self.catalogue:
            return
        if component := self.catalogue.component(reference, use_case, self.findings):
            self.records[component.id] = component
            self.devices[reference.id, use_case] = component.id

    def _check_reference(self, reference: Reference, kinds: tuple[str, ...]) -> None:
        target = self.records.get(reference.id)
        wanted = listed((KIND_NAMES[kind] for kind in kinds), OR)
        if target is None and (leaving := self.outer.left_out.get(reference.id)):
            message = msg(
                "{id} is left out, but is still named at {place}. "
                "Leave that record out too, or replace it with one that does not name it.",
                id=reference.id,
                place=reference.location,
            )
            self.findings.append(Code.UNKNOWN_REFERENCE.at(leaving.location, message))
        elif target is None and reference.id not in self.unread and not self.has_unknown_ids:
            known = [record.id for record in self.records.values() if record.kind in kinds]
            known += self.catalogue.choices if "component" in kinds else []
            hint = suggestion(reference.id, known) if len(self.findings) < _MOST_SUGGESTIONS else None
            problem = msg("There is no {wanted} '{id}'.", wanted=wanted, id=reference.id)
            message = sentences(problem, hint or msg("Correct the id, or add the record."))
            self.findings.append(Code.UNKNOWN_REFERENCE.at(reference.location, message))
        elif target is not None and target.kind not in kinds:
            message = msg(
                "'{id}' is a {kind}. Name a {wanted} here.",
                id=reference.id,
                kind=target.kind_name,
                wanted=wanted,
            )
            self.findings.append(Code.UNKNOWN_REFERENCE.at(reference.location, message))

    def check_nesting(self, records: Iterable[Record]) -> None:
        measured: dict[str, _Size] = {}
        for record in records:
            if isinstance(record, Function | Subsystem):
                size, height = self._measure(record, [record.id], measured)
                if size > limits.SUBSYSTEMS_IN_A_FUNCTION or height > limits.SUBSYSTEM_NESTING:
                    message = msg(
                        "{id} is past the limit of {subsystems} subsystems or {levels} levels of them.",
                        id=record.id,
                        subsystems=limits.SUBSYSTEMS_IN_A_FUNCTION,
                        levels=limits.SUBSYSTEM_NESTING,
                    )
                    self.findings.append(Code.LIMIT_EXCEEDED.at(record.at(), message))

    def _measure(self, record: Record, path: list[str], measured: dict[str, _Size]) -> _Size:
        """How many subsystems a record expands to, and how deep."""
        if record.id in measured:
            return measured[record.id]
        size, height = 1, 0
        for item, kinds in record.links() if len(path) <= limits.SUBSYSTEM_NESTING + 1 else ():
            member = self.records.get(item.id)
            if kinds != ("subsystem",) or not isinstance(member, Subsystem):
                continue
            if member.id in path:
                cycle = listed([*path[path.index(member.id) :], member.id], " → ")
                location = item.location if isinstance(item, Reference) else item.at()
                message = msg(
                    "A subsystem contains itself: {cycle}. Remove one of these references.", cycle=cycle
                )
                self.findings.append(Code.REFERENCE_CYCLE.at(location, message))
                continue
            inner_size, inner_height = self._measure(member, [*path, member.id], measured)
            size, height = size + inner_size, max(height, inner_height + 1)
        measured[record.id] = size, height
        return size, height


def reached_from(start: Iterable[Record], everything: MachineCase, scope: Scope) -> dict[str, Record]:
    """The given records and all that they use, directly or not."""
    records: dict[str, Record] = {}
    waiting = list(start)
    while waiting:
        record = everything.records[waiting.pop().id]
        if record.id in records:
            continue
        records[record.id] = record
        if record.kind == "verification":
            continue
        if everything.base and record.id in scope.outer.records:
            # What it names may be left out or replaced here.
            scope.check_links(record)
        _choose_fitted_devices(record, everything, scope)
        waiting += everything.uses(record)
    return records


def _choose_fitted_devices(record: Record, everything: MachineCase, scope: Scope) -> None:
    """Chooses the vendors' devices for a record's fitted parts. A use may name its own use case."""
    for user in _users_in(record):
        if everything.base and (entry := everything.fitted_for(user)):
            scope.check_component(entry)
        if user.use_case and not user.component and (named := everything.component_named_by(user)):
            scope.choose_device(Reference(named[0].id, user.at("use_case")), user.use_case)


def _users_in(record: Record) -> list[Part | Subsystem]:
    return [record, *record.parts] if isinstance(record, Subsystem) else []


def uses_by_tag(records: Iterable[Record]) -> dict[str, list[Part | Subsystem]]:
    """The parts and subsystems in these records, by the form of their tag."""
    uses = defaultdict(list)
    for user in (user for record in records for user in _users_in(record)):
        uses[tag_form(user.tag)].append(user)
    return dict(uses)


def verifications_of(records: dict[str, Record], scope: Scope) -> dict[str, Record]:
    """The verifications of the library and the base that verify any of the records."""
    for own in (record for record in scope.own if isinstance(record, Verification)):
        for target in (target for target in own.verifies if target.id not in records):
            if (base := scope.outer.homes.get(target.id, "")) == IN_LIBRARY:
                problem = msg("{id} is in the library, but this machine does not use it.", id=target.id)
            else:
                problem = msg("{id} is in {base}, but this machine does not use it.", id=target.id, base=base)
            message = sentences(problem, msg("Remove it here."))
            scope.findings.append(Code.UNKNOWN_REFERENCE.at(target.location, message))
    return {
        name: record
        for name, record in scope.outer.records.items()
        if isinstance(record, Verification) and any(target.id in records for target in record.verifies)
    }
