"""What each category demands (ISO 19014-2, 7.5, Tables 3 and 4)."""

from collections.abc import Callable, Iterable, Iterator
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
from mkdocs_safety_case.model.display import figure, percent, years
from mkdocs_safety_case.model.hardware import Subsystem
from mkdocs_safety_case.model.levels import Category
from mkdocs_safety_case.standards import bands
from mkdocs_safety_case.standards.bands import is_within_tolerance
from mkdocs_safety_case.standards.built_in_tables import Lookup
from mkdocs_safety_case.standards.formulas import CCF_PASS, LEAST_TEST_RATE, parts_count


@dataclass(frozen=True)
class Borders:
    subsystem: Subsystem
    tolerant: bool
    sheet: Worksheet

    def counted(
        self, name: str, value: Fraction, borders: Iterable[Fraction], show: Callable[[Fraction], str]
    ) -> Fraction:
        """The border that the value is counted as reaching, or else the value."""
        border = (
            next((each for each in borders if is_within_tolerance(value, each)), None)
            if self.tolerant
            else None
        )
        if border is None:
            return value
        working = f"{name} {show(value)} is within 5 % under {show(border)}"
        if all(step.working != working for step in self.sheet.steps):
            self.sheet.step("Border tolerance", working, f"as {show(border)}", "IFA Report 2/2017e, 6.5.5")
            message = (
                f"{self.subsystem.id}: {working}, and is counted as reaching it. "
                "Add margin, or accept that in a waiver."
            )
            self.sheet.report(Code.BORDER_TOLERANCE, self.subsystem.at("category"), message)
        return border


@dataclass(frozen=True)
class Design:
    """The figures that the conditions test. Those `in_band` differ only by the border tolerance."""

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
    category, lookup = design.category, borders.sheet
    yield from _lifetimes(design, borders)
    if category is Category.ONE:
        yield from _well_tried_and_simple(design.channels[0].parts)
    if category.has_diagnostics:
        yield _coverage(design, lookup)
        yield Condition(
            f"CCF at least {CCF_PASS}",
            design.ccf >= CCF_PASS,
            f"CCF scores {figure(design.ccf)}, and {CCF_PASS} are needed: justify more measures",
        )
    if category.is_tested:
        yield tested_enough(design)
    if category is Category.TWO_M:
        yield from _robust_hydraulics(design, borders)


def _lifetimes(design: Design, borders: Borders) -> Iterator[Condition]:
    band = "high" if design.category in (Category.ONE, Category.FOUR) else "low"
    least = bands.start_of(borders.sheet, bands.MTTFD, band)
    shortest = min([design.mttfd, *(channel.mttfd or Fraction(0) for channel in design.functional)])
    yield Condition(
        f"MTTFd of each channel at least {years(least)}",
        borders.counted("MTTFd", shortest, [least], years) >= least,
        f"an MTTFd is {years(shortest)}, and {figure(least)} are needed: use longer-lived parts",
    )


def _coverage(design: Design, lookup: Lookup) -> Condition:
    least = bands.start_of(lookup, bands.DC, "high" if design.category is Category.FOUR else "low")
    return Condition(
        f"DCavg at least {percent(least)}",
        design.dcavg_in_band >= least,
        f"DCavg is {percent(design.dcavg)}, and {percent(least)} is needed: add diagnostics",
    )


def _all_well_tried(what: str, parts: list[PartResult]) -> Condition:
    untried = [result.part.label for result in parts if not result.excluded and not result.part.well_tried]
    return Condition(f"{what} well-tried", not untried, f"not stated as well-tried: {', '.join(untried)}")


def _well_tried_and_simple(parts: tuple[PartResult, ...]) -> Iterator[Condition]:
    yield _all_well_tried("Every counted part", list(parts))
    barred = [r.part.label for r in parts if r.part.complex or r.part.technology == "electronic"]
    yield Condition(
        "No complex or electronic part", not barred, f"complex or electronic: {', '.join(barred)}"
    )


def tested_enough(design: Design) -> Condition:
    rate = design.subsystem.test_rate
    by_rate = rate >= LEAST_TEST_RATE if isinstance(rate, Fraction) else rate is not None
    if design.quick_enough and not by_rate:
        return Condition("Tested, and in the safe state, within the process safety time", True, "")
    return Condition(
        f"Tested on demand, continuously, or at least {LEAST_TEST_RATE} times per demand",
        by_rate,
        f"the test_rate must be on-demand, continuous or at least {LEAST_TEST_RATE}",
    )


def _robust_hydraulics(design: Design, borders: Borders) -> Iterator[Condition]:
    least = bands.start_of(borders.sheet, bands.MTTFD, "high")
    by_channel = [
        [r for r in channel.parts if r.part.technology == "hydraulic"] for channel in design.channels
    ]
    yield Condition(
        "Hydraulic parts in the functional channel",
        bool(by_channel[0]),
        "no part of the functional channel has 'technology: hydraulic'",
    )
    yield _all_well_tried(
        "Every counted hydraulic part", [result for parts in by_channel for result in parts]
    )
    shortest = min(parts_count(result.failure_rate for result in parts) or least for parts in by_channel)
    yield Condition(
        f"The hydraulic parts of each channel together at least {years(least)}",
        borders.counted("The hydraulic parts' MTTFd", shortest, [least], years) >= least,
        f"the hydraulic parts of a channel last {years(shortest)}, and {figure(least)} are needed",
    )
