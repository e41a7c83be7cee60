"""Each function's level against its MPLr."""

from collections.abc import Hashable, Iterator
from fractions import Fraction

from mkdocs_safety_case.assessment.required.required_levels import muted_by
from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.assessment.results.subsystem_results import SubsystemResult
from mkdocs_safety_case.model.hardware import Declared
from mkdocs_safety_case.publishing.documents.workbooks import input_sheets
from mkdocs_safety_case.publishing.documents.workbooks.category_sheets import (
    OUTCOME,
    add_design,
    add_rating,
    close,
    limit_for,
)
from mkdocs_safety_case.publishing.documents.workbooks.channel_sheets import Scores
from mkdocs_safety_case.publishing.documents.workbooks.grid import (
    AGREEMENT,
    RANKS,
    Book,
    Column,
    Layout,
    Row,
    Value,
    band_of_pfhd,
    rank,
    rank_in_table,
    rank_of_input,
    span,
)
from mkdocs_safety_case.publishing.documents.workbooks.input_sheets import (
    NOT_COVERED,
    Sources,
    leave_out,
    why_not_covered,
)
from mkdocs_safety_case.publishing.documents.workbooks.part_sheets import Parts
from mkdocs_safety_case.publishing.verdicts import achieved_text, caveats_of, verdict_of

_DECLARED = f"ISO 19014-2, Annex C; {RANKS}"
BOUGHT_IN = Layout(
    "Bought-in",
    "The lowest of the declared levels and the caps.",
    [
        *OUTCOME,
        Column("pl", "By its PL", _DECLARED),
        Column("agpl", "By its AgPL", _DECLARED),
        Column("sil", "By its SIL", _DECLARED),
        Column("asil", "By its ASIL", _DECLARED),
        Column("band", "Cap by PFHd", f"ISO 13849-1, Table 3; {RANKS}"),
        Column("sff", "Cap by SFF", f"ISO/TS 15998-2, E.2 and E.3; {RANKS}"),
        Column("software", "Cap by software", f"ISO 19014-2, 5.1; {RANKS}"),
    ],
)
EXCLUSIONS = Layout(
    "Exclusions",
    "Subsystems excluded as a whole. Only the safety factor is checked here; "
    "the tool judged the justification, the technology and the maintenance task.",
    [
        *(column for column in OUTCOME if column.key not in ("pfhd", "rank")),
        Column("factor", "Safety factor", "ISO 19014-2, 7.2.3"),
    ],
)


def add_bought_in(parts: Parts, result: SubsystemResult, declared: Declared) -> Row:
    sources = parts.sources
    (use,) = sources.uses_in(result.subsystem)
    owner = use.owner(result.component or use.written, physical=True)

    def cell(key: str, value: Value, kind: input_sheets.Kind) -> str:
        return sources.inputs.cell(owner, key, value, kind, declared.at(key)).text

    def equivalent(name: str) -> str:
        return rank_in_table(f"INDEX(Declared_Levels,MATCH({name},Declared_Names,0))")

    row = sources.book.add(BOUGHT_IN, id=result.id, kind="Bought-in")
    for key, level in (("pl", declared.pl), ("agpl", declared.agpl)):
        if level:
            row.calculate(key, rank_of_input(cell(key, str(level), input_sheets.LEVEL)), level.rank)
    if declared.sil:
        sil = cell("sil", int(declared.sil), input_sheets.whole(1, 4))
        row.calculate("sil", f"IF({sil}=4,5," + equivalent(f'"SIL-"&{sil}') + ")")
    if declared.asil:
        row.calculate(
            "asil", equivalent('"ASIL-"&' + cell("asil", declared.asil, input_sheets.choice(*"ABCD")))
        )
    pfhd = cell("pfhd", declared.pfhd, input_sheets.RATE) if declared.pfhd else ""
    if pfhd:
        row.calculate("band", band_of_pfhd(pfhd))
    if declared.sff is not None:
        sff = cell("sff", declared.sff, input_sheets.SHARE)
        kind = cell("element_type", declared.element_type or "B", input_sheets.choice("A", "B"))
        hft = cell("hft", int(declared.hft or 0), input_sheets.whole(0, 2))
        place = f"MATCH({kind},SFF_Types,0)-1+SUMPRODUCT((SFF_Types={kind})*(SFF_From<={sff}))"
        row.calculate("sff", rank_in_table(f"INDEX(SFF_Table,{place},{hft}+1)"))
    if result.unit and "software" in (unit := parts.add(use, result.unit)).cells:
        row.cells["software"] = unit.link("software")
    row.check("sound", "AND(Invalid_Inputs=0,MIN({pl}:{sff})>0)", True)
    close(row, result, "MIN({pl}:{software})", pfhd)
    return row


def add_exclusion(parts: Parts, result: SubsystemResult) -> Row:
    sources, subsystem = parts.sources, result.subsystem
    listed = [result.unit] if result.unit else result.parts
    for use, part in zip(sources.uses_in(subsystem), listed, strict=True):
        parts.add(use, part)
    factor = sources.of_subsystem(subsystem, "safety_factor", subsystem.safety_factor, input_sheets.FACTOR)
    row = sources.book.add(EXCLUSIONS, id=result.id, kind="Fault exclusion", factor=factor)
    row.check("sound", "AND(Invalid_Inputs=0,{factor}>1)", True)
    close(row, result, "0")
    return row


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


class Subsystems:
    def __init__(self, sources: Sources) -> None:
        self.book, self.parts, self.scores = sources.book, Parts(sources), Scores(sources)
        self.rows: dict[Hashable, Row | None] = {}

    def row_of(self, result: SubsystemResult, process_safety_time: Fraction | None) -> Row | None:
        """That of its level. None, if the formulas do not cover it or something in it."""
        members = [] if result.kind == "exempt" else list(result.members)
        rows = [self.row_of(member, process_safety_time) for member in members]
        limit, errors = limit_for(result.subsystem, process_safety_time), _errors_of(result)
        key = result.id, limit, errors, tuple(rows)
        if key not in self.rows:
            reasons = why_not_covered(result)
            if lacking := [member.id for member, row in zip(members, rows, strict=True) if row is None]:
                reasons.append(f"Its level is not calculated, since it rests on {', '.join(lacking)}.")
            for reason in reasons:
                leave_out(self.book, result.id, reason)
            self.rows[key] = None if reasons else self._add(result, process_safety_time)
        return self.rows[key]

    def _add(self, result: SubsystemResult, process_safety_time: Fraction | None) -> Row:
        if result.category:
            limit = limit_for(result.subsystem, process_safety_time)
            return add_rating(self.book, add_design(self.parts, self.scores, result, result.category, limit))
        if result.declared:
            return add_bought_in(self.parts, result, result.declared)
        if result.kind == "excluded":
            return add_exclusion(self.parts, result)
        members = _opened(result) if result.kind == "series" else result.members
        rows = [self.row_of(member, process_safety_time) for member in members]
        return add_group(self.book, result, list(filter(None, rows)))


def _errors_of(result: SubsystemResult) -> tuple[str, ...]:
    """They may differ from one function to the next."""
    return tuple(finding.message for finding in result.findings if finding.is_error)


def _opened(series: SubsystemResult) -> Iterator[SubsystemResult]:
    for member in series.members:
        yield from _opened(member) if member.kind == "series" else [member]


FUNCTIONS = Layout(
    "Functions",
    "To reach the MPLr is not all: the case's verdict also weighs open errors and unconfirmed tables.",
    [
        Column("id", "Function", "", 16),
        Column("title", "Title", "", 36),
        Column("mplr", "MPLr", "From the tool, not recalculated", 12),
        Column("level", "MPLa", "Sheet Combining", 12, compared=True),
        Column("pfhd", "PFHd (per hour)", "", compared=True, is_rate=True),
        Column("met", "MPLr reached", "", 12, compared=True),
        AGREEMENT,
        Column("verdict", "Verdict of the case", "From the tool, not recalculated", 24),
        Column("remarks", "Remarks", "", 70),
    ],
)


def add_functions(sources: Sources) -> None:
    machine, subsystems = sources.machine, Subsystems(sources)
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
        remarks, met = caveats_of(result, machine), "yes" if result.met else "no"
        if (chain := chains[name]) is None:
            row.cells |= dict.fromkeys(("level", "pfhd", "met", "agreement"), NOT_COVERED)
            row.cells |= {
                "level_ours": achieved_text(result.chain),
                "pfhd_ours": result.pfhd,
                "met_ours": met,
            }
            remarks.insert(0, "The sheet Not covered says why it has no formulas.")
        else:
            row.compare("level", chain.at("level"), achieved_text(result.chain))
            row.compare("pfhd", chain.at("pfhd") if "pfhd" in chain.cells else '"none"', result.pfhd)
            row.compare("met", _reached(result, chain), met)
            involved = [machine.functions[each] for each in (name, *muted_by(name, functions))]
            is_lowered = result.mplr and result.mplr != result.requirement.overall
            if is_lowered and (kept := _reductions_hold(involved, machine, chains)):
                overall = result.requirement.overall or "none"
                row.calculate("mplr", f'IF({kept},"{result.mplr}","{overall}")', str(result.mplr))
                remark = (
                    f"Its MPLr is lowered from {overall} by another function. "
                    f"If that one loses the level it needs, {overall} is used here."
                )
                remarks.insert(0, remark)
                leave_out(sources.book, name, f"{remark} The reduction is not assessed again.")
        row.cells["remarks"] = " ".join(remarks)


def _reached(result: FunctionResult, chain: Row) -> str:
    enough = "TRUE" if result.chain.excluded else f"{chain.at('rank')}>={rank_of_input('{mplr}')}"
    return f'IF({{mplr}}="none","no",IF(AND({chain.at("sound")}="yes",{enough}),"yes","no"))'


def _reductions_hold(
    involved: list[FunctionResult], machine: MachineResult, chains: dict[str, Row | None]
) -> str:
    """A changed input must not leave a requirement lowered by a function that no longer does its part."""
    conditions = []
    for reduction in (each for result in involved for each in result.requirement.reductions):
        other = machine.functions.get(reduction.function.id) if reduction.function else None
        if other and (chain := chains[other.id]):
            conditions.append(f'{chain.at("sound")}="yes"')
            if "rank" in chain.cells:
                conditions.append(f"{chain.at('rank')}>={rank(other.mpla if not other.met else other.mplr)}")
    return f"AND({','.join(conditions)})" if conditions else ""
