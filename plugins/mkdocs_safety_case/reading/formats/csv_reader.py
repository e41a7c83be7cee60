"""CSV files as rows of text."""

import csv
import io
import re
from collections.abc import Iterator

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.model.spelling import key_form
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.reading.formats.decoding import decode
from mkdocs_safety_case.reading.formats.front_matter import refuse_conflict_markers
from mkdocs_safety_case.reading.formats.rows import Cell, Row, check_size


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
            rows.append(Row(Location(file, line), [Cell(cell.strip()) for cell in cells]))
            check_size(len(rows), len(cells), rows[-1].location)
            line = reader.line_num + 1
    except csv.Error as error:
        message = f"The CSV cannot be read ({error}). Check the quotes in this row."
        raise Code.UNREADABLE_FILE.error(Location(file, line), message) from None
    if text.count('"') % 2 and rows and any("\n" in cell for cell in rows[-1].texts):
        raise Code.UNREADABLE_FILE.error(rows[-1].location, "A quote in this row is never closed.")
    if reader.dialect.delimiter == ",":
        findings += _shifted_rows(rows, key)
    return rows


def _shifted_rows(rows: list[Row], key: str) -> Iterator[Finding]:
    """An unquoted decimal comma moves the rest of a row along, unseen if its last cell is empty."""
    width = next((len(row.cells) for row in rows if row.is_header(key)), limits.TABLE_COLUMNS)
    for row in rows:
        if len(row.cells) > width and not row.cells[-1] and re.search(r"\d\0\d", "\0".join(row.texts)):
            message = (
                "The row has more cells than the header. If a comma has split a number, put it in quotes."
            )
            yield Code.INVALID_VALUE.at(row.location, message)
