"""The rows and cells of a table, whether from a CSV file or a workbook."""

from dataclasses import dataclass
from functools import cached_property

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.reading import limits

HIDDEN_ROW = "is in a row that is hidden or filtered out"
HIDDEN_COLUMN = "is in a hidden column"
HIDDEN_SHEET = "is on a hidden sheet"
CONDITIONAL = "has a conditional format that may strike it through, or show another unit"


@dataclass(frozen=True, slots=True)
class Cell:
    """`text` is what it shows, without the part that is `struck`. The reasons continue "the cell C4 ..."."""

    text: str = ""
    name: str = ""
    struck: str = ""
    # Where that is not `text`: the unrounded number with the unit that it is shown with.
    quantity: str = ""
    stored: tuple[object, str] | None = None
    why_unusable: str = ""
    why_no_quantity: str = ""
    why_unseen: str = ""
    merged_over: int = 0

    def __bool__(self) -> bool:
        return bool(self.text or self.struck or self.why_unusable)

    @property
    def is_struck_out(self) -> bool:
        return bool(self.struck) and not self.text

    @property
    def label(self) -> str:
        return f"the cell {self.name}".strip()


@dataclass(frozen=True)
class Row:
    location: Location
    cells: list[Cell]

    @cached_property
    def texts(self) -> list[str]:
        return [cell.text for cell in self.cells]

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else Cell()


def check_size(rows: int, columns: int, location: Location) -> None:
    if rows > limits.TABLE_ROWS or columns > limits.TABLE_COLUMNS:
        message = (
            f"The table is past the limit of {limits.TABLE_ROWS} rows or {limits.TABLE_COLUMNS} columns."
        )
        raise Code.LIMIT_EXCEEDED.error(location, message)
