"""The words for a verdict, a level and a part, which are the same in every output."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from mkdocs_safety_case.assessment.assurance.provenance import unconfirmed
from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.assessment.results.subsystem_results import SubsystemResult
from mkdocs_safety_case.model.hardware import Part
from mkdocs_safety_case.model.machine import Confirmation
from mkdocs_safety_case.model.messages import Message, msg, verbatim
from mkdocs_safety_case.model.tables import Cell, Status

EXEMPT = msg("Exempt (5.2)")
_KINDS = {
    "bought-in": msg("Bought-in"),
    "series": msg("In series"),
    "parallel": msg("In parallel"),
    "excluded": msg("Fault exclusion"),
    "exempt": msg("Existing system"),
}


@dataclass(frozen=True, slots=True)
class Verdict:
    """Whether a function meets its level. `tone` is good, caution or bad."""

    text: Message
    tone: str


def verdict_of(function: FunctionResult, machine: MachineResult) -> Verdict:
    if not machine.case.readable:
        return Verdict(msg("Not assessed"), "bad")
    if not (function.met or function.exempt):
        return Verdict(msg("Not met"), "bad")
    if machine.has_errors and any(finding.is_error for finding in machine.findings_on(function.function)):
        text = msg("Exempt (5.2), errors open") if function.exempt else msg("Level met, errors open")
        return Verdict(text, "bad")
    if function.exempt:
        return Verdict(EXEMPT, "caution")
    if unconfirmed(function.basis, machine.confirmations):
        return Verdict(msg("Met, table unconfirmed"), "caution")
    if function.chain.excluded:
        return Verdict(msg("Met by fault exclusion"), "good")
    return Verdict(msg("Met") if function.mpla else msg("Met, no requirement"), "good")


def caveats_of(function: FunctionResult, machine: MachineResult) -> list[Message]:
    """What a reader must know about the tables behind the figures."""
    required, chain = function.requirement, function.chain
    caveats = [*_on_tables("MPLr", required.basis, machine), *_on_tables("MPLa", chain.basis, machine)]
    if unconfirmed(chain.pfhd_basis - chain.basis, machine.confirmations):
        caveats.append(msg("The PFHd shown comes from unconfirmed cells; the level does not rest on them."))
    return caveats


def _on_tables(level: str, cells: Collection[Cell], machine: MachineResult) -> Iterator[Message]:
    tables = machine.tables
    for name in unconfirmed(cells, machine.confirmations):
        yield msg(
            "The {level} rests on the unconfirmed table “{table}”.", level=level, table=tables[name].title
        )
    for name in unconfirmed(cells, {}):
        if entry := machine.confirmations.get(name):
            yield msg(
                "The {level} rests on the table “{table}”, confirmed by {name} on {date} against {edition}.",
                level=level,
                table=tables[name].title,
                name=str(entry.by),
                date=entry.date,
                edition=str(entry.edition),
            )
    for name in sorted({cell.table for cell in cells if cell.status is Status.CONSERVATIVE}):
        yield msg(
            "The {level} uses a conservative cell of the table “{table}”: "
            "a safe bound, not read from the standard.",
            level=level,
            table=tables[name].title,
        )
    for name in sorted({cell.table for cell in cells if tables[cell.table].own}):
        yield msg(
            "The {level} uses the project's own table “{table}”.", level=level, table=tables[name].title
        )


def confirmed_text(entry: Confirmation) -> Message:
    """Who confirmed a table, when, and against which edition."""
    name, edition = str(entry.by), str(entry.edition)
    return msg("by {name} on {date} against {edition}", name=name, date=entry.date, edition=edition)


def achieved_text(result: SubsystemResult) -> Message:
    """The level that a subsystem achieves, or the word that stands in its place."""
    if result.excluded:
        return msg("excluded")
    return verbatim(result.level) if result.level else msg("none")


def kind_text(result: SubsystemResult) -> Message:
    """How a subsystem is built."""
    if result.category:
        return msg("Category {category}", category=result.category)
    return _KINDS.get(result.kind) or msg("Not assessed")


def part_text(part: Part) -> str:
    """A part's tag and name, as far as it has them."""
    return f"{part.tag} {part.name}" if part.tag and part.name else part.label
