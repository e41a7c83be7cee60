"""The built-in tables, and the set of tables that one machine uses."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import yaml

from mkdocs_safety_case.model.tables import Cell, Status, Table, cells_of

DATA = Path(__file__).with_name("data")
RISK_GRAPHS = ("iso-15998-2", "iso-19014-1", "iso-13849-1", "iec-62061")
GENERIC = "generic"
YAML_LOADER = yaml.CBaseLoader if yaml.__with_libyaml__ else yaml.BaseLoader


@cache
def built_in_ids() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in DATA.glob("*.md")))


def built_in_text(table_id: str) -> str:
    """The table's file, which has the form of a project's own table."""
    return (DATA / f"{table_id}.md").read_text(encoding="utf-8")


@cache
def built_in(table_id: str) -> Table:
    _, front_matter, note = built_in_text(table_id).split("---\n", 2)
    data = yaml.load(front_matter, YAML_LOADER)
    parameters = {axis["name"]: tuple(axis["values"]) for axis in data["parameters"]}
    exceptions = {
        tuple(key): Status(group["status"]) for group in data.get("exceptions", ()) for key in group["cells"]
    }
    status = Status(data["status"])
    cells = cells_of(table_id, data["parameters"][-1]["values"], data["rows"], status, exceptions)
    return Table(table_id, data["title"], data["source"], status, note.strip(), parameters, cells)


@dataclass(frozen=True)
class Tables:
    """The built-in tables, overlaid with a project's own."""

    own: Mapping[str, Table] = field(default_factory=dict)

    def __getitem__(self, table_id: str) -> Table:
        return self.own.get(table_id) or built_in(table_id)

    def cell(self, table_id: str, *key: str) -> Cell:
        return self[table_id].cells[key]

    @property
    def ids(self) -> list[str]:
        return sorted({*built_in_ids(), *self.own})

    @property
    def risk_methods(self) -> list[str]:
        return [*RISK_GRAPHS, GENERIC, *sorted(self.own.keys() - set(built_in_ids()))]


class Lookup:
    """Looks cells up and remembers them, so that a result can say what it rests on."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.cells: list[Cell] = []

    def cell(self, table_id: str, *key: str) -> Cell:
        found = self.tables.cell(table_id, *key)
        self.cells.append(found)
        return found

    def rows(self, table_id: str) -> tuple[str, ...]:
        return self.tables[table_id].row_names
