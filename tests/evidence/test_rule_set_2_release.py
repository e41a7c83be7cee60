"""Under rule set 2, a release leaves nothing open."""

import json
import zipfile

import pytest

from cases import HOSTILE, single, use
from mkdocs_safety_case.model.verifications import CHECKLIST
from sites import Html

FITTED = "tag,component,nop,location\nY1,CP,1000,Rear frame\n"


@pytest.fixture
def case(project, cli):
    project.machine(rule_set=2)
    project.write("fitted/parts.csv", FITTED)
    project.write("components/c.csv", "id,title,b10d,source\nCP,Valve,1e6,Sheet\n")
    project.write("evidence/report.txt", "Report")
    passed = {"result": "passed", "evidence": ["report.txt"], "covers": list(CHECKLIST)}
    project.record("verifications/v.md", id="VR", verifies=["SF/*"], **passed)
    project.function(single(use("Y1")))
    assert cli("tested", "VR", "--by", "Tester").status == 0
    project.commit()
    return project


def test_a_table_of_fitted_parts_is_released_and_recalculated(case, cli, without_documents):
    assert (cli("snapshot", "--output", "s.zip").status, cli("verify", "s.zip").status) == (0, 0)
    with zipfile.ZipFile(case.folder / "s.zip") as archive:
        assert archive.read("data/sources/m/fitted/parts.csv").decode() == FITTED


def test_a_changed_row_reaches_its_function_and_its_test(case, cli):
    case.edit("m/fitted/parts.csv", "1000", "2000")
    (machine,) = json.loads(cli("diff", "HEAD", "--format", "json").out)["machines"]
    assert ([each["id"] for each in machine["functions"]], machine["verifications_to_redo"]) == (
        ["SF"],
        ["VR"],
    )
    case.commit()
    assert (cli("snapshot", "--output", "s.zip").status, (case.folder / "s.zip").exists()) == (1, False)


def test_an_open_warning_refuses_the_release(case, cli):
    case.edit("m/fitted/parts.csv", "Rear frame\n", "Rear frame\nY9,CP,5,Cab\n")
    case.commit()
    run = cli("snapshot", "--output", "s.zip")
    assert (run.status, "1 warning to mend or waive" in run.err, cli("check").status) == (1, True, 0)


def test_an_untouched_form_is_no_release(project, cli, monkeypatch):
    cli("init", "new", "--form", "Wheel loader")
    project.commit()
    monkeypatch.chdir(project.folder / "new")
    run = cli("snapshot", "--output", "s.zip")
    assert (run.status, "to mend or waive" in run.err) == (1, True)


def test_the_technical_file_lists_a_carry_over_and_keeps_markup_as_text(case, cli):
    case.machine(rule_set=2, fitted=[{"tag": "Y2", "component": "CP", "nop": 5, "location": HOSTILE}])
    case.function(single(use("Y1"), use("Y2")))
    assert cli("tested", "VR", "--by", "Tester", "--carry-over", f"Same type {HOSTILE}").status == 0
    pages = case.build() / "safety/m/technical-file"
    for page, words in (("verifications", f"Same type {HOSTILE}"), ("fitted", HOSTILE)):
        html = Html(pages / page / "index.html")
        assert (words in html.text, "<script>alert" in html.source) == (True, False)


def test_explain_takes_a_tag_and_gives_each_function_on_it(case, cli):
    case.function(single(use("Y1"), id="S2"), id="SECOND")
    case.function(single(use("K1", mttfd=50, source="Sheet"), id="S3"), id="APART")
    printed = cli("explain", "y1").out
    assert [f"{name}  (m)" in printed for name in ("SF", "SECOND", "APART")] == [True, True, False]
