"""`review` and `tested`: the commands that write stamps."""

import datetime
from pathlib import Path
from typing import Annotated

import typer

from mkdocs_safety_case.assessment.assurance.reviews import Dependencies, written_by
from mkdocs_safety_case.assessment.results.machine_results import Assessment
from mkdocs_safety_case.cli.selection import MachineOption, PathOption, assessed, find_record, layout_of
from mkdocs_safety_case.cli.terminal import say
from mkdocs_safety_case.evidence.stamps.stamp_places import Edits, Subject, review_edits, tested_edits
from mkdocs_safety_case.model.errors import UsageError
from mkdocs_safety_case.model.messages import AND, OR, Argument, listed, msg, sentences
from mkdocs_safety_case.model.verifications import Verification
from mkdocs_safety_case.publishing.files import write_file


def _subject(name: str, assessment: Assessment, is_whole_case: bool) -> Subject:
    """What a name stamps. A bare id means the machines that have the record first-hand, not their models."""
    found = find_record(name, assessment)
    having = {each.id for each, _ in found}
    found = [
        (each, r) for each, r in found if not (each.base and each.base.id in having and each.case.inherits(r))
    ]
    result, record = found[0]
    if any(other.at() != record.at() for _, other in found):
        names = listed((f"{each.id}/{name}" for each, _ in found), OR)
        raise UsageError(msg("Several machines have a {id}. Write {names}.", id=name, names=names))
    if not record.has_own_file:
        users = listed(result.trace.functions.get(record.id, ())) or msg("a function that uses it")
        problem = msg("{id} has no file of its own to stamp.", id=record.id)
        raise UsageError(problem, msg("It is covered by the review of {users}.", users=users))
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
            raise UsageError(
                msg("{id} is not a verification. Name the verification that tested it.", id=name)
            )
    is_whole_case = machine is None and not layout_of(path).is_one_machine
    return assessment, [_subject(name, assessment, is_whole_case) for name in names]


def _write(edits: Edits) -> None:
    for file, content in edits.items():
        write_file(file, content)


def _say_where_it_holds(subjects: list[Subject], after: Assessment, *, of_tests: bool) -> None:
    """Names the other models of the platform that the new stamps serve, and those that still need one."""
    for subject in subjects:
        name, stamped = subject.record.id, {each.id: each.case.platform for each in subject.machines}
        served, lacking = [], []
        for each in after.machines:
            record = each.case.records.get(name)
            is_related = each.case.platform in stamped.values() and each.id not in stamped
            if not (is_related and record and record.at() == subject.record.at()):
                continue
            if of_tests:
                holds, kept = each.verifications[name].outcome == "passed", each.verifications[name].kept
            else:
                holds, kept = each.review_of(record).state == "reviewed", each.review_of(record).kept
            if not holds:
                lacking.append(each.id)
            elif kept.machine in stamped if kept else not subject.wants_files:
                served.append(each.id)
        if served:
            say(msg("{id}: holds also for {models}", id=name, models=listed(served)))
        if lacking:
            say(msg("{id}: does not hold for {models}", id=name, models=listed(lacking)))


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
        say(msg("{id}: reviewed by {name}", id=subject.record.id, name=by))
        wrote = {
            name for each in subject.machines for name in written_by(by, subject.on(each), Dependencies(each))
        }
        if wrote:
            warning = msg("Warning: {name} is the author of {ids}.", name=by, ids=listed(sorted(wrote)))
            say(sentences(warning, msg("ISO 19014-2, 6.2 asks for an independent review.")), colour="yellow")
    if any(each.base for each in assessment.machines):
        _say_where_it_holds(subjects, assessed(path, machine), of_tests=False)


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
        facts: dict[str, Argument] = {
            "id": subject.record.id,
            "ids": listed((each.id for each in subject.machines), AND),
        }
        if is_new and carry_over is None:
            say(msg("{id}: tied to the design of {ids} by {name}", **facts, name=by))
        elif is_new:
            say(msg("{id}: carried over to the design of {ids} by {name}", **facts, name=by))
        elif edit:
            say(msg("{id}: tied to the design of {ids} already; its stamp is now in stamps/", **facts))
        else:
            say(msg("{id}: tied to the design of {ids} already", **facts))
    if any(each.base for each in assessment.machines):
        _say_where_it_holds(subjects, assessed(path, machine), of_tests=True)
