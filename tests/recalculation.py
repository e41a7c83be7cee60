"""Has LibreOffice calculate workbooks, and reads what it found."""

import csv
import datetime
import io
import re
import shutil
import subprocess

import openpyxl

from mkdocs_safety_case.publishing.documents.workbooks.calculating_workbook import calculation_of
from sheets import needed

HEADINGS, FIRST = 4, 6
# Every sheet, in UTF-8, with all digits. It is written sooner than an xlsx file.
AS_CSV = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,true,false,false,false,-1"


def workbook_of(machine, draft=""):
    return calculation_of(machine, "No commit", draft, datetime.datetime(2026, 1, 1, tzinfo=datetime.UTC))


class Draft:
    """A workbook to change. Saving it drops every stored value, so that each must be calculated."""

    def __init__(self, machine):
        self.book = openpyxl.load_workbook(io.BytesIO(workbook_of(machine)))
        self.inputs = {(row[0].value, row[1].value): row[2] for row in self.book["Inputs"].iter_rows(FIRST)}

    def cell(self, sheet, first, heading):
        """In the row that starts with `first`; None if there is none."""
        if sheet not in self.book:
            return None
        column = [cell.value for cell in self.book[sheet][HEADINGS]].index(heading)
        return next((row[column] for row in self.book[sheet].iter_rows(FIRST) if row[0].value == first), None)

    def set(self, owner, key, value):
        self.inputs[owner, key].value = value
        return self


def stored_in(file):
    """The values that a viewer shows without calculating."""
    return Calculated({sheet.title: sheet.values for sheet in openpyxl.load_workbook(file, data_only=True)})


def _rows_of(file):
    def value_of(text):
        return float(text) if re.fullmatch(r"-?[\d.]+(E[-+]\d+)?", text) else text or None

    with file.open(encoding="utf-8", newline="") as stream:
        return [list(map(value_of, row)) for row in csv.reader(stream)]


class Calculated:
    def __init__(self, sheets):
        self.sheets = {}
        for name, lines in sheets.items():
            headings, _, *rows = list(lines)[HEADINGS - 1 :]
            self.sheets[name] = [dict(zip(headings, row, strict=True)) for row in rows]
        self.about = {row["Item"]: row["Value"] for row in self.sheets["About"]}
        self.functions = {row["Function"]: row for row in self.sheets.get("Functions", ())}

    def rows_with(self, wanted):
        return [
            (name, row)
            for name, rows in self.sheets.items()
            for row in rows
            if any(map(wanted, row.values()))
        ]


def recalculated(drafts, folder):
    """All in one run, since LibreOffice is slow to start."""
    program = needed(shutil.which("soffice"), "libreoffice-calc")
    files = {name: folder / f"{number}.xlsx" for number, name in enumerate(drafts)}
    for name, file in files.items():
        drafts[name].book.save(file)
    assert {row["MPLa"] for row in stored_in(folder / "0.xlsx").functions.values()} <= {None, "not covered"}
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [program, profile, "--headless", "--convert-to", AS_CSV, "--outdir", folder]
    subprocess.run([*command, *files.values()], check=True, capture_output=True)
    return {
        name: Calculated(
            {each.stem.partition("-")[2]: _rows_of(each) for each in folder.glob(f"{file.stem}-*.csv")}
        )
        for name, file in files.items()
    }
