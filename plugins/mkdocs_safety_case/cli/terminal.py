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
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.model.trials import NO_FILE
from mkdocs_safety_case.publishing.progress import Progress

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_COLOURS = {Severity.ERROR: "red", Severity.WARNING: "yellow", Severity.NOTE: None}


def say(text: str | Iterable[str] = "", *, colour: str | None = None, aside: bool = False) -> None:
    """`aside` goes to standard error."""
    plain = _CONTROL.sub("?", text if isinstance(text, str) else "\n".join(text))
    typer.secho(plain, fg=colour, err=aside)


@contextmanager
def progress_shown() -> Iterator[Progress]:
    """A bar on a terminal. Elsewhere, as in a log, a line for each step."""
    if sys.stderr.isatty():
        with _progress_bar() as bar:
            yield bar
        return
    announce = cache(lambda step: say(f"{step} ...", aside=True))
    yield lambda step, done=0, total=None: announce(step)


@contextmanager
def _progress_bar() -> Iterator[Progress]:
    from rich import console, progress

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
    )
    with progress.Progress(*columns, console=console.Console(stderr=True), transient=True) as bar:

        def show(step: str, done: int = 0, total: int | None = None) -> None:
            step = _CONTROL.sub("?", step)
            if bar.tasks and bar.tasks[0].description != step:
                bar.remove_task(bar.tasks[0].id)
            bar.update(bar.tasks[0].id if bar.tasks else bar.add_task(step, total=total), completed=done)

        yield show


def say_findings(findings: Iterable[Finding], case: Case, *, aside: bool = False) -> None:
    """With paths from the current folder, which editors can open. An error also shows its line."""
    # Windows leaves a mapped drive in the current folder's name, while the case's root is resolved.
    here = Path(os.path.realpath(Path.cwd()))
    folder = case.root.relative_to(here) if case.root.is_relative_to(here) else case.root
    shown = cache(lambda file: file if file == NO_FILE else os.path.normpath(folder / file))
    for severity, group in itertools.groupby(findings, key=lambda finding: finding.severity):
        lines = []
        for finding in group:
            where = finding.location
            clause = f" ({finding.clause})" if finding.clause else ""
            lines.append(finding.shown_at(Location(shown(where.file), where.line, where.sheet)) + clause)
            if finding.is_error and (line := case.source_line(where).strip()):
                lines.append(f"  {where.line:>4} | {line[:200]}")
        say(lines, colour=_COLOURS[severity], aside=aside)
