"""The sheets on a designed subsystem: whether it meets its category, its PFHd, and its level."""

from fractions import Fraction
from typing import NamedTuple

from mkdocs_safety_case.assessment.results.subsystem_results import SubsystemResult
from mkdocs_safety_case.model.hardware import Subsystem
from mkdocs_safety_case.model.levels import Category
from mkdocs_safety_case.model.messages import msg
from mkdocs_safety_case.publishing.documents.workbooks import channel_sheets, grid, input_sheets
from mkdocs_safety_case.publishing.documents.workbooks.channel_sheets import Channel, Measures, Scores
from mkdocs_safety_case.publishing.documents.workbooks.grid import Book, Column, Layout, Row, span
from mkdocs_safety_case.publishing.documents.workbooks.part_sheets import Parts
from mkdocs_safety_case.publishing.verdicts import kind_text

OUTCOME = [
    Column("id", msg("Subsystem"), "", 22),
    Column("kind", msg("Kind"), "", 15),
    Column("level", msg("Level"), "", 10, tool=msg("Tool's level")),
    Column("pfhd", msg("PFHd (per hour)"), tool=msg("Tool's PFHd (per hour)"), is_rate=True),
    grid.AGREEMENT,
    Column("sound", msg("Conditions hold"), "", 11),
    Column("rank", msg("Level as a number"), grid.RANKS, 10),
]


def give_level(row: Row, result: SubsystemResult, level: str, pfhd: str = "") -> None:
    """Gives a row its level, which nothing else does. A failed condition or an error leaves none."""
    if result.excluded:
        row.compare("level", 'IF({sound}="yes","excluded","none")', grid.level_of(result))
        return
    row.calculate("rank", f'IFERROR(IF({{sound}}="yes",{level},0),0)', grid.rank(result.level))
    row.compare("level", 'CHOOSE({rank}+1,"none","a","b","c","d","e")', grid.level_of(result))
    if pfhd:
        row.compare("pfhd", f'IF({{sound}}="yes",{pfhd},"none")', result.pfhd)


_CLAUSE = "ISO 19014-2, 7.5"
CATEGORIES = Layout(
    "Categories",
    msg(
        "The figures of each designed subsystem, and what its category demands. "
        "An empty cell is not demanded."
    ),
    [
        Column("subsystem", msg("Subsystem"), "", 20),
        Column("category", msg("Category"), "", 9),
        Column(
            "mttfd",
            msg("MTTFd (years)"),
            "ISO 13849-1, D.2; ISO 19014-2, 7.5.1",
            tool=msg("Tool's MTTFd (years)"),
        ),
        Column("dcavg", msg("DCavg (%)"), "ISO 13849-1, E.2", tool=msg("Tool's DCavg (%)")),
        Column("holds", msg("Category met"), _CLAUSE, 10, tool=msg("Tool's category met")),
        grid.AGREEMENT,
        Column("factor", msg("Share of a border that reaches it"), "IFA Report 2/2017e, 6.5.5"),
        Column("mttfd_in_band", msg("MTTFd for its band (years)")),
        Column("dc_in_band", msg("DCavg for its band (%)")),
        Column("ccf", msg("CCF (points)"), "", 9),
        Column("test_rate", msg("Test rate (per demand)")),
        Column("time", msg("Time to test and react (s)")),
        Column("limit", msg("Process safety time (s)")),
        Column("usable", msg("Data usable"), "", 10),
        Column("lasts", msg("MTTFd enough"), _CLAUSE, 10),
        Column("covers", msg("DCavg enough"), _CLAUSE, 10),
        Column("apart", msg("CCF enough"), _CLAUSE, 10),
        Column("tested", msg("Tested enough"), "ISO 19014-2, 7.5.1", 10),
        Column("timely", msg("Tested in time"), "ISO/TS 15998-2, E.3.6", 10),
        Column("tried", msg("Parts well-tried"), _CLAUSE, 10),
        Column("simple", msg("None complex or electronic"), _CLAUSE, 10),
        Column("hydraulic", msg("Hydraulic parts last"), "ISO 19014-2, 7.5.3.2", 10),
    ],
)


class Design(NamedTuple):
    """A designed subsystem, with its row on the sheet Categories and its channels."""

    result: SubsystemResult
    category: Category
    row: Row
    channels: list[Channel]

    @property
    def functional(self) -> list[Channel]:
        return [channel for channel in self.channels if channel.result.key != "test_channel"]


def limit_for(subsystem: Subsystem, process_safety_time: Fraction | None) -> Fraction | None:
    """The function's process safety time, where the subsystem's level can depend on it."""
    timed = subsystem.diagnostic_interval is not None or subsystem.fault_reaction_time is not None
    return process_safety_time if timed and subsystem.category and subsystem.category.is_tested else None


def add_design(
    parts: Parts, scores: Scores, result: SubsystemResult, category: Category, limit: Fraction | None
) -> Design:
    subsystem, sources = result.subsystem, parts.sources
    hsr = scores.hsr(result.id, result.hsr) if result.hsr else None
    test_rate = None
    if category.is_tested or (subsystem.blocks and subsystem.test_rate):
        given = subsystem.test_rate or input_sheets.NOT_GIVEN
        test_rate = sources.of_subsystem(subsystem, "test_rate", given)
    measures = Measures(
        scores.ccf(result.id, result.ccf).link("score") if result.ccf else 0,
        test_rate,
        hsr.link("dc") if hsr and category is Category.TWO_M else None,
    )
    channels = [
        channel_sheets.add_channel(parts, subsystem, channel, measures) for channel in result.channels
    ]
    row = sources.book.add(CATEGORIES, subsystem=result.id, category=str(category))
    design = Design(result, category, row, channels)
    row.compare("mttfd", grid.settled(_mttfd(design)), result.mttfd)
    row.compare("dcavg", grid.settled(_dcavg(design, measures)), result.dcavg)
    _bands(design)
    # A part whose data are refused has an error in place of its figure.
    figures = [channel.row.at("detected") for channel in channels] + ([hsr.at("score")] if hsr else [])
    conditions = {"usable": f"AND(Invalid_Inputs=0,ISNUMBER({'+'.join(figures)}))"}
    conditions |= _conditions(design, measures) | (_tests(design, limit) if category.is_tested else {})
    holds = all(condition.holds for condition in result.conditions)
    for key, condition in conditions.items():
        row.check(key, condition, holds or None)
    every = f'COUNTIF({{usable}}:{{hydraulic}},"yes")={len(conditions)}'
    row.compare("holds", f'IF({every},"yes","no")', grid.yes_or_no(holds))
    return design


def _mttfd(design: Design) -> str:
    first, last = (design.channels[end].row.at("mttfd") for end in (0, -1))
    if design.category.is_redundant:
        return f"2/3*({first}+{last}-1/(1/{first}+1/{last}))"
    if design.category.is_tested:
        return f"MIN({first},2*{last})"
    return f"MIN({first},27)" if design.category is Category.B else first


def _dcavg(design: Design, measures: Measures) -> str:
    channels = design.functional
    if all(part.excluded for channel in channels for part in channel.result.parts):
        return measures.hsr_dc.text if measures.hsr_dc else "0"
    keys = ("detected", "rate")
    plain = "/".join(f"SUM({','.join(each.row.at(key) for each in channels)})" for key in keys)
    blocks = "/".join(f"SUM({','.join(each.with_blocks(key) for each in channels)})" for key in keys)
    return f"MIN({plain},{blocks})" if design.category.has_diagnostics and blocks != plain else plain


def _reaches(figure: str, border: str) -> str:
    return f"{figure}>={grid.settled(f'{border}*{{factor}}')}"


def _in_band(figure: str, borders: list[str]) -> str:
    """Raises a figure to a border that it reaches within the tolerance."""
    raised = figure
    for border in reversed(borders):
        raised = f"IF(AND({figure}<{border},{_reaches(figure, border)}),{border},{raised})"
    return raised


def _bands(design: Design) -> None:
    row = design.row
    row.calculate("factor", 'IF(Machine_border_tolerance="yes",0.95,1)')
    row.calculate("mttfd_in_band", _in_band("{mttfd}", ["MTTFd_Low", "MTTFd_Medium", "MTTFd_High"]))
    if design.category.has_diagnostics:
        borders = ["DC_High"] if design.category is Category.FOUR else ["DC_Low", "DC_Medium"]
        row.calculate("dc_in_band", _in_band("{dcavg}", borders))


def _conditions(design: Design, measures: Measures) -> dict[str, str]:
    category, parts = design.category, [row for channel in design.channels for row in channel.parts]
    least = "MTTFd_High" if category in (Category.ONE, Category.FOUR) else "MTTFd_Low"
    channels = ",".join(channel.row.at("mttfd") for channel in design.functional)
    conditions = {"lasts": _reaches(grid.settled(f"MIN({{mttfd}},{channels})"), least)}
    if category.has_diagnostics:
        design.row.cells |= {"ccf": measures.ccf, "test_rate": measures.test_rate}
        conditions["covers"] = f"{{dc_in_band}}>={'DC_High' if category is Category.FOUR else 'DC_Low'}"
        conditions["apart"] = "{ccf}>=65"
    if category in (Category.ONE, Category.TWO_M):
        conditions["tried"] = f'COUNTIF({span(parts, "well_tried")},"no")=0'
    if category is Category.ONE:
        barred = f'COUNTIF({span(parts, "complex")},"yes")+COUNTIF({span(parts, "technology")},"electronic")'
        conditions["simple"] = f"{barred}=0"
    if category is Category.TWO_M:
        rates = ",".join(
            f'SUMIF({span(each.parts, "technology")},"hydraulic",{span(each.parts, "rate")})'
            for each in design.channels
        )
        present = f'COUNTIF({span(design.channels[0].parts, "technology")},"hydraulic")>0'
        lasts = _reaches(grid.settled(f"1/MAX({rates})"), "MTTFd_High")
        conditions["hydraulic"] = f"AND({present},IF(MAX({rates})=0,TRUE,{lasts}))"
    return conditions


def _tests(design: Design, limit: Fraction | None) -> dict[str, str]:
    by_rate = 'IF(ISNUMBER({test_rate}),{test_rate}>=25,OR({test_rate}="on-demand",{test_rate}="continuous"))'
    if limit is None:
        return {"tested": by_rate}
    subsystem = design.result.subsystem
    times = [subsystem.diagnostic_interval, subsystem.fault_reaction_time]
    design.row.cells |= {"time": sum(filter(None, times), Fraction(0)), "limit": limit}
    return {
        "tested": by_rate if None in times else f"OR({by_rate},{{time}}<{{limit}})",
        "timely": "OR({time}<{limit},N({test_rate})>=100)",
    }


_ANNEX_K = msg("After ISO 13849-1, Annex K")
PFHD = Layout(
    "PFHd",
    msg(
        "Categories 2 to 4: read from the table pfhd, log-log between its rows, then raised by the penalties."
    ),
    [
        Column("subsystem", msg("Subsystem"), "", 20),
        Column("mttfd", msg("MTTFd (years)")),
        Column("dcavg", msg("DCavg (%)")),
        Column("tolerated", msg("DCavg is tolerated"), "IFA Report 2/2017e, 6.5.5", 10),
        Column("row", msg("Row of the table"), "", 8),
        Column("way", msg("Way to the next row")),
        Column("band_mttfd", msg("MTTFd for its band (years)")),
        Column("band_row", msg("Its row"), "", 8),
        Column("band_way", msg("Its way to the next row")),
        Column("column", msg("Column"), "", 10),
        Column("read", msg("PFHd in it (per hour)"), _ANNEX_K, is_rate=True),
        Column("next", msg("Next column, if interpolated"), "", 12),
        Column("further", msg("PFHd in that (per hour)"), _ANNEX_K, is_rate=True),
        Column("between", msg("PFHd at the DCavg (per hour)"), "IFA Report 2/2017e", is_rate=True),
        Column("slow", msg("Factor for the test rate"), _ANNEX_K),
        Column("long", msg("Factor for the mission time"), "IFA Report 2/2017e, Annex G"),
    ],
)
RATINGS = Layout(
    "Levels",
    msg("The level of each designed subsystem: by the machine's rating, then capped."),
    [
        *OUTCOME,
        Column("column", msg("Column of the table rating"), "", 11),
        Column("table", msg("Level in that table"), grid.ranked("ISO 13849-1, Table 6")),
        Column("raised", msg("PFHd with penalties (per hour)"), _ANNEX_K, is_rate=True),
        Column("band", msg("Band of the PFHd"), grid.ranked("ISO 13849-1, Table 3")),
        Column("by_table", msg("Level by table"), grid.RANKS),
        Column("by_pfhd", msg("Level by PFHd"), grid.RANKS),
        Column("process", msg("Cap by detection in the process"), grid.ranked("ISO 13849-1, Annex E")),
        Column("software", msg("Cap by software"), grid.ranked("ISO 19014-2, 5.1")),
    ],
)
_CEILINGS = {Category.B: "2", Category.ONE: "3", Category.TWO: "4", Category.TWO_M: "{table}"}


def add_rating(book: Book, design: Design) -> Row:
    figures, category = design.row, design.category
    row = book.add(RATINGS, id=design.result.id, kind=kind_text(design.result), sound=figures.link("holds"))
    row.calculate("column", _column(category, figures.at("dc_in_band")))
    band = f"MATCH({figures.at('mttfd_in_band')},MTTFd_Borders,1)"
    cell = f"INDEX(Rating_Table,{band},MATCH({{column}},Rating_Columns,0))"
    row.calculate("table", f"IFERROR({grid.rank_in_table(cell)},0)")
    if category.has_diagnostics:
        read = _add_pfhd(book, design)
        penalty = f"{read.at('slow')}*{read.at('long')}"
        row.calculate("raised", f'IFERROR({read.at("between")}*{penalty},"none")', design.result.pfhd)
        row.calculate("by_table", f"IF({penalty}>1,MIN({{table}},{{band}}),{{table}})")
    else:
        row.calculate("raised", f"1/({figures.at('mttfd')}*8760)", design.result.pfhd)
        row.calculate("by_table", "{table}")
    row.calculate("band", f"IF(N({{raised}})>0,{grid.band_of_pfhd('{raised}')},0)")
    row.calculate("by_pfhd", f"MIN({{band}},{_CEILINGS.get(category, '5')})")
    parts = [part for channel in design.functional for part in channel.parts]
    if by_process := [part.at("dc") for part in parts if part.cells.get("dc_form") == "process"]:
        row.calculate("process", f"IF({'+'.join(by_process)}>0,4,5)")
    if any("software" in part.cells for channel in design.channels for part in channel.parts):
        row.calculate("software", _software_cap(design))
    level = 'MIN(IF(Machine_rating="pfhd",{by_pfhd},{by_table}),{process}:{software})'
    give_level(row, design.result, level, "{raised}")
    return row


def _column(category: Category, dcavg: str) -> str:
    if category is Category.FOUR or not category.has_diagnostics:
        return f'"{category}"'
    return f'IF({dcavg}>=DC_Medium,"{category[0]}-medium","{category[0]}-low")'


def _software_cap(design: Design) -> str:
    """The cap by software. Of two channels the better counts, unless its software has no stated level."""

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
    between = f"IF(COUNT({{read}},{{further}})=2,{{read}}+({{further}}-{{read}})*{share},{{read}})"
    row.calculate("between", between)
    rate = figures.at("test_rate")
    row.calculate("slow", f"IF(AND(ISNUMBER({rate}),{rate}<100),1.1,1)" if category.is_tested else "1")
    row.calculate("long", "1+0.15*MAX(0,ROUNDUP((Machine_mission_time-20)/5,0))")
    return row


def _in_column(column: str) -> str:
    """Reads the PFHd in a column. If that starts only at the border, its value is raised in proportion."""

    def at(row: str, way: str) -> str:
        place = f"MATCH({column},PFHd_Columns,0)"
        below, above = f"INDEX(PFHd_Table,{row},{place})", f"INDEX(PFHd_Table,{row}+1,{place})"
        return f"{below}^(1-{way})*IF({way}=0,1,{above}^{way})"

    tolerated = at("{band_row}", "{band_way}") + "*{band_mttfd}/{mttfd}"
    return f'IFERROR({at("{row}", "{way}")},IFERROR({tolerated},"none"))'
