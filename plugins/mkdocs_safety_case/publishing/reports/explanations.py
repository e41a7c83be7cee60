"""What `explain` prints: how a function's levels come about, and each part's headroom."""

from collections.abc import Iterable, Iterator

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
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.messages import Figure, Message, Percent, Years, listed, msg
from mkdocs_safety_case.model.writing import descriptions_of
from mkdocs_safety_case.publishing.reports.text_reports import Line, columns, indented
from mkdocs_safety_case.publishing.verdicts import achieved_text, caveats_of, kind_text, part_text, verdict_of

# The findings that say why a claim earned nothing.
_CREDIT_REFUSED = (
    Code.CLAIM_NOT_COUNTED,
    Code.BLOCK_NOT_CREDITED,
    Code.HSR_LOST_BY_PART,
    Code.EXEMPTION_LAPSED,
)


def explanation(
    result: FunctionResult, machine: MachineResult, headrooms: Headrooms | None = None
) -> list[str]:
    """How both levels of a function come about. Headroom takes time, and is given only with `headrooms`."""
    lines: list[Line] = [
        f"{result.id} {result.function.title} ({machine.machine.name})",
        *_stated(result.function, ("demand_rate", "fault_behaviour", "restart", "interfaces")),
        *_section(
            msg("Required level, MPLr: {level}", level=result.mplr or msg("unknown")), _required(result)
        ),
        *_section(msg("Achieved level, MPLa: {level}", level=achieved_text(result.chain)), _achieved(result)),
    ]
    refused = [code.text for code in _CREDIT_REFUSED]
    findings = [
        each for each in machine.findings_on(result.function) if each.is_error or each.code in refused
    ]
    verdict = msg("Verdict: {verdict}", verdict=verdict_of(result, machine).text)
    lines += _section(verdict, [*caveats_of(result, machine), *findings])
    if plan := plan_of(result.id, machine):
        lines += _section(msg("Planned tests"), columns((t.test.id, t.state, listed(t.by)) for t in plan))
    if margin := list(margins(result, machine.tables)):
        lines += _section(msg("Margin"), margin)
    if headrooms:
        lines += _headroom(result, machine, headrooms)
    if advice := result.advice:
        lines += _section(msg("Limiting subsystem: {ids}", ids=listed(advice.limiting)), ())
        lines.append(advice.remark or msg("Each of these changes is enough by itself:"))
        lines += (f"  - {change.text}\n      {change.command}" for change in advice.changes)
    return list(map(str, lines))


def _section(heading: Message, lines: Iterable[Line]) -> list[Line]:
    return ["", heading, *indented(lines)]


def _stated(holder: Fields, keys: Iterable[str]) -> Iterable[Line]:
    """Each key with its claim in the author's own words, so that a no stays a no."""
    return indented(line for key in keys for line in _as_typed(key, getattr(holder, key).text))


def _described(part: Fields) -> Iterator[Line]:
    for key, value in descriptions_of(part):
        yield from _as_typed(key.name, value if isinstance(value, str) else value.text)


def _as_typed(key: str, text: str) -> list[Line]:
    return [f"{key.replace('_', ' ').capitalize()}: {text}"] if text else []


def _steps(steps: Iterable[Step]) -> Iterator[str]:
    return (f"{step.label}: {step.working} -> {step.result}  [{step.clause}]" for step in steps)


def _required(result: FunctionResult) -> Iterator[Line]:
    for hazard in result.hazards:
        yield f"{hazard.hazard.id} {hazard.hazard.title}"
        for each in hazard.scenarios:
            person, level = each.scenario.person or msg("any person"), each.level or msg("unknown")
            method = each.method or msg("no method")
            yield f"  {person}: {each.working} -> {level}  [{method}]"
    yield from _steps(result.requirement.steps)


def _achieved(result: FunctionResult) -> Iterator[Line]:
    if result.exempt and (exemption := result.function.exempt):
        since = msg("An existing system, unchanged since {test}", test=exemption.verification.id)
        yield f"{since}  [ISO 19014-2, 5.2]"
        yield from _stated(exemption, ("standard", "usage", "design"))
    for subsystem in result.subsystems:
        yield f"{subsystem.id} ({kind_text(subsystem)}): {achieved_text(subsystem)}"
        yield from indented(_subsystem(subsystem))
    yield from _steps(result.chain.steps)


def _subsystem(result: SubsystemResult) -> Iterator[Line]:
    if result.category and (alternative := result.subsystem.alternative_architecture):
        yield msg("Alternative architecture, not the designated one of category {name}", name=result.category)
        yield from _stated(alternative, ("justification", "analysis"))
    if result.unit:
        yield from _described(result.unit.part)
    for channel in result.channels:
        yield channel.title
        for part in channel.parts:
            yield from indented([_part(part), *indented(_described(part.part))])
        yield from indented(
            msg("Block {name}: {claim}", name=b.name, claim=str(b.claim)) for b in channel.blocks
        )
    for line in result.hsr.lines if result.hsr else ():
        if line.lost_by:
            yield msg("HSR {criterion} is lost by {parts}", criterion=line.name, parts=listed(line.lost_by))
    if result.ccf:
        claimed = [f"{line.name} {line.points}" for line in result.ccf.lines if line.claim]
        points = listed(claimed, " + ") or msg("nothing claimed")
        yield msg("CCF: {points} -> {total}", points=points, total=Figure(result.ccf.total))
    for each in result.conditions:
        yield msg("holds: {what}", what=each.text) if each.holds else msg("FAILS: {what}", what=each.text)
    yield from _steps(result.steps)


def _part(result: PartResult) -> str:
    part = result.part
    if result.mttfd is not None:
        facts = [msg("MTTFd {years} ({working})", years=Years(result.mttfd), working=result.mttfd_working)]
        if result.channel != "test_channel":
            facts.append(msg("DC {share} ({working})", share=Percent(result.dc), working=result.dc_working))
        if result.block:
            facts.append(msg("in the parallel block {name}", name=result.block))
    elif result.excluded:
        facts = [msg("excluded ({reason})", reason=str(part.fault_exclusion))]
    else:
        facts = [msg("not calculated") if result.mttfd_working else msg("no valid data")]
    return f"{part.qty} x {part_text(part)}: {listed(facts)}"


def _headroom(result: FunctionResult, machine: MachineResult, headrooms: Headrooms) -> list[Line]:
    if reason := why_none(result):
        return _section(msg("Headroom: none, since {reason}.", reason=reason), ())
    heading = msg(
        "Headroom in {id} alone (one change at a time; every value between today's and the limit will do)",
        id=result.id,
    )
    lines: list[Line] = []
    for part in headrooms.of(result, machine):
        lines += [part.name, *indented(lines_in_function(part))]
    return _section(heading, lines) if lines else []


def part_headroom(part: PhysicalPart, machine: MachineResult, headrooms: Headrooms) -> list[str]:
    """How far the data of a fitted part may change before any of its functions is not met."""
    heading = msg(
        "Headroom of {tag} in all its functions ({machine})", tag=part.tag, machine=machine.machine.name
    )
    scope = msg(
        "One change at a time; every value between today's and the limit will do. "
        "For this machine alone, not for models based on it."
    )
    remark = msg("A DC limit is for a plain DC, in place of a measure or failure modes.")
    return [str(heading), *indented([scope, remark, *lines_across_functions(part, machine, headrooms)])]
