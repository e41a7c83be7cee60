"""One row's cells as raw values, and what in them cannot be trusted."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding, InputError
from mkdocs_safety_case.model.origin import RawMapping, RawText
from mkdocs_safety_case.reading.formats.rows import Cell, Row
from mkdocs_safety_case.reading.formats.yaml_reader import read_yaml
from mkdocs_safety_case.reading.records.spreadsheets.table_kinds import MORE_KEYS, Column, Sheet
from mkdocs_safety_case.reading.records.spreadsheets.units import QUANTITIES, with_unit

_TOTALS = {
    "total", "totals", "subtotal", "sub-total", "grand total", "sum", "summe", "gesamt", "gesamtsumme",
    "zwischensumme", "ergebnis", "gesamtergebnis", "total général", "sous-total", "somme", "totale", "suma",
    "totaal", "summa", "totalt", "razem", "итого", "итог", "всего", "合计", "总计", "小计", "汇总",
    "合計", "小計", "総計", "集計", "σ", "∑",
}  # fmt: skip


def filled_rows(sheet: Sheet) -> Iterator[Row]:
    """Those below the header, without its repeats."""
    return (row for row in sheet.below if any(row.cells) and row.texts != sheet.header.texts)


def left_out(row: Row, reason: str) -> Finding:
    return Code.LEFT_OUT.at(row.location, f"The row {reason}, and is not read.")


def why_no_entry(row: Row, column: int) -> str:
    """`column` is the one that names each row."""
    filled = [cell for cell in row.cells if cell]
    name = row.cell(column) or filled[0]
    if row.cell(column).is_struck_out or all(cell.is_struck_out for cell in filled):
        return f"of '{name.struck}' is struck through"
    word = name.text.casefold().rstrip(":： ")
    # A summing amplifier may have the id SUM, but then it has a title too.
    is_described = word == "sum" and any(cell is not name and cell.text[:1].isalpha() for cell in filled)
    if word in _TOTALS and not is_described:
        return f"'{name.text}' is a total"
    if len(filled) == 1 and name.merged_over:
        return f"'{name.text}' is a heading"
    return ""


DASHES = ("-", "–", "—")
_NOT_KEYS = "The column of more keys must hold keys and values, as in {key: value}."


@dataclass
class RowValues:
    """`caveat` is how what was read may differ from what the author sees."""

    cells: list[tuple[Column, RawText]] = field(default_factory=list)
    more_keys: RawMapping | None = None
    caveat: str = ""


def is_no_quantity(key: str | None, text: str) -> bool:
    return key in QUANTITIES and text.casefold() in (*DASHES, "n/a")


def values_of(row: Row, sheet: Sheet, descriptions: Collection[str], findings: list[Finding]) -> RowValues:
    values, columns, described = RowValues(), sheet.columns, {None, *descriptions}
    for index, cell in enumerate(row.cells):
        column = columns[index] if index < len(columns) else Column("")
        if not cell or column.unread:
            continue
        if problem := _problem(cell, column, index, described):
            findings.append(Code.INVALID_VALUE.at(row.location, problem))
            continue
        if cell.struck:
            message = f"'{cell.struck}' in {cell.label} is struck through, and is not read."
            findings.append(Code.LEFT_OUT.at(row.location, message))
        if (meaning := sheet.column_file.translated(column.key, cell.text)) != cell.text:
            shown = Cell(meaning)
        else:
            shown = cell
        if not shown.text or is_no_quantity(column.key, shown.text):
            continue
        covered = columns[index + 1 :][: cell.merged_over]
        values.caveat = values.caveat or _caveat(cell, column, covered, described)
        if column.key == MORE_KEYS:
            values.more_keys = _more_keys(shown.text, row, findings)
        else:
            values.cells.append((column, RawText.at(with_unit(shown, column), row.location)))
    return values


def put_under(raw: RawMapping, group: str, key: str, value: object) -> None:
    if group not in raw:
        raw.put(group, RawMapping(raw.location), raw.location)
    raw[group].put(key, value, raw.location)


def add_more_keys(raw: RawMapping, more: RawMapping | None, findings: list[Finding]) -> None:
    for key, value in more.items() if more else ():
        if key not in raw:
            raw.put(key, value, raw.location)
        elif isinstance(value, RawMapping) and isinstance(raw[key], RawMapping):
            add_more_keys(raw[key], value, findings)
        else:
            message = f"'{key}' is given in its own column, and among the more keys. Keep one."
            findings.append(Code.DUPLICATE_KEY.at(raw.location, message))


def _more_keys(text: str, row: Row, findings: list[Finding]) -> RawMapping | None:
    try:
        return read_yaml(text, row.location, findings, if_not_keys=_NOT_KEYS)
    except InputError as error:
        findings.append(error.finding)
        return None


def _problem(cell: Cell, column: Column, index: int, described: set[str | None]) -> str:
    if not column.heading and not cell.is_struck_out:
        return (
            f"'{cell.text}' stands in column {index + 1}, which has no heading. Add one; "
            "if a comma has split a number or text, put that in quotes."
        )
    why = cell.why_unusable
    if cell.struck and column.key not in described:
        why = f"has '{cell.struck}' struck through. Delete that, or take the line off it"
    elif column.key in QUANTITIES and re.search(r"(?s)\d.*\n.*\d", cell.text):
        why = "has numbers on several lines. Keep one"
    elif column.key in QUANTITIES:
        why = why or cell.why_no_quantity
    return why and f"{column.heading}: {cell.label} {why}."


def _caveat(cell: Cell, column: Column, covered: list[Column], described: set[str | None]) -> str:
    if column.key in described:
        return ""
    if cell.why_unseen:
        return f"{cell.label} {cell.why_unseen}"
    others = [other.heading for other in covered if other.key not in described]
    return f"{cell.label} is merged over {others[0]}, and is read only as {column.heading}" if others else ""
