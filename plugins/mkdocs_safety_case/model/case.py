"""A case as it was read: machines with their records, files and tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from mkdocs_safety_case.model.failure_modes import Fault
from mkdocs_safety_case.model.fields import Reference
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.hardware import Component, Part, Subsystem
from mkdocs_safety_case.model.kept_stamps import KeptStamp
from mkdocs_safety_case.model.languages import Catalogs
from mkdocs_safety_case.model.layers import set_aside_by
from mkdocs_safety_case.model.machine import Fitted, Machine
from mkdocs_safety_case.model.messages import Message
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.spelling import natural_order, tag_form
from mkdocs_safety_case.model.tables import Table, TableRecord

R = TypeVar("R", bound=Record)
NOT_WHOLE = "not whole"
# Stands where a machine's id could, and so has a space.
IN_LIBRARY = "the library"


@dataclass(frozen=True, slots=True)
class Attachment:
    """An evidence file or image. `content_digest` ignores the line ends of a text file."""

    path: Path
    size: int
    sha256: str
    content_digest: str
    # Where it is shown as an image: what print would lose.
    print_fault: Message | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class TestOutcome:
    """One test of a JUnit report: passed, failed, skipped or unknown; or its run, if NOT_WHOLE."""

    name: Message | str
    class_name: str
    outcome: str


@dataclass(frozen=True)
class MachineCase:
    """One machine with the records that it has or uses, also those written in place."""

    machine: Machine
    records: Mapping[str, Record]
    own_tables: Mapping[str, Table] = field(default_factory=dict)
    # By the reference that names it; a missing file is absent.
    attachments: Mapping[Reference, Attachment] = field(default_factory=dict)
    # The id of the record whose file a body links to.
    linked_records: Mapping[Reference, str] = field(default_factory=dict)
    test_reports: Mapping[str, tuple[TestOutcome, ...]] = field(default_factory=dict)
    # The record of the vendor's use case that each reference to a device resolves to.
    devices: Mapping[tuple[str, str | None], str] = field(default_factory=dict)
    # The record files that a copy of this machine needs, with the ids that it needs of each.
    sources: Mapping[str, frozenset[str]] = field(default_factory=dict)
    # The ids of the whole library, used or not.
    library: frozenset[str] = frozenset()
    table_records: tuple[TableRecord, ...] = ()
    readable: bool = True
    # From machine.md and the tables in fitted/, by the form of the tag.
    fitted: Mapping[str, Fitted] = field(default_factory=dict)
    # What is wrong with a missing file, where more is known than that it does not exist.
    missing_files: Mapping[Reference, Message] = field(default_factory=dict)
    base: "MachineCase | None" = None
    # Of a machine that cannot be read: the top of its bases, and whether a test of its own may have failed.
    stated_platform: str = ""
    may_hide_a_failure: bool = False
    # For each record that is not written in this machine's folder: the base's id, or IN_LIBRARY.
    homes: Mapping[str, str] = field(default_factory=dict)
    # The rows of the tables in faults/ that concern it, by their subject.
    faults: Mapping[str, tuple[Fault, ...]] = field(default_factory=dict)
    # By language.
    catalogs: Mapping[str, Catalogs] = field(default_factory=dict, repr=False)
    # Each hazard with a name under `function` that is no single function's.
    unguarded: tuple[tuple[str, Reference], ...] = ()
    # The tables that are read through a columns file: the user's own, which hold more than this case needs.
    adopted_tables: frozenset[str] = frozenset()
    # Those of all machines, by the record's kind and id.
    stamps: Mapping[str, Sequence[KeptStamp]] = field(default_factory=dict, repr=False)

    @property
    def lineage(self) -> "list[MachineCase]":
        """This machine, its base, the base of that, and so on."""
        return [self, *self.base.lineage] if self.base else [self]

    @cached_property
    def platform(self) -> str:
        return self.stated_platform or self.lineage[-1].machine.id

    def home_of(self, record: Record) -> str:
        """The machine in whose folder the record is written, or IN_LIBRARY."""
        return self.machine.id if record.kind == "machine" else self.homes.get(record.id, self.machine.id)

    def inherits(self, record: Record) -> bool:
        """Whether the base has this very record."""
        theirs = self.base.records.get(record.id) if self.base else None
        return theirs is not None and theirs.at() == record.at()

    def is_concerned_by(self, finding: Finding) -> bool:
        """Whether the finding is on what this machine uses. Another row of a shared table is not."""
        ids = self.sources.get(finding.location.file)
        return ids is not None and (finding.record in (None, self.machine.id) or finding.record in ids)

    def stamps_of(self, record: Record) -> Sequence[KeptStamp]:
        return self.stamps.get(record.label, ())

    @cached_property
    def _ordered(self) -> list[Record]:
        return [self.records[key] for key in sorted(self.records, key=natural_order)]

    def all_of(self, kind: type[R]) -> list[R]:
        return [record for record in self._ordered if isinstance(record, kind)]

    def get(self, kind: type[R], item: Record | Reference) -> R:
        record = self.records[item.id]
        if not isinstance(record, kind):
            raise TypeError(f"{item.id} is not a {kind.kind}")
        return record

    def fitted_for(self, user: Part | Subsystem) -> Fitted | None:
        if not self.fitted or (isinstance(user, Subsystem) and not user.is_one_unit):
            return None
        return self.fitted.get(tag_form(user.tag))

    def component_named_by(self, user: Part | Subsystem | Fitted) -> tuple[Reference, str | None] | None:
        """Its own component and use case, or else those that are fitted under its tag."""
        if user.component:
            return user.component, user.use_case
        fitted = None if not self.fitted or isinstance(user, Fitted) else self.fitted_for(user)
        if fitted and fitted.component and "component" not in set_aside_by(user):
            return fitted.component, user.use_case or fitted.use_case
        return None

    def component_of(self, user: Part | Subsystem | Fitted) -> Component | None:
        if (named := self.component_named_by(user)) is None:
            return None
        reference, use_case = named
        record = self.records.get(self.devices.get((reference.id, use_case), reference.id))
        return record if isinstance(record, Component) else None

    def uses(self, record: Record) -> list[Record]:
        """The records that `record` uses directly."""
        ids = [item.id for item, kinds in record.links() if kinds != ("component",)]
        # A library's verification may also name what only another machine uses.
        linked = [self.records[record_id] for record_id in ids if record_id in self.records]
        if isinstance(record, Subsystem):
            users: list[Part | Subsystem] = [record, *record.parts]
            linked += filter(None, map(self.component_of, users))
        elif isinstance(record, Machine):
            linked += filter(None, map(self.component_of, self.fitted.values()))
        return linked


@dataclass(frozen=True)
class Case:
    """What `load_case` read. Locations are relative to `root`; files stay inside `project`."""

    root: Path
    project: Path
    machines: tuple[MachineCase, ...]
    findings: tuple[Finding, ...]
    texts: Mapping[str, str] = field(default_factory=dict, repr=False)
    # Machines that were not asked for, but may share a design with one that was.
    related: tuple[MachineCase, ...] = field(default=(), repr=False)

    @property
    def readable(self) -> bool:
        return not any(finding.is_error for finding in self.findings)

    def source_line(self, location: Location) -> str:
        lines = self.texts.get(location.file, "").split("\n")
        return lines[location.line - 1] if 0 < location.line <= len(lines) else ""
