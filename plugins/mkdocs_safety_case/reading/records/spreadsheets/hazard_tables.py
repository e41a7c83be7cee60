"""Reads a table with a row for each scenario as hazards, and gives an id to each hazard that has none."""

import hashlib
import json
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.hazards import RISK_PARAMETERS, Control, Hazard, Scenario
from mkdocs_safety_case.model.messages import Message, msg, sentences
from mkdocs_safety_case.model.origin import RawMapping, RawText
from mkdocs_safety_case.model.quantities import SHARE
from mkdocs_safety_case.model.spelling import find_choice, is_safe_id, key_form, not_a_choice
from mkdocs_safety_case.reading.formats.rows import Cell, Row
from mkdocs_safety_case.reading.records.spreadsheets import row_values
from mkdocs_safety_case.reading.records.spreadsheets.column_files import word_form
from mkdocs_safety_case.reading.records.spreadsheets.row_values import DASHES
from mkdocs_safety_case.reading.records.spreadsheets.table_kinds import MORE_KEYS, Column, Sheet, TableKind
from mkdocs_safety_case.reading.records.validation import invalid_value, invalid_values, validate
from mkdocs_safety_case.standards.built_in_tables import Tables

HAZARD_KEYS = ("id", "function", "title", "failure_mode")
RATING = re.compile(r"\b[SEFCP] ?[0-4]\b", re.IGNORECASE)
_DITTO = re.compile(r"[-–— ]*(?:[\"”“„〃]|''|,,)[-–— ]*|(?:ditto|dito|dto|idem|s\. ?o)\.?", re.IGNORECASE)
# A cell is not repeated past a change in these: a new function's blank title is not the last one's.
_ENDS_AT = {"title": ("id", "function"), "failure_mode": ("id", "function", "title")}
# Begins the key of a parameter of the project's own risk graph.
OWN_PARAMETER = "parameters_"
SCENARIO_KEYS = (
    *(key for key in Scenario.known_keys() if key not in ("parameters", "extra")),
    *Control.known_keys(),
)
_SHARES = ("exposure", "frequency")
_LONGEST_ID = 64
_WORD = re.compile(r"[^\W_]+")
# Among a row's more keys, this one holds those of the hazard.
OF_THE_HAZARD = "hazard"
_GIVE_A_LEVEL = (*RISK_PARAMETERS, "mplr", "method", "failure_mode", "person")
_CLASS_NUMBERS = frozenset("012345")
_BARE_RATING = re.compile(r"(?:[SEFCP]|M?PLr?)? ?[0-4a-e]", re.IGNORECASE)


def _scenario_cells(row: Row, sheet: Sheet) -> list[Cell]:
    return list(filter(None, (sheet.cell(row, key) for key in sheet.positions if key not in HAZARD_KEYS)))


def _is_rated(row: Row, sheet: Sheet) -> bool:
    texts = [sheet.text(row, key) for key in sheet.positions if key not in HAZARD_KEYS]
    return any(RATING.fullmatch(text) or re.fullmatch(r"[a-e\d]|QM", text) for text in texts)


def _why_no_scenario(row: Row, sheet: Sheet) -> Message | None:
    """Why a row is not read. That could lower a requirement, so a row with a live scenario always is."""
    if cells := _scenario_cells(row, sheet):
        is_struck = all(cell.is_struck_out for cell in cells)
        return msg("The row is struck through, and is not read.") if is_struck else None
    if reason := row_values.why_no_entry(row, sheet.positions[sheet.naming]):
        return reason
    named = [key for key in HAZARD_KEYS if sheet.cell(row, key)]
    if named in ([], ["function"]) and not any(RATING.search(text) for text in row.texts):
        text = next(cell.text for cell in row.cells if cell)
        return msg("The row '{text}' has neither a hazard nor a scenario, and is not read.", text=text)
    return None


def _left_standing(row: Row, above: Row | None, sheet: Sheet) -> Row | None:
    """What the rows below one that is left out may repeat: its own live cells, if it names anything."""
    if not any(sheet.cell(row, key) for key in HAZARD_KEYS):
        return above if _scenario_cells(row, sheet) else None
    if any(sheet.cell(row, key).struck or sheet.cell(row, key).merged_over for key in HAZARD_KEYS):
        return None
    return _with_repeats(row, above, sheet, [])


def _with_repeats(row: Row, above: Row | None, sheet: Sheet, findings: list[Finding]) -> Row:
    """The row with its ditto marks and filled-down blanks replaced by the cells above."""
    cells = sheet.all_cells(row)
    for key, index in sheet.positions.items():
        cell, before = cells[index], above.cell(index) if above else Cell()
        is_blank = not cell and sheet.fills_down(key) and not _begins_anew(key, row, above, sheet)
        if before.text and (is_blank or _DITTO.fullmatch(cell.text)):
            # On one line, as a row of a snapshot's CSV must keep its height.
            cells[index] = Cell(before.text.replace("\n", "; " if key == "function" else " "), cell.name)
        elif _DITTO.fullmatch(cell.text) or (is_blank and key == "function"):
            reason = msg("there is no cell above to repeat. Write it out.")
            findings.append(invalid_value(row.location, sheet.columns[index].heading, reason))
    return Row(row.location, cells)


def _begins_anew(key: str, row: Row, above: Row | None, sheet: Sheet) -> bool:
    return above is not None and any(
        text and not _DITTO.fullmatch(text) and word_form(text) != word_form(sheet.cell(above, other).text)
        for other in _ENDS_AT.get(key, ())
        for text in [sheet.cell(row, other).text]
    )


def _fill_scenario(raw: RawMapping, cells: list[tuple[Column, RawText]], findings: list[Finding]) -> None:
    cells = [(column, value) for column, value in cells if column.key is None or value not in DASHES]
    keys = {column.key for column, _ in cells}
    if "controllability" in keys and keys & {*Control.known_keys()}:
        message = msg(
            "The controllability is given, and also its AC, AW or AR. Set one or the other to extra."
        )
        findings.append(Code.DUPLICATE_KEY.at(raw.location, message))
        return
    for column, value in cells:
        _refuse_bare_number(column, value, findings)
        _place(raw, column, value)
    # Beside what it was worked out from, a level is the author's result, and not a stated one.
    is_worked_out = raw.keys() & {*RISK_PARAMETERS, "parameters", "method"}
    if "mplr" in raw and is_worked_out and "expected_mplr" not in raw:
        raw.put("expected_mplr", raw.pop("mplr"))


def _place(raw: RawMapping, column: Column, value: RawText) -> None:
    if column.key is None:
        raw.put_under("extra", column.heading, value)
    elif column.key.startswith(OWN_PARAMETER):
        raw.put_under("parameters", column.key.removeprefix(OWN_PARAMETER), value)
    elif column.key in Control.model_fields:
        raw.put_under("controllability", column.key, value)
    else:
        raw.put(column.key, value)


def is_bare_number(text: str) -> bool:
    return re.fullmatch(r"[\d.,+-][\d\s.,+eE-]*", text) is not None


def _refuse_bare_number(column: Column, value: RawText, findings: list[Finding]) -> None:
    """Refuses a bare 2 under E, which would be read as 2 % of the time: a class below E2."""
    if column.key in _SHARES and is_bare_number(value) and "%" not in column.heading:
        example = f"{column.key[0].upper()}1"
        reason = msg(
            "'{value}' could be a class or a share of time. Write a class such as {example}, or a share "
            "with %; or say under 'values' in the columns file what it means.",
            value=value,
            example=example,
        )
        findings.append(invalid_value(value.location, column.heading, reason))


def _scenario_faults(key: str, value: RawText) -> list[Finding]:
    """Why no scenario could hold a value. The method is not known here, so any built-in one will do."""
    if value in DASHES:
        return []
    raw, tables = RawMapping(value.location), Tables()
    graphs = [tables[name] for name in (*tables.risk_methods, "iso-19014-1-controllability")]
    choices = sorted({choice for graph in graphs for choice in graph.parameters.get(key, ())})
    if key not in (*RISK_PARAMETERS, "aw", "ar") or not choices:
        _place(raw, Column(key, key), value)
        return invalid_values(Scenario, raw)
    choices += ["n/a"] if key in ("severity", "frequency") else []
    if find_choice(value, choices) or (key in _SHARES and SHARE.accepts(value) and value.endswith("%")):
        return []
    advice = msg("For your own risk graph, use the key {key}.", key=OWN_PARAMETER + key)
    return [invalid_value(value.location, key, sentences(not_a_choice(value, choices), advice))]


def _name_form(text: str) -> str:
    """A name in the form in which it is compared: letter case, spacing and a full stop do not count."""
    return word_form(text).rstrip(". ")


def _functions_in(text: str) -> list[str]:
    """The functions that a cell names. A title may hold a comma, so a comma separates only ids."""
    names = []
    for piece in filter(None, map(str.strip, re.split(r"[;\n]", text))):
        ids = [name.strip() for name in piece.split(",")]
        are_ids = all(is_safe_id(name) and (name.isupper() or re.search(r"[\d-]", name)) for name in ids)
        names += ids if are_ids else [" ".join(piece.split())]
    return [name for name in names if name not in DASHES]


def hazard_id(sheet: Sheet, row: Row) -> str:
    """The id of a row's hazard. Empty if the row does not say which that is."""
    if sheet.naming == "id":
        return unicodedata.normalize("NFC", sheet.text(row, "id"))
    # As typed, so that the id stays when the columns file later gives a function its id.
    functions, title = _functions_in(sheet.cell(row, "function").text), sheet.cell(row, "title").text
    return generated_id(functions, title) if _WORD.search(title) else ""


def generated_id(functions: list[str], title: str) -> str:
    """An id such as HZ-steering.steers-by-itself. It depends on no other row, so sorting changes none.

    Where the words alone would not tell two hazards apart, a hash of the whole text follows.
    """
    texts = [*sorted(set(map(_name_form, functions))), _name_form(title)]
    words = [_WORD.findall(text) for text in texts]
    name = "HZ-" + ".".join("-".join(each) for each in words)
    says_it_all = all(" ".join(each) == text for each, text in zip(words, texts, strict=True))
    if len(name) <= _LONGEST_ID and says_it_all:
        return name
    digest = hashlib.sha256(json.dumps(texts).encode()).hexdigest()[:8]
    return f"{name[: _LONGEST_ID - 9].rstrip('.-')}_{digest}"


@dataclass
class _Rows:
    """What the rows of one hazard have said so far."""

    hazard: RawMapping
    scenarios: list[RawMapping] = field(default_factory=list)
    functions: dict[str, RawText] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)


class _HazardTable(TableKind[Hazard]):
    """A table in hazards/, whose rows are gathered into hazards by their id or title."""

    name = "hazards"
    naming = ("id", "title")
    keys = (*HAZARD_KEYS, *SCENARIO_KEYS, MORE_KEYS)
    needed_columns = msg("a column named 'title' or 'id', beside one of a scenario")
    example_keys = ("function", "title", "person", "severity")
    descriptions = ("use_case", "rationale", "source")
    exported_sheet = "Hazard data"
    fillable = (*HAZARD_KEYS, "use_case")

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
            return _scenario_faults(key, value)
        return invalid_values(Hazard, RawMapping.of(key, value, value.location))

    def entry_rows(self, sheet: Sheet, findings: list[Finding]) -> Iterator[Row]:
        for row in sheet.above:
            if _is_rated(row, sheet) and sheet.cell(row, sheet.naming):
                message = msg(
                    "This scenario stands above the header row, where it would not be read. Move it below."
                )
                findings.append(Code.INVALID_VALUE.at(row.location, message))
        above: Row | None = None
        for row in sheet.filled_rows():
            if reason := _why_no_scenario(row, sheet):
                findings.append(Code.LEFT_OUT.at(row.location, reason))
                above = _left_standing(row, above, sheet)
            else:
                above = _with_repeats(row, above, sheet, findings)
                yield above

    def ids_of(self, sheet: Sheet, row: Row) -> list[str]:
        return [hazard_id(sheet, row)]

    def read(self, sheets: list[Sheet], findings: list[Finding], unread: set[str]) -> list[Hazard]:
        by_id: dict[str, _Rows] = {}
        for sheet in sheets:
            entries = list(self.entry_rows(sheet, findings))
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
        values = row_values.values_of(row, sheet, self.descriptions, rows.findings)
        for column, value in values.cells:
            if column.key == "function":
                for typed in _functions_in(value):
                    # A whole cell was looked up already; of several names, each is.
                    is_typed = value == sheet.cell(row, "function").text
                    meaning = sheet.column_file.translated("function", typed) if is_typed else typed
                    for name in _functions_in(meaning):
                        rows.functions.setdefault(word_form(name), RawText.at(name, row.location))
            elif column.key in ("title", "failure_mode") and value not in DASHES:
                _agree(rows, column.key, column.heading, value)
        scenario = RawMapping(row.location, values.caveat)
        of_scenario = [(column, value) for column, value in values.cells if column.key not in HAZARD_KEYS]
        _fill_scenario(scenario, of_scenario, rows.findings)
        if values.more_keys and isinstance(values.more_keys.get(OF_THE_HAZARD), RawMapping):
            row_values.add_more_keys(rows.hazard, values.more_keys.pop(OF_THE_HAZARD), rows.findings)
        row_values.add_more_keys(scenario, values.more_keys, rows.findings)
        rows.scenarios.append(scenario)


def _agree(rows: _Rows, key: str, heading: str, value: RawText) -> None:
    if key not in rows.hazard:
        rows.hazard.put(key, RawText.at(" ".join(value.split()), value.location), value.location)
    elif _name_form(str(rows.hazard[key])) != _name_form(value):
        other, place = rows.hazard[key], rows.hazard.key_locations[key]
        reason = msg(
            "'{value}' differs from '{other}' at {place}, which is the same hazard. "
            "Make them agree, or make this another hazard.",
            value=value,
            other=other,
            place=place,
        )
        rows.findings.append(invalid_value(value.location, heading, reason))


def _unnamed(row: Row, sheet: Sheet) -> Finding:
    heading = sheet.columns[sheet.positions[sheet.naming]].heading
    message = msg(
        "{heading}: the row does not name its hazard. Fill in the {key}; "
        "or list it under 'fill_down' in the columns file, if a blank cell repeats the one above.",
        heading=heading,
        key=sheet.naming,
    )
    return Code.MISSING_KEY.at(row.location, message)


def _blank_functions(rows: list[Row], sheet: Sheet) -> Iterator[Finding]:
    def name_of(row: Row) -> str:
        return _name_form(sheet.text(row, sheet.naming))

    guarded = {name_of(row) for row in rows if _functions_in(sheet.cell(row, "function").text)}
    for row in rows if guarded else ():
        is_elsewhere = name_of(row) in guarded
        if sheet.cell(row, "function") or not name_of(row) or (is_elsewhere and sheet.naming == "id"):
            continue
        message = msg(
            "{heading}: the cell is blank, so the row names no function. Fill in the function, or a dash "
            "for none; or list it under 'fill_down' in the columns file, if a blank cell repeats the one "
            "above.",
            heading=sheet.columns[sheet.positions["function"]].heading,
        )
        # Under a title that has a function elsewhere, that function might lose this scenario.
        yield Code.BLANK_FUNCTION.at(row.location, message, as_error=is_elsewhere)


def _unread_ratings(rows: list[Row], sheet: Sheet) -> Iterator[Finding]:
    """Warns of ratings in a column that is not read. One for another person could be the higher one."""
    rated = {word_form(column.heading) for column in sheet.columns if column.key in RISK_PARAMETERS}
    for index, column in enumerate(sheet.columns):
        words = _WORD.findall(word_form(column.heading))
        is_named_so = rated.intersection(words) or {"pl", "plr", "mpl", "mplr"}.intersection(words)
        pattern = _BARE_RATING if is_named_so else RATING
        is_undecided = column.heading and not (column.key or column.entry)
        if is_undecided and any(pattern.fullmatch(row.cell(index).text) for row in rows):
            message = msg(
                "The column '{heading}' holds ratings, and is not calculated with. "
                "Give each scenario a row of its own, or set the column to extra in the columns file.",
                heading=column.heading,
            )
            yield Code.IGNORED_VALUE.at(sheet.header.location, message, about=sheet.subject(column.heading))


def _hazard(name: str, rows: _Rows) -> Hazard | None:
    raw, (first, *others) = rows.hazard, rows.scenarios
    raw.put("id", name)
    if rows.functions:
        raw.put("function", list(rows.functions.values()), next(iter(rows.functions.values())).location)
    if others or first.keys() - {"extra"}:
        raw.put("scenarios", rows.scenarios)
    else:
        # A lone row that only names the hazard: it is not assessed yet.
        raw.caveat = first.caveat
        row_values.add_more_keys(raw, first, rows.findings)
    return validate(Hazard, raw, rows.findings)


HAZARDS = _HazardTable()
