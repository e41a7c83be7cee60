"""The rows of the technical file's registers, shared by pages and the workbook."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from mkdocs_safety_case.assessment.analysis.fault_analysis import (
    fault_sheets,
    modes_of,
    shared_parts,
    single_failures,
)
from mkdocs_safety_case.assessment.results.function_results import FunctionResult, HazardResult
from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.model.hardware import Component
from mkdocs_safety_case.model.messages import Message, msg
from mkdocs_safety_case.model.verifications import Verification
from mkdocs_safety_case.publishing.pages.views import MachineView, Use


@dataclass(frozen=True, slots=True)
class MatrixRow:
    """A hazard and a function that guards it; either is None where the chain is broken."""

    hazard: HazardResult | None
    function: FunctionResult | None
    verifications: list[Verification]


@dataclass(frozen=True, slots=True)
class PartRow:
    """A component, or a part written in place, with its uses."""

    component: Component | None
    uses: list[Use] = field(default_factory=list)

    @property
    def functions(self) -> list[str]:
        return list(dict.fromkeys(use.function.id for use in self.uses))

    @property
    def subsystems(self) -> list[str]:
        return list(dict.fromkeys(use.subsystem.id for use in self.uses))

    @property
    def tags(self) -> list[str]:
        return sorted(
            {use.part.part.tag if use.part else use.subsystem.subsystem.tag for use in self.uses} - {""}
        )


@dataclass(frozen=True, slots=True)
class Exclusion:
    """A subsystem, a part or a single fault that counts in no calculation."""

    extent: Message
    what: str
    justification: str
    subsystem: str


def matrix_rows(machine: MachineResult) -> Iterator[MatrixRow]:
    trace = machine.trace
    for name, hazard in machine.hazards.items():
        for function_id in trace.functions.get(name, ()):
            yield MatrixRow(hazard, machine.functions[function_id], trace.verifications_in(function_id))
        if name not in trace.functions:
            yield MatrixRow(hazard, None, trace.verified_by.get(name, []))
    for name, function in machine.functions.items():
        if not function.hazards:
            yield MatrixRow(None, function, trace.verifications_in(name))


def part_rows(view: MachineView) -> list[PartRow]:
    """The parts list: every component, and then the parts that are written in place."""
    components = view.result.case.all_of(Component)
    in_place: dict[tuple[str, str, int], PartRow] = {}
    for use in view.uses:
        if (use.part or use.subsystem).component is None:
            place = (use.part.channel, use.part.position) if use.part else ("", 0)
            in_place.setdefault((use.subsystem.id, *place), PartRow(None)).uses.append(use)
    return [
        *(PartRow(component, view.uses_by_component.get(component.id, [])) for component in components),
        *in_place.values(),
    ]


def exclusions(view: MachineView) -> list[Exclusion]:
    found = []
    for use in view.uses:
        subsystem, part = use.subsystem, use.part.part if use.part else None
        if subsystem.kind == "excluded":
            extent = msg("Subsystem") if subsystem.excluded else msg("Subsystem (refused)")
            found.append(
                Exclusion(extent, subsystem.name, str(subsystem.subsystem.fault_exclusion), subsystem.id)
            )
        elif part and part.fault_exclusion:
            holds = part.fault_exclusion.justified and not part.complex
            extent = msg("Part") if holds else msg("Part (refused)")
            found.append(
                Exclusion(extent, f"{part.tag} {part.label}".strip(), str(part.fault_exclusion), subsystem.id)
            )
        elif part and use.part:
            found += [
                Exclusion(msg("Fault"), f"{part.label}: {mode.name}", str(mode.fault_exclusion), subsystem.id)
                for mode in modes_of(use.part, subsystem, view.result)
                if mode.fault_exclusion
            ]
    return list(dict.fromkeys(found))


def fault_analysis(machine: MachineResult) -> dict[str, Sequence[object]]:
    """The four lists of the fault analysis, by the names that its template uses."""
    sheets = fault_sheets(machine)
    return {
        "singles": single_failures(machine),
        "shared": shared_parts(machine),
        "sheets": [sheet for sheet in sheets if any(part.is_analysed for part in sheet.parts)],
        "unanalysed": [sheet for sheet in sheets if sheet.unanalysed],
    }
