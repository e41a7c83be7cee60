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
    """Each fault exclusion of the machine once, also if it is refused."""
    return list(dict.fromkeys(each for use in view.uses for each in _exclusions_of(use, view.result)))


def _exclusions_of(use: Use, machine: MachineResult) -> Iterator[Exclusion]:
    subsystem = use.subsystem
    if subsystem.kind == "excluded":
        extent = msg("Subsystem") if subsystem.excluded else msg("Subsystem (refused)")
        yield Exclusion(extent, subsystem.name, str(subsystem.subsystem.fault_exclusion), subsystem.id)
    elif use.part and (claim := use.part.part.fault_exclusion):
        part = use.part.part
        extent = msg("Part") if claim.justified and not part.complex else msg("Part (refused)")
        yield Exclusion(extent, f"{part.tag} {part.label}".strip(), str(claim), subsystem.id)
    elif use.part:
        for mode in modes_of(use.part, subsystem, machine):
            if mode.fault_exclusion:
                what = f"{use.part.part.label}: {mode.name}"
                yield Exclusion(msg("Fault"), what, str(mode.fault_exclusion), subsystem.id)


def fault_analysis(machine: MachineResult) -> dict[str, Sequence[object]]:
    """The four lists of the fault analysis, by the names that its template uses."""
    sheets = fault_sheets(machine)
    return {
        "singles": single_failures(machine),
        "shared": shared_parts(machine),
        "sheets": [sheet for sheet in sheets if any(part.is_analysed for part in sheet.parts)],
        "unanalysed": [sheet for sheet in sheets if sheet.unanalysed],
    }
