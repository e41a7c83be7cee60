"""The sheets on bought-in and excluded subsystems, on how subsystems combine, and on each function."""

from collections.abc import Hashable, Iterator
from fractions import Fraction

from mkdocs_safety_case.assessment.required.required_levels import muted_by
from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.assessment.results.subsystem_results import SubsystemResult
from mkdocs_safety_case.model.hardware import Declared
from mkdocs_safety_case.model.messages import listed, msg, sentences
from mkdocs_safety_case.publishing.documents.workbooks import category_sheets, grid, input_sheets
from mkdocs_safety_case.publishing.documents.workbooks.category_sheets import OUTCOME, give_level
from mkdocs_safety_case.publishing.documents.workbooks.channel_sheets import Scores
from mkdocs_safety_case.publishing.documents.workbooks.grid import Book, Column, Layout, Row, Value, span
from mkdocs_safety_case.publishing.documents.workbooks.input_sheets import Sources, leave_out
from mkdocs_safety_case.publishing.documents.workbooks.part_sheets import Parts
from mkdocs_safety_case.publishing.verdicts import caveats_of, kind_text, verdict_of

_DECLARED = grid.ranked("ISO 19014-2, Annex C")
BOUGHT_IN = Layout(
    "Bought-in",
    msg("The lowest of the declared levels and the caps."),
    [
        *OUTCOME,
        Column("pl", msg("By its PL"), _DECLARED),
        Column("agpl", msg("By its AgPL"), _DECLARED),
        Column("sil", msg("By its SIL"), _DECLARED),
        Column("asil", msg("By its ASIL"), _DECLARED),
        Column("band", msg("Cap by PFHd"), grid.ranked("ISO 13849-1, Table 3")),
        Column("sff", msg("Cap by SFF"), grid.ranked("ISO/TS 15998-2, E.2 and E.3")),
        Column("software", msg("Cap by software"), grid.ranked("ISO 19014-2, 5.1")),
    ],
)
EXCLUSIONS = Layout(
    "Exclusions",
    msg(
        "Subsystems excluded as a whole. Only the safety factor is checked here; "
        "the tool judged the justification, the technology and the maintenance task."
    ),
    [
        *(column for column in OUTCOME if column.key not in ("pfhd", "rank")),
        Column("factor", msg("Safety factor"), "ISO 19014-2, 7.2.3"),
    ],
)


def _add_bought_in(parts: Parts, result: SubsystemResult, declared: Declared) -> Row:
    sources = parts.sources
    (use,) = sources.uses_in(result.subsystem)
    owner = use.owner(result.component or use.written, physical=True)

    def cell(key: str, value: Value) -> str:
        return sources.cell(owner, declared, key, value).text

    def equivalent(name: str) -> str:
        return grid.rank_in_table(f"INDEX(Declared_Levels,MATCH({name},Declared_Names,0))")

    row = sources.book.add(BOUGHT_IN, id=result.id, kind=kind_text(result))
    for key, level in (("pl", declared.pl), ("agpl", declared.agpl)):
        if level:
            row.calculate(key, grid.rank_of_input(cell(key, str(level))), level.rank)
    if declared.sil:
        sil = cell("sil", int(declared.sil))
        row.calculate("sil", f"IF({sil}=4,5," + equivalent(f'"SIL-"&{sil}') + ")")
    if declared.asil:
        asil = cell("asil", declared.asil)
        row.calculate("asil", equivalent(f'"ASIL-"&{asil}'))
    pfhd = cell("pfhd", declared.pfhd) if declared.pfhd else ""
    if pfhd:
        row.calculate("band", grid.band_of_pfhd(pfhd))
    if declared.sff is not None:
        sff = cell("sff", declared.sff)
        kind = cell("element_type", declared.element_type or "B")
        hft = cell("hft", int(declared.hft or 0))
        place = f"MATCH({kind},SFF_Types,0)-1+SUMPRODUCT((SFF_Types={kind})*(SFF_From<={sff}))"
        row.calculate("sff", grid.rank_in_table(f"INDEX(SFF_Table,{place},{hft}+1)"))
    if result.unit and "software" in (unit := parts.add(use, result.unit)).cells:
        row.cells["software"] = unit.link("software")
    row.check("sound", "AND(Invalid_Inputs=0,MIN({pl}:{sff})>0)", True)
    give_level(row, result, "MIN({pl}:{software})", pfhd)
    return row


def _add_exclusion(parts: Parts, result: SubsystemResult) -> Row:
    sources, subsystem = parts.sources, result.subsystem
    results = [result.unit] if result.unit else result.parts
    for use, part in zip(sources.uses_in(subsystem), results, strict=True):
        parts.add(use, part)
    factor = sources.of_subsystem(subsystem, "safety_factor", subsystem.safety_factor)
    row = sources.book.add(EXCLUSIONS, id=result.id, kind=kind_text(result), factor=factor)
    row.check("sound", "AND(Invalid_Inputs=0,{factor}>1)", True)
    give_level(row, result, "0")
    return row


_SERIES = "ISO 13849-1, 6.3"
MEMBERS = Layout(
    "Members",
    msg("What each series and each parallel group is made of. A series within a series is opened up."),
    [
        Column("group", msg("Function or group"), "", 22),
        Column("id", msg("Subsystem"), "", 22),
        Column("kind", msg("Kind"), "", 15),
        Column("sound", msg("Conditions hold")),
        Column("rank", msg("Level as a number"), grid.RANKS),
        Column("pfhd", msg("PFHd (per hour)"), is_rate=True),
    ],
)
GROUPS = Layout(
    "Combining",
    msg(
        "Each function is a series of its subsystems. "
        "The sheet Members lists them; excluded ones are left out."
    ),
    [
        OUTCOME[0]._replace(heading=msg("Function or group")),
        *OUTCOME[1:],
        Column("lowest", msg("Lowest level"), grid.RANKS),
        Column("sharing", msg("How many have it")),
        Column("counted", msg("Level by counting"), grid.ranked(_SERIES)),
        Column("total", msg("Σ PFHd (per hour)"), _SERIES, is_rate=True),
        Column("complete", msg("Each has a PFHd")),
        Column("band", msg("Band of the sum"), grid.ranked("ISO 13849-1, Table 3")),
        Column("pair", msg("Level of the best two branches"), grid.ranked("ISO 19014-2, 7.6")),
    ],
)


def _add_group(book: Book, result: SubsystemResult, members: list[Row]) -> Row:
    entries = [
        book.add(
            MEMBERS,
            group=result.id,
            id=member.cells["id"],
            kind=member.cells["kind"],
            **{key: member.link(key) for key in ("sound", "rank", "pfhd") if key in member.cells},
        )
        for member in members
    ]
    row = book.add(GROUPS, id=result.id, kind=kind_text(result))
    sound = f'COUNTIF({span(entries, "sound")},"yes")={len(entries)}' if entries else "Invalid_Inputs=0"
    row.check("sound", sound, not result.has_errors)
    counted = sum("rank" in member.cells for member in members)
    if not counted:
        give_level(row, result, "0")
        return row
    ranks = span(entries, "rank")
    row.calculate("lowest", f"MIN({ranks})")
    if result.kind == "series":
        _series(row, result, ranks, span(entries, "pfhd"), counted)
    elif counted == 1:
        give_level(row, result, "{lowest}")
    else:
        pair = grid.rank_in_table(f"INDEX(Parallel_Table,LARGE({ranks},1),LARGE({ranks},2))")
        row.calculate("pair", f"IF({{lowest}}=0,0,{pair})")
        give_level(row, result, "{pair}")
    return row


def _series(row: Row, result: SubsystemResult, ranks: str, rates: str, counted: int) -> None:
    """Gives a series its level. `ranks` and `rates` are the ranges of its `counted` members."""
    row.calculate("sharing", f"COUNTIF({ranks},{{lowest}})")
    row.calculate("counted", "IF({lowest}=0,0,{lowest}-IF({sharing}>INDEX(Series_Most,{lowest}),1,0))")
    row.calculate("total", f"SUM({rates})", result.pfhd)
    row.check("complete", f"COUNT({rates})={counted}", result.pfhd is not None)
    row.calculate("band", f"IF({{total}}>0,{grid.band_of_pfhd('{total}')},5)")
    level = 'IF(Machine_rating="pfhd",MIN(IF({complete}="yes",{lowest},{counted}),{band}),{counted})'
    give_level(row, result, level, 'IF({complete}="yes",{total},"none")')


class _Subsystems:
    """Gives each subsystem its rows, once for all the functions in which its result is the same."""

    def __init__(self, sources: Sources) -> None:
        self.book, self.parts, self.scores = sources.book, Parts(sources), Scores(sources)
        self.rows: dict[Hashable, Row | None] = {}

    def row_of(self, result: SubsystemResult, process_safety_time: Fraction | None) -> Row | None:
        """The row with the subsystem's level. None, if the formulas do not cover it or something in it."""
        members = [] if result.kind == "exempt" else list(result.members)
        rows = [self.row_of(member, process_safety_time) for member in members]
        # Its errors may differ from one function to the next.
        errors = tuple(finding.sentence for finding in result.findings if finding.is_error)
        key = result.id, category_sheets.limit_for(result.subsystem, process_safety_time), errors, tuple(rows)
        if key not in self.rows:
            reasons = input_sheets.why_not_covered(result)
            if lacking := listed(member.id for member, row in zip(members, rows, strict=True) if row is None):
                reasons.append(msg("Its level is not calculated, since it rests on {ids}.", ids=lacking))
            for reason in reasons:
                leave_out(self.book, result.id, reason)
            self.rows[key] = None if reasons else self._add(result, process_safety_time)
        return self.rows[key]

    def _add(self, result: SubsystemResult, process_safety_time: Fraction | None) -> Row:
        if result.category:
            limit = category_sheets.limit_for(result.subsystem, process_safety_time)
            design = category_sheets.add_design(self.parts, self.scores, result, result.category, limit)
            return category_sheets.add_rating(self.book, design)
        if result.declared:
            return _add_bought_in(self.parts, result, result.declared)
        if result.kind == "excluded":
            return _add_exclusion(self.parts, result)
        members = _opened(result) if result.kind == "series" else result.members
        rows = [self.row_of(member, process_safety_time) for member in members]
        return _add_group(self.book, result, list(filter(None, rows)))


def _opened(series: SubsystemResult) -> Iterator[SubsystemResult]:
    """The members of a series, with those of each series within it."""
    for member in series.members:
        yield from _opened(member) if member.kind == "series" else [member]


FUNCTIONS = Layout(
    "Functions",
    msg("To reach the MPLr is not all: the case's verdict also weighs open errors and unconfirmed tables."),
    [
        Column("id", msg("Function"), "", 16),
        Column("title", msg("Title"), "", 36),
        Column("mplr", msg("MPLr"), msg("From the tool, not recalculated"), 12),
        Column("level", msg("MPLa"), msg("Sheet Combining"), 12, tool=msg("Tool's MPLa")),
        Column("pfhd", msg("PFHd (per hour)"), tool=msg("Tool's PFHd (per hour)"), is_rate=True),
        Column("met", msg("MPLr reached"), "", 12, tool=msg("Tool's MPLr reached")),
        grid.AGREEMENT,
        Column("verdict", msg("Verdict of the case"), msg("From the tool, not recalculated"), 24),
        Column("remarks", msg("Remarks"), "", 70),
    ],
)


def add_functions(sources: Sources) -> None:
    machine, subsystems = sources.machine, _Subsystems(sources)
    chains = {
        name: subsystems.row_of(result.chain, result.function.process_safety_time)
        for name, result in machine.functions.items()
    }
    functions = {name: result.function for name, result in machine.functions.items()}
    for name, result in machine.functions.items():
        row = sources.book.add(
            FUNCTIONS,
            id=name,
            title=result.function.title,
            mplr=str(result.mplr or "none"),
            verdict=verdict_of(result, machine).text,
        )
        remarks = caveats_of(result, machine)
        level, met = grid.level_of(result.chain), grid.yes_or_no(result.met)
        if (chain := chains[name]) is None:
            row.cells |= dict.fromkeys(("level", "pfhd", "met", "agreement"), input_sheets.NOT_COVERED)
            row.cells |= {"level_ours": level, "pfhd_ours": result.pfhd, "met_ours": met}
            remarks.insert(0, msg("The sheet Not covered says why it has no formulas."))
        else:
            row.compare("level", chain.at("level"), level)
            row.compare("pfhd", chain.at("pfhd") if "pfhd" in chain.cells else '"none"', result.pfhd)
            row.compare("met", _reached(result, chain), met)
            involved = [machine.functions[each] for each in (name, *muted_by(name, functions))]
            is_lowered = result.mplr and result.mplr != result.requirement.overall
            if is_lowered and (kept := _reductions_hold(involved, machine, chains)):
                overall = result.requirement.overall or "none"
                row.calculate("mplr", f'IF({kept},"{result.mplr}","{overall}")', str(result.mplr))
                remark = msg(
                    "Its MPLr is lowered from {level} by another function. "
                    "If that one loses the level it needs, {level} is used here.",
                    level=overall,
                )
                remarks.insert(0, remark)
                leave_out(sources.book, name, sentences(remark, msg("The reduction is not assessed again.")))
        row.cells["remarks"] = sentences(*remarks)


def _reached(result: FunctionResult, chain: Row) -> str:
    enough = "TRUE" if result.chain.excluded else f"{chain.at('rank')}>={grid.rank_of_input('{mplr}')}"
    return f'IF({{mplr}}="none","no",IF(AND({chain.at("sound")}="yes",{enough}),"yes","no"))'


def _reductions_hold(
    involved: list[FunctionResult], machine: MachineResult, chains: dict[str, Row | None]
) -> str:
    """The condition that each function which lowers an MPLr still has its level after a change."""
    conditions = []
    for reduction in (each for result in involved for each in result.requirement.reductions):
        other = machine.functions.get(reduction.function.id) if reduction.function else None
        if other and (chain := chains[other.id]):
            conditions.append(f'{chain.at("sound")}="yes"')
            if "rank" in chain.cells:
                needed = grid.rank(other.mplr if other.met else other.mpla)
                conditions.append(f"{chain.at('rank')}>={needed}")
    return f"AND({','.join(conditions)})" if conditions else ""
