"""The operations of each physical part: one total, however many functions use it."""

from collections.abc import Hashable

from mkdocs_safety_case.model.hardware import PartData
from mkdocs_safety_case.model.machine import Fitted
from mkdocs_safety_case.model.spelling import tag_form
from mkdocs_safety_case.publishing.documents.calculation.grid import (
    AGREEMENT,
    Column,
    Formula,
    Layout,
    Row,
    span,
)
from mkdocs_safety_case.publishing.documents.calculation.inputs import PER_YEAR, SECONDS
from mkdocs_safety_case.publishing.documents.calculation.sources import Sources, Use

OPERATIONS = Layout(
    "Operations",
    "Uses that give the same number state the total; uses that differ are added. "
    "The fitted part's number holds unless that is less.",
    [
        Column("part", "Part", "", 24),
        Column("stated", "Stated by", "", 36),
        Column("cycle", "Cycle time (s)"),
        Column("nop", "nop (per year)", "ISO 13849-1, C.4", 15),
        Column("total", "Total nop (per year)", "SP Report 2011:81, 5.1.4", 15, compared=True),
        AGREEMENT,
    ],
)


def _is_stated(place: PartData) -> bool:
    return bool(place.nop or place.cycle_time)


class Operations:
    def __init__(self, sources: Sources) -> None:
        self.sources = sources
        self.totals: dict[Hashable, Formula] = {}

    def of(self, use: Use) -> Formula:
        form = tag_form(use.written.tag)
        key = form or (use.subsystem.id, use.position)
        if key not in self.totals:
            self.totals[key] = self._total(use) if form else self._row(use, use.places).link("nop")
        return self.totals[key]

    def _total(self, use: Use) -> Formula:
        physical = self.sources.machine.parts[tag_form(use.written.tag)]
        fitted = physical.fitted if physical.fitted and _is_stated(physical.fitted) else None
        stating = [
            (each, places)
            for each in self.sources.uses_of(physical.tag)
            if (places := list(filter(_is_stated, each.places[:1] if fitted else each.places)))
        ]
        alike = len({each.operations.nop for each in physical.uses if each.operations}) < 2
        if alike:
            # They are one statement, so they are one cell.
            stating = list({_statement(each, places[0]): (each, places) for each, places in stating}.values())
        rows = [self._row(each, places, physical=alike) for each, places in stating]
        terms = [self._row(use, [fitted]).at("nop")] if fitted else []
        if len(rows) == 1:
            terms.append(rows[0].at("nop"))
        elif rows:
            uses = span(rows, "nop")
            terms.append(f"IF(ROUND(MIN({uses})/MAX({uses}),14)=1,MAX({uses}),SUM({uses}))")
        row = self.sources.book.sheets[OPERATIONS][-1]
        if len(rows) + bool(fitted) > 1:
            row = self.sources.book.add(OPERATIONS, part=physical.tag, stated="All together")
        row.compare(
            "total", f"MAX({','.join(terms)})", physical.operations.nop if physical.operations else None
        )
        return row.link("total")

    def _row(self, use: Use, places: list[PartData], *, physical: bool = True) -> Row:
        place = next(filter(_is_stated, places))
        name = place.tag if isinstance(place, Fitted) else use.written.tag or use.written.label
        row = self.sources.book.add(OPERATIONS, part=name, stated=use.owner(place, physical=physical).name)
        if place.nop:
            row.cells["nop"] = self.sources.of_part(use, place, "nop", place.nop, PER_YEAR, physical=physical)
            return row
        row.cells["cycle"] = self.sources.of_part(
            use, place, "cycle_time", place.cycle_time, SECONDS, physical=physical
        )
        machine = self.sources.machine.machine
        days = "Machine_days_per_year" if machine.days_per_year else "NA()"
        hours = "Machine_hours_per_day" if machine.hours_per_day else "NA()"
        row.calculate("nop", f"{days}*IF({{cycle}}>=86400,24,{hours})*3600/{{cycle}}")
        return row


def _statement(use: Use, place: PartData) -> Hashable:
    return use.owner(place, physical=True).identity, place.nop, place.cycle_time
