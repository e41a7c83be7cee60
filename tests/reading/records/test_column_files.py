from fractions import Fraction

import pytest

from cases import single, use
from spreadsheets import book_of, bytes_of, errors_of

TABLE = "Sachnummer;MTTFd [h];Art;Preis\n10 20;876000;elektrisch;5\n"
COLUMNS = """\
columns:
  Sachnummer: part_number
  MTTFd [h]: mttfd
  Art: technology
  Preis: ignore
values:
  technology:
    Elektrisch: electrical
"""


def read(project, table=TABLE, columns=COLUMNS, name="p.csv", beside="p.columns.yml"):
    project.write(f"components/{name}", table)
    project.write(f"components/{beside}", columns)
    return project.assess()


@pytest.mark.parametrize(
    ("name", "beside", "table"),
    [
        ("p.csv", "p.columns.yml", TABLE),
        ("p.tsv", "P.Columns.YAML", TABLE.replace(";", "\t")),
        ("p.xlsx", "p.columns.yml", bytes_of(book_of(S=TABLE))),
        ("p.gbk.csv", "p.columns.yml", TABLE),
        ("p.gbk.csv", "p.gbk.columns.yml", TABLE),
    ],
    ids=range(5),
)
def test_a_table_is_read_through_its_columns_file(project, name, beside, table):
    case = read(project, table, name=name, beside=beside).machine.case
    found = case.records["10 20"]
    assert (found.mttfd, found.technology, found.extra) == (876000 // 8760, "electrical", {})
    assert f"m/components/{beside}" in case.sources


@pytest.mark.parametrize(
    ("old", "new", "code", "line"),
    [
        ("MTTFd [h]:", "MTTFd [a]:", "column-not-found", 3),
        ("Sachnummer:", "Teil:", "column-not-found", 2),
        ("Preis:", "Kosten:", "column-not-found", 5),
        (": mttfd", ": lifetime", "unknown-key", 3),
        (": mttfd", ": mttfd (years)", "invalid-value", 3),
        (": mttfd", ": [mttfd, mttf]", "invalid-value", 3),
        ("Preis: ignore", "Preis: mttfd", "duplicate-key", 5),
        ("Preis: ignore", "Preis: ignore\n  PREIS: extra", "duplicate-key", 6),
        ("Preis: ignore", "Preis: title (h)", "invalid-value", 5),
        ("Elektrisch: electrical", "Elektrisch: electrical\n    unused: steam", "invalid-value", 9),
        ("  technology:\n", "  Art:\n", "unknown-key", 8),
        ("values:", "value:", "unknown-key", 6),
        ("values:", "sheets: {S: perhaps}\nvalues:", "invalid-value", 6),
        ("values:", "fill_down: [mttfd]\nvalues:", "invalid-value", 6),
        (COLUMNS, "- a list", "unreadable-file", 1),
        (COLUMNS, "columns: id", "invalid-value", 1),
        (COLUMNS, "values: {technology: x}", "invalid-value", 1),
    ],
)
def test_a_fault_names_its_line(project, old, new, code, line):
    project.function(single(use("B1", component="10 20")))
    outcome = read(project, columns=COLUMNS.replace(old, new))
    assert errors_of(outcome) == [(code, f"m/components/p.columns.yml:{line}")]


def test_a_rating_must_be_one_of_a_method(project):
    project.write("hazards/h.csv", "title;S\nFails;1\n")
    project.write(
        "hazards/h.columns.yml", "columns: {S: severity}\nvalues:\n  severity:\n    1: S1\n    4: S4"
    )
    assert errors_of(project.assess()) == [("invalid-value", "m/hazards/h.columns.yml:5")]


def test_a_columns_file_needs_its_table_and_a_table_only_one(project):
    assert errors_of(read(project, "id\nCP\n", beside="q.columns.yml")) == [
        ("file-not-read", "m/components/q.columns.yml:1")
    ]
    read(project, name="q.gbk.csv", beside="q.gbk.columns.yml")
    assert errors_of(project.assess()) == [("unreadable-file", "m/components/q.gbk.csv:1")]


def test_sheets_may_differ_in_their_columns_but_none_may_rename_one(project):
    columns = "columns: {Teil: id, Dauer: mission_time}\nsheets: {Two: read}"
    for second, faults in [
        ({"Two": "Teil;b10d\nB;5"}, []),
        ({"Two": "Teil;Einsatzdauer\nB;5"}, [("column-not-found", "m/components/p.columns.yml:1")]),
        ({"Zwei": "Teil;b10d\nB;5"}, [("invalid-value", "m/components/p.columns.yml:2")]),
    ]:
        table = bytes_of(book_of(One="Teil;Dauer\nA;5", **second))
        assert errors_of(read(project, table, columns, "p.xlsx")) == faults


@pytest.mark.parametrize(
    ("heading", "listed", "years"),
    [
        ("MTTFd [h]", "MTTFd: mttfd", 5),
        ("MTTFd in h", "MTTFd in h: mttfd", 5),
        ("MTTFd/h", "MTTFd/h: mttfd", 5),
        ("MTTFd Std.", "MTTFd Std.: mttfd", 5),
        ("Betriebsstunden", "Betriebsstunden: mttfd", 5),
        ("Dauer", "Dauer: mttfd (h)", 5),
        ("MTTFd (Hersteller)", "MTTFd (Hersteller): mttfd (h)", 5),
        ("MTTFd in Jahren", "MTTFd in Jahren: mttfd", 43800),
        ("MTTF d", "MTTF d: mttfd", 43800),
    ],
)
def test_a_unit_in_a_heading_stays_in_force(project, heading, listed, years):
    outcome = read(project, f"id;{heading}\nCP;{5 * 8760}\n", f"columns:\n  {listed}")
    assert outcome.machine.case.records["CP"].mttfd == years


@pytest.mark.parametrize("heading", ["Zyklen pro Tag", "Zyklen/h", "Zyklen Mio.", "Zyklen x1000"])
def test_a_unit_that_is_not_known_is_an_error(project, heading):
    outcome = read(project, f"id;{heading}\nCP;50\n", f"columns:\n  {heading}: nop")
    assert errors_of(outcome) == [("invalid-value", "m/components/p.csv:2")]


def test_a_bill_of_materials(project):
    project.write("components/p.csv", "Part number;b10d;source\n10 20;1e6;Sheet\n")
    project.write("fitted/b.csv", "BMK;Teil;Zyklen/Jahr\n-Y1;10\xa020;30000\n")
    project.write("fitted/b.columns.yml", "columns: {BMK: tag, Teil: component, Zyklen/Jahr: nop}")
    outcome = project.one(single(use("Y1")))
    assert outcome.part.mttfd == 10**6 / (Fraction(1, 10) * 30000)
