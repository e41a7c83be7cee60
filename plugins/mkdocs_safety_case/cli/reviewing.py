"""`review` and `tested`."""

import datetime
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from mkdocs_safety_case.assessment.assurance.reviews import Dependencies, written_by
from mkdocs_safety_case.assessment.results.machine_results import Assessment, MachineResult
from mkdocs_safety_case.cli.selection import (
    MachineOption,
    PathOption,
    assessed,
    cases_path,
    find_record,
)
from mkdocs_safety_case.cli.terminal import say
from mkdocs_safety_case.evidence.stamps.stamp_places import Edits, Subject, review_edits, tested_edits
from mkdocs_safety_case.model.errors import UsageError
from mkdocs_safety_case.model.kept_stamps import STAMPS_FOLDER, KeptStamp
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.verifications import Verification
from mkdocs_safety_case.publishing.files import write_file
from mkdocs_safety_case.reading.layout import find_layout


def _subject(name: str, assessment: Assessment, is_whole_case: bool) -> Subject:
    """A bare id means the machines that have the record first-hand. A model is stamped only by name."""
    found = find_record(name, assessment)
    having = {each.id for each, _ in found}
    found = [
        (each, r) for each, r in found if not (each.base and each.base.id in having and each.case.inherits(r))
    ]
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
    is_for_all = result.case.home_of(record) == result.id or (
        is_whole_case and name == record.id and record.id in result.case.library
    )
    return Subject(record, [each for each, _ in found], assessment.case.root, is_for_all)


def _subjects(
    names: list[str], path: Path | None, machine: str | None, *, only_verifications: bool = False
) -> tuple[Assessment, list[Subject]]:
    assessment = assessed(path, machine)
    for name in names if only_verifications else ():
        if not any(isinstance(found, Verification) for _, found in find_record(name, assessment)):
            raise UsageError(f"{name} is not a verification. Name the verification that tested it.")
    is_whole_case = machine is None and not find_layout(cases_path(path)).is_one_machine
    return assessment, [_subject(name, assessment, is_whole_case) for name in names]


def _write(edits: Edits) -> None:
    for file, content in edits.items():
        write_file(file, content)


def _say_where_it_holds(
    subjects: list[Subject],
    after: Assessment,
    state: Callable[[MachineResult, Record], tuple[bool, KeptStamp | None]],
) -> None:
    """For the platform's other models. `state` tells whether any stamp holds for one, and from which file."""
    for subject in subjects:
        stamped = {each.id: each.case.platform for each in subject.machines}
        served, lacking = [], []
        for each in after.machines:
            record = each.case.records.get(subject.record.id)
            if (
                each.case.platform in stamped.values()
                and each.id not in stamped
                and record
                and record.at() == subject.record.at()
            ):
                holds, kept = state(each, record)
                if not holds:
                    lacking.append(each.id)
                elif kept.machine in stamped if kept else not subject.wants_files:
                    served.append(each.id)
        for words, names in (("holds also for", served), ("does not hold for", lacking)):
            if names:
                say(f"{subject.record.id}: {words} {', '.join(names)}")


def _review_state(machine: MachineResult, record: Record) -> tuple[bool, KeptStamp | None]:
    return machine.review_of(record).state == "reviewed", machine.review_of(record).kept


def _test_state(machine: MachineResult, record: Record) -> tuple[bool, KeptStamp | None]:
    return machine.verifications[record.id].outcome == "passed", machine.verifications[record.id].kept


def review(
    names: Annotated[list[str], typer.Argument(metavar="ID...", help="Records, as ID or MACHINE/ID.")],
    by: Annotated[str, typer.Option(metavar="NAME", help="The reviewer.")],
    path: PathOption = None,
    machine: MachineOption = None,
) -> None:
    """Stamp records as reviewed."""
    assessment, subjects = _subjects(names, path, machine)
    edits = [review_edits(subject, by, datetime.date.today()) for subject in subjects]
    for subject, edit in zip(subjects, edits, strict=True):
        _write(edit)
        say(f"{subject.record.id}: reviewed by {by}")
        wrote = {
            name for each in subject.machines for name in written_by(by, subject.on(each), Dependencies(each))
        }
        if wrote:
            warning = f"Warning: {by} is the author of {', '.join(sorted(wrote))}."
            say(f"{warning} ISO 19014-2, 6.2 asks for an independent review.", colour="yellow")
    if any(each.base for each in assessment.machines):
        _say_where_it_holds(subjects, assessed(path, machine), _review_state)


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
    assessment, subjects = _subjects(names, path, machine, only_verifications=True)
    edits = [tested_edits(subject, by, datetime.date.today(), carry_over) for subject in subjects]
    for subject, (edit, is_new) in zip(subjects, edits, strict=True):
        _write(edit)
        name, design = (
            subject.record.id,
            f"the design of {' and '.join(each.id for each in subject.machines)}",
        )
        if is_new:
            say(f"{name}: {'tied' if carry_over is None else 'carried over'} to {design} by {by}")
        else:
            say(
                f"{name}: tied to {design} already"
                + (f"; its stamp is now in {STAMPS_FOLDER}/" if edit else "")
            )
    if any(each.base for each in assessment.machines):
        _say_where_it_holds(subjects, assessed(path, machine), _test_state)
