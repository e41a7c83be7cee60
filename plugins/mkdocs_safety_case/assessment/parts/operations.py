"""How often a part is operated in a year (SP Report 2011:81, 5.1.4)."""

from collections.abc import Sequence
from fractions import Fraction

from mkdocs_safety_case.assessment.results.parts import Operations
from mkdocs_safety_case.model.display import given
from mkdocs_safety_case.model.hardware import PartData
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.standards import lifetimes


class UnusableError(Exception):
    """A part's data give no figure, for a reason that lies in `key`."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(problem)
        self.key = key


def stated_operations(part: PartData, machine: Machine) -> Operations | None:
    if part.nop and part.cycle_time:
        raise UnusableError("cycle_time", "nop and cycle_time are both given. Keep one of them.")
    if part.nop:
        return Operations(part.nop, f"nop {given(part.nop)}")
    if not part.cycle_time:
        return None
    if part.cycle_time >= lifetimes.DAY_IN_SECONDS and machine.days_per_year:
        days = part.cycle_time / lifetimes.DAY_IN_SECONDS
        nop = machine.days_per_year / days
        return Operations(
            nop, f"nop {given(nop)} [{given(machine.days_per_year)} working days / {given(days)}]"
        )
    if machine.hours_per_year is None:
        raise UnusableError(
            "cycle_time", "cycle_time needs days_per_year and hours_per_day. Add them to machine.md."
        )
    nop = lifetimes.operations_per_year(machine.hours_per_year, part.cycle_time)
    return Operations(
        nop, f"nop {given(nop)} [{given(machine.hours_per_year)} h × 3600 / {given(part.cycle_time)} s]"
    )


def total_of(uses: Sequence[Operations]) -> Operations | None:
    """Given once, or alike everywhere, that is the total. Uses that differ each give their own share."""
    if len({use.nop for use in uses}) < 2:
        return uses[0] if uses else None
    nop = sum((use.nop for use in uses), Fraction(0))
    terms = " + ".join(given(use.nop) for use in uses) if len(uses) <= 10 else f"{len(uses)} uses"
    return Operations(nop, f"nop {given(nop)} [all uses: {terms}]")
