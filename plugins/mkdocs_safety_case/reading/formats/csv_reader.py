"""CSV files and workbooks as rows of text."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding, InputError
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.model.spelling import key_form
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.reading.formats.decoding import decode
from mkdocs_safety_case.reading.formats.front_matter import refuse_conflict_markers
from mkdocs_safety_case.reading.formats.xml_reader import refuse_entities


class StoredNumber(str):
    """A number that a workbook stores as one, so that its point is certain to be a decimal point."""


class Unusable(str):
    """A cell with no usable value; the text says why."""


@dataclass(frozen=True)
class Row:
    location: Location
    cells: list[str]

    def is_header(self, key: str = "id") -> bool:
        """`key` is the column that names each row."""
        return any(key_form(cell) == key for cell in self.cells)


def _check_size(rows: int, columns: int, location: Location) -> None:
    if rows > limits.TABLE_ROWS or columns > limits.TABLE_COLUMNS:
        message = (
            f"The table is past the limit of {limits.TABLE_ROWS} rows or {limits.TABLE_COLUMNS} columns."
        )
        raise Code.LIMIT_EXCEEDED.error(location, message)


def _delimiter(lines: list[str], key: str) -> str:
    """The one that makes a column named `key`."""
    for line in lines[:100]:
        for delimiter in ";\t,|":
            cells = [key_form(cell.strip().strip('"')) for cell in line.split(delimiter)]
            if len(cells) > 1 and key in cells:
                return delimiter
    return ","


def read_csv(data: bytes, file: str, findings: list[Finding], key: str = "id") -> list[Row]:
    decoded = decode(data, file)
    findings += decoded.warnings(file)
    text = decoded.text
    refuse_conflict_markers(text, file)
    reader = csv.reader(
        io.StringIO(text), delimiter=_delimiter(text.split("\n", 100), key), skipinitialspace=True
    )
    rows: list[Row] = []
    line = 1
    try:
        for cells in reader:
            rows.append(Row(Location(file, line), [cell.strip() for cell in cells]))
            _check_size(len(rows), len(cells), rows[-1].location)
            line = reader.line_num + 1
    except csv.Error as error:
        message = f"The CSV cannot be read ({error}). Check the quotes in this row."
        raise Code.UNREADABLE_FILE.error(Location(file, line), message) from None
    if text.count('"') % 2 and rows and any("\n" in cell for cell in rows[-1].cells):
        raise Code.UNREADABLE_FILE.error(rows[-1].location, "A quote in this row is never closed.")
    if reader.dialect.delimiter == ",":
        findings += _shifted_rows(rows, key)
    return rows


def _shifted_rows(rows: list[Row], key: str) -> Iterator[Finding]:
    """An unquoted decimal comma moves the rest of a row along, unseen if its last cell is empty."""
    width = next((len(row.cells) for row in rows if row.is_header(key)), limits.TABLE_COLUMNS)
    for row in rows:
        if len(row.cells) > width and not row.cells[-1] and re.search(r"\d\0\d", "\0".join(row.cells)):
            message = (
                "The row has more cells than the header. If a comma has split a number, put it in quotes."
            )
            yield Code.INVALID_VALUE.at(row.location, message)


def read_workbook(data: bytes, file: str) -> list[list[Row]]:
    import openpyxl

    try:
        _check_archive(data, file)
        with warnings.catch_warnings():
            # openpyxl warns of formatting that it drops, and we read values only.
            warnings.simplefilter("ignore")
            values = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True)
            return [_read_sheet(sheet, formulas[sheet.title], file) for sheet in values.worksheets]
    except InputError:
        raise
    except Exception as error:  # openpyxl has no exception of its own for a damaged file
        message = f"The workbook cannot be read ({error}). Save it again as .xlsx, without a password."
        raise Code.UNREADABLE_FILE.error(Location(file), message) from None


def _check_archive(data: bytes, file: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_WORKBOOK_BYTES:
            megabytes = limits.UNPACKED_WORKBOOK_BYTES // limits.MEGABYTE
            raise Code.LIMIT_EXCEEDED.error(
                Location(file), f"Unpacked, the workbook is past the limit of {megabytes} MB."
            )
        for name in archive.namelist():
            if name.endswith((".xml", ".rels")):
                refuse_entities(archive.read(name), file)


def _read_sheet(values: Any, formulas: Any, file: str) -> list[Row]:
    # Some programs state a wrong size, which would cut the sheet short.
    values.reset_dimensions()
    formulas.reset_dimensions()
    rows = []
    for number, pair in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1):
        cells = [_cell_text(value, formula) for value, formula in zip(*pair, strict=True)]
        while cells and not cells[-1]:
            cells.pop()
        location = Location(file, number, values.title)
        # Formatting alone can stretch a sheet to Excel's last row.
        _check_size(number if cells else number // 25, len(cells), location)
        if cells:
            rows.append(Row(location, cells))
    return rows


def _cell_text(cell: Any, formula: Any) -> str:
    value = cell.value
    if value is None:
        if formula.data_type == "f" and cell.data_type != "str":
            return Unusable(
                "holds a formula with no stored value. Open the workbook in a spreadsheet and save it"
            )
        return ""
    if cell.data_type == "e":
        return Unusable(f"holds the error {value}. Mend the formula")
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        number = Decimal(f"{value:.15g}") if isinstance(value, float) else Decimal(value)
        # A quoted or escaped % is only printed; it does not scale the value.
        number_format = re.sub(r'"[^"]*"|\\.|_.', "", cell.number_format or "")
        if "%" in number_format:
            return f"{(number * 100).normalize():f} %"
        return StoredNumber(f"{number:f}".zfill(len(number_format) if set(number_format) == {"0"} else 0))
    return str(value).removesuffix(" 00:00:00").strip()
