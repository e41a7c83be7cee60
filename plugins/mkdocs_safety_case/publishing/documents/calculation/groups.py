"""Subsystems in series and in parallel."""

from mkdocs_safety_case.assessment.results.subsystems import SubsystemResult
from mkdocs_safety_case.publishing.documents.calculation.expressions import band_of_pfhd, rank_in_table
from mkdocs_safety_case.publishing.documents.calculation.grid import RANKS, Book, Column, Layout, Row, span
from mkdocs_safety_case.publishing.documents.calculation.outcomes import OUTCOME, close

_SERIES = "ISO 13849-1, 6.3"
MEMBERS = Layout(
    "Members",
    "What each series and each parallel group is made of. A series within a series is opened up.",
    [
        Column("group", "Function or group", "", 22),
        Column("id", "Subsystem", "", 22),
        Column("kind", "Kind", "", 15),
        Column("sound", "Conditions hold"),
        Column("rank", "Level as a number", RANKS),
        Column("pfhd", "PFHd (per hour)", is_rate=True),
    ],
)
GROUPS = Layout(
    "Combining",
    "Each function is a series of its subsystems. The sheet Members lists them; excluded ones are left out.",
    [
        OUTCOME[0]._replace(heading="Function or group"),
        *OUTCOME[1:],
        Column("lowest", "Lowest level", RANKS),
        Column("sharing", "How many have it"),
        Column("counted", "Level by counting", f"{_SERIES}; {RANKS}"),
        Column("total", "Σ PFHd (per hour)", _SERIES, is_rate=True),
        Column("complete", "Each has a PFHd"),
        Column("band", "Band of the sum", f"ISO 13849-1, Table 3; {RANKS}"),
        Column("pair", "Level of the best two branches", f"ISO 19014-2, 7.6; {RANKS}"),
    ],
)


def add_group(book: Book, result: SubsystemResult, members: list[Row]) -> Row:
    listed = [
        book.add(
            MEMBERS,
            group=result.id,
            id=member.cells["id"],
            kind=member.cells["kind"],
            **{key: member.link(key) for key in ("sound", "rank", "pfhd") if key in member.cells},
        )
        for member in members
    ]
    row = book.add(GROUPS, id=result.id, kind=f"In {result.kind}")
    sound = f'COUNTIF({span(listed, "sound")},"yes")={len(listed)}' if listed else "Invalid_Inputs=0"
    row.check("sound", sound, not result.has_errors)
    counted = sum("rank" in member.cells for member in members)
    if not counted:
        close(row, result, "0")
        return row
    ranks = span(listed, "rank")
    row.calculate("lowest", f"MIN({ranks})")
    if result.kind == "series":
        _series(row, result, ranks, span(listed, "pfhd"), counted)
    elif counted == 1:
        close(row, result, "{lowest}")
    else:
        pair = rank_in_table(f"INDEX(Parallel_Table,LARGE({ranks},1),LARGE({ranks},2))")
        row.calculate("pair", f"IF({{lowest}}=0,0,{pair})")
        close(row, result, "{pair}")
    return row


def _series(row: Row, result: SubsystemResult, ranks: str, rates: str, counted: int) -> None:
    row.calculate("sharing", f"COUNTIF({ranks},{{lowest}})")
    row.calculate("counted", "IF({lowest}=0,0,{lowest}-IF({sharing}>INDEX(Series_Most,{lowest}),1,0))")
    row.calculate("total", f"SUM({rates})", result.pfhd)
    row.check("complete", f"COUNT({rates})={counted}", result.pfhd is not None)
    row.calculate("band", f"IF({{total}}>0,{band_of_pfhd('{total}')},5)")
    level = 'IF(Machine_rating="pfhd",MIN(IF({complete}="yes",{lowest},{counted}),{band}),{counted})'
    close(row, result, level, 'IF({complete}="yes",{total},"none")')
