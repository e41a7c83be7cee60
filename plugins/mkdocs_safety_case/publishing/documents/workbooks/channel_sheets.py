"""The sheets on a subsystem's blocks and channels, and on its CCF and HSR scores."""

from collections import Counter
from fractions import Fraction
from typing import NamedTuple

from mkdocs_safety_case.assessment.results.subsystem_results import ChannelResult, PartResult, Score
from mkdocs_safety_case.model.hardware import Ccf, Criteria, Subsystem
from mkdocs_safety_case.model.levels import Category
from mkdocs_safety_case.model.messages import listed, msg
from mkdocs_safety_case.model.spelling import key_form, tag_form
from mkdocs_safety_case.publishing.documents.workbooks import grid, input_sheets
from mkdocs_safety_case.publishing.documents.workbooks.grid import Book, Column, Formula, Layout, Row, span
from mkdocs_safety_case.publishing.documents.workbooks.input_sheets import Sources, leave_out
from mkdocs_safety_case.publishing.documents.workbooks.part_sheets import FROM_HSR, Parts

BLOCKS = Layout(
    "Blocks",
    msg("A block that meets category 3 counts as one part. Otherwise its parts count in series."),
    [
        Column("subsystem", msg("Subsystem"), "", 20),
        Column("block", msg("Block"), "", 20),
        Column("series", msg("Σ quantity / MTTFd (per year)")),
        Column("first", msg("Shortest MTTFd (years)")),
        Column("second", msg("Next MTTFd (years)")),
        Column("dc", msg("Parts' own DC (%)"), "ISO 13849-1, E.2"),
        Column("ccf", msg("CCF (points)")),
        Column("test_rate", msg("Test rate (per demand)")),
        Column(
            "credited",
            msg("Meets category 3"),
            "ISO 19014-2, 7.5.3.1 and 7.6",
            tool=msg("Tool's meets category 3"),
        ),
        Column(
            "mttfd",
            msg("MTTFd as one part (years)"),
            "ISO 13849-1, D.1 and D.2",
            tool=msg("Tool's MTTFd as one part (years)"),
        ),
        grid.AGREEMENT,
        Column("rate", msg("Counted 1 / MTTFd (per year)")),
        Column("detected", msg("Counted DC / MTTFd")),
    ],
)


def _blocks_of(subsystem: Subsystem, channel: ChannelResult, book: Book) -> list[list[PartResult]]:
    """The parts of each block whose credit depends only on figures. Other blocks are listed as left out."""
    named: dict[str, list[PartResult]] = {}
    for result in channel.parts:
        if result.part.block:
            named.setdefault(key_form(result.part.block), []).append(result)
    tags = Counter(tag_form(result.part.tag) for result in channel.parts)
    blocks = []
    for name, members in named.items():
        claims = [claim.justified for key, claim in subsystem.blocks.items() if key_form(key) == name]
        if (
            len(members) > 1
            and all(each.mttfd and tag_form(each.part.tag) for each in members)
            and all(tags[tag_form(each.part.tag)] == 1 for each in members)
            and len({each.part.role for each in members if each.part.role}) < 2
            and min(claims, default=False)
            and (subsystem.diagnostic_interval or 0) < 86400
        ):
            blocks.append(members)
        else:
            what = msg(
                "The block '{block}' counts in series whatever the inputs, "
                "because of its parts, its claim or the diagnostic interval.",
                block=members[0].part.block,
            )
            leave_out(book, subsystem.id, what)
    return blocks


class Measures(NamedTuple):
    """What a subsystem gives to its parts and blocks."""

    ccf: Formula | int
    test_rate: Formula | None
    hsr_dc: Formula | None


def _add_block(book: Book, channel: ChannelResult, name: str, parts: list[Row], measures: Measures) -> Row:
    ours = next((block for block in channel.blocks if block.name == name), None)
    row = book.add(BLOCKS, subsystem=parts[0].cells["subsystem"], block=name)
    row.cells |= {"ccf": measures.ccf, "test_rate": measures.test_rate}
    rates = span(parts, "rate")
    own = [part.at("detected") for part in parts if part.cells["dc_form"] != FROM_HSR]
    shown = (part.shown("rate") for part in parts)
    row.calculate("series", f"SUM({rates})", sum(rate for rate in shown if isinstance(rate, Fraction)))
    row.calculate("first", grid.settled(f"1/LARGE({rates},1)"))
    row.calculate("second", grid.settled(f"1/LARGE({rates},2)"))
    row.calculate("dc", grid.settled(f"({'+'.join(own) or 0})/{{series}}"))
    tested = "IF(ISNUMBER({test_rate}),{test_rate}>=1,TRUE)"
    holds = f"AND({{ccf}}>=65,{{first}}>=MTTFd_Low,{{dc}}>=DC_Low,{tested})"
    row.compare("credited", f'IF({holds},"yes","no")', grid.yes_or_no(ours is not None))
    first, second = "MIN({first},100)", "MIN({second},100)"
    parallel = f"2/3*({first}+{second}-1/(1/{first}+1/{second}))"
    mttfd = f'IF({{credited}}="yes",MAX({parallel},1/{{series}}),"none")'
    row.compare("mttfd", mttfd, ours.mttfd if ours else None)
    row.calculate("rate", 'IF({credited}="yes",1/{mttfd},{series})')
    row.calculate("detected", f'IF({{credited}}="yes",{{dc}}/{{mttfd}},SUM({span(parts, "detected")}))')
    return row


CHANNELS = Layout(
    "Channels",
    msg("Sums over the sheet Parts. A channel whose parts are all excluded has the cap."),
    [
        Column("subsystem", msg("Subsystem"), "", 20),
        Column("channel", msg("Channel"), "", 21),
        Column("rate", msg("Σ quantity / MTTFd (per year)"), "ISO 13849-1, D.1"),
        Column("detected", msg("Σ quantity × DC / MTTFd"), "ISO 13849-1, E.2"),
        Column("block_rate", msg("With blocks as parts: Σ 1 / MTTFd"), "ISO 19014-2, 7.6"),
        Column("block_detected", msg("With blocks as parts: Σ DC / MTTFd"), "ISO 19014-2, 7.6"),
        Column("cap", msg("Cap (years)"), "ISO 13849-1, 4.5.2"),
        Column("mttfd", msg("MTTFd (years)"), "ISO 13849-1, D.1", tool=msg("Tool's MTTFd (years)")),
        grid.AGREEMENT,
    ],
)


class Channel(NamedTuple):
    """A channel's result, with its row and those of its parts."""

    result: ChannelResult
    row: Row
    parts: list[Row]

    def with_blocks(self, key: str) -> str:
        return self.row.at(f"block_{key}" if f"block_{key}" in self.row.cells else key)


def add_channel(parts: Parts, subsystem: Subsystem, result: ChannelResult, measures: Measures) -> Channel:
    book = parts.sources.book
    before = {"channel": 0, "second_channel": len(subsystem.channel)}
    start = before.get(result.key, len(subsystem.channel) + len(subsystem.second_channel))
    uses = parts.sources.uses_in(subsystem)[start:]
    hsr_dc = None if result.key == "test_channel" else measures.hsr_dc
    blocks = _blocks_of(subsystem, result, book)
    in_blocks = {each.position for members in blocks for each in members}
    # A block's parts stand together, so that a range can name them.
    groups = [[each for each in result.parts if each.position not in in_blocks], *blocks]
    alone, *grouped = [[parts.add(uses[each.position], each, hsr_dc) for each in group] for group in groups]
    rows = [row for group in (alone, *grouped) for row in group]
    block_rows = [
        _add_block(book, result, members[0].part.block, group, measures)
        for members, group in zip(blocks, grouped, strict=True)
    ]
    cap = 2500 if subsystem.category is Category.FOUR else 100
    row = book.add(CHANNELS, subsystem=subsystem.id, channel=result.title, cap=cap)
    detected = sum((each.detected_rate for each in result.parts), Fraction(0))
    for key, shown in (("rate", result.failure_rate), ("detected", detected)):
        row.calculate(key, f"SUM({span(rows, key)})", shown)
        if blocks:
            ranges = ",".join(span(each, key) for each in (alone, block_rows) if each)
            row.calculate(f"block_{key}", f"SUM({ranges})")
    rate = "{block_rate}" if blocks else "{rate}"
    row.compare("mttfd", f"IF({rate}=0,{{cap}},MIN(1/{rate},{{cap}}))", result.mttfd)
    return Channel(result, row, rows)


_SUBSYSTEM = Column("subsystem", msg("Subsystem"), "", 22)
_ORIGINAL = Column("original", msg("In the case"), "", 36)
_ANSWERS = {"claimed": "yes", "not claimed": "no", "not applicable": "n/a"}
CCF = Layout(
    "CCF",
    msg("Measures against common cause failure: yes or no. Each scores in full or not at all."),
    [
        _SUBSYSTEM,
        *(Column(name, name) for name in Ccf.known_keys()),
        Column("score", msg("Score (points)"), "ISO 13849-1, Annex F", tool=msg("Tool's score (points)")),
        grid.AGREEMENT,
        input_sheets.STATE,
        _ORIGINAL,
    ],
)
HSR = Layout(
    "HSR",
    msg("Hydraulic system robustness: yes, no or n/a. Its DC counts in category 2M only."),
    [
        _SUBSYSTEM,
        *(Column(name.upper(), name.upper(), "", 6) for name in Criteria.known_keys()),
        Column("met", msg("Points met, t")),
        Column("aside", msg("Points not applicable, q")),
        Column("score", msg("Score (%)"), "ISO 19014-2, 7.4.2", tool=msg("Tool's score (%)")),
        grid.AGREEMENT,
        Column("dc", msg("DC earned (%)"), "ISO 19014-2, Table 2"),
        input_sheets.STATE,
        _ORIGINAL,
    ],
)


class Scores:
    """Fills the sheets CCF and HSR, with an input cell for each measure and criterion."""

    def __init__(self, sources: Sources) -> None:
        self.sources = sources
        self.rows: dict[tuple[Layout, str], Row] = {}

    def ccf(self, subsystem: str, score: Score) -> Row:
        if (CCF, subsystem) not in self.rows:
            row = self._answers(CCF, subsystem, score, ("yes", "no"))
            row.compare("score", grid.settled(self._points("ccf", score, "yes")), score.total)
        return self.rows[CCF, subsystem]

    def hsr(self, subsystem: str, score: Score) -> Row:
        if (HSR, subsystem) not in self.rows:
            row = self._answers(HSR, subsystem, score, ("yes", "no", "n/a"))
            for key, state in (("met", "claimed"), ("aside", "not applicable")):
                points = sum(line.points for line in score.lines if line.state == state)
                row.calculate(key, grid.settled(self._points("hsr", score, _ANSWERS[state])), points)
            row.compare("score", grid.settled("{met}/(100-{aside})*100"), score.total)
            earned = [
                f"IF({{score}}>{each.at('over')},{each.at('axis0')},0)"
                if each.cells["from"] == "-"
                else f"IF({{score}}>={each.at('from')},{each.at('axis0')},0)"
                for each in self.sources.tables.rows["hsr-dc"].values()
            ]
            row.calculate("dc", f"MAX({','.join(earned)})")
            if names := listed(line.name for line in score.lines if line.answers):
                what = msg(
                    "The tool judged HSR {criteria} part by part. Its answers are the inputs.", criteria=names
                )
                leave_out(self.sources.book, subsystem, what)
        return self.rows[HSR, subsystem]

    def _answers(self, layout: Layout, subsystem: str, score: Score, choices: tuple[str, ...]) -> Row:
        answers = {line.name: _ANSWERS[line.state] for line in score.lines}
        row = self.sources.book.add(layout, subsystem=subsystem, original=" ".join(answers.values()))
        row.cells |= {name: grid.Entry(answer, choices) for name, answer in answers.items()}
        cells = [f"{{{name}}}" for name in answers]
        known = "+".join(f'EXACT({cells[0]}:{cells[-1]},"{each}")' for each in choices)
        same = '&" "&'.join(cells) + "={original}"
        state = input_sheets.state_formula(f"SUMPRODUCT({known})={len(cells)}", same)
        row.calculate("state", state, input_sheets.UNCHANGED)
        self.rows[layout, subsystem] = row
        return row

    def _points(self, table: str, score: Score, answer: str) -> str:
        points = {line.name: self.sources.tables.at(table, line.name, "points") for line in score.lines}
        return "+".join(f'({{{name}}}="{answer}")*{cell}' for name, cell in points.items())
