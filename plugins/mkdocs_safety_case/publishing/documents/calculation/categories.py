"""A designed subsystem's MTTFd and DCavg, and the conditions of its category."""

from fractions import Fraction
from typing import NamedTuple

from mkdocs_safety_case.assessment.results.subsystems import SubsystemResult
from mkdocs_safety_case.model.hardware import Subsystem
from mkdocs_safety_case.model.levels import Category
from mkdocs_safety_case.publishing.documents.calculation import inputs
from mkdocs_safety_case.publishing.documents.calculation.channels import (
    Channel,
    Measures,
    add_channel,
    shortest_mttfd,
)
from mkdocs_safety_case.publishing.documents.calculation.expressions import settled
from mkdocs_safety_case.publishing.documents.calculation.grid import (
    AGREEMENT,
    Column,
    Layout,
    Row,
    span,
    yes_or_no,
)
from mkdocs_safety_case.publishing.documents.calculation.parts import Parts
from mkdocs_safety_case.publishing.documents.calculation.scores import Scores

_CLAUSE = "ISO 19014-2, 7.5"
CATEGORIES = Layout(
    "Categories",
    "The figures of each designed subsystem, and what its category demands. An empty cell is not demanded.",
    [
        Column("subsystem", "Subsystem", "", 20),
        Column("category", "Category", "", 9),
        Column("mttfd", "MTTFd (years)", "ISO 13849-1, D.2; ISO 19014-2, 7.5.1", compared=True),
        Column("dcavg", "DCavg (%)", "ISO 13849-1, E.2", compared=True),
        Column("holds", "Category met", _CLAUSE, 10, compared=True),
        AGREEMENT,
        Column("factor", "Share of a border that reaches it", "IFA Report 2/2017e, 6.5.5"),
        Column("mttfd_in_band", "MTTFd for its band (years)"),
        Column("dc_in_band", "DCavg for its band (%)"),
        Column("ccf", "CCF (points)", "", 9),
        Column("test_rate", "Test rate (per demand)"),
        Column("time", "Time to test and react (s)"),
        Column("limit", "Process safety time (s)"),
        Column("usable", "Data usable", "", 10),
        Column("lasts", "MTTFd enough", _CLAUSE, 10),
        Column("covers", "DCavg enough", _CLAUSE, 10),
        Column("apart", "CCF enough", _CLAUSE, 10),
        Column("tested", "Tested enough", "ISO 19014-2, 7.5.1", 10),
        Column("timely", "Tested in time", "ISO/TS 15998-2, E.3.6", 10),
        Column("tried", "Parts well-tried", _CLAUSE, 10),
        Column("simple", "None complex or electronic", _CLAUSE, 10),
        Column("hydraulic", "Hydraulic parts last", "ISO 19014-2, 7.5.3.2", 10),
    ],
)


class Design(NamedTuple):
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
        given = subsystem.test_rate or inputs.NOT_GIVEN
        test_rate = sources.of_subsystem(subsystem, "test_rate", given, inputs.TEST_RATE)
    measures = Measures(
        scores.ccf(result.id, result.ccf).link("score") if result.ccf else 0,
        test_rate,
        hsr.link("dc") if hsr and category is Category.TWO_M else None,
    )
    channels = [add_channel(parts, subsystem, channel, measures) for channel in result.channels]
    row = sources.book.add(CATEGORIES, subsystem=result.id, category=str(category))
    design = Design(result, category, row, channels)
    row.compare("mttfd", settled(_mttfd(design)), result.mttfd)
    row.compare("dcavg", settled(_dcavg(design, measures)), result.dcavg)
    _bands(design)
    # A part whose data are refused has an error in place of its figure.
    figures = [channel.row.at("detected") for channel in channels] + ([hsr.at("score")] if hsr else [])
    conditions = {"usable": f"AND(Invalid_Inputs=0,ISNUMBER({'+'.join(figures)}))"}
    conditions |= _conditions(design, measures) | (_tests(design, limit) if category.is_tested else {})
    holds = all(condition.holds for condition in result.conditions)
    for key, condition in conditions.items():
        row.check(key, condition, holds or None)
    every = f'COUNTIF({{usable}}:{{hydraulic}},"yes")={len(conditions)}'
    row.compare("holds", f'IF({every},"yes","no")', yes_or_no(holds))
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
    return f"{figure}>={settled(f'{border}*{{factor}}')}"


def _in_band(figure: str, borders: list[str]) -> str:
    formula = figure
    for border in reversed(borders):
        formula = f"IF(AND({figure}<{border},{_reaches(figure, border)}),{border},{formula})"
    return formula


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
    conditions = {"lasts": _reaches(shortest_mttfd(design.functional, "{mttfd}"), least)}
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
        lasts = _reaches(settled(f"1/MAX({rates})"), "MTTFd_High")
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
