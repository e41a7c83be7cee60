"""`diff`, and the earlier state for `snapshot --since`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mkdocs_safety_case.assessment.assessor import assess
from mkdocs_safety_case.assessment.results.machine_results import Assessment
from mkdocs_safety_case.cli.selection import (
    PathOption,
    assessed,
    cases_path,
    require_readable,
)
from mkdocs_safety_case.cli.terminal import say
from mkdocs_safety_case.cli.trying import SetOption, say_comparison, say_mark, tried
from mkdocs_safety_case.evidence.archives.bags import sha256_of
from mkdocs_safety_case.model.errors import SafetyCaseError, UsageError
from mkdocs_safety_case.reading.history.git import Repository
from mkdocs_safety_case.reading.layout import find_layout
from mkdocs_safety_case.reading.loader import machine_folders
from mkdocs_safety_case.reading.records.folders import read_machine_only

if TYPE_CHECKING:
    from mkdocs_safety_case.evidence.changes.impact_report import EarlierRelease


class DiffFormat(StrEnum):
    TEXT = "text"
    MARKDOWN = "markdown"
    JSON = "json"


def diff(
    old: Annotated[
        str | None,
        typer.Argument(
            metavar="REV",
            help="A git revision, a snapshot's .zip file, or the first of two machines. A trial needs none.",
        ),
    ] = None,
    new: Annotated[str | None, typer.Argument(metavar="[REV]", help="By default the working tree.")] = None,
    path: PathOption = None,
    output_format: Annotated[
        DiffFormat, typer.Option("--format", help="How to print the changes.")
    ] = DiffFormat.TEXT,
    models: Annotated[
        bool, typer.Option("--models", help="The two names are machines, even if git knows them too.")
    ] = False,
    settings: SetOption = None,
) -> None:
    """Show what has changed, and what that affects; or how two models differ."""
    from mkdocs_safety_case.evidence.changes import comparison, impact_report

    write = {
        "text": impact_report.as_text,
        "markdown": impact_report.as_markdown,
        "json": impact_report.as_json,
    }[output_format]
    if settings:
        if new is not None or models:
            raise UsageError("With --set, name at most one revision: the trial is made on the working tree.")
        _say_trial(settings, old, path, output_format)
        return
    if old is None:
        raise UsageError("Name a git revision, a snapshot or two machines; or try a change with --set.")
    if models or _are_machines(old, new, path):
        if new is None:
            raise UsageError("--models needs the ids of two machines.")
        first, second = (
            assessed(_all_machines(path), name, "Machines to compare").machines[0] for name in (old, new)
        )
        say(write(comparison.compare_machines(first, second), old, new, []))
        return
    sides = [_state(name, path) for name in (old, new)]
    wanted = [{machine.id for machine in state.machines} for state, partial, _ in sides if partial]
    before, after = (
        replace(
            state,
            machines=tuple(m for m in state.machines if not wanted or any(m.id in ids for ids in wanted)),
        )
        for state, _, _ in sides
    )
    corrected = [line for _, _, lines in sides for line in lines]
    say(write(comparison.compare(before, after), old, new or "the working tree", corrected))


def _say_trial(settings: list[str], old: str | None, path: Path | None, output_format: DiffFormat) -> None:
    from mkdocs_safety_case.evidence.changes import impact_report
    from mkdocs_safety_case.evidence.changes.impact_report import trial_sections

    trial = tried(settings, path)
    if old is not None:
        before, is_partial, _ = _state(old, path)
        ids = {machine.id for machine in before.machines}
        machines = tuple(each for each in trial.after.machines if each.id in ids or not is_partial)
        trial = replace(trial, before=before, after=replace(trial.after, machines=machines))
    names = old or "the working tree", f"a TRIAL of {'; '.join(settings)}"
    if output_format is DiffFormat.JSON:
        say(impact_report.as_json(trial.changes, *names, [], trial=settings))
    elif output_format is DiffFormat.MARKDOWN:
        say(impact_report.as_markdown(trial.changes, *names, [], sections=trial_sections))
    else:
        say_mark(settings)
        say(f"Compared with {names[0]}")
        say_comparison(trial)


def _all_machines(path: Path | None) -> Path:
    layout = find_layout(cases_path(path))
    return layout.cases if layout.holds(layout.cases) else layout.root


def _are_machines(old: str, new: str | None, path: Path | None) -> bool:
    """A branch may be named after a machine, and then it is the branch that is meant."""
    if new is None or any(name.casefold().endswith(".zip") for name in (old, new)):
        return False
    layout = find_layout(_all_machines(path))
    machines = [read_machine_only(folder, layout).machine for folder in machine_folders(layout, [])]
    if not {old, new} & {machine.id for machine in machines if machine}:
        return False
    try:
        repository = Repository(layout.project)
        return not (repository.commit(old) and repository.commit(new))
    except SafetyCaseError:
        return True


def earlier_release(name: str, path: Path | None) -> "EarlierRelease":
    from mkdocs_safety_case.evidence.changes.impact_report import EarlierRelease

    if not name.strip():
        raise UsageError("--since needs a git revision, or a snapshot's .zip file.")
    if name.casefold().endswith(".zip"):
        state, about, corrections = _snapshot(name)
        kind = "draft snapshot" if about.get("draft") else "snapshot"
        return EarlierRelease(
            f"the {kind} {Path(name).name} (SHA-256 {sha256_of(Path(name))})", state, corrections
        )
    state, _, _ = _state(name, path)
    commit = Repository(find_layout(cases_path(path)).project).commit(name)
    return EarlierRelease(f"{name} (commit {commit.id})", state)


def _state(name: str | None, path: Path | None) -> tuple[Assessment, bool, list[str]]:
    """The case in that state, whether other machines were left out, and what a snapshot had wrong."""
    from mkdocs_safety_case.evidence.changes.checkouts import case_at

    if name and name.casefold().endswith(".zip"):
        state, about, differences = _snapshot(name)
        return state, bool(about.get("exclusive")), [f"{name}: {each}" for each in differences]
    layout = find_layout(cases_path(path))
    state = assess(require_readable(case_at(name, layout), f"The case at {name}")) if name else assessed(path)
    return state, layout.is_one_machine, []


def _snapshot(name: str) -> tuple[Assessment, Mapping[str, object], Sequence[str]]:
    """Its case, what it says of itself, and where its results differ from today's."""
    from mkdocs_safety_case.evidence.snapshots.snapshot_check import verify_snapshot

    checked = verify_snapshot(Path(name))
    if checked.outcome == "tampered" or checked.assessment is None:
        raise SafetyCaseError(f"{name} does not verify. Run 'safety-case verify' on it.")
    require_readable(checked.assessment.case, name)
    return checked.assessment, checked.about, checked.differences
