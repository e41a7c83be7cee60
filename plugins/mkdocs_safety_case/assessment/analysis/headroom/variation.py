"""A function calculated again while one figure of one part varies."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from mkdocs_safety_case.assessment.achieved.blocks import as_counted
from mkdocs_safety_case.assessment.achieved.chain import assess_chain, assess_subsystem
from mkdocs_safety_case.assessment.parts.merging import SupposedPart
from mkdocs_safety_case.assessment.results.functions import FunctionResult
from mkdocs_safety_case.assessment.results.subsystems import PartResult, SubsystemResult
from mkdocs_safety_case.assessment.worksheet import Context
from mkdocs_safety_case.model.hardware import Subsystem
from mkdocs_safety_case.model.levels import lowest, reaches
from mkdocs_safety_case.standards import bands
from mkdocs_safety_case.standards.coverage import average_dc
from mkdocs_safety_case.standards.tables import Lookup

Use = tuple[SubsystemResult, PartResult]
# The keys to set on one use, for a value.
Setting = Callable[[PartResult, Fraction], Mapping[str, object]]
NO_OTHER_DC = {"dc_measure": None, "failure_modes": (), "dc_justification": None}
_Pairs = list[tuple[Fraction, Fraction]]


class Variation:
    """`relied_on` says that another function's reduction needs this one to have a level."""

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
        # Parts that have all their data already are quicker to calculate.
        self._merged = {name: _merged(self._leaves[name]) for name in self._uses}
        self._least_life = bands.start_of(Lookup(context.tables), bands.MTTFD, "low")
        self._tried: dict[Fraction, tuple[bool, list[SubsystemResult]]] = {}

    def holds_at(self, value: Fraction) -> bool:
        return self._try(value)[0]

    def holds_between(self, one: Fraction, other: Fraction, *, across_a_step: bool = False) -> bool:
        """Whether it is shown for every value between the two.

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
                    _with(self._merged[name], ((part, self._setting(part, value)) for part in parts)),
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
        result = assess_subsystem(_with(shorter.subsystem, alike), self._context)
        return replace(result, rating=replace(result.rating, level=lowest([result.level, shorter.level])))


def _merged(result: SubsystemResult) -> Subsystem:
    channels = {
        channel.key: tuple(
            SupposedPart.model_construct(**{**dict(each.part), "component": None}) if each.mttfd else written
            for each, written in zip(channel.parts, getattr(result.subsystem, channel.key), strict=True)
        )
        for channel in result.channels
    }
    return result.subsystem.model_copy(update=channels)


def _with(subsystem: Subsystem, changes: Iterable[tuple[PartResult, Mapping[str, object]]]) -> Subsystem:
    for use, values in changes:
        parts = list(getattr(subsystem, use.channel))
        parts[use.position] = parts[use.position].model_copy(update=values)
        subsystem = subsystem.model_copy(update={use.channel: tuple(parts)})
    return subsystem


def _lowest_dcavg(one: SubsystemResult, other: SubsystemResult) -> Fraction:
    found = [one.dcavg or Fraction(0), other.dcavg or Fraction(0)]
    if [each.block for each in one.parts] == [each.block for each in other.parts]:
        found += [
            _lowest_average(*ends) for ends in zip(_weighings(one), _weighings(other), strict=True) if ends[0]
        ]
    return min(found)


def _weighings(result: SubsystemResult) -> list[_Pairs]:
    """The failure rates and DCs behind DCavg: part by part, and with each block as one part."""
    functional = [channel for channel in result.channels if channel.key != "test_channel"]
    plain = [(each.failure_rate, each.dc) for channel in functional for each in channel.parts if each.mttfd]
    if not any(channel.blocks for channel in functional):
        return [plain]
    return [plain, [pair for channel in functional for pair in as_counted(channel.parts, channel.blocks)]]


def _lowest_average(first: _Pairs, second: _Pairs) -> Fraction:
    """Each rate and DC lies between its two ends. The average is lowest where the poorer DCs weigh most."""
    ranges = [(sorted((a[0], b[0])), min(a[1], b[1])) for a, b in zip(first, second, strict=True)]
    borders = {Fraction(-1), *(dc for (least, most), dc in ranges if least != most)}
    return min(
        average_dc([(most if dc <= border else least, dc) for (least, most), dc in ranges])
        for border in borders
    )
