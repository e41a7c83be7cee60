"""The columns that every kind of subsystem ends in."""

from mkdocs_safety_case.assessment.results.subsystems import SubsystemResult
from mkdocs_safety_case.publishing.documents.calculation.expressions import letter_of, rank
from mkdocs_safety_case.publishing.documents.calculation.grid import AGREEMENT, RANKS, Column, Row
from mkdocs_safety_case.publishing.verdicts import achieved_text

OUTCOME = [
    Column("id", "Subsystem", "", 22),
    Column("kind", "Kind", "", 15),
    Column("level", "Level", "", 10, compared=True),
    Column("pfhd", "PFHd (per hour)", "", compared=True, is_rate=True),
    AGREEMENT,
    Column("sound", "Conditions hold", "", 11),
    Column("rank", "Level as a number", RANKS, 10),
]


def close(row: Row, result: SubsystemResult, level: str, pfhd: str = "") -> None:
    """The one place where a level is given: a failed condition or an error of the sheet leaves none."""
    if result.excluded:
        row.compare("level", 'IF({sound}="yes","excluded","none")', achieved_text(result))
        return
    row.calculate("rank", f'IFERROR(IF({{sound}}="yes",{level},0),0)', rank(result.level))
    row.compare("level", letter_of("{rank}"), achieved_text(result))
    if pfhd:
        row.compare("pfhd", f'IF({{sound}}="yes",{pfhd},"none")', result.pfhd)
