"""The sums over a channel's parts, and its MTTFd."""

from fractions import Fraction
from typing import NamedTuple

from mkdocs_safety_case.assessment.results.subsystems import ChannelResult
from mkdocs_safety_case.model.hardware import Subsystem
from mkdocs_safety_case.model.levels import Category
from mkdocs_safety_case.publishing.documents.calculation.blocks import add_block, blocks_of
from mkdocs_safety_case.publishing.documents.calculation.expressions import settled
from mkdocs_safety_case.publishing.documents.calculation.grid import (
    AGREEMENT,
    Column,
    Formula,
    Layout,
    Row,
    span,
)
from mkdocs_safety_case.publishing.documents.calculation.parts import Parts

CHANNELS = Layout(
    "Channels",
    "Sums over the sheet Parts. A channel whose parts are all excluded has the cap.",
    [
        Column("subsystem", "Subsystem", "", 20),
        Column("channel", "Channel", "", 21),
        Column("rate", "Σ quantity / MTTFd (per year)", "ISO 13849-1, D.1"),
        Column("detected", "Σ quantity × DC / MTTFd", "ISO 13849-1, E.2"),
        Column("block_rate", "With blocks as parts: Σ 1 / MTTFd", "ISO 19014-2, 7.6"),
        Column("block_detected", "With blocks as parts: Σ DC / MTTFd", "ISO 19014-2, 7.6"),
        Column("cap", "Cap (years)", "ISO 13849-1, 4.5.2"),
        Column("mttfd", "MTTFd (years)", "ISO 13849-1, D.1", compared=True),
        AGREEMENT,
    ],
)


class Measures(NamedTuple):
    """What a subsystem gives to its parts and blocks."""

    ccf: Formula | int
    test_rate: Formula | None
    hsr_dc: Formula | None


class Channel(NamedTuple):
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
    blocks = blocks_of(subsystem, result, book)
    in_blocks = {each.position for members in blocks for each in members}
    # A block's parts stand together, so that a range can name them.
    groups = [[each for each in result.parts if each.position not in in_blocks], *blocks]
    alone, *grouped = [[parts.add(uses[each.position], each, hsr_dc) for each in group] for group in groups]
    rows = [row for group in (alone, *grouped) for row in group]
    block_rows = [
        add_block(book, result, members[0].part.block, group, measures.ccf, measures.test_rate)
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


def shortest_mttfd(channels: list[Channel], rated: str) -> str:
    return settled(f"MIN({rated},{','.join(channel.row.at('mttfd') for channel in channels)})")
