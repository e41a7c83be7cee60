"""Headroom in words: of a function's parts, and of one part across all its functions."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from pathlib import Path
from typing import Protocol

from pydantic import TypeAdapter

from mkdocs_safety_case.assessment.analysis.headroom_search import (
    KINDS,
    NO_OTHER_DC,
    SCALES,
    Kind,
    Limit,
    PartHeadroom,
    Setting,
    Use,
    Variation,
    estimates,
    furthest,
)
from mkdocs_safety_case.assessment.parts.lifetimes import stated_operations
from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.assessment.results.subsystem_results import Operations, PartResult, PhysicalPart
from mkdocs_safety_case.assessment.worksheet import Context
from mkdocs_safety_case.model.display import figure, given
from mkdocs_safety_case.model.hardware import LIFETIME_KEYS
from mkdocs_safety_case.model.spelling import find_choice, tag_form
from mkdocs_safety_case.model.version import VERSION
from mkdocs_safety_case.standards.built_in_tables import Lookup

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
    by_hsr = any(each.dc and each.dc_from_hsr for _, each in counted)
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


_Found = tuple[PartHeadroom, ...]
_SETTINGS = (
    "rule_set",
    "rating",
    "interpolate_dc",
    "border_tolerance",
    "mission_time",
    "days_per_year",
    "hours_per_year",
)


class Shelf(Protocol):
    def get(self, key: str) -> bytes | None: ...

    def put(self, key: str, content: bytes) -> None: ...


class Headrooms:
    def __init__(self, shelf: Shelf | None = None) -> None:
        self._shelf = shelf
        self._by_inputs: dict[str, _Found] = {}
        # The result is kept, so that no other can take its id.
        self._by_result: dict[int, tuple[FunctionResult, _Found]] = {}

    def of(self, function: FunctionResult, machine: MachineResult) -> _Found:
        """Empty unless the function is met."""
        if not function.met:
            return ()
        if id(function) not in self._by_result:
            key = _key_of(function, machine)
            if key not in self._by_inputs:
                self._by_inputs[key] = self._fetch(key, function, machine)
            self._by_result[id(function)] = function, self._by_inputs[key]
        return self._by_result[id(function)][1]

    def _fetch(self, key: str, function: FunctionResult, machine: MachineResult) -> _Found:
        if self._shelf and (stored := self._shelf.get(key)):
            return _json().validate_json(stored)
        found = headroom_of(function, machine)
        if self._shelf:
            self._shelf.put(key, _json().dump_json(found))
        return found


def take_long(machines: Iterable[MachineResult], most_uses: int) -> bool:
    """For the entries of all tagged parts. A function that is the same in several models counts once."""
    uses: dict[str, int] = {}
    for machine, function in ((each, f) for each in machines for f in each.functions.values() if f.met):
        parts = [part for each in function.subsystems for part in ([each.unit] if each.unit else each.parts)]
        if any(tag_form(each.part.tag) for each in parts):
            uses[_key_of(function, machine)] = sum(1 for each in parts if each.mttfd)
            if sum(uses.values()) > most_uses:
                return True
    return False


def _key_of(function: FunctionResult, machine: MachineResult) -> str:
    return hashlib.sha256(repr(list(_inputs(function, machine))).encode()).hexdigest()


@cache
def _json() -> TypeAdapter[_Found]:
    return TypeAdapter(_Found)


@cache
def _rules() -> str:
    """The rules and tables themselves, since they can change while the version does not."""
    package, digest = Path(__file__).parents[2], hashlib.sha256(VERSION.encode())
    for pattern in ("assessment/**/*.py", "standards/*.py", "standards/data/*.md"):
        for file in sorted(package.glob(pattern)):
            digest.update(file.read_bytes())
    return digest.hexdigest()


def _inputs(function: FunctionResult, machine: MachineResult) -> Iterator[object]:
    yield _rules(), [getattr(machine.machine, key) for key in _SETTINGS]
    for name, table in machine.tables.own.items():
        yield name, [(key, cell.text) for key, cell in table.cells.items()]
    yield function.function, function.mplr, is_relied_on(function, machine)
    for result in function.subsystems:
        yield result.subsystem, result.name, result.kind, result.level, result.pfhd
        for each in [result.unit] if result.unit else result.parts:
            yield each.part, each.mttfd, each.dc, each.t10d
            if physical := machine.parts.get(tag_form(each.part.tag)):
                yield physical.operations, physical.lowest_software


_NAMES = {"mttfd": "MTTFd", "dc": "DC", "nop": "Operations"}
_UNITS = {"mttfd": "years", "dc": "%", "nop": "a year"}
_ENDLESS = {"mttfd": "MTTFd: no lower limit", "dc": "DC not needed", "nop": "Operations: no upper limit"}


def why_none(function: FunctionResult) -> str:
    """Empty for a function that is met."""
    if function.exempt:
        return f"{function.id} is exempt, and only while it stays unchanged"
    return "" if function.met else f"{function.id} is not met"


def lines_in_function(part: PartHeadroom) -> list[str]:
    return list(_lines([part], across=False))


def lines_across_functions(part: PhysicalPart, machine: MachineResult, headrooms: Headrooms) -> list[str]:
    """The tightest limit of each kind, with the function that sets it."""
    functions = [machine.functions[name] for name in machine.resting_on(part)]
    if reason := next(filter(None, map(why_none, functions)), None):
        return [f"No figure: {reason}"]
    tag = tag_form(part.tag)
    found = [each for function in functions for each in headrooms.of(function, machine) if each.tag == tag]
    bought = [each for each in found if BOUGHT_IN in each.remarks]
    counted = [each for each in found if EXCLUDED not in each.remarks]
    return list(_lines(bought or counted or found, across=True))


def _lines(found: Sequence[PartHeadroom], across: bool) -> Iterator[str]:
    for kind in KINDS:
        limits = [limit for each in found for limit in each.limits if limit.kind == kind]
        if any(kind in each.unproved for each in found):
            yield f"{_NAMES[kind]}: no figure, since no one value could be proved for all its uses"
        elif limits:
            wear = [each.replaced_above for each in found if each.replaced_above and kind == "nop"]
            yield from _limit_lines(limits, min(wear, default=None), across)
    for remark in dict.fromkeys(remark for each in found for remark in each.remarks):
        yield f"No figure: {remark}" if remark in (BOUGHT_IN, EXCLUDED) else remark[0].upper() + remark[1:]


def _limit_lines(limits: list[Limit], replaced_above: Fraction | None, across: bool) -> Iterator[str]:
    kind = limits[0].kind
    sign = -1 if kind == "nop" else 1

    def source(limit: Limit) -> str:
        return limit.function if across else f"today {figure(limit.today)}"

    tightest = max(limits, key=lambda limit: sign * limit.worst)
    if tightest.endless:
        line = _ENDLESS[kind]
    elif _is_printable(kind, tightest.worst):
        way = "up" if kind == "nop" else "down"
        line = f"{_NAMES[kind]} {way} to {given(tightest.worst)} {_UNITS[kind]} ({source(tightest)})"
    else:
        line = f"{_NAMES[kind]} no {'more' if kind == 'nop' else 'lower'} than today ({source(tightest)})"
    if replaced_above and tightest.today > replaced_above:
        line += "; more bring its replacement forward"
    elif replaced_above and tightest.worst > replaced_above:
        line += f"; above {figure(replaced_above)} a replacement becomes due"
    yield line
    if bounded := [(limit.best, limit) for limit in limits if limit.best is not None]:
        best, limit = min(bounded, key=lambda pair: sign * pair[0])
        value = f"{given(best)} {_UNITS[kind]}" if _is_printable(kind, best) else "today's"
        way = "under" if kind == "nop" else "over"
        yield f"{_NAMES[kind]} not {way} {value}: a better value can lose the level of {limit.function}"


def _is_printable(kind: Kind, value: Fraction) -> bool:
    """Only today's own value can lie between two marks, and rounded it would not be the one proved."""
    scale = SCALES[kind]
    return scale.value(scale.at_or_below(value)) == value
