"""Which rows of a hazard table are scenarios, with what each repeats from the row above."""

import re
from collections.abc import Iterator

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.reading.formats.rows import Cell, Row
from mkdocs_safety_case.reading.records.spreadsheets.column_files import word_form
from mkdocs_safety_case.reading.records.spreadsheets.entry_rows import filled_rows, left_out, why_no_entry
from mkdocs_safety_case.reading.records.spreadsheets.kind import Sheet, letters_of

HAZARD_KEYS = ("id", "function", "title", "failure_mode")
FILLABLE = (*HAZARD_KEYS, "use_case")
RATING = re.compile(r"\b[SEFCP] ?[0-4]\b", re.IGNORECASE)
_DITTO = re.compile(r"[-–— ]*(?:[\"”“„〃]|''|,,)[-–— ]*|(?:ditto|dito|dto|idem|s\. ?o)\.?", re.IGNORECASE)
# A cell is not repeated past a change in these: a new function's blank title is not the last one's.
_ENDS_AT = {"title": ("id", "function"), "failure_mode": ("id", "function", "title")}


def scenario_rows(sheet: Sheet, findings: list[Finding]) -> Iterator[Row]:
    for row in sheet.above:
        if _is_rated(row, sheet) and sheet.cell(row, sheet.naming):
            message = "This scenario stands above the header row, where it would not be read. Move it below."
            findings.append(Code.INVALID_VALUE.at(row.location, message))
    above: Row | None = None
    for row in filled_rows(sheet):
        if reason := _why_no_scenario(row, sheet):
            findings.append(left_out(row, reason))
            above = _left_standing(row, above, sheet)
        else:
            above = _with_repeats(row, above, sheet, findings)
            yield above


def _scenario_cells(row: Row, sheet: Sheet) -> list[Cell]:
    return list(filter(None, (sheet.cell(row, key) for key in sheet.positions if key not in HAZARD_KEYS)))


def _is_rated(row: Row, sheet: Sheet) -> bool:
    texts = [sheet.text(row, key) for key in sheet.positions if key not in HAZARD_KEYS]
    return any(RATING.fullmatch(text) or re.fullmatch(r"[a-e\d]|QM", text) for text in texts)


def _why_no_scenario(row: Row, sheet: Sheet) -> str:
    """To leave a row out can lower a requirement, so one with a live scenario never is."""
    if cells := _scenario_cells(row, sheet):
        return "is struck through" if all(cell.is_struck_out for cell in cells) else ""
    if reason := why_no_entry(row, sheet.positions[sheet.naming]):
        return reason
    named = [key for key in HAZARD_KEYS if sheet.cell(row, key)]
    if named in ([], ["function"]) and not any(RATING.search(text) for text in row.texts):
        return f"'{next(cell.text for cell in row.cells if cell)}' has neither a hazard nor a scenario"
    return ""


def _left_standing(row: Row, above: Row | None, sheet: Sheet) -> Row | None:
    """What the rows below one that is left out may repeat: its own live cells, if it names anything."""
    if not any(sheet.cell(row, key) for key in HAZARD_KEYS):
        return above if _scenario_cells(row, sheet) else None
    if any(sheet.cell(row, key).struck or sheet.cell(row, key).merged_over for key in HAZARD_KEYS):
        return None
    return _with_repeats(row, above, sheet, [])


def _with_repeats(row: Row, above: Row | None, sheet: Sheet, findings: list[Finding]) -> Row:
    filled = {letters_of(item.id) for item in sheet.column_file.fill_down}
    cells = [row.cell(index) for index in range(max(len(row.cells), len(sheet.columns)))]
    for key, index in sheet.positions.items():
        cell, before = cells[index], above.cell(index) if above else Cell()
        is_blank = not cell and letters_of(key) in filled and not _begins_anew(key, row, above, sheet)
        if before.text and (is_blank or _DITTO.fullmatch(cell.text)):
            # On one line, as a row of a snapshot's CSV must keep its height.
            cells[index] = Cell(before.text.replace("\n", "; " if key == "function" else " "), cell.name)
        elif _DITTO.fullmatch(cell.text) or (is_blank and key == "function"):
            message = f"{sheet.columns[index].heading}: there is no cell above to repeat. Write it out."
            findings.append(Code.INVALID_VALUE.at(row.location, message))
    return Row(row.location, cells)


def _begins_anew(key: str, row: Row, above: Row | None, sheet: Sheet) -> bool:
    return above is not None and any(
        text and not _DITTO.fullmatch(text) and word_form(text) != word_form(sheet.cell(above, other).text)
        for other in _ENDS_AT.get(key, ())
        for text in [sheet.cell(row, other).text]
    )
