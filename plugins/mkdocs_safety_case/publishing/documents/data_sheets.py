"""The workbook's sheets that can be read back. They hold what was given, and nothing that was calculated."""

from collections.abc import Iterable, Iterator

import yaml

from mkdocs_safety_case.assessment.required.scenarios import STATED
from mkdocs_safety_case.assessment.results.functions import ScenarioResult
from mkdocs_safety_case.assessment.results.machines import MachineResult
from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.hardware import Component
from mkdocs_safety_case.model.hazards import RISK_PARAMETERS
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.writing import Written, as_written
from mkdocs_safety_case.reading.records.spreadsheets.fault_tables import FAULTS
from mkdocs_safety_case.reading.records.spreadsheets.hazard_tables import HAZARDS, OF_THE_HAZARD
from mkdocs_safety_case.reading.records.spreadsheets.kind import MORE_KEYS, TableKind
from mkdocs_safety_case.reading.records.spreadsheets.part_tables import COMPONENTS, FITTED
from mkdocs_safety_case.reading.records.spreadsheets.scenario_values import is_bare_number

Keys = dict[str, Written]
# With these a sheet without a row still has a header that is found.
_ALWAYS = ("id", "tag", "title", "person", "component")
_LEFT_OUT = "Left out of the export"
_LONGEST_CELL = 32_767


def data_sheets(result: MachineResult) -> dict[str, list[list[str]]]:
    # A vendor's devices stay in the vendor's file, which gives them their use cases.
    devices = set(result.case.devices.values())
    components = [each for each in result.case.all_of(Component) if each.id not in devices]
    faults = [row for rows in result.case.faults.values() for row in rows]
    return {
        HAZARDS.exported_sheet: _sheet(HAZARDS, _hazard_rows(result)),
        COMPONENTS.exported_sheet: _sheet(COMPONENTS, map(_record_keys, components)),
        FITTED.exported_sheet: _sheet(FITTED, map(as_written, result.case.fitted.values())),
    } | ({FAULTS.exported_sheet: _sheet(FAULTS, map(as_written, faults))} if faults else {})


def _record_keys(record: Record) -> Keys:
    """A table has no body, so that becomes an extra field. A stamp belongs to its file."""
    keys = as_written(record)
    extra = keys.get("extra", {})
    if record.markdown.strip() and isinstance(extra, dict):
        name = "Description" if "Description" not in extra else "Description in its file"
        keys["extra"] = extra | {name: record.markdown.strip()}
    if keys.pop("review", None):
        keys[_LEFT_OUT] = "its review stamp"
    return keys


def _hazard_rows(result: MachineResult) -> Iterator[Keys]:
    for name, assessed in result.hazards.items():
        own = _record_keys(assessed.hazard)
        named = [*result.trace.functions.get(name, ())] or [item.id for item in assessed.hazard.function]
        shared: Keys = {key: own.pop(key) for key in ("id", "title", "failure_mode", _LEFT_OUT) if key in own}
        shared["function"] = "; ".join(named) or "-"
        rest: Keys = {key: value for key, value in own.items() if key not in ("function", "scenarios")}
        first, *others = [shared | _scenario_keys(each) for each in assessed.scenarios] or [shared]
        yield first | ({OF_THE_HAZARD: rest} if rest else {})
        yield from others


def _scenario_keys(result: ScenarioResult) -> Keys:
    keys = as_written(result.scenario)
    # On a machine with another risk_method, S2 F1 P2 would give another level.
    if result.method not in (None, STATED):
        keys["method"] = result.method
    # In a cell, these would be read otherwise than they were: as the author's result, or as ambiguous.
    apart = ["mplr"] if keys.keys() & {*RISK_PARAMETERS, "parameters", "method"} else []
    apart += [key for key in ("exposure", "frequency") if is_bare_number(str(keys.get(key)))]
    if more := {key: keys.pop(key) for key in apart if key in keys}:
        keys[MORE_KEYS] = more
    return keys


def _sheet(kind: TableKind[Fields], entries: Iterable[Keys]) -> list[list[str]]:
    rows = [_cells(keys, kind) for keys in entries]
    used = {key for row in rows for key in row}.union(_ALWAYS).intersection([*kind.keys, _LEFT_OUT])
    header = sorted(
        (key for key in (*kind.keys, _LEFT_OUT) if key in used), key=lambda key: key not in ("id", "tag")
    )
    return [header, *([row.get(key, "") for key in header] for row in rows)]


def _cells(keys: Keys, kind: TableKind[Fields]) -> dict[str, str]:
    apart = keys.pop(MORE_KEYS, {})
    cells = {
        key: value for key, value in keys.items() if isinstance(value, str) and key in (*kind.keys, _LEFT_OUT)
    }
    more = {key: value for key, value in keys.items() if key not in cells and value}
    more |= apart if isinstance(apart, dict) else {}
    if more:
        cells[MORE_KEYS] = yaml.safe_dump(
            more, default_flow_style=True, allow_unicode=True, sort_keys=False, width=10**9
        ).strip()
    # Cut YAML cannot be read at all, which is said on reading; cut text could pass unseen.
    if long := [key for key, text in cells.items() if len(text) > _LONGEST_CELL]:
        cells[_LEFT_OUT] = ", ".join(
            filter(None, [cells.get(_LEFT_OUT), *(f"the end of {key}" for key in long)])
        )
    return cells
