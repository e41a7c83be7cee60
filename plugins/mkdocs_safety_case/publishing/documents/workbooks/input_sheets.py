"""Finds the input cell of a part's value: that of its component, its fitted part, its tag or its use."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from mkdocs_safety_case.assessment.parts.merging import as_one_part, places_of
from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.assessment.results.subsystem_results import SubsystemResult
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.hardware import Component, Part, PartData, Subsystem
from mkdocs_safety_case.model.machine import Fitted, Machine
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.model.spelling import tag_form
from mkdocs_safety_case.model.tables import Table
from mkdocs_safety_case.publishing.documents.workbooks.grid import (
    Book,
    Column,
    Entry,
    Formula,
    Layout,
    Row,
    Value,
    yes_or_no,
)
from mkdocs_safety_case.publishing.verdicts import confirmed_text

NOT_COVERED = "not covered"
LEFT_OUT = Layout(
    "Not covered",
    "What is taken from the tool, or has no formula, for one subsystem or function. "
    "The sheet About says what holds for all.",
    [Column("id", "Subsystem or function", "", 28), Column("what", "What is not recalculated", "", 130)],
)
_RESOLUTION = Fraction(1, 10**12)


def leave_out(book: Book, record_id: str, what: str) -> None:
    book.add(LEFT_OUT, id=record_id, what=what)


def why_not_covered(result: SubsystemResult) -> list[str]:
    """Why a subsystem can have no formulas; nothing, if it can. Its members are not looked at."""
    reasons = [
        f"An error removes its level, whatever the inputs: {finding.message} [{finding.code}]"
        for finding in result.findings
        if finding.is_error and not (finding.code == Code.CATEGORY_NOT_MET.text and result.conditions)
    ]
    if result.kind == "exempt":
        return ["It is an existing system, exempt from achieving a level.", *reasons]
    if result.kind == "invalid":
        return reasons or ["It was not assessed, since a file of the case cannot be read."]
    if not reasons and any(map(_is_nearly_round, _figures(result))):
        return ["A figure lies so near a round number that a spreadsheet cannot tell which side it is on."]
    return reasons


def _figures(result: SubsystemResult) -> list[Fraction]:
    figures = [result.mttfd, result.dcavg, result.pfhd, result.subsystem.test_rate]
    figures += [result.declared.sff if result.declared else None]
    figures += [channel.mttfd for channel in result.channels]
    figures += [figure for part in result.parts if part.part.block for figure in (part.mttfd, part.dc)]
    return [figure for figure in figures if isinstance(figure, Fraction)]


def _is_nearly_round(figure: Fraction) -> bool:
    """A border, which has few digits, might lie between the figure and its rounding."""
    rounded = Fraction(f"{float(figure):.4e}")
    return figure != rounded and abs(figure - rounded) < rounded * _RESOLUTION


UNCHANGED, CHANGED, INVALID = "as in the case", "changed", "INVALID"
STATE = Column("state", "State", "", 15)
INPUTS = Layout(
    "Inputs",
    "Change the yellow cells, here and on the sheets CCF and HSR. While one is invalid, nothing has a level.",
    [
        Column("owner", "Of", "", 44),
        Column("key", "Key", "", 18),
        Column("value", "Value", "", 15),
        Column("unit", "Unit", "", 16),
        STATE,
        Column("original", "In the case", "", 15),
        Column("allowed", "Allowed", "", 40),
        Column("place", "Stated in", "", 60),
    ],
)


class Kind(NamedTuple):
    """`rule` is what a number must meet; without one, only the `choices` are allowed."""

    unit: str
    allowed: str
    rule: str = ""
    choices: tuple[str, ...] = ()


# 29.9999999999999 would be rounded onto the border, with the noise of floating point.
# EXACT compares all 15 digits, where = in LibreOffice overlooks the last.
_DISTINCT = "OR(EXACT({value},ROUND({value},4)),ROUND({value},11)<>ROUND({value},4))"


def _up_to(most: str, unit: str) -> Kind:
    distinct = f",{_DISTINCT}" if unit in ("years", "per demand") else ""
    return Kind(unit, f"above 0, up to {most}", f"AND({{value}}>0,{{value}}<={most}{distinct})")


def choice(*choices: str) -> Kind:
    return Kind("", ", ".join(choices), choices=choices)


def whole(least: int, most: int) -> Kind:
    rule = f"AND({{value}}>={least},{{value}}<={most},{{value}}=INT({{value}}))"
    return Kind("", f"a whole number from {least} to {most}", rule)


YEARS, CYCLES, PER_YEAR = _up_to("1E+15", "years"), _up_to("1E+15", "cycles"), _up_to("1E+15", "per year")
SECONDS, RATE, FACTOR = _up_to("1E+15", "s"), _up_to("0.1", "per hour"), _up_to("1E+15", "")
# A spreadsheet stores 90% as 0.9.
SHARE = Kind(
    "%",
    "0, or above 1 up to 100; no % sign",
    f"AND(OR({{value}}=0,{{value}}>1),{{value}}<=100,{_DISTINCT})",
)
DANGEROUS = Kind(
    "%", "50 to 100, or from the case's if that is less", "AND({value}>=MIN(50,{original}),{value}<=100)"
)
NOT_GIVEN = "not given"
TEST_RATE = _up_to("1E+15", "per demand")._replace(
    allowed=f"above 0, on-demand, continuous, {NOT_GIVEN}", choices=("on-demand", "continuous", NOT_GIVEN)
)
FLAG, LEVEL = choice("yes", "no"), choice("QM", "a", "b", "c", "d", "e")


class Owner(NamedTuple):
    """Whose value it is. Values of one `identity` are one cell."""

    identity: Hashable
    name: str


class Inputs:
    def __init__(self, book: Book, machine: Machine) -> None:
        self.book = book
        self.rows: dict[Hashable, Row] = {}
        settings: list[tuple[str, Value, Kind]] = [
            ("rating", machine.rating, choice("table", "pfhd")),
            ("interpolate_dc", yes_or_no(machine.interpolate_dc), FLAG),
            ("border_tolerance", yes_or_no(machine.border_tolerance), FLAG),
            ("mission_time", machine.mission_time, _up_to("100", "years")),
            ("days_per_year", machine.days_per_year, _up_to("366", "days")),
            ("hours_per_day", machine.hours_per_day, _up_to("24", "h")),
        ]
        for key, value, kind in settings:
            if value is not None:
                self.cell(Owner("machine", f"Machine {machine.id}"), key, value, kind, machine.at(key))
                book.define(f"Machine_{key}", book.sheets[INPUTS][-1:], "value")

    def cell(self, owner: Owner, key: str, value: Value, kind: Kind, place: Location) -> Formula:
        identity = owner.identity, key, value
        if identity not in self.rows:
            row = self.rows[identity] = self.book.add(
                INPUTS,
                owner=owner.name,
                key=key,
                value=Entry(value, () if kind.rule else kind.choices),
                unit=kind.unit,
                original=value,
                allowed=kind.allowed,
                place=str(place),
            )
            row.calculate("state", _state(kind, isinstance(value, int | Fraction)), UNCHANGED)
        return self.rows[identity].link("value")


def _state(kind: Kind, is_number: bool) -> str:
    listed = ",".join(f'EXACT({{value}},"{each}")' for each in kind.choices)
    valid = f"OR({listed})" if listed else "FALSE"
    if kind.rule:
        rule = f"OR(EXACT({{value}},{{original}}),{kind.rule})" if is_number else kind.rule
        valid = f"IF(ISNUMBER({{value}}),{rule},{valid})"
    return state_formula(valid, "{value}={original}")


def state_formula(valid: str, same: str) -> str:
    return f'IF(IFERROR({valid},FALSE),IF({same},"{UNCHANGED}","{CHANGED}"),"{INVALID}")'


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


@dataclass(frozen=True)
class Use:
    """A part as it is written in a subsystem. `places` run from there down to its component."""

    subsystem: Subsystem
    position: int
    written: Part
    places: list[PartData]

    def giving(self, key: str) -> list[PartData]:
        return [place for place in self.places if getattr(place, key) is not None]

    def owner(self, place: PartData, *, physical: bool) -> Owner:
        """What is `physical` is the same part's in every use of its tag."""
        if isinstance(place, Component):
            return Owner(("component", place.id), f"Component {place.id}")
        tag = self.written.tag
        if isinstance(place, Fitted):
            return Owner(("fitted", tag_form(tag)), f"Fitted part {place.tag}")
        if physical and tag_form(tag):
            return Owner(("tag", tag_form(tag)), f"Part {tag}")
        name = tag if tag_form(tag) else self.written.label
        return Owner((self.subsystem.id, self.position), f"Part {name} in {self.subsystem.id}")


class Sources:
    """What every sheet draws on."""

    def __init__(self, machine: MachineResult) -> None:
        self.machine, self.book = machine, Book()
        self.tables = TableSheets(self.book, machine)
        self.inputs = Inputs(self.book, machine.machine)

    def uses_in(self, subsystem: Subsystem) -> list[Use]:
        parts = [as_one_part(subsystem)] if subsystem.is_one_unit else subsystem.parts
        return [
            Use(subsystem, position, part, places_of(part, self.machine.case))
            for position, part in enumerate(parts)
        ]

    def uses_of(self, tag: str) -> Iterator[Use]:
        physical = self.machine.parts.get(tag_form(tag))
        subsystems = {use.subsystem.id: use.subsystem for use in physical.uses} if physical else {}
        for subsystem in subsystems.values():
            yield from (use for use in self.uses_in(subsystem) if tag_form(use.written.tag) == tag_form(tag))

    def of_part(
        self, use: Use, place: PartData, key: str, value: Value, kind: Kind, *, physical: bool = True
    ) -> Formula:
        return self.inputs.cell(use.owner(place, physical=physical), key, value, kind, place.at(key))

    def of_subsystem(self, subsystem: Subsystem, key: str, value: Value, kind: Kind) -> Formula:
        owner = Owner(("subsystem", subsystem.id), f"Subsystem {subsystem.id}")
        return self.inputs.cell(owner, key, value, kind, subsystem.at(key))
