"""`table`: print a reference table, and record that it was compared with the standard."""

import datetime
from collections.abc import Sequence
from typing import Annotated

import typer

from mkdocs_safety_case.assessment.results.machine_results import Assessment
from mkdocs_safety_case.cli.selection import MachineOption, PathOption, assessed, cases_path, folders_of
from mkdocs_safety_case.cli.terminal import say
from mkdocs_safety_case.evidence.stamps.stamping import with_confirmation
from mkdocs_safety_case.model.errors import UsageError
from mkdocs_safety_case.model.hardware import Component
from mkdocs_safety_case.model.spelling import find_choice, not_a_choice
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
    folders = [
        library,
        *(each for each in machines if machine is None or (each.machine and each.machine.id == machine)),
    ]
    wanted = " ".join(words).casefold().split()
    rows: list[tuple[str, ...]] = []
    for folder in folders:
        for finding in (finding for finding in folder.findings if finding.is_error):
            say(str(finding), aside=True)
        for record in (record for record in folder.records if isinstance(record, Component)):
            if _matches(wanted, record.id, record.title, record.manufacturer, record.part_number):
                rows.append(
                    (record.id, record.title, record.manufacturer, record.part_number, str(record.at()))
                )
        for choices in Catalogue(folder.devices).choices.values():
            rows += [
                (
                    device.id,
                    device.name,
                    device.manufacturer,
                    device.part_number,
                    f"use_case {number}: {case.label} ({case.summary})",
                )
                for number, (device, case) in enumerate(choices, 1)
                if _matches(
                    wanted,
                    device.id,
                    device.name,
                    device.description,
                    device.manufacturer,
                    device.part_number,
                    case.label,
                )
            ]
    say(
        columns([("Component", "Name", "Manufacturer", "Part number", "Details"), *rows])
        if rows
        else "No component matches."
    )


def _matches(wanted: list[str], *texts: str) -> bool:
    everything = " ".join(texts).casefold()
    return all(word in everything for word in wanted)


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
        raise UsageError("To confirm a table, give its ID with all of --confirm, --by and --edition.")
    if as_file:
        # The case is not read: the shell may just have put an empty file into it.
        say(built_in_text(_choose(name or "", built_in_ids())).rstrip())
        return
    assessment = assessed(path, machine) if confirm or path or machine or cases_path(None).is_dir() else None
    sets = [result.tables for result in assessment.machines] if assessment else [Tables()]
    known = dict.fromkeys(tables[table_id] for tables in sets for table_id in tables.ids)
    distinct = {(each.id, each.digest, each.own): each for each in known}.values()
    if name is None:
        say(columns([("Table", "Status", "Title"), *((t.id, _status(t), t.title) for t in distinct)]))
        return
    table_id = _choose(name, sorted({each.id for each in distinct}))
    for each in (each for each in distinct if each.id == table_id):
        entries = (m.confirmations.get(table_id) for m in (assessment.machines if assessment else ()))
        say(printed_table(each, (entry for entry in entries if entry and entry.hash == each.digest)))
        if Status.UNCONFIRMED in each.statuses and not confirm:
            say(f"\nIf every cell agrees: safety-case table {table_id} --confirm --by NAME --edition TEXT")
    if assessment and confirm:
        _confirm(assessment, table_id, by, edition)


def _choose(name: str, ids: Sequence[str]) -> str:
    found = find_choice(name, ids)
    if found is None:
        raise UsageError(not_a_choice(name, ids))
    return found


def _status(table: Table) -> str:
    others = "".join(f", partly {status}" for status in table.statuses if status is not table.status)
    return f"own, {table.status}{others}" if table.own else f"{table.status}{others}"


def _confirm(assessment: Assessment, table_id: str, by: str, edition: str) -> None:
    """In each machine that uses the table; if none does yet, in all that have it."""
    having = [machine for machine in assessment.machines if table_id in machine.tables.ids]
    machines = [machine for machine in having if table_id in machine.tables_used] or having
    # A model has the confirmations of its base.
    digests = {machine.id: machine.tables[table_id].digest for machine in machines}
    machines = [
        each for each in machines if not (each.base and digests.get(each.base.id) == digests[each.id])
    ]
    files = {
        assessment.case.root / machine.machine.at().file: machine.tables[table_id] for machine in machines
    }
    edits = {
        file: with_confirmation(file, found, by, edition, datetime.date.today())
        for file, found in files.items()
    }
    for file, content in edits.items():
        write_file(file, content)
        say(f"Recorded the confirmation in {file}")
