"""The machine's physical parts: one for each tag, however many functions use it."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from mkdocs_safety_case.model.hardware import Component, Part, Subsystem
from mkdocs_safety_case.model.levels import Level
from mkdocs_safety_case.model.machine import Fitted
from mkdocs_safety_case.model.spelling import find_choice


@dataclass(frozen=True, slots=True)
class Operations:
    """Per year."""

    nop: Fraction
    working: str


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
        if self.operations:
            return self.counts_operations and self.operations.nop != total.nop
        return (
            self.counts_operations
            and find_choice(self.part.typical or "", ("hydraulic", "mechanical")) is None
        )


@dataclass(frozen=True)
class PhysicalPart:
    """`conflicts` leave every use without a level; `differences` only warn.

    `operations` is the total. It is `summed` where the uses differ, and `alike` where several give the same.
    """

    tag: str
    fitted: Fitted | None
    uses: tuple[PartUse, ...]
    operations: Operations | None
    conflicts: tuple[str, ...] = ()
    differences: tuple[str, ...] = ()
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
