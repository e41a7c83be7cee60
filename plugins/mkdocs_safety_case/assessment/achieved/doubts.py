"""Rule set 2's warnings where a design's own data cast doubt on it, though they prove nothing."""

from collections.abc import Iterator

from mkdocs_safety_case.assessment.achieved.architecture import is_justified_alternative
from mkdocs_safety_case.assessment.achieved.category_conditions import Design
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.display import duration
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.model.spelling import tag_form
from mkdocs_safety_case.standards.lifetimes import DAY_IN_SECONDS

_Doubts = Iterator[tuple[Location, str]]


def warn_of_doubts(design: Design, context: Context, sheet: Worksheet) -> None:
    if context.machine.on_rule_set_2:
        of_shape = () if is_justified_alternative(design) else _of_channels(design)
        for location, message in (*of_shape, *_of_test_rate(design), *_of_parts(design, context.machine)):
            sheet.report(Code.DESIGN_IN_DOUBT, location, message)


def _of_channels(design: Design) -> _Doubts:
    subsystem, first, last = design.subsystem, design.channels[0], design.channels[-1]
    if design.category.is_redundant:
        for one, other in ((first, last), (last, first)):
            counted = {r.part.role for r in one.parts if not (r.excluded or r.part.internal_redundancy)}
            roles = {result.part.role for result in other.parts}
            for role in ("input", "output"):
                if role in counted and not roles & {role, None}:
                    message = (
                        f"{other.title} of {subsystem.id} has no {role}, so one fault in that of the other "
                        "may lose the function. Add it, or put the single one in series."
                    )
                    yield subsystem.at(other.key), message
    elif design.category.is_tested and subsystem.ote != "warning":
        shared = {tag_form(result.part.tag) for result in first.parts} - {""}
        own = {result.part.role for result in last.parts if tag_form(result.part.tag) not in shared}
        if own == {"input"} and not any(result.part.role == "output" for result in last.parts):
            message = (
                f"Of its own, the test channel of {subsystem.id} has only sensors. "
                "Add the output that reaches the safe state."
            )
            yield subsystem.at("test_channel"), message


def _of_test_rate(design: Design) -> _Doubts:
    subsystem, rate = design.subsystem, design.subsystem.test_rate
    if design.category.is_redundant and not isinstance(rate, str | None) and rate < 1:
        message = (
            f"{subsystem.id} is tested less often than it is demanded. Find its faults by the next demand."
        )
        yield subsystem.at("test_rate"), message


def _of_parts(design: Design, machine: Machine) -> _Doubts:
    for result in design.parts:
        part = result.part
        if result.excluded and part.technology == "electronic":
            message = (
                f"{part.label} is electronic, and excluded as a whole. "
                "That cannot hold if it has a processor."
            )
            yield part.at("fault_exclusion"), message
        if (
            part.cycle_time
            and machine.hours_per_day
            and machine.hours_per_day * 3600 < part.cycle_time < DAY_IN_SECONDS
        ):
            message = (
                f"The cycle of {part.label}, {duration(part.cycle_time)}, is read as operating hours, "
                "and so as less than once a day. If it is by the clock, give its nop."
            )
            yield part.at("cycle_time"), message
