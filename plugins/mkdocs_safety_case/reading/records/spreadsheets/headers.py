"""Finds a sheet's header row and what each column holds, and checks a columns file against its table."""

import re
from collections.abc import Iterator

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.messages import Message, listed, msg, sentences
from mkdocs_safety_case.model.origin import RawText
from mkdocs_safety_case.model.spelling import key_form, suggestion
from mkdocs_safety_case.reading.formats.rows import Cell, Row
from mkdocs_safety_case.reading.records.spreadsheets import units
from mkdocs_safety_case.reading.records.spreadsheets.column_files import (
    EXTRA,
    IGNORE,
    READ,
    ColumnFile,
    Entry,
    tidy,
    word_form,
)
from mkdocs_safety_case.reading.records.spreadsheets.table_kinds import Column, Sheet, TableKind
from mkdocs_safety_case.reading.records.validation import key_advice

_BRACKETED = re.compile(r"(?P<name>[^(\[]*)[(\[](?P<unit>[^)\]]*)[)\]]")


def name_and_unit(heading: str) -> tuple[str, str]:
    bracketed = _BRACKETED.fullmatch(heading)
    return (bracketed["name"].strip(), bracketed["unit"].strip()) if bracketed else (heading, "")


class Headers:
    """Reads headings by the keys of a kind of table, and by its columns file."""

    def __init__(self, kind: TableKind[Fields], column_file: ColumnFile) -> None:
        self.kind = kind
        self.column_file = column_file

    def marks(self, text: str, naming: tuple[str, ...]) -> bool:
        """Whether the text is the heading of one of these keys."""
        if entry := self.entry_for(text):
            return self.kind.key_named(entry.meaning) in naming
        return key_form(text) in naming

    def sheet_of(self, rows: list[Row], naming: tuple[str, ...]) -> Sheet | None:
        """The rows as a sheet, if one of them is a header with a column of `naming`."""
        start = next((index for index, row in enumerate(rows) if self._keys_if_header(row, naming)), None)
        if start is None:
            return None
        if self.column_file.file or len(naming) > 1:
            # Headings merged over two rows: the lower one has the single columns.
            found = [len(self._keys_if_header(row, naming)) for row in rows[start : start + 2]]
            start += found.index(max(found))
        header, columns = rows[start], [self._column(cell) for cell in rows[start].cells]
        if start:
            columns = units.with_text_above(columns, rows[start - 1])
        key = next(key for key in naming if any(column.key == key for column in columns))
        return Sheet(rows[:start], header, rows[start + 1 :], columns, key, self.column_file)

    def _keys_if_header(self, row: Row, naming: tuple[str, ...]) -> list[str]:
        if not any(self.marks(text, naming) for text in row.texts):
            return []
        columns = [self._column(cell) for cell in row.cells]
        return [column.key for column in columns if column.key] if self.kind.is_header(columns) else []

    def entry_for(self, heading: str) -> Entry | None:
        if not (entries := self.column_file.columns):
            return None
        return entries.get(word_form(heading)) or entries.get(name_and_unit(word_form(heading))[0])

    def _column(self, cell: Cell) -> Column:
        if cell.is_struck_out:
            return Column("", unread=True)
        heading = tidy(cell.text)
        entry = self.entry_for(heading)
        name, unit = name_and_unit(entry.meaning if entry else heading)
        key = self.kind.key_named(name)
        if entry and key in units.QUANTITIES and not unit and not self.kind.key_named(heading):
            unit = units.unit_in(heading, key)
        return Column(heading, key, unit, unread=bool(entry) and key_form(name) == IGNORE, entry=entry)

    def findings_on(self, sheet: Sheet) -> Iterator[Finding]:
        here, seen = sheet.header.location, dict[tuple[bool, str], Column]()
        for cell, column in zip(sheet.header.cells, sheet.columns, strict=True):
            heading, key = column.heading, column.key
            if cell.is_struck_out:
                message = msg(
                    "The heading '{text}' is struck through, and its column is not read.", text=cell.struck
                )
                yield Code.LEFT_OUT.at(here, message)
            if not heading or column.unread:
                continue
            first = seen.setdefault((bool(key), key or heading), column)
            if first is not column and word_form(first.heading) == word_form(heading):
                message = msg(
                    "There are two columns for '{heading}'. Keep one, or rename one in the table.",
                    heading=heading,
                )
                yield Code.DUPLICATE_KEY.at(here, message)
            elif first is not column and key and (entry := column.entry or first.entry):
                message = msg(
                    "'{first}' and '{heading}' would both be read as {key}. "
                    "Keep one, and set the other to extra or ignore.",
                    first=first.heading,
                    heading=heading,
                    key=key,
                )
                yield Code.DUPLICATE_KEY.at(entry.location, message)
            elif first is not column:
                message = msg("There are two columns for '{heading}'. Keep one.", heading=heading)
                yield Code.DUPLICATE_KEY.at(here, message)
            elif column.entry and key and units.contradicts(heading, key, column.unit):
                message = msg(
                    "The heading '{heading}' gives another unit than '{unit}'. Correct one.",
                    heading=heading,
                    unit=column.unit,
                )
                yield Code.INVALID_VALUE.at(column.entry.location, message)
            elif not key and not column.entry:
                yield self._extra_column(sheet, heading)

    def _extra_column(self, sheet: Sheet, heading: str) -> Finding:
        name = name_and_unit(heading)[0]
        if place := self.kind.misplaced(name):
            message = msg(
                "The column '{heading}' is not calculated with here. "
                "Give it on {place}, and rename or delete the column.",
                heading=heading,
                place=place,
            )
            return Code.IGNORED_VALUE.at(sheet.header.location, message, about=sheet.subject(heading))
        kept = msg(
            "The column '{heading}' is kept as an extra field, and not calculated with.", heading=heading
        )
        message = sentences(kept, suggestion(name, self.kind.keys))
        return Code.EXTRA_COLUMN.at(sheet.header.location, message, about=sheet.subject(heading))


def against_kind(column_file: ColumnFile, kind: TableKind[Fields]) -> Iterator[Finding]:
    """The errors of a columns file that names keys or values which this kind of table cannot have."""

    def no_key(name: str, *others: str) -> Message:
        problem = msg("'{name}' is not a key of a table in {folder}/.", name=name, folder=kind.name)
        return sentences(problem, key_advice(name, [*kind.keys, *others]))

    for entry in column_file.columns.values():
        name, unit = name_and_unit(entry.meaning)
        key = kind.key_named(name)
        if key is None and key_form(name) not in (EXTRA, IGNORE):
            yield Code.UNKNOWN_KEY.at(entry.location, no_key(name, EXTRA, IGNORE))
        elif unit and key not in units.QUANTITIES:
            message = msg("{name} takes no unit. Remove '{unit}'.", name=name, unit=unit)
            yield Code.INVALID_VALUE.at(entry.location, message)
    for name, words in column_file.values.items():
        key = kind.key_named(name)
        if key != name:
            advice = msg("Write {key} in place of '{name}'.", key=key, name=name) if key else no_key(name)
            yield from (Code.UNKNOWN_KEY.at(entry.location, advice) for entry in list(words.values())[:1])
            continue
        for entry in words.values():
            yield from kind.faults_of(name, RawText.at(entry.meaning, entry.location))
    for item in column_file.fill_down:
        if kind.key_named(item.id) not in kind.fillable:
            allowed = msg("Only these can: {keys}.", keys=listed(kind.fillable))
            problem = msg("'{key}' cannot be filled down here.", key=item.id)
            message = sentences(problem, allowed if kind.fillable else msg("Remove it."))
            yield Code.INVALID_VALUE.at(item.location, message)


def against_table(column_file: ColumnFile, sheets: list[Sheet], kind: TableKind[Fields]) -> Iterator[Finding]:
    """The errors of a columns file that names sheets or headings which its table lacks."""
    present = {column.entry for sheet in sheets for column in sheet.columns}
    names = {word_form(sheet.header.location.sheet or "") for sheet in sheets}
    for form, entry in column_file.sheets.items():
        if key_form(entry.meaning) == READ and form not in names and names != {""}:
            message = msg(
                "The workbook has no sheet '{name}' with a header row. Correct the name.", name=entry.word
            )
            yield Code.INVALID_VALUE.at(entry.location, message)
    for entry in column_file.columns.values():
        if entry not in present:
            unlisted = [heading for sheet in sheets for heading in _unlisted(sheet)]
            yield _not_found(entry, unlisted)
            continue
        # Sheets may differ in their columns, but one that has an unknown column may have renamed this.
        key = kind.key_named(name_and_unit(entry.meaning)[0])
        for sheet in sheets:
            if key and key not in sheet.positions and (unlisted := _unlisted(sheet)):
                yield _not_found(entry, unlisted, sheet.header.location.sheet)


def absent_headings(column_file: ColumnFile, sheets: list[list[Row]]) -> Iterator[Finding]:
    """The errors for the headings of a columns file that stand nowhere in a table without a header."""
    forms = {word_form(text) for rows in sheets for row in rows for text in row.texts}
    forms |= {name_and_unit(form)[0] for form in forms}
    return (_not_found(entry, []) for form, entry in column_file.columns.items() if form not in forms)


def _unlisted(sheet: Sheet) -> list[str]:
    return [column.heading for column in sheet.columns if column.heading and not (column.key or column.entry)]


def _not_found(entry: Entry, unlisted: list[str], sheet: str | None = None) -> Finding:
    problem = msg("The table has no column '{name}'.", name=entry.word)
    if sheet is not None:
        problem = msg("The sheet {sheet} has no column '{name}'.", sheet=sheet, name=entry.word)
    headings = listed(f"'{each}'" for each in unlisted)
    others = msg("Give a key, or extra, to: {headings}.", headings=headings) if unlisted else None
    message = sentences(problem, msg("If it was renamed, give its new heading here."), others)
    return Code.COLUMN_NOT_FOUND.at(entry.location, message, about=entry.word)
