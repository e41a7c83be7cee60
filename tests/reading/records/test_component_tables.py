import io
import zipfile
from fractions import Fraction

import openpyxl
import pytest


def components(project, name, content):
    project.write(f"components/{name}", content)
    outcome = project.assess()
    assert not outcome.errors, outcome.findings
    return outcome.machine.case.records


def workbook(*rows, formats=(), patch=(b"", b"")):
    book = openpyxl.Workbook()
    book.active.title = "Parts"
    for row in rows:
        book.active.append(row)
    for cell, number_format in formats:
        book.active[cell].number_format = number_format
    plain, patched = io.BytesIO(), io.BytesIO()
    book.save(plain)
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(patched, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(*patch))
    return patched.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        "id,title,mttfd,dc\nCP,Ventil ö,37.5,90\n",
        'ID,Title,MTTFd (years),DC（%）\r\nCP,Ventil ö,"37,5",90\r\n',
        "\ufeffid;title;MTTF_d (h);dc\nCP;Ventil ö;328 500;90 %",
        "Parts list, revision 3;;;\n;;;\nid;title;mttfd;dc\n\nCP;Ventil ö;37,5;90\n;;;\n",
        "sep=;\nid ; title ; mttfd ; dc ; b10d\n CP ; Ventil ö ; 37,5 a ; 90 ; -\n",
        "id\ttitle\tmttfd\tdc\nCP\tVentil ö\t37,5\t90\n".encode("utf-16"),
        "id;title;mttfd;dc\nCP;Ventil ö;37,5;90\n".encode("cp1252"),
    ],
)
def test_csv_as_spreadsheets_save_it(project, content):
    component = components(project, "Parts.CSV", content)["CP"]
    assert (component.title, component.mttfd, component.dc) == ("Ventil ö", Fraction(75, 2), 90)


def test_other_columns_are_kept_with_a_note(project):
    assert components(project, "p.csv", "id,mttfd,Supplier\nCP,5,ACME\n")["CP"].extra == {"Supplier": "ACME"}
    assert (
        project.assess().finding("extra-column").severity,
        project.assess().finding("extra-column").location.line,
    ) == ("note", 1)


def test_columns_for_nested_keys(project):
    found = components(
        project,
        "p.csv",
        "id,pl,PFHd (FIT),source,task,interval,software_level\nCP,d,300,Certificate,Wipe,Daily,c\n",
    )["CP"]
    assert (found.declared.pl, found.declared.pfhd, found.declared.source.text) == (
        "d",
        Fraction("3e-7"),
        "Certificate",
    )
    assert (found.tasks[0].task, found.tasks[0].interval.text, found.software.level) == ("Wipe", "Daily", "c")


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        ("id,mttfd\nCP,37,5\n", 2, "has no heading"),
        ("id,mttfd,dc,title\nCP,37,5,90,\n", 2, "more cells than the header"),
        ("id;mttfd\n\nCP;1.142\n", 3, "ambiguous"),
        ("id;DC (%)\nCP;0,9\n", 2, "ambiguous"),
        ("id;MTTFd (FIT)\nCP;5\n", 2, "not a unit"),
        ("id;B10d (millions)\nCP;5\n", 2, "not a unit"),
        ("id;mttfd;MTTFd (h)\nCP;5;6\n", 1, "two columns"),
        ("id;mttfd\n;5\n", 2, "'id' is required"),
        ("id;mttfd\nCP;5\nCP;6\n", 3, "already used"),
        ("name;mttfd\nCP;5\n", 1, "column named 'id'"),
        ('id;title\nA;"open\nB;x\n', 2, "never closed"),
    ],
)
def test_faults_in_a_csv_file(project, content, line, words):
    project.write("components/p.csv", content)
    (finding,) = (finding for finding in project.assess().findings if finding.is_error)
    assert (str(finding.location), words in finding.message) == (f"m/components/p.csv:{line}", True), finding


def test_a_workbook(project):
    rows = [
        ["Parts list"],
        [],
        ["id", "MTTFd (years)", "DC (%)", "nop", "lambda_d", "part_number"],
        ["A", 1.142, 0.9, 5840],
        [],
        [7, "37,5", 90, None, 1e-7, 12],
    ]
    records = components(
        project, "p.xlsx", workbook(*rows, formats=[("C4", "0%"), ("C6", '0"%"'), ("A6", "000")])
    )
    assert (records["A"].mttfd, records["A"].dc, records["A"].nop) == (Fraction("1.142"), 90, 5840)
    assert (records["007"].mttfd, records["007"].dc, records["007"].lambda_d, records["007"].part_number) == (
        Fraction("37.5"),
        90,
        Fraction("1e-7"),
        "12",
    )


def test_a_formula_gives_its_stored_value(project):
    content = workbook(
        ["id", "mttfd"], ["CP", "=2*75"], patch=(b"<f>2*75</f><v></v>", b"<f>2*75</f><v>150</v>")
    )
    assert components(project, "p.xlsx", content)["CP"].mttfd == 150


@pytest.mark.parametrize(
    ("cell", "words"),
    [("=2*75", "formula with no stored value"), ("#DIV/0!", "holds the error #DIV/0!"), (0.9, "ambiguous")],
)
def test_faults_in_a_workbook_name_sheet_and_row(project, cell, words):
    project.write("components/p.xlsx", workbook(["id", "dc"], [], ["CP", cell]))
    finding = project.assess().finding("invalid-value")
    assert (str(finding.location), words in finding.message) == (
        "m/components/p.xlsx, sheet Parts, row 3",
        True,
    )


def test_a_sheet_without_ids_gets_a_note(project):
    book = openpyxl.load_workbook(io.BytesIO(workbook(["id", "mttfd"], ["CP", 5])))
    book.create_sheet("Notes").append(["Read me"])
    book.save(project.write("components/p.xlsx", b""))
    assert project.assess().finding("sheet-not-read").location.sheet == "Notes"


def test_a_damaged_workbook(project):
    project.write("components/p.xlsx", b"not a zip")
    assert project.assess().errors == {"unreadable-file"}


@pytest.mark.parametrize(
    ("table", "unit"),
    [
        (";pro Tag\ntag;nop\nY1;500\n", "pro Tag"),
        ("tag;nop;Einheit\nY1;500;1/h\n", "/h"),
        ("tag;nop;Unit\nY1;500;cycles per shift\n", "per shift"),
        ("tag;cycle_time;Einheit\nY1;500;ms\n", "ms"),
        (";in min\ntag;cycle_time\nY1;500\n", "min"),
        ("tag;nop;Einheit\nY1;500;Stk\n", None),
        (";per year\ntag;nop\nY1;500\n", None),
        ("tag;cycle_time;Einheit\nY1;500 ms;ms\n", None),
    ],
)
def test_operations_are_not_read_past_a_unit_that_stands_elsewhere(project, table, unit):
    project.write("fitted/f.csv", table)
    errors = [finding.message for finding in project.assess().findings if finding.is_error]
    assert [f"speaks of '{unit}'" in message for message in errors] == ([True] if unit else [])


@pytest.mark.parametrize(
    ("heading", "is_read"),
    [
        *((each, False) for each in ("Daily operations", "Zyklen täglich", "Cycles journaliers")),
        *((each, False) for each in ("Operations each shift", "Tsd. Schaltspiele/Jahr", "kCycles/year")),
        ("Schaltspiele/Jahr", True),
        ("Annual cycles", True),
    ],
)
def test_no_word_of_a_heading_over_the_operations_is_lost(project, heading, is_read):
    project.write("fitted/f.csv", f"tag;{heading}\nY1;500\n")
    project.write("fitted/f.columns.yml", f"columns: {{{heading}: nop}}")
    assert project.assess().errors == (set() if is_read else {"invalid-value"})
