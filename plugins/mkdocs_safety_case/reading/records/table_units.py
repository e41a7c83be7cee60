"""The unit of a number in a table: the cell's own, or else its heading's."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.quantities import HOUR_WORDS, split_quantity
from mkdocs_safety_case.model.spelling import key_form
from mkdocs_safety_case.reading.formats.rows import Cell, Row

QUANTITIES = {
    "mttfd", "mttf", "mtbf", "lambda_d", "b10d", "b10", "dangerous", "nop", "cycle_time", "mission_time",
    "dc", "pfhd", "sff",
}  # fmt: skip
_LOWER_IS_BETTER = {"lambda_d", "pfhd", "dangerous", "nop"}
_YEARS = {"mttfd", "mttf", "mtbf", "mission_time"}
_UNIT_HEADINGS = {
    "unit",
    "units",
    "uom",
    "einheit",
    "unité",
    "unità",
    "unidad",
    "eenheid",
    "enhet",
    "单位",
    "単位",
}
_HOURS = re.compile(rf"(?:{HOUR_WORDS})\.?", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    heading: str
    key: str | None
    unit: str
    struck_out: bool = False
    hours_above: bool = False


def with_unit(cell: Cell, column: Column) -> str:
    if column.key not in QUANTITIES:
        return cell.text
    text = _without_harmless_prefix(cell.quantity, column.key) or cell.text
    try:
        number, own_unit = split_quantity(text, may_be_thousands=False)
    except ValueError:
        return text
    # A fraction under a heading in percent is still likely to be a fraction; left bare, it is refused.
    if own_unit or (column.unit == "%" and number <= 1):
        return text
    # After a space, the digits of a unit such as 100 h would be joined to the number.
    times = "× " if re.match(r"(?!000)\d{3}", column.unit) else ""
    return f"{text} {times}{column.unit}".strip()


def _without_harmless_prefix(quantity: str, key: str | None) -> str:
    """A format may print "about" before a number, or a bound on the safe side."""
    bound = "[<≤]=?|max" if key in _LOWER_IS_BETTER else "[>≥]=?|min"
    return re.sub(rf"(?i)^\s*(?:{bound}|ca|approx|[~≈])\.?\s*", "", quantity)


def with_hours_above(columns: list[Column], above: Row) -> list[Column]:
    """Marks the columns over whose heading the row above speaks of hours."""
    over = {
        start + step
        for start, cell in enumerate(above.cells)
        if re.search(rf"(?i)(?:[(\[]|\bin |^)\s*{_HOURS.pattern}\s*(?:[)\]]|$)", cell.text)
        for step in range(cell.merged_over + 1)
    }
    return [replace(column, hours_above=index in over) for index, column in enumerate(columns)]


def hours_stated_elsewhere(row: Row, columns: list[Column]) -> Iterator[Finding]:
    """A bare lifetime is read as years, so hours in a column of units or over the heading would be lost."""
    cells = list(zip(columns, row.cells, strict=False))
    in_row = any(
        key_form(column.heading) in _UNIT_HEADINGS and _HOURS.fullmatch(cell.text) for column, cell in cells
    )
    for column, cell in cells:
        in_hours = column.key in _YEARS and (in_row or column.hours_above)
        if in_hours and re.fullmatch(r"[\d\s.,'eE+]+", with_unit(cell, column)):
            message = (
                f"{column.heading}: {cell.label} would be read as years, but the table speaks of hours. "
                f"Put the unit in the cell, or in the heading, as in '{column.heading} (h)'."
            )
            yield Code.INVALID_VALUE.at(row.location, message)
