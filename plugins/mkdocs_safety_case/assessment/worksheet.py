"""The notes kept while one record is assessed, and what a subsystem is assessed for."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from mkdocs_safety_case.assessment.results.subsystem_results import (
    NO_RATING,
    PhysicalPart,
    Step,
    SubsystemResult,
)
from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.hardware import Part, Subsystem
from mkdocs_safety_case.model.levels import Level
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.messages import NO_MESSAGE, Message, listed, msg, sentences, verbatim
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.model.spelling import tag_form
from mkdocs_safety_case.standards.built_in_tables import Lookup, Tables

# An MPLa that is missing is no level, but an MPLr that is missing could be any.
NO_LEVEL, UNKNOWN = msg("no level"), msg("unknown")


class UnusableError(Exception):
    """A part or a scenario gives no figure, because of `key`. Before a remedy, `reason` has no full stop."""

    def __init__(self, key: str, reason: Message, remedy: Message = NO_MESSAGE) -> None:
        self.key, self.reason = key, reason
        self.message = listed([reason, remedy], ". ") if remedy else reason
        super().__init__(self.message)


@dataclass(frozen=True)
class Context:
    """The machine and the function that a subsystem is assessed for.

    `trials` replace subsystems by id, to try out a change. Those in `known` are not calculated again.
    """

    case: MachineCase
    tables: Tables
    parts: Mapping[str, PhysicalPart]
    function: Function
    mplr: Level | None
    trials: Mapping[str, Subsystem] = field(default_factory=dict)
    known: Mapping[str, SubsystemResult] = field(default_factory=dict)

    @property
    def machine(self) -> Machine:
        return self.case.machine

    def physical(self, user: Part | Subsystem) -> PhysicalPart | None:
        return self.parts.get(tag_form(user.tag))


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

    def aside(self) -> "Worksheet":
        """An empty sheet, for working that the level does not rest on."""
        return Worksheet(self.tables, self.record_id)

    def step(self, label: Message, working: Message, result: Message, clause: str) -> None:
        self.steps.append(Step(label, working, result, clause))

    def report(
        self,
        code: Code,
        location: Location,
        *said: Message,
        only_in: Function | None = None,
        about: str | tuple[str, ...] = (),
        as_error: bool = False,
    ) -> None:
        """Adds a finding: what is wrong, and then what to do. With `only_in`, it holds for that function."""
        finding = code.at(location, sentences(*said), self.record_id, about=about, as_error=as_error)
        self.findings.append(replace(finding, function=only_in.id) if only_in else finding)

    def report_part(self, code: Code, part: Part, key: str, *said: Message) -> None:
        """Adds a finding about one key of a part, or with no key about the whole part."""
        self.report(code, part.at(key), *said, about=subject_of(part, key))

    def result(self, found: SubsystemResult) -> SubsystemResult:
        """The one place where a subsystem's result is closed: any error removes all credit."""
        if self.has_errors:
            found = replace(found, rating=NO_RATING, excluded=False)
        return replace(
            found,
            steps=tuple(self.steps),
            basis=frozenset(self.cells).union(*(member.basis for member in found.members)),
            findings=tuple(self.findings),
        )


def subject_of(part: Part, key: str = "") -> tuple[str, ...]:
    """The subject of a finding about a part."""
    return (part.tag or part.label, key) if key else (part.tag or part.label,)


def level_text(level: Level | None, missing: Message = NO_LEVEL) -> Message:
    return missing if level is None else verbatim(level)
