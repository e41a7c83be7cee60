"""The headroom of each part of one function."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

from mkdocs_safety_case.assessment.analysis.headroom.estimates import estimates
from mkdocs_safety_case.assessment.analysis.headroom.limits import Kind, Limit, PartHeadroom
from mkdocs_safety_case.assessment.analysis.headroom.scales import SCALES
from mkdocs_safety_case.assessment.analysis.headroom.search import furthest
from mkdocs_safety_case.assessment.analysis.headroom.variation import NO_OTHER_DC, Setting, Use, Variation
from mkdocs_safety_case.assessment.parts.dc import FROM_HSR
from mkdocs_safety_case.assessment.parts.operations import stated_operations
from mkdocs_safety_case.assessment.results.functions import FunctionResult
from mkdocs_safety_case.assessment.results.machines import MachineResult
from mkdocs_safety_case.assessment.results.parts import Operations
from mkdocs_safety_case.assessment.results.subsystems import PartResult
from mkdocs_safety_case.assessment.worksheet import Context
from mkdocs_safety_case.model.hardware import LIFETIME_KEYS
from mkdocs_safety_case.model.spelling import find_choice, tag_form
from mkdocs_safety_case.standards.tables import Lookup

BOUGHT_IN = "bought in as a whole, so its declaration counts"
EXCLUDED = "excluded, so it counts in no sum"
DC_FROM_HSR = "the DC limit is for a DC of its own, not for a lower HSR score"
_NO_OTHER_LIFETIME = dict.fromkeys((*LIFETIME_KEYS, "dangerous"))


def is_relied_on(function: FunctionResult, machine: MachineResult) -> bool:
    return any(
        reduction.function and reduction.function.id == function.id
        for other in machine.functions.values()
        for reduction in other.requirement.reductions
    )


def headroom_of(function: FunctionResult, machine: MachineResult) -> tuple[PartHeadroom, ...]:
    """Of a function that is met: one entry for each tag, and for each part with none."""
    context = Context(machine.case, machine.tables, machine.parts, function.function, function.mplr)
    relied_on = is_relied_on(function, machine)
    parts: dict[object, list[Use]] = {}
    for subsystem in function.subsystems:
        for each in [subsystem.unit] if subsystem.unit else subsystem.parts:
            key = tag_form(each.part.tag) or (subsystem.id, each.channel, each.position)
            parts.setdefault(key, []).append((subsystem, each))
    return tuple(_of_part(uses, function, context, relied_on) for uses in parts.values())


def _name(uses: Sequence[Use]) -> str:
    subsystem, result = uses[0]
    part = result.part
    label = subsystem.name if subsystem.unit else part.label
    if tag_form(part.tag):
        name = part.tag if label == part.tag else f"{part.tag} {label}"
    elif subsystem.unit:
        name = label
    else:
        name = f"{label} ({subsystem.id}, {result.channel.replace('_', ' ')}, part {result.position + 1})"
    return f"{name}, each of {part.qty}" if part.qty > 1 else name


def _of_part(uses: list[Use], function: FunctionResult, context: Context, relied_on: bool) -> PartHeadroom:
    name, tag = _name(uses), tag_form(uses[0][1].part.tag)
    if any(subsystem.kind == "bought-in" for subsystem, _ in uses):
        return PartHeadroom(name, tag, remarks=(BOUGHT_IN,))
    counted = [use for use in uses if use[1].mttfd]
    if not counted:
        return PartHeadroom(name, tag, remarks=(EXCLUDED,))
    limits, unproved = [], []
    for kind, today, varied, setting in _figures(counted, context):
        within = _without_total(context, tag) if kind == "nop" else context
        variation = Variation(function, within, relied_on, varied, setting)
        if not variation.holds_at(today):
            unproved.append(kind)
            continue
        scale, likely = SCALES[kind], estimates(kind, today, varied, Lookup(context.tables))
        worst = furthest(variation, scale, today, scale.worst, likely)
        best = furthest(variation, scale, today, scale.best)
        limits.append(
            Limit(kind, function.id, today, worst, worst == scale.worst, None if best == scale.best else best)
        )
    by_hsr = any(each.dc and each.dc_working == FROM_HSR for _, each in counted)
    wear = [each.t10d * nop for _, each in uses if each.t10d and (nop := _operations(each, context))]
    return PartHeadroom(
        name,
        tag,
        tuple(limits),
        (DC_FROM_HSR,) if by_hsr else (),
        tuple(unproved),
        min(wear) / context.machine.mission_time if wear else None,
    )


def _figures(uses: list[Use], context: Context) -> Iterator[tuple[Kind, Fraction, list[Use], Setting]]:
    """Each with today's value, the uses that have it, and how to set it."""
    yield "mttfd", min(each.mttfd for _, each in uses if each.mttfd), uses, _set_mttfd
    highest_dc = max(each.dc for _, each in uses)
    yield "dc", highest_dc, uses, partial(_set_dc, highest_dc)
    operated = [(use, nop) for use in uses if (nop := _operations(use[1], context))]
    if operated:
        yield "nop", max(nop for _, nop in operated), [use for use, _ in operated], _set_nop


def _operations(result: PartResult, context: Context) -> Fraction | None:
    """Those that its lifetime depends on."""
    part = result.part
    seldom = find_choice(part.typical or "", ["hydraulic"]) and (part.nop or part.cycle_time)
    if not (result.t10d or (seldom and result.mttfd)):
        return None
    physical = context.physical(part)
    stated = (stated_operations(part, context.machine), physical.operations if physical else None)
    return max((each.nop for each in stated if each), default=None)


def _without_total(context: Context, tag: str) -> Context:
    """A use counts with at least its part's total, which would hide a trial of fewer operations."""
    if tag not in context.parts:
        return context
    physical = replace(context.parts[tag], operations=Operations(SCALES["nop"].best, ""))
    return replace(context, parts={**context.parts, tag: physical})


def _set_mttfd(use: PartResult, value: Fraction) -> Mapping[str, object]:
    return {**_NO_OTHER_LIFETIME, "mttfd": value}


def _set_dc(highest: Fraction, use: PartResult, value: Fraction) -> Mapping[str, object]:
    """On the way down, a use with a lower DC gains nothing. Detection by the process keeps its cap."""
    if use.dc < value <= highest:
        return {}
    return {**NO_OTHER_DC, "dc": value, "dc_measure": find_choice(use.part.dc_measure or "", ["process"])}


def _set_nop(use: PartResult, value: Fraction) -> Mapping[str, object]:
    return {"nop": value, "cycle_time": None}
