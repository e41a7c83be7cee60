"""Headroom in words: of a function's parts, and of one part across all its functions."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from mkdocs_safety_case.assessment.analysis.headroom.limits import KINDS, Kind, Limit, PartHeadroom
from mkdocs_safety_case.assessment.analysis.headroom.of_function import BOUGHT_IN, EXCLUDED
from mkdocs_safety_case.assessment.analysis.headroom.scales import SCALES
from mkdocs_safety_case.assessment.analysis.headroom.store import Headrooms
from mkdocs_safety_case.assessment.results.functions import FunctionResult
from mkdocs_safety_case.assessment.results.machines import MachineResult
from mkdocs_safety_case.assessment.results.parts import PhysicalPart
from mkdocs_safety_case.model.display import figure, given
from mkdocs_safety_case.model.spelling import tag_form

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
