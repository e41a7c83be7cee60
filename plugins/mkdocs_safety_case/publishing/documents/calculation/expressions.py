"""Pieces of formulas that several sheets use. A level is calculated with as its rank."""

from mkdocs_safety_case.model.levels import Level


def settled(figure: str) -> str:
    """Without the last binary digits, which would put a figure that is on a border just under it."""
    return f"ROUND({figure},12)"


def rank_in_table(cell: str) -> str:
    return f'(FIND({cell},"-abcde")-1)'


def rank_of_input(cell: str) -> str:
    return f'(FIND(LEFT({cell}),"Qabcde")-1)'


def letter_of(rank: str) -> str:
    return f'CHOOSE({rank}+1,"none","a","b","c","d","e")'


def band_of_pfhd(pfhd: str) -> str:
    """The number of limits that it is under. As a ratio, since the limits differ in size."""
    return f"SUMPRODUCT(--(ROUND({pfhd}/PFHd_Limits,13)<1))"


def rank(level: Level | None) -> int:
    return level.rank if level else 0
