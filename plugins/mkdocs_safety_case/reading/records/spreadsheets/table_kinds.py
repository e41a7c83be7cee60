"""What a kind of table has to say about itself, and a sheet with its header found."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.origin import RawText
from mkdocs_safety_case.model.spelling import key_form
from mkdocs_safety_case.reading.formats.rows import Cell, Row
from mkdocs_safety_case.reading.records.spreadsheets.column_files import ColumnFile, Entry

E_co = TypeVar("E_co", bound=Fields, covariant=True)
# The column that holds, as YAML, what does not fit into a cell of its own.
MORE_KEYS = "more_keys"


@dataclass(frozen=True)
class Column:
    """With no `key` it is an extra field. `entry` is its line in the columns file."""

    heading: str
    key: str | None = None
    unit: str = ""
    unread: bool = False
    # The text over its heading.
    above: str = ""
    entry: Entry | None = None


@dataclass(frozen=True)
class Sheet:
    """`naming` is the key of the column that names each row."""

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

    def text(self, row: Row, key: str) -> str:
        """The cell's text, or what the columns file says that it means."""
        return self.column_file.translated(key, self.cell(row, key).text)


def letters_of(name: str) -> str:
    """`MTTF_d` is `mttfd`."""
    return key_form(name).replace("_", "")


class TableKind(ABC, Generic[E_co]):
    # That of its folder.
    name: str
    # The keys that can name a row, the preferred one first.
    naming: tuple[str, ...]
    keys: tuple[str, ...]
    # For the message on a table without a header.
    needed_columns: str
    example_keys: str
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
        """Asked of a row that has a naming column."""
        return True

    def may_hold_entries(self, rows: list[Row], read: list[Sheet]) -> bool:
        """Whether to pass over a sheet without a header could flatter a result."""
        return False

    def misplaced(self, heading: str) -> str:
        """Where a column belongs that looks as if it were calculated with here."""
        return ""

    @abstractmethod
    def faults_of(self, key: str, value: RawText) -> list[Finding]:
        """Why no cell of the key could hold the value."""

    @abstractmethod
    def entry_rows(self, sheet: Sheet, findings: list[Finding]) -> Iterator[Row]:
        """Each stands alone: what it takes from the row above is filled in."""

    @abstractmethod
    def ids_of(self, sheet: Sheet, row: Row) -> list[str]:
        """The ids or tags of the entries that the row belongs to."""

    @abstractmethod
    def read(self, sheets: list[Sheet], findings: list[Finding], unread: set[str]) -> list[E_co]:
        """`unread` gets the ids of the entries that have a fault."""
