"""Parts in parallel within one channel."""

from collections import Counter
from fractions import Fraction

from mkdocs_safety_case.assessment.results.subsystems import ChannelResult, PartResult
from mkdocs_safety_case.model.hardware import Subsystem
from mkdocs_safety_case.model.spelling import key_form, tag_form
from mkdocs_safety_case.publishing.documents.calculation.coverage import leave_out
from mkdocs_safety_case.publishing.documents.calculation.expressions import settled
from mkdocs_safety_case.publishing.documents.calculation.grid import (
    AGREEMENT,
    Book,
    Column,
    Formula,
    Layout,
    Row,
    span,
    yes_or_no,
)
from mkdocs_safety_case.publishing.documents.calculation.parts import FROM_HSR

BLOCKS = Layout(
    "Blocks",
    "A block that meets category 3 counts as one part. Otherwise its parts count in series.",
    [
        Column("subsystem", "Subsystem", "", 20),
        Column("block", "Block", "", 20),
        Column("series", "Σ quantity / MTTFd (per year)"),
        Column("first", "Shortest MTTFd (years)"),
        Column("second", "Next MTTFd (years)"),
        Column("dc", "Parts' own DC (%)", "ISO 13849-1, E.2"),
        Column("ccf", "CCF (points)"),
        Column("test_rate", "Test rate (per demand)"),
        Column("credited", "Meets category 3", "ISO 19014-2, 7.5.3.1 and 7.6", compared=True),
        Column("mttfd", "MTTFd as one part (years)", "ISO 13849-1, D.1 and D.2", compared=True),
        AGREEMENT,
        Column("rate", "Counted 1 / MTTFd (per year)"),
        Column("detected", "Counted DC / MTTFd"),
    ],
)


def blocks_of(subsystem: Subsystem, channel: ChannelResult, book: Book) -> list[list[PartResult]]:
    """Those whose credit is a matter of figures."""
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
            what = (
                f"The block '{members[0].part.block}' counts in series whatever the inputs, "
                "because of its parts, its claim or the diagnostic interval."
            )
            leave_out(book, subsystem.id, what)
    return blocks


def add_block(
    book: Book,
    channel: ChannelResult,
    name: str,
    parts: list[Row],
    ccf: Formula | int,
    test_rate: Formula | None,
) -> Row:
    ours = next((block for block in channel.blocks if block.name == name), None)
    row = book.add(BLOCKS, subsystem=parts[0].cells["subsystem"], block=name, ccf=ccf, test_rate=test_rate)
    rates = span(parts, "rate")
    own = [part.at("detected") for part in parts if part.cells["dc_form"] != FROM_HSR]
    row.calculate("series", f"SUM({rates})", sum(Fraction(part.shown("rate") or 0) for part in parts))
    row.calculate("first", settled(f"1/LARGE({rates},1)"))
    row.calculate("second", settled(f"1/LARGE({rates},2)"))
    row.calculate("dc", settled(f"({'+'.join(own) or 0})/{{series}}"))
    tested = "IF(ISNUMBER({test_rate}),{test_rate}>=1,TRUE)"
    holds = f"AND({{ccf}}>=65,{{first}}>=MTTFd_Low,{{dc}}>=DC_Low,{tested})"
    row.compare("credited", f'IF({holds},"yes","no")', yes_or_no(ours is not None))
    first, second = "MIN({first},100)", "MIN({second},100)"
    parallel = f"2/3*({first}+{second}-1/(1/{first}+1/{second}))"
    row.compare(
        "mttfd", f'IF({{credited}}="yes",MAX({parallel},1/{{series}}),"none")', ours.mttfd if ours else None
    )
    row.calculate("rate", 'IF({credited}="yes",1/{mttfd},{series})')
    row.calculate("detected", f'IF({{credited}}="yes",{{dc}}/{{mttfd}},SUM({span(parts, "detected")}))')
    return row
