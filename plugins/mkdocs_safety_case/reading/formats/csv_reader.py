"""CSV files as rows of text."""

import csv
import io
import re
from collections.abc import Callable, Iterator

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.messages import msg
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.reading.formats.decoding import decode
from mkdocs_safety_case.reading.formats.front_matter import refuse_conflict_markers
from mkdocs_safety_case.reading.formats.rows import Cell, Row, check_size


def delimiter_of(text: str, is_heading: Callable[[str], bool]) -> str:
    """The delimiter that gives the table a column with a known heading."""
    for line in text.split("\n", 100)[:100]:
        for delimiter in ";\t,|":
            cells = [cell.strip().strip('"') for cell in line.split(delimiter)]
            if len(cells) > 1 and any(map(is_heading, cells)):
                return delimiter
    return ","


def read_csv(data: bytes, file: str, findings: list[Finding], is_heading: Callable[[str], bool]) -> list[Row]:
    decoded = decode(data, file)
    findings += decoded.warnings(file)
    text = decoded.text
    refuse_conflict_markers(text, file)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter_of(text, is_heading), skipinitialspace=True)
    rows: list[Row] = []
    line = 1
    try:
        for cells in reader:
            rows.append(Row(Location(file, line), [Cell(cell.strip()) for cell in cells]))
            check_size(len(rows), len(cells), rows[-1].location)
            line = reader.line_num + 1
    except csv.Error as error:
        message = msg("The CSV cannot be read ({reason}). Check the quotes in this row.", reason=str(error))
        raise Code.UNREADABLE_FILE.error(Location(file, line), message) from None
    if text.count('"') % 2 and rows and any("\n" in cell for cell in rows[-1].texts):
        raise Code.UNREADABLE_FILE.error(rows[-1].location, msg("A quote in this row is never closed."))
    if reader.dialect.delimiter == ",":
        findings += _shifted_rows(rows, is_heading)
    return rows


def _shifted_rows(rows: list[Row], is_heading: Callable[[str], bool]) -> Iterator[Finding]:
    """Finds rows that an unquoted decimal comma has moved along, unseen because the last cell is empty."""
    width = next((len(row.cells) for row in rows if any(map(is_heading, row.texts))), limits.TABLE_COLUMNS)
    for row in rows:
        if len(row.cells) > width and not row.cells[-1] and re.search(r"\d\0\d", "\0".join(row.texts)):
            message = msg(
                "The row has more cells than the header. If a comma has split a number, put it in quotes."
            )
            yield Code.INVALID_VALUE.at(row.location, message)
