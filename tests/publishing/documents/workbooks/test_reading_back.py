"""The exported workbook, put in place of the records that it was made from."""

import json
import shutil

import openpyxl
import pytest
from pypdf import PdfReader

from cases import HOSTILE, bought, graph, hazard, single, stated, use
from mkdocs_safety_case.assessment.assurance.stamps import meaning_of
from spreadsheets import book_of, bytes_of, errors_of
from vendor import LIBRARY

MODES = [
    {"name": "Sticks", "share": "0.5 %", "detected": "yes"},
    {"name": "Leaks", "share": 99.5, "dangerous": "no"},
]
COMPONENTS = [
    {
        "id": "hours",
        "title": HOSTILE,
        "mttfd": "1000000 h",
        "source": "=Sheet_x0041_\nsecond line",
        "author": ["A", "B"],
    },
    {
        "id": "bare",
        "mttf": "1.1420",
        "dangerous": "1 %",
        "extra": {"mttfd": "900", "List": ["a", {"b": "no"}]},
    },
    {"id": "wears", "b10": "1.500", "failure_modes": MODES, "well_tried": "no, new", "complex": "no"},
    {
        "id": "rate",
        "lambda_d": "450 FIT",
        "software": {"level": "c"},
        "tasks": [{"task": "A"}, {"task": "B"}],
    },
    {
        "id": "typical",
        "typical": "hydraulic",
        "waivers": [{"code": "unused-record", "justification": "Spare"}],
    },
    {
        "id": "unit",
        "source": "Own",
        "mission_time": 10,
        "declared": {"pl": "d", "pfhd": "3e-7", "mission_time": 5},
    },
]
FITTED = [
    {"tag": "-Y1", "component": "wears", "cycle_time": "10 min", "location": "Rear"},
    {"tag": "B1", "component": "works/100", "nop": "1000"},
    {"tag": "K1", "component": "1000 234", "dc": "0", "fault_exclusion": "TODO"},
]
SHARES = [{"name": "Loading", "use_case": 50, "hazard_time": "1 %", "presence": 100}]
SCENARIOS = [
    graph("S2", "F1", "P2", person="bystander", use_case="Loading", extra={"severity": "S1"}),
    graph("n/a", "F1", "P1"),
    graph("S2", "5", "P2", expected_mplr="d"),
    {"method": "iso-19014-1", "severity": "S2", "exposure": SHARES, "controllability": {"ac": "AC0"}},
    {"method": "iec-62061", "se": 3, "fr": 3, "pr": 3, "av": 3},
    stated("b"),
    stated("a", severity="S3"),
]


def read_back(project, cli, *folders):
    assert "Wrote" in cli("export", "--format", "xlsx", "--output", "out").out
    for folder in folders:
        shutil.rmtree(project.cases / "m" / folder, ignore_errors=True)
        project.write(f"{folder}/m.xlsx", (project.folder / "out/m.xlsx").read_bytes())


def test_components_and_fitted_parts_come_back_as_they_were_given(project, cli):
    project.write("../library/components/works.xml", LIBRARY)
    project.write("components/p.csv", "part_number;mttfd\n1000 234;37,5 a\n")
    for component in COMPONENTS:
        project.record(f"components/{component['id']}.md", **component)
    project.machine(fitted=FITTED, rule_set=2, days_per_year=200, hours_per_day=8)
    project.function(single(use("Y1"), use("B1"), use("K1"), use("B2", component="bare")))

    def state():
        outcome = project.assess()
        case = outcome.machine.case
        entries = [*(case.records[name] for name in sorted(case.records)), *case.fitted.values()]
        return [meaning_of(entry) for entry in entries], outcome.codes - {"sheet-not-read"}

    before = state()
    read_back(project, cli, "components", "fitted")
    project.machine(rule_set=2, days_per_year=200, hours_per_day=8)
    assert (state(), "unit-missing" in before[1]) == (before, True)


def test_hazards_come_back_as_they_were_given(project, cli):
    project.record("hazards/a.md", **hazard(*SCENARIOS, id="A", title="All", author="Me", extra={"k": "v"}))
    project.record("hazards/b.md", id="B", failure_mode="engine-start")

    def state():
        hazards = project.assess().machine.hazards.values()
        return [(meaning_of(each.hazard), [s.level for s in each.scenarios]) for each in hazards]

    before = state()
    read_back(project, cli, "hazards")
    assert (state(), before[0][1][-2:]) == (before, ["b", None])


def test_the_method_comes_along_and_what_stays_behind_is_named(project, cli):
    project.machine(risk_method="iso-13849-1")
    project.record("hazards/a.md", "It rolls.", **hazard(graph("S2", "F1", "P2", method=None)))
    project.function(bought("e"), hazards=["HZ"])
    assert cli("review", "HZ", "--by", "Reviewer").status == 0
    read_back(project, cli, "hazards")
    project.machine(risk_method="iso-15998-2")
    found = project.assess().machine.hazards["HZ"]
    # S2 F1 P2 is d in ISO 13849-1, and only c in ISO/TS 15998-2.
    assert (found.level, [each.id for each in found.hazard.function]) == ("d", ["SF"])
    assert (found.hazard.extra, found.hazard.scenarios[0].extra) == (
        {"Description": "It rolls."},
        {"Left out of the export": "its review stamp"},
    )


@pytest.mark.sweep
def test_the_samples_results_are_the_same(project, cli):
    project.copy_sample()

    def results():
        machine = json.loads(cli("check", "safety_cases/wheel-loader", "--format", "json").out)["machines"][0]
        keys = ("id", "mplr", "mpla", "pfhd", "subsystems")
        return [[function[key] for key in keys] for function in machine["functions"]], machine["replacements"]

    before = results()
    assert cli("export", "--format", "xlsx", "--output", "out", "--machine", "wheel-loader").status == 0
    for folder in project.cases.glob("*/components"):
        shutil.rmtree(folder)
    for evidence in (project.cases / "wheel-loader/evidence").iterdir():
        shutil.copy(evidence, project.cases / "library/evidence")
    project.write("../library/components/all.xlsx", (project.folder / "out/wheel-loader.xlsx").read_bytes())
    assert (results(), all(function[2] for function in before[0][:2])) == (before, True)


@pytest.mark.parametrize("with_import", [False, True])
def test_the_calculated_sheet_of_parts_gives_no_component(project, cli, with_import):
    project.record("components/c.md", id="CP", part_number="1 2", b10d="1e6")
    project.function(single(use("B1", component="CP", nop=10)))
    read_back(project, cli, "components")
    table = project.cases / "m/components/m.xlsx"
    book = openpyxl.load_workbook(table)
    del book["Component data"], book["Hazard data"], book["Fitted data"]
    book.save(table)
    if with_import:
        assert cli("import", table, "--as", "components").status == 1
    assert errors_of(project.assess()) == [("unreadable-file", "m/components/m.xlsx:1")]


def test_a_workbook_of_ones_own_may_use_our_names_for_its_sheets(project):
    sheets = {"Parts": "id;mttfd\nA;5", "Component data": "id;mttfd\nB;5"}
    project.write("components/p.xlsx", bytes_of(book_of(**sheets)))
    assert sorted(project.assess().machine.case.records) == ["A", "B"]


@pytest.mark.parametrize("kind", ["hazards", "components", "fitted"])
def test_import_takes_it_too(project, cli, kind):
    project.function(bought("e"))
    read_back(project, cli, kind)
    assert cli("import", project.cases / "m" / kind / "m.xlsx", "--as", kind).status == 0


def test_the_register_and_the_pdf_show_use_case_and_extra_fields(project, cli):
    project.required(stated("b", use_case="Loading", extra={"Nr.": "4711"}))
    for kind in ("xlsx", "pdf"):
        assert cli("export", "--format", kind, "--output", "out").status == 0
    header, row = openpyxl.load_workbook(project.folder / "out/m.xlsx")["Hazards"].values
    assert (header[10:], row[10:]) == (("Use case", "Other fields"), ("Loading", "Nr.: 4711"))
    text = " ".join(
        page.extract_text() for page in PdfReader(project.folder / "out/m/technical-file.pdf").pages
    )
    assert ("Loading" in text, "4711" in text) == (True, True)
