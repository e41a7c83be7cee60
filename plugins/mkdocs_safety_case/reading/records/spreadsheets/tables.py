"""The kinds of table, and reading one from its file."""

from pathlib import Path

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.reading.formats.decoding import decode, read_bytes
from mkdocs_safety_case.reading.records.spreadsheets.column_files import (
    NO_COLUMN_FILE,
    ColumnFile,
    column_files_of,
    read_column_file,
)
from mkdocs_safety_case.reading.records.spreadsheets.fault_tables import FAULTS
from mkdocs_safety_case.reading.records.spreadsheets.hazard_tables import HAZARDS
from mkdocs_safety_case.reading.records.spreadsheets.kind import TableKind
from mkdocs_safety_case.reading.records.spreadsheets.part_tables import COMPONENTS, FITTED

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
