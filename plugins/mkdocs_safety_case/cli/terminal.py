"""Writing to the terminal. No text is ever read as markup or as a control sequence."""

import os
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import typer

from mkdocs_safety_case.model.case import Case
from mkdocs_safety_case.model.findings import Finding, Severity

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_COLOURS = {Severity.ERROR: "red", Severity.WARNING: "yellow", Severity.NOTE: None}


def say(text: str | Iterable[str] = "", *, colour: str | None = None, aside: bool = False) -> None:
    """`aside` goes to standard error."""
    plain = _CONTROL.sub("?", text if isinstance(text, str) else "\n".join(text))
    typer.secho(plain, fg=colour, err=aside)


def say_findings(findings: Iterable[Finding], case: Case, *, aside: bool = False) -> None:
    """With paths from the current folder, which editors can open. An error also shows its line."""
    folder = case.root.relative_to(Path.cwd()) if case.root.is_relative_to(Path.cwd()) else case.root
    for finding in findings:
        location = replace(finding.location, file=os.path.normpath(folder / finding.location.file))
        clause = f" ({finding.clause})" if finding.clause else ""
        say(f"{replace(finding, location=location)}{clause}", colour=_COLOURS[finding.severity], aside=aside)
        if finding.is_error and (line := case.source_line(finding.location).strip()):
            say(f"  {finding.location.line:>4} | {line[:200]}", aside=aside)
