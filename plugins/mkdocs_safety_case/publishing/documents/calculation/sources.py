"""Finds the input cell of a part's value: that of its component, its fitted part, its tag or its use."""

from collections.abc import Iterator
from dataclasses import dataclass

from mkdocs_safety_case.assessment.parts.merging import as_one_part, places_of
from mkdocs_safety_case.assessment.results.machines import MachineResult
from mkdocs_safety_case.model.hardware import Component, Part, PartData, Subsystem
from mkdocs_safety_case.model.machine import Fitted
from mkdocs_safety_case.model.spelling import tag_form
from mkdocs_safety_case.publishing.documents.calculation.grid import Book, Formula, Value
from mkdocs_safety_case.publishing.documents.calculation.inputs import Inputs, Kind, Owner
from mkdocs_safety_case.publishing.documents.calculation.tables import TableSheets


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
