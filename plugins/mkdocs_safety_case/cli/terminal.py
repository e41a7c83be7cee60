"""Writing to the terminal. No text is ever read as markup or as a control sequence."""

import itertools
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import typer

from mkdocs_safety_case.model.case import Case
from mkdocs_safety_case.model.findings import Finding, Severity
from mkdocs_safety_case.model.messages import Message
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.model.trials import NO_FILE
from mkdocs_safety_case.publishing.progress import Progress
from mkdocs_safety_case.publishing.reports.text_reports import Line

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_COLOURS = {Severity.ERROR: "red", Severity.WARNING: "yellow", Severity.NOTE: None}


def say(*lines: Line, colour: str | None = None, aside: bool = False) -> None:
    """Prints lines. This is where a message becomes text. `aside` goes to standard error."""
    typer.secho(_CONTROL.sub("?", "\n".join(map(str, lines))), fg=colour, err=aside)


@contextmanager
def progress_shown() -> Iterator[Progress]:
    """Shows progress as a bar on a terminal. Elsewhere, as in a log, it prints a line for each step."""
    if not sys.stderr.isatty():
        announce = cache(lambda step: say(f"{step} ...", aside=True))
        yield lambda step, done=0, total=None: announce(step)
        return
    from rich import console, progress

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
    )
    with progress.Progress(*columns, console=console.Console(stderr=True), transient=True) as bar:

        def show(step: Message, done: int = 0, total: int | None = None) -> None:
            if bar.tasks and bar.tasks[0].fields["step"] != step:
                bar.remove_task(bar.tasks[0].id)
            if not bar.tasks:
                bar.add_task(_CONTROL.sub("?", str(step)), total=total, step=step)
            bar.update(bar.tasks[0].id, completed=done)

        yield show


def from_here(path: Path) -> Path:
    """The path from the current folder, if it lies below that."""
    # Windows leaves a mapped drive in the current folder's name, while a case's paths are resolved.
    here = Path(os.path.realpath(Path.cwd()))
    return path.relative_to(here) if path.is_relative_to(here) else path


def say_findings(findings: Iterable[Finding], case: Case, *, aside: bool = False) -> None:
    """Prints findings with paths that editors can open. An error also shows its line."""
    folder = str(from_here(case.root))
    for severity, group in itertools.groupby(findings, key=lambda finding: finding.severity):
        lines = []
        for finding in group:
            where = finding.location
            file = where.file if where.file == NO_FILE else os.path.normpath(os.path.join(folder, where.file))  # noqa: PTH118
            clause = f" ({finding.clause})" if finding.clause else ""
            lines.append(finding.shown_at(Location(file, where.line, where.sheet)) + clause)
            if finding.is_error and (line := case.source_line(where).strip()):
                lines.append(f"  {where.line:>4} | {line[:200]}")
        say(*lines, colour=_COLOURS[severity], aside=aside)
