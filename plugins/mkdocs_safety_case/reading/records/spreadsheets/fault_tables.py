"""An FMEA's rows as failure modes."""

import re
from collections.abc import Iterator

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.failure_modes import Fault, of_component, of_tag
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.messages import msg
from mkdocs_safety_case.model.origin import RawMapping, RawText
from mkdocs_safety_case.model.spelling import tag_form
from mkdocs_safety_case.reading.formats.rows import Cell, Row
from mkdocs_safety_case.reading.records.spreadsheets import row_values
from mkdocs_safety_case.reading.records.spreadsheets.column_files import tidy, word_form
from mkdocs_safety_case.reading.records.spreadsheets.row_values import DASHES
from mkdocs_safety_case.reading.records.spreadsheets.table_kinds import (
    MORE_KEYS,
    Column,
    Sheet,
    TableKind,
    letters_of,
)
from mkdocs_safety_case.reading.records.validation import invalid_values, validate

_SUBJECT = ("tag", "component", "subsystem")


class _FaultTable(TableKind[Fault]):
    """A table in faults/, with a row for each failure mode."""

    name = "faults"
    naming = ("tag", "component")
    keys = (*(key for key in Fault.known_keys() if key != "extra"), MORE_KEYS)
    needed_columns = msg("a column named 'tag' or 'component', beside 'name' for the failure mode")
    example_keys = ("tag", "name", "effect", "detection")
    descriptions = ("effect", "reaction")
    exported_sheet = "Fault data"
    fillable = _SUBJECT

    def key_named(self, name: str) -> str | None:
        return "name" if letters_of(name) == "failuremode" else super().key_named(name)

    def is_header(self, columns: list[Column]) -> bool:
        return any(column.key == "name" for column in columns)

    def may_hold_entries(self, rows: list[Row], read: list[Sheet]) -> bool:
        known = {word_form(column.heading) for sheet in read for column in sheet.columns if column.key}
        return any(len(known.intersection(map(word_form, row.texts))) > 1 for row in rows)

    def faults_of(self, key: str, value: RawText) -> list[Finding]:
        return [] if value in DASHES else invalid_values(Fault, RawMapping.of(key, value, value.location))

    def entry_rows(self, sheet: Sheet, findings: list[Finding]) -> Iterator[Row]:
        positions = [
            sheet.positions[key] for key in _SUBJECT if sheet.fills_down(key) and key in sheet.positions
        ]
        above: Row | None = None
        for row in sheet.filled_rows():
            cells = sheet.all_cells(row)
            # A row that names its own part repeats nothing of the last one's.
            if above and not any(sheet.cell(row, key) for key in self.naming):
                for index in (index for index in positions if not cells[index]):
                    before = above.cell(index)
                    cells[index] = Cell(before.text.replace("\n", "; "), cells[index].name, before.struck)
            above = Row(row.location, cells)
            subject = next((key for key in self.naming if sheet.cell(above, key)), "name")
            reasons = (row_values.why_no_entry(above, sheet.positions[key]) for key in (subject, "name"))
            if reason := next(filter(None, reasons), None):
                findings.append(Code.LEFT_OUT.at(row.location, reason))
            else:
                yield above

    def ids_of(self, sheet: Sheet, row: Row) -> list[str]:
        """The subjects of its tags, or of its component."""
        subsystem = tidy(sheet.text(row, "subsystem"))
        tags = [of_tag(tag, subsystem) for tag in _tags_in(sheet.text(row, "tag"))]
        return tags or [of_component(tidy(sheet.text(row, "component")))]

    def read(self, sheets: list[Sheet], findings: list[Finding], unread: set[str]) -> list[Fault]:
        return [
            fault
            for sheet in sheets
            for row in self.entry_rows(sheet, findings)
            for fault in self._faults(row, sheet, findings)
        ]

    def _faults(self, row: Row, sheet: Sheet, findings: list[Finding]) -> list[Fault]:
        values = row_values.values_of(row, sheet, self.descriptions, findings)
        raw = RawMapping(row.location, values.caveat)
        for column, value in values.cells:
            if column.key is None:
                raw.put_under("extra", column.heading, value)
            elif value not in DASHES:
                is_name = column.key in _SUBJECT[1:]
                raw.put(column.key, RawText.at(tidy(value), row.location) if is_name else value)
        row_values.add_more_keys(raw, values.more_keys, findings)
        if (fault := validate(Fault, raw, findings)) is None:
            return []
        tags = _tags_in(fault.tag)
        if not tags and (fault.subsystem or not fault.component):
            message = msg(
                "The row names no part. Give its tag, or a component with no subsystem; "
                "or list them under 'fill_down' in the columns file, if a blank cell repeats the one above."
            )
            findings.append(Code.MISSING_KEY.at(row.location, message))
            return []
        return [fault.model_copy(update={"tag": tag}) for tag in tags or [""]]


def _tags_in(text: str) -> list[str]:
    return [tag.strip() for tag in re.split(r"[;,\n]", text) if tag_form(tag)]


FAULTS = _FaultTable()
