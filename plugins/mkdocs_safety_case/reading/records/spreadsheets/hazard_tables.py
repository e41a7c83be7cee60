"""A table with a row for each scenario, as hazards."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.hazards import RISK_PARAMETERS, Hazard
from mkdocs_safety_case.model.origin import RawMapping, RawText
from mkdocs_safety_case.model.spelling import key_form
from mkdocs_safety_case.reading.formats.rows import Row
from mkdocs_safety_case.reading.records.spreadsheets.column_files import EXTRA, word_form
from mkdocs_safety_case.reading.records.spreadsheets.hazard_ids import functions_in, hazard_id, name_form
from mkdocs_safety_case.reading.records.spreadsheets.kind import MORE_KEYS, Column, Sheet, TableKind
from mkdocs_safety_case.reading.records.spreadsheets.row_values import DASHES, add_more_keys, values_of
from mkdocs_safety_case.reading.records.spreadsheets.scenario_rows import (
    FILLABLE,
    HAZARD_KEYS,
    RATING,
    scenario_rows,
)
from mkdocs_safety_case.reading.records.spreadsheets.scenario_values import (
    OWN_PARAMETER,
    SCENARIO_KEYS,
    fill_scenario,
    scenario_faults,
)
from mkdocs_safety_case.reading.records.validation import invalid_values, validate

# Among a row's more keys, this one holds those of the hazard.
OF_THE_HAZARD = "hazard"
_GIVE_A_LEVEL = (*RISK_PARAMETERS, "mplr", "method", "failure_mode", "person")
_CLASS_NUMBERS = frozenset("012345")
_HOW_TO_REPEAT = "or list it under 'fill_down' in the columns file, if a blank cell repeats the one above."
_BARE_RATING = re.compile(r"(?:[SEFCP]|M?PLr?)? ?[0-4a-e]", re.IGNORECASE)


@dataclass
class _Rows:
    """What the rows of one hazard have said so far."""

    hazard: RawMapping
    scenarios: list[RawMapping] = field(default_factory=list)
    functions: dict[str, RawText] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)


class _HazardTable(TableKind[Hazard]):
    name = "hazards"
    naming = ("id", "title")
    keys = (*HAZARD_KEYS, *SCENARIO_KEYS, MORE_KEYS)
    needed_columns = "a column named 'title' or 'id', beside one of a scenario"
    example_keys = "function, title, person and severity"
    descriptions = ("use_case", "rationale", "source")
    exported_sheet = "Hazard data"
    fillable = FILLABLE

    def key_named(self, name: str) -> str | None:
        return key_form(name) if key_form(name).startswith(OWN_PARAMETER) else super().key_named(name)

    def is_header(self, columns: list[Column]) -> bool:
        """A title block may have a cell Title, too."""
        keys = [column.key for column in columns if column.key]
        return any(key in _GIVE_A_LEVEL or key.startswith(OWN_PARAMETER) for key in keys)

    def may_hold_entries(self, rows: list[Row], read: list[Sheet]) -> bool:
        """It has ratings, or shares headings or the words of a scenario with a sheet that is read."""
        known = {word_form(column.heading) for sheet in read for column in sheet.columns if column.key}
        known |= {word for sheet in read for words in sheet.column_file.values.values() for word in words}
        return any(
            any(map(RATING.fullmatch, row.texts))
            or sum(text in _CLASS_NUMBERS for text in row.texts) > 2
            or len(known.intersection(map(word_form, row.texts))) > 1
            for row in rows
        )

    def faults_of(self, key: str, value: RawText) -> list[Finding]:
        if key not in HAZARD_KEYS:
            return scenario_faults(key, value)
        raw = RawMapping(value.location)
        raw.put(key, value, value.location)
        return invalid_values(Hazard, raw)

    def entry_rows(self, sheet: Sheet, findings: list[Finding]) -> Iterator[Row]:
        return scenario_rows(sheet, findings)

    def ids_of(self, sheet: Sheet, row: Row) -> list[str]:
        return [hazard_id(sheet, row)]

    def read(self, sheets: list[Sheet], findings: list[Finding], unread: set[str]) -> list[Hazard]:
        by_id: dict[str, _Rows] = {}
        for sheet in sheets:
            entries = list(scenario_rows(sheet, findings))
            findings += [*_blank_functions(entries, sheet), *_unread_ratings(entries, sheet)]
            for row in entries:
                name = hazard_id(sheet, row)
                self._add(row, sheet, by_id.setdefault(name, _Rows(RawMapping(row.location))))
                if not name:
                    findings.append(_unnamed(row, sheet))
        hazards = []
        for name, rows in by_id.items():
            hazard = _hazard(name, rows) if name else None
            findings += rows.findings
            # Without the scenario that has a fault, the hazard could have a lower level.
            if hazard and not any(finding.is_error for finding in rows.findings):
                hazards.append(hazard)
            else:
                unread.add(name)
        return hazards

    def _add(self, row: Row, sheet: Sheet, rows: _Rows) -> None:
        values = values_of(row, sheet, self.descriptions, rows.findings)
        for column, value in values.cells:
            if column.key == "function":
                for typed in functions_in(value):
                    # A whole cell was looked up already; of several names, each is.
                    is_typed = value == sheet.cell(row, "function").text
                    meaning = sheet.column_file.translated("function", typed) if is_typed else typed
                    for name in functions_in(meaning):
                        rows.functions.setdefault(word_form(name), RawText.at(name, row.location))
            elif column.key in ("title", "failure_mode") and value not in DASHES:
                _agree(rows, column.key, column.heading, value)
        scenario = RawMapping(row.location)
        scenario.caveat = values.caveat
        fill_scenario(
            scenario, [pair for pair in values.cells if pair[0].key not in HAZARD_KEYS], rows.findings
        )
        if values.more_keys and isinstance(values.more_keys.get(OF_THE_HAZARD), RawMapping):
            add_more_keys(rows.hazard, values.more_keys.pop(OF_THE_HAZARD), rows.findings)
        add_more_keys(scenario, values.more_keys, rows.findings)
        rows.scenarios.append(scenario)


def _agree(rows: _Rows, key: str, heading: str, value: RawText) -> None:
    if key not in rows.hazard:
        rows.hazard.put(key, RawText.at(" ".join(value.split()), value.location), value.location)
    elif name_form(str(rows.hazard[key])) != name_form(value):
        message = (
            f"{heading}: '{value}' differs from '{rows.hazard[key]}' at {rows.hazard.key_locations[key]}, "
            "which is the same hazard. Make them agree, or make this another hazard."
        )
        rows.findings.append(Code.INVALID_VALUE.at(value.location, message))


def _unnamed(row: Row, sheet: Sheet) -> Finding:
    heading = sheet.columns[sheet.positions[sheet.naming]].heading
    message = f"{heading}: the row does not name its hazard. Fill in the {sheet.naming}; {_HOW_TO_REPEAT}"
    return Code.MISSING_KEY.at(row.location, message)


def _blank_functions(rows: list[Row], sheet: Sheet) -> Iterator[Finding]:
    def name_of(row: Row) -> str:
        return name_form(sheet.text(row, sheet.naming))

    guarded = {name_of(row) for row in rows if functions_in(sheet.cell(row, "function").text)}
    for row in rows if guarded else ():
        is_elsewhere = name_of(row) in guarded
        if sheet.cell(row, "function") or not name_of(row) or (is_elsewhere and sheet.naming == "id"):
            continue
        message = (
            f"{sheet.columns[sheet.positions['function']].heading}: the cell is blank, so the row names no "
            f"function. Fill in the function, or a dash for none; {_HOW_TO_REPEAT}"
        )
        # Under a title that has a function elsewhere, that function might lose this scenario.
        yield Code.BLANK_FUNCTION.at(row.location, message, as_error=is_elsewhere)


def _unread_ratings(rows: list[Row], sheet: Sheet) -> Iterator[Finding]:
    """A second rating in one row, such as for another person, could be the higher one."""
    rated = {word_form(column.heading) for column in sheet.columns if column.key in RISK_PARAMETERS}
    for index, column in enumerate(sheet.columns):
        words = re.findall(r"[^\W_]+", word_form(column.heading))
        is_named_so = rated.intersection(words) or {"pl", "plr", "mpl", "mplr"}.intersection(words)
        pattern = _BARE_RATING if is_named_so else RATING
        is_undecided = column.heading and not (column.key or column.entry)
        if is_undecided and any(pattern.fullmatch(row.cell(index).text) for row in rows):
            message = (
                f"The column '{column.heading}' holds ratings, and is not calculated with. Give each "
                f"scenario a row of its own, or set the column to {EXTRA} in the columns file."
            )
            yield Code.IGNORED_VALUE.at(sheet.header.location, message)


def _hazard(name: str, rows: _Rows) -> Hazard | None:
    raw, (first, *others) = rows.hazard, rows.scenarios
    raw.put("id", name, raw.location)
    if rows.functions:
        raw.put("function", list(rows.functions.values()), next(iter(rows.functions.values())).location)
    if others or first.keys() - {"extra"}:
        raw.put("scenarios", rows.scenarios, raw.location)
    else:
        # A lone row that only names the hazard: it is not assessed yet.
        raw.caveat = first.caveat
        add_more_keys(raw, first, rows.findings)
    return validate(Hazard, raw, rows.findings)


HAZARDS = _HazardTable()
