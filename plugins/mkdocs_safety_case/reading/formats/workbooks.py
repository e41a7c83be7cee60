"""A workbook's sheets as rows, with what is merged and what is hidden.

This uses openpyxl's private parser for correctness, not for speed, so pyproject.toml pins its minor version.
Its public read-only mode gives no merges, hidden rows or conditional formats. Its normal mode makes an
object for each cell of a merged range, however large, before our limits could refuse the file.
"""

import io
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from defusedxml.ElementTree import iterparse
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import get_column_letter
from openpyxl.worksheet._reader import WorkSheetParser
from openpyxl.xml.constants import SHARED_STRINGS

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import InputError
from mkdocs_safety_case.model.messages import msg
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.reading.formats.cells import cell_of, runs_of
from mkdocs_safety_case.reading.formats.rows import Cell, Doubt, Row, check_size
from mkdocs_safety_case.reading.formats.xml_reader import refuse_entities

# The cells that hold something, by row and column.
_Grid = dict[int, dict[int, Cell]]
_EMPTY = Cell()


class _Reader(ExcelReader):
    """Keeps the fonts of shared strings, which say what is struck through or raised."""

    def read_strings(self) -> None:
        part = self.package.find(SHARED_STRINGS)  # type: ignore[no-untyped-call]
        if part is not None:
            with self.archive.open(part.PartName[1:]) as source:
                for _, element in iterparse(source):
                    if element.tag.endswith("}si"):
                        self.shared_strings.append(runs_of(element))  # type: ignore[arg-type]
                        element.clear()


class _Parser(WorkSheetParser):
    """Keeps the fonts of inline strings, and notes each formula that has no stored value."""

    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell = super().parse_cell(element)
        if (string := element.find("{*}is")) is not None:
            cell["value"] = runs_of(string)
        is_formula = element.find("{*}f") is not None
        return cell | {"lacks_result": is_formula and cell["value"] is None and cell["data_type"] != "str"}


def read_workbook(data: bytes, file: str) -> list[list[Row]]:
    try:
        _check_archive(data, file)
        with warnings.catch_warnings():
            # openpyxl warns of what it would lose on saving.
            warnings.simplefilter("ignore")
            reader = _Reader(io.BytesIO(data), read_only=True, data_only=True)
            reader.read()
            return [_read_sheet(sheet, file) for sheet in reader.wb.worksheets]
    except InputError:
        raise
    except Exception as error:  # openpyxl has no exception of its own for a damaged file
        message = msg(
            "The workbook cannot be read ({reason}). Save it again as .xlsx, without a password.",
            reason=str(error),
        )
        raise Code.UNREADABLE_FILE.error(Location(file), message) from None


def _check_archive(data: bytes, file: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_WORKBOOK_BYTES:
            megabytes = limits.UNPACKED_WORKBOOK_BYTES // limits.MEGABYTE
            message = msg("Unpacked, the workbook is past the limit of {megabytes} MB.", megabytes=megabytes)
            raise Code.LIMIT_EXCEEDED.error(Location(file), message)
        for name in archive.namelist():
            if name.endswith((".xml", ".rels")):
                refuse_entities(archive.read(name), file)


def _read_sheet(sheet: Any, file: str) -> list[Row]:
    book = sheet.parent
    with sheet._get_source() as source:
        parser = _Parser(
            source, sheet._shared_strings, True, book.epoch, book._date_formats, book._timedelta_formats
        )
        grid = _filled_cells(parser, sheet, file)
    _merge(grid, parser)
    for row, column, why in _unseen(grid, parser, sheet):
        if cell := grid[row].get(column):
            # A merged value has the name of its first cell, whose row may be in plain view.
            grid[row][column] = replace(cell, name=f"{get_column_letter(column)}{row}", why_unseen=why)
    return [
        Row(Location(file, row, sheet.title), [cells.get(column + 1, _EMPTY) for column in range(max(cells))])
        for row, cells in sorted(grid.items())
        if cells
    ]


def _filled_cells(parser: _Parser, sheet: Any, file: str) -> _Grid:
    grid: _Grid = {}
    for row, parsed in parser.parse():
        for stored in parsed:
            lacks_result, column = stored.pop("lacks_result"), stored["column"]
            if stored["value"] is not None or lacks_result:
                name = f"{get_column_letter(column)}{row}"
                if cell := cell_of(ReadOnlyCell(sheet, **stored), name, lacks_result=lacks_result):
                    grid.setdefault(row, {})[column] = cell
        # Formatting alone can stretch a sheet to Excel's last row.
        size = (row, max(grid[row])) if row in grid else (row // 25, 0)
        check_size(*size, Location(file, row, sheet.title))
    return grid


def _within(numbers: list[int], first: int, last: int) -> list[int]:
    return numbers[bisect_left(numbers, first) : bisect_right(numbers, last)]


def _merge(grid: _Grid, parser: Any) -> None:
    """Gives a merged value to each of its rows that has anything of its own."""
    areas = parser.merged_cells.mergeCell if parser.merged_cells else ()
    rows = sorted(grid)
    for area in areas:
        for row in _within(rows, area.min_row, area.max_row):
            # What was in a cell before it was merged may still be stored, though nobody sees it.
            grid[row] = {
                column: cell
                for column, cell in grid[row].items()
                if not area.min_col <= column <= area.max_col or (row, column) == (area.min_row, area.min_col)
            }
    for area in areas:
        if cell := grid.get(area.min_row, {}).get(area.min_col):
            for row in (row for row in _within(rows, area.min_row, area.max_row) if grid[row]):
                grid[row][area.min_col] = replace(cell, merged_over=area.max_col - area.min_col)


def _is_hidden(dimension: dict[str, str], size: str) -> bool:
    return dimension.get("hidden") in ("1", "true") or float(dimension.get(size) or 1) == 0


def _unseen(grid: _Grid, parser: Any, sheet: Any) -> Iterator[tuple[int, int, Doubt]]:
    """The cells that are hidden, or may look otherwise. Of several reasons for one cell, the last counts."""
    rows, columns = sorted(grid), sorted({column for cells in grid.values() for column in cells})
    styles = sheet.parent._differential_styles
    for formatting in parser.formatting:
        used = [styles[rule.dxfId] for rule in formatting.rules if rule.dxfId is not None]
        if any((style.font and style.font.strike) or style.numFmt for style in used):
            for area in formatting.sqref.ranges:
                covered = _within(columns, area.min_col, area.max_col)
                for row in _within(rows, area.min_row, area.max_row):
                    yield from ((row, column, Doubt.CONDITIONAL) for column in covered)
    for dimension in parser.column_dimensions.values():
        if _is_hidden(dimension, "width"):
            hidden = _within(columns, int(dimension["min"]), int(dimension.get("max", dimension["min"])))
            yield from ((row, column, Doubt.HIDDEN_COLUMN) for row in rows for column in hidden)
    for row in rows:
        if sheet.sheet_state != "visible":
            yield from ((row, column, Doubt.HIDDEN_SHEET) for column in columns)
        elif _is_hidden(parser.row_dimensions.get(str(row), {}), "ht"):
            yield from ((row, column, Doubt.HIDDEN_ROW) for column in columns)
