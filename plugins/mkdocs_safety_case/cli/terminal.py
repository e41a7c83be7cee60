"""Writing to the terminal. No text is ever read as markup or as a control sequence."""

import itertools
import os
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import typer

from mkdocs_safety_case.model.case import Case
from mkdocs_safety_case.model.findings import Finding, Severity
from mkdocs_safety_case.model.origin import Location

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_COLOURS = {Severity.ERROR: "red", Severity.WARNING: "yellow", Severity.NOTE: None}


def say(text: str | Iterable[str] = "", *, colour: str | None = None, aside: bool = False) -> None:
    """`aside` goes to standard error."""
    plain = _CONTROL.sub("?", text if isinstance(text, str) else "\n".join(text))
    typer.secho(plain, fg=colour, err=aside)


def say_findings(findings: Iterable[Finding], case: Case, *, aside: bool = False) -> None:
    """With paths from the current folder, which editors can open. An error also shows its line."""
    # Windows leaves a mapped drive in the current folder's name, while the case's root is resolved.
    here = Path(os.path.realpath(Path.cwd()))
    folder = case.root.relative_to(here) if case.root.is_relative_to(here) else case.root
    shown = cache(lambda file: os.path.normpath(folder / file))
    for severity, group in itertools.groupby(findings, key=lambda finding: finding.severity):
        lines = []
        for finding in group:
            where = finding.location
            clause = f" ({finding.clause})" if finding.clause else ""
            lines.append(finding.shown_at(Location(shown(where.file), where.line, where.sheet)) + clause)
            if finding.is_error and (line := case.source_line(where).strip()):
                lines.append(f"  {where.line:>4} | {line[:200]}")
        say(lines, colour=_COLOURS[severity], aside=aside)
