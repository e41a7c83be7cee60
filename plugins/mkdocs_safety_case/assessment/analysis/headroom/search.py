"""Finds the first loss on the way from today's value, though the level may come back further on."""

from collections.abc import Iterable
from fractions import Fraction

from mkdocs_safety_case.assessment.analysis.headroom.scales import Scale
from mkdocs_safety_case.assessment.analysis.headroom.variation import Variation

# How often the gap between two neighbouring figures is halved before the search stops short of it.
_HALVINGS = 8


def furthest(
    variation: Variation, scale: Scale, today: Fraction, end: Fraction, estimates: Iterable[Fraction] = ()
) -> Fraction:
    """The last figure towards `end` with no loss before it. `estimates` only save time."""
    upwards = end > today
    mark, last = scale.next_mark(today, upwards), scale.at_or_below(end)
    if not _holds_in_gap(variation, today, scale.value(mark), _HALVINGS):
        return today
    likely = (scale.next_mark(each, not upwards) for each in estimates)
    beyond = 1 if upwards else -1
    for stop in (*(each + step for each in likely for step in (0, beyond)), last):
        if min(mark, last) <= stop <= max(mark, last):
            mark = _reach(variation, scale, mark, stop)
            if mark != stop:
                break
    return scale.value(mark)


def _reach(variation: Variation, scale: Scale, start: int, stop: int) -> int:
    if abs(stop - start) <= 1:
        return stop if _holds_in_gap(variation, scale.value(start), scale.value(stop), _HALVINGS) else start
    if variation.holds_between(scale.value(start), scale.value(stop)):
        return stop
    middle = (start + stop) // 2
    reached = _reach(variation, scale, start, middle)
    return _reach(variation, scale, middle, stop) if reached == middle else reached


def _holds_in_gap(variation: Variation, near: Fraction, far: Fraction, halvings: int) -> bool:
    if not variation.holds_at(far):
        return False
    if variation.holds_between(near, far, across_a_step=not halvings):
        return True
    middle = (near + far) / 2
    return halvings > 0 and all(
        _holds_in_gap(variation, *half, halvings - 1) for half in ((near, middle), (middle, far))
    )
