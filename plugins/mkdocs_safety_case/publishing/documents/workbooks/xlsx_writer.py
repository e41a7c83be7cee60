"""Writes the sheets as an xlsx file, with the same bytes each time."""

import datetime
import math
import tempfile
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

import xlsxwriter

from mkdocs_safety_case.model.messages import Message, msg
from mkdocs_safety_case.publishing.documents.workbooks.grid import (
    FIRST_ROW,
    Book,
    Entry,
    Formula,
    Layout,
    Row,
    Value,
)
from mkdocs_safety_case.publishing.documents.workbooks.input_sheets import CHANGED, INVALID
from mkdocs_safety_case.publishing.files import unzipped, zipped

AGREES, DIFFERS, NOT_RECALCULATED = "agrees", "DIFFERS", "not recalculated"
STALE = msg(
    "NOT RECALCULATED: these are the tool's own values. Enable editing; in LibreOffice, press Ctrl+Shift+F9."
)
_ALARM, _CAUTION = {"font_color": "#9C0006", "bg_color": "#FFC7CE"}, {"bg_color": "#FCD5B4"}
_BOXED: dict[str, object] = {"align": "left", "border": 1, "border_color": "#C8C8C8"}
_STYLES: dict[str, dict[str, object]] = {
    "title": {"bold": True, "font_size": 14},
    "state": {"bold": True, "font_color": "#9C0006"},
    "purpose": {"italic": True},
    "heading": _BOXED | {"bold": True, "text_wrap": True, "bg_color": "#DDE5F0"},
    "clause": _BOXED | {"font_size": 8, "text_wrap": True, "bg_color": "#DDE5F0"},
    "plain": _BOXED,
    "text": _BOXED | {"text_wrap": True},
    "ours": _BOXED | {"bg_color": "#EDEDED"},
    "input": _BOXED | {"bg_color": "#FFF2A8", "locked": False},
}
_A4 = 9
_TINY = Fraction(1, 10_000)


def written(book: Book, order: Sequence[Layout], title: Message | str, moment: datetime.datetime) -> bytes:
    """The file's bytes, with those sheets of `order` that have a row."""
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "book.xlsx")
        file = xlsxwriter.Workbook(path, {"constant_memory": True, "tmpdir": scratch})
        file.set_properties({"title": str(title), "created": moment.replace(tzinfo=None)})
        styles = {
            (name, is_rate): file.add_format(
                {"valign": "top", **style, **({"num_format": "0.000E+00"} if is_rate else {})}
            )
            for name, style in _STYLES.items()
            for is_rate in (False, True)
        }
        marks = {DIFFERS: _ALARM, INVALID: _ALARM, CHANGED: _CAUTION}
        formats = {text: file.add_format(style) for text, style in marks.items()}
        for layout in (layout for layout in order if layout in book.sheets):
            sheet = _Sheet(file.add_worksheet(layout.name), layout, styles)
            sheet.begin(title)
            for row in book.sheets[layout]:
                sheet.add(row)
            sheet.end(book.sheets[layout][-1].number, formats)
        for name, cells in book.names.items():
            file.define_name(name, f"={cells}")
        file.close()
        # Line ends differ between systems.
        return zipped({name: xml.replace(b"\r\n", b"\n") for name, xml in unzipped(path).items()}, moment)


def _agreement(row: Row, keys: list[str]) -> Formula:
    """The cell that says whether these formulas give the tool's results."""
    tests = ",".join(
        f"EXACT({{{key}}},{{{key}_ours}})"
        if isinstance(row.cells[f"{key}_ours"], str)
        else f"ABS({{{key}}}-{{{key}_ours}})<={{{key}_ours}}*1E-9"
        for key in keys
    )
    outcome = f'IF(IFERROR(AND({tests}),FALSE),"{AGREES}","{DIFFERS}")'
    return Formula(f'IF(Recalculated=1,{outcome},"{NOT_RECALCULATED}")', NOT_RECALCULATED)


def _stored(value: Value) -> str | float | None:
    """A value as the file holds it."""
    if isinstance(value, Message):
        return str(value)
    return float(value) if isinstance(value, Fraction) else value


def _lines(text: str, width: float) -> int:
    return math.ceil(len(text) * 1.1 / width)


class _Sheet:
    """Writes one sheet, from the top down."""

    def __init__(self, sheet: Any, layout: Layout, styles: dict[tuple[str, bool], Any]) -> None:
        self.sheet, self.layout, self.styles = sheet, layout, styles
        self.choices: dict[tuple[str, ...], list[str]] = {}

    def begin(self, title: Message | str) -> None:
        sheet, columns = self.sheet, self.layout.columns
        for number, column in enumerate(columns):
            sheet.set_column(number, number, column.width)
        self._text(0, 0, f"{title}: {self.layout.name}", self.styles["title", False])
        sheet.write_formula(1, 0, "Workbook_State", self.styles["state", False], _stored(STALE))
        self._text(2, 0, str(self.layout.purpose), self.styles["purpose", False])
        for row, style, height, fit in ((3, "heading", 15, 1), (4, "clause", 11, 1.35)):
            texts = [str(getattr(column, style)) for column in columns]
            lines = max(_lines(text, each.width * fit) for text, each in zip(texts, columns, strict=True))
            sheet.set_row(row, height * lines + 3)
            for number, text in enumerate(texts):
                self._text(row, number, text, self.styles[style, False])

    def add(self, row: Row) -> None:
        cells = row.cells | ({"agreement": _agreement(row, keys)} if (keys := row.results) else {})
        addresses = {key: f"{letter}{row.number}" for key, letter in self.layout.letters.items()}
        # LibreOffice does not always make room for a text that wraps.
        texts = ((cells.get(column.key), column.width) for column in self.layout.columns)
        lines = [_lines(str(text), width) for text, width in texts if isinstance(text, Message | str)]
        if max(lines, default=1) > 1:
            self.sheet.set_row(row.number - 1, min(15 * max(lines), 400))
        for number, column in enumerate(self.layout.columns):
            if (cell := cells.get(column.key)) is None:
                continue
            if isinstance(cell, Formula):
                shown = _stored(cell.shown)
                text, style = cell.text.format_map(addresses), self.styles["plain", column.is_rate]
                self.sheet.write_formula(row.number - 1, number, text, style, "" if shown is None else shown)
            elif isinstance(cell, Entry):
                self._value(row, number, cell.value, "input")
                if cell.choices:
                    self.choices.setdefault(cell.choices, []).append(addresses[column.key])
            else:
                usual = "text" if isinstance(cell, Message | str) else "plain"
                self._value(row, number, cell, "ours" if column.key.endswith("_ours") else usual)

    def _value(self, row: Row, number: int, value: Value, style: str) -> None:
        if isinstance(value, Message | str):
            self._text(row.number - 1, number, str(value), self.styles[style, False])
        elif value is not None:
            is_rate = self.layout.columns[number].is_rate or 0 < value < _TINY
            self.sheet.write_number(row.number - 1, number, float(value), self.styles[style, is_rate])

    def _text(self, row: int, column: int, text: str, style: Any) -> None:
        # XlsxWriter would take such a text for its own markup, and write it unescaped.
        self.sheet.write_string(row, column, f"{text} " if text.endswith("</r>") else text, style)

    def end(self, last: int, marks: dict[str, Any]) -> None:
        sheet, letters = self.sheet, self.layout.letters
        for choices, cells in self.choices.items():
            for start in range(0, len(cells), 500):
                rule = {"validate": "list", "source": list(choices)}
                sheet.data_validation(cells[start], rule | {"multi_range": " ".join(cells[start:][:500])})
        for letter in (letters[key] for key in ("agreement", "state") if key in letters):
            for text, mark in marks.items():
                rule = {"type": "cell", "criteria": "==", "value": f'"{text}"', "format": mark}
                sheet.conditional_format(f"{letter}{FIRST_ROW}:{letter}{last}", rule)
        sheet.freeze_panes(FIRST_ROW - 1, 1)
        sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0, FIRST_ROW - 2)
        sheet.protect("", {"format_columns": True, "format_rows": True})
