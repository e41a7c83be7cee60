"""`check` and `explain`: the commands that print verdicts, and how they come about."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from enum import StrEnum
from functools import partial
from typing import Annotated

import typer

from mkdocs_safety_case.assessment.assessor import assess
from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.machine_results import Assessment, MachineResult
from mkdocs_safety_case.assessment.results.subsystem_results import PhysicalPart
from mkdocs_safety_case.cli.selection import MachineOption, PathArgument, assessed, cases_path, find_record
from mkdocs_safety_case.cli.terminal import say, say_findings
from mkdocs_safety_case.cli.trying import SetOption, say_comparison, say_mark, tried
from mkdocs_safety_case.model.errors import UsageError
from mkdocs_safety_case.model.findings import Severity, count_by_severity
from mkdocs_safety_case.model.messages import Message, listed, msg, plural
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.spelling import tag_form
from mkdocs_safety_case.publishing.reports import ci_reports, text_reports
from mkdocs_safety_case.publishing.reports.results_json import dumps, results_json
from mkdocs_safety_case.publishing.reports.text_reports import indented
from mkdocs_safety_case.reading.loader import load_case


class CheckFormat(StrEnum):
    """The forms in which `check` can print."""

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
        raise UsageError(msg("A trial is printed as text or json only, so that no CI takes it for the case."))
    trial = tried(settings, path) if settings else None
    assessment = trial.after if trial else assess(load_case(cases_path(path)))
    match output_format:
        case CheckFormat.JSON:
            mark = {"trial": {"set": trial.settings, "machines": trial.report().changes}} if trial else {}
            say(dumps(mark | results_json(assessment)).rstrip())
        case CheckFormat.TEXT if trial:
            say_mark(trial.settings)
            say_comparison(trial)
            say(msg("With it, what is checked would have {counts}", counts=_counts(assessment)))
        case CheckFormat.GITHUB:
            say(*ci_reports.github_annotations(assessment), _counts(assessment))
        case CheckFormat.JUNIT:
            say(ci_reports.junit_report(assessment, strict=strict))
        case CheckFormat.TEXT:
            _say_report(assessment)
    warned = any(finding.severity is Severity.WARNING for finding in assessment.findings)
    raise typer.Exit(int(assessment.has_errors or (strict and warned)))


def _counts(assessment: Assessment) -> Message:
    found = count_by_severity(assessment.findings)
    counts = [
        plural("{count} error", "{count} errors", found[Severity.ERROR]),
        plural("{count} warning", "{count} warnings", found[Severity.WARNING]),
        plural("{count} note", "{count} notes", found[Severity.NOTE]),
    ]
    if waived := sum(len(machine.waived) for machine in assessment.machines):
        counts.append(msg("{count} waived", count=waived))
    return listed(counts)


def _say_report(assessment: Assessment) -> None:
    # The gravest come last, where the eye rests.
    for severity in reversed(Severity):
        say_findings([each for each in assessment.findings if each.severity is severity], assessment.case)
    for machine in assessment.machines:
        name = f"{machine.machine.name} ({machine.id})"
        if machine.case.readable:
            say("", name, *indented(text_reports.verdict_table(machine)))
        else:
            say("", msg("{machine} is not assessed until its files can be read.", machine=name))
    say("", _counts(assessment))


def _parts_tagged(name: str, assessment: Assessment) -> list[tuple[MachineResult, PhysicalPart]]:
    """Each machine that has the part `TAG` or `MACHINE/TAG`."""
    tags = ((each, tag_form(name.removeprefix(f"{each.id}/"))) for each in assessment.machines)
    return [(machine, machine.parts[tag]) for machine, tag in tags if tag in machine.parts]


def _named(name: str, assessment: Assessment) -> list[tuple[MachineResult, Record]]:
    """The record of that id, or else the subsystems that use that tag."""
    try:
        return find_record(name, assessment)
    except UsageError:
        if not (parts := _parts_tagged(name, assessment)):
            raise
        return [(machine, use.subsystem) for machine, part in parts for use in part.uses]


def _explanations(
    functions: Iterable[tuple[MachineResult, FunctionResult]],
    explanation: Callable[[FunctionResult, MachineResult], list[str]],
) -> Iterator[str]:
    """The text for each function. What would be printed twice, for two models, is printed once."""
    groups: dict[tuple[str, ...], list[tuple[str, str]]] = defaultdict(list)
    for machine, function in functions:
        heading, *lines = explanation(function, machine)
        groups[machine.case.platform, function.id, *lines].append((machine.id, heading))
    for (_, _, *lines), ((_, heading), *others) in groups.items():
        same = [msg("The same in: {models}", models=listed(name for name, _ in others))] if others else []
        yield "\n".join([heading, *map(str, same), *lines])


def explain(
    name: Annotated[
        str, typer.Argument(metavar="ID", help="A function, or a record or tag that functions use.")
    ],
    path: PathArgument = None,
    machine: MachineOption = None,
    settings: SetOption = None,
) -> None:
    """Derive both levels, and advise on a shortfall."""
    from mkdocs_safety_case.assessment.analysis.headroom import Headrooms
    from mkdocs_safety_case.publishing.reports.explanations import explanation, part_headroom

    trial = tried(settings, path, machine) if settings else None
    assessment = trial.after if trial else assessed(path, machine)
    functions = {
        (result.id, function_id): (result, result.functions[function_id])
        for result, record in _named(name, assessment)
        for function_id in result.trace.functions.get(record.id, ())
    }.values()
    if not functions:
        raise UsageError(msg("{id} is not a function, and no function is made of it.", id=name))
    if trial:
        say_mark(trial.settings)
    headrooms = Headrooms()
    say("\n\n".join(_explanations(functions, partial(explanation, headrooms=headrooms))))
    for result, part in _parts_tagged(name, assessment):
        say("", *part_headroom(part, result, headrooms))
    if trial:
        say_comparison(trial)
    findings = (finding for result, each in functions for finding in result.findings_on(each.function))
    raise typer.Exit(int(any(finding.is_error for finding in findings)))
