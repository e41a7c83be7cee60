"""The option `--set`, which calculates the case as if some values were written otherwise."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mkdocs_safety_case.cli.selection import assessed_of, layout_of
from mkdocs_safety_case.cli.terminal import say, say_findings
from mkdocs_safety_case.model.errors import UsageError
from mkdocs_safety_case.model.findings import Finding, InputError
from mkdocs_safety_case.model.messages import Message, formula, listed, msg
from mkdocs_safety_case.model.trials import place_of
from mkdocs_safety_case.reading.loader import load_layout
from mkdocs_safety_case.reading.trial_settings import with_settings

if TYPE_CHECKING:
    from mkdocs_safety_case.evidence.changes.impact_report import Trial

SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="NAME.KEY=VALUE", help="Calculate as if that were written. NAME is a tag or an id."
    ),
]


def tried(settings: Sequence[str], path: Path | None, machine_id: str | None = None) -> "Trial":
    """Assesses the case without and with the settings."""
    from mkdocs_safety_case.evidence.changes.impact_report import Trial

    layout = layout_of(path)
    before = assessed_of(load_layout(layout), machine_id)
    try:
        case = with_settings(settings, before.case, partial(load_layout, layout))
    except InputError as error:
        raise UsageError(_described(error.finding, settings)) from None
    if any(not each.readable for each in case.machines if machine_id in (None, each.machine.id)):
        faults = dict.fromkeys(_described(each, settings) for each in case.findings if each.is_error)
        raise UsageError(listed(faults, "\n"))
    return Trial(settings, before, assessed_of(case, machine_id))


def _described(finding: Finding, settings: Sequence[str]) -> Message:
    """An error of a trial, with the setting that caused it, if it is at one."""
    number = finding.location.line
    if finding.location == place_of(number) and number <= len(settings):
        return formula("--set {setting}: {problem}", setting=settings[number - 1], problem=finding.sentence)
    return msg("With these settings, {finding}", finding=str(finding))


def say_mark(settings: Sequence[str]) -> None:
    mark = msg("TRIAL: no file says this, and nothing is written.")
    say(mark, *(f"  --set {each}" for each in settings), colour="yellow")


def say_comparison(trial: "Trial") -> None:
    report = trial.report()
    reaches_any = any(change.functions for change in report.changes)
    say(*report.table_lines(), *(() if reaches_any else ("", msg("The trial reaches no function."))))
    if findings := trial.new_findings:
        say("", msg("Findings that the trial adds"))
        say_findings(findings, trial.after.case)
    shown = {machine.id for machine in trial.after.machines}
    if others := listed(sorted({each.machine.id for each in trial.after.case.related} - shown)):
        say(
            "",
            msg("Not shown, though the trial may reach them: {ids}. Name no machine to see all.", ids=others),
        )
    say("", msg("End of the TRIAL."), colour="yellow")
