"""Headroom: how far a part's MTTFd, DC or operations may get worse before a function loses its level."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, partial
from pathlib import Path
from typing import Literal, Protocol

from pydantic import TypeAdapter

from mkdocs_safety_case.assessment.achieved.advice import NO_OTHER_LIFETIME
from mkdocs_safety_case.assessment.analysis.headroom_search import (
    NO_OTHER_DC,
    SCALES,
    Kind,
    Setting,
    Use,
    Variation,
    furthest,
)
from mkdocs_safety_case.assessment.parts.lifetimes import counted_operations
from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.assessment.results.subsystem_results import Operations, PartResult, PhysicalPart
from mkdocs_safety_case.assessment.worksheet import Context
from mkdocs_safety_case.model.hardware import Subsystem
from mkdocs_safety_case.model.keys import DESIGN
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.messages import (
    NO_MESSAGE,
    Audience,
    Figure,
    Given,
    Message,
    formula,
    listed,
    msg,
    verbatim,
)
from mkdocs_safety_case.model.spelling import find_choice, tag_form
from mkdocs_safety_case.model.version import VERSION

# The limit of `auto`. Each use of a part takes some tens of recalculations.
_MOST_USES = 150
# Why a limit is missing, or does not cover everything.
Remark = Literal["bought-in", "excluded", "dc-from-hsr"]


@dataclass(frozen=True, slots=True)
class Limit:
    """The range of one figure of a part: the function is met from `worst` through `today` to `best`.

    `best` is None where no better value loses the level, and `endless` says that no worse one does.
    """

    kind: Kind
    function: str
    today: Fraction
    worst: Fraction
    endless: bool = False
    best: Fraction | None = None


@dataclass(frozen=True, slots=True)
class _PartName(Message):
    """A part's name, as plain data that can be cached. `place` is for one with no tag."""

    label: str
    qty: int
    place: tuple[str, str, int] | None

    def shown(self, audience: Audience) -> str:
        name = verbatim(self.label)
        if self.place:
            subsystem, channel, number = self.place
            label = Subsystem.declared_keys()[channel].label
            place = listed([subsystem, label, msg("part {number}", number=number)])
            name = formula("{part} ({place})", part=name, place=place)
        if self.qty > 1:
            name = msg("{part}, each of {qty}", part=name, qty=self.qty)
        return name.shown(audience)


@dataclass(frozen=True, slots=True)
class PartHeadroom:
    """The limits of one part in one function. `tag` is in its form, and empty for a part with none."""

    name: _PartName
    tag: str
    limits: tuple[Limit, ...] = ()
    remarks: tuple[Remark, ...] = ()
    # The kinds that it has, but for which nothing could be proved.
    unproved: tuple[Kind, ...] = ()
    # The operations a year above which T10d is under the mission time.
    replaced_above: Fraction | None = None


_Found = tuple[PartHeadroom, ...]


def headroom_of(function: FunctionResult, machine: MachineResult) -> _Found:
    """Searches the limits in a function that is met: one entry for each tag, and for each part with none."""
    context = Context(machine.case, machine.tables, machine.parts, function.function, function.mplr)
    relied_on = _is_relied_on(function, machine)
    parts: dict[object, list[Use]] = {}
    for subsystem, each in _uses(function):
        key = tag_form(each.part.tag) or (subsystem.id, each.channel, each.position)
        parts.setdefault(key, []).append((subsystem, each))
    return tuple(_of_part(uses, function, context, relied_on) for uses in parts.values())


def _uses(function: FunctionResult) -> list[Use]:
    return [(each, part) for each in function.subsystems for part in each.parts_or_unit]


def _is_relied_on(function: FunctionResult, machine: MachineResult) -> bool:
    return any(
        reduction.function and reduction.function.id == function.id
        for other in machine.functions.values()
        for reduction in other.requirement.reductions
    )


def _name(use: Use) -> _PartName:
    subsystem, result = use
    part = result.part
    label = subsystem.name if subsystem.unit else part.label
    if tag_form(part.tag):
        return _PartName(part.tag if label == part.tag else f"{part.tag} {label}", part.qty, None)
    place = None if subsystem.unit else (subsystem.id, result.channel, result.position + 1)
    return _PartName(label, part.qty, place)


def _of_part(uses: list[Use], function: FunctionResult, context: Context, relied_on: bool) -> PartHeadroom:
    name, tag = _name(uses[0]), tag_form(uses[0][1].part.tag)
    if any(subsystem.kind == "bought-in" for subsystem, _ in uses):
        return PartHeadroom(name, tag, remarks=("bought-in",))
    counted = [use for use in uses if use[1].mttfd]
    if not counted:
        return PartHeadroom(name, tag, remarks=("excluded",))
    limits, unproved = [], []
    for kind, today, varied, setting in _figures(counted, context):
        within = _without_total(context, tag) if kind == "nop" else context
        variation = Variation(function, within, relied_on, varied, setting)
        if not variation.holds_at(today):
            unproved.append(kind)
            continue
        scale = SCALES[kind]
        worst, best = (furthest(variation, scale, today, end) for end in (scale.worst, scale.best))
        limits.append(
            Limit(kind, function.id, today, worst, worst == scale.worst, None if best == scale.best else best)
        )
    by_hsr = any(each.dc and each.dc_from_hsr for _, each in counted)
    wear = [each.t10d * nop for _, each in uses if each.t10d and (nop := _operations(each, context))]
    return PartHeadroom(
        name,
        tag,
        tuple(limits),
        ("dc-from-hsr",) if by_hsr else (),
        tuple(unproved),
        min(wear) / context.machine.mission_time if wear else None,
    )


def _figures(uses: list[Use], context: Context) -> Iterator[tuple[Kind, Fraction, list[Use], Setting]]:
    """The figures that can be varied, each with today's value, the uses that have it, and how to set it."""
    yield "mttfd", min(each.mttfd for _, each in uses if each.mttfd), uses, _set_mttfd
    highest_dc = max(each.dc for _, each in uses)
    yield "dc", highest_dc, uses, partial(_set_dc, highest_dc)
    operated = [(use, nop) for use in uses if (nop := _operations(use[1], context))]
    if operated:
        yield "nop", max(nop for _, nop in operated), [use for use, _ in operated], _set_nop


def _operations(result: PartResult, context: Context) -> Fraction | None:
    """The part's operations a year, if its lifetime depends on them."""
    part = result.part
    seldom = find_choice(part.typical or "", ["hydraulic"]) and (part.nop or part.cycle_time)
    operations = counted_operations(part, context) if result.t10d or (seldom and result.mttfd) else None
    return operations.nop if operations else None


def _without_total(context: Context, tag: str) -> Context:
    """Takes away the part's total of operations, which would hide a trial of fewer."""
    if tag not in context.parts:
        return context
    physical = replace(context.parts[tag], operations=Operations(SCALES["nop"].best, NO_MESSAGE))
    return replace(context, parts={**context.parts, tag: physical})


def _set_mttfd(use: PartResult, value: Fraction) -> Mapping[str, object]:
    return {**NO_OTHER_LIFETIME, "mttfd": value}


def _set_dc(highest: Fraction, use: PartResult, value: Fraction) -> Mapping[str, object]:
    """Sets a use's DC, but does not raise a lower one on the way down. The process measure keeps its cap."""
    if use.dc < value <= highest:
        return {}
    return {**NO_OTHER_DC, "dc": value, "dc_measure": find_choice(use.part.dc_measure or "", ["process"])}


def _set_nop(use: PartResult, value: Fraction) -> Mapping[str, object]:
    return {"nop": value, "cycle_time": None}


# The keys of a machine that a calculation may read. Its parts and functions are covered one by one.
_SETTINGS = ["rule_set"] + [
    name
    for name, key in Machine.declared_keys().items()
    if key.role is DESIGN and key.stacking.inherited and name not in ("limits", "functions")
]


class _Cache(Protocol):
    """Keeps bytes from one build to the next."""

    def get(self, key: str) -> bytes | None: ...

    def put(self, key: str, content: bytes) -> None: ...


class Headrooms:
    """Gives the headroom of functions, and searches only once for each.

    `left_out` says that pages give none: `mode` is never, or it is auto and the `machines` are too large.
    """

    def __init__(
        self, cache: _Cache | None = None, machines: Iterable[MachineResult] = (), *, mode: str = "auto"
    ) -> None:
        self.left_out = mode == "never" or (mode == "auto" and _is_large(machines))
        self._cache = cache
        # The result is kept, so that no other can take its id.
        self._by_result: dict[int, tuple[FunctionResult, _Found]] = {}

    def of(self, function: FunctionResult, machine: MachineResult) -> _Found:
        """The limits of each part, or none if the function is not met."""
        if not function.met:
            return ()
        if id(function) not in self._by_result:
            self._by_result[id(function)] = function, self._fetch(function, machine)
        return self._by_result[id(function)][1]

    def _fetch(self, function: FunctionResult, machine: MachineResult) -> _Found:
        if self._cache is None:
            return headroom_of(function, machine)
        if stored := self._cache.get(key := _key_of(function, machine)):
            return _json().validate_json(stored)
        found = headroom_of(function, machine)
        self._cache.put(key, _json().dump_json(found))
        return found


def _is_large(machines: Iterable[MachineResult]) -> bool:
    """Whether the met functions with a tagged part use too many parts. One that models share counts once."""
    counts: dict[str, int] = {}
    for machine, function in ((each, f) for each in machines for f in each.functions.values() if f.met):
        parts = [part for _, part in _uses(function)]
        if any(tag_form(each.part.tag) for each in parts):
            counts[_key_of(function, machine)] = sum(1 for each in parts if each.mttfd)
            if sum(counts.values()) > _MOST_USES:
                return True
    return False


def _key_of(function: FunctionResult, machine: MachineResult) -> str:
    return hashlib.sha256(repr(list(_inputs(function, machine))).encode()).hexdigest()


@cache
def _json() -> TypeAdapter[_Found]:
    return TypeAdapter(_Found)


@cache
def _rules() -> str:
    """A hash of the rules and tables themselves, since they can change while the version does not."""
    package, digest = Path(__file__).parents[2], hashlib.sha256(VERSION.encode())
    for pattern in ("assessment/**/*.py", "standards/*.py", "standards/data/*.md"):
        for file in sorted(package.glob(pattern)):
            digest.update(file.read_bytes())
    return digest.hexdigest()


def _inputs(function: FunctionResult, machine: MachineResult) -> Iterator[object]:
    """All that a function's headroom depends on."""
    yield _rules(), [getattr(machine.machine, key) for key in _SETTINGS]
    for name, table in machine.tables.own.items():
        yield name, [(key, cell.text) for key, cell in table.cells.items()]
    yield function.function, function.mplr, _is_relied_on(function, machine)
    for result in function.subsystems:
        yield result.subsystem, result.name, result.kind, result.level, result.pfhd
        for each in result.parts_or_unit:
            yield each.part, each.mttfd, each.dc, each.t10d
            if physical := machine.parts.get(tag_form(each.part.tag)):
                yield physical.operations, physical.lowest_software


_NAMES = {"mttfd": verbatim("MTTFd"), "dc": verbatim("DC"), "nop": msg("Operations")}
_ENDLESS = {
    "mttfd": msg("MTTFd: no lower limit"),
    "dc": msg("DC not needed"),
    "nop": msg("Operations: no upper limit"),
}
_REMARKS = {
    "bought-in": msg("No figure: bought in as a whole, so its declaration counts"),
    "excluded": msg("No figure: excluded, so it counts in no sum"),
    "dc-from-hsr": msg("The DC limit is for a DC of its own, not for a lower HSR score"),
}


def why_none(function: FunctionResult) -> Message:
    """The reason why a function has no headroom. It is empty for one that is met."""
    if function.exempt:
        return msg("{function} is exempt, and only while it stays unchanged", function=function.id)
    return NO_MESSAGE if function.met else msg("{function} is not met", function=function.id)


def lines_in_function(part: PartHeadroom) -> list[Message]:
    return list(_lines([part], across=False))


def lines_across_functions(part: PhysicalPart, machine: MachineResult, headrooms: Headrooms) -> list[Message]:
    """The tightest limit of each kind, with the function that sets it."""
    functions = [machine.functions[name] for name in machine.resting_on(part)]
    if reason := next(filter(None, map(why_none, functions)), None):
        return [msg("No figure: {reason}", reason=reason)]
    tag = tag_form(part.tag)
    found = [each for function in functions for each in headrooms.of(function, machine) if each.tag == tag]
    bought = [each for each in found if "bought-in" in each.remarks]
    counted = [each for each in found if "excluded" not in each.remarks]
    return list(_lines(bought or counted or found, across=True))


def _lines(found: Sequence[PartHeadroom], across: bool) -> Iterator[Message]:
    for kind, name in _NAMES.items():
        limits = [limit for each in found for limit in each.limits if limit.kind == kind]
        if any(kind in each.unproved for each in found):
            yield msg(
                "{quantity}: no figure, since no one value could be proved for all its uses", quantity=name
            )
        elif limits:
            wear = [each.replaced_above for each in found if each.replaced_above and kind == "nop"]
            sign = -1 if kind == "nop" else 1
            yield _worst(max(limits, key=lambda limit: sign * limit.worst), min(wear, default=None), across)
            if bounded := [(limit.best, limit) for limit in limits if limit.best is not None]:
                yield _best(*min(bounded, key=lambda pair: sign * pair[0]))
    yield from (_REMARKS[remark] for remark in dict.fromkeys(r for each in found for r in each.remarks))


def _worst(limit: Limit, replaced_above: Fraction | None, across: bool) -> Message:
    """Says how much worse the figure may get."""
    kind, name, value = limit.kind, _NAMES[limit.kind], _with_unit(limit.kind, limit.worst)
    source = limit.function if across else msg("today {value}", value=Figure(limit.today))
    if limit.endless:
        line = _ENDLESS[kind]
    elif kind == "nop" and value:
        line = msg("Operations up to {limit} ({source})", limit=value, source=source)
    elif kind == "nop":
        line = msg("Operations no more than today ({source})", source=source)
    elif value:
        line = msg("{quantity} down to {limit} ({source})", quantity=name, limit=value, source=source)
    else:
        line = msg("{quantity} no lower than today ({source})", quantity=name, source=source)
    if replaced_above and limit.today > replaced_above:
        return msg("{limit}; more bring its replacement forward", limit=line)
    if replaced_above and limit.worst > replaced_above:
        return msg(
            "{limit}; above {count} a replacement becomes due", limit=line, count=Figure(replaced_above)
        )
    return line


def _best(best: Fraction, limit: Limit) -> Message:
    """Says how much better the figure may get."""
    value = _with_unit(limit.kind, best) or msg("today's")
    if limit.kind == "nop":
        bound = msg("Operations not under {limit}", limit=value)
    else:
        bound = msg("{quantity} not over {limit}", quantity=_NAMES[limit.kind], limit=value)
    return msg(
        "{limit}: a better value can lose the level of {function}", limit=bound, function=limit.function
    )


def _with_unit(kind: Kind, value: Fraction) -> Message | None:
    """A limit as it is printed. Today's value between two marks gives None: rounded, it is not proved."""
    scale, number = SCALES[kind], Given(value)
    if scale.value(scale.at_or_below(value)) != value:
        return None
    if kind == "dc":
        return formula("{number} %", number=number)
    return msg("{number} a year", number=number) if kind == "nop" else msg("{number} years", number=number)
