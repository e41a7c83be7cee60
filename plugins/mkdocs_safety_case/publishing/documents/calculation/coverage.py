"""What the formulas do not cover. It is never shown as recalculated."""

from fractions import Fraction

from mkdocs_safety_case.assessment.results.subsystems import SubsystemResult
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.publishing.documents.calculation.grid import Book, Column, Layout

NOT_COVERED = "not covered"
LEFT_OUT = Layout(
    "Not covered",
    "What is taken from the tool, or has no formula, for one subsystem or function. "
    "The sheet About says what holds for all.",
    [Column("id", "Subsystem or function", "", 28), Column("what", "What is not recalculated", "", 130)],
)
_RESOLUTION = Fraction(1, 10**12)


def leave_out(book: Book, record_id: str, what: str) -> None:
    book.add(LEFT_OUT, id=record_id, what=what)


def why_not_covered(result: SubsystemResult) -> list[str]:
    """Why a subsystem can have no formulas; nothing, if it can. Its members are not looked at."""
    reasons = [
        f"An error removes its level, whatever the inputs: {finding.message} [{finding.code}]"
        for finding in result.findings
        if finding.is_error and not (finding.code == Code.CATEGORY_NOT_MET.text and result.conditions)
    ]
    if result.kind == "exempt":
        return ["It is an existing system, exempt from achieving a level.", *reasons]
    if result.kind == "invalid":
        return reasons or ["It was not assessed, since a file of the case cannot be read."]
    if not reasons and any(map(_is_nearly_round, _figures(result))):
        return ["A figure lies so near a round number that a spreadsheet cannot tell which side it is on."]
    return reasons


def _figures(result: SubsystemResult) -> list[Fraction]:
    figures = [result.mttfd, result.dcavg, result.pfhd, result.subsystem.test_rate]
    figures += [result.declared.sff if result.declared else None]
    figures += [channel.mttfd for channel in result.channels]
    figures += [figure for part in result.parts if part.part.block for figure in (part.mttfd, part.dc)]
    return [figure for figure in figures if isinstance(figure, Fraction)]


def _is_nearly_round(figure: Fraction) -> bool:
    """A border, which has few digits, might lie between the figure and its rounding."""
    rounded = Fraction(f"{float(figure):.4e}")
    return figure != rounded and abs(figure - rounded) < rounded * _RESOLUTION
