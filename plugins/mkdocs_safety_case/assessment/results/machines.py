"""What is found of hazards, functions, machines and the whole case."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Literal

from mkdocs_safety_case.assessment.results.subsystems import Step, SubsystemResult
from mkdocs_safety_case.model.case import Case, MachineCase
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.functions import Function, Reduction
from mkdocs_safety_case.model.hazards import Hazard, Scenario
from mkdocs_safety_case.model.levels import Level, reaches
from mkdocs_safety_case.model.machine import Confirmation, Machine
from mkdocs_safety_case.model.record import Record, Stamp
from mkdocs_safety_case.model.tables import Cell
from mkdocs_safety_case.model.verifications import Verification
from mkdocs_safety_case.standards.tables import Tables


@dataclass(frozen=True, slots=True)
class ScenarioResult:
    """`path` is the way through the risk graph, as far as the scenario takes one."""

    scenario: Scenario
    method: str | None
    level: Level | None
    working: str
    path: tuple[str, ...] = ()
    basis: frozenset[Cell] = frozenset()


@dataclass(frozen=True, slots=True)
class HazardResult:
    hazard: Hazard
    scenarios: tuple[ScenarioResult, ...]
    level: Level | None
    findings: tuple[Finding, ...]

    @property
    def basis(self) -> frozenset[Cell]:
        return frozenset(cell for scenario in self.scenarios for cell in scenario.basis)


@dataclass(frozen=True, slots=True)
class Requirement:
    """`overall` is the level before reductions."""

    level: Level | None
    overall: Level | None
    steps: tuple[Step, ...] = ()
    basis: frozenset[Cell] = frozenset()
    findings: tuple[Finding, ...] = ()
    reductions: tuple[Reduction, ...] = ()


@dataclass(frozen=True, slots=True)
class Change:
    """One change that reaches the MPLr: set `values` on the subsystem, or on the part at `part`."""

    text: str
    subsystem: str
    values: Mapping[str, object]
    part: tuple[str, int] | None
    level: Level


@dataclass(frozen=True, slots=True)
class Advice:
    """For a shortfall: what limits the function, and what would help."""

    limiting: tuple[str, ...]
    changes: tuple[Change, ...]
    remark: str


@dataclass(frozen=True, slots=True)
class ChecklistLine:
    item: str
    meaning: str
    clause: str
    state: Literal["closed", "open", "not applicable"]
    closed_by: tuple[str, ...]
    reason: str


@dataclass(frozen=True)
class FunctionResult:
    """`chain` is the function's subsystems, taken in series."""

    function: Function
    requirement: Requirement
    chain: SubsystemResult
    hazards: tuple[HazardResult, ...] = ()
    advice: Advice | None = None

    @property
    def id(self) -> str:
        return self.function.id

    @property
    def mplr(self) -> Level | None:
        return self.requirement.level

    @property
    def mpla(self) -> Level | None:
        return self.chain.level

    @property
    def pfhd(self) -> Fraction | None:
        return self.chain.pfhd

    @property
    def met(self) -> bool:
        return reaches(self.mpla, self.mplr) or (self.chain.excluded and self.mplr is not None)

    @cached_property
    def subsystems(self) -> tuple[SubsystemResult, ...]:
        """Nested ones too, each once."""
        return tuple(
            {result.id: result for member in self.chain.members for result in member.walk()}.values()
        )

    @property
    def basis(self) -> frozenset[Cell]:
        return self.requirement.basis | self.chain.basis


@dataclass(frozen=True, slots=True)
class VerificationResult:
    verification: Verification
    outcome: Literal["passed", "failed", "open"]
    has_evidence: bool
    tests: tuple[tuple[str, str], ...]


@dataclass(frozen=True, slots=True)
class ReviewState:
    state: Literal["draft", "reviewed", "outdated"]
    stamp: Stamp | None = None
    changed: tuple[str, ...] = ()
    by_author: bool = False


@dataclass(frozen=True, slots=True)
class CoverageLine:
    failure_mode: str
    meaning: str
    generic: Level
    by_person: tuple[str, ...]
    hazards: tuple[str, ...]
    ours: Level | None
    state: Literal["covered", "below", "gap", "dismissed", "no requirement"]
    reason: str


@dataclass(frozen=True, slots=True)
class Waived:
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
    case: MachineCase
    tables: Tables
    functions: Mapping[str, FunctionResult]
    hazards: Mapping[str, HazardResult] = field(default_factory=dict)
    verifications: Mapping[str, VerificationResult] = field(default_factory=dict)
    checklists: Mapping[str, tuple[ChecklistLine, ...]] = field(default_factory=dict)
    coverage: tuple[CoverageLine, ...] = ()
    confirmations: Mapping[str, Confirmation] = field(default_factory=dict)
    trace: Trace = field(default_factory=Trace)
    # By kind and id, since a machine may share its id with a record.
    reviews: Mapping[tuple[str, str], ReviewState] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    waived: tuple[Waived, ...] = ()

    @property
    def machine(self) -> Machine:
        return self.case.machine

    @property
    def id(self) -> str:
        return self.machine.id

    def review_of(self, record: Record) -> ReviewState:
        return self.reviews.get((record.kind, record.id), ReviewState("draft"))

    @cached_property
    def _findings_by_record(self) -> dict[str | None, list[tuple[int, Finding]]]:
        grouped: dict[str | None, list[tuple[int, Finding]]] = {}
        for order, finding in enumerate(self.findings):
            grouped.setdefault(finding.record, []).append((order, finding))
        return grouped

    def findings_on(self, record: Record) -> list[Finding]:
        """For a function, also the findings on what it is made of and verified by."""
        records = [*self.trace.reach.get(record.id, [record]), *self.trace.verifications_in(record.id)]
        numbered = sorted(
            pair for related in records for pair in self._findings_by_record.get(related.id, ())
        )
        return [f for _, f in numbered if record.kind != "function" or f.function in (None, record.id)]

    @cached_property
    def tables_used(self) -> list[str]:
        cells = [hazard.basis for hazard in self.hazards.values()]
        cells += [function.basis | function.chain.pfhd_basis for function in self.functions.values()]
        return sorted(
            {cell.table for group in cells for cell in group} | ({"generic"} if self.coverage else set())
        )


@dataclass(frozen=True)
class Assessment:
    """`findings` are those of the whole case, without the waived ones."""

    case: Case
    machines: tuple[MachineResult, ...]
    findings: tuple[Finding, ...]

    @property
    def has_errors(self) -> bool:
        return any(finding.is_error for finding in self.findings)
