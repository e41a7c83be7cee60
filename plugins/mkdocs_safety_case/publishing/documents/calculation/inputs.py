"""The sheet of inputs: one marked cell for each value that the case states, and its check."""

from collections.abc import Hashable
from fractions import Fraction
from typing import NamedTuple

from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.publishing.documents.calculation.grid import (
    Book,
    Column,
    Entry,
    Formula,
    Layout,
    Row,
    Value,
    yes_or_no,
)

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
