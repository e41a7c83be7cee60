"""What the operator's manual lists: safety-related parts, and tasks (ISO 19014-2, 8.2)."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from mkdocs_safety_case.assessment.results.functions import FunctionResult
from mkdocs_safety_case.assessment.results.machines import MachineResult
from mkdocs_safety_case.model.display import years
from mkdocs_safety_case.model.hardware import Component
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.record import Task
from mkdocs_safety_case.model.spelling import count_of, natural_order


@dataclass
class ListedPart:
    name: str
    tag: str
    component: Component | None
    functions: list[str] = field(default_factory=list)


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


@dataclass(frozen=True)
class _Item:
    name: str
    tag: str
    component: Component | None
    tasks: tuple[Task, ...]
    # Each limit on its time in use, in years, by what sets it.
    limits: dict[str, Fraction | None]


def interval_text(limit: Fraction, hours: int | None) -> str:
    """Rounded down, in the largest unit of which there is a whole one."""
    units = (("year", 1), ("month", 12), ("day", 365))
    calendar = next(
        (count_of(int(limit * per_year), unit) for unit, per_year in units if limit * per_year >= 1), None
    )
    if calendar is None:
        return "More often than once a day"
    return f"Every {calendar}" + (
        f" or {count_of(hours, 'operating hour')}, whichever comes first" if hours else ""
    )


def _items(function: FunctionResult) -> Iterator[_Item]:
    for result in function.subsystems:
        for each in result.parts:
            limits = {"T10d": each.t10d, "The maker's mission time": each.part.mission_time}
            yield _Item(each.part.label, each.part.tag, each.component, each.part.tasks, limits)
        if result.is_one_unit:
            component = result.component
            stated = [
                data.mission_time for data in (result.declared, component) if data and data.mission_time
            ]
            limits = {"The maker's mission time": min(stated, default=None)}
            yield _Item(
                result.name, result.subsystem.tag, component, component.tasks if component else (), limits
            )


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
    parts: dict[tuple[str, str, str], ListedPart] = {}
    tasks: dict[tuple[str, str, str], ScheduledTask] = {}
    replacements: dict[tuple[str, str, str], ScheduledTask] = {}
    for name, function in machine.functions.items():
        written = [
            *function.function.tasks,
            *(task for result in function.subsystems for task in result.subsystem.tasks),
        ]
        for item in _items(function):
            key = (item.name, item.tag, item.component.id if item.component else "")
            _note_use(parts.setdefault(key, ListedPart(item.name, item.tag, item.component)).functions, name)
            written += item.tasks
            if replacement := _replacement(item, machine.machine):
                # One part in several functions is replaced at the shortest of their intervals.
                earlier = replacements.setdefault(key, replacement)
                replacements[key] = min(earlier, replacement, key=lambda task: task.years or 0)
                replacements[key].functions = earlier.functions
                _note_use(earlier.functions, name)
        for task in written:
            entry = (task.task, task.interval.text if task.interval else "Interval not given", task.by)
            _note_use(tasks.setdefault(entry, ScheduledTask(*entry)).functions, name)
    return Manual(
        sorted(parts.values(), key=lambda part: (natural_order(part.name), natural_order(part.tag))),
        [
            *sorted(tasks.values(), key=lambda task: task.by),
            *sorted(replacements.values(), key=lambda task: task.years or 0),
        ],
    )
