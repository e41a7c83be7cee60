"""Sheets, rows and cells of the calculating workbook before they are a file, and pieces of formulas.

Formulas refer to the names of sheets, and compare values such as "yes", "none" and "excluded".
Those are part of the format, and so are a `str`. Words that are only read by people are a `Message`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from openpyxl.utils import get_column_letter

from mkdocs_safety_case.assessment.results.subsystem_results import SubsystemResult
from mkdocs_safety_case.model.levels import Level
from mkdocs_safety_case.model.messages import Message, listed, msg

Value = Message | str | int | Fraction | None
# Above it stand the title, the state, the sheet's purpose, the headings and the clauses.
FIRST_ROW = 6
RANKS = msg("0 none, 1 a … 5 e")


class Formula(NamedTuple):
    """A cell that calculates. `{key}` is that column of its row. `shown` stands until it is calculated."""

    text: str
    shown: Value = None


class Entry(NamedTuple):
    """A cell that the reader may change."""

    value: Value
    choices: tuple[str, ...] = ()


class Column(NamedTuple):
    """A column of a sheet. With a `tool` heading, a second column beside it has the tool's result."""

    key: str
    heading: Message | str
    clause: Message | str = ""
    width: int = 13
    tool: Message | None = None
    is_rate: bool = False


AGREEMENT = Column("agreement", msg("Agreement"), "", 16)


@dataclass(frozen=True, eq=False)
class Layout:
    """A sheet's name, the sentence under its title, and its columns."""

    name: str
    purpose: Message
    own_columns: Sequence[Column]

    @cached_property
    def columns(self) -> list[Column]:
        columns = []
        for column in self.own_columns:
            columns.append(column)
            if column.tool:
                columns.append(column._replace(key=f"{column.key}_ours", heading=column.tool, clause=""))
        return columns

    @cached_property
    def letters(self) -> dict[str, str]:
        return {column.key: get_column_letter(number) for number, column in enumerate(self.columns, 1)}

    @cached_property
    def prefix(self) -> str:
        return f"{self.name}!" if self.name.isalpha() else f"'{self.name}'!"


@dataclass(slots=True, eq=False)
class Row:
    """The cells of one row, by the keys of their columns."""

    layout: Layout
    number: int
    cells: dict[str, Value | Formula | Entry] = field(default_factory=dict)

    def calculate(self, key: str, text: str, shown: Value = None) -> None:
        self.cells[key] = Formula(text, shown)

    def compare(self, key: str, text: str, ours: Value) -> None:
        """Sets a formula, with the tool's result beside it."""
        ours = "none" if ours is None else ours
        self.cells[key], self.cells[f"{key}_ours"] = Formula(text, ours), ours

    def check(self, key: str, condition: str, holds: bool | None = None) -> None:
        self.calculate(key, f'IF(IFERROR({condition},FALSE),"yes","no")', yes_or_no(holds))

    @property
    def results(self) -> list[str]:
        """The keys of the formulas that have the tool's result beside them."""
        keys = (key.removesuffix("_ours") for key in self.cells if key.endswith("_ours"))
        return [key for key in keys if isinstance(self.cells[key], Formula)]

    def at(self, key: str) -> str:
        return f"{self.layout.prefix}{self.layout.letters[key]}{self.number}"

    def shown(self, key: str) -> Value:
        cell = self.cells.get(key)
        if isinstance(cell, Formula):
            return cell.shown
        return cell.value if isinstance(cell, Entry) else cell

    def link(self, key: str) -> Formula:
        return Formula(self.at(key), self.shown(key))


@dataclass
class Book:
    """The rows of every sheet, and the workbook's defined names."""

    sheets: dict[Layout, list[Row]] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)

    def add(self, layout: Layout, /, **cells: Value | Formula | Entry) -> Row:
        rows = self.sheets.setdefault(layout, [])
        rows.append(Row(layout, FIRST_ROW + len(rows), cells))
        return rows[-1]

    def define(self, name: str, rows: Sequence[Row], key: str, last_key: str = "") -> None:
        letters = rows[0].layout.letters
        first, last = f"${letters[key]}${rows[0].number}", f"${letters[last_key or key]}${rows[-1].number}"
        self.names[name] = rows[0].layout.prefix + (first if first == last else f"{first}:{last}")


def span(rows: Sequence[Row], key: str) -> str:
    """One column of rows that follow each other."""
    return f"{rows[0].at(key)}:{rows[0].layout.letters[key]}{rows[-1].number}"


def yes_or_no(flag: bool | None) -> str | None:
    return None if flag is None else "yes" if flag else "no"


def settled(figure: str) -> str:
    """Rounds away the last binary digits, which would put a figure that is on a border just under it."""
    return f"ROUND({figure},12)"


def rank_in_table(cell: str) -> str:
    return f'(FIND({cell},"-abcde")-1)'


def rank_of_input(cell: str) -> str:
    return f'(FIND(LEFT({cell}),"Qabcde")-1)'


def band_of_pfhd(pfhd: str) -> str:
    """Counts the limits that a PFHd is under. It rounds ratios, since the limits differ in size."""
    return f"SUMPRODUCT(--(ROUND({pfhd}/PFHd_Limits,13)<1))"


def rank(level: Level | None) -> int:
    return level.rank if level else 0


def ranked(clause: str) -> Message:
    """The note under the heading of a column that gives levels as numbers."""
    return listed([clause, RANKS], "; ")


def level_of(result: SubsystemResult) -> str:
    """The achieved level as the formulas spell it."""
    return "excluded" if result.excluded else str(result.level or "none")
