"""A designed subsystem's PFHd, and its level by table or by PFHd."""

from mkdocs_safety_case.model.levels import Category
from mkdocs_safety_case.publishing.documents.calculation.categories import Design
from mkdocs_safety_case.publishing.documents.calculation.channels import Channel
from mkdocs_safety_case.publishing.documents.calculation.expressions import band_of_pfhd, rank_in_table
from mkdocs_safety_case.publishing.documents.calculation.grid import RANKS, Book, Column, Layout, Row, span
from mkdocs_safety_case.publishing.documents.calculation.outcomes import OUTCOME, close

_ANNEX_K = "After ISO 13849-1, Annex K"
PFHD = Layout(
    "PFHd",
    "Categories 2 to 4: read from the table pfhd, log-log between its rows, then raised by the penalties.",
    [
        Column("subsystem", "Subsystem", "", 20),
        Column("mttfd", "MTTFd (years)"),
        Column("dcavg", "DCavg (%)"),
        Column("tolerated", "DCavg is tolerated", "IFA Report 2/2017e, 6.5.5", 10),
        Column("row", "Row of the table", "", 8),
        Column("way", "Way to the next row"),
        Column("band_mttfd", "MTTFd for its band (years)"),
        Column("band_row", "Its row", "", 8),
        Column("band_way", "Its way to the next row"),
        Column("column", "Column", "", 10),
        Column("read", "PFHd in it (per hour)", _ANNEX_K, is_rate=True),
        Column("next", "Next column, if interpolated", "", 12),
        Column("further", "PFHd in that (per hour)", _ANNEX_K, is_rate=True),
        Column("between", "PFHd at the DCavg (per hour)", "IFA Report 2/2017e", is_rate=True),
        Column("slow", "Factor for the test rate", _ANNEX_K),
        Column("long", "Factor for the mission time", "IFA Report 2/2017e, Annex G"),
    ],
)
RATINGS = Layout(
    "Levels",
    "The level of each designed subsystem: by the machine's rating, then capped.",
    [
        *OUTCOME,
        Column("column", "Column of the table rating", "", 11),
        Column("table", "Level in that table", f"ISO 13849-1, Table 6; {RANKS}"),
        Column("raised", "PFHd with penalties (per hour)", _ANNEX_K, is_rate=True),
        Column("band", "Band of the PFHd", f"ISO 13849-1, Table 3; {RANKS}"),
        Column("by_table", "Level by table", RANKS),
        Column("by_pfhd", "Level by PFHd", RANKS),
        Column("process", "Cap by detection in the process", f"ISO 13849-1, Annex E; {RANKS}"),
        Column("software", "Cap by software", f"ISO 19014-2, 5.1; {RANKS}"),
    ],
)
_CEILINGS = {Category.B: "2", Category.ONE: "3", Category.TWO: "4", Category.TWO_M: "{table}"}


def add_rating(book: Book, design: Design) -> Row:
    figures, category = design.row, design.category
    row = book.add(RATINGS, id=design.result.id, kind=f"Category {category}", sound=figures.link("holds"))
    row.calculate("column", _column(category, figures.at("dc_in_band")))
    band = f"MATCH({figures.at('mttfd_in_band')},MTTFd_Borders,1)"
    cell = f"INDEX(Rating_Table,{band},MATCH({{column}},Rating_Columns,0))"
    row.calculate("table", f"IFERROR({rank_in_table(cell)},0)")
    if category.has_diagnostics:
        read = _add_pfhd(book, design)
        penalty = f"{read.at('slow')}*{read.at('long')}"
        row.calculate("raised", f'IFERROR({read.at("between")}*{penalty},"none")', design.result.pfhd)
        row.calculate("by_table", f"IF({penalty}>1,MIN({{table}},{{band}}),{{table}})")
    else:
        row.calculate("raised", f"1/({figures.at('mttfd')}*8760)", design.result.pfhd)
        row.calculate("by_table", "{table}")
    row.calculate("band", f"IF(N({{raised}})>0,{band_of_pfhd('{raised}')},0)")
    row.calculate("by_pfhd", f"MIN({{band}},{_CEILINGS.get(category, '5')})")
    parts = [part for channel in design.functional for part in channel.parts]
    if by_process := [part.at("dc") for part in parts if part.cells.get("dc_form") == "process"]:
        row.calculate("process", f"IF({'+'.join(by_process)}>0,4,5)")
    if any("software" in part.cells for channel in design.channels for part in channel.parts):
        row.calculate("software", _software_cap(design))
    level = 'MIN(IF(Machine_rating="pfhd",{by_pfhd},{by_table}),{process}:{software})'
    close(row, design.result, level, "{raised}")
    return row


def _column(category: Category, dcavg: str) -> str:
    if category is Category.FOUR or not category.has_diagnostics:
        return f'"{category}"'
    return f'IF({dcavg}>=DC_Medium,"{category[0]}-medium","{category[0]}-low")'


def _software_cap(design: Design) -> str:
    """Of two channels the better one counts, unless it has software of no stated level."""

    def lowest(channels: list[Channel]) -> str:
        return f"MIN(5,{','.join(span(channel.parts, 'software') for channel in channels)})"

    known = [
        channel
        for channel in design.channels
        if all(each.part.software for each in channel.result.parts if each.part.complex)
    ]
    if design.category.is_redundant and known:
        return f"MAX({','.join(lowest([channel]) for channel in known)})"
    return lowest(design.channels)


def _add_pfhd(book: Book, design: Design) -> Row:
    figures, category = design.row, design.category
    row = book.add(
        PFHD,
        subsystem=design.result.id,
        mttfd=figures.link("mttfd"),
        dcavg=figures.link("dcavg"),
        band_mttfd=figures.link("mttfd_in_band"),
    )
    row.check("tolerated", f"{figures.at('dc_in_band')}<>{{dcavg}}")
    for prefix in ("", "band_"):
        years, place = f"{{{prefix}mttfd}}", f"{{{prefix}row}}"
        below, above = f"INDEX(PFHd_Years,{place})", f"INDEX(PFHd_Years,{place}+1)"
        row.calculate(f"{prefix}row", f'IFERROR(MATCH({years},PFHd_Years,1),"none")')
        way = f"IF({years}={below},0,LN({years}/{below})/LN({above}/{below}))"
        row.calculate(f"{prefix}way", f'IFERROR({way},"none")')
    column = _column(category, "{dcavg}")
    if category is Category.FOUR:
        column = f'IF({{tolerated}}="yes",{_column(Category.THREE, "{dcavg}")},{column})'
    row.calculate("column", column)
    row.calculate("read", _in_column("{column}"))
    towards = (
        'IF(AND(RIGHT({column},3)="low",{dcavg}>DC_Low),LEFT({column})&"-medium",'
        'IF(AND({column}="3-medium",{dcavg}>DC_Medium),"4","none"))'
    )
    row.calculate("next", f'IF(OR(Machine_interpolate_dc="yes",{{tolerated}}="yes"),{towards},"none")')
    row.calculate("further", _in_column("{next}"))
    share = (
        'IF({next}="4",(MIN({dcavg},DC_High)-DC_Medium)/(DC_High-DC_Medium),'
        "({dcavg}-DC_Low)/(DC_Medium-DC_Low))"
    )
    row.calculate(
        "between", f"IF(COUNT({{read}},{{further}})=2,{{read}}+({{further}}-{{read}})*{share},{{read}})"
    )
    rate = figures.at("test_rate")
    row.calculate("slow", f"IF(AND(ISNUMBER({rate}),{rate}<100),1.1,1)" if category.is_tested else "1")
    row.calculate("long", "1+0.15*MAX(0,ROUNDUP((Machine_mission_time-20)/5,0))")
    return row


def _in_column(column: str) -> str:
    """Where the column starts only at the border, its value there is raised in proportion."""

    def at(row: str, way: str) -> str:
        below, above = (
            f"INDEX(PFHd_Table,{each},MATCH({column},PFHd_Columns,0))" for each in (row, f"{row}+1")
        )
        return f"{below}^(1-{way})*IF({way}=0,1,{above}^{way})"

    tolerated = at("{band_row}", "{band_way}") + "*{band_mttfd}/{mttfd}"
    return f'IFERROR({at("{row}", "{way}")},IFERROR({tolerated},"none"))'
