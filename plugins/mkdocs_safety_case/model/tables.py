"""Reference tables: the record in a file, and the table that is looked up."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from functools import cache, cached_property
from typing import Annotated

from mkdocs_safety_case.model.fields import Fields, Many, Reason, Ref, Text, one_of
from mkdocs_safety_case.model.keys import REQUIRED, claim, requirement
from mkdocs_safety_case.model.levels import Level
from mkdocs_safety_case.model.record import Record

BLANK = "-"
OTHER_MEASURES = "OM"
RECALLED = "model-recalled"
# Tables are read thousands of times in a large case.
exact = cache(Fraction)


class Status(StrEnum):
    """How far a table's values have been checked against the standard."""

    SOURCED = "sourced"
    CROSS_CHECKED = "cross-checked"
    CONSERVATIVE = "conservative"
    UNCONFIRMED = "unconfirmed"


StatusName = Annotated[Status, one_of(Status)]


class Parameter(Fields):
    """One axis of a table."""

    name: Text = requirement("name", "For a risk graph: the key that scenarios give it under.", REQUIRED)
    values: Many[Text] = requirement("values", "For a risk graph: from the least risk to the most.", REQUIRED)


class CellStatus(Fields):
    """Cells whose status differs from the table's."""

    status: StatusName = claim("status", "Their status.", REQUIRED)
    cells: Many[Many[Text]] = claim("cells", "Each cell as its list of parameter values.", REQUIRED)


class TableRecord(Record):
    """Your own risk graph, or your replacement for the built-in table of the same id."""

    kind = "table"
    source: Reason = claim("source", "Where the values come from.", REQUIRED)
    status: StatusName = claim("status", "How far they have been checked.", Status.SOURCED)
    parameters: Many[Parameter] = requirement("parameters", "The last one gives the columns.", REQUIRED)
    rows: Many[Many[Ref]] = requirement(
        "rows", "The values of the other parameters, then one cell for each column.", REQUIRED
    )
    exceptions: Many[CellStatus] = claim("exceptions", "Cells with a status of their own.", ())


@dataclass(frozen=True, slots=True)
class Cell:
    """A value that was looked up, and how far it can be trusted."""

    table: str
    key: tuple[str, ...]
    text: str
    status: Status

    @property
    def is_blank(self) -> bool:
        return self.text == BLANK

    @property
    def number(self) -> Fraction:
        return exact(self.text)

    @property
    def level(self) -> Level | None:
        if self.is_blank:
            return None
        return Level.QM if self.text == OTHER_MEASURES else Level(self.text)


@dataclass(frozen=True, eq=False)
class Table:
    """A reference table, ready to be looked up."""

    id: str
    title: str
    source: str
    status: Status
    note: str
    parameters: Mapping[str, tuple[str, ...]]
    cells: Mapping[tuple[str, ...], Cell] = field(repr=False)
    own: bool = False

    @property
    def is_recalled(self) -> bool:
        """Whether its source says that a language model wrote it down from memory."""
        return RECALLED in self.source.casefold()

    def cell(self, *key: str) -> Cell:
        return self.cells[key]

    @cached_property
    def row_keys(self) -> list[tuple[str, ...]]:
        return list(dict.fromkeys(key[:-1] for key in self.cells))

    @property
    def row_names(self) -> tuple[str, ...]:
        return next(iter(self.parameters.values()))

    @property
    def columns(self) -> tuple[str, ...]:
        return list(self.parameters.values())[-1]

    @cached_property
    def statuses(self) -> list[Status]:
        present = {cell.status for cell in self.cells.values()}
        return [status for status in Status if status in present]

    @cached_property
    def digest(self) -> str:
        """Covers the values alone, so that a reworded title voids no confirmation or review."""
        content = json.dumps(sorted((key, cell.text) for key, cell in self.cells.items()))
        return hashlib.sha256(content.encode()).hexdigest()[:16]


def cells_of(
    table_id: str,
    columns: Sequence[str],
    rows: Iterable[Sequence[str]],
    status: Status,
    exceptions: Mapping[tuple[str, ...], Status],
) -> dict[tuple[str, ...], Cell]:
    """The cells of rows that each end in one text for every column."""
    cells = {}
    for row in rows:
        for column, text in zip(columns, row[-len(columns) :], strict=True):
            key = (*row[: -len(columns)], column)
            cells[key] = Cell(table_id, key, text, exceptions.get(key, status))
    return cells
