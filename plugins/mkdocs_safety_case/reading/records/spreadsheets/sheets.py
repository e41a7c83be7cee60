"""Opens a table, and chooses the sheets that are read."""

from collections.abc import Callable
from functools import partial
from pathlib import Path, PurePosixPath

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.reading.formats.csv_reader import read_csv
from mkdocs_safety_case.reading.formats.decoding import decode, read_bytes
from mkdocs_safety_case.reading.formats.rows import Row
from mkdocs_safety_case.reading.records.spreadsheets.column_files import (
    ENDING,
    IGNORE,
    NO_COLUMN_FILE,
    ColumnFile,
    column_files_of,
    read_column_file,
    stop_at_errors,
)
from mkdocs_safety_case.reading.records.spreadsheets.fault_tables import FAULTS
from mkdocs_safety_case.reading.records.spreadsheets.hazard_tables import HAZARDS
from mkdocs_safety_case.reading.records.spreadsheets.headers import (
    Headers,
    absent_headings,
    against_kind,
    against_table,
)
from mkdocs_safety_case.reading.records.spreadsheets.part_tables import COMPONENTS, FITTED
from mkdocs_safety_case.reading.records.spreadsheets.table_kinds import Sheet, TableKind

SPREADSHEETS = (".csv", ".tsv", ".xlsx")
_DATA_SHEETS = {"Hazard data", "Component data", "Fitted data", "Fault data"}
# The exported sheets of results, which must never come back as data, and their first headings.
_RESULT_SHEETS = {
    "Functions": ["Function", "Title"],
    "Hazards": ["Hazard", "Title"],
    "Parts": ["Function", "Subsystem"],
    "Matrix": ["Hazard", "Function"],
    "Schedule": ["Task", "Interval"],
    "Validation plan": ["Test", "Function"],
    "Fault analysis": ["Subsystem", "Tag"],
    "About": ["Item", "Value"],
}


def rows_of(
    data: bytes, file: str, findings: list[Finding], is_heading: Callable[[str], bool]
) -> list[list[Row]]:
    """Those of each sheet that has any. `is_heading` finds a CSV file's delimiter."""
    if not file.casefold().endswith(".xlsx"):
        return list(filter(None, [read_csv(data, file, findings, is_heading)]))
    # Importing openpyxl takes longer than checking a small case.
    from mkdocs_safety_case.reading.formats.workbooks import read_workbook

    return list(filter(None, read_workbook(data, file)))


def without_results(
    book: list[list[Row]], kind: TableKind[Fields], findings: list[Finding]
) -> list[list[Row]]:
    """Of a workbook that we exported, only the data sheet of this kind and any that the user added."""
    first = {rows[0].location.sheet or "": rows[0] for rows in book}
    ours = {name for name, row in first.items() if row.texts[:2] == _RESULT_SHEETS.get(name)}
    ours |= first.keys() & _DATA_SHEETS
    if len(ours) < 2 or not ours & _DATA_SHEETS:
        return book
    message = f"Of the sheets that were exported, only '{kind.exported_sheet}' is read here."
    findings.append(Code.SHEET_NOT_READ.at(first.get(kind.exported_sheet, book[0][0]).location, message))
    return [rows for rows in book if rows[0].location.sheet not in ours - {kind.exported_sheet}]


def open_table(
    data: bytes, file: str, kind: TableKind[Fields], column_file: ColumnFile, findings: list[Finding]
) -> list[Sheet]:
    stop_at_errors(list(against_kind(column_file, kind)), findings)
    headers = Headers(kind, column_file)
    for naming in kind.namings(has_column_file=bool(column_file.file)):
        noted: list[Finding] = []
        book = rows_of(data, file, noted, partial(headers.marks, naming=naming))
        book = [
            rows
            for rows in without_results(book, kind, noted)
            if column_file.says_of_sheet(rows[0].location.sheet) != IGNORE
        ]
        found = [headers.sheet_of(rows, naming) for rows in book]
        if any(found):
            break
    findings += noted
    sheets = list(filter(None, found))
    if not sheets:
        book = rows_of(data, file, [], lambda text: headers.entry_for(text) is not None)
        stop_at_errors(list(absent_headings(column_file, book)), findings)
        raise Code.UNREADABLE_FILE.error(Location(file), _no_header(file, kind, column_file))
    stop_at_errors(list(against_table(column_file, sheets, kind)), findings)
    findings += [
        _not_read(rows, kind, naming, sheets)
        for rows, sheet in zip(book, found, strict=True)
        if sheet is None
    ]
    findings += [finding for sheet in sheets for finding in headers.findings_on(sheet)]
    return sheets


def _no_header(file: str, kind: TableKind[Fields], column_file: ColumnFile) -> str:
    advice = (
        f"name your headings in {PurePosixPath(column_file.file).name}"
        if column_file.file
        else f"keep your own headings with 'safety-case import FILE --as {kind.name}'"
    )
    return (
        f"No row has {kind.needed_columns}. "
        f"Add a header row with the keys, such as {kind.example_keys}; or {advice}."
    )


def _not_read(
    rows: list[Row], kind: TableKind[Fields], naming: tuple[str, ...], read: list[Sheet]
) -> Finding:
    here = rows[0].location
    if not kind.may_hold_entries(rows, read):
        columns = " or ".join(f"'{key}'" for key in naming)
        return Code.SHEET_NOT_READ.at(here, f"The sheet has no column {columns}, and is not read.")
    message = (
        f"The sheet seems to hold {kind.name}, but no row has {kind.needed_columns}. Name its headings in "
        f"{PurePosixPath(here.file).stem}{ENDING}, or set it to {IGNORE} there, under 'sheets'."
    )
    return Code.SHEET_NOT_READ.at(here, message, as_error=True)


# By the name of their folder.
KINDS: dict[str, TableKind[Fields]] = {kind.name: kind for kind in (HAZARDS, COMPONENTS, FITTED, FAULTS)}


def find_column_file(table: Path, file: str, neighbours: list[Path]) -> Path | None:
    found = column_files_of(table, neighbours)
    if len(found) > 1:
        message = f"Both {found[0].name} and {found[1].name} say how to read this table. Keep one."
        raise Code.UNREADABLE_FILE.error(Location(file), message)
    return found[0] if found else None


def load_column_file(
    path: Path | None, file: str, findings: list[Finding], texts: dict[str, str]
) -> ColumnFile:
    """`texts` gets the file's text, from which an error shows its line."""
    if path is None:
        return NO_COLUMN_FILE
    decoded = decode(read_bytes(path, file, limits.RECORD_BYTES), file)
    findings += decoded.warnings(file)
    texts[file] = decoded.text
    return read_column_file(decoded.text, file, findings)
