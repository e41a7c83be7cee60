"""Compares a figure with a band's border: exactly, or with the machine's `border_tolerance`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction

from mkdocs_safety_case.assessment.worksheet import Worksheet
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.hardware import Subsystem
from mkdocs_safety_case.standards.bands import is_within_tolerance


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
