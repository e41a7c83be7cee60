"""`diff`."""

from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from mkdocs_safety_case.assessment.case import assess
from mkdocs_safety_case.assessment.results.machines import Assessment
from mkdocs_safety_case.cli.selection import (
    PathOption,
    assessed,
    cases_path,
    require_readable,
)
from mkdocs_safety_case.cli.terminal import say
from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.reading.layout import find_layout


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
    wanted = [{machine.id for machine in state.machines} for state, partial, _ in sides if partial]
    before, after = (
        replace(
            state,
            machines=tuple(m for m in state.machines if not wanted or any(m.id in ids for ids in wanted)),
        )
        for state, _, _ in sides
    )
    write = {
        "text": impact_report.as_text,
        "markdown": impact_report.as_markdown,
        "json": impact_report.as_json,
    }[output_format]
    corrected = [line for _, _, lines in sides for line in lines]
    say(write(comparison.compare(before, after), old, new or "the working tree", corrected))


def _state(name: str | None, path: Path | None) -> tuple[Assessment, bool, list[str]]:
    """The case in that state, whether other machines were left out, and what a snapshot had wrong."""
    from mkdocs_safety_case.evidence.checkouts import case_at
    from mkdocs_safety_case.evidence.snapshot_check import verify_snapshot

    if name and name.casefold().endswith(".zip"):
        checked = verify_snapshot(Path(name))
        if checked.outcome == "tampered" or checked.assessment is None:
            raise SafetyCaseError(f"{name} does not verify. Run 'safety-case verify' on it.")
        require_readable(checked.assessment.case, name)
        return (
            checked.assessment,
            bool(checked.about.get("exclusive")),
            [f"{name}: {each}" for each in checked.differences],
        )
    layout = find_layout(cases_path(path))
    state = assess(require_readable(case_at(name, layout), f"The case at {name}")) if name else assessed(path)
    return state, layout.is_one_machine, []
