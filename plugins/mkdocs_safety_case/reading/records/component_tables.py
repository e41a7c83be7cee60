"""A table's rows as components, or as fitted parts."""

import re
import unicodedata
from functools import cache
from typing import TypeVar

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.hardware import Declared, PartData
from mkdocs_safety_case.model.machine import Fitted
from mkdocs_safety_case.model.origin import Location, RawMapping, RawText
from mkdocs_safety_case.model.spelling import did_you_mean, key_form
from mkdocs_safety_case.reading.formats.rows import Cell, Row
from mkdocs_safety_case.reading.records.table_rows import entry_rows
from mkdocs_safety_case.reading.records.table_units import (
    QUANTITIES,
    Column,
    hours_stated_elsewhere,
    with_hours_above,
    with_unit,
)
from mkdocs_safety_case.reading.records.validation import validate

P = TypeVar("P", bound=PartData)
_HEADING = re.compile(r"(?P<name>[^(\[]*)[(\[](?P<unit>[^)\]]*)[)\]]")
_NESTED_KEYS = {"waivers", "review", "extra", "failure_modes", "software", "tasks", "declared"}
_TASK_COLUMNS = {"task": "task", "interval": "interval", "task_by": "by"}
_SOFTWARE_COLUMNS = {"software_level": "level", "software_source": "source"}
_NOT_OF_A_FITTED_PART = {"qty": "each use", **dict.fromkeys(Declared.known_keys(), "the component")}
# Nothing is calculated with these, so what is struck through in them can simply be left out.
_DESCRIPTIONS = {None, "title", "name", "manufacturer", "part_number", "location", "author", "source"}
_DASHES = ("-", "–", "—", "n/a")


@cache
def _column_keys(model: type[PartData]) -> dict[str, str]:
    """The keys that a column can hold, by their letters alone: `MTTF_d` is `mttfd`."""
    declared = Declared.known_keys() if "declared" in model.model_fields else []
    keys = [*model.known_keys(), *declared, *_TASK_COLUMNS, *_SOFTWARE_COLUMNS]
    return {key.replace("_", ""): key for key in keys if key not in _NESTED_KEYS} | {"λd": "lambda_d"}


def read_table(
    model: type[P], key: str, sheets: list[list[Row]], file: str, findings: list[Finding], unread: set[str]
) -> list[P]:
    """`key` is the column that names each row, and marks the header."""
    headers = [next((index for index, row in enumerate(rows) if row.is_header(key)), None) for rows in sheets]
    if all(header is None for header in headers):
        example = "id, title and mttfd" if key == "id" else "tag, component and nop"
        message = f"No row has a column named '{key}'. Add a header row with the keys, such as {example}."
        raise Code.UNREADABLE_FILE.error(Location(file), message)
    entries = []
    for rows, header in zip(sheets, headers, strict=True):
        if header is None:
            findings += [
                Code.SHEET_NOT_READ.at(row.location, f"The sheet has no column '{key}', and is not read.")
                for row in rows[:1]
            ]
            continue
        columns = _read_header(rows[header], model, findings)
        if header:
            columns = with_hours_above(columns, rows[header - 1])
        for row in entry_rows(rows, header, key, findings):
            raw = _read_row(row, columns, findings)
            findings += hours_stated_elsewhere(row, columns)
            if entry := validate(model, raw, findings):
                entries.append(entry)
            else:
                unread.add(raw.get("id", ""))
    return entries


def _read_header(row: Row, model: type[PartData], findings: list[Finding]) -> list[Column]:
    keys = _column_keys(model)
    columns: list[Column] = []
    for cell in row.cells:
        if cell.is_struck_out:
            message = f"The heading '{cell.struck}' is struck through, and its column is not read."
            findings.append(Code.LEFT_OUT.at(row.location, message))
            columns.append(Column("", None, "", struck_out=True))
            continue
        heading = " ".join(unicodedata.normalize("NFKC", cell.text).split())
        bracketed = _HEADING.fullmatch(heading)
        name, unit = bracketed.groups() if bracketed else (heading, "")
        key = keys.get(key_form(name).replace("_", ""))
        if heading and any((key or heading) == (column.key or column.heading) for column in columns):
            findings.append(
                Code.DUPLICATE_KEY.at(row.location, f"There are two columns for '{heading}'. Keep one.")
            )
        elif key is None and model is Fitted and key_form(name) in _NOT_OF_A_FITTED_PART:
            message = (
                f"The column '{heading}' is not calculated with here. "
                f"Give it on {_NOT_OF_A_FITTED_PART[key_form(name)]}, and rename or delete the column."
            )
            findings.append(Code.IGNORED_VALUE.at(row.location, message))
        elif heading and key is None:
            hint = did_you_mean(name, keys.values())
            message = f"The column '{heading}' is kept as an extra field, and not calculated with.{hint}"
            findings.append(Code.EXTRA_COLUMN.at(row.location, message))
        columns.append(Column(heading, key, unit.strip()))
    return columns


def _read_row(row: Row, columns: list[Column], findings: list[Finding]) -> RawMapping:
    raw = RawMapping(row.location)
    for index, cell in enumerate(row.cells):
        column = columns[index] if index < len(columns) else Column("", None, "")
        if not cell or column.struck_out:
            continue
        if problem := _problem(cell, column, index):
            findings.append(Code.INVALID_VALUE.at(row.location, problem))
            continue
        if cell.struck:
            message = f"'{cell.struck}' in {cell.label} is struck through, and is not read."
            findings.append(Code.LEFT_OUT.at(row.location, message))
        if cell.text and not (column.key in QUANTITIES and cell.text.casefold() in _DASHES):
            _place(raw, column, RawText.at(with_unit(cell, column), row.location))
            raw.caveat = raw.caveat or _caveat(cell, column, columns[index + 1 :][: cell.merged_over])
    if "declared" in raw and "source" in raw:
        raw["declared"].put("source", raw.pop("source"), row.location)
    return raw


def _problem(cell: Cell, column: Column, index: int) -> str:
    if not column.heading and not cell.is_struck_out:
        return (
            f"'{cell.text}' stands in column {index + 1}, which has no heading. Add one; "
            "if a comma has split a number or text, put that in quotes."
        )
    why = cell.why_unusable
    if cell.struck and column.key not in _DESCRIPTIONS:
        why = f"has '{cell.struck}' struck through. Delete that, or take the line off it"
    elif column.key in QUANTITIES and re.search(r"(?s)\d.*\n.*\d", cell.text):
        why = "has numbers on several lines. Keep one"
    elif column.key in QUANTITIES:
        why = why or cell.why_no_quantity
    return why and f"{column.heading}: {cell.label} {why}."


def _caveat(cell: Cell, column: Column, covered: list[Column]) -> str:
    """How what is read may differ from what the author sees."""
    if column.key in _DESCRIPTIONS:
        return ""
    if cell.why_unseen:
        return f"{cell.label} {cell.why_unseen}"
    others = [other.heading for other in covered if other.key not in _DESCRIPTIONS]
    return f"{cell.label} is merged over {others[0]}, and is read only as {column.heading}" if others else ""


def _place(raw: RawMapping, column: Column, value: RawText) -> None:
    if column.key is None:
        group, key = "extra", column.heading
    elif column.key in _TASK_COLUMNS:
        group, key = "tasks", _TASK_COLUMNS[column.key]
    elif column.key in _SOFTWARE_COLUMNS:
        group, key = "software", _SOFTWARE_COLUMNS[column.key]
    elif column.key in Declared.model_fields and column.key not in PartData.model_fields:
        group, key = "declared", column.key
    else:
        raw.put(column.key, value, raw.location)
        return
    if group not in raw:
        raw.put(group, RawMapping(raw.location), raw.location)
    raw[group].put(key, value, raw.location)
