"""Which levels rest on what nobody has seen: unconfirmed tables, and hidden cells."""

from collections.abc import Iterable, Iterator, Mapping

from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.hardware import Component
from mkdocs_safety_case.model.hazards import Hazard
from mkdocs_safety_case.model.machine import Confirmation, Machine
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.spelling import find_choice
from mkdocs_safety_case.model.tables import Cell, Status
from mkdocs_safety_case.standards.built_in_tables import Tables


def _table_id(confirmation: Confirmation, tables: Tables) -> str:
    return find_choice(confirmation.table, tables.ids) or confirmation.table


def confirmations_in_force(machine: Machine, tables: Tables) -> dict[str, Confirmation]:
    return {
        _table_id(entry, tables): entry
        for entry in reversed(machine.confirmed_tables)
        if entry.by.justified and entry.edition and entry.hash == tables[_table_id(entry, tables)].digest
    }


def unconfirmed(cells: Iterable[Cell], confirmations: Mapping[str, Confirmation]) -> list[str]:
    return sorted({cell.table for cell in cells if cell.status is Status.UNCONFIRMED} - confirmations.keys())


def provenance_findings(result: MachineResult) -> Iterator[Finding]:
    for entry in result.machine.confirmed_tables:
        if _table_id(entry, result.tables) not in result.confirmations:
            message = (
                f"The confirmation of {entry.table} does not hold: "
                "the table has changed, or the entry is incomplete. Confirm it again."
            )
            yield Code.CONFIRMATION_LAPSED.at(entry.at(), message, result.id)
    levels: list[tuple[Record, str, str, frozenset[Cell]]] = []
    for function in result.functions.values():
        levels.append((function.function, "MPLr", "hazards", function.requirement.basis))
        levels.append((function.function, "MPLa", "subsystems", function.chain.basis))
    levels += [
        (h.hazard, "level", "scenarios", h.basis)
        for name, h in result.hazards.items()
        if name not in result.trace.functions
    ]
    for record, level, key, cells in levels:
        for table in unconfirmed(cells, result.confirmations):
            message = (
                f"The {level} of {record.id} rests on the table {table}, which is unconfirmed. "
                f"Compare it with your copy of the standard: run 'safety-case table {table}'."
            )
            yield Code.UNCONFIRMED_TABLE.at(record.at(key), message, record.id)


def unseen_cells(result: MachineResult) -> Iterator[Finding]:
    hazards = result.case.all_of(Hazard)
    used: list[tuple[Fields, str, str]] = [
        *((c, c.id, c.id) for c in result.case.all_of(Component) if c.id in result.trace.functions),
        *((entry, entry.tag, result.id) for entry in result.case.fitted.values()),
        *(
            (row, f"The failure mode '{row.name}'", result.id)
            for rows in result.case.faults.values()
            for row in rows
        ),
        *((hazard, hazard.id, hazard.id) for hazard in hazards),
        *((row, f"A scenario of {hazard.id}", hazard.id) for hazard in hazards for row in hazard.scenarios),
    ]
    for entry, name, record_id in used:
        if entry.origin.caveat:
            message = (
                f"{name} is calculated with, but {entry.origin.caveat}. Show it plainly, or use another row."
            )
            yield Code.CELL_NOT_SEEN.at(entry.at(), message, record_id)
