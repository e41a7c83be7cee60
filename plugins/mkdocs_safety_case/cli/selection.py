"""From a command's arguments to a case, a machine or a record."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from mkdocs_safety_case.assessment.assessor import assess
from mkdocs_safety_case.assessment.results.machine_results import Assessment, MachineResult
from mkdocs_safety_case.cli.terminal import say_findings
from mkdocs_safety_case.model.case import Case
from mkdocs_safety_case.model.errors import SafetyCaseError, UsageError
from mkdocs_safety_case.model.findings import in_order
from mkdocs_safety_case.model.messages import Argument, listed, msg
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.spelling import find_choice, not_a_choice, suggestion
from mkdocs_safety_case.reading.layout import Layout, default_cases, find_layout
from mkdocs_safety_case.reading.loader import load_case, machine_folders, read_library
from mkdocs_safety_case.reading.records.folders import Folder, read_folder

_PATH_HELP = "The cases folder, or one machine's folder. By default the one in mkdocs.yml, else safety_cases."
PathArgument = Annotated[Path | None, typer.Argument(help=_PATH_HELP, show_default=False)]
PathOption = Annotated[Path | None, typer.Option("--path", help=_PATH_HELP, show_default=False)]
MachineOption = Annotated[str | None, typer.Option("--machine", metavar="ID", help="Only this machine.")]


def wrong_choice(option: Argument, text: str, choices: Collection[str]) -> UsageError:
    return UsageError(listed(filter(None, [option, not_a_choice(text, choices)]), ": "))


def chosen(text: str, choices: Collection[str], option: str = "") -> str:
    """The one of `choices` that the user means."""
    if (choice := find_choice(text, choices)) is None:
        raise wrong_choice(option, text, choices)
    return choice


def cases_path(path: Path | None) -> Path:
    return path or default_cases(Path.cwd())


def layout_of(path: Path | None) -> Layout:
    return find_layout(cases_path(path))


def require_readable(case: Case, name: Argument = "") -> Case:
    """The case, if it can be read. Otherwise this prints its errors, and stops."""
    if not case.readable:
        say_findings([finding for finding in case.findings if finding.is_error], case, aside=True)
        message = msg("{case} cannot be read. Mend the errors above.", case=name or msg("The case"))
        raise SafetyCaseError(message)
    return case


def assessed(path: Path | None, machine_id: str | None = None, option: Argument = "--machine") -> Assessment:
    return assessed_of(load_case(cases_path(path)), machine_id, option)


def assessed_of(case: Case, machine_id: str | None, option: Argument = "--machine") -> Assessment:
    """Assesses a case that can be read, or one machine of it, whatever faults the other machines have."""
    if machine_id is None:
        return assess(require_readable(case))
    named = tuple(machine for machine in case.machines if machine.machine.id == machine_id)
    if not named or not named[0].readable:
        require_readable(case)
        raise wrong_choice(option, machine_id, [machine.machine.id for machine in case.machines])
    findings = in_order(
        each for each in case.findings if named[0].is_concerned_by(each) and not each.is_error
    )
    return assess(replace(case, machines=named, findings=findings, related=(*case.related, *case.machines)))


def find_record(name: str, assessment: Assessment) -> list[tuple[MachineResult, Record]]:
    """Each machine that has the record `ID` or `MACHINE/ID`."""
    found = []
    for machine in assessment.machines:
        record_id = name.removeprefix(f"{machine.id}/")
        if record := machine.case.records.get(record_id) or (machine.machine if name == machine.id else None):
            found.append((machine, record))
    if not found:
        known = [record_id for machine in assessment.machines for record_id in machine.case.records]
        raise UsageError(msg("No machine has a record '{id}'.", id=name), suggestion(name, known))
    return found


def folders_of(path: Path | None) -> tuple[Folder, list[Folder]]:
    """The library and the machines, as far as they can be read."""
    layout = layout_of(path)
    return read_library(layout), [read_folder(folder, layout) for folder in machine_folders(layout, [])]
