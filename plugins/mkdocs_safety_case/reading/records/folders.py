"""Reads every record in one machine's folder, or in the library."""

import contextlib
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.failure_modes import Fault
from mkdocs_safety_case.model.fields import BODY_KEY, Fields
from mkdocs_safety_case.model.findings import Finding, InputError
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.hardware import Component, Subsystem
from mkdocs_safety_case.model.hazards import Hazard
from mkdocs_safety_case.model.machine import Fitted, Machine
from mkdocs_safety_case.model.messages import Message, listed, msg
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.tables import TableRecord
from mkdocs_safety_case.model.verifications import Verification
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.reading.formats import front_matter
from mkdocs_safety_case.reading.formats.decoding import read_bytes, read_text
from mkdocs_safety_case.reading.formats.vdma import Device, read_vdma
from mkdocs_safety_case.reading.formats.yaml_reader import read_yaml
from mkdocs_safety_case.reading.layout import (
    MACHINE_FILE,
    NOT_CHECKED_OUT,
    Layout,
    child_named,
    is_unfetched_submodule,
)
from mkdocs_safety_case.reading.records.body_links import read_body
from mkdocs_safety_case.reading.records.spreadsheets import sheets
from mkdocs_safety_case.reading.records.spreadsheets.column_files import column_files_of, is_column_file
from mkdocs_safety_case.reading.records.spreadsheets.fault_tables import FAULTS
from mkdocs_safety_case.reading.records.spreadsheets.sheets import KINDS, SPREADSHEETS
from mkdocs_safety_case.reading.records.spreadsheets.table_kinds import TableKind
from mkdocs_safety_case.reading.records.validation import validate

RECORD_FOLDERS: dict[str, type[Record]] = {
    "functions": Function,
    "hazards": Hazard,
    "subsystems": Subsystem,
    "components": Component,
    "verifications": Verification,
    "tables": TableRecord,
}
FITTED_FOLDER = "fitted"
MARKDOWN = (".md", ".markdown")
_LOOKS_LIKE_DATA = (".txt", ".yaml", ".yml", ".xls", ".xlsm", ".ods", ".gz", ".csv", ".tsv", ".xlsx", "")
_IGNORED = re.compile(
    r"\..*|~.*|#.*#|.*~|.*\.(bak|tmp|swp|swo|orig|rej|old)|readme(\.\w+)?|thumbs\.db|desktop\.ini"
    r"|.*_(backup|base|local|remote)_\d+\.md",
    re.IGNORECASE,
)
_TYPED_ID = re.compile(r"\bid:[ \t]*[\"']?([\w.-]+)", re.IGNORECASE)


def is_ignored(name: str) -> bool:
    """Whether a file is a lock file, a backup, a hidden file or a note."""
    return _IGNORED.fullmatch(name) is not None


@dataclass(eq=False)
class Folder:
    """All that was read in one folder. `unread` has the ids in broken files: to name one is no new error."""

    path: Path
    machine: Machine | None = None
    records: list[Record] = field(default_factory=list)
    fitted: list[Fitted] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    devices: list[Device] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    texts: dict[str, str] = field(default_factory=dict)
    unread: set[str] = field(default_factory=set)
    # For each table that has one, the file that says how it is read.
    column_files: dict[str, str] = field(default_factory=dict)
    # A file could not even be decoded, so any id might be in it.
    has_unknown_ids: bool = False


def read_folder(path: Path, layout: Layout) -> Folder:
    folder = Folder(path)
    files = list(_files_below(path, layout, folder.findings))
    for file in files:
        try:
            _read_file(file, files, folder, layout)
        except InputError as error:
            folder.findings.append(error.finding)
            folder.has_unknown_ids |= layout.name_of(file) not in folder.texts
    folder.has_unknown_ids |= any(finding.sentence == NOT_CHECKED_OUT for finding in folder.findings)
    return folder


def read_machine_only(path: Path, layout: Layout) -> Folder:
    """Reads only machine.md, for the id and the base of a machine that is not asked for."""
    folder = Folder(path)
    if (file := child_named(path, MACHINE_FILE)) and layout.holds(file):
        with contextlib.suppress(InputError):
            _read_file(file, [file], folder, layout)
    return folder


def _files_below(path: Path, layout: Layout, findings: list[Finding]) -> Iterator[Path]:
    here = Location(layout.name_of(path))
    try:
        entries = sorted(os.scandir(path), key=lambda entry: entry.name)
    except OSError as error:
        message = msg("The folder cannot be opened: {reason}.", reason=str(error.strerror))
        findings.append(Code.UNREADABLE_FILE.at(here, message))
        return
    if len(entries) < 2 and is_unfetched_submodule(path):
        findings.append(Code.UNREADABLE_FILE.at(here, NOT_CHECKED_OUT))
    for entry in entries:
        child = path / entry.name
        if is_ignored(entry.name):
            continue
        if entry.is_symlink() and (not layout.holds(child) or child.is_dir()):
            message = msg(
                "This link leads to a folder, or out of the project. Copy the files here, or to the library."
            )
            findings.append(Code.PATH_OUTSIDE_PROJECT.at(Location(layout.name_of(child)), message))
        elif not entry.is_dir(follow_symlinks=False):
            yield child
        elif entry.name.casefold() != "evidence" or path.name.casefold() in RECORD_FOLDERS:
            yield from _files_below(child, layout, findings)


def _read_file(path: Path, files: list[Path], folder: Folder, layout: Layout) -> None:
    file, suffix = layout.name_of(path), path.suffix.casefold()
    top = path.parts[len(folder.path.parts)].casefold()
    model = RECORD_FOLDERS.get(top)
    if top == MACHINE_FILE:
        machine = _read_record(path, file, Machine, folder)
        folder.machine = machine if isinstance(machine, Machine) else None
    elif model and suffix in MARKDOWN:
        if record := _read_record(path, file, model, folder):
            folder.records.append(record)
    elif model is Component and suffix == ".xml":
        folder.devices += read_vdma(read_bytes(path, file, limits.TABLE_BYTES), file, path.stem)
    elif top in KINDS and suffix in SPREADSHEETS:
        _read_spreadsheet(path, KINDS[top], files, folder, layout)
    elif top in KINDS and is_column_file(path):
        _refuse_if_alone(path, file, files)
    elif message := _why_not_read(path, file, top):
        raise Code.FILE_NOT_READ.error(Location(file), message)


def _why_not_read(path: Path, file: str, top: str) -> Message | None:
    """For a file that looks like input, but whose place or ending leaves it out."""
    suffix = path.suffix.casefold()
    if top.removesuffix(suffix) == FITTED_FOLDER and suffix in (*MARKDOWN, *_LOOKS_LIKE_DATA):
        return msg(
            "Fitted parts are read from .csv and .xlsx files in the folder fitted/. "
            "Save it as one there, or move it to evidence/."
        )
    if top == FAULTS.name and suffix in (".xls", ".xlsm", ".ods"):
        return msg("An FMEA is read from .csv and .xlsx files. Save it as one, or move it to evidence/.")
    if top in RECORD_FOLDERS and suffix in _LOOKS_LIKE_DATA:
        return msg(
            "A file with this ending is not read. Save a record as .md, or hazards and components as .csv "
            "or .xlsx in their folders; move other files to evidence/."
        )
    if suffix in MARKDOWN and front_matter.has_front_matter(read_text(path, file, [])):
        folders = listed(RECORD_FOLDERS)
        return msg(
            "This record is outside the record folders. Move it to one of: {folders}.", folders=folders
        )
    return None


def _read_spreadsheet(
    path: Path, kind: TableKind[Fields], files: list[Path], folder: Folder, layout: Layout
) -> None:
    file, findings = layout.name_of(path), folder.findings
    if beside := sheets.find_column_file(path, file, files):
        folder.column_files[file] = layout.name_of(beside)
    column_file = sheets.load_column_file(beside, folder.column_files.get(file, ""), findings, folder.texts)
    data = read_bytes(path, file, limits.TABLE_BYTES)
    table = sheets.open_table(data, file, kind, column_file, findings)
    for entry in kind.read(table, findings, folder.unread):
        if isinstance(entry, Record):
            folder.records.append(entry)
        elif isinstance(entry, Fitted):
            folder.fitted.append(entry)
        elif isinstance(entry, Fault):
            folder.faults.append(entry)


def _refuse_if_alone(column_file: Path, file: str, files: list[Path]) -> None:
    tables = (table for table in files if table.suffix.casefold() in SPREADSHEETS)
    if not any(column_files_of(table, [column_file]) for table in tables):
        message = msg(
            "No table beside this file has its name. "
            "NAME.columns.yml belongs to NAME.xlsx or NAME.csv: rename it, or delete it."
        )
        raise Code.FILE_NOT_READ.error(Location(file), message)


def _read_record(path: Path, file: str, model: type[Record], folder: Folder) -> Record | None:
    text = folder.texts[file] = read_text(path, file, folder.findings)
    try:
        sections = front_matter.split(text, file)
        raw = read_yaml(sections.front_matter, Location(file, sections.front_matter_line), folder.findings)
        _refuse_keys_in_body(sections, file, model)
        raw[BODY_KEY] = read_body(sections.body, Location(file, sections.body_line))
        if record := validate(model, raw, folder.findings):
            return record
    except InputError as error:
        folder.findings.append(error.finding)
    folder.unread.update(_TYPED_ID.findall(text))
    return None


def _refuse_keys_in_body(sections: front_matter.Sections, file: str, model: type[Record]) -> None:
    """Refuses a stray ---, which would turn the keys below it into prose and could lose a hazard."""
    lost, *rest = re.split(r"(?m)^--- *$", sections.body, maxsplit=1)
    keys = "|".join([*model.known_keys(), "person"])
    if rest and re.search(rf"(?m)^ *(- )?\{{?({keys}):(\s|$)", lost) and "```" not in lost:
        message = msg(
            "The front matter ends here, but more keys follow. "
            "Delete this line, or give each record its own file."
        )
        raise Code.UNREADABLE_FILE.error(Location(file, sections.body_line - 1), message)
