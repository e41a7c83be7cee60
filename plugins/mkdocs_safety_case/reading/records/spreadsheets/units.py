"""The unit of a number in a table: the cell's own, or else its heading's."""

import re
from collections.abc import Iterator
from dataclasses import replace

from mkdocs_safety_case.model import quantities
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.failure_modes import FailureMode
from mkdocs_safety_case.model.fields import YEARS
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.hardware import Component, Declared
from mkdocs_safety_case.model.machine import Fitted
from mkdocs_safety_case.model.messages import msg, sentences
from mkdocs_safety_case.model.quantities import HOUR_WORDS, split_quantity
from mkdocs_safety_case.model.spelling import key_form
from mkdocs_safety_case.reading.formats.rows import Cell, Row
from mkdocs_safety_case.reading.records.spreadsheets.table_kinds import Column

_UNITS = {
    name: key.unit
    for model in (FailureMode, Declared, Fitted, Component)
    for name, key in model.declared_keys().items()
    if key.unit
}
# The columns of tables that hold a number with a unit.
QUANTITIES = {name: unit.quantity for name, unit in _UNITS.items() if unit.quantity}
_YEARS = {name for name, unit in _UNITS.items() if unit.name == YEARS}
_RATES = {name for name, kind in QUANTITIES.items() if kind in (quantities.RATE, quantities.CYCLES_PER_YEAR)}
_LOWER_IS_BETTER = {*_RATES, "dangerous"}
_WORDED_UNIT = re.compile(r"(?: (?:in|en|i) |(?P<per>/| (?:per|pro|par|je) ))\s*(?P<unit>.+)", re.IGNORECASE)
_MULTIPLE = re.compile(r"k|m|tsd\.?|mio\.?|mill\w*\.?|thousands?|[x×*]?10\S*", re.IGNORECASE)
_MULTIPLE_IN_WORDS = re.compile(
    r"\b(?:tsd|tausend|thousands?|tusen|mio|milli(?:on|er)\w*|k-?(?:cyc|zyk|op)\w+)\b", re.IGNORECASE
)
_UNIT_HEADINGS = re.compile("units?|uom|einheit|unité|unità|unidad|eenheid|enhet|单位|単位")
_HOURS = re.compile(rf"(?:{HOUR_WORDS})\.?", re.IGNORECASE)
# What a number with no unit is taken for.
_BARE = dict.fromkeys(_YEARS, YEARS) | {"nop": msg("operations a year"), "cycle_time": msg("seconds")}
_UNIT_OF_HEADING = re.compile(r"(?i)(?:[(\[]|\bin |^)\s*([^\s()\[\]]+)\s*(?:[)\]]|$)")
_PER_SHORTER_TIME = re.compile(
    rf"(?:/|\b(?:per|pro|par|je|a|an|om|i|each|every) )\s*"
    rf"(?:{HOUR_WORDS}|stunde|heure|timme|s|min\w*|d|day|tag"
    r"|jour|dag|dagen|dygn|shift|schicht|poste|skift|week|woche|semaine|vecka|month|monat|mois|månad)\b"
    r"|\b(?:daily|hourly|weekly|monthly|täglich|stündlich|wöchentlich|monatlich|dagligen)\b"
    r"|\b(?:täglich|stündlich|journali|quotidien|horaire|hebdo|mensuel|daglig)\w*",
    re.IGNORECASE,
)


def unit_in(heading: str, key: str) -> str:
    """The unit in a heading of the user's own, however it is put: to miss one would misread each number."""
    if brackets := re.findall(r"[(\[]([^)\]]*)[)\]]", heading):
        return str(brackets[-1]).strip()
    if worded := _WORDED_UNIT.search(heading):
        return f"/{worded['unit']}" if worded["per"] and key in _RATES else worded["unit"]
    if re.search("(?i)stunden|hours|heures|timmar", heading):
        return "h"
    last = heading.rpartition(" ")[2]
    return last if _is_unit(last) or _MULTIPLE.fullmatch(last) else ""


def without_unit(heading: str) -> str:
    name = re.sub(r"[(\[][^)\]]*[)\]]", "", heading).strip()
    start, _, last = name.rpartition(" ")
    shorter = _WORDED_UNIT.sub("", name).strip()
    return start if shorter == name and start and _is_unit(last) else shorter


def contradicts(heading: str, key: str, unit: str) -> bool:
    """Whether the heading names a unit, and `unit` is another."""
    own = unit_in(heading, key) if key in QUANTITIES and unit else ""
    is_another = own != unit and (_is_unit(own.lstrip("/")) or bool(_MULTIPLE.fullmatch(own)))
    return is_another and QUANTITIES[key].factor_of(own) != QUANTITIES[key].factor_of(unit)


def _is_unit(text: str) -> bool:
    return bool(text) and any(kind.factor_of(text) for kind in QUANTITIES.values())


def with_unit(cell: Cell, column: Column) -> str:
    """The cell's text, with its column's unit if it has none of its own."""
    if column.key not in QUANTITIES:
        return cell.text
    text = _without_harmless_prefix(cell.quantity, column.key) or cell.text
    try:
        number, own_unit = split_quantity(text, may_be_thousands=False)
    except ValueError:
        return text
    # A fraction under a heading in percent is still likely to be a fraction; left bare, it is refused.
    if own_unit or (column.unit == "%" and number <= 1):
        return text
    # After a space, the digits of a unit such as 100 h would be joined to the number.
    times = "× " if re.match(r"(?!000)\d{3}", column.unit) else ""
    return f"{text} {times}{column.unit}".strip()


def _without_harmless_prefix(quantity: str, key: str | None) -> str:
    """The number without an "about" before it, or a bound that is on the safe side."""
    bound = "[<≤]=?|max" if key in _LOWER_IS_BETTER else "[>≥]=?|min"
    return re.sub(rf"(?i)^\s*(?:{bound}|ca|approx|[~≈])\.?\s*", "", quantity)


def with_text_above(columns: list[Column], above: Row) -> list[Column]:
    over = {
        start + step: cell.text
        for start, cell in enumerate(above.cells)
        for step in range(cell.merged_over + 1)
    }
    return [replace(column, above=over.get(index, "")) for index, column in enumerate(columns)]


def _other_unit(key: str, text: str, *, is_heading: bool) -> str:
    """The unit that the text speaks of, if a bare number of this key would be read in another."""
    if key == "nop":
        found = _PER_SHORTER_TIME.search(text)
        return found[0] if found else ""
    found = _UNIT_OF_HEADING.search(text) if is_heading else None
    unit = found[1].strip() if found else "" if is_heading else text
    if key in _YEARS:
        return unit if _HOURS.fullmatch(unit) else ""
    return unit if key == "cycle_time" and QUANTITIES[key].factor_of(unit) not in (None, 1) else ""


def _lost_in_the_heading(column: Column) -> str:
    """A multiple or a time that is not the part of the heading that was taken for its unit."""
    found = _MULTIPLE_IN_WORDS.search(column.heading)
    if column.key == "nop" and not found:
        found = _PER_SHORTER_TIME.search(column.heading)
    is_the_unit = column.unit and (found and found[0].split()[-1].strip("/") in column.unit)
    is_stated = column.entry and "(" in column.entry.meaning
    return found[0] if found and not is_the_unit and not is_stated else ""


def units_stated_elsewhere(row: Row, columns: list[Column]) -> Iterator[Finding]:
    """Refuses a bare number whose unit stands in another column or over the heading, and would be lost."""
    cells = list(zip(columns, row.cells, strict=False))
    in_row = [cell.text for column, cell in cells if _UNIT_HEADINGS.fullmatch(key_form(column.heading))]
    for column, cell in cells:
        if cell.text and column.key in QUANTITIES and (found := _lost_in_the_heading(column)):
            message = msg(
                "{heading}: the heading's '{words}' would be lost. "
                "Give the column's unit in the columns file, or the plain figures for a year.",
                heading=column.heading,
                words=found,
            )
            yield Code.INVALID_VALUE.at(row.location, message)
        if column.key not in _BARE or not re.fullmatch(r"[\d\s.,'eE+]+", with_unit(cell, column)):
            continue
        units = [_other_unit(column.key, text, is_heading=False) for text in in_row]
        if unit := next(filter(None, [*units, _other_unit(column.key, column.above, is_heading=True)]), ""):
            remedy = msg(
                "Put the unit in the cell, or in the heading, as in '{heading} ({unit})'.",
                heading=column.heading,
                unit=unit,
            )
            if column.key == "nop":
                remedy = msg("Give the operations in a year, or the cycle_time.")
            message = msg(
                "{heading}: {value} would be read as {usual_unit}, but the table speaks of '{unit}'.",
                heading=column.heading,
                value=cell.label,
                usual_unit=_BARE[column.key],
                unit=unit,
            )
            yield Code.INVALID_VALUE.at(row.location, sentences(message, remedy))
