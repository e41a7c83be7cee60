"""`diff`: compares two states of a case. It also finds the earlier state for `snapshot --since`."""

from collections.abc import Sequence
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from mkdocs_safety_case.assessment.assessor import assess
from mkdocs_safety_case.assessment.results.machine_results import Assessment
from mkdocs_safety_case.cli.selection import PathOption, assessed, layout_of, require_readable
from mkdocs_safety_case.cli.terminal import say
from mkdocs_safety_case.cli.trying import SetOption, say_comparison, say_mark, tried
from mkdocs_safety_case.evidence.archives.bags import sha256_of
from mkdocs_safety_case.model.errors import SafetyCaseError, UsageError
from mkdocs_safety_case.model.messages import Message, listed, msg
from mkdocs_safety_case.reading.history.git import Repository
from mkdocs_safety_case.reading.layout import find_layout
from mkdocs_safety_case.reading.loader import machine_folders
from mkdocs_safety_case.reading.records.folders import read_machine_only

if TYPE_CHECKING:
    from mkdocs_safety_case.evidence.changes.impact_report import EarlierRelease

_WORKING_TREE = msg("the working tree")


class DiffFormat(StrEnum):
    """The forms in which `diff` can print."""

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
    from mkdocs_safety_case.evidence.changes.comparison import compare, compare_machines
    from mkdocs_safety_case.evidence.changes.impact_report import Report

    if settings:
        if new is not None or models:
            message = msg("With --set, name at most one revision: the trial is made on the working tree.")
            raise UsageError(message)
        trial = tried(settings, path)
        if old is not None:
            earlier = _state(old, path)
            trial = replace(trial, before=earlier.assessment, after=_narrowed(trial.after, earlier))
        if output_format is DiffFormat.TEXT:
            say_mark(settings)
            say(msg("Compared with {state}", state=old or _WORKING_TREE))
            say_comparison(trial)
            return
        report = trial.report(old or _WORKING_TREE)
    elif old is None:
        raise UsageError(msg("Name a git revision, a snapshot or two machines; or try a change with --set."))
    elif models or _are_machines(old, new, path):
        if new is None:
            raise UsageError(msg("--models needs the ids of two machines."))
        option = msg("Machines to compare")
        first, second = (assessed(_all_machines(path), name, option).machines[0] for name in (old, new))
        report = Report(compare_machines(first, second), old, new)
    else:
        sides = [_state(name, path) for name in (old, new)]
        before, after = (_narrowed(side.assessment, *sides) for side in sides)
        corrections = [listed([side.name, line], ": ") for side in sides for _, line in side.corrections]
        report = Report(compare(before, after), old, new or _WORKING_TREE, corrections)
    say({"text": report.as_text, "markdown": report.as_markdown, "json": report.as_json}[output_format]())


def _all_machines(path: Path | None) -> Path:
    layout = layout_of(path)
    return layout.cases if layout.holds(layout.cases) else layout.root


def _are_machines(old: str, new: str | None, path: Path | None) -> bool:
    """Whether two names mean machines. If git knows both, as branches, it is those that are meant."""
    if new is None or _is_snapshot(old) or _is_snapshot(new):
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


def _is_snapshot(name: str) -> bool:
    return name.casefold().endswith(".zip")


class _State(NamedTuple):
    """The case in the working tree, at a git revision, or in a snapshot."""

    name: str
    assessment: Assessment
    # Whether other machines were left out.
    is_partial: bool
    is_draft: bool = False
    # Where a snapshot's results differ from today's, each after the id of its machine.
    corrections: Sequence[tuple[str, Message]] = ()


def _state(name: str | None, path: Path | None) -> _State:
    from mkdocs_safety_case.evidence.changes.checkouts import case_at

    if name and _is_snapshot(name):
        from mkdocs_safety_case.evidence.snapshots.snapshot_check import verify_snapshot

        checked = verify_snapshot(Path(name))
        if checked.outcome == "tampered" or checked.assessment is None:
            raise SafetyCaseError(msg("{file} does not verify. Run 'safety-case verify' on it.", file=name))
        require_readable(checked.assessment.case, name)
        is_partial, is_draft = (bool(checked.about.get(key)) for key in ("exclusive", "draft"))
        return _State(name, checked.assessment, is_partial, is_draft, checked.differences)
    layout = layout_of(path)
    if not name:
        return _State("", assessed(path), layout.is_one_machine)
    case = require_readable(case_at(name, layout), msg("The case at {revision}", revision=name))
    return _State(name, assess(case), layout.is_one_machine)


def _narrowed(assessment: Assessment, *states: _State) -> Assessment:
    """Leaves out the machines that the partial ones of these states leave out."""
    partial = [state.assessment for state in states if state.is_partial]
    ids = {machine.id for each in partial for machine in each.machines}
    return replace(assessment, machines=tuple(m for m in assessment.machines if not partial or m.id in ids))


def earlier_release(name: str, path: Path | None) -> "EarlierRelease":
    """The state that `snapshot --since` names."""
    from mkdocs_safety_case.evidence.changes.impact_report import EarlierRelease

    if not name.strip():
        raise UsageError(msg("--since needs a git revision, or a snapshot's .zip file."))
    state = _state(name, path)
    if not _is_snapshot(name):
        commit = Repository(layout_of(path).project).commit(name)
        title = msg("{revision} (commit {id})", revision=name, id=commit.id)
    else:
        file = f"{Path(name).name} (SHA-256 {sha256_of(Path(name))})"
        draft = msg("the draft snapshot {file}", file=file)
        title = draft if state.is_draft else msg("the snapshot {file}", file=file)
    return EarlierRelease(title, state.assessment, state.corrections)
