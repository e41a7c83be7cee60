"""The machine's reference tables, each on a sheet of its own."""

from fractions import Fraction

from mkdocs_safety_case.assessment.results.machines import MachineResult
from mkdocs_safety_case.model.tables import Table
from mkdocs_safety_case.publishing.documents.calculation.grid import Book, Column, Layout, Row, Value
from mkdocs_safety_case.publishing.verdicts import confirmed_text

# With the name by which formulas know each table's values.
_TABLES = {
    "mttfd-bands": "MTTFd_Borders",
    "dc-bands": "DC_Borders",
    "rating": "Rating_Table",
    "pfhd": "PFHd_Table",
    "pfhd-bands": "PFHd_Limits",
    "series": "Series_Most",
    "parallel": "Parallel_Table",
    "ccf": "",
    "hsr": "",
    "hsr-dc": "",
    "dc-measures": "",
    "typical": "",
    "typical-hydraulic": "Seldom_Years",
    "declared": "Declared_Levels",
    "sff": "SFF_Table",
}
_NUMBERED_AXES = {"pfhd": 0, "typical-hydraulic": 0, "hsr-dc": 0, "sff": 1}


class TableSheets:
    def __init__(self, book: Book, machine: MachineResult) -> None:
        self.tables = machine.tables
        self.rows = {name: _rows_of(machine.tables[name], machine, book) for name in _TABLES}
        self.layouts = [next(iter(rows.values())).layout for rows in self.rows.values()]
        for table, name in _TABLES.items():
            if name:
                columns = machine.tables[table].columns
                book.define(name, list(self.rows[table].values()), columns[0], columns[-1])
        for name, table, axis in (
            ("PFHd_Years", "pfhd", "axis0"),
            ("Seldom_Limits", "typical-hydraulic", "axis0"),
            ("Declared_Names", "declared", "axis0"),
            ("SFF_Types", "sff", "axis0"),
            ("SFF_From", "sff", "axis1"),
        ):
            book.define(name, list(self.rows[table].values()), axis)
        for figure, table in (("MTTFd", "mttfd-bands"), ("DC", "dc-bands")):
            for (band,), row in self.rows[table].items():
                book.define(f"{figure}_{band.title()}", [row], "from")
        for name, table in (("Rating_Columns", "rating"), ("PFHd_Columns", "pfhd")):
            columns, layout = machine.tables[table].columns, next(iter(self.rows[table].values())).layout
            book.define(name, [Row(layout, 4)], columns[0], columns[-1])

    def at(self, table: str, row: str, column: str) -> str:
        return self.rows[table][(row,)].at(column)


def _rows_of(table: Table, machine: MachineResult, book: Book) -> dict[tuple[str, ...], Row]:
    *axes, _ = table.parameters
    confirmation = machine.confirmations.get(table.id)
    sentences = [
        table.title,
        "The project's own table" if table.own else "Built in",
        f"Source: {table.source}",
        f"Confirmed {confirmed_text(confirmation)}" if confirmation else "",
    ]
    columns = [
        *(Column(f"axis{number}", name, width=30) for number, name in enumerate(axes)),
        *(Column(name, name, is_rate=table.id.startswith("pfhd")) for name in table.columns),
        Column("status", "Status", width=60),
    ]
    layout = Layout(f"Table {table.id}", ". ".join(filter(None, sentences)) + ".", columns)
    rows = {}
    for key in table.row_keys:
        cells = [table.cell(*key, column) for column in table.columns]
        row = rows[key] = book.add(layout)
        for number, text in enumerate(key):
            row.cells[f"axis{number}"] = Fraction(text) if _NUMBERED_AXES.get(table.id) == number else text
        row.cells |= {cell.key[-1]: _value_of(cell.text) for cell in cells}
        others = [f"column {cell.key[-1]}: {cell.status}" for cell in cells if cell.status != table.status]
        usual = [str(table.status)] if len(others) < len(cells) else []
        row.cells["status"] = "; ".join(usual + others)
    return rows


def _value_of(text: str) -> Value:
    try:
        return Fraction(text)
    except ValueError:
        return text
