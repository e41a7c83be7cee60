"""Cuts a shared table, a vendor's library or a translation down to the entries that a snapshot needs."""

import csv
import datetime
import io
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import yaml

from mkdocs_safety_case.assessment.parts.maintenance import manual_of
from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.assessment.translator import texts_of
from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.languages import CONTEXT
from mkdocs_safety_case.reading.formats.csv_reader import delimiter_of
from mkdocs_safety_case.reading.formats.decoding import decode
from mkdocs_safety_case.reading.formats.rows import Cell, Doubt, Row
from mkdocs_safety_case.reading.formats.xml_reader import LINE, read_xml
from mkdocs_safety_case.reading.records.spreadsheets.column_files import NO_COLUMN_FILE, ColumnFile, Entry
from mkdocs_safety_case.reading.records.spreadsheets.headers import Headers
from mkdocs_safety_case.reading.records.spreadsheets.part_tables import COMPONENTS, FITTED
from mkdocs_safety_case.reading.records.spreadsheets.sheets import (
    KINDS,
    SPREADSHEETS,
    find_column_file,
    load_column_file,
    open_table,
)
from mkdocs_safety_case.reading.records.spreadsheets.table_kinds import Sheet, TableKind


def excerpts_of(
    files: Mapping[Path, bytes],
    needed: Mapping[Path, Collection[str]],
    shared: Collection[Path],
    cases: Path,
    moment: datetime.datetime,
    *,
    hide_sheets: bool,
) -> Iterator[tuple[Path, bytes]]:
    """The files that are cut. A `shared` table keeps only its `needed` ids; `cases` holds the machines.

    With `hide_sheets`, any table loses the sheets that it ignores: those may be other models'.
    """
    for path, data in files.items():
        suffix, file = path.suffix.casefold(), path.name
        if suffix == ".xml":
            yield path, _vdma_excerpt(data, path, needed[path])
        if suffix not in SPREADSHEETS or not (path in shared or hide_sheets):
            continue
        beside = find_column_file(path, file, sorted(path.parent.iterdir()))
        column_file = load_column_file(beside, beside.name if beside else "", [], {})
        kind = KINDS[path.relative_to(cases).parts[1].casefold()]
        # Fitted parts have no ids to cut by.
        ids = needed[path] if path in shared and kind is not FITTED else None
        if suffix == ".xlsx" and (path in shared or column_file.sheets):
            yield path, workbook_excerpt(data, file, ids, moment, kind, column_file)
            if beside and column_file.sheets:
                yield beside, _without_sheets(column_file)
        elif path in shared:
            yield path, _csv_excerpt(data, file, ids, kind, column_file)


def _without_sheets(column_file: ColumnFile) -> bytes:
    """The columns file without its list of sheets, whose names may be those of other models."""

    def words(entries: Mapping[str, Entry]) -> dict[str, str]:
        return {str(entry.word): str(entry.meaning) for entry in entries.values()}

    keys = {
        "columns": words(column_file.columns),
        "values": {str(key): words(entries) for key, entries in column_file.values.items()},
        "fill_down": [str(key.id) for key in column_file.fill_down],
    }
    return yaml.safe_dump(keys, allow_unicode=True, sort_keys=False).encode()


def _needed(sheet: Sheet, kind: TableKind[Fields], ids: Collection[str] | None) -> Iterator[Row]:
    """The rows of `ids`, or all, without the cells that are not read."""
    unread = {index for index, column in enumerate(sheet.columns) if column.unread}
    for row in kind.entry_rows(sheet, []):
        if ids is None or any(name in ids for name in kind.ids_of(sheet, row)):
            yield Row(row.location, [Cell() if i in unread else cell for i, cell in enumerate(row.cells)])


def _csv_excerpt(
    data: bytes, file: str, ids: Collection[str] | None, kind: TableKind[Fields], column_file: ColumnFile
) -> bytes:
    """A CSV file with only the rows of `ids`. Others are left blank, so that line numbers stay true."""
    decoded = decode(data, file)
    (sheet,) = open_table(data, file, kind, column_file, [])
    rows, lines = [*sheet.above, sheet.header, *sheet.below], decoded.text.split("\n")
    kept = {row.location: row for row in (sheet.header, *_needed(sheet, kind, ids))}
    delimiter = delimiter_of(decoded.text, partial(Headers(kind, column_file).marks, naming=(sheet.naming,)))
    starts = [*(row.location.line - 1 for row in rows), len(lines)]
    for row, (start, end) in zip(rows, pairwise(starts), strict=True):
        now = kept.get(row.location)
        if now is None or now.texts != row.texts:
            written = _csv_lines(now, delimiter) if now else []
            lines[start:end] = written + [""] * (end - start - len(written))
    # The mark overrules an encoding in the file's name.
    return "\n".join(lines).encode(
        "utf-8" if decoded.encoding == "utf-8" and not decoded.mark else "utf-8-sig"
    )


def _csv_lines(row: Row, delimiter: str) -> list[str]:
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, lineterminator="\n").writerow(row.texts)
    return stream.getvalue().split("\n")[:-1]


def workbook_excerpt(
    data: bytes,
    file: str,
    ids: Collection[str] | None,
    moment: datetime.datetime,
    kind: TableKind[Fields] = COMPONENTS,
    column_file: ColumnFile = NO_COLUMN_FILE,
) -> bytes:
    """A new workbook with those rows as they were read, each in its own place."""
    import openpyxl

    from mkdocs_safety_case.publishing.documents.workbooks.register_workbook import saved

    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    for sheet in open_table(data, file, kind, column_file, []):
        rows, name = list(_needed(sheet, kind, ids)), sheet.header.location.sheet
        # The columns file must still find each heading that it names, but the sheet's name may be a model's.
        if rows or any(column.entry for column in sheet.columns) or not (ids or book.worksheets):
            _copy([sheet.header, *rows], book.create_sheet(name if rows else "Headings"))
    if all(sheet.sheet_state == "hidden" for sheet in book):
        book.create_sheet(index=0)
    return saved(book, moment)


def _copy(rows: list[Row], sheet: Any) -> None:
    """Writes a header and its rows into a sheet. What was hidden stays so, to give the same warning."""
    from mkdocs_safety_case.publishing.documents.workbooks.register_workbook import escaped

    for row in rows:
        line = row.location.line
        for column, cell in enumerate(row.cells, 1):
            if not cell.text:
                continue
            copy = sheet.cell(line, column)
            if cell.stored:
                copy.value, copy.number_format = cell.stored
            else:
                copy.value, copy.data_type = escaped(cell.text), "s"
            _hide(copy, cell.why_unseen)
            if cell.merged_over:
                last = min(column + cell.merged_over, max(column, len(rows[0].cells)))
                sheet.merge_cells(start_row=line, end_row=line, start_column=column, end_column=last)


def _hide(cell: Any, why: Doubt | None) -> None:
    from openpyxl.formatting.rule import Rule
    from openpyxl.styles import Font
    from openpyxl.styles.differential import DifferentialStyle

    sheet = cell.parent
    if why is Doubt.HIDDEN_ROW:
        sheet.row_dimensions[cell.row].hidden = True
    elif why is Doubt.HIDDEN_COLUMN:
        sheet.column_dimensions[cell.column_letter].hidden = True
    elif why is Doubt.HIDDEN_SHEET:
        sheet.sheet_state = "hidden"
    elif why is Doubt.CONDITIONAL:
        # The real condition may name a row that is left out.
        rule = Rule("expression", formula=["FALSE"], dxf=DifferentialStyle(font=Font(strike=True)))
        sheet.conditional_formatting.add(cell.coordinate, rule)


def _vdma_excerpt(data: bytes, path: Path, ids: Collection[str]) -> bytes:
    """A vendor's library with only the components `ids`, which may end in the number of a use case."""
    root = read_xml(data, path.name)
    wanted = {*ids, *(component_id.rpartition("/")[0] for component_id in ids)}
    for devices in root.iterfind("Manufacturer/Devices"):
        devices[:] = [
            device
            for device in devices
            if f"{path.stem}/{' '.join(device.findtext('Identifier', '').split())}" in wanted
        ]
    entries = set(root.iterfind(".//Language/*/*[@Key]"))
    keys = {element.get("Key") for element in root.iter() if element not in entries}
    for texts in root.iterfind(".//Language/*"):
        texts[:] = [entry for entry in texts if entry.get("Key") in keys]
    for element in root.iter():
        del element.attrib[LINE]
    # The maker's checksum is of the whole file.
    root.attrib.pop("Crc32", None)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True))


def po_excerpt(data: bytes, file: str, machines: Sequence[MachineResult]) -> bytes:
    """A translation with only these machines' texts. Other lines, and comments, are left blank."""
    needed: set[int] = set()
    for machine in machines:
        texts = texts_of(machine, manual_of(machine))
        for own in (each.own for each in machine.case.catalogs.values() if each.file == file and each.own):
            needed |= {
                entry.location.line
                for (context, text), entry in own.entries.items()
                # A fuzzy text may be another machine's, offered as a start.
                if context == CONTEXT or (not context and text in texts and not entry.is_fuzzy)
            }
    if not needed:
        return b""
    lines: list[str] = []
    for entry in _entries(decode(data, file).text.split("\n")):
        texts_in_it = [line.strip() for line in entry if line.strip() and not line.lstrip().startswith("#")]
        is_header = texts_in_it[:1] == ['msgid ""'] and "".join(texts_in_it[1:2]).startswith("msgstr")
        stays = is_header or not needed.isdisjoint(range(len(lines) + 1, len(lines) + len(entry) + 1))
        lines += [
            line if stays and (line.strip() in texts_in_it or line.lstrip().startswith("#,")) else ""
            for line in entry
        ]
    return "\n".join(lines).encode()


def _entries(lines: list[str]) -> Iterator[list[str]]:
    """The lines of each entry of a PO file, with the comments above it."""
    entry: list[str] = []
    is_whole = False
    for line in lines:
        if is_whole and line.lstrip().startswith(("#", "msgctxt", "msgid")):
            yield entry
            entry, is_whole = [], False
        entry.append(line)
        is_whole = is_whole or line.lstrip().startswith(("msgstr", "#~"))
    yield entry
