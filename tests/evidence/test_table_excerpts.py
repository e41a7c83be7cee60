import zipfile

import pytest

from cases import single, use
from mkdocs_safety_case.evidence.snapshots.enclosed_sources import assess_sources
from models import model
from spreadsheets import book_of, bytes_of

HAZARDS = """\
Secret title
Fn;Fehler;S;F;P;rationale;Kosten
Other;Secret one;1;F1;P1;Secret;5
;Fails;1;F1;P1;Why;Secret
;;2;F2;P1;dito;Secret
;Secret two;2;F2;P2;Secret;5
"""
HAZARD_COLUMNS = """\
columns: {Fn: function, Fehler: title, S: severity, F: frequency, P: avoidance, Kosten: ignore}
values: {function: {Other: "-"}, severity: {1: S1, 2: S2}}
fill_down: [function, title]
"""
PARTS = "Teil;MTTFd [h];source\n1 1;5;Secret\n1 2;876000;Sheet\n"


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_librarys_tables_are_cut_to_the_rows_in_use(project, cli, suffix, without_documents):
    more = {"More": "Teil;Zyklen\n1 3;5\n"} if suffix == "xlsx" else {}
    for name, text, sheets in (("hazards/h", HAZARDS, {}), ("components/p", PARTS, more)):
        project.write(f"../library/{name}.{suffix}", bytes_of(book_of(S=text, **sheets)) if more else text)
    project.write("../library/hazards/h.columns.yml", HAZARD_COLUMNS)
    columns = "columns:\n  Teil: part_number\n  MTTFd [h]: mttfd\n" + ("  Zyklen: b10d\n" if more else "")
    project.write("../library/components/p.columns.yml", columns)
    project.machine(risk_method="iso-13849-1")
    project.function(single(use("B1", component="1 2")), hazards=["HZ-other.fails"])

    assert cli("snapshot", "--draft", "--machine", "m", "--output", "s.zip").status == 0
    with zipfile.ZipFile(project.folder / "s.zip") as archive:
        archive.extractall(project.folder / "s")
    sources = project.folder / "s/data/sources"
    (machine,) = assess_sources(sources, ".", ["m"]).machines
    scenarios = machine.hazards["HZ-other.fails"].scenarios
    # S1 F1 P1 is a, and S2 F2 P1 is d.
    assert [(s.level, s.scenario.at().line) for s in scenarios] == [("a", 4), ("d", 5)]
    assert machine.case.records["1 2"].mttfd == 876000 / 8760
    for table in sources.glob(f"library/*/*.{suffix}"):
        content = table.read_bytes()
        if suffix == "xlsx":
            with zipfile.ZipFile(table) as book:
                content = b"".join(map(book.read, book.namelist()))
        assert b"Secret" not in content
    assert cli("verify", "s.zip").status == 0


@pytest.mark.parametrize(
    ("file", "sheets"),
    [
        ("fitted/t", "{Base: read, Secret: ignore}"),
        pytest.param("../library/components/t", "{Base: read, Secret: read}", marks=pytest.mark.sweep),
    ],
)
def test_a_siblings_sheet_stays_out_of_a_models_snapshot(project, cli, file, sheets):
    name = "tag" if "fitted" in file else "id"
    book = book_of(Base="Nr;MTTFd\nB1;100\n", Secret="Nr;MTTFd\nSecret;50\n")
    project.write(f"{file}.xlsx", bytes_of(book))
    project.write(f"{file}.columns.yml", f"columns: {{Nr: {name}}}\nsheets: {sheets}\n")
    project.function(single(use("B1", component="B1" if name == "id" else None)))
    for each in ("x", "y"):
        model(project, each)
    assert cli("snapshot", "--draft", "--machine", "x", "--output", "s.zip").status == 0
    with zipfile.ZipFile(project.folder / "s.zip") as archive:
        files = [archive.read(each) for each in archive.namelist()]
        books = [archive.read(each) for each in archive.namelist() if each.endswith("/t.xlsx")]
    # Neither the archive nor a workbook that we write is compressed.
    assert [b">B1<" in each for each in books] == [True]
    assert (any(b"Secret" in each for each in files), cli("verify", "s.zip").status) == (False, 0)
