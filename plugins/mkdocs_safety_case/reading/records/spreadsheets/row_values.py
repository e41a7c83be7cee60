"""One row's cells as raw values, and what in them cannot be trusted."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding, InputError
from mkdocs_safety_case.model.messages import Message, formula, msg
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
DASHES = ("-", "–", "—")
_NOT_KEYS = msg("The column of more keys must hold keys and values, as in {{key: value}}.")


def why_no_entry(row: Row, column: int) -> Message | None:
    """Why a row is not read, if it is a total, a heading or struck through. `column` names each row."""
    filled = [cell for cell in row.cells if cell]
    name = row.cell(column) or filled[0]
    if row.cell(column).is_struck_out or all(cell.is_struck_out for cell in filled):
        return msg("The row of '{name}' is struck through, and is not read.", name=name.struck)
    word = name.text.casefold().rstrip(":： ")
    # A summing amplifier may have the id SUM, but then it has a title too.
    is_described = word == "sum" and any(cell is not name and cell.text[:1].isalpha() for cell in filled)
    if word in _TOTALS and not is_described:
        return msg("The row '{name}' is a total, and is not read.", name=name.text)
    if len(filled) == 1 and name.merged_over:
        return msg("The row '{name}' is a heading, and is not read.", name=name.text)
    return None


@dataclass
class RowValues:
    """One row's values. `caveat` says how what was read may differ from what the author sees."""

    cells: list[tuple[Column, RawText]] = field(default_factory=list)
    more_keys: RawMapping | None = None
    caveat: Message | None = None


def is_no_quantity(key: str | None, text: str) -> bool:
    return key in QUANTITIES and text.casefold() in (*DASHES, "n/a")


def values_of(row: Row, sheet: Sheet, descriptions: Collection[str], findings: list[Finding]) -> RowValues:
    """Reads a row's cells. `descriptions` are the keys that nothing is calculated with."""
    values, columns, described = RowValues(), sheet.columns, {None, *descriptions}
    for index, cell in enumerate(row.cells):
        column = columns[index] if index < len(columns) else Column("")
        if not cell or column.unread:
            continue
        if problem := _problem(cell, column, index, described):
            findings.append(Code.INVALID_VALUE.at(row.location, problem))
            continue
        if cell.struck:
            message = msg(
                "'{text}' in {cell} is struck through, and is not read.", text=cell.struck, cell=cell.label
            )
            findings.append(Code.LEFT_OUT.at(row.location, message))
        meaning = sheet.column_file.translated(column.key, cell.text)
        shown = cell if meaning == cell.text else Cell(meaning)
        if not shown.text or is_no_quantity(column.key, shown.text):
            continue
        covered = columns[index + 1 :][: cell.merged_over]
        values.caveat = values.caveat or _caveat(cell, column, covered, described)
        if column.key == MORE_KEYS:
            values.more_keys = _more_keys(shown.text, row, findings)
        else:
            values.cells.append((column, RawText.at(with_unit(shown, column), row.location)))
    return values


def add_more_keys(raw: RawMapping, more: RawMapping | None, findings: list[Finding]) -> None:
    for key, value in more.items() if more else ():
        if key not in raw:
            raw.put(key, value)
        elif isinstance(value, RawMapping) and isinstance(raw[key], RawMapping):
            add_more_keys(raw[key], value, findings)
        else:
            message = msg("'{key}' is given in its own column, and among the more keys. Keep one.", key=key)
            findings.append(Code.DUPLICATE_KEY.at(raw.location, message))


def _more_keys(text: str, row: Row, findings: list[Finding]) -> RawMapping | None:
    try:
        return read_yaml(text, row.location, findings, if_not_keys=_NOT_KEYS)
    except InputError as error:
        findings.append(error.finding)
        return None


def _problem(cell: Cell, column: Column, index: int, described: set[str | None]) -> Message | None:
    """Why a cell cannot be read at all."""
    if not column.heading and not cell.is_struck_out:
        return msg(
            "'{text}' stands in column {number}, which has no heading. Add one; "
            "if a comma has split a number or text, put that in quotes.",
            text=cell.text,
            number=index + 1,
        )
    is_quantity = column.key in QUANTITIES
    if cell.struck and column.key not in described:
        why = msg(
            "{cell} has '{text}' struck through. Delete that, or take the line off it.",
            cell=cell.label,
            text=cell.struck,
        )
    elif is_quantity and re.search(r"(?s)\d.*\n.*\d", cell.text):
        why = msg("{cell} has numbers on several lines. Keep one.", cell=cell.label)
    elif doubt := cell.why_unusable or (cell.why_no_quantity if is_quantity else None):
        why = cell.explain(doubt)
    else:
        return None
    return formula("{heading}: {reason}", heading=column.heading, reason=why)


def _caveat(cell: Cell, column: Column, covered: list[Column], described: set[str | None]) -> Message | None:
    """How a cell that is calculated with may be read otherwise than its author sees it."""
    if column.key in described:
        return None
    if cell.why_unseen:
        return cell.explain(cell.why_unseen)
    if (other := next((each.heading for each in covered if each.key not in described), None)) is None:
        return None
    return msg(
        "{cell} is merged over {other}, and is read only as {heading}",
        cell=cell.label,
        other=other,
        heading=column.heading,
    )
