"""A machine's registers as a workbook: sheets of results, and data sheets that can be read back.

The reader knows a sheet of results by its name and its first two headings. Those, and everything on a
data sheet, are part of the format, and so are not messages.
"""

import datetime
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

import yaml
from openpyxl import Workbook
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties

from mkdocs_safety_case.assessment.analysis.fault_analysis import fault_sheets
from mkdocs_safety_case.assessment.required.scenarios import STATED
from mkdocs_safety_case.assessment.results.function_results import ScenarioResult
from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.hardware import Component
from mkdocs_safety_case.model.hazards import RISK_PARAMETERS
from mkdocs_safety_case.model.messages import listed, msg
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.version import VERSION
from mkdocs_safety_case.model.writing import Written, as_written, on_one_line
from mkdocs_safety_case.publishing.files import unzipped, zipped
from mkdocs_safety_case.publishing.pages import registers
from mkdocs_safety_case.publishing.pages.publication import Publication
from mkdocs_safety_case.publishing.pages.views import MachineView
from mkdocs_safety_case.publishing.verdicts import achieved_text, kind_text, verdict_of
from mkdocs_safety_case.reading.records.spreadsheets.fault_tables import FAULTS
from mkdocs_safety_case.reading.records.spreadsheets.hazard_tables import (
    HAZARDS,
    OF_THE_HAZARD,
    is_bare_number,
)
from mkdocs_safety_case.reading.records.spreadsheets.part_tables import COMPONENTS, FITTED
from mkdocs_safety_case.reading.records.spreadsheets.table_kinds import MORE_KEYS, TableKind

Keys = dict[str, Written]
# With these a sheet without a row still has a header that is found.
_ALWAYS = ("id", "tag", "title", "person", "component")
_LEFT_OUT = "Left out of the export"
_LONGEST_CELL = 32_767


def _data_sheets(result: MachineResult) -> dict[str, list[list[str]]]:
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
    """A record's keys for a data sheet. Its body becomes an extra field, and its stamp is left out."""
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
    used = {key for row in rows for key in row}.union(_ALWAYS)
    header = [key for key in (*kind.keys, _LEFT_OUT) if key in used]
    header.sort(key=lambda key: key not in ("id", "tag"))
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
        lost = [cells.get(_LEFT_OUT), *(f"the end of {key}" for key in long)]
        cells[_LEFT_OUT] = ", ".join(filter(None, lost))
    return cells


Row = Sequence[object]


def _functions(view: MachineView) -> Iterator[Row]:
    result: Row = msg("MPLr"), msg("MPLa"), msg("Verdict"), msg("PFHd (1/h)")
    state: Row = msg("Safe state"), msg("Open findings"), msg("Review")
    yield "Function", "Title", *result, *state, msg("MPLr before reductions")
    for name, f in view.result.functions.items():
        result = f.mplr, achieved_text(f.chain), verdict_of(f, view.result).text, f.pfhd
        state = f.function.safe_state, len(view.findings(f.function)), view.result.review_of(f.function).state
        yield name, f.function.title, *result, *state, f.requirement.overall


def _hazards(view: MachineView) -> Iterator[Row]:
    assessment = msg("Person"), msg("Method"), msg("Assessment"), msg("Level")
    grounds = msg("Rationale"), msg("Source"), msg("Use case"), msg("Other fields")
    yield "Hazard", "Title", msg("Hazard's level"), msg("Functions"), *assessment, *grounds
    for name, hazard in view.result.hazards.items():
        start = (name, hazard.hazard.title, hazard.level, ", ".join(view.trace.functions.get(name, ())))
        yield from [(*start, *_scenario(result)) for result in hazard.scenarios] or [start]


def _scenario(result: ScenarioResult) -> Row:
    given = result.scenario
    assessment = (given.person, result.method, result.working, result.level)
    return *assessment, given.rationale, given.source, given.use_case, on_one_line(given.extra)


def _parts(view: MachineView) -> Iterator[Row]:
    start: Row = "Function", "Subsystem", msg("Kind"), msg("Level")
    names: Row = msg("Channel"), msg("Tag"), msg("Part"), msg("Component"), msg("Part number")
    figures: Row = msg("Qty"), msg("MTTFd (years)"), msg("DC (%)"), msg("T10d (years)")
    yield *start, *names, *figures, msg("Working"), msg("Source")
    for use in view.uses:
        subsystem, result, component = use.subsystem, use.part, (use.part or use.subsystem).component
        start = (use.function.id, subsystem.id, kind_text(subsystem), achieved_text(subsystem))
        ordering = (component.id, component.part_number) if component else (None, None)
        if result is None:
            yield *start, None, subsystem.subsystem.tag, subsystem.name, *ordering, 1
        else:
            part = result.part
            names = result.channel, part.tag, part.label, *ordering
            figures = part.qty, result.mttfd, result.dc if result.mttfd else None, result.t10d
            yield *start, *names, *figures, result.mttfd_working, part.fault_exclusion or part.source


def _matrix(view: MachineView) -> Iterator[Row]:
    proof = msg("Verifications"), msg("Evidence")
    yield "Hazard", "Function", msg("Verdict"), msg("Subsystems"), msg("Parts"), *proof
    for row in registers.matrix_rows(view.result):
        subsystems = row.function.subsystems if row.function else ()
        yield (
            row.hazard and row.hazard.hazard.id,
            row.function and row.function.id,
            row.function and verdict_of(row.function, view.result).text,
            ", ".join(result.id for result in subsystems),
            ", ".join(dict.fromkeys(part.part.label for result in subsystems for part in result.parts)),
            ", ".join(f"{v.id} ({view.result.verifications[v.id].outcome})" for v in row.verifications),
            ", ".join(dict.fromkeys(file.id for v in row.verifications for file in v.evidence_files)),
        )


def _schedule(view: MachineView) -> Iterator[Row]:
    yield "Task", "Interval", msg("Years"), msg("Operating hours"), msg("By"), msg("Functions"), msg("Reason")
    for task in view.manual.tasks:
        yield task.task, task.interval, task.years, task.hours, task.by, listed(task.functions), task.reason


def _validation_plan(view: MachineView) -> Iterator[Row]:
    to_fill_in = msg("What was observed"), msg("Date of test"), msg("Name of tester")
    planned = msg("Kind"), msg("Do"), msg("Expect")
    yield "Test", "Function", *planned, msg("State"), msg("Covered by"), *to_fill_in
    for line in view.plan:
        test = line.test
        yield test.id, test.function, test.kind, test.action, test.expected, line.state, ", ".join(line.by)


def _fault_analysis(view: MachineView) -> Iterator[Row]:
    figures: Row = msg("Share (%)"), msg("Dangerous"), msg("Detected (%)")
    texts: Row = msg("Effect"), msg("Detection"), msg("Reaction"), msg("Exclusion")
    yield "Subsystem", "Tag", msg("Part"), msg("Failure"), *figures, *texts
    for sheet in fault_sheets(view.result):
        for entry in sheet.parts:
            part = entry.result.part
            start = sheet.subsystem.id, part.tag, part.label
            for mode in entry.modes:
                figures = mode.share, msg("yes") if mode.dangerous else msg("no"), mode.detected
                texts = mode.effect, mode.detection.text, mode.reaction, mode.fault_exclusion or None
                yield *start, mode.name, *figures, *texts
            if not entry.modes:
                failure = msg("All") if entry.is_analysed else msg("No analysis")
                yield *start, failure, *[None] * 6, part.fault_exclusion or None


def _about(view: MachineView, publication: Publication) -> Iterator[Row]:
    yield "Item", "Value"
    yield msg("Machine"), view.machine.name
    yield msg("Notice"), view.machine.notice
    yield msg("Revision"), publication.revision
    yield msg("Draft"), publication.draft or msg("No")
    yield msg("Made with"), f"mkdocs-safety-case {VERSION}"
    advice = msg("Put this file in hazards/, components/ or fitted/. Only that data sheet is read.")
    yield msg("To read back"), advice
    left_out = msg("Functions and what is written in them; vendors' devices; review stamps.")
    yield msg("Not on the data sheets"), left_out


def workbook_of(view: MachineView, publication: Publication, moment: datetime.datetime) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    sheets: dict[str, Iterable[Row]] = {
        "Functions": _functions(view),
        "Hazards": _hazards(view),
        "Parts": _parts(view),
        "Matrix": _matrix(view),
        "Schedule": _schedule(view),
        "About": _about(view, publication),
        "Validation plan": _validation_plan(view),
        "Fault analysis": _fault_analysis(view),
    }
    for title, rows in (*sheets.items(), *_data_sheets(view.result).items()):
        _add_sheet(book, title, rows)
    return saved(book, moment)


def escaped(text: str) -> str:
    """A text as a cell must hold it. Excel would otherwise read _x0041_ as the letter A."""
    return re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", text)


def _add_sheet(book: Workbook, title: str, rows: Iterable[Row]) -> None:
    sheet = book.create_sheet(title)
    widths: dict[int, int] = {}
    for row_number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            cell = sheet.cell(row_number, column)
            if isinstance(value, int | Fraction):
                cell.value = value if isinstance(value, int) else float(value)
            elif value is not None and (text := str(value)):
                cell.value = escaped(text)
                # Both are needed: the type stops a formula now, the prefix when the cell is edited.
                cell.data_type = "s"
                cell.quotePrefix = text.startswith(("=", "+", "-", "@"))
            cell.alignment = Alignment(wrap_text=True, vertical="top")
            cell.font = Font(name="Calibri", size=11, bold=row_number == 1)
            widths[column] = max(widths.get(column, 0), len(str(cell.value or "")))
    for column, width in widths.items():
        sheet.column_dimensions[get_column_letter(column)].width = min(width + 4, 50)
    sheet.freeze_panes = "A2"
    sheet.print_title_rows, sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "1:1", "landscape", 0
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.auto_filter.ref = sheet.dimensions


def saved(book: Workbook, moment: datetime.datetime) -> bytes:
    """The workbook's bytes, without the clock time that openpyxl writes into them."""
    clocked = io.BytesIO()
    book.save(clocked)
    files = unzipped(clocked)
    stamp = f"{moment:%Y-%m-%dT%H:%M:%SZ}".encode()
    files["docProps/core.xml"] = re.sub(rb"\d{4}-\d\d-\d\dT[\d:.]+Z", stamp, files["docProps/core.xml"])
    return zipped(files, moment)
