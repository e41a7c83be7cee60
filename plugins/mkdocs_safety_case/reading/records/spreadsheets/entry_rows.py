"""Which rows of a table are entries, and which are headings, totals or struck out."""

from collections.abc import Iterator

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.reading.formats.rows import Row
from mkdocs_safety_case.reading.records.spreadsheets.kind import Sheet

_TOTALS = {
    "total", "totals", "subtotal", "sub-total", "grand total", "sum", "summe", "gesamt", "gesamtsumme",
    "zwischensumme", "ergebnis", "gesamtergebnis", "total général", "sous-total", "somme", "totale", "suma",
    "totaal", "summa", "totalt", "razem", "итого", "итог", "всего", "合计", "总计", "小计", "汇总",
    "合計", "小計", "総計", "集計", "σ", "∑",
}  # fmt: skip


def filled_rows(sheet: Sheet) -> Iterator[Row]:
    """Those below the header, without its repeats."""
    return (row for row in sheet.below if any(row.cells) and row.texts != sheet.header.texts)


def left_out(row: Row, reason: str) -> Finding:
    return Code.LEFT_OUT.at(row.location, f"The row {reason}, and is not read.")


def why_no_entry(row: Row, column: int) -> str:
    """`column` is the one that names each row."""
    filled = [cell for cell in row.cells if cell]
    name = row.cell(column) or filled[0]
    if row.cell(column).is_struck_out or all(cell.is_struck_out for cell in filled):
        return f"of '{name.struck}' is struck through"
    word = name.text.casefold().rstrip(":： ")
    # A summing amplifier may have the id SUM, but then it has a title too.
    is_described = word == "sum" and any(cell is not name and cell.text[:1].isalpha() for cell in filled)
    if word in _TOTALS and not is_described:
        return f"'{name.text}' is a total"
    if len(filled) == 1 and name.merged_over:
        return f"'{name.text}' is a heading"
    return ""
