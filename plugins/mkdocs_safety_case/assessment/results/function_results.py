"""The results for hazards and functions: the level needed, the level achieved, and advice."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from mkdocs_safety_case.assessment.results.subsystem_results import Step, SubsystemResult
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.functions import Function, Reduction
from mkdocs_safety_case.model.hazards import Hazard, Scenario
from mkdocs_safety_case.model.levels import Level, reaches
from mkdocs_safety_case.model.messages import Message
from mkdocs_safety_case.model.tables import Cell


@dataclass(frozen=True, slots=True)
class ScenarioResult:
    """The level that one scenario needs. `path` is its way through the risk graph, if it takes one."""

    scenario: Scenario
    method: str | None
    level: Level | None
    working: Message
    path: tuple[str, ...] = ()
    basis: frozenset[Cell] = frozenset()
    # The title of the risk graph, if the method is one.
    graph: str = ""


@dataclass(frozen=True, slots=True)
class HazardResult:
    """The level that a hazard needs, which is the highest of its scenarios."""

    hazard: Hazard
    scenarios: tuple[ScenarioResult, ...]
    level: Level | None
    findings: tuple[Finding, ...]

    @property
    def basis(self) -> frozenset[Cell]:
        return frozenset(cell for scenario in self.scenarios for cell in scenario.basis)


@dataclass(frozen=True, slots=True)
class Requirement:
    """The MPLr of a function, with its working. `overall` is the level before reductions."""

    level: Level | None
    overall: Level | None
    steps: tuple[Step, ...] = ()
    basis: frozenset[Cell] = frozenset()
    findings: tuple[Finding, ...] = ()
    reductions: tuple[Reduction, ...] = ()
    # The level that it must have as another's redundant control or interlock, where that is above its own.
    as_redundant_control: Level | None = None


@dataclass(frozen=True, slots=True)
class Change:
    """One change that reaches the MPLr: set `values` on the subsystem, or on the part at `part`."""

    text: Message
    subsystem: str
    values: Mapping[str, object]
    part: tuple[str, int] | None
    level: Level
    # Each as NAME.KEY=VALUE, for `--set`.
    settings: tuple[str, ...] = ()

    @property
    def command(self) -> str:
        """The options that try this change. Double quotes work in every shell, for any setting."""
        return " ".join(f'--set "{setting}"' for setting in self.settings)


@dataclass(frozen=True, slots=True)
class Advice:
    """For a shortfall: what limits the function, and what would help."""

    limiting: tuple[str, ...]
    changes: tuple[Change, ...]
    remark: Message


@dataclass(frozen=True)
class FunctionResult:
    """What one function needs and achieves. `chain` is its subsystems, taken in series."""

    function: Function
    requirement: Requirement
    chain: SubsystemResult
    hazards: tuple[HazardResult, ...] = ()
    advice: Advice | None = None
    # An existing system under ISO 19014-2, 5.2. It has no MPLa, and is never met.
    exempt: bool = False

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
        if self.exempt:
            return False
        if self.mplr is Level.QM:
            return not self.chain.has_errors
        return reaches(self.mpla, self.mplr) or (self.chain.excluded and self.mplr is not None)

    @cached_property
    def subsystems(self) -> tuple[SubsystemResult, ...]:
        """Each of its subsystems once, also those inside a group."""
        return tuple(
            {result.id: result for member in self.chain.members for result in member.walk()}.values()
        )

    @property
    def basis(self) -> frozenset[Cell]:
        return self.requirement.basis | self.chain.basis
