"""Fits words and tables to the width of a sheet. Widths are in ems of the text.

`fsum` and `sqrt` round alike on every system and in every Python, which `sum` and `**` do not.
"""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import fsum, sqrt

from mkdocs_safety_case.publishing.documents.content.html_tree import BLOCKS, Node, collapse

BREAK = "\u200b"
_HAN_AND_KANA = "\u3041-\u30ff\u3400-\u9fff"
# A line may break between any two Chinese or Japanese letters.
WORD = re.compile(f"[{_HAN_AND_KANA}]|[^ \t\n{BREAK}{_HAN_AND_KANA}]+")
_PIECE = re.compile(r"[^-/\\_.,]+[-/\\_.,]?|.")
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff]")
# A full stop ends it only before Latin text.
_SENTENCE = re.compile(r".+?(?=[.;] [A-Za-z]|\Z)", re.DOTALL)
_SPACE = 0.3
_CODE_LETTER = 0.5


class Lettering:
    """Measures words and breaks those that are too long, which Typst would let run off the sheet."""

    def __init__(self, widths: Mapping[str, float]) -> None:
        self._widths = widths

    def width(self, word: str, is_code: bool = False) -> float:
        least = _CODE_LETTER if is_code else 0
        return fsum(max(least, self._widths.get(letter) or _guessed_width(letter)) for letter in word)

    def extent(self, text: str, is_code: bool = False) -> tuple[float, float]:
        """The widest word, and the whole on one line."""
        words = [self.width(word, is_code) for word in WORD.findall(text)]
        return max(words, default=0), fsum(words) + _SPACE * text.strip().count(" ")

    def fitted(self, text: str, room: float, is_code: bool = False) -> str:
        """Allows breaks in each word that is wider than the room. In others they would hinder a search."""
        if self.extent(text, is_code)[0] <= room:
            return text
        return WORD.sub(lambda word: self._broken(word[0], room, is_code), text)

    def _broken(self, word: str, room: float, is_code: bool) -> str:
        result, used = [], 0.0
        for piece in _PIECE.findall(word):
            for part in [piece] if self.width(piece, is_code) <= room else piece:
                width = self.width(part, is_code)
                if used and used + width > room and not unicodedata.category(part[0]).startswith("M"):
                    result.append(BREAK)
                    used = 0
                result.append(part)
                used += width
        return "".join(result)


def _guessed_width(letter: str) -> float:
    if unicodedata.category(letter) in ("Mn", "Cf"):
        return 0
    return 0.7 if _RIGHT_TO_LEFT.match(letter) else 1


def runs_right_to_left(text: str) -> bool | None:
    """Tells the direction by the first letter, as HTML's dir="auto" does. None if there is no letter."""
    kinds = (unicodedata.bidirectional(letter) for letter in text)
    return next((kind != "L" for kind in kinds if kind in ("L", "R", "AL")), None)


def isolated(text: str) -> str:
    """Marks each right-to-left phrase, so that it keeps its order in a line that runs left to right."""
    if text.isascii() or not _RIGHT_TO_LEFT.search(text):
        return text
    return _SENTENCE.sub(lambda sentence: _with_its_phrase_isolated(sentence[0]), text)


def _with_its_phrase_isolated(sentence: str) -> str:
    """The phrase reaches to the sentence's end, or else to its last such letter, if most of it is in them."""
    letters = [found.start() for found in _RIGHT_TO_LEFT.finditer(sentence)]
    for end in (len(sentence.rstrip()), letters[-1] + 1) if letters else ():
        phrase = sentence[letters[0] : end]
        if len(letters) == len(phrase.replace(" ", "")):
            break
        if 2 * len(letters) > sum(map(str.isalpha, phrase)):
            return f"{sentence[: letters[0]]}\u2067{phrase}\u2069{sentence[end:]}"
    return sentence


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
    """A cell with its measures: the widths of its widest word and of each line."""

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
    """Lays a table out in this width, as one band if it fits."""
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
    """The cells of one column, and how much width they need."""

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
    """Splits the columns into groups of about the same width, with some room to spare for long texts."""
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
    """The columns' widths. Each gets its longest word, and the rest goes by how much each holds."""
    widths = [column.least(cap) for column in columns]
    for number, column in sorted(enumerate(columns), key=lambda pair: pair[1].most):
        if column.most <= _SHORT_CELL and fsum(widths) - widths[number] + column.most <= 0.85 * room:
            widths[number] = column.most
    unbroken = [max(width, column.most) for width, column in zip(widths, columns, strict=True)]
    if (spare := room - fsum(unbroken)) > 0:
        return [width + spare / len(widths) for width in unbroken]

    def at(scale: float) -> list[float]:
        pairs = zip(widths, columns, strict=True)
        return [max(width, min(column.most, scale * column.weight)) for width, column in pairs]

    # A column that is wide for its longest word has had its share with that.
    low, high = 0.0, room
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if fsum(at(middle)) <= room else (low, middle)
    return [width * room / fsum(at(low)) for width in at(low)]
