import pytest
import yaml

from cases import HOSTILE
from mkdocs_safety_case.model.hardware import Component
from spreadsheets import MAKERS_WORKBOOKS, book_of, bytes_of, levels_of


def imported(project, cli, kind, content, name="t.csv"):
    table = project.write(f"{kind}/{name}", content)
    run = cli("import", table, "--as", kind)
    run.text = table.with_name("t.columns.yml").read_text(encoding="utf-8")
    run.written = yaml.safe_load(run.text)
    return run


def test_a_makers_hazard_analysis(project, cli):
    project.machine(risk_method="iso-19014-1")
    run = imported(
        project, cli, "hazards", (MAKERS_WORKBOOKS / "hazard-analysis.xlsx").read_bytes(), "t.xlsx"
    )
    assert (run.status, "10 hazards with 30 scenarios" in run.out, "TODO:" in run.text) == (0, True, False)
    assert "risk_method: iso-19014-1" in run.out
    titles = ["Lenkung", "Fahrantrieb", "Arbeitshydraulik", "Parkbremse", "Schnellwechsler"]
    for number, title in enumerate(titles):
        subsystem = {"id": f"SS{number}", "declared": {"pl": "e"}}
        project.function(subsystem, id=f"SF{number}", title=title)
    outcome = project.assess()
    levels = {name: each for name, each in levels_of(outcome).items() if "." in name}
    # Each has S1 E2 C2, S3 E1 C2 and S2 E0 C3.
    assert list(levels.values()) == [["b", "c", "b"]] * 10
    last = outcome.machine.hazards["HZ-lenkung.lenkt-ungewollt"].hazard.scenarios[2]
    assert (last.person, last.use_case, last.extra) == ("maintainer", "Wartung", {"Nr.": "6"})


def test_a_makers_parts_list(project, cli):
    run = imported(project, cli, "components", (MAKERS_WORKBOOKS / "parts-list.xlsx").read_bytes(), "t.xlsx")
    found = {each.id: each for each in project.assess().machine.case.all_of(Component)}
    assert (run.status, list(found)) == (0, [f"1000 234 50{n}" for n in range(1, 10)])
    assert (found["1000 234 507"].mttfd, found["1000 234 507"].b10d, found["1000 234 509"].b10d) == (
        120,
        None,
        10**6,
    )


@pytest.mark.parametrize(
    "table",
    [
        "No.,Safety function,Failure mode,Person at risk,Severity,Exposure,Controllability\n"
        "1,A,B,Driver,S1,E1,C1",
        "N°;Fonction;Défaillance;Personne exposée;Gravité;Exposition;Contrôlabilité\n"
        "1;A;B;Conducteur;S1;E1;C1",
        "ID\tFunktion\tFel\tPerson\tAllvarlighet\tExponering\tKontrollerbarhet\n1\tA\tB\tFörare\tS1\tE1\tC1",
    ],
)
def test_the_usual_words_of_each_language(project, cli, table):
    run = imported(project, cli, "hazards", table)
    keys = ["extra", "function", "title", "person", "severity", "exposure", "controllability"]
    assert (run.status, list(run.written["columns"].values())) == (0, keys)
    assert list(run.written["values"]["person"].values()) == ["operator"]


def test_no_value_is_guessed(project, cli):
    run = imported(project, cli, "hazards", "Fehler;Person;S;E;PLr\nA;Dritte;2;2;c\n;Fahrer;S1;E1;c")
    assert (run.status, run.written["values"]) == (
        1,
        {"person": {"Fahrer": "operator"}, "severity": None, "exposure": None},
    )
    assert (run.written["columns"]["PLr"], "fill_down" in run.written) == ("expected_mplr", False)
    asked = ["'Dritte' under person", "'2' under severity", "'2' under exposure", "blank cells under title"]
    assert [words for words in asked if words not in run.out] == []


def test_doubtful_headings_are_left_to_the_user(project, cli):
    header = (
        f"Sachnummer;Lebensdauer;Ausfallrate;Name;Bezeichnung;MTTFd in h;Technik;{HOSTILE.replace(';', '')}"
    )
    table = bytes_of(book_of(S=f"{header}\n1 2;10;5;A;B;8760;elektrisch;x"))
    run = imported(project, cli, "components", table, "t.xlsx")
    assert run.written == {
        "columns": {"Sachnummer": "part_number", "MTTFd in h": "mttfd", "Technik": "technology"},
        "values": {"technology": {"elektrisch": "electrical"}},
    }
    found = project.assess().machine.case.records["1 2"]
    assert (run.status, run.text.count("# TODO: "), found.mttfd, len(found.extra)) == (0, 5, 1, 5)


def test_a_bill_of_materials(project, cli):
    run = imported(project, cli, "fitted", "BMK;Sachnummer;Einbauort;Schaltspiele pro Jahr\nY1;1 2;Heck;500")
    assert list(run.written["columns"].values()) == ["tag", "component", "location", "nop"]
    assert (run.status, "1 fitted part" in run.out) == (0, True)


def test_another_language_gets_its_headings_listed(project, cli):
    run = imported(project, cli, "components", "Osa;Nimi\n1;Venttiili\n")
    assert (run.status, run.written, "# Nimi: '?'" in run.text) == (1, {"columns": None}, True)


def test_a_columns_file_is_never_overwritten(project, cli):
    project.write("components/t.columns.yml", "columns: {Osa: id}")
    run = imported(project, cli, "components", "Osa;mttfd\nCP;5\n")
    assert (run.status, run.text, "1 component" in run.out) == (0, "columns: {Osa: id}", True)


def test_a_file_outside_the_case_is_told_where_to_go(project, cli):
    (project.folder / "t.csv").write_text("Sachnummer;B10d\n1 2;5\n")
    run = cli("import", "t.csv", "--as", "components")
    assert (run.status, "safety_cases/m/components" in run.out) == (0, True)
    assert (project.folder / "t.columns.yml").is_file()


@pytest.mark.parametrize(
    ("name", "content", "kind", "status"),
    [
        ("components/t.csv", "id;title\n", "hazards", 2),
        ("components/t.csv", "id;title\n", "wishes", 2),
        ("components/t.ods", "", "components", 2),
        ("components/~$t.xlsx", "", "components", 2),
        ("components/t.xlsx", "not a zip", "components", 1),
        ("components/t.csv", "", "components", 1),
    ],
)
def test_a_wrong_call_or_file_writes_nothing(project, cli, name, content, kind, status):
    table = project.write(name, content)
    assert (cli("import", table, "--as", kind).status, list(table.parent.iterdir())) == (status, [table])
