"""The results for one machine, and for the whole case."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from mkdocs_safety_case.assessment.results.function_results import FunctionResult, HazardResult
from mkdocs_safety_case.assessment.results.subsystem_results import PhysicalPart
from mkdocs_safety_case.model.case import Case, MachineCase
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.kept_stamps import KeptStamp
from mkdocs_safety_case.model.levels import Level
from mkdocs_safety_case.model.machine import Confirmation, Machine
from mkdocs_safety_case.model.messages import Message
from mkdocs_safety_case.model.record import Record, Stamp
from mkdocs_safety_case.model.spelling import natural_order
from mkdocs_safety_case.model.verifications import CarryOver, DesignStamp, Verification
from mkdocs_safety_case.standards.built_in_tables import Tables

Outcome = Literal["passed", "failed", "open"]
CoverageState = Literal["covered", "below", "gap", "dismissed", "no requirement"]


@dataclass(frozen=True, slots=True)
class ChecklistLine:
    """Whether one item of the checklist is closed for one function."""

    item: str
    meaning: Message
    clause: str
    state: Literal["closed", "open", "not applicable"]
    closed_by: tuple[str, ...]
    reason: str


@dataclass(frozen=True, slots=True)
class VerificationResult:
    """What a verification counts as, beside what it `reported`.

    A pass is `open` if it is for another design, or under rule set 2 if it is tied to no design.
    """

    verification: Verification
    outcome: Outcome
    has_evidence: bool
    tests: tuple[tuple[Message, str], ...]
    reported: Outcome
    # What changed in the design since `safety-case tested`.
    changed: tuple[Message, ...] = ()
    stamp: DesignStamp | None = None
    # The file of the stamp, if it is not in the record.
    kept: KeptStamp | None = None
    # The base whose result this is, unless the model has a stamp of its own.
    taken_from: str = ""

    @property
    def carried_over(self) -> tuple[CarryOver, ...]:
        return self.stamp.carried_over if self.stamp else ()


@dataclass(frozen=True, slots=True)
class ReviewState:
    """Whether a record is reviewed, and what has changed since."""

    state: Literal["draft", "reviewed", "outdated"]
    stamp: Stamp | None = None
    changed: tuple[Message, ...] = ()
    # The records under review that the reviewer wrote.
    wrote: tuple[str, ...] = ()
    kept: KeptStamp | None = None
    # The base for which the review was made, if not for this machine.
    taken_from: str = ""

    @property
    def by_author(self) -> bool:
        return bool(self.wrote)


@dataclass(frozen=True, slots=True)
class CoverageLine:
    """How the machine's hazards cover one failure mode of the generic chart."""

    failure_mode: str
    meaning: Message
    generic: Level
    by_person: tuple[str, ...]
    hazards: tuple[str, ...]
    ours: Level | None
    state: CoverageState
    reason: str


@dataclass(frozen=True, slots=True)
class Waived:
    """A warning that a waiver accepts. `holder` is the id of the record with the waiver."""

    finding: Finding
    justification: str
    holder: str


@dataclass(frozen=True)
class Trace:
    """Who uses what, by id. `reach` is all that a function is made of, itself included."""

    users: Mapping[str, list[Record]] = field(default_factory=dict)
    reach: Mapping[str, list[Record]] = field(default_factory=dict)
    functions: Mapping[str, list[str]] = field(default_factory=dict)
    verified_by: Mapping[str, list[Verification]] = field(default_factory=dict)
    # The record that another is written in place in.
    holder: Mapping[str, Record] = field(default_factory=dict)

    def verifications_in(self, function_id: str) -> list[Verification]:
        found = (v for record in self.reach.get(function_id, ()) for v in self.verified_by.get(record.id, ()))
        return list({verification.id: verification for verification in found}.values())


@dataclass(frozen=True)
class MachineResult:
    """All that is calculated and found for one machine."""

    case: MachineCase
    tables: Tables
    functions: Mapping[str, FunctionResult]
    hazards: Mapping[str, HazardResult] = field(default_factory=dict)
    verifications: Mapping[str, VerificationResult] = field(default_factory=dict)
    checklists: Mapping[str, tuple[ChecklistLine, ...]] = field(default_factory=dict)
    coverage: tuple[CoverageLine, ...] = ()
    confirmations: Mapping[str, Confirmation] = field(default_factory=dict)
    trace: Trace = field(default_factory=Trace)
    # By the form of the tag.
    parts: Mapping[str, PhysicalPart] = field(default_factory=dict)
    # By kind and id, since a machine may share its id with a record.
    reviews: Mapping[tuple[str, str], ReviewState] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    waived: tuple[Waived, ...] = ()
    base: "MachineResult | None" = None
    # Those of its findings that rest on another model's failed test.
    failed_elsewhere: tuple[Finding, ...] = ()

    @property
    def machine(self) -> Machine:
        return self.case.machine

    @property
    def id(self) -> str:
        return self.machine.id

    @property
    def bases(self) -> "list[MachineResult]":
        """The machines that this one is based on, nearest first."""
        return [self.base, *self.base.bases] if self.base else []

    @property
    def borrowed_stamps(self) -> list[KeptStamp]:
        """The stamps that hold for this machine, but are kept by neither it nor one of its bases."""
        lineage = [case.machine.id for case in self.case.lineage]
        kept = [state.kept for state in self.reviews.values()] + [v.kept for v in self.verifications.values()]
        return [stamp for stamp in kept if stamp and stamp.machine not in lineage]

    @cached_property
    def spare_components(self) -> frozenset[str]:
        """The components that nothing of this machine names, such as the other rows of a parts list."""
        named = {
            *self.trace.users,
            *self.trace.verified_by,
            *(each.id for each in self.case.uses(self.machine)),
        }
        return frozenset(name for name, each in self.case.records.items() if each.kind == "component") - named

    def review_of(self, record: Record) -> ReviewState:
        return self.reviews.get((record.kind, record.id), ReviewState("draft"))

    @cached_property
    def _findings_by_record(self) -> dict[str | None, list[tuple[int, Finding]]]:
        grouped: dict[str | None, list[tuple[int, Finding]]] = {}
        for order, finding in enumerate(self.findings):
            grouped.setdefault(finding.record, []).append((order, finding))
        return grouped

    @cached_property
    def has_errors(self) -> bool:
        return any(finding.is_error for finding in self.findings)

    def findings_on(self, record: Record) -> list[Finding]:
        """The findings on a record; for a function, also on what it is made of and verified by."""
        numbered = sorted(
            pair for related in self._related(record) for pair in self._findings_by_record.get(related.id, ())
        )
        return [f for _, f in numbered if record.kind != "function" or f.function in (None, record.id)]

    def resting_on(self, part: PhysicalPart) -> list[str]:
        """The ids of the functions that use it."""
        names = {name for use in part.uses for name in self.trace.functions[use.subsystem.id]}
        return sorted(names, key=natural_order)

    def waived_on(self, function: Function) -> list[Waived]:
        ids = {record.id for record in self._related(function)} if self.waived else set()
        return [
            w for w in self.waived if w.finding.record in ids and w.finding.function in (None, function.id)
        ]

    def _related(self, record: Record) -> list[Record]:
        return [*self.trace.reach.get(record.id, [record]), *self.trace.verifications_in(record.id)]

    @cached_property
    def tables_used(self) -> list[str]:
        cells = [hazard.basis for hazard in self.hazards.values()]
        cells += [function.basis | function.chain.pfhd_basis for function in self.functions.values()]
        return sorted(
            {cell.table for group in cells for cell in group} | ({"generic"} if self.coverage else set())
        )


@dataclass(frozen=True)
class Assessment:
    """The results for every machine of a case. `findings` leaves out the waived ones."""

    case: Case
    machines: tuple[MachineResult, ...]
    findings: tuple[Finding, ...]

    @property
    def has_errors(self) -> bool:
        return any(finding.is_error for finding in self.findings)
