"""From a command's arguments to a case, a machine or a record."""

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
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.spelling import did_you_mean, not_a_choice
from mkdocs_safety_case.reading.layout import default_cases, find_layout
from mkdocs_safety_case.reading.loader import load_case, machine_folders, read_library
from mkdocs_safety_case.reading.records.folders import Folder, read_folder

_PATH_HELP = "The cases folder, or one machine's folder. By default the one in mkdocs.yml, else safety_cases."
PathArgument = Annotated[Path | None, typer.Argument(help=_PATH_HELP, show_default=False)]
PathOption = Annotated[Path | None, typer.Option("--path", help=_PATH_HELP, show_default=False)]
MachineOption = Annotated[str | None, typer.Option("--machine", metavar="ID", help="Only this machine.")]


def cases_path(path: Path | None) -> Path:
    return path or default_cases(Path.cwd())


def require_readable(case: Case, name: str = "The case") -> Case:
    if not case.readable:
        say_findings([finding for finding in case.findings if finding.is_error], case, aside=True)
        raise SafetyCaseError(f"{name} cannot be read. Mend the errors above.")
    return case


def assessed(path: Path | None, machine_id: str | None = None, option: str = "--machine") -> Assessment:
    return assessed_of(load_case(cases_path(path)), machine_id, option)


def assessed_of(case: Case, machine_id: str | None, option: str = "--machine") -> Assessment:
    """A case that can be read, or one machine of it; another machine's faults do not stand in its way."""
    if machine_id is None:
        return assess(require_readable(case))
    chosen = tuple(machine for machine in case.machines if machine.machine.id == machine_id)
    if not chosen or not chosen[0].readable:
        require_readable(case)
        known = [machine.machine.id for machine in case.machines]
        raise UsageError(f"{option}: {not_a_choice(machine_id, known)}")
    findings = in_order(
        finding for finding in case.findings if chosen[0].is_concerned_by(finding) and not finding.is_error
    )
    return assess(replace(case, machines=chosen, findings=findings, related=(*case.related, *case.machines)))


def find_record(name: str, assessment: Assessment) -> list[tuple[MachineResult, Record]]:
    """Each machine that has the record `ID` or `MACHINE/ID`."""
    found = []
    for machine in assessment.machines:
        record_id = name.removeprefix(f"{machine.id}/")
        if record := machine.case.records.get(record_id) or (machine.machine if name == machine.id else None):
            found.append((machine, record))
    if not found:
        known = [record_id for machine in assessment.machines for record_id in machine.case.records]
        raise UsageError(f"No machine has a record '{name}'.{did_you_mean(name, known)}")
    return found


def folders_of(path: Path | None) -> tuple[Folder, list[Folder]]:
    """The library and the machines, as far as they can be read."""
    layout = find_layout(cases_path(path))
    return read_library(layout), [read_folder(folder, layout) for folder in machine_folders(layout, [])]
