"""The notes kept while one record is assessed, and what a subsystem is assessed for."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from mkdocs_safety_case.assessment.results.subsystems import Step, SubsystemKind, SubsystemResult
from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.hardware import Subsystem
from mkdocs_safety_case.model.levels import Level
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.standards.tables import Lookup, Tables


@dataclass(frozen=True)
class Context:
    """`trials` replace subsystems by id, to try out a change."""

    case: MachineCase
    tables: Tables
    function: Function
    mplr: Level | None
    trials: Mapping[str, Subsystem] = field(default_factory=dict)

    @property
    def machine(self) -> Machine:
        return self.case.machine


class Worksheet(Lookup):
    """Collects the steps, findings and table cells of one record."""

    def __init__(self, tables: Tables, record_id: str) -> None:
        super().__init__(tables)
        self.record_id = record_id
        self.steps: list[Step] = []
        self.findings: list[Finding] = []

    @property
    def has_errors(self) -> bool:
        return any(finding.is_error for finding in self.findings)

    def step(self, label: str, working: str, result: str, clause: str) -> None:
        self.steps.append(Step(label, working, result, clause))

    def report(self, code: Code, location: Location, message: str, only_in: Function | None = None) -> None:
        finding = code.at(location, message, self.record_id)
        self.findings.append(replace(finding, function=only_in.id) if only_in else finding)

    def result(self, subsystem: Subsystem, kind: SubsystemKind, **figures: Any) -> SubsystemResult:
        """The one place where a subsystem's result is made: any error removes all credit."""
        members: tuple[SubsystemResult, ...] = figures.get("members", ())
        if self.has_errors:
            figures |= {"level": None, "other_level": None, "pfhd": None, "excluded": False}
        if members:
            figures["pfhd_basis"] = frozenset(cell for member in members for cell in member.pfhd_basis)
        return SubsystemResult(
            subsystem,
            kind,
            steps=tuple(self.steps),
            basis=frozenset(self.cells).union(*(member.basis for member in members)),
            findings=tuple(self.findings),
            **figures,
        )


def level_text(level: Level | None) -> str:
    return "no level" if level is None else str(level)
