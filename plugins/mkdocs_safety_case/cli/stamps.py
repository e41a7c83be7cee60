"""`review` and `tested`."""

import datetime
from pathlib import Path
from typing import Annotated

import typer

from mkdocs_safety_case.assessment.assurance.dependencies import Dependencies
from mkdocs_safety_case.assessment.assurance.reviews import written_by
from mkdocs_safety_case.assessment.results.machines import Assessment, MachineResult
from mkdocs_safety_case.cli.selection import (
    MachineOption,
    PathOption,
    assessed,
    find_record,
)
from mkdocs_safety_case.cli.terminal import say
from mkdocs_safety_case.evidence.stamping import with_design_stamps, with_review
from mkdocs_safety_case.evidence.tying import stamps_after
from mkdocs_safety_case.model.errors import UsageError
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.verifications import Verification
from mkdocs_safety_case.publishing.files import write_file


def _record_to_stamp(name: str, assessment: Assessment) -> tuple[Record, list[MachineResult], Path]:
    """The record, the machines that have it, and its file."""
    found = find_record(name, assessment)
    result, record = found[0]
    if any(other.at() != record.at() for _, other in found):
        raise UsageError(
            f"Several machines have a {name}. Write {' or '.join(f'{each.id}/{name}' for each, _ in found)}."
        )
    if not record.has_own_file:
        users = ", ".join(result.trace.functions.get(record.id, ())) or "a function that uses it"
        raise UsageError(
            f"{record.id} has no file of its own to stamp. It is covered by the review of {users}."
        )
    return record, [each for each, _ in found], assessment.case.root / record.at().file


def review(
    names: Annotated[list[str], typer.Argument(metavar="ID...", help="Records, as ID or MACHINE/ID.")],
    by: Annotated[str, typer.Option(metavar="NAME", help="The reviewer.")],
    path: PathOption = None,
    machine: MachineOption = None,
) -> None:
    """Stamp records as reviewed."""
    assessment = assessed(path, machine)
    edits = []
    for name in names:
        record, machines, file = _record_to_stamp(name, assessment)
        wrote = {each for result in machines for each in written_by(by, record, Dependencies(result))}
        edits.append((record, file, with_review(file, record, machines, by, datetime.date.today()), wrote))
    for record, file, content, wrote in edits:
        write_file(file, content)
        say(f"{record.id}: reviewed by {by}")
        if wrote:
            warning = f"Warning: {by} is the author of {', '.join(sorted(wrote))}."
            say(f"{warning} ISO 19014-2, 6.2 asks for an independent review.", colour="yellow")


def tested(
    names: Annotated[list[str], typer.Argument(metavar="ID...", help="Verifications, as ID or MACHINE/ID.")],
    by: Annotated[str, typer.Option(metavar="NAME", help="Who answers for it.")],
    carry_over: Annotated[
        str | None,
        typer.Option(metavar="REASON", help="Keep an earlier result after a change, for this reason."),
    ] = None,
    path: PathOption = None,
    machine: MachineOption = None,
) -> None:
    """Tie passed verifications to the design as it is now."""
    assessment = assessed(path, machine)
    edits = []
    for name in names:
        if not any(isinstance(found, Verification) for _, found in find_record(name, assessment)):
            raise UsageError(f"{name} is not a verification. Name the verification that tested it.")
        record, machines, file = _record_to_stamp(name, assessment)
        stamps = stamps_after(record.id, machines, by, datetime.date.today(), carry_over)
        edits.append((record, machines, file, with_design_stamps(file, stamps) if stamps else None))
    for record, machines, file, content in edits:
        design = f"the design of {' and '.join(result.id for result in machines)}"
        if content is None:
            say(f"{record.id}: tied to {design} already")
            continue
        write_file(file, content)
        say(f"{record.id}: {'tied' if carry_over is None else 'carried over'} to {design} by {by}")
