"""NAME.columns.yml, which says what the headings and words of the table beside it mean."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Fields, Many, Ref, Reference
from mkdocs_safety_case.model.findings import Finding, InputError
from mkdocs_safety_case.model.keys import administrative
from mkdocs_safety_case.model.messages import msg
from mkdocs_safety_case.model.origin import Location, RawMapping
from mkdocs_safety_case.model.spelling import key_form, not_a_choice
from mkdocs_safety_case.reading.formats.decoding import code_page_named
from mkdocs_safety_case.reading.formats.yaml_reader import read_yaml
from mkdocs_safety_case.reading.records.validation import invalid_value, validate

ENDING = ".columns.yml"
EXTRA, IGNORE, READ = "extra", "ignore", "read"
_NAME = re.compile(r"(.+)\.columns\.ya?ml", re.IGNORECASE)
_NOT_KEYS = msg("The file must be keys and values, such as 'columns: {{Fehler: title}}'.")


class Columns(Fields):
    """A file `NAME.columns.yml`, which says how to read the table `NAME` beside it."""

    columns: dict[str, Ref] = administrative(
        "columns", "For each heading: its key, or `extra`, or `ignore`.", {}
    )
    values: dict[str, dict[str, Ref]] = administrative(
        "values", "For each key: your words, and what each means.", {}
    )
    sheets: dict[str, Ref] = administrative("sheets", "For a workbook's sheets: `read` or `ignore`.", {})
    fill_down: Many[Ref] = administrative(
        "fill down", "Hazards and faults: the keys whose blank cells repeat the cell above.", ()
    )


@dataclass(frozen=True)
class Entry:
    """One line of the file: the user's word, and what it means."""

    word: str
    meaning: str
    location: Location


@dataclass(frozen=True)
class ColumnFile:
    """A columns file as it was read, with its entries by the `word_form` of the user's word."""

    file: str = ""
    columns: dict[str, Entry] = field(default_factory=dict)
    values: dict[str, dict[str, Entry]] = field(default_factory=dict)
    sheets: dict[str, Entry] = field(default_factory=dict)
    fill_down: tuple[Reference, ...] = ()

    def says_of_sheet(self, name: str | None) -> str | None:
        entry = self.sheets.get(word_form(name or ""))
        return key_form(entry.meaning) if entry else None

    def translated(self, key: str | None, text: str) -> str:
        words = self.values.get(key or "")
        entry = words.get(word_form(text)) if words else None
        return entry.meaning if entry else text


NO_COLUMN_FILE = ColumnFile()


def tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).split())


def word_form(text: str) -> str:
    return tidy(text).casefold()


def is_column_file(path: Path) -> bool:
    return _NAME.fullmatch(path.name) is not None


def column_files_of(table: Path, files: Iterable[Path]) -> list[Path]:
    """The columns files that belong to a table. They may omit the encoding in a name like parts.gbk.csv."""
    plain = Path(table.stem)
    names = {
        word_form(plain.name),
        word_form(plain.stem if code_page_named(plain.suffix[1:]) else plain.name),
    }
    return [
        file
        for file in files
        if file.parent == table.parent
        and (name := _NAME.fullmatch(file.name))
        and word_form(name[1]) in names
    ]


def read_column_file(text: str, file: str, findings: list[Finding]) -> ColumnFile:
    if all(line.strip()[:1] in ("", "#") for line in text.split("\n")):
        return ColumnFile(file)
    faults: list[Finding] = []
    typed = read_yaml(text, Location(file), faults, own_keys=True, if_not_keys=_NOT_KEYS)
    raw = RawMapping(typed.location)
    for key, entry in _entries_once(typed, faults):
        raw.put(key_form(key), entry, typed.key_locations[key])
    written = validate(Columns, raw, faults) or Columns()
    column_file = ColumnFile(
        file,
        _entries(raw.get("columns") if written.columns else None, faults),
        {
            key_form(key): _entries(words, faults)
            for key, words in (_entries_once(raw["values"], faults) if written.values else ())
            if isinstance(words, RawMapping)
        },
        _entries(raw.get("sheets") if written.sheets else None, faults),
        written.fill_down,
    )
    faults += [
        invalid_value(entry.location, entry.word, not_a_choice(entry.meaning, (READ, IGNORE)))
        for entry in column_file.sheets.values()
        if key_form(entry.meaning) not in (READ, IGNORE)
    ]
    stop_at_errors(faults, findings)
    return column_file


def stop_at_errors(faults: list[Finding], findings: list[Finding]) -> None:
    """Stops reading a table whose columns are in doubt, since each row would repeat the fault."""
    first = next((fault for fault in faults if fault.is_error), None)
    findings += [fault for fault in faults if fault is not first]
    if first:
        raise InputError(first)


def _entries_once(mapping: RawMapping, faults: list[Finding]) -> Iterator[tuple[str, object]]:
    seen: dict[str, str] = {}
    for word, value in mapping.items():
        if (first := seen.setdefault(word_form(word), word)) != word:
            message = msg(
                "'{word}' is already given on line {line}. Keep one.",
                word=word,
                line=mapping.key_locations[first].line,
            )
            faults.append(Code.DUPLICATE_KEY.at(mapping.key_locations[word], message))
        yield word, value


def _entries(mapping: RawMapping | None, faults: list[Finding]) -> dict[str, Entry]:
    if mapping is None:
        return {}
    return {
        word_form(word): Entry(word, str(meaning).strip(), mapping.key_locations[word])
        for word, meaning in _entries_once(mapping, faults)
    }
