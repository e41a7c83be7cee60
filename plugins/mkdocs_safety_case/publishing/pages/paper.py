"""What a printed technical file gathers in one place, and what it has therefore said already."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

from mkdocs_safety_case.assessment.analysis.fault_analysis import FaultSheet
from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.machine_results import ChecklistLine, MachineResult
from mkdocs_safety_case.assessment.results.subsystem_results import PartResult, Score, SubsystemResult
from mkdocs_safety_case.model.revision import Commit, Revision
from mkdocs_safety_case.model.spelling import tag_form
from mkdocs_safety_case.publishing.addresses import Addresses


@dataclass(frozen=True, slots=True)
class Earlier:
    """A shared subsystem, as it is printed under another function."""

    function: str
    subsystem: SubsystemResult


class Paper:
    """What templates see as `m.paper`."""

    def __init__(self, result: MachineResult, addresses: Addresses) -> None:
        self._result = result
        self._addresses = addresses

    def elsewhere(self, function: FunctionResult, subsystem: SubsystemResult) -> Earlier | None:
        """The other function that prints this subsystem, if one does. Its steps of timing may differ."""
        home = self._addresses.home_of(subsystem.subsystem)
        if home is None or home == function.id:
            return None
        there = next((s for s in self._result.functions[home].subsystems if s.id == subsystem.id), None)
        if there is None or (there is not subsystem and _working(there) != _working(subsystem)):
            return None
        return Earlier(home, there)

    def has(self, use: PartResult, key: str) -> bool:
        """Whether its component's page, or the list of fitted parts, prints the same value."""
        value = getattr(use.part, key)
        physical = self._result.parts.get(tag_form(use.part.tag))
        places = (use.component, physical.fitted if physical else None)
        return bool(value) and any(place and getattr(place, key) == value for place in places)

    @staticmethod
    def has_declaration(unit: SubsystemResult) -> bool:
        """Whether its component's page prints the source and environment of a bought-in subsystem."""
        component, declared = unit.component, unit.declared
        if component is None or declared is None or declared != component.declared:
            return False
        return bool(declared.environment) and bool(declared.source) != bool(component.source)

    @cached_property
    def checklist(self) -> list[list[tuple[ChecklistLine, list[str]]]]:
        """For each item, its distinct states with the functions that are in each."""
        items: dict[str, dict[ChecklistLine, list[str]]] = defaultdict(lambda: defaultdict(list))
        for name, function in self._result.functions.items():
            for line in () if function.exempt else self._result.checklists[name]:
                items[line.item][line].append(name)
        return [list(states.items()) for states in items.values()]

    def first_score(self, key: str) -> Score | None:
        """Any sheet of that kind, ccf or hsr, for the legend of them all."""
        scores = (getattr(s, key) for f in self._result.functions.values() for s in f.subsystems)
        return next(filter(None, scores), None)

    def history(self, revision: Revision) -> list[tuple[Commit, list[str]]]:
        """Newest first, each commit with the functions whose files it changed."""
        changed = defaultdict(list)
        for name, result in self._result.functions.items():
            for commit in revision.history.get(result.function.at().file, ()):
                changed[commit].append(name)
        return sorted(changed.items(), key=lambda pair: -pair[0].timestamp)

    @staticmethod
    def only_excludes(sheet: FaultSheet) -> bool:
        """Whether a worksheet would say no more than the list of fault exclusions."""
        return not sheet.subsystem.has_errors and all(p.result.excluded and not p.modes for p in sheet.parts)

    @staticmethod
    def without_specification(text: str, function: FunctionResult) -> str:
        """The text whole. Only templates copied from release 0.2 call it; ours print a test's brief form."""
        return text


def _working(result: SubsystemResult) -> SubsystemResult:
    """What must be equal for a shared subsystem to be printed only once."""
    return replace(result, steps=(), findings=(), members=())
