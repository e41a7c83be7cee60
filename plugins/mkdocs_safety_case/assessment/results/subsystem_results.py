"""What is found of parts and subsystems. Lifetimes are in years, shares in percent and rates per hour."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Literal

from mkdocs_safety_case.model.claims import Claim
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.hardware import Component, Declared, Part, Subsystem
from mkdocs_safety_case.model.levels import Category, Level
from mkdocs_safety_case.model.machine import Fitted
from mkdocs_safety_case.model.messages import NO_MESSAGE, Message, msg
from mkdocs_safety_case.model.spelling import find_choice
from mkdocs_safety_case.model.tables import Cell


@dataclass(frozen=True, slots=True)
class Operations:
    """How often a part is operated in a year."""

    nop: Fraction
    working: Message


@dataclass(frozen=True, slots=True)
class PartUse:
    """One place where a tag is written. `part` holds the data of the fitted part and the component too."""

    subsystem: Subsystem
    part: Part
    component: Component | None
    operations: Operations | None

    @property
    def counts_operations(self) -> bool:
        return bool(self.part.b10 or self.part.b10d or self.part.typical)

    @property
    def is_bought_in(self) -> bool:
        return bool(self.subsystem.declared or (self.component and self.component.declared))

    def takes(self, total: Operations) -> bool:
        """Whether its figures rest on operations that it does not give itself."""
        if not self.counts_operations:
            return False
        if self.operations:
            return self.operations.nop != total.nop
        return find_choice(self.part.typical or "", ("hydraulic", "mechanical")) is None


@dataclass(frozen=True)
class PhysicalPart:
    """The one part that a tag stands for, with all its uses.

    `conflicts` leave every use without a level; `differences` only warn.
    `operations` is the total. It is `summed` where the uses differ, and `alike` where several give the same.
    """

    tag: str
    fitted: Fitted | None
    uses: tuple[PartUse, ...]
    operations: Operations | None
    conflicts: tuple[Message, ...] = ()
    differences: tuple[Message, ...] = ()
    summed: bool = False
    alike: bool = False

    @cached_property
    def name(self) -> str:
        names = [self.fitted.name if self.fitted else "", *(use.part.name for use in self.uses)]
        return next(filter(None, names), self.tag)

    @cached_property
    def component(self) -> Component | None:
        return next((use.component for use in self.uses if use.component), None)

    @cached_property
    def complex(self) -> bool:
        return any(use.part.complex for use in self.uses)

    @cached_property
    def electronic(self) -> bool:
        return any(use.part.technology == "electronic" for use in self.uses)

    @cached_property
    def lowest_software(self) -> Level | None:
        return min((use.part.software.level for use in self.uses if use.part.software), default=None)


SubsystemKind = Literal["designed", "bought-in", "series", "parallel", "excluded", "exempt", "invalid"]
CHANNEL_TITLES = {
    "channel": msg("Channel 1"),
    "second_channel": msg("Channel 2"),
    "test_channel": msg("Test channel"),
}


@dataclass(frozen=True, slots=True)
class Step:
    """One line of a calculation, with enough in `working` to redo it by hand."""

    label: Message
    working: Message
    result: Message
    clause: str


@dataclass(frozen=True, slots=True)
class PartResult:
    """The figures of one use of a part, with its component's data. Excluded or invalid, it has no `mttfd`."""

    part: Part
    component: Component | None
    channel: str
    position: int
    mttfd: Fraction | None
    mttfd_working: Message
    t10d: Fraction | None
    dc: Fraction = Fraction(0)
    dc_working: Message = NO_MESSAGE
    # Its DC is the one that the HSR score gives, and not one of its own.
    dc_from_hsr: bool = False
    # qty / MTTFd, per year
    failure_rate: Fraction = Fraction(0)
    # The parallel block that it is in; empty unless that block earns its credit.
    block: str = ""

    @property
    def excluded(self) -> bool:
        return bool(self.part.fault_exclusion)

    @property
    def has_an_exclusion(self) -> bool:
        return self.excluded or any(mode.fault_exclusion for mode in self.part.failure_modes)

    @property
    def detected_rate(self) -> Fraction:
        """qty × DC / MTTFd"""
        return self.failure_rate * self.dc


@dataclass(frozen=True, slots=True)
class BlockResult:
    """Parts in parallel that earn their credit, and so count as one part."""

    name: str
    parts: tuple[PartResult, ...]
    mttfd: Fraction
    claim: Claim


@dataclass(frozen=True, slots=True)
class ChannelResult:
    """The figures of the channel that the subsystem lists under `key`.

    `failure_rate` is the sum before any credit for `blocks`. `uncapped` is None when every part is excluded.
    """

    key: str
    title: Message
    parts: tuple[PartResult, ...]
    failure_rate: Fraction = Fraction(0)
    uncapped: Fraction | None = None
    mttfd: Fraction | None = None
    blocks: tuple[BlockResult, ...] = ()


@dataclass(frozen=True, slots=True)
class PartAnswer:
    """What one part says of an HSR criterion."""

    part: str
    state: Literal["met", "not applicable", "not met", "not stated"]
    claim: Claim


@dataclass(frozen=True, slots=True)
class ScoreLine:
    """One CCF measure or HSR criterion."""

    name: str
    meaning: Message
    points: Fraction
    state: Literal["claimed", "not claimed", "not applicable"]
    claim: Claim
    # Empty unless the criterion is judged part by part.
    answers: tuple[PartAnswer, ...] = ()

    @property
    def lost_by(self) -> list[str]:
        """The parts that cost the criterion its points."""
        lacking = [each.part for each in self.answers if each.state in ("not met", "not stated")]
        return list(dict.fromkeys(lacking)) if self.state == "not claimed" else []


@dataclass(frozen=True, slots=True)
class Score:
    """The filled-in CCF or HSR sheet of a subsystem."""

    lines: tuple[ScoreLine, ...]
    total: Fraction
    working: Message = NO_MESSAGE


@dataclass(frozen=True, slots=True)
class Condition:
    """One demand of a category. `remedy` is shown if it does not hold."""

    text: Message
    holds: bool
    remedy: Message


@dataclass(frozen=True, slots=True)
class Rating:
    """The credit that a subsystem earns. `other_level` is by the rating that the machine did not choose."""

    level: Level | None = None
    other_level: Level | None = None
    pfhd: Fraction | None = None
    # The table cells behind the PFHd.
    pfhd_cells: frozenset[Cell] = frozenset()


NO_RATING = Rating()


@dataclass(frozen=True)
class SubsystemResult:
    """What is found of a subsystem of any kind, since templates may ask any subsystem for any figure."""

    subsystem: Subsystem
    kind: SubsystemKind
    rating: Rating = NO_RATING
    mttfd: Fraction | None = None
    dcavg: Fraction | None = None
    ccf: Score | None = None
    hsr: Score | None = None
    excluded: bool = False
    channels: tuple[ChannelResult, ...] = ()
    members: tuple["SubsystemResult", ...] = ()
    component: Component | None = None
    declared: Declared | None = None
    # A subsystem that is one unit, seen as a part: its data, and when it wears out.
    unit: PartResult | None = None
    conditions: tuple[Condition, ...] = ()
    steps: tuple[Step, ...] = ()
    # The table cells that the level rests on.
    basis: frozenset[Cell] = frozenset()
    findings: tuple[Finding, ...] = ()

    @property
    def id(self) -> str:
        return self.subsystem.id

    @property
    def name(self) -> str:
        return self.subsystem.title or (self.component.name if self.component else self.id)

    @property
    def level(self) -> Level | None:
        return self.rating.level

    @property
    def other_level(self) -> Level | None:
        return self.rating.other_level

    @property
    def pfhd(self) -> Fraction | None:
        return self.rating.pfhd

    @property
    def pfhd_basis(self) -> frozenset[Cell]:
        return self.rating.pfhd_cells.union(*(member.pfhd_basis for member in self.members))

    @property
    def category(self) -> Category | None:
        return self.subsystem.category if self.kind == "designed" else None

    @property
    def parts(self) -> list[PartResult]:
        return [part for channel in self.channels for part in channel.parts]

    @property
    def parts_or_unit(self) -> list[PartResult]:
        return [self.unit] if self.unit else self.parts

    @property
    def is_one_unit(self) -> bool:
        """It is listed like a part, having none of its own."""
        return self.kind in ("bought-in", "excluded", "exempt") and not (self.channels or self.members)

    @property
    def has_errors(self) -> bool:
        return any(finding.is_error for result in self.walk() for finding in result.findings)

    def walk(self) -> Iterator["SubsystemResult"]:
        yield self
        for member in self.members:
            yield from member.walk()
