"""The workbook that calculates a machine's levels again: its first sheet, and the order of the rest."""

import datetime
from collections.abc import Iterator

from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.messages import Message, msg
from mkdocs_safety_case.model.version import VERSION
from mkdocs_safety_case.publishing.documents.workbooks import function_sheets, input_sheets, xlsx_writer
from mkdocs_safety_case.publishing.documents.workbooks.category_sheets import CATEGORIES, PFHD, RATINGS
from mkdocs_safety_case.publishing.documents.workbooks.channel_sheets import BLOCKS, CCF, CHANNELS, HSR
from mkdocs_safety_case.publishing.documents.workbooks.function_sheets import FUNCTIONS, GROUPS, MEMBERS
from mkdocs_safety_case.publishing.documents.workbooks.grid import (
    Book,
    Column,
    Formula,
    Layout,
    Row,
    Value,
    span,
)
from mkdocs_safety_case.publishing.documents.workbooks.input_sheets import CHANGED, UNCHANGED, Sources
from mkdocs_safety_case.publishing.documents.workbooks.part_sheets import MODES, OPERATIONS, PARTS
from mkdocs_safety_case.publishing.documents.workbooks.xlsx_writer import AGREES, NOT_RECALCULATED, STALE
from mkdocs_safety_case.publishing.pages.publication import Publication

ABOUT = Layout(
    "About",
    msg(
        "The achieved levels of one machine, calculated again by formulas, "
        "with the tool's results beside them."
    ),
    [Column("item", msg("Item"), "", 30), Column("value", msg("Value"), "", 120)],
)
# The first condition that holds says what state the workbook is in.
_STATES = {
    "Invalid_Inputs>0": msg(
        "AN INPUT IS INVALID, so nothing has a level. See the column State of the inputs."
    ),
    "Recalculated<>1": STALE,
    "Changed_Inputs>0": msg("TRIAL: inputs differ from the case. These are not the results of the case."),
    "Differing_Rows>0": msg("THE FORMULAS AND THE TOOL DISAGREE. See the columns Agreement."),
}
_AGREED = msg("Recalculated from the inputs of the case. What the formulas cover agrees with the tool.")
_NOTES = {
    msg("To try a change"): msg(
        "Change a yellow cell on the sheets Inputs, CCF or HSR. The grey cells keep the tool's results for "
        "the case as it is. A change counts only once it is made and checked in the case."
    ),
    msg("To follow a level"): msg(
        "Functions, Combining and Members; then Levels, PFHd and Categories, or Bought-in; then Channels, "
        "Blocks and Parts; then Inputs and the tables. Sheets that would be empty are left out. The other "
        "cells are locked against slips, with no password."
    ),
    msg("Until it is recalculated"): msg(
        "A preview or a protected view shows the tool's values in place of the formulas' results, and leaves "
        "some steps empty. Excel calculates once editing is enabled. In LibreOffice, press Ctrl+Shift+F9."
    ),
    msg("Rounding"): msg(
        "Before a figure meets a border it is rounded to 12 decimals, and a PFHd to 13 digits. Levels agree "
        "if they are equal, and figures if they differ by under one part in 1,000,000,000."
    ),
    msg("Not covered: the MPLr"): msg("Hazards, risk graphs, reductions and muting. The MPLr is the tool's."),
    msg("Not covered: claims"): msg(
        "The tool read each claim and justification. A yes that is typed here has none."
    ),
    msg("Not covered: the structure"): msg(
        "Categories, channels, technologies, excluded parts, the form of each part's data, and times to test "
        "and react are as in the case."
    ),
    msg("Not covered: design rules"): msg(
        "Shared parts, independence, switching, warnings as output, response times and the other checks are "
        "not run here, nor again after a change. A subsystem that an error of this kind leaves without a "
        "level has no formulas, and neither has a function that uses it, or that is exempt."
    ),
    msg("Not covered: assurance"): msg("Warnings, verifications, reviews, waivers and the manual's tasks."),
}


def _quoted(words: Message) -> str:
    return '"{}"'.format(str(words).replace('"', '""'))


def _add_about(book: Book, machine: Machine, revision: Message | str, draft: Message | str) -> None:
    inputs = [rows for layout, rows in book.sheets.items() if "state" in layout.letters]
    compared = [rows for layout, rows in book.sheets.items() if "agreement" in layout.letters]

    def count(sheets: list[list[Row]], key: str, *texts: str) -> str:
        return "+".join(f'COUNTIF({span(rows, key)},"{text}")' for rows in sheets for text in texts) or "0"

    def add(item: Message, value: Value | Formula, name: str = "") -> None:
        row = book.add(ABOUT, item=item, value=value)
        if name:
            book.define(name, [row], "value")

    add(msg("Machine"), machine.name)
    if machine.notice:
        add(msg("Notice"), machine.notice)
    add(msg("Revision"), revision)
    add(msg("Draft"), draft or msg("No"))
    add(msg("Made with"), f"mkdocs-safety-case {VERSION}")
    tests = "".join(f"IF({condition},{_quoted(state)}," for condition, state in _STATES.items())
    add(msg("State"), Formula(tests + _quoted(_AGREED) + ")" * len(_STATES), STALE), "Workbook_State")
    # It depends on nothing, so only a calculation of every cell can change it.
    add(msg("Recalculated (1 is yes)"), Formula("0+1", 0), "Recalculated")
    # By those that are valid, so that a check which is itself in error counts against.
    valid = count(inputs, "state", UNCHANGED, CHANGED)
    add(msg("Rows of invalid inputs"), Formula(f"{sum(map(len, inputs))}-({valid})", 0), "Invalid_Inputs")
    add(msg("Rows of changed inputs"), Formula(count(inputs, "state", CHANGED), 0), "Changed_Inputs")
    total = sum(bool(row.results) for rows in compared for row in rows)
    add(msg("Rows compared with the tool"), total)
    differing = f'IF(Recalculated=1,{total}-({count(compared, "agreement", AGREES)}),"{NOT_RECALCULATED}")'
    add(msg("Rows that differ"), Formula(differing, NOT_RECALCULATED), "Differing_Rows")
    functions = book.sheets.get(FUNCTIONS, [])
    left = sum(not row.results for row in functions)
    add(msg("Functions not covered"), msg("{count} of {total}", count=left, total=len(functions)))
    for item, text in _NOTES.items():
        add(item, text)


_ORDER = [
    *(ABOUT, FUNCTIONS, input_sheets.LEFT_OUT, input_sheets.INPUTS, CCF, HSR),
    *(OPERATIONS, MODES, PARTS, BLOCKS, CHANNELS, CATEGORIES, PFHD, RATINGS),
    *(function_sheets.BOUGHT_IN, function_sheets.EXCLUSIONS, MEMBERS, GROUPS),
]


def calculation_of(
    machine: MachineResult, revision: Message | str, draft: Message | str, moment: datetime.datetime
) -> bytes:
    """One machine's workbook. `draft` is the reason why it is a draft, if it is one."""
    sources = Sources(machine)
    function_sheets.add_functions(sources)
    _add_about(sources.book, machine.machine, revision, draft)
    name = machine.machine.name
    title = msg("DRAFT, NOT FOR RELEASE. {machine}", machine=name) if draft else name
    return xlsx_writer.written(sources.book, [*_ORDER, *sources.tables.layouts], title, moment)


def calculations(publication: Publication, moment: datetime.datetime) -> Iterator[tuple[str, bytes]]:
    for machine in publication.assessment.machines:
        content = calculation_of(machine, publication.revision.summary, publication.draft, moment)
        yield f"{machine.id}-calculation.xlsx", content
