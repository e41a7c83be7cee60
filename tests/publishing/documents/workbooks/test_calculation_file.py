"""The workbook as a file, before anything has calculated it."""

import io
import re

import openpyxl
import pytest

from cases import HOSTILE, design, part, single
from random_machines import RandomMachine
from recalculation import FIRST, stored_in, workbook_of

# Each is in Excel 2007 and in OpenFormula.
SHARED_FUNCTIONS = (
    "ABS AND CHOOSE COUNT COUNTIF EXACT FIND IF IFERROR INDEX INT ISNUMBER LARGE LEFT LN MATCH MAX MIN "
    "N NA OR RIGHT ROUND ROUNDUP ROWS SUM SUMIF SUMPRODUCT"
)


def cells_of(content):
    return [cell for sheet in openpyxl.load_workbook(io.BytesIO(content)) for row in sheet for cell in row]


def test_it_opens_with_our_values_and_claims_no_agreement(project, cli):
    project.function(design(3), mplr="d")
    assert cli("export", "--format", "calculation", "--output", "out").status == 0
    file = project.folder / "out/m-calculation.xlsx"
    stored = stored_in(file)
    row = stored.functions["SF"]
    assert (row["MPLa"], row["MPLr reached"], row["Agreement"]) == ("d", "yes", "not recalculated")
    assert stored.rows_with(lambda value: value == "agrees") == []
    assert openpyxl.load_workbook(file).calculation.fullCalcOnLoad
    for sheet in openpyxl.load_workbook(file, data_only=True):
        assert sheet["A1"].value.startswith("DRAFT")
        assert sheet["A2"].value.startswith("NOT RECALCULATED")


def test_only_shared_functions_are_used_and_only_inputs_are_open(project):
    cells = cells_of(workbook_of(RandomMachine(1, 15).write(project)))
    formulas = [re.sub(r'"[^"]*"', "", cell.value) for cell in cells if cell.data_type == "f"]
    assert {name for text in formulas for name in re.findall(r"([\w.]+)\(", text)} <= set(
        SHARED_FUNCTIONS.split()
    )
    unlocked = [cell for cell in cells if not cell.protection.locked]
    assert {cell.parent.title for cell in unlocked} == {"Inputs", "CCF", "HSR"}
    assert all(cell.row >= FIRST and cell.data_type != "f" for cell in unlocked)


@pytest.mark.parametrize("text", ["=1+1", "{=SUM(1,{level})}", "https://example.org", "<r>&</r>", HOSTILE])
def test_a_users_text_stays_text(project, text):
    project.machine(title=text)
    outcome = project.one(single(part(text)), title=text)
    found = [cell for cell in cells_of(workbook_of(outcome.machine)) if text in str(cell.value)]
    assert {"About", "Functions", "Inputs", "Parts"} <= {cell.parent.title for cell in found}
    assert {(cell.data_type, cell.hyperlink) for cell in found} == {("s", None)}


def test_a_case_that_cannot_be_read_has_no_formulas_for_levels(project):
    project.function(design(3))
    project.write("functions/broken.md", "---\nid: [\n---\n")
    stored = stored_in(io.BytesIO(workbook_of(project.assess().machine)))
    assert stored.functions["SF"]["MPLa"] == "not covered"
