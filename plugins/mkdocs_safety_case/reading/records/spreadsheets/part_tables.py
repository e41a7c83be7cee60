"""A table's rows as components, or as fitted parts."""

import unicodedata
from collections.abc import Iterator
from typing import TypeVar

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.hardware import Component, Declared, PartData
from mkdocs_safety_case.model.keys import EDITORIAL
from mkdocs_safety_case.model.machine import Fitted
from mkdocs_safety_case.model.messages import Message, msg, sentences
from mkdocs_safety_case.model.origin import RawMapping, RawText
from mkdocs_safety_case.model.spelling import is_safe_id, key_form, tag_form
from mkdocs_safety_case.reading.formats.rows import Row
from mkdocs_safety_case.reading.records.spreadsheets import row_values
from mkdocs_safety_case.reading.records.spreadsheets.table_kinds import MORE_KEYS, Column, Sheet, TableKind
from mkdocs_safety_case.reading.records.spreadsheets.units import units_stated_elsewhere
from mkdocs_safety_case.reading.records.validation import invalid_values, validate

P = TypeVar("P", bound=PartData)
_NESTED_KEYS = {"waivers", "review", "extra", "failure_modes", "software", "tasks", "declared", "hsr"}
_TASK_COLUMNS = {"task": "task", "interval": "interval", "task_by": "by"}
_SOFTWARE_COLUMNS = {"software_level": "level", "software_source": "source"}
_NOT_OF_A_FITTED_PART = {"qty": msg("each use"), **dict.fromkeys(Declared.known_keys(), msg("the component"))}
_LONGEST_PART_NUMBER = 80


class _PartTable(TableKind[P]):
    """A table with the data of one part in each row."""

    def __init__(self, model: type[P]) -> None:
        self.model = model
        self.descriptions = (*model.keys_in(EDITORIAL), "manufacturer", "part_number", "source")
        declared = Declared.known_keys() if "declared" in model.model_fields else []
        keys = [*model.known_keys(), *declared, *_TASK_COLUMNS, *_SOFTWARE_COLUMNS, MORE_KEYS]
        self.keys = tuple(key for key in dict.fromkeys(keys) if key not in _NESTED_KEYS)

    def faults_of(self, key: str, value: RawText) -> list[Finding]:
        raw = RawMapping(value.location)
        _place(raw, Column(key, key), value)
        return [] if row_values.is_no_quantity(key, value) else invalid_values(self.model, raw)

    def entry_rows(self, sheet: Sheet, findings: list[Finding]) -> Iterator[Row]:
        for row in sheet.filled_rows():
            if reason := row_values.why_no_entry(row, sheet.positions[sheet.naming]):
                findings.append(Code.LEFT_OUT.at(row.location, reason))
            else:
                yield row

    def ids_of(self, sheet: Sheet, row: Row) -> list[str]:
        return [_as_id(sheet.text(row, sheet.naming))]

    def read(self, sheets: list[Sheet], findings: list[Finding], unread: set[str]) -> list[P]:
        entries = []
        for sheet in sheets:
            for row in self.entry_rows(sheet, findings):
                findings += units_stated_elsewhere(row, sheet.columns)
                if entry := self._entry(self._read_row(row, sheet, findings), sheet, findings):
                    entries.append(entry)
                elif sheet.naming != "tag":
                    unread.update(self.ids_of(sheet, row))
        return entries

    def _entry(self, raw: RawMapping, sheet: Sheet, findings: list[Finding]) -> P | None:
        return validate(self.model, raw, findings)

    def _read_row(self, row: Row, sheet: Sheet, findings: list[Finding]) -> RawMapping:
        descriptions = [key for key in self.descriptions if key != sheet.naming]
        values = row_values.values_of(row, sheet, descriptions, findings)
        raw = RawMapping(row.location, values.caveat)
        for column, value in values.cells:
            _place(raw, column, value)
        if "declared" in raw and "source" in raw:
            raw["declared"].put("source", raw.pop("source"), row.location)
        row_values.add_more_keys(raw, values.more_keys, findings)
        return raw


class _ComponentTable(_PartTable[Component]):
    """A table with a row for each component."""

    name = "components"
    naming = ("id", "part_number")
    needed_columns = msg("a column named 'id', or else 'part_number'")
    example_keys = ("id", "title", "mttfd")
    exported_sheet = "Component data"

    def namings(self, *, has_column_file: bool) -> list[tuple[str, ...]]:
        """Beside a sheet with ids, one with part numbers alone may be a price list, and is not read."""
        return [self.naming] if has_column_file else [("id",), ("part_number",)]

    def is_header(self, columns: list[Column]) -> bool:
        """The exported sheet Parts has part numbers too, but its MTTFd is calculated for one use."""
        is_register = {"Working", "T10d (years)"} <= {column.heading for column in columns}
        return not is_register or any(column.key == "id" for column in columns)

    def _entry(self, raw: RawMapping, sheet: Sheet, findings: list[Finding]) -> Component | None:
        number, given = (_as_id(str(raw.get(key, ""))) for key in ("part_number", "id"))
        if sheet.naming == "id" and (not given or given != number or is_safe_id(given)):
            return validate(Component, raw, findings)
        if not tag_form(number) or len(number) > _LONGEST_PART_NUMBER:
            unfit = msg("'{number}' cannot name the component.", number=number)
            problem = unfit if number else msg("The row has no part number.")
            advice = msg("Give a part number of up to {limit} characters.", limit=_LONGEST_PART_NUMBER)
            code = Code.INVALID_VALUE if number else Code.MISSING_KEY
            findings.append(code.at(raw.location, sentences(problem, advice)))
            return None
        # A part number need not be safe as a file name: its page gets a name that is.
        raw.put("id", "by-part-number")
        component = validate(Component, raw, findings)
        return component and component.model_copy(update={"id": number})


class _FittedTable(_PartTable[Fitted]):
    """A table with a row for each fitted part."""

    name = "fitted"
    naming = ("tag",)
    needed_columns = msg("a column named 'tag'")
    example_keys = ("tag", "component", "nop")
    exported_sheet = "Fitted data"

    def misplaced(self, heading: str) -> Message | None:
        return _NOT_OF_A_FITTED_PART.get(key_form(heading))


def _as_id(text: str) -> str:
    """A part number as an id, in which any kind of space is a plain one."""
    return " ".join(unicodedata.normalize("NFC", text).split())


def _place(raw: RawMapping, column: Column, value: RawText) -> None:
    """Puts a cell's value under its key, or into the group of keys that it belongs to."""
    if column.key is None:
        raw.put_under("extra", column.heading, value)
    elif column.key in _TASK_COLUMNS:
        raw.put_under("tasks", _TASK_COLUMNS[column.key], value)
    elif column.key in _SOFTWARE_COLUMNS:
        raw.put_under("software", _SOFTWARE_COLUMNS[column.key], value)
    elif column.key in Declared.model_fields and column.key not in PartData.model_fields:
        raw.put_under("declared", column.key, value)
    elif column.key == "component":
        raw.put(column.key, RawText.at(_as_id(value), value.location))
    else:
        raw.put(column.key, value)


COMPONENTS, FITTED = _ComponentTable(Component), _FittedTable(Fitted)
