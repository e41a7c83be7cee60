"""Findings, derivations and tables as plain text."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence

from mkdocs_safety_case.assessment.achieved.margins import margins
from mkdocs_safety_case.assessment.analysis.headroom import (
    Headrooms,
    lines_across_functions,
    lines_in_function,
    why_none,
)
from mkdocs_safety_case.assessment.analysis.validation_plan import plan_of
from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.assessment.results.subsystem_results import (
    PartResult,
    PhysicalPart,
    Step,
    SubsystemResult,
)
from mkdocs_safety_case.model import display
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.machine import Confirmation
from mkdocs_safety_case.model.tables import Status, Table
from mkdocs_safety_case.publishing.verdicts import (
    achieved_text,
    caveats_of,
    confirmed_text,
    kind_text,
    verdict_of,
)

_MARKS = {Status.SOURCED: "+", Status.CROSS_CHECKED: "~", Status.CONSERVATIVE: "*", Status.UNCONFIRMED: "?"}
_OF_A_PART = ("operating_environment", "stress_level", "environment_evidence", "safety_principles")
_ONE_AT_A_TIME = "one change at a time; every value between today's and the limit will do"
_CREDIT_REFUSED = {
    code.text
    for code in (
        Code.CLAIM_NOT_COUNTED,
        Code.BLOCK_NOT_CREDITED,
        Code.HSR_LOST_BY_PART,
        Code.EXEMPTION_LAPSED,
    )
}


def columns(rows: Iterable[Sequence[object]]) -> list[str]:
    texts = [[" ".join(str(cell).split()) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    return [
        "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
        for row in texts
    ]


def verdict_table(machine: MachineResult) -> list[str]:
    rows = [
        (name, f.mplr or "-", achieved_text(f.chain), verdict_of(f, machine).text, f.function.title)
        for name, f in machine.functions.items()
    ]
    return columns([("Function", "MPLr", "MPLa", "Verdict", "Title"), *rows])


def _steps(steps: Iterable[Step], indent: str = "  ") -> Iterator[str]:
    return (f"{indent}{step.label}: {step.working} -> {step.result}  [{step.clause}]" for step in steps)


def _part(result: PartResult) -> str:
    part = result.part
    name = f"{part.qty} x {part.tag + ' ' if part.tag and part.name else ''}{part.label}"
    if result.mttfd is None:
        state = result.mttfd_working.lower() or "no valid data"
        return f"{name}: {f'excluded ({part.fault_exclusion})' if result.excluded else state}"
    dc = (
        f", DC {display.percent(result.dc)} ({result.dc_working})" if result.channel != "test_channel" else ""
    )
    block = f", in the parallel block {result.block}" if result.block else ""
    return f"{name}: MTTFd {display.years(result.mttfd)} ({result.mttfd_working}){dc}{block}"


def _stated(holder: Fields, keys: Iterable[str], indent: str) -> Iterator[str]:
    """In the author's own words, so that a no stays a no."""
    for key in keys:
        if (claim := getattr(holder, key)) is not None and claim.text:
            yield f"{indent}{key.replace('_', ' ').capitalize()}: {claim.text}"


def _subsystem(result: SubsystemResult) -> Iterator[str]:
    yield f"  {result.id} ({kind_text(result)}): {achieved_text(result)}"
    if result.category and (alternative := result.subsystem.alternative_architecture):
        yield f"    Alternative architecture, not the designated one of category {result.category}"
        yield from _stated(alternative, ("justification", "analysis"), "      ")
    if result.unit:
        yield from _stated(result.unit.part, _OF_A_PART, "    ")
    for channel in result.channels:
        yield f"    {channel.title}"
        for part in channel.parts:
            yield f"      {_part(part)}"
            yield from _stated(part.part, _OF_A_PART, "        ")
        yield from (f"      Block {block.name}: {block.claim}" for block in channel.blocks)
    for line in result.hsr.lines if result.hsr else ():
        if line.lost_by:
            yield f"    HSR {line.name} is lost by {', '.join(line.lost_by)}"
    if result.ccf:
        claimed = " + ".join(f"{line.name} {line.points}" for line in result.ccf.lines if line.claim)
        yield f"    CCF: {claimed or 'nothing claimed'} -> {display.figure(result.ccf.total)}"
    yield from (
        f"    {'holds' if condition.holds else 'FAILS'}: {condition.text}" for condition in result.conditions
    )
    yield from _steps(result.steps, "    ")


def _headroom(result: FunctionResult, machine: MachineResult, headrooms: Headrooms) -> Iterator[str]:
    if reason := why_none(result):
        yield f"\nHeadroom: none, since {reason}."
    elif parts := headrooms.of(result, machine):
        yield f"\nHeadroom in {result.id} alone ({_ONE_AT_A_TIME})"
        for part in parts:
            yield f"  {part.name}"
            yield from (f"    {line}" for line in lines_in_function(part))


def part_headroom(part: PhysicalPart, machine: MachineResult, headrooms: Headrooms) -> Iterator[str]:
    yield f"Headroom of {part.tag} in all its functions ({machine.machine.name})"
    yield f"  {_ONE_AT_A_TIME.capitalize()}. For this machine alone, not for models based on it."
    yield "  A DC limit is for a plain DC, in place of a measure or failure modes."
    yield from (f"  {line}" for line in lines_across_functions(part, machine, headrooms))


def explanation(
    result: FunctionResult, machine: MachineResult, headrooms: Headrooms | None = None
) -> Iterator[str]:
    """Headroom takes time, and so is given only with `headrooms`."""
    yield f"{result.id} {result.function.title} ({machine.machine.name})"
    yield from _stated(result.function, ("demand_rate", "fault_behaviour", "restart", "interfaces"), "  ")
    yield f"\nRequired level, MPLr: {result.mplr or 'unknown'}"
    for hazard in result.hazards:
        yield f"  {hazard.hazard.id} {hazard.hazard.title}"
        for each in hazard.scenarios:
            yield (
                f"    {each.scenario.person or 'any person'}: "
                f"{each.working} -> {each.level or 'unknown'}  [{each.method or 'no method'}]"
            )
    yield from _steps(result.requirement.steps)
    yield f"\nAchieved level, MPLa: {achieved_text(result.chain)}"
    if result.exempt and (exemption := result.function.exempt):
        yield f"  An existing system, unchanged since {exemption.verification.id}  [ISO 19014-2, 5.2]"
        yield from _stated(exemption, ("standard", "usage", "design"), "    ")
    for subsystem in result.subsystems:
        yield from _subsystem(subsystem)
    yield from _steps(result.chain.steps)
    yield f"\nVerdict: {verdict_of(result, machine).text}"
    yield from (f"  {caveat}" for caveat in caveats_of(result, machine))
    findings = machine.findings_on(result.function)
    yield from (f"  {each}" for each in findings if each.is_error or each.code in _CREDIT_REFUSED)
    if plan := plan_of(result.id, machine):
        yield "\nPlanned tests"
        yield from (
            f"  {line}" for line in columns((each.test.id, each.state, ", ".join(each.by)) for each in plan)
        )
    if lines := list(margins(result, machine.tables)):
        yield "\nMargin"
        yield from (f"  {line}" for line in lines)
    if headrooms:
        yield from _headroom(result, machine, headrooms)
    if advice := result.advice:
        yield f"\nLimiting subsystem: {', '.join(advice.limiting)}"
        yield advice.remark or "Each of these changes is enough by itself:"
        yield from (f"  - {change.text}\n      {change.command}" for change in advice.changes)


def printed_table(table: Table, confirmations: Iterable[Confirmation] = ()) -> Iterator[str]:
    """Laid out as a standard prints it: a row for each combination, and the last parameter across."""
    *names, across = table.parameters

    def cell(row: tuple[str, ...], column: str) -> str:
        found = table.cell(*row, column)
        return found.text + (_MARKS[found.status] if found.status is not table.status else "")

    yield f"{table.title} ({table.id})"
    yield f"Source: {table.source}"
    yield f"Status: {table.status}; the project’s own table" if table.own else f"Status: {table.status}"
    yield from (f"Since then confirmed {confirmed_text(entry)}" for entry in confirmations)
    yield f"Columns: {across}\n"
    yield from columns(
        [
            (*names, *table.columns),
            *((*row, *(cell(row, column) for column in table.columns)) for row in table.row_keys),
        ]
    )
    yield ""
    yield from (f"{_MARKS[status]} {status}" for status in table.statuses if status is not table.status)
    yield textwrap.fill(table.note, 100)
