"""The dangerous and the detected share of a part's failure modes."""

from collections.abc import Hashable
from fractions import Fraction

from mkdocs_safety_case.assessment.parts.failure_modes import Analysis, Modes
from mkdocs_safety_case.publishing.documents.calculation.expressions import settled
from mkdocs_safety_case.publishing.documents.calculation.grid import Column, Layout, Row, span, yes_or_no
from mkdocs_safety_case.publishing.documents.calculation.inputs import SHARE, Owner
from mkdocs_safety_case.publishing.documents.calculation.sources import Sources

MODES = Layout(
    "Failure modes",
    "Failures that no mode accounts for count as dangerous and undetected. Over 100 % gives no level.",
    [
        Column("part", "Part", "", 28),
        Column("mode", "Failure mode", "", 36),
        Column("share", "Share (%)"),
        Column("counts", "Dangerous, not excluded"),
        Column("detected", "Detected (%)"),
        Column("dangerous", "Dangerous share (%)", "ISO 19014-2, 7.3.2"),
        Column("found", "Detected share (%)", "ISO 19014-2, 7.3.2"),
    ],
)


def _shares(modes: Modes) -> list[tuple[str, Fraction | None]]:
    return [(mode.name, mode.share) for mode in modes]


def highest_dangerous_share(analysis: Analysis) -> Fraction:
    """Of all the lists between the component and the use."""
    harmless = (
        sum((mode.share or 0 for mode in modes if not mode.dangerous or mode.fault_exclusion), Fraction(0))
        for modes, _ in analysis.stages
    )
    return Fraction(100 - min(harmless))


class FailureModes:
    def __init__(self, sources: Sources) -> None:
        self.sources = sources
        self.totals: dict[Hashable, Row] = {}

    def total_of(self, analysis: Analysis, part: str) -> Row:
        # A use may complete a list, but the shares stay those of the place that gave them.
        given = next(modes for modes, _ in analysis.stages if _shares(modes) == _shares(analysis.modes))
        lines = []
        for mode, first in zip(analysis.modes, given, strict=True):
            name, cell = f"Mode '{mode.name}' of {part}", self.sources.inputs.cell
            # By the object, since two modes may be written on one line.
            share = cell(Owner(id(first.origin), name), "share", mode.share or 0, SHARE, first.at("share"))
            counts = mode.dangerous and not mode.fault_exclusion
            owner, place = Owner(id(mode.origin), name), mode.at("detected")
            detected = cell(owner, "detected", mode.detected, SHARE, place) if counts else None
            lines.append((mode.name, share, counts, detected))
        if (key := tuple(lines)) not in self.totals:
            add = self.sources.book.add
            rows = [
                add(MODES, part=part, mode=name, share=share, counts=yes_or_no(counts), detected=detected)
                for name, share, counts, detected in lines
            ]
            total = self.totals[key] = add(MODES, part=part, mode="All together")
            shares = span(rows, "share")
            total.calculate("share", settled(f"SUM({shares})"))
            harmless = f'SUMIF({span(rows, "counts")},"no",{shares})'
            total.calculate("dangerous", f"IF({{share}}>100,NA(),{settled(f'100-{harmless}')})")
            total.calculate("found", f"SUMPRODUCT({shares},{span(rows, 'detected')})/100")
        return self.totals[key]
