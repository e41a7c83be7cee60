"""Cuts a shared table or a vendor's library down to the entries that a snapshot needs."""

import datetime
import re
import unicodedata
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from mkdocs_safety_case.reading.formats.csv_reader import read_csv
from mkdocs_safety_case.reading.formats.decoding import decode
from mkdocs_safety_case.reading.formats.rows import CONDITIONAL, HIDDEN_COLUMN, HIDDEN_ROW, HIDDEN_SHEET, Row
from mkdocs_safety_case.reading.formats.xml_reader import LINE, read_xml


def excerpt_of(
    path: Path, file: str, data: bytes, ids: Collection[str], moment: datetime.datetime, *, cut_tables: bool
) -> bytes:
    """`data` itself, if nothing is cut from a file of its kind."""
    suffix = path.suffix.casefold()
    if suffix == ".xml":
        return vdma_excerpt(data, file, path.stem, ids)
    if cut_tables and suffix == ".xlsx":
        return workbook_excerpt(data, file, ids, moment)
    if cut_tables and suffix in (".csv", ".tsv"):
        return csv_excerpt(data, file, ids)
    return data


def _unneeded(rows: list[Row], ids: Collection[str]) -> Iterator[int]:
    """The positions of all rows but the header and those of `ids`."""
    header = next((row for row in rows if row.is_header()), None)
    column = (header and header.column_named("id")) or 0
    for position, row in enumerate(rows):
        if row is not header and not (header and unicodedata.normalize("NFC", row.cell(column).text) in ids):
            yield position


def csv_excerpt(data: bytes, file: str, ids: Collection[str]) -> bytes:
    """Other rows are left blank, so that line numbers stay true."""
    decoded = decode(data, file)
    rows, lines = read_csv(data, file, []), decoded.text.split("\n")
    starts = [*(row.location.line - 1 for row in rows), len(lines)]
    for position in _unneeded(rows, ids):
        start, end = starts[position : position + 2]
        lines[start:end] = [""] * (end - start)
    # The mark overrules an encoding in the file's name.
    return "\n".join(lines).encode(
        "utf-8" if decoded.encoding == "utf-8" and not decoded.mark else "utf-8-sig"
    )


def workbook_excerpt(data: bytes, file: str, ids: Collection[str], moment: datetime.datetime) -> bytes:
    """A new workbook with those rows as they were read, each in its own place."""
    import openpyxl

    from mkdocs_safety_case.publishing.documents.workbook import saved
    from mkdocs_safety_case.reading.formats.workbooks import read_workbook

    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    for rows in read_workbook(data, file):
        dropped = set(_unneeded(rows, ids))
        kept = [row for position, row in enumerate(rows) if position not in dropped]
        if len(kept) > 1:
            _copy(kept, book.create_sheet(kept[0].location.sheet))
    if all(sheet.sheet_state == "hidden" for sheet in book):
        book.create_sheet(index=0)
    return saved(book, moment)


def _copy(rows: list[Row], sheet: Any) -> None:
    """The first row is the header. What was hidden stays so, to give the same warning."""
    for row in rows:
        line = row.location.line
        for column, cell in enumerate(row.cells, 1):
            if not cell.text or rows[0].cell(column - 1).is_struck_out:
                continue
            copy = sheet.cell(line, column)
            if cell.stored:
                copy.value, copy.number_format = cell.stored
            else:
                copy.value, copy.data_type = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", cell.text), "s"
            _hide(copy, cell.why_unseen)
            if cell.merged_over:
                last = min(column + cell.merged_over, max(column, len(rows[0].cells)))
                sheet.merge_cells(start_row=line, end_row=line, start_column=column, end_column=last)


def _hide(cell: Any, why: str) -> None:
    from openpyxl.formatting.rule import Rule
    from openpyxl.styles import Font
    from openpyxl.styles.differential import DifferentialStyle

    sheet = cell.parent
    if why == HIDDEN_ROW:
        sheet.row_dimensions[cell.row].hidden = True
    elif why == HIDDEN_COLUMN:
        sheet.column_dimensions[cell.column_letter].hidden = True
    elif why == HIDDEN_SHEET:
        sheet.sheet_state = "hidden"
    elif why == CONDITIONAL:
        # The real condition may name a row that is left out.
        rule = Rule("expression", formula=["FALSE"], dxf=DifferentialStyle(font=Font(strike=True)))
        sheet.conditional_formatting.add(cell.coordinate, rule)


def vdma_excerpt(data: bytes, file: str, stem: str, ids: Collection[str]) -> bytes:
    """`ids` are those of the components, which may end in the number of a use case."""
    root = read_xml(data, file)
    wanted = {*ids, *(component_id.rpartition("/")[0] for component_id in ids)}
    for devices in root.iterfind("Manufacturer/Devices"):
        devices[:] = [
            device
            for device in devices
            if f"{stem}/{' '.join(device.findtext('Identifier', '').split())}" in wanted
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
