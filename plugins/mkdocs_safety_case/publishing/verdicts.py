"""A function's verdict in words, the same in every output."""

from dataclasses import dataclass

from mkdocs_safety_case.assessment.assurance.provenance import unconfirmed
from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.assessment.results.subsystem_results import SubsystemResult
from mkdocs_safety_case.model.machine import Confirmation
from mkdocs_safety_case.model.tables import Status

EXEMPT = "Exempt (5.2)"


@dataclass(frozen=True, slots=True)
class Verdict:
    """`tone` is good, caution or bad."""

    text: str
    tone: str

    def __str__(self) -> str:
        return f"{ {'good': '✓', 'caution': '△', 'bad': '✗'}[self.tone] }\u00a0{self.text}"


def verdict_of(function: FunctionResult, machine: MachineResult) -> Verdict:
    if not machine.case.readable:
        return Verdict("Not assessed", "bad")
    if not (function.met or function.exempt):
        return Verdict("Not met", "bad")
    if any(finding.is_error for finding in machine.findings_on(function.function)):
        return Verdict(f"{EXEMPT if function.exempt else 'Level met'}, errors open", "bad")
    if function.exempt:
        return Verdict(EXEMPT, "caution")
    if unconfirmed(function.basis, machine.confirmations):
        return Verdict("Met, table unconfirmed", "caution")
    if function.chain.excluded:
        return Verdict("Met by fault exclusion", "good")
    return Verdict("Met" if function.mpla else "Met, no requirement", "good")


def caveats_of(function: FunctionResult, machine: MachineResult) -> list[str]:
    """What a reader must know about the tables behind the figures."""
    caveats = []
    for name, cells in (("MPLr", function.requirement.basis), ("MPLa", function.chain.basis)):
        caveats += [
            f"The {name} rests on the unconfirmed table {_titled(table, machine)}."
            for table in unconfirmed(cells, machine.confirmations)
        ]
        caveats += [
            f"The {name} rests on the table {_titled(table, machine)}, confirmed {confirmed_text(entry)}."
            for table in unconfirmed(cells, {})
            if (entry := machine.confirmations.get(table))
        ]
        conservative = sorted({cell.table for cell in cells if cell.status is Status.CONSERVATIVE})
        caveats += [
            f"The {name} uses a conservative cell of the table {_titled(table, machine)}: "
            "a safe bound, not read from the standard."
            for table in conservative
        ]
        own = sorted({cell.table for cell in cells if machine.tables[cell.table].own})
        caveats += [f"The {name} uses the project's own table {_titled(table, machine)}." for table in own]
    if unconfirmed(function.chain.pfhd_basis - function.chain.basis, machine.confirmations):
        caveats.append("The PFHd shown comes from unconfirmed cells; the level does not rest on them.")
    return caveats


def _titled(table: str, machine: MachineResult) -> str:
    return f"“{machine.tables[table].title}”"


def confirmed_text(entry: Confirmation) -> str:
    return f"by {entry.by} on {entry.date} against {entry.edition}"


def achieved_text(result: SubsystemResult) -> str:
    return "excluded" if result.excluded else str(result.level or "none")


def kind_text(result: SubsystemResult) -> str:
    if result.category:
        return f"Category {result.category}"
    names = {
        "bought-in": "Bought-in",
        "series": "In series",
        "parallel": "In parallel",
        "excluded": "Fault exclusion",
        "exempt": "Existing system",
    }
    return names.get(result.kind, "Not assessed")
