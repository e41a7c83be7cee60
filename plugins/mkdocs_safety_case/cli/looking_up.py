"""`parts` and `table`: search the components, and print or confirm a reference table."""

import datetime
from typing import Annotated

import typer

from mkdocs_safety_case.assessment.results.machine_results import Assessment
from mkdocs_safety_case.cli.selection import (
    MachineOption,
    PathOption,
    assessed,
    cases_path,
    chosen,
    folders_of,
)
from mkdocs_safety_case.cli.terminal import say
from mkdocs_safety_case.evidence.stamps.stamping import with_confirmation
from mkdocs_safety_case.model.errors import UsageError
from mkdocs_safety_case.model.hardware import Component
from mkdocs_safety_case.model.messages import Argument, Message, listed, msg
from mkdocs_safety_case.model.tables import Status, Table
from mkdocs_safety_case.publishing.files import write_file
from mkdocs_safety_case.publishing.reports.text_reports import columns, printed_table
from mkdocs_safety_case.reading.records.devices import Catalogue
from mkdocs_safety_case.standards.built_in_tables import Tables, built_in_ids, built_in_text


def parts(
    words: Annotated[
        list[str], typer.Argument(metavar="WORDS...", help="All must occur in the id, name, maker or number.")
    ],
    path: PathOption = None,
    machine: MachineOption = None,
) -> None:
    """Search all components, vendors' libraries included."""
    library, machines = folders_of(path)
    named = [each for each in machines if machine is None or (each.machine and each.machine.id == machine)]
    wanted = " ".join(words).casefold().split()
    rows: list[tuple[Argument, ...]] = []

    def matches(*texts: str) -> bool:
        everything = " ".join(texts).casefold()
        return all(word in everything for word in wanted)

    for folder in (library, *named):
        if errors := [finding for finding in folder.findings if finding.is_error]:
            say(*errors, aside=True)
        for record in (record for record in folder.records if isinstance(record, Component)):
            if matches(*(row := (record.id, record.title, record.manufacturer, record.part_number))):
                rows.append((*row, record.at()))
        for choices in Catalogue(folder.devices).choices.values():
            for number, (device, case) in enumerate(choices, 1):
                row = (device.id, device.name, device.manufacturer, device.part_number)
                if matches(*row, device.description, case.label):
                    rows.append((*row, f"use_case {number}: {case.label} ({case.summary})"))
    header = (msg("Component"), msg("Name"), msg("Manufacturer"), msg("Part number"), msg("Details"))
    say(*(columns([header, *rows]) if rows else [msg("No component matches.")]))


def table(
    name: Annotated[
        str | None, typer.Argument(metavar="[ID]", help="Without it, the tables are listed.")
    ] = None,
    path: PathOption = None,
    machine: MachineOption = None,
    confirm: Annotated[
        bool, typer.Option("--confirm", help="Record that every cell agrees with your copy.")
    ] = False,
    by: Annotated[str, typer.Option(metavar="NAME", help="Who compared it.")] = "",
    edition: Annotated[str, typer.Option(help="The edition it was compared with.")] = "",
    as_file: Annotated[
        bool, typer.Option("--as-file", help="Print the built-in table as a file to start your own from.")
    ] = False,
) -> None:
    """Print a reference table, or confirm it."""
    if confirm != bool(by or edition) or (confirm and not (name and by and edition)):
        raise UsageError(msg("To confirm a table, give its ID with all of --confirm, --by and --edition."))
    if as_file:
        # The case is not read: the shell may just have put an empty file into it.
        say(built_in_text(chosen(name or "", built_in_ids())).rstrip())
        return
    assessment = assessed(path, machine) if confirm or path or machine or cases_path(None).is_dir() else None
    sets = [result.tables for result in assessment.machines] if assessment else [Tables()]
    known = dict.fromkeys(tables[table_id] for tables in sets for table_id in tables.ids)
    distinct = {(each.id, each.digest, each.own): each for each in known}.values()
    if name is None:
        header = (msg("Table"), msg("Status"), msg("Title"))
        say(*columns([header, *((each.id, _status(each), each.title) for each in distinct)]))
        return
    table_id = chosen(name, sorted({each.id for each in distinct}))
    for each in (each for each in distinct if each.id == table_id):
        entries = (m.confirmations.get(table_id) for m in (assessment.machines if assessment else ()))
        say(*printed_table(each, (entry for entry in entries if entry and entry.hash == each.digest)))
        if Status.UNCONFIRMED in each.statuses and not confirm:
            command = f"safety-case table {table_id} --confirm --by NAME --edition TEXT"
            say("", msg("If every cell agrees: {command}", command=command))
    if assessment and confirm:
        _confirm(assessment, table_id, by, edition)


def _status(table: Table) -> Message:
    others = [
        msg("partly {status}", status=status) for status in table.statuses if status is not table.status
    ]
    return listed([*([msg("own")] if table.own else []), table.status, *others])


def _confirm(assessment: Assessment, table_id: str, by: str, edition: str) -> None:
    """Records a confirmation in each machine that uses the table; if none does yet, in all that have it."""
    having = [machine for machine in assessment.machines if table_id in machine.tables.ids]
    machines = [machine for machine in having if table_id in machine.tables_used] or having
    # A model has the confirmations of its base.
    digests = {machine.id: machine.tables[table_id].digest for machine in machines}
    edits = {}
    for each in machines:
        if not (each.base and digests.get(each.base.id) == digests[each.id]):
            file = assessment.case.root / each.machine.at().file
            edits[file] = with_confirmation(file, each.tables[table_id], by, edition, datetime.date.today())
    for file, content in edits.items():
        write_file(file, content)
        say(msg("Recorded the confirmation in {path}", path=str(file)))
