"""Cuts a shared table or a vendor's library down to the entries that a snapshot needs."""

import datetime
import io
from collections.abc import Collection, Iterator
from xml.etree import ElementTree

from mkdocs_safety_case.model.spelling import key_form
from mkdocs_safety_case.reading.formats.decoding import decode
from mkdocs_safety_case.reading.formats.csv_reader import Row, read_csv, read_workbook
from mkdocs_safety_case.reading.formats.xml_reader import LINE, read_xml


def _unneeded(rows: list[Row], ids: Collection[str]) -> Iterator[int]:
    """The positions of all rows but the header and those of `ids`."""
    header = next((row for row in rows if row.is_header()), None)
    column = [key_form(cell) for cell in header.cells].index("id") if header else 0
    for position, row in enumerate(rows):
        if row is not header and not (header and row.cells[column : column + 1] and row.cells[column] in ids):
            yield position


def csv_excerpt(data: bytes, file: str, ids: Collection[str]) -> bytes:
    """Other rows are left blank, so that line numbers stay true."""
    decoded = decode(data, file)
    rows, lines = read_csv(data, file, []), decoded.text.split("\n")
    starts = [*(row.location.line - 1 for row in rows), len(lines)]
    for position in _unneeded(rows, ids):
        start, end = starts[position : position + 2]
        lines[start:end] = [""] * (end - start)
    return "\n".join(lines).encode()


def workbook_excerpt(data: bytes, file: str, ids: Collection[str], moment: datetime.datetime) -> bytes:
    """A new workbook with the stored values of those rows, each in its own place."""
    import openpyxl

    from mkdocs_safety_case.publishing.documents.workbook import saved

    original, book = openpyxl.load_workbook(io.BytesIO(data), data_only=True), openpyxl.Workbook()
    book.remove(book.worksheets[0])
    for rows in read_workbook(data, file):
        dropped = set(_unneeded(rows, ids))
        kept = [row.location for position, row in enumerate(rows) if position not in dropped]
        sheet = book.create_sheet(kept[0].sheet) if len(kept) > 1 else None
        for location in kept:
            for cell in original[str(location.sheet)][location.line] if sheet else ():
                if sheet and cell.value is not None:
                    copy = sheet.cell(location.line, cell.column, cell.value)
                    copy.data_type, copy.number_format = cell.data_type, cell.number_format
    return saved(book, moment)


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
