"""The failure modes of each part, and the weak points that the structure shows (ISO 19014-2, 7.2.2)."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from mkdocs_safety_case.assessment.parts.mode_analysis import Modes, analysis_of
from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.assessment.results.subsystem_results import PartResult, SubsystemResult
from mkdocs_safety_case.assessment.worksheet import Worksheet
from mkdocs_safety_case.model.messages import NO_MESSAGE, Message, Percent, msg
from mkdocs_safety_case.model.spelling import natural_order, tag_form


@dataclass(frozen=True, slots=True)
class AnalysedPart:
    """A part with its failure modes."""

    result: PartResult
    modes: Modes

    @property
    def is_analysed(self) -> bool:
        return bool(self.modes) or self.result.excluded

    @property
    def lacking_effects(self) -> list[str]:
        return [mode.name for mode in self.modes if not (mode.effect or mode.fault_exclusion)]


@dataclass(frozen=True, slots=True)
class FaultSheet:
    """The fault analysis of one subsystem."""

    subsystem: SubsystemResult
    parts: tuple[AnalysedPart, ...]

    @property
    def unanalysed(self) -> list[PartResult]:
        return [part.result for part in self.parts if not part.is_analysed]


def modes_of(result: PartResult, subsystem: SubsystemResult, machine: MachineResult) -> Modes:
    """The failure modes of a part, also those that give no DC. It reports nothing about them again."""
    if subsystem.kind != "designed" or result.excluded:
        return ()
    written = getattr(subsystem.subsystem, result.channel)[result.position]
    return analysis_of(written, machine.case, Worksheet(machine.tables, subsystem.id)).modes


def assessed_subsystems(machine: MachineResult) -> Iterator[SubsystemResult]:
    functions = (function for function in machine.functions.values() if not function.exempt)
    return (each for function in functions for each in function.subsystems)


def fault_sheets(machine: MachineResult) -> list[FaultSheet]:
    """A sheet for each subsystem, except those that are bought in or exempt, which have other documents."""
    subsystems = {each.id: each for each in assessed_subsystems(machine)}
    return [
        FaultSheet(each, tuple(AnalysedPart(part, modes_of(part, each, machine)) for part in parts))
        for each in subsystems.values()
        if (parts := each.parts or ([each.unit] if each.unit and each.kind == "excluded" else []))
    ]


_EXCLUDED = msg("Rests on its fault exclusion")
_NOT_SHOWN = msg("Its redundancy is not shown: the subsystem has errors")


@dataclass
class WeakPoint:
    """One physical part. `functions` has, for each function's id, what there is to say of it there."""

    tag: str
    name: str
    functions: dict[str, Message] = field(default_factory=dict)
    # A function and the redundant control or interlock that it names, where both rest on this part.
    pairs: list[tuple[str, str]] = field(default_factory=list)


def _weak_points(uses: Iterable[tuple[str, SubsystemResult, PartResult, Message]]) -> list[WeakPoint]:
    """Gathers uses by physical part. Each is a function's id, the subsystem, the part, and a remark."""
    points: dict[object, WeakPoint] = {}
    for function_id, subsystem, result, remark in uses:
        part = result.part
        key = tag_form(part.tag) or (subsystem.id, result.channel, result.position)
        name = part.name or (subsystem.name if result is subsystem.unit else "" if part.tag else part.label)
        points.setdefault(key, WeakPoint(part.tag, name)).functions.setdefault(function_id, remark)
    return sorted(points.values(), key=lambda point: (not point.tag, natural_order(point.tag or point.name)))


def single_failures(machine: MachineResult) -> list[WeakPoint]:
    """Each part whose failure alone loses a function, or would if it were not excluded."""
    assessed = (function for function in machine.functions.values() if not function.exempt)
    return _weak_points((function.id, *use) for function in assessed for use in _alone_in(function.chain))


def _alone_in(subsystem: SubsystemResult) -> Iterator[tuple[SubsystemResult, PartResult, Message]]:
    """The parts that nothing stands in for. Redundancy counts only where it was given a level."""
    holds = not subsystem.has_errors
    if subsystem.kind == "series" or (subsystem.kind == "parallel" and not holds):
        for member in subsystem.members:
            for each, part, remark in _alone_in(member):
                yield each, part, _NOT_SHOWN if subsystem.kind == "parallel" else remark
    elif subsystem.kind == "bought-in" and subsystem.unit:
        if not (holds and subsystem.declared and subsystem.declared.hft in ("1", "2")):
            yield subsystem, subsystem.unit, msg("Bought in, with no fault tolerance declared")
    elif subsystem.category and subsystem.category.is_redundant and holds:
        first, second = (
            {tag_form(each.part.tag) for each in channel.parts} - {""} for channel in subsystem.channels
        )
        for part in subsystem.parts:
            if part.excluded and tag_form(part.part.tag) in first & second:
                yield subsystem, part, _EXCLUDED
    else:
        for part in (part for part in subsystem.parts_or_unit if part.channel != "test_channel"):
            if not (part.block and holds):
                yield subsystem, part, _remark(part, subsystem, holds)


def _remark(part: PartResult, subsystem: SubsystemResult, holds: bool) -> Message:
    category = subsystem.category
    if part.block or (category and category.is_redundant):
        return _NOT_SHOWN
    if part.excluded:
        return _EXCLUDED if holds else msg("Its exclusion is in a subsystem with errors")
    if category and category.is_tested and part.dc and holds:
        dc = Percent(part.dc)
        return msg("Robust by HSR, as DC {dc}", dc=dc) if part.dc_from_hsr else msg("Tested, DC {dc}", dc=dc)
    return msg("Not detected")


def shared_parts(machine: MachineResult) -> list[WeakPoint]:
    """Each part that several functions rest on, in any channel."""
    points = _weak_points(
        (name, subsystem, part, NO_MESSAGE)
        for name, function in machine.functions.items()
        for subsystem in function.subsystems
        for part in subsystem.parts_or_unit
    )
    shared = [point for point in points if len(point.functions) > 1]
    for point in shared:
        point.pairs = [
            (name, reduction.function.id)
            for name in point.functions
            for reduction in machine.functions[name].function.reductions
            if reduction.function and reduction.function.id in point.functions.keys() - {name}
        ]
    return shared
