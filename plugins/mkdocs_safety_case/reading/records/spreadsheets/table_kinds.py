"""What a kind of table has to say about itself, and a sheet with its header found."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.messages import Message
from mkdocs_safety_case.model.origin import RawText
from mkdocs_safety_case.model.spelling import key_form
from mkdocs_safety_case.reading.formats.rows import Cell, Row
from mkdocs_safety_case.reading.records.spreadsheets.column_files import ColumnFile, Entry

E_co = TypeVar("E_co", bound=Fields, covariant=True)
# The column that holds, as YAML, what does not fit into a cell of its own.
MORE_KEYS = "more_keys"


@dataclass(frozen=True)
class Column:
    """One column of a sheet. With no `key` it is an extra field. `entry` is its line in the columns file."""

    heading: str
    key: str | None = None
    unit: str = ""
    unread: bool = False
    # The text over its heading.
    above: str = ""
    entry: Entry | None = None


@dataclass(frozen=True)
class Sheet:
    """A sheet whose header row was found. `naming` is the key of the column that names each row."""

    above: list[Row]
    header: Row
    below: list[Row]
    columns: list[Column]
    naming: str
    column_file: ColumnFile

    @cached_property
    def positions(self) -> dict[str, int]:
        return {column.key: index for index, column in enumerate(self.columns) if column.key}

    def cell(self, row: Row, key: str) -> Cell:
        return row.cell(self.positions[key]) if key in self.positions else Cell()

    def filled_rows(self) -> Iterator[Row]:
        """The rows below the header that hold anything, without repeats of the header."""
        return (row for row in self.below if any(row.cells) and row.texts != self.header.texts)

    def all_cells(self, row: Row) -> list[Cell]:
        """A new list of a row's cells, with one for each column at least."""
        return [row.cell(index) for index in range(max(len(row.cells), len(self.columns)))]

    def fills_down(self, key: str) -> bool:
        return any(letters_of(item.id) == letters_of(key) for item in self.column_file.fill_down)

    def subject(self, heading: str) -> tuple[str, ...]:
        """What a finding on one column is about."""
        return self.header.location.file, self.header.location.sheet or "", heading

    def text(self, row: Row, key: str) -> str:
        """The cell's text, or what the columns file says that it means."""
        return self.column_file.translated(key, self.cell(row, key).text)


def letters_of(name: str) -> str:
    """A key or heading without its separators: `MTTF_d` is `mttfd`."""
    return key_form(name).replace("_", "")


class TableKind(ABC, Generic[E_co]):
    """How one kind of table is read: hazards, components, fitted parts or faults."""

    # The name of its folder.
    name: str
    # The keys that can name a row, the preferred one first.
    naming: tuple[str, ...]
    keys: tuple[str, ...]
    # For the message on a table without a header.
    needed_columns: Message
    example_keys: tuple[str, ...]
    # Nothing is calculated with these, so what is struck through in them can simply be left out.
    descriptions: Collection[str]
    # Its sheet in the workbook that we export.
    exported_sheet: str
    fillable: tuple[str, ...] = ()

    def key_named(self, name: str) -> str | None:
        letters = letters_of(name)
        return self._by_letters.get("lambdad" if letters == "λd" else letters)

    @cached_property
    def _by_letters(self) -> dict[str, str]:
        return {letters_of(key): key for key in self.keys}

    def namings(self, *, has_column_file: bool) -> list[tuple[str, ...]]:
        """The keys that mark a header. The first of these groups that any sheet has holds for all."""
        return [self.naming]

    def is_header(self, columns: list[Column]) -> bool:
        """Whether a row that has a naming column is the header."""
        return True

    def may_hold_entries(self, rows: list[Row], read: list[Sheet]) -> bool:
        """Whether to pass over a sheet without a header could flatter a result."""
        return False

    def misplaced(self, heading: str) -> Message | None:
        """Where a column belongs that looks as if it were calculated with here."""
        return None

    @abstractmethod
    def faults_of(self, key: str, value: RawText) -> list[Finding]:
        """Why no cell of the key could hold the value."""

    @abstractmethod
    def entry_rows(self, sheet: Sheet, findings: list[Finding]) -> Iterator[Row]:
        """The rows that hold entries, each with what it takes from the row above filled in."""

    @abstractmethod
    def ids_of(self, sheet: Sheet, row: Row) -> list[str]:
        """The ids or tags of the entries that the row belongs to."""

    @abstractmethod
    def read(self, sheets: list[Sheet], findings: list[Finding], unread: set[str]) -> list[E_co]:
        """The entries of all sheets. `unread` gets the ids of those that have a fault."""
