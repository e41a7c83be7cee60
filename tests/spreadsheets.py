"""Workbooks for tests."""

import io

import openpyxl

from cases import REPOSITORY

MAKERS_WORKBOOKS = REPOSITORY / "tests/reading/records/workbooks"


def book_of(**sheets):
    """Each sheet is given as lines, with ; between the cells."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append([cell or None for cell in line.split(";")])
    return book


def bytes_of(book):
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def errors_of(outcome):
    return [(finding.code, str(finding.location)) for finding in outcome.findings if finding.is_error]


def levels_of(outcome):
    """Each hazard's scenarios."""
    assert not outcome.errors, outcome.findings
    return {name: [s.level for s in hazard.scenarios] for name, hazard in outcome.machine.hazards.items()}
