"""The parts and the maintenance tasks of the operator's manual, and their order in a workshop's schedule."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.assessment.results.subsystem_results import PartResult
from mkdocs_safety_case.model.hardware import Component, Declared
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.messages import NO_MESSAGE, Message, Years, msg, plural, verbatim
from mkdocs_safety_case.model.record import Task
from mkdocs_safety_case.model.spelling import natural_order, tag_form
from mkdocs_safety_case.standards.formulas import USUAL_MISSION_TIME

NO_INTERVAL = msg("Interval not given")
_IN_A_YEAR = {"year": 1, "month": 12, "week": 52, "day": 365}


@dataclass
class ListedPart:
    """One physical part, as the manual lists it."""

    name: str
    tag: str
    component: Component | None
    functions: list[str] = field(default_factory=list)
    replacement: "ScheduledTask | None" = None
    location: str = ""


@dataclass
class ScheduledTask:
    """A task that the user has `written`, or a replacement, which has `years`, `hours` and a `reason`."""

    task: Message
    interval: Message
    by: str
    reason: Message = NO_MESSAGE
    years: Fraction | None = None
    hours: int | None = None
    functions: list[str] = field(default_factory=list)
    written: Task | None = None


@dataclass(frozen=True)
class Manual:
    """What the operator's manual lists for one machine."""

    parts: list[ListedPart]
    tasks: list[ScheduledTask]

    @cached_property
    def replacements(self) -> dict[str, ScheduledTask]:
        """By the form of the tag."""
        return {tag_form(part.tag): part.replacement for part in self.parts if part.tag and part.replacement}


def manual_of(machine: MachineResult) -> Manual:
    parts: dict[tuple[str, ...], ListedPart] = {}
    tasks: dict[tuple[str, str, str], ScheduledTask] = {}
    for name, function in machine.functions.items():
        written = [*function.function.tasks]
        written += [task for result in function.subsystems for task in result.subsystem.tasks]
        for part, use, declared in _uses(function, machine):
            form = tag_form(part.tag)
            # One key for each physical part, as far as that can be told.
            key = (form,) if form else (part.name, part.component.id if part.component else "")
            listed = parts.setdefault(key, part)
            _note_use(listed.functions, name)
            if fitted := machine.case.fitted.get(form):
                listed.location = fitted.location
            written += use.part.tasks
            # One part has one replacement, the soonest, for all the functions that rest on it.
            candidates = (listed.replacement, _replacement(part, use, declared, machine.machine))
            if soonest := min(filter(None, candidates), key=_years, default=None):
                listed.replacement, soonest.functions = soonest, listed.functions
        for task in written:
            when = task.interval.text if task.interval else ""
            entry = ScheduledTask(verbatim(task.task), verbatim(when) or NO_INTERVAL, task.by, written=task)
            _note_use(tasks.setdefault((task.task, when, task.by), entry).functions, name)
    replacements = [part.replacement for part in parts.values() if part.replacement]
    return Manual(
        sorted(parts.values(), key=lambda part: (natural_order(part.name), natural_order(part.tag))),
        [*sorted(tasks.values(), key=lambda task: task.by), *sorted(replacements, key=_years)],
    )


def _uses(
    function: FunctionResult, machine: MachineResult
) -> Iterator[tuple[ListedPart, PartResult, Declared | None]]:
    """Each use of a part in the function, after the entry that it would have in the manual."""
    for result in function.subsystems:
        for use in result.parts_or_unit:
            name = result.name if result.unit else use.part.label
            tag, component = use.part.tag, use.component
            if physical := machine.parts.get(tag_form(tag)):
                name = name if physical.name == physical.tag else physical.name
                tag, component = physical.tag, physical.component
            yield ListedPart(name, tag, component), use, result.declared


def _replacement(
    part: ListedPart, use: PartResult, declared: Declared | None, machine: Machine
) -> ScheduledTask | None:
    """The task to replace a part that does not last as long as the machine."""
    times = (use.part.mission_time, declared.mission_time if declared else None)
    stated = min(filter(None, times), default=None)
    assumed = USUAL_MISSION_TIME if declared and not stated else None
    limits = [
        (use.t10d, msg("T10d")),
        (stated, msg("The maker's mission time")),
        (assumed, msg("The mission time of a declaration that names none")),
    ]
    too_short = [(time, limit) for time, limit in limits if time and time < machine.mission_time]
    if not too_short:
        return None
    time, limit = min(too_short, key=lambda pair: pair[0])
    hours = int(time * machine.hours_per_year) if machine.hours_per_year else None
    task = msg("Replace: {part}", part=f"{part.name} ({part.tag})" if part.tag else part.name)
    life = Years(machine.mission_time)
    why = msg("{limit} is {time}, under the machine's {life}", limit=limit, time=Years(time), life=life)
    return ScheduledTask(task, interval_text(time, hours), "service", why, time, hours)


def _note_use(functions: list[str], function_id: str) -> None:
    if functions[-1:] != [function_id]:
        functions.append(function_id)


def _years(task: ScheduledTask) -> Fraction:
    return task.years or Fraction(0)


def in_whole_units(limit: Fraction) -> tuple[int, str] | None:
    """Years, rounded down in the largest unit of which there is a whole one."""
    counts = ((int(limit * _IN_A_YEAR[unit]), unit) for unit in ("year", "month", "day"))
    return next(((count, unit) for count, unit in counts if count >= 1), None)


def interval_text(limit: Fraction, hours: int | None) -> Message:
    """How often a part is replaced, as the technical file and the JSON give it."""
    if (calendar := in_whole_units(limit)) is None:
        return msg("More often than once a day")
    count, unit = calendar
    every = {
        "year": plural("Every {count} year", "Every {count} years", count),
        "month": plural("Every {count} month", "Every {count} months", count),
        "day": plural("Every {count} day", "Every {count} days", count),
    }[unit]
    if not hours:
        return every
    return plural(
        "{interval} or {count} operating hour, whichever comes first",
        "{interval} or {count} operating hours, whichever comes first",
        hours,
        interval=every,
    )


# From this many operating hours, an interval is a multiple of that.
_STEPS = ((10000, 1000), (1000, 500), (250, 250), (50, 50), (10, 10), (0, 1))
_USUAL_HOURS_A_YEAR = 2000
# Only the order of the groups rests on these, so a word that is missing does no harm.
_UNITS = {
    "year": r"year|annual|jahr|jähr|\bans?\b|ann[uoi]|año|anual|jaar|år|rok|\blata?\b|год|лет|年",
    "month": r"month|monat|mois|mens|\bmes|maand|månad|miesi|месяц|месяч|月",
    "week": r"week|woche|wöch|semai|hebdo|settiman|seman|wek|veck|tydz|tygod|недел|周|週",
    "day": r"day|daily|tag|täg|jour|quotid|giorn|día|diari|dag|dzie|\bdni|день|днев|дней|日|天",
}
_NUMBER = re.compile(r"\d+(?:[ ,.'\u00a0\u202f]\d{3})*")


def workshop_hours(hours: int) -> int:
    """Operating hours, rounded down to a figure that a workshop would use."""
    step = next(step for start, step in _STEPS if hours >= start)
    return hours // step * step


def place_in_schedule(task: ScheduledTask, hours_per_year: Fraction | None) -> tuple[str, Fraction, str]:
    """A sort key: the operator's work first, and the most frequent. What has no figure, as a shift, leads."""
    year = hours_per_year or Fraction(_USUAL_HOURS_A_YEAR)
    if task.years is not None:
        count, unit = in_whole_units(task.years) or (0, "day")
        return task.by, count * year / _IN_A_YEAR[unit], f"{workshop_hours(task.hours or 0):09}"
    if not (task.written and task.written.interval):
        return task.by, Fraction(10**12), ""
    text = task.written.interval.text.casefold()
    number = _NUMBER.search(text)
    # In "500 hours or yearly" the number has its own unit.
    words = " ".join(text[number.end() :].split()[:1]) if number else text
    unit = next((unit for unit, pattern in _UNITS.items() if re.search(pattern, words)), "")
    count = int(re.sub(r"\D", "", number[0])[:9]) if number else int(bool(unit))
    return task.by, count * (year / _IN_A_YEAR[unit] if unit else Fraction(1)), text
