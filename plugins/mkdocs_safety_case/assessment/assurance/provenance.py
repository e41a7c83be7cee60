"""Which levels rest on what nobody has seen: unconfirmed tables, and hidden cells."""

from collections.abc import Iterable, Iterator, Mapping

from mkdocs_safety_case.assessment.required.scenarios import scenario_subjects
from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.hardware import Component
from mkdocs_safety_case.model.hazards import Hazard
from mkdocs_safety_case.model.machine import Confirmation, Machine
from mkdocs_safety_case.model.messages import Argument, ByPlace, Message, formula, msg
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.spelling import find_choice
from mkdocs_safety_case.model.tables import Cell, Status
from mkdocs_safety_case.standards.built_in_tables import Tables


def _table_id(confirmation: Confirmation, tables: Tables) -> str:
    return find_choice(confirmation.table, tables.ids) or confirmation.table


def confirmations_in_force(machine: Machine, tables: Tables) -> dict[str, Confirmation]:
    """By table, the confirmations that are complete and are for the table as it is now."""
    return {
        _table_id(entry, tables): entry
        for entry in reversed(machine.confirmed_tables)
        if entry.by.justified and entry.edition and entry.hash == tables[_table_id(entry, tables)].digest
    }


def unconfirmed(cells: Iterable[Cell], confirmations: Mapping[str, Confirmation]) -> list[str]:
    """The tables whose cells among these still need a confirmation."""
    return sorted({cell.table for cell in cells if cell.status is Status.UNCONFIRMED} - confirmations.keys())


def provenance_findings(result: MachineResult) -> Iterator[Finding]:
    """Reports confirmations that no longer hold, and levels that rest on an unconfirmed table."""
    for entry in result.machine.confirmed_tables:
        if (table := _table_id(entry, result.tables)) not in result.confirmations:
            message = msg(
                "The confirmation of {table} does not hold: "
                "the table has changed, or the entry is incomplete. Confirm it again.",
                table=entry.table,
            )
            yield Code.CONFIRMATION_LAPSED.at(entry.at(), message, result.id, about=table)
    levels: list[tuple[Record, Message, str, frozenset[Cell]]] = []
    for name, each in result.functions.items():
        levels.append((each.function, msg("The MPLr of {id}", id=name), "hazards", each.requirement.basis))
        levels.append((each.function, msg("The MPLa of {id}", id=name), "subsystems", each.chain.basis))
    for name, hazard in result.hazards.items():
        if name not in result.trace.functions:
            levels.append((hazard.hazard, msg("The level of {id}", id=name), "scenarios", hazard.basis))
    for record, level, key, cells in levels:
        for table in unconfirmed(cells, result.confirmations):
            message = msg(
                "{level} rests on the table {table}, which is unconfirmed. "
                "Compare it with your copy of the standard: run 'safety-case table {table_id}'.",
                level=level,
                table=ByPlace(table, formula("“{title}”", title=result.tables[table].title)),
                table_id=table,
            )
            yield Code.UNCONFIRMED_TABLE.at(record.at(key), message, record.id, about=(table, key))


def unseen_cells(result: MachineResult) -> Iterator[Finding]:
    """Reports each row of a workbook that is calculated with, but that its author may see otherwise."""
    for entry, name, record_id, about in _rows_in_use(result):
        if caveat := entry.origin.caveat:
            message = msg(
                "{row} is calculated with, but {reason}. Show it plainly, or use another row.",
                row=name,
                reason=caveat,
            )
            yield Code.CELL_NOT_SEEN.at(entry.at(), message, record_id, about=about)


def _rows_in_use(result: MachineResult) -> Iterator[tuple[Fields, Argument, str, tuple[str, ...]]]:
    """Each with its name, and the record and the subject of a finding on it."""
    case = result.case
    yield from ((c, c.id, c.id, ()) for c in case.all_of(Component) if c.id in result.trace.functions)
    yield from ((entry, entry.tag, result.id, (entry.tag,)) for entry in case.fitted.values())
    for subject, rows in case.faults.items():
        for row in rows:
            yield (row, msg("The failure mode '{name}'", name=row.name), result.id, (subject, row.name))
    for hazard in case.all_of(Hazard):
        yield hazard, hazard.id, hazard.id, ()
        for scenario, about in zip(hazard.scenarios, scenario_subjects(hazard), strict=True):
            yield scenario, msg("A scenario of {id}", id=hazard.id), hazard.id, ("scenarios", *about)
