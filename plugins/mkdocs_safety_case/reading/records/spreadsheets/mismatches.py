"""Where a columns file does not fit its kind of table, or the table itself."""

from collections.abc import Iterator

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.origin import RawText
from mkdocs_safety_case.model.spelling import did_you_mean, key_form
from mkdocs_safety_case.reading.formats.rows import Row
from mkdocs_safety_case.reading.records.spreadsheets.column_files import (
    EXTRA,
    IGNORE,
    READ,
    ColumnFile,
    word_form,
)
from mkdocs_safety_case.reading.records.spreadsheets.headers import name_and_unit
from mkdocs_safety_case.reading.records.spreadsheets.kind import Sheet, TableKind
from mkdocs_safety_case.reading.records.spreadsheets.units import QUANTITIES


def against_kind(column_file: ColumnFile, kind: TableKind[Fields]) -> Iterator[Finding]:
    def no_key(name: str, *others: str) -> str:
        known = [*kind.keys, *others]
        advice = did_you_mean(name, known) or f" The keys are: {', '.join(known)}."
        return f"'{name}' is not a key of a table in {kind.name}/.{advice}"

    for entry in column_file.columns.values():
        name, unit = name_and_unit(entry.meaning)
        key = kind.key_named(name)
        if key is None and key_form(name) not in (EXTRA, IGNORE):
            yield Code.UNKNOWN_KEY.at(entry.location, no_key(name, EXTRA, IGNORE))
        elif unit and key not in QUANTITIES:
            yield Code.INVALID_VALUE.at(entry.location, f"{name} takes no unit. Remove '{unit}'.")
    for name, words in column_file.values.items():
        key = kind.key_named(name)
        if key != name:
            advice = f"Write {key} in place of '{name}'." if key else no_key(name)
            yield from (Code.UNKNOWN_KEY.at(entry.location, advice) for entry in list(words.values())[:1])
            continue
        for entry in words.values():
            yield from kind.faults_of(name, RawText.at(entry.meaning, entry.location))
    for item in column_file.fill_down:
        if kind.key_named(item.id) not in kind.fillable:
            allowed = f"Only these can: {', '.join(kind.fillable)}." if kind.fillable else "Remove it."
            yield Code.INVALID_VALUE.at(item.location, f"'{item.id}' cannot be filled down here. {allowed}")


def against_table(column_file: ColumnFile, sheets: list[Sheet], kind: TableKind[Fields]) -> Iterator[Finding]:
    present = {column.entry for sheet in sheets for column in sheet.columns}
    names = {word_form(sheet.header.location.sheet or "") for sheet in sheets}
    for form, entry in column_file.sheets.items():
        if key_form(entry.meaning) == READ and form not in names and names != {""}:
            message = f"The workbook has no sheet '{entry.word}' with a header row. Correct the name."
            yield Code.INVALID_VALUE.at(entry.location, message)
    for entry in column_file.columns.values():
        if entry not in present:
            unlisted = [heading for sheet in sheets for heading in _unlisted(sheet)]
            yield Code.COLUMN_NOT_FOUND.at(entry.location, _lacks("The table", entry.word, unlisted))
            continue
        # Sheets may differ in their columns, but one that has an unknown column may have renamed this.
        key = kind.key_named(name_and_unit(entry.meaning)[0])
        for sheet in sheets:
            if key and key not in sheet.positions and (unlisted := _unlisted(sheet)):
                message = _lacks(f"The sheet {sheet.header.location.sheet}", entry.word, unlisted)
                yield Code.COLUMN_NOT_FOUND.at(entry.location, message)


def absent_headings(column_file: ColumnFile, sheets: list[list[Row]]) -> Iterator[Finding]:
    """For a table whose header was not found."""
    forms = {word_form(text) for rows in sheets for row in rows for text in row.texts}
    forms |= {name_and_unit(form)[0] for form in forms}
    for form, entry in column_file.columns.items():
        if form not in forms:
            yield Code.COLUMN_NOT_FOUND.at(entry.location, _lacks("The table", entry.word, []))


def _unlisted(sheet: Sheet) -> list[str]:
    return [column.heading for column in sheet.columns if column.heading and not (column.key or column.entry)]


def _lacks(table: str, heading: str, unlisted: list[str]) -> str:
    quoted = ", ".join(f"'{each}'" for each in unlisted)
    others = f" Give a key, or {EXTRA}, to: {quoted}." if unlisted else ""
    return f"{table} has no column '{heading}'. If it was renamed, give its new heading here.{others}"
