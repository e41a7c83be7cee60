"""The rows and cells of a table, whether from a CSV file or a workbook."""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.messages import Message, Sentence, msg, unfilled
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.reading import limits


class Doubt(Enum):
    """Why a cell may not hold what its author sees in it. For one that is not seen, it is a clause."""

    HIDDEN_ROW = unfilled("{cell} is in a row that is hidden or filtered out")
    HIDDEN_COLUMN = unfilled("{cell} is in a hidden column")
    HIDDEN_SHEET = unfilled("{cell} is on a hidden sheet")
    CONDITIONAL = unfilled("{cell} has a conditional format that may strike it through, or show another unit")
    SHOWS_NOTHING = unfilled("{cell} has a format that shows nothing")
    NO_RESULT = unfilled(
        "{cell} holds a formula with no stored value. Open the workbook in a spreadsheet and save it."
    )
    ERROR = unfilled("{cell} holds the error {text}. Mend the formula.")
    CONTROL_CHARACTER = unfilled("{cell} holds the control character {text}. Type it again.")
    DATE = unfilled("{cell} holds a date or a time of day. Format it as a number, and type the value again.")
    RAISED_TEXT = unfilled(
        "{cell} has a raised or lowered '{text}' after its number. Move that to another cell."
    )
    CHANGING_UNIT = unfilled("{cell} has a format whose unit depends on its value. Give it one unit.")
    SPLIT_DIGITS = unfilled("{cell} has a format that puts text between its digits. Give it a plain one.")
    DIVIDED = unfilled(
        "{cell} is shown divided by a thousand or more. Give it a format that shows all of it."
    )


@dataclass(frozen=True, slots=True)
class Cell:
    """One cell of a table. `text` is what it shows, without the part that is `struck` through."""

    text: str = ""
    name: str = ""
    struck: str = ""
    # Where that is not `text`: the unrounded number with the unit that it is shown with.
    quantity: str = ""
    stored: tuple[object, str] | None = None
    why_unusable: Doubt | None = None
    why_no_quantity: Doubt | None = None
    why_unseen: Doubt | None = None
    # The error, character or raised text that a doubt is about.
    culprit: str = ""
    merged_over: int = 0

    def __bool__(self) -> bool:
        return bool(self.text or self.struck or self.why_unusable)

    @property
    def is_struck_out(self) -> bool:
        return bool(self.struck) and not self.text

    @property
    def label(self) -> Message:
        return msg("the cell {name}", name=self.name) if self.name else msg("the cell")

    def explain(self, doubt: Doubt) -> Message:
        return Sentence(doubt.value, {"cell": self.label, "text": self.culprit})


@dataclass(frozen=True)
class Row:
    """One row of a table, with the place where it stands."""

    location: Location
    cells: list[Cell]

    @cached_property
    def texts(self) -> list[str]:
        return [cell.text for cell in self.cells]

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else Cell()


def check_size(rows: int, columns: int, location: Location) -> None:
    if rows > limits.TABLE_ROWS or columns > limits.TABLE_COLUMNS:
        message = msg(
            "The table is past the limit of {rows} rows or {columns} columns.",
            rows=limits.TABLE_ROWS,
            columns=limits.TABLE_COLUMNS,
        )
        raise Code.LIMIT_EXCEEDED.error(location, message)
