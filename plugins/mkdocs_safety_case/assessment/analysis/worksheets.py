"""The fault analysis of each subsystem (ISO 19014-2, 7.2.1 and 7.2.3)."""

from collections.abc import Iterator
from dataclasses import dataclass

from mkdocs_safety_case.assessment.parts.failure_modes import Modes, analysis_of
from mkdocs_safety_case.assessment.results.machines import MachineResult
from mkdocs_safety_case.assessment.results.subsystems import PartResult, SubsystemResult
from mkdocs_safety_case.assessment.worksheet import Worksheet


@dataclass(frozen=True, slots=True)
class AnalysedPart:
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
    subsystem: SubsystemResult
    parts: tuple[AnalysedPart, ...]

    @property
    def unanalysed(self) -> list[PartResult]:
        return [part.result for part in self.parts if not part.is_analysed]


def modes_of(result: PartResult, subsystem: SubsystemResult, machine: MachineResult) -> Modes:
    """Also those that give no DC. Their faults were reported with the subsystem."""
    if subsystem.kind != "designed" or result.excluded:
        return ()
    written = getattr(subsystem.subsystem, result.channel)[result.position]
    return analysis_of(written, machine.case, Worksheet(machine.tables, subsystem.id)).modes


def assessed_subsystems(machine: MachineResult) -> Iterator[SubsystemResult]:
    functions = (function for function in machine.functions.values() if not function.exempt)
    return (each for function in functions for each in function.subsystems)


def fault_sheets(machine: MachineResult) -> list[FaultSheet]:
    """A bought-in subsystem's analysis is its maker's, and an exempt one keeps its old documents."""
    subsystems = {each.id: each for each in assessed_subsystems(machine)}
    return [
        FaultSheet(each, tuple(AnalysedPart(part, modes_of(part, each, machine)) for part in parts))
        for each in subsystems.values()
        if (parts := each.parts or ([each.unit] if each.unit and each.kind == "excluded" else []))
    ]
