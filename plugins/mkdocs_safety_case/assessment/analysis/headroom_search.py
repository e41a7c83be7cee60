"""Searches how far one figure of a part can move while its function stays met.

The search steps along a `Scale` of printable values, and a `Variation` proves each range that it crosses.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

from mkdocs_safety_case.assessment.achieved.advice import with_values
from mkdocs_safety_case.assessment.achieved.blocks import RatesAndDcs, weighings
from mkdocs_safety_case.assessment.achieved.chain import assess_chain, assess_subsystem
from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.subsystem_results import PartResult, SubsystemResult
from mkdocs_safety_case.assessment.worksheet import Context
from mkdocs_safety_case.model.hardware import Subsystem
from mkdocs_safety_case.model.levels import lowest, reaches
from mkdocs_safety_case.standards import bands
from mkdocs_safety_case.standards.built_in_tables import Lookup
from mkdocs_safety_case.standards.formulas import HIGHEST_DC, average_dc

Kind = Literal["mttfd", "dc", "nop"]
_PER_DECADE = 900


def _three_digits(mark: int) -> Fraction:
    """Mark 0 is 1.00, mark 1 is 1.01, and mark 900 is 10.0."""
    decade, step = divmod(mark, _PER_DECADE)
    return (100 + step) * Fraction(10) ** (decade - 2)


def _three_digits_at_or_below(value: Fraction) -> int:
    decade = len(str(value.numerator)) - len(str(value.denominator))
    if value < Fraction(10) ** decade:
        decade -= 1
    return decade * _PER_DECADE + math.floor(value / Fraction(10) ** (decade - 2)) - 100


@dataclass(frozen=True)
class Scale:
    """The values that a limit can have, as numbered marks. `worst` and `best` lie beyond any real part."""

    value: Callable[[int], Fraction]
    at_or_below: Callable[[Fraction], int]
    worst: Fraction
    best: Fraction

    def next_mark(self, value: Fraction, upwards: bool) -> int:
        """The value's own mark, or else the first on that side of it."""
        mark = self.at_or_below(value)
        return mark + 1 if upwards and self.value(mark) < value else mark


_LEAST, _MOST = Fraction(1, 1000), Fraction(10**12)
SCALES: dict[Kind, Scale] = {
    "mttfd": Scale(_three_digits, _three_digits_at_or_below, _LEAST, _MOST),
    "dc": Scale(lambda mark: Fraction(mark, 10), lambda dc: math.floor(dc * 10), Fraction(0), HIGHEST_DC),
    "nop": Scale(_three_digits, _three_digits_at_or_below, _MOST, _LEAST),
}


Use = tuple[SubsystemResult, PartResult]
# The keys to set on one use, for a value.
Setting = Callable[[PartResult, Fraction], Mapping[str, object]]
NO_OTHER_DC = {"dc_measure": None, "failure_modes": (), "dc_justification": None}


class Variation:
    """Calculates a function again with other values for one figure of one part.

    `relied_on` says that another function's reduction needs this one to have a level.
    """

    def __init__(
        self,
        function: FunctionResult,
        context: Context,
        relied_on: bool,
        uses: Sequence[Use],
        setting: Setting,
    ) -> None:
        self._function, self._context, self._relied_on, self._setting = function, context, relied_on, setting
        self._leaves = {each.id: each for each in function.subsystems if not each.members}
        self._uses: dict[str, list[PartResult]] = {}
        for subsystem, part in uses:
            self._uses.setdefault(subsystem.id, []).append(part)
        self._least_life = bands.start_of(Lookup(context.tables), bands.MTTFD, "low")
        self._tried: dict[Fraction, tuple[bool, list[SubsystemResult]]] = {}

    def holds_at(self, value: Fraction) -> bool:
        return self._try(value)[0]

    def holds_between(self, one: Fraction, other: Fraction, *, across_a_step: bool = False) -> bool:
        """Whether the function is proved to be met at every value between the two.

        Lifetimes and DCavg can move in opposite ways, so both ends may hold and the middle fail.
        No value between is worse than the shorter lifetimes together with the lowest DCavg.
        """
        if not (self.holds_at(other) and self.holds_at(one)):
            return False
        first, second = self._try(one)[1], self._try(other)[1]
        if not across_a_step and list(map(self._rules, first)) != list(map(self._rules, second)):
            return False
        worst = [self._worst_of(*ends) for ends in zip(first, second, strict=True)]
        is_an_end = any(all(a is b for a, b in zip(worst, end, strict=True)) for end in (first, second))
        return is_an_end or self._is_met(worst)

    def _try(self, value: Fraction) -> tuple[bool, list[SubsystemResult]]:
        if value not in self._tried:
            results = [
                assess_subsystem(
                    _with(self._leaves[name], ((part, self._setting(part, value)) for part in parts)),
                    self._context,
                )
                for name, parts in self._uses.items()
            ]
            self._tried[value] = self._is_met(results), results
        return self._tried[value]

    def _is_met(self, changed: list[SubsystemResult]) -> bool:
        if any(each.has_errors for each in changed):
            return False
        known = self._leaves | {each.id: each for each in changed}
        function = replace(self._function, chain=assess_chain(replace(self._context, known=known)))
        return function.met and (
            not self._relied_on or (function.mpla is not None and reaches(function.mpla, function.mplr))
        )

    def _rules(self, result: SubsystemResult) -> list[object]:
        """What switches from one way of counting to another. Each switches at most once on the way."""
        return [
            result.pfhd is None,
            *(bool(each.dc and each.part.dc_measure) for each in result.parts),
            *(
                (each.block, each.failure_rate * self._least_life > 1)
                for each in result.parts
                if each.part.block
            ),
        ]

    def _worst_of(self, one: SubsystemResult, other: SubsystemResult) -> SubsystemResult:
        """A result that is no better than any between the two."""
        shorter = min(one, other, key=lambda each: (-sum(p.failure_rate for p in each.parts), each.dcavg))
        if not (shorter.category and shorter.category.has_diagnostics):
            return shorter
        dcavg = _lowest_dcavg(one, other)
        if dcavg == shorter.dcavg:
            return shorter
        # With one DC on every part, that is the DCavg. No block may gain its credit by it.
        alike = [
            (each, {**NO_OTHER_DC, "dc": dcavg, "block": each.block}) for each in shorter.parts if each.mttfd
        ]
        result = assess_subsystem(_with(shorter, alike), self._context)
        return replace(result, rating=replace(result.rating, level=lowest([result.level, shorter.level])))


def _with(result: SubsystemResult, changes: Iterable[tuple[PartResult, Mapping[str, object]]]) -> Subsystem:
    subsystem = result.subsystem
    for use, values in changes:
        subsystem = with_values(subsystem, values, use)
    return subsystem


def _lowest_dcavg(one: SubsystemResult, other: SubsystemResult) -> Fraction:
    found = [one.dcavg or Fraction(0), other.dcavg or Fraction(0)]
    if [each.block for each in one.parts] == [each.block for each in other.parts]:
        ends = zip(weighings(one.channels), weighings(other.channels), strict=True)
        found += [_lowest_average(first, second) for first, second in ends if first]
    return min(found)


def _lowest_average(first: RatesAndDcs, second: RatesAndDcs) -> Fraction:
    """The lowest DCavg with each rate and DC between its two ends: where the poorer DCs weigh most."""
    ranges = [(sorted((a[0], b[0])), min(a[1], b[1])) for a, b in zip(first, second, strict=True)]
    borders = {Fraction(-1), *(dc for (least, most), dc in ranges if least != most)}
    return min(
        average_dc([(most if dc <= border else least, dc) for (least, most), dc in ranges])
        for border in borders
    )


# How often the gap between two neighbouring figures is halved before the search stops short of it.
_HALVINGS = 8


def furthest(variation: Variation, scale: Scale, today: Fraction, end: Fraction) -> Fraction:
    """The last figure towards `end` with no loss before it."""
    mark, last = scale.next_mark(today, upwards=end > today), scale.at_or_below(end)
    if not _holds_in_gap(variation, today, scale.value(mark), _HALVINGS):
        return today
    return scale.value(_reach(variation, scale, mark, last))


def _reach(variation: Variation, scale: Scale, start: int, stop: int) -> int:
    """The last mark from `start` towards `stop` that is proved, found by halving."""
    if abs(stop - start) <= 1:
        return stop if _holds_in_gap(variation, scale.value(start), scale.value(stop), _HALVINGS) else start
    if variation.holds_between(scale.value(start), scale.value(stop)):
        return stop
    middle = (start + stop) // 2
    reached = _reach(variation, scale, start, middle)
    return _reach(variation, scale, middle, stop) if reached == middle else reached


def _holds_in_gap(variation: Variation, near: Fraction, far: Fraction, halvings: int) -> bool:
    """Whether the function is met all the way between two neighbouring marks."""
    if not variation.holds_at(far):
        return False
    if variation.holds_between(near, far, across_a_step=not halvings):
        return True
    middle = (near + far) / 2
    return halvings > 0 and all(
        _holds_in_gap(variation, *half, halvings - 1) for half in ((near, middle), (middle, far))
    )
