"""Works out a function's headroom once, for all models in which it is the same and for later builds."""

import hashlib
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Protocol

from pydantic import TypeAdapter

from mkdocs_safety_case.assessment.analysis.headroom.limits import PartHeadroom
from mkdocs_safety_case.assessment.analysis.headroom.of_function import headroom_of, is_relied_on
from mkdocs_safety_case.assessment.results.functions import FunctionResult
from mkdocs_safety_case.assessment.results.machines import MachineResult
from mkdocs_safety_case.model.spelling import tag_form
from mkdocs_safety_case.model.version import VERSION

_Found = tuple[PartHeadroom, ...]
_SETTINGS = (
    "rule_set",
    "rating",
    "interpolate_dc",
    "border_tolerance",
    "mission_time",
    "days_per_year",
    "hours_per_year",
)


class Shelf(Protocol):
    def get(self, key: str) -> bytes | None: ...

    def put(self, key: str, content: bytes) -> None: ...


class Headrooms:
    def __init__(self, shelf: Shelf | None = None) -> None:
        self._shelf = shelf
        self._by_inputs: dict[str, _Found] = {}
        # The result is kept, so that no other can take its id.
        self._by_result: dict[int, tuple[FunctionResult, _Found]] = {}

    def of(self, function: FunctionResult, machine: MachineResult) -> _Found:
        """Empty unless the function is met."""
        if not function.met:
            return ()
        if id(function) not in self._by_result:
            key = _key_of(function, machine)
            if key not in self._by_inputs:
                self._by_inputs[key] = self._fetch(key, function, machine)
            self._by_result[id(function)] = function, self._by_inputs[key]
        return self._by_result[id(function)][1]

    def _fetch(self, key: str, function: FunctionResult, machine: MachineResult) -> _Found:
        if self._shelf and (stored := self._shelf.get(key)):
            return _json().validate_json(stored)
        found = headroom_of(function, machine)
        if self._shelf:
            self._shelf.put(key, _json().dump_json(found))
        return found


def take_long(machines: Iterable[MachineResult], most_uses: int) -> bool:
    """For the entries of all tagged parts. A function that is the same in several models counts once."""
    uses: dict[str, int] = {}
    for machine, function in ((each, f) for each in machines for f in each.functions.values() if f.met):
        parts = [part for each in function.subsystems for part in ([each.unit] if each.unit else each.parts)]
        if any(tag_form(each.part.tag) for each in parts):
            uses[_key_of(function, machine)] = sum(1 for each in parts if each.mttfd)
            if sum(uses.values()) > most_uses:
                return True
    return False


def _key_of(function: FunctionResult, machine: MachineResult) -> str:
    return hashlib.sha256(repr(list(_inputs(function, machine))).encode()).hexdigest()


@cache
def _json() -> TypeAdapter[_Found]:
    return TypeAdapter(_Found)


@cache
def _rules() -> str:
    """The rules and tables themselves, since they can change while the version does not."""
    package, digest = Path(__file__).parents[3], hashlib.sha256(VERSION.encode())
    for pattern in ("assessment/**/*.py", "standards/*.py", "standards/data/*.md"):
        for file in sorted(package.glob(pattern)):
            digest.update(file.read_bytes())
    return digest.hexdigest()


def _inputs(function: FunctionResult, machine: MachineResult) -> Iterator[object]:
    yield _rules(), [getattr(machine.machine, key) for key in _SETTINGS]
    for name, table in machine.tables.own.items():
        yield name, [(key, cell.text) for key, cell in table.cells.items()]
    yield function.function, function.mplr, is_relied_on(function, machine)
    for result in function.subsystems:
        yield result.subsystem, result.name, result.kind, result.level, result.pfhd
        for each in [result.unit] if result.unit else result.parts:
            yield each.part, each.mttfd, each.dc, each.t10d
            if physical := machine.parts.get(tag_form(each.part.tag)):
                yield physical.operations, physical.lowest_software
