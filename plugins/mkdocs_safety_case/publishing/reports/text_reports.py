"""Verdicts and reference tables as plain text, for the terminal."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence

from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.machine import Confirmation
from mkdocs_safety_case.model.messages import Argument, msg
from mkdocs_safety_case.model.tables import Status, Table
from mkdocs_safety_case.publishing.verdicts import achieved_text, verdict_of

# What the terminal can print. A `str` is a name, a layout, or text that is finished already.
Line = Argument | Finding
_MARKS = {Status.SOURCED: "+", Status.CROSS_CHECKED: "~", Status.CONSERVATIVE: "*", Status.UNCONFIRMED: "?"}


def indented(lines: Iterable[Line], spaces: int = 2) -> list[str]:
    return [f"{' ' * spaces}{line}" for line in lines]


def columns(rows: Iterable[Sequence[object]]) -> list[str]:
    """Lays rows out as lines of text, with their cells below each other."""
    texts = [[" ".join(str(cell).split()) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    return [
        "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
        for row in texts
    ]


def verdict_table(machine: MachineResult) -> list[str]:
    rows = [
        (name, f.mplr or "-", achieved_text(f.chain), verdict_of(f, machine).text, f.function.title)
        for name, f in machine.functions.items()
    ]
    header = (msg("Function"), "MPLr", "MPLa", msg("Verdict"), msg("Title"))
    return columns([header, *rows])


def printed_table(table: Table, confirmations: Iterable[Confirmation] = ()) -> Iterator[Line]:
    """A table as a standard prints it: a row for each combination, and the last parameter across."""
    *names, across = table.parameters

    def cell(row: tuple[str, ...], column: str) -> str:
        found = table.cell(*row, column)
        return found.text + (_MARKS[found.status] if found.status is not table.status else "")

    yield f"{table.title} ({table.id})"
    yield msg("Source: {source}", source=table.source)
    own = msg("Status: {status}; the project’s own table", status=table.status)
    yield own if table.own else msg("Status: {status}", status=table.status)
    for each in confirmations:
        who = {"name": str(each.by), "edition": str(each.edition)}
        yield msg("Since then confirmed by {name} on {date} against {edition}", date=each.date, **who)
    yield from (msg("Columns: {parameter}", parameter=across), "")
    rows = [(*row, *(cell(row, column) for column in table.columns)) for row in table.row_keys]
    yield from (*columns([(*names, *table.columns), *rows]), "")
    yield from (f"{_MARKS[status]} {status}" for status in table.statuses if status is not table.status)
    yield textwrap.fill(table.note, 100)
