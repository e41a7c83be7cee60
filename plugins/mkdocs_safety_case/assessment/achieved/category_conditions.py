"""What each category demands (ISO 19014-2, 7.5, Tables 3 and 4)."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from mkdocs_safety_case.assessment.results.subsystem_results import (
    ChannelResult,
    Condition,
    PartResult,
    Score,
)
from mkdocs_safety_case.assessment.worksheet import Worksheet
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.hardware import Subsystem
from mkdocs_safety_case.model.levels import Category
from mkdocs_safety_case.model.messages import NO_MESSAGE, Figure, Message, Percent, Years, listed, msg
from mkdocs_safety_case.standards import bands
from mkdocs_safety_case.standards.formulas import CCF_PASS, LEAST_TEST_RATE, parts_count

# The figures that have borders: the name of each, how it is shown, and the table of its bands.
_FIGURES: dict[str, tuple[Message, type[Figure], str]] = {
    "mttfd": (msg("MTTFd"), Years, bands.MTTFD),
    "channel_mttfd": (msg("MTTFd"), Years, bands.MTTFD),
    "hydraulic_mttfd": (msg("The hydraulic parts' MTTFd"), Years, bands.MTTFD),
    "dcavg": (msg("DCavg"), Percent, bands.DC),
}


@dataclass(frozen=True)
class Borders:
    """Lets a figure that is just under a border reach it, if the machine is `tolerant`."""

    subsystem: Subsystem
    tolerant: bool
    sheet: Worksheet

    def counted(self, key: str, value: Fraction, band_names: Iterable[str]) -> Fraction:
        """The start of one of these bands, if the value is counted as reaching it; or else the value."""
        name, show, table = _FIGURES[key]
        borders = (bands.start_of(self.sheet, table, band) for band in band_names)
        near = (each for each in borders if bands.is_within_tolerance(value, each))
        if not self.tolerant or (border := next(near, None)) is None:
            return value
        here, limit = self.subsystem.at("category"), show(border)
        fact = msg("{name} {value} is within 5 % under {border}", name=name, value=show(value), border=limit)
        if all(step.working != fact for step in self.sheet.steps):
            result = msg("as {border}", border=limit)
            self.sheet.step(msg("Border tolerance"), fact, result, "IFA Report 2/2017e, 6.5.5")
            problem = msg("{id}: {fact}, and is counted as reaching it.", id=self.subsystem.id, fact=fact)
            remedy = msg("Add margin, or accept that in a waiver.")
            self.sheet.report(Code.BORDER_TOLERANCE, here, problem, remedy, about=key)
        return border


@dataclass(frozen=True)
class Design:
    """A subsystem's figures, for the conditions and rules. Those `in_band` have the border tolerance."""

    subsystem: Subsystem
    category: Category
    channels: tuple[ChannelResult, ...]
    mttfd: Fraction
    dcavg: Fraction
    ccf: Fraction
    hsr: Score | None
    mttfd_in_band: Fraction
    dcavg_in_band: Fraction
    # The times given show that a fault is found and met before the harm.
    quick_enough: bool

    @property
    def functional(self) -> list[ChannelResult]:
        return [channel for channel in self.channels if channel.key != "test_channel"]

    @property
    def parts(self) -> list[PartResult]:
        return [result for channel in self.channels for result in channel.parts]


def conditions_of(design: Design, borders: Borders) -> Iterator[Condition]:
    """Each condition of the design's category, and whether it holds."""
    category, lookup = design.category, borders.sheet
    yield _long_lived(design, borders)
    if category is Category.ONE:
        parts = design.channels[0].parts
        yield _all_well_tried(msg("Every counted part well-tried"), parts)
        barred = listed(r.part.label for r in parts if r.part.complex or r.part.technology == "electronic")
        remedy = msg("complex or electronic: {parts}", parts=barred)
        yield Condition(msg("No complex or electronic part"), not barred, remedy)
    if category.has_diagnostics:
        least = bands.start_of(lookup, bands.DC, "high" if category is Category.FOUR else "low")
        dc, needed, ccf = Percent(design.dcavg), Percent(least), Figure(design.ccf)
        remedy = msg("DCavg is {dc}, and {least} is needed: add diagnostics", dc=dc, least=needed)
        yield Condition(msg("DCavg at least {least}", least=needed), design.dcavg_in_band >= least, remedy)
        remedy = msg("CCF scores {ccf}, and {min} are needed: justify more measures", ccf=ccf, min=CCF_PASS)
        yield Condition(msg("CCF at least {least}", least=CCF_PASS), design.ccf >= CCF_PASS, remedy)
    if category.is_tested:
        yield tested_enough(design)
    if category is Category.TWO_M:
        yield from _robust_hydraulics(design, borders)


def _long_lived(design: Design, borders: Borders) -> Condition:
    band = "high" if design.category in (Category.ONE, Category.FOUR) else "low"
    least = bands.start_of(borders.sheet, bands.MTTFD, band)
    shortest = min([design.mttfd, *(channel.mttfd or Fraction(0) for channel in design.functional)])
    has, needs = Years(shortest), Figure(least)
    text = msg("MTTFd of each channel at least {least}", least=Years(least))
    remedy = msg("an MTTFd is {has}, and {needs} are needed: use longer-lived parts", has=has, needs=needs)
    return Condition(text, borders.counted("channel_mttfd", shortest, [band]) >= least, remedy)


def _all_well_tried(text: Message, parts: Iterable[PartResult]) -> Condition:
    untried = listed(each.part.label for each in parts if not each.excluded and not each.part.well_tried)
    return Condition(text, not untried, msg("not stated as well-tried: {parts}", parts=untried))


def tested_enough(design: Design) -> Condition:
    rate = design.subsystem.test_rate
    by_rate = rate >= LEAST_TEST_RATE if isinstance(rate, Fraction) else rate is not None
    if design.quick_enough and not by_rate:
        text = msg("Tested, and in the safe state, within the process safety time")
        return Condition(text, True, NO_MESSAGE)
    text = msg("Tested on demand, continuously, or at least {least} times per demand", least=LEAST_TEST_RATE)
    remedy = msg("the test_rate must be on-demand, continuous or at least {least}", least=LEAST_TEST_RATE)
    return Condition(text, by_rate, remedy)


def _robust_hydraulics(design: Design, borders: Borders) -> Iterator[Condition]:
    least = bands.start_of(borders.sheet, bands.MTTFD, "high")
    by_channel = [[r for r in each.parts if r.part.technology == "hydraulic"] for each in design.channels]
    remedy = msg("no part of the functional channel has 'technology: hydraulic'")
    yield Condition(msg("Hydraulic parts in the functional channel"), bool(by_channel[0]), remedy)
    hydraulic = (result for parts in by_channel for result in parts)
    yield _all_well_tried(msg("Every counted hydraulic part well-tried"), hydraulic)
    shortest = min(parts_count(result.failure_rate for result in parts) or least for parts in by_channel)
    has, needs = Years(shortest), Figure(least)
    text = msg("The hydraulic parts of each channel together at least {least}", least=Years(least))
    remedy = msg("the hydraulic parts of a channel last {has}, and {needs} are needed", has=has, needs=needs)
    yield Condition(text, borders.counted("hydraulic_mttfd", shortest, ["high"]) >= least, remedy)
