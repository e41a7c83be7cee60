"""`check` and `explain`."""

from collections import defaultdict
from collections.abc import Iterator
from enum import StrEnum
from typing import Annotated

import typer

from mkdocs_safety_case.assessment.analysis.headroom import Headrooms
from mkdocs_safety_case.assessment.assessor import assess
from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.machine_results import Assessment, MachineResult
from mkdocs_safety_case.cli.selection import MachineOption, PathArgument, assessed, cases_path, find_record
from mkdocs_safety_case.cli.terminal import say, say_findings
from mkdocs_safety_case.cli.trying import SetOption, say_comparison, say_mark, tried
from mkdocs_safety_case.model.errors import UsageError
from mkdocs_safety_case.model.findings import Severity, count_by_severity
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.spelling import count_of, tag_form
from mkdocs_safety_case.publishing.reports import ci_reports, text_reports
from mkdocs_safety_case.publishing.reports.results_json import dumps, results_json
from mkdocs_safety_case.reading.loader import load_case


class CheckFormat(StrEnum):
    TEXT = "text"
    JSON = "json"
    GITHUB = "github"
    JUNIT = "junit"


def check(
    path: PathArgument = None,
    output_format: Annotated[
        CheckFormat, typer.Option("--format", help="How to print the results.")
    ] = CheckFormat.TEXT,
    strict: Annotated[bool, typer.Option("--strict", help="Fail on warnings too.")] = False,
    settings: SetOption = None,
) -> None:
    """Read the case, calculate its levels and report."""
    if settings and output_format in (CheckFormat.GITHUB, CheckFormat.JUNIT):
        raise UsageError("A trial is printed as text or json only, so that no CI takes it for the case.")
    trial = tried(settings, path) if settings else None
    assessment = trial.after if trial else assess(load_case(cases_path(path)))
    match output_format:
        case CheckFormat.JSON:
            say(dumps(({"trial": trial.as_json()} if trial else {}) | results_json(assessment)).rstrip())
        case CheckFormat.TEXT if trial:
            say_mark(trial.settings)
            say_comparison(trial)
            say(f"With it, what is checked would have {_counts(assessment)}")
        case CheckFormat.GITHUB:
            say([*ci_reports.github_annotations(assessment), _counts(assessment)])
        case CheckFormat.JUNIT:
            say(ci_reports.junit_report(assessment, strict=strict))
        case CheckFormat.TEXT:
            _say_report(assessment)
    warned = any(finding.severity is Severity.WARNING for finding in assessment.findings)
    raise typer.Exit(int(assessment.has_errors or (strict and warned)))


def _counts(assessment: Assessment) -> str:
    counts = [
        count_of(number, severity) for severity, number in count_by_severity(assessment.findings).items()
    ]
    if waived := sum(len(machine.waived) for machine in assessment.machines):
        counts.append(f"{waived} waived")
    return ", ".join(counts)


def _say_report(assessment: Assessment) -> None:
    # The gravest come last, where the eye rests.
    for severity in reversed(Severity):
        say_findings(
            [finding for finding in assessment.findings if finding.severity is severity], assessment.case
        )
    for machine in assessment.machines:
        if machine.case.readable:
            say(
                [
                    "",
                    f"{machine.machine.name} ({machine.id})",
                    *(f"  {line}" for line in text_reports.verdict_table(machine)),
                ]
            )
        else:
            say(f"\n{machine.machine.name} ({machine.id}) is not assessed until its files can be read.")
    say(f"\n{_counts(assessment)}")


def _named(name: str, assessment: Assessment) -> list[tuple[MachineResult, Record]]:
    """The record of that id, or else the subsystems that use that tag."""
    try:
        return find_record(name, assessment)
    except UsageError:
        parts = [
            (each, each.parts.get(tag_form(name.removeprefix(f"{each.id}/")))) for each in assessment.machines
        ]
        if not any(part for _, part in parts):
            raise
        return [(machine, use.subsystem) for machine, part in parts if part for use in part.uses]


def _explanations(
    functions: list[tuple[MachineResult, FunctionResult]], headrooms: Headrooms
) -> Iterator[str]:
    """Models with the same working are named below the first."""
    groups: dict[tuple[str, ...], list[tuple[str, str]]] = defaultdict(list)
    for machine, function in functions:
        heading, *lines = text_reports.explanation(function, machine, headrooms)
        groups[machine.case.platform, function.id, *lines].append((machine.id, heading))
    for (_, _, *lines), ((_, heading), *others) in groups.items():
        same = [f"The same in: {', '.join(name for name, _ in others)}"] if others else []
        yield "\n".join([heading, *same, *lines])


def explain(
    name: Annotated[
        str, typer.Argument(metavar="ID", help="A function, or a record or tag that functions use.")
    ],
    path: PathArgument = None,
    machine: MachineOption = None,
    settings: SetOption = None,
) -> None:
    """Derive both levels, and advise on a shortfall."""
    trial = tried(settings, path, machine) if settings else None
    assessment = trial.after if trial else assessed(path, machine)
    functions = [
        (result, result.functions[function_id])
        for result, record in _named(name, assessment)
        for function_id in result.trace.functions.get(record.id, ())
    ]
    functions = list(
        {(result.id, function.id): (result, function) for result, function in functions}.values()
    )
    if not functions:
        raise UsageError(f"{name} is not a function, and no function is made of it.")
    if trial:
        say_mark(trial.settings)
    headrooms = Headrooms()
    say("\n\n".join(_explanations(functions, headrooms)))
    for each in assessment.machines:
        if part := each.parts.get(tag_form(name.removeprefix(f"{each.id}/"))):
            say(["", *text_reports.part_headroom(part, each, headrooms)])
    if trial:
        say_comparison(trial)
    raise typer.Exit(
        int(any(f.is_error for result, function in functions for f in result.findings_on(function.function)))
    )
