"""Opens a table, and chooses the sheets that are read."""

from collections.abc import Callable
from functools import partial
from pathlib import Path, PurePosixPath

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.messages import AND, OR, Message, listed, msg, sentences
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.reading.formats.csv_reader import read_csv
from mkdocs_safety_case.reading.formats.decoding import read_text
from mkdocs_safety_case.reading.formats.rows import Row
from mkdocs_safety_case.reading.records.spreadsheets import headers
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
from mkdocs_safety_case.reading.records.spreadsheets.part_tables import COMPONENTS, FITTED
from mkdocs_safety_case.reading.records.spreadsheets.table_kinds import Sheet, TableKind

SPREADSHEETS = (".csv", ".tsv", ".xlsx")
# By the name of their folder.
KINDS: dict[str, TableKind[Fields]] = {kind.name: kind for kind in (HAZARDS, COMPONENTS, FITTED, FAULTS)}
_DATA_SHEETS = {kind.exported_sheet for kind in KINDS.values()}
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
    """The rows of each sheet that has any. `is_heading` serves to find a CSV file's delimiter."""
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
    message = msg("Of the sheets that were exported, only '{sheet}' is read here.", sheet=kind.exported_sheet)
    findings.append(Code.SHEET_NOT_READ.at(first.get(kind.exported_sheet, book[0][0]).location, message))
    return [rows for rows in book if rows[0].location.sheet not in ours - {kind.exported_sheet}]


def open_table(
    data: bytes, file: str, kind: TableKind[Fields], column_file: ColumnFile, findings: list[Finding]
) -> list[Sheet]:
    """The sheets of a table that have a header. Raises InputError if its columns are in doubt."""
    stop_at_errors(list(headers.against_kind(column_file, kind)), findings)
    reader = headers.Headers(kind, column_file)
    for naming in kind.namings(has_column_file=bool(column_file.file)):
        noted: list[Finding] = []
        book = rows_of(data, file, noted, partial(reader.marks, naming=naming))
        book = [
            rows
            for rows in without_results(book, kind, noted)
            if column_file.says_of_sheet(rows[0].location.sheet) != IGNORE
        ]
        found = [reader.sheet_of(rows, naming) for rows in book]
        if any(found):
            break
    findings += noted
    sheets = list(filter(None, found))
    if not sheets:
        book = rows_of(data, file, [], lambda text: reader.entry_for(text) is not None)
        stop_at_errors(list(headers.absent_headings(column_file, book)), findings)
        raise Code.UNREADABLE_FILE.error(Location(file), _no_header(kind, column_file))
    stop_at_errors(list(headers.against_table(column_file, sheets, kind)), findings)
    passed_over = [rows for rows, sheet in zip(book, found, strict=True) if sheet is None]
    findings += [_not_read(rows, kind, naming, sheets) for rows in passed_over]
    findings += [finding for sheet in sheets for finding in reader.findings_on(sheet)]
    return sheets


def _no_header(kind: TableKind[Fields], column_file: ColumnFile) -> Message:
    keys = listed([listed(kind.example_keys[:-1]), kind.example_keys[-1]], AND)
    if name := PurePosixPath(column_file.file).name:
        advice = msg(
            "Add a header row with the keys, such as {keys}; or name your headings in {name}.",
            keys=keys,
            name=name,
        )
    else:
        advice = msg(
            "Add a header row with the keys, such as {keys}; "
            "or keep your own headings with 'safety-case import FILE --as {kind}'.",
            keys=keys,
            kind=kind.name,
        )
    return sentences(msg("No row has {columns}.", columns=kind.needed_columns), advice)


def _not_read(
    rows: list[Row], kind: TableKind[Fields], naming: tuple[str, ...], read: list[Sheet]
) -> Finding:
    here = rows[0].location
    if not kind.may_hold_entries(rows, read):
        columns = listed((f"'{key}'" for key in naming), OR)
        message = msg("The sheet has no column {columns}, and is not read.", columns=columns)
        return Code.SHEET_NOT_READ.at(here, message)
    problem = msg(
        "The sheet seems to hold {kind}, but no row has {columns}.",
        kind=kind.name,
        columns=kind.needed_columns,
    )
    file = PurePosixPath(here.file).stem + ENDING
    message = sentences(
        problem, msg("Name its headings in {file}, or set it to ignore there, under 'sheets'.", file=file)
    )
    return Code.SHEET_NOT_READ.at(here, message, as_error=True)


def find_column_file(table: Path, file: str, neighbours: list[Path]) -> Path | None:
    found = column_files_of(table, neighbours)
    if len(found) > 1:
        first, second = found[0].name, found[1].name
        message = msg(
            "Both {first} and {second} say how to read this table. Keep one.", first=first, second=second
        )
        raise Code.UNREADABLE_FILE.error(Location(file), message)
    return found[0] if found else None


def load_column_file(
    path: Path | None, file: str, findings: list[Finding], texts: dict[str, str]
) -> ColumnFile:
    """Reads a columns file. `texts` gets its text, from which an error shows its line."""
    if path is None:
        return NO_COLUMN_FILE
    texts[file] = read_text(path, file, findings)
    return read_column_file(texts[file], file, findings)
