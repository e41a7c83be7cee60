"""Fits a table to the width of a sheet. Widths are in ems of the table's text.

`fsum` and `sqrt` round alike on every system and in every Python, which `sum` and `**` do not.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import fsum, sqrt

from mkdocs_safety_case.publishing.documents.html_tree import BLOCKS, Node, collapse
from mkdocs_safety_case.publishing.documents.lettering import Lettering

PADDING = 0.9
# The first cap under which all columns fit is taken, and longer words are broken.
_WORD_CAPS = (16, 11, 8)
_NAMES_OF_FACTS = 11
_IMAGE = 12
_HALVINGS = 14
_SHORT_CELL = 9
# Only a row with more lines may run on to the next sheet.
_TALL_ROW = 10


@dataclass(slots=True)
class Cell:
    node: Node
    span: int
    widest_word: float
    lines: list[float]
    holds_blocks: bool

    def is_tall(self, room: float) -> bool:
        return self.holds_blocks or fsum(1 + line // room for line in self.lines) > _TALL_ROW


# None stands where a cell to the left reaches, or where a row ends early.
Row = list[Cell | None]


@dataclass
class Band:
    """Some columns of every row. A table that is too wide is printed as several, one below the other."""

    widths: list[float]
    rows: list[Row]


def bands_of(table: Node, room: float, lettering: Lettering) -> Iterator[Band]:
    rows = [_row(row, lettering) for row in table.rows()]
    count = max(map(len, rows))
    rows = [row + [None] * (count - len(row)) for row in rows]
    if "sc-facts" in table.classes and count == 2 and room > 3 * _NAMES_OF_FACTS:
        yield Band([_NAMES_OF_FACTS, room - _NAMES_OF_FACTS], rows)
        return
    columns = [_Column([row[n] for row in rows], table.has_header) for n in range(count)]
    for cap in _WORD_CAPS:
        if count == 1 or fsum(column.least(cap) for column in columns) <= room:
            yield Band(_shared_out(columns, cap, room), rows)
            return
    cap = _WORD_CAPS[1]
    key = columns.pop(0) if columns[0].tells_rows_apart() else _numbers(len(rows), table, lettering)
    for group in _grouped(columns, cap, room - key.least(cap)):
        cells = zip(*(column.cells for column in (key, *group)), strict=True)
        yield Band(_shared_out([key, *group], cap, room), [list(row) for row in cells])


def _row(row: Node, lettering: Lettering) -> Row:
    cells: Row = []
    for node in row.elements:
        span = node.span()
        cells += [_cell(node, span, lettering), *[None] * (span - 1)]
    return cells


def _cell(node: Node, span: int, lettering: Lettering) -> Cell:
    tags: set[str] = set()
    lines = _text_in_lines(node, tags).split("\n")
    extents = [lettering.extent(line, "code" in tags) for line in lines]
    if tags & {"img", "svg"}:
        extents.append((_IMAGE, _IMAGE))
    holds_blocks = bool(tags & {"img", "svg", "table", "pre"})
    return Cell(node, span, max(word for word, _ in extents), [line for _, line in extents], holds_blocks)


def _text_in_lines(node: Node, tags: set[str]) -> str:
    tags.add(node.tag)
    text = "".join(
        collapse(child) if isinstance(child, str) else _text_in_lines(child, tags) for child in node.children
    )
    return f"{text}\n" if node.tag in BLOCKS or node.tag in ("br", "li") else text


class _Column:
    def __init__(self, cells: Row, has_header: bool) -> None:
        self.cells = cells
        own = [cell for cell in cells if cell and cell.span == 1]
        self._word = max((cell.widest_word for cell in own), default=0)
        # A heading may take two lines.
        lengths = [max(cell.lines) / (2 if has_header and cell is cells[0] else 1) for cell in own] or [0]
        self.most = max(self._word, *lengths, 1) + PADDING
        self.weight = sqrt(max(lengths) + fsum(lengths) / len(lengths) + 1)

    def least(self, cap: float) -> float:
        return min(max(self._word, 1), cap) + PADDING

    def tells_rows_apart(self) -> bool:
        names = {cell.node.text.strip() for cell in self.cells if cell}
        return len(names) == len(self.cells) and self.most < 3 * _SHORT_CELL


def _numbers(count: int, table: Node, lettering: Lettering) -> _Column:
    names = ["#", *map(str, range(1, count))] if table.has_header else map(str, range(1, count + 1))
    return _Column([_cell(Node("th", {}, [name]), 1, lettering) for name in names], table.has_header)


def _grouped(columns: list[_Column], cap: float, room: float) -> Iterator[list[_Column]]:
    """Into groups of about the same width, with some room to spare for the long texts."""
    total = fsum(column.least(cap) for column in columns)
    share = total / (total // max(0.9 * room, 1) + 1)
    group: list[_Column] = []
    for column in columns:
        used = fsum(each.least(cap) for each in group)
        if group and (used >= share or used + column.least(cap) > room):
            yield group
            group = []
        group.append(column)
    yield group


def _shared_out(columns: list[_Column], cap: float, room: float) -> list[float]:
    """Each gets its longest word; short ones stay on a line; the rest goes by how much each holds."""
    widths = [column.least(cap) for column in columns]
    for number, column in sorted(enumerate(columns), key=lambda pair: pair[1].most):
        if column.most <= _SHORT_CELL and fsum(widths) - widths[number] + column.most <= 0.85 * room:
            widths[number] = column.most
    if (
        spare := room - fsum(max(width, column.most) for width, column in zip(widths, columns, strict=True))
    ) > 0:
        return [
            max(width, column.most) + spare / len(widths)
            for width, column in zip(widths, columns, strict=True)
        ]

    def at(scale: float) -> list[float]:
        pairs = zip(widths, columns, strict=True)
        return [max(width, min(column.most, scale * column.weight)) for width, column in pairs]

    # A column that is wide for its longest word has had its share with that.
    low, high = 0.0, room
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if fsum(at(middle)) <= room else (low, middle)
    return [width * room / fsum(at(low)) for width in at(low)]
