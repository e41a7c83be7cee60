"""`parts`: search the components."""

from typing import Annotated

import typer

from mkdocs_safety_case.cli.selection import MachineOption, PathOption, folders_of
from mkdocs_safety_case.cli.terminal import say
from mkdocs_safety_case.model.hardware import Component
from mkdocs_safety_case.publishing.reports.text_reports import columns
from mkdocs_safety_case.reading.records.devices import Catalogue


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
