"""`import`: propose a table's columns file, and show what would be read."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from mkdocs_safety_case.cli.selection import PathOption, chosen, layout_of
from mkdocs_safety_case.cli.terminal import from_here, say, say_findings
from mkdocs_safety_case.model.case import Case
from mkdocs_safety_case.model.errors import SafetyCaseError, UsageError
from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.findings import Finding, InputError, in_order
from mkdocs_safety_case.model.messages import msg, sentences
from mkdocs_safety_case.publishing.files import write_file
from mkdocs_safety_case.publishing.reports.table_previews import method_advice, preview_of
from mkdocs_safety_case.publishing.reports.text_reports import Line, indented
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.reading.formats.decoding import read_bytes
from mkdocs_safety_case.reading.layout import LIBRARY, MACHINE_FILE, child_named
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
    name, file = chosen(kind_name, KINDS, "--as"), str(table)
    if not table.is_file():
        raise UsageError(msg("{file} cannot be imported. There is no such file.", file=file))
    if table.suffix.casefold() not in SPREADSHEETS:
        raise UsageError(msg("{file} cannot be imported. Save it as .xlsx or .csv.", file=file))
    if is_ignored(table.name):
        problem = msg("{file} has the name of a backup or a note, and would not be read.", file=file)
        raise UsageError(problem, msg("Rename it."))
    kind, folder = KINDS[name], _case_folder_of(table)
    if folder in KINDS and folder != name:
        problem = msg("{file} lies in {folder}/, where it is read as {folder}.", file=file, folder=folder)
        raise UsageError(problem, msg("Move it to {folder}/ first.", folder=name))
    findings: list[Finding] = []
    texts: dict[str, str] = {}
    try:
        data = read_bytes(table, table.name, limits.TABLE_BYTES)
        beside = _column_file_for(table, data, kind)
        column_file = load_column_file(beside, beside.name, findings, texts)
        entries = kind.read(open_table(data, table.name, kind, column_file, findings), findings, set())
        say("", *preview_of(kind.name, entries), *method_advice(entries), "")
    except InputError as error:
        findings.append(error.finding)
    home = Path(os.path.realpath(table.parent))
    case = Case(home, home, (), in_order(findings), texts)
    say_findings(case.findings, case)
    if folder != name:
        outside = msg("{file} is not part of the case yet.", file=table.name)
        advice = msg("Move it, together with its columns file, to:")
        say(sentences(outside, advice), *indented(_places_for(kind.name, path)))
    if not case.readable:
        advice = msg("Mend the errors above, and import it again.")
        raise SafetyCaseError(msg("The table cannot be read yet."), advice)
    say(msg("Next: 'safety-case check'."))


def _column_file_for(table: Path, data: bytes, kind: TableKind[Fields]) -> Path:
    """The columns file beside the table. If there is none, it writes a proposal."""
    if beside := find_column_file(table, table.name, sorted(table.parent.iterdir())):
        kept = msg("{path} exists already, and was left as it is.", path=str(beside))
        say(sentences(kept, msg("Delete it for a new proposal.")))
        return beside
    # Only this command needs the word lists.
    from mkdocs_safety_case.reading.records.spreadsheets.proposals import propose

    proposal, beside = propose(data, table.name, kind), table.with_name(table.stem + ENDING)
    write_file(beside, proposal.text(), overwrite=False)
    say(msg("Wrote {path}. Check each line: it comes from word lists that a model made.", path=str(beside)))
    say(*(f"  {line.word} → {line.meaning}" for line in proposal.columns.values() if not line.doubt))
    for key, lines in proposal.values.items():
        if sure := [f"{line.word} → {line.meaning}" for line in lines.values() if not line.doubt]:
            say(f"  {key}: {', '.join(sure)}")
    if doubts := list(proposal.doubts()):
        say(msg("Left to you, and marked TODO there:"), *indented(doubts), colour="yellow")
    return beside


def _case_folder_of(table: Path) -> str | None:
    """The name of the machine's or the library's subfolder that it lies in."""
    for folder in Path(os.path.realpath(table.parent), table.name).parents:
        if child_named(folder.parent, MACHINE_FILE) or folder.parent.name.casefold() == LIBRARY:
            return folder.name.casefold()
    return None


def _places_for(kind: str, path: Path | None) -> Iterator[Line]:
    """The folders in which a table of this kind would be read."""
    try:
        layout = layout_of(path)
    except UsageError:
        yield msg("a machine's folder {name}/; 'safety-case init' starts a project", name=kind)
        return
    yield from (str(from_here(folder) / kind) for folder in machine_folders(layout, []))
    if kind != FITTED_FOLDER:
        shared = from_here(layout.cases / LIBRARY) / kind
        yield msg("{folder}, to share it between machines", folder=str(shared))
