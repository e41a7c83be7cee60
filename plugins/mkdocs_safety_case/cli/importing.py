"""`import`: propose a table's columns file, and show what would be read."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from mkdocs_safety_case.cli.selection import PathOption, cases_path
from mkdocs_safety_case.cli.terminal import say, say_findings
from mkdocs_safety_case.model.case import Case
from mkdocs_safety_case.model.errors import SafetyCaseError, UsageError
from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.findings import Finding, InputError, in_order
from mkdocs_safety_case.model.spelling import find_choice, not_a_choice
from mkdocs_safety_case.publishing.files import write_file
from mkdocs_safety_case.publishing.reports.table_previews import method_advice, preview_of
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.reading.formats.decoding import read_bytes
from mkdocs_safety_case.reading.layout import LIBRARY, MACHINE_FILE, child_named, find_layout
from mkdocs_safety_case.reading.loader import machine_folders
from mkdocs_safety_case.reading.records.folders import FITTED_FOLDER, is_ignored
from mkdocs_safety_case.reading.records.spreadsheets.column_files import ENDING
from mkdocs_safety_case.reading.records.spreadsheets.sheets import (
    KINDS,
    SPREADSHEETS,
    find_column_file,
    load_column_file,
    open_table,
)
from mkdocs_safety_case.reading.records.spreadsheets.table_kinds import TableKind


def import_(
    table: Annotated[Path, typer.Argument(metavar="FILE", help="A CSV file or an xlsx workbook.")],
    kind_name: Annotated[str, typer.Option("--as", metavar="KIND", help=f"{', '.join(KINDS)}.")],
    path: PathOption = None,
) -> None:
    """Propose how to read a spreadsheet, and show what would be read."""
    if (name := find_choice(kind_name, KINDS)) is None:
        raise UsageError(f"--as: {not_a_choice(kind_name, KINDS)}")
    if not table.is_file() or table.suffix.casefold() not in SPREADSHEETS:
        problem = "Save it as .xlsx or .csv" if table.is_file() else "There is no such file"
        raise UsageError(f"{table} cannot be imported. {problem}.")
    if is_ignored(table.name):
        raise UsageError(f"{table} has the name of a backup or a note, and would not be read. Rename it.")
    kind, folder = KINDS[name], _case_folder_of(table)
    if folder in KINDS and folder != name:
        raise UsageError(
            f"{table} lies in {folder}/, where it is read as {folder}. Move it to {name}/ first."
        )
    findings: list[Finding] = []
    texts: dict[str, str] = {}
    try:
        data = read_bytes(table, table.name, limits.TABLE_BYTES)
        beside = _column_file_for(table, data, kind)
        column_file = load_column_file(beside, beside.name, findings, texts)
        entries = kind.read(open_table(data, table.name, kind, column_file, findings), findings, set())
        say(["", *preview_of(kind.name, entries), *method_advice(entries), ""])
    except InputError as error:
        findings.append(error.finding)
    home = Path(os.path.realpath(table.parent))
    case = Case(home, home, (), in_order(findings), texts)
    say_findings(case.findings, case)
    if folder != name:
        say(_where_to_put(table, kind, path))
    if not case.readable:
        raise SafetyCaseError("The table cannot be read yet. Mend the errors above, and import it again.")
    say("Next: 'safety-case check'.")


def _column_file_for(table: Path, data: bytes, kind: TableKind[Fields]) -> Path:
    if beside := find_column_file(table, table.name, sorted(table.parent.iterdir())):
        say(f"{beside} exists already, and was left as it is. Delete it for a new proposal.")
        return beside
    # Only this command needs the word lists.
    from mkdocs_safety_case.reading.records.spreadsheets.proposals import propose

    proposal, beside = propose(data, table.name, kind), table.with_name(table.stem + ENDING)
    write_file(beside, proposal.text(), overwrite=False)
    say(f"Wrote {beside}. Check each line: it comes from word lists that a model made.")
    say([f"  {line.word} → {line.meaning}" for line in proposal.columns.values() if not line.doubt])
    for key, lines in proposal.values.items():
        if sure := [f"{line.word} → {line.meaning}" for line in lines.values() if not line.doubt]:
            say(f"  {key}: {', '.join(sure)}")
    if doubts := list(proposal.doubts()):
        say(["Left to you, and marked TODO there:", *(f"  {doubt}" for doubt in doubts)], colour="yellow")
    return beside


def _case_folder_of(table: Path) -> str | None:
    """The name of the machine's or the library's subfolder that it lies in."""
    for folder in Path(os.path.realpath(table.parent), table.name).parents:
        if child_named(folder.parent, MACHINE_FILE) or folder.parent.name.casefold() == LIBRARY:
            return folder.name.casefold()
    return None


def _where_to_put(table: Path, kind: TableKind[Fields], path: Path | None) -> Iterator[str]:
    yield f"{table.name} is not part of the case yet. Move it, together with its columns file, to:"
    try:
        layout = find_layout(cases_path(path))
    except UsageError:
        yield f"  a machine's folder {kind.name}/; 'safety-case init' starts a project"
        return
    shared = [] if kind.name == FITTED_FOLDER else [layout.cases / LIBRARY]
    here = Path(os.path.realpath(Path.cwd()))
    for folder in (*machine_folders(layout, []), *shared):
        shown = (folder.relative_to(here) if folder.is_relative_to(here) else folder) / kind.name
        yield f"  {shown}{', to share it between machines' if folder in shared else ''}"
