"""`review` and `diff`."""

import datetime
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from mkdocs_safety_case.assessment.assurance.reviews import is_author
from mkdocs_safety_case.assessment.case import assess
from mkdocs_safety_case.assessment.results.machines import Assessment
from mkdocs_safety_case.cli.selection import (
    MachineOption,
    PathOption,
    assessed,
    cases_path,
    find_record,
    require_readable,
)
from mkdocs_safety_case.cli.terminal import say
from mkdocs_safety_case.evidence.stamping import with_review
from mkdocs_safety_case.model.errors import SafetyCaseError, UsageError
from mkdocs_safety_case.publishing.files import write_file
from mkdocs_safety_case.reading.layout import find_layout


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
        found = find_record(name, assessment)
        result, record = found[0]
        if any(other is not record for _, other in found):
            raise UsageError(
                f"Several machines have a {name}. "
                f"Write {' or '.join(f'{each.id}/{name}' for each, _ in found)}."
            )
        file = assessment.case.root / record.at().file
        if not record.has_own_file:
            users = ", ".join(result.trace.functions.get(record.id, ())) or "a function that uses it"
            raise UsageError(
                f"{record.id} has no file of its own to stamp. It is covered by the review of {users}."
            )
        edits.append(
            (record, file, with_review(file, record, [each for each, _ in found], by, datetime.date.today()))
        )
    for record, file, content in edits:
        write_file(file, content)
        say(f"{record.id}: reviewed by {by}")
        if is_author(by, record):
            say(
                (
                    f"Warning: {by} is the author of {record.id}. "
                    "ISO 19014-2, 6.2 asks for an independent review."
                ),
                colour="yellow",
            )


class DiffFormat(StrEnum):
    TEXT = "text"
    MARKDOWN = "markdown"
    JSON = "json"


def diff(
    old: Annotated[str, typer.Argument(metavar="REV", help="A git revision, or a snapshot's .zip file.")],
    new: Annotated[str | None, typer.Argument(metavar="[REV]", help="By default the working tree.")] = None,
    path: PathOption = None,
    output_format: Annotated[
        DiffFormat, typer.Option("--format", help="How to print the changes.")
    ] = DiffFormat.TEXT,
) -> None:
    """Show what has changed, and what that affects."""
    from mkdocs_safety_case.evidence import comparison, impact_report

    sides = [_state(name, path) for name in (old, new)]
    wanted = [{machine.id for machine in state.machines} for state, partial in sides if partial]
    before, after = (
        replace(
            state,
            machines=tuple(m for m in state.machines if not wanted or any(m.id in ids for ids in wanted)),
        )
        for state, _ in sides
    )
    write = {
        "text": impact_report.as_text,
        "markdown": impact_report.as_markdown,
        "json": impact_report.as_json,
    }[output_format]
    say(write(comparison.compare(before, after), old, new or "the working tree"))


def _state(name: str | None, path: Path | None) -> tuple[Assessment, bool]:
    """The case in that state, and whether other machines were left out of it."""
    from mkdocs_safety_case.evidence.checkouts import case_at
    from mkdocs_safety_case.evidence.snapshot_check import verify_snapshot

    if name and name.casefold().endswith(".zip"):
        checked = verify_snapshot(Path(name))
        if checked.outcome == "tampered" or checked.assessment is None:
            raise SafetyCaseError(f"{name} does not verify. Run 'safety-case verify' on it.")
        require_readable(checked.assessment.case, name)
        return checked.assessment, bool(checked.about.get("exclusive"))
    layout = find_layout(cases_path(path))
    state = assess(require_readable(case_at(name, layout), f"The case at {name}")) if name else assessed(path)
    return state, layout.is_one_machine
