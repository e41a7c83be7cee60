"""The sheets that the formulas start from: the inputs, the tables, and what the formulas do not cover."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from mkdocs_safety_case.assessment.parts.merging import as_one_part, places_of
from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.assessment.results.subsystem_results import SubsystemResult
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.hardware import Component, Part, PartData, Subsystem
from mkdocs_safety_case.model.levels import Level
from mkdocs_safety_case.model.machine import Fitted, Machine
from mkdocs_safety_case.model.messages import Message, formula, listed, msg, sentences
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

NOT_COVERED = msg("not covered")
LEFT_OUT = Layout(
    "Not covered",
    msg(
        "What is taken from the tool, or has no formula, for one subsystem or function. "
        "The sheet About says what holds for all."
    ),
    [
        Column("id", msg("Subsystem or function"), "", 28),
        Column("what", msg("What is not recalculated"), "", 130),
    ],
)
_RESOLUTION = Fraction(1, 10**12)


def leave_out(book: Book, record_id: str, what: Message) -> None:
    book.add(LEFT_OUT, id=record_id, what=what)


def why_not_covered(result: SubsystemResult) -> list[Message]:
    """Why a subsystem can have no formulas; nothing, if it can. Its members are not looked at."""
    reasons = [
        msg(
            "An error removes its level, whatever the inputs: {error} [{code}]",
            error=each.sentence,
            code=each.code,
        )
        for each in result.findings
        if each.is_error and not (each.code == Code.CATEGORY_NOT_MET.text and result.conditions)
    ]
    if result.kind == "exempt":
        return [msg("It is an existing system, exempt from achieving a level."), *reasons]
    if result.kind == "invalid":
        return reasons or [msg("It was not assessed, since a file of the case cannot be read.")]
    if not reasons and any(map(_is_nearly_round, _figures(result))):
        return [
            msg("A figure lies so near a round number that a spreadsheet cannot tell which side it is on.")
        ]
    return reasons


def _figures(result: SubsystemResult) -> list[Fraction]:
    figures = [result.mttfd, result.dcavg, result.pfhd, result.subsystem.test_rate]
    figures += [result.declared.sff if result.declared else None]
    figures += [channel.mttfd for channel in result.channels]
    figures += [figure for part in result.parts if part.part.block for figure in (part.mttfd, part.dc)]
    return [figure for figure in figures if isinstance(figure, Fraction)]


def _is_nearly_round(figure: Fraction) -> bool:
    """Whether a border, which has few digits, might lie between the figure and its rounding."""
    rounded = Fraction(f"{float(figure):.4e}")
    return figure != rounded and abs(figure - rounded) < rounded * _RESOLUTION


UNCHANGED, CHANGED, INVALID = "as in the case", "changed", "INVALID"
STATE = Column("state", msg("State"), "", 15)
INPUTS = Layout(
    "Inputs",
    msg(
        "Change the yellow cells, here and on the sheets CCF and HSR. "
        "While one is invalid, nothing has a level."
    ),
    [
        Column("owner", msg("Of"), "", 44),
        Column("key", msg("Key"), "", 18),
        Column("value", msg("Value"), "", 15),
        Column("unit", msg("Unit"), "", 16),
        STATE,
        Column("original", msg("In the case"), "", 15),
        Column("allowed", msg("Allowed"), "", 40),
        Column("place", msg("Stated in"), "", 60),
    ],
)


class _Kind(NamedTuple):
    """What an input may be. A number must meet the `rule`; without one, only the `choices` are allowed."""

    allowed: Message
    rule: str = ""
    choices: tuple[str, ...] = ()
    # In place of the unit that the key declares.
    unit: Message | str = ""


# 29.9999999999999 would be rounded onto the border, with the noise of floating point.
# EXACT compares all 15 digits, where = in LibreOffice overlooks the last.
_DISTINCT = "OR(EXACT({value},ROUND({value},4)),ROUND({value},11)<>ROUND({value},4))"


def _up_to(most: str = "1E+15", *, has_borders: bool = False, unit: Message | str = "") -> _Kind:
    distinct = f",{_DISTINCT}" if has_borders else ""
    rule = f"AND({{value}}>0,{{value}}<={most}{distinct})"
    return _Kind(msg("above 0, up to {most}", most=most), rule, unit=unit)


def _choice(*choices: str) -> _Kind:
    return _Kind(listed(choices), choices=choices)


def _whole(least: int, most: int) -> _Kind:
    rule = f"AND({{value}}>={least},{{value}}<={most},{{value}}=INT({{value}}))"
    return _Kind(msg("a whole number from {least} to {most}", least=least, most=most), rule)


# A spreadsheet stores 90% as 0.9.
_SHARE_RULE = f"AND(OR({{value}}=0,{{value}}>1),{{value}}<=100,{_DISTINCT})"
_SHARE = _Kind(msg("0, or above 1 up to 100; no % sign"), _SHARE_RULE)
_DANGEROUS_RULE = "AND({value}>=MIN(50,{original}),{value}<=100)"
NOT_GIVEN = "not given"
_TEST_RATES = ("on-demand", "continuous", NOT_GIVEN)
_TEST_RATE_RULE = _up_to(has_borders=True).rule
# The keys that get a cell on the sheet Inputs. Each of the machine's also gets a name, Machine_KEY.
_KINDS = {
    **dict.fromkeys(("mttfd", "mttf", "mtbf"), _up_to(has_borders=True)),
    **dict.fromkeys(("b10d", "b10", "cycle_time", "safety_factor"), _up_to()),
    **dict.fromkeys(("lambda_d", "pfhd"), _up_to("0.1")),
    **dict.fromkeys(("dc", "share", "detected", "sff"), _SHARE),
    **dict.fromkeys(("interpolate_dc", "border_tolerance", "well_tried"), _choice("yes", "no")),
    **dict.fromkeys(("software", "pl", "agpl"), _choice(*map(str, Level))),
    "rating": _choice("table", "pfhd"),
    "mission_time": _up_to("100", has_borders=True),
    "days_per_year": _up_to("366", unit=msg("days")),
    "hours_per_day": _up_to("24", unit="h"),
    "nop": _up_to(unit=msg("per year")),
    "dangerous": _Kind(msg("50 to 100, or from the case's if that is less"), _DANGEROUS_RULE),
    "test_rate": _Kind(
        listed([msg("above 0"), *_TEST_RATES]), _TEST_RATE_RULE, _TEST_RATES, msg("per demand")
    ),
    "qty": _whole(1, 10_000),
    "sil": _whole(1, 4),
    "asil": _choice(*"ABCD"),
    "element_type": _choice("A", "B"),
    "hft": _whole(0, 2),
}


class Owner(NamedTuple):
    """Whose value it is. Values of one `identity` are one cell."""

    identity: Hashable
    name: Message


def _state(kind: _Kind, is_number: bool) -> str:
    chosen = ",".join(f'EXACT({{value}},"{each}")' for each in kind.choices)
    valid = f"OR({chosen})" if chosen else "FALSE"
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
    """Gives each table a sheet, and defines the names by which formulas look it up."""

    def __init__(self, book: Book, machine: MachineResult) -> None:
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
    purpose = sentences(
        formula("{title}.", title=table.title) if table.title else None,
        msg("The project's own table.") if table.own else msg("Built in."),
        msg("Source: {source}.", source=table.source),
    )
    if entry := machine.confirmations.get(table.id):
        by, edition = str(entry.by), str(entry.edition)
        confirmed = msg(
            "Confirmed by {by} on {date} against {edition}.", by=by, date=entry.date, edition=edition
        )
        purpose = sentences(purpose, confirmed)
    columns = [
        *(Column(f"axis{number}", name, width=30) for number, name in enumerate(axes)),
        *(Column(name, name, is_rate=table.id.startswith("pfhd")) for name in table.columns),
        Column("status", msg("Status"), width=60),
    ]
    layout = Layout(f"Table {table.id}", purpose, columns)
    rows = {}
    for key in table.row_keys:
        cells = [table.cell(*key, column) for column in table.columns]
        row = rows[key] = book.add(layout)
        for number, text in enumerate(key):
            row.cells[f"axis{number}"] = Fraction(text) if _NUMBERED_AXES.get(table.id) == number else text
        row.cells |= {cell.key[-1]: _value_of(cell.text) for cell in cells}
        others = [cell for cell in cells if cell.status != table.status]
        notes = [msg("column {name}: {status}", name=cell.key[-1], status=cell.status) for cell in others]
        usual = [table.status] if len(others) < len(cells) else []
        row.cells["status"] = listed([*usual, *notes], "; ")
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
        """Whose value one written in this place is. A `physical` value is shared by all uses of a tag."""
        if isinstance(place, Component):
            return Owner(("component", place.id), msg("Component {id}", id=place.id))
        tag = self.written.tag
        if isinstance(place, Fitted):
            return Owner(("fitted", tag_form(tag)), msg("Fitted part {tag}", tag=place.tag))
        if physical and tag_form(tag):
            return Owner(("tag", tag_form(tag)), msg("Part {tag}", tag=tag))
        part = tag if tag_form(tag) else self.written.label
        name = msg("Part {part} in {subsystem}", part=part, subsystem=self.subsystem.id)
        return Owner((self.subsystem.id, self.position), name)


class Sources:
    """What every sheet draws on: the machine's results, the book, its tables, and the sheet Inputs."""

    def __init__(self, machine: MachineResult) -> None:
        self.machine, self.book = machine, Book()
        self.tables = TableSheets(self.book, machine)
        self._inputs: dict[Hashable, Row] = {}
        owner = Owner("machine", msg("Machine {id}", id=machine.id))
        for key in (key for key in Machine.declared_keys() if key in _KINDS):
            if (value := getattr(machine.machine, key)) is not None:
                self.cell(owner, machine.machine, key, yes_or_no(value) if isinstance(value, bool) else value)
                self.book.define(f"Machine_{key}", self.book.sheets[INPUTS][-1:], "value")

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

    def cell(self, owner: Owner, holder: Fields, key: str, value: Value) -> Formula:
        """The input for a key of `holder`. There is one cell for each value that the case states."""
        identity = owner.identity, key, value
        if identity not in self._inputs:
            kind, unit = _KINDS[key], holder.declared_keys()[key].unit
            row = self._inputs[identity] = self.book.add(
                INPUTS,
                owner=owner.name,
                key=key,
                value=Entry(value, () if kind.rule else kind.choices),
                unit=kind.unit or (unit.name if unit else ""),
                original=value,
                allowed=kind.allowed,
                place=str(holder.at(key)),
            )
            row.calculate("state", _state(kind, isinstance(value, int | Fraction)), UNCHANGED)
        return self._inputs[identity].link("value")

    def of_part(self, use: Use, place: PartData, key: str, value: Value, *, physical: bool = True) -> Formula:
        return self.cell(use.owner(place, physical=physical), place, key, value)

    def of_subsystem(self, subsystem: Subsystem, key: str, value: Value) -> Formula:
        owner = Owner(("subsystem", subsystem.id), msg("Subsystem {id}", id=subsystem.id))
        return self.cell(owner, subsystem, key, value)
