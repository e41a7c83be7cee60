"""The order and the round figures of a workshop's schedule."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.assessment.results.subsystem_results import PartResult
from mkdocs_safety_case.model.display import years
from mkdocs_safety_case.model.hardware import Component, Declared
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.record import Task
from mkdocs_safety_case.model.spelling import count_of, natural_order, tag_form
from mkdocs_safety_case.standards.formulas import USUAL_MISSION_TIME

NO_INTERVAL = "Interval not given"


@dataclass
class ListedPart:
    name: str
    tag: str
    component: Component | None
    functions: list[str] = field(default_factory=list)
    replacement: "ScheduledTask | None" = None
    location: str = ""


@dataclass
class ScheduledTask:
    """`years` and `hours` are set for a replacement; `reason` is for the technical file alone."""

    task: str
    interval: str
    by: str
    reason: str = ""
    years: Fraction | None = None
    hours: int | None = None
    functions: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Manual:
    parts: list[ListedPart]
    tasks: list[ScheduledTask]

    @cached_property
    def replacements(self) -> dict[str, ScheduledTask]:
        """By the form of the tag."""
        return {tag_form(part.tag): part.replacement for part in self.parts if part.tag and part.replacement}


@dataclass(frozen=True)
class _Item:
    name: str
    tag: str
    component: Component | None
    tasks: tuple[Task, ...]
    # Each limit on its time in use, in years, by what sets it.
    limits: dict[str, Fraction | None]

    @property
    def key(self) -> tuple[str, ...]:
        """One for each physical part, as far as that can be told."""
        form = tag_form(self.tag)
        return (form,) if form else (self.name, self.component.id if self.component else "")


def in_whole_units(limit: Fraction) -> tuple[int, str] | None:
    """Years, rounded down in the largest unit of which there is a whole one."""
    units = (("year", 1), ("month", 12), ("day", 365))
    return next(((int(limit * per_year), unit) for unit, per_year in units if limit * per_year >= 1), None)


def interval_text(limit: Fraction, hours: int | None) -> str:
    """As the technical file and the JSON give it."""
    if (calendar := in_whole_units(limit)) is None:
        return "More often than once a day"
    return f"Every {count_of(*calendar)}" + (
        f" or {count_of(hours, 'operating hour')}, whichever comes first" if hours else ""
    )


def _items(function: FunctionResult, machine: MachineResult) -> Iterator[_Item]:
    for result in function.subsystems:
        for each in [result.unit] if result.unit else result.parts:
            name = result.name if result.unit else each.part.label
            tag, component = each.part.tag, each.component
            if physical := machine.parts.get(tag_form(tag)):
                name = name if physical.name == physical.tag else physical.name
                tag, component = physical.tag, physical.component
            yield _Item(name, tag, component, each.part.tasks, _limits(each, result.declared))


def _limits(result: PartResult, declared: Declared | None) -> dict[str, Fraction | None]:
    stated = min(
        filter(None, (result.part.mission_time, declared.mission_time if declared else None)), default=None
    )
    assumed = USUAL_MISSION_TIME if declared and not stated else None
    return {
        "T10d": result.t10d,
        "The maker's mission time": stated,
        "The mission time of a declaration that names none": assumed,
    }


def _replacement(item: _Item, machine: Machine) -> ScheduledTask | None:
    limits = [
        (limit, reason) for reason, limit in item.limits.items() if limit and limit < machine.mission_time
    ]
    if not limits:
        return None
    limit, reason = min(limits)
    hours = int(limit * machine.hours_per_year) if machine.hours_per_year else None
    name = f"{item.name} ({item.tag})" if item.tag else item.name
    why = f"{reason} is {years(limit)}, under the machine's {years(machine.mission_time)}"
    return ScheduledTask(f"Replace: {name}", interval_text(limit, hours), "service", why, limit, hours)


def _note_use(functions: list[str], function_id: str) -> None:
    if functions[-1:] != [function_id]:
        functions.append(function_id)


def manual_of(machine: MachineResult) -> Manual:
    parts: dict[tuple[str, ...], ListedPart] = {}
    tasks: dict[tuple[str, str, str], ScheduledTask] = {}
    for name, function in machine.functions.items():
        written = [
            *function.function.tasks,
            *(task for result in function.subsystems for task in result.subsystem.tasks),
        ]
        for item in _items(function, machine):
            listed = parts.setdefault(item.key, ListedPart(item.name, item.tag, item.component))
            _note_use(listed.functions, name)
            if fitted := machine.case.fitted.get(tag_form(item.tag)):
                listed.location = fitted.location
            written += item.tasks
            # One part has one replacement, the soonest, for all the functions that rest on it.
            if candidates := [
                task for task in (listed.replacement, _replacement(item, machine.machine)) if task
            ]:
                listed.replacement = min(candidates, key=_years)
                listed.replacement.functions = listed.functions
        for task in written:
            entry = (task.task, task.interval.text if task.interval else NO_INTERVAL, task.by)
            _note_use(tasks.setdefault(entry, ScheduledTask(*entry)).functions, name)
    replacements = [part.replacement for part in parts.values() if part.replacement]
    return Manual(
        sorted(parts.values(), key=lambda part: (natural_order(part.name), natural_order(part.tag))),
        [*sorted(tasks.values(), key=lambda task: task.by), *sorted(replacements, key=_years)],
    )


def _years(task: ScheduledTask) -> Fraction:
    return task.years or Fraction(0)


# From this many operating hours, an interval is a multiple of that.
_STEPS = ((10000, 1000), (1000, 500), (250, 250), (50, 50), (10, 10), (0, 1))
_USUAL_HOURS_A_YEAR = 2000
_IN_A_YEAR = {"year": 1, "month": 12, "week": 52, "day": 365}
# Only the order of the groups rests on these, so a word that is missing does no harm.
_UNITS = {
    "year": r"year|annual|jahr|jähr|\bans?\b|ann[uoi]|año|anual|jaar|år|rok|\blata?\b|год|лет|年",
    "month": r"month|monat|mois|mens|\bmes|maand|månad|miesi|месяц|месяч|月",
    "week": r"week|woche|wöch|semai|hebdo|settiman|seman|wek|veck|tydz|tygod|недел|周|週",
    "day": r"day|daily|tag|täg|jour|quotid|giorn|día|diari|dag|dzie|\bdni|день|днев|дней|日|天",
}
_NUMBER = re.compile(r"\d+(?:[ ,.'\u00a0\u202f]\d{3})*")


def workshop_hours(hours: int) -> int:
    """Rounded down."""
    step = next(step for start, step in _STEPS if hours >= start)
    return hours // step * step


def place_in_schedule(task: ScheduledTask, hours_per_year: Fraction | None) -> tuple[str, Fraction, str]:
    """The operator's work first, and the most frequent first. What has no figure, such as a shift, leads."""
    year = hours_per_year or Fraction(_USUAL_HOURS_A_YEAR)
    if task.years is not None:
        count, unit = in_whole_units(task.years) or (0, "day")
        return task.by, count * year / _IN_A_YEAR[unit], f"{workshop_hours(task.hours or 0):09}"
    text = task.interval.casefold()
    number = _NUMBER.search(text)
    # In "500 hours or yearly" the number has its own unit.
    words = " ".join(text[number.end() :].split()[:1]) if number else text
    unit = next((unit for unit, pattern in _UNITS.items() if re.search(pattern, words)), "")
    count = int(re.sub(r"\D", "", number[0])[:9]) if number else int(bool(unit))
    hours = count * (year / _IN_A_YEAR[unit] if unit else Fraction(1))
    return task.by, Fraction(10**12) if task.interval == NO_INTERVAL else hours, text
