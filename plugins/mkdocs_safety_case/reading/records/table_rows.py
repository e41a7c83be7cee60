"""Which rows of a table are entries, and which are headings, totals or struck out."""

from collections.abc import Iterator

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.reading.formats.rows import Row

_TOTALS = {
    "total", "totals", "subtotal", "sub-total", "grand total", "sum", "summe", "gesamt", "gesamtsumme",
    "zwischensumme", "ergebnis", "gesamtergebnis", "total général", "sous-total", "somme", "totale", "suma",
    "totaal", "summa", "totalt", "razem", "итого", "итог", "всего", "合计", "总计", "小计", "汇总",
    "合計", "小計", "総計", "集計", "σ", "∑",
}  # fmt: skip


def entry_rows(rows: list[Row], header: int, key: str, findings: list[Finding]) -> Iterator[Row]:
    """`key` is the column that names each row."""
    column = rows[header].column_named(key) or 0
    for row in rows[header + 1 :]:
        if not any(row.cells) or row.texts == rows[header].texts:
            continue
        if reason := _why_no_entry(row, column):
            findings.append(Code.LEFT_OUT.at(row.location, f"The row {reason}, and is not read."))
        else:
            yield row


def _why_no_entry(row: Row, column: int) -> str:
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
