"""`diff`, snapshots and pages of a platform."""

import io
import json
import shutil
import zipfile
from contextlib import chdir

import pypdf
import pytest

from cases import HOSTILE, Project, bought
from mkdocs_safety_case.cli.main import run
from models import model, own_hazard, platform, valve
from sites import Html, dead_links


@pytest.fixture(scope="module")
def stamped(tmp_path_factory):
    project = platform(Project(tmp_path_factory.mktemp("platform")))
    model(project, "lean", without=["OPTION"])
    model(project, "heavy", fitted=valve("BETTER"))
    model(project, "sibling-twin", fitted=valve("BETTER"), title="Secret sibling")
    with chdir(project.folder):
        run(["tested", "VR-SF", "VR-OPTION", "--by", "Tester"])
        run(["tested", "sibling-twin/VR-SF", "--by", "Lead", "--carry-over", "The spool is the same"])
        run(["review", "SF", "OPTION", "sibling-twin/SF", "--by", "Checker"])
    project.commit()
    return project


@pytest.fixture
def case(stamped, project):
    shutil.copytree(stamped.folder, project.folder, dirs_exist_ok=True)
    return project


def reached(cli, *names):
    changes = json.loads(cli("diff", *names, "--format", "json").out)["machines"]
    return {machine["id"]: [function["id"] for function in machine["functions"]] for machine in changes}


@pytest.mark.parametrize(
    ("file", "old", "new", "expected"),
    [
        ("m/machine.md", "title: Base", "title: Platform", {"m": []}),
        ("m/machine.md", "component: GOOD", "component: WEAK", {"m": ["SF"], "lean": ["SF"]}),
        (
            "m/functions/OPTION.md",
            "Stopped",
            "Held",
            {name: ["OPTION"] for name in ("m", "heavy", "sibling-twin")},
        ),
        ("library/components/c.csv", "2.5e5", "2.6e5", {"heavy": ["SF"], "sibling-twin": ["SF"]}),
    ],
)
def test_a_change_shows_for_exactly_the_models_that_it_reaches(case, cli, file, old, new, expected):
    case.edit(file, old, new)
    assert reached(cli, "HEAD") == expected


def test_two_models_are_compared(case, cli):
    assert (reached(cli, "m", "lean"), reached(cli, "heavy", "sibling-twin")) == (
        {"lean": ["OPTION"]},
        {"sibling-twin": []},
    )
    assert "fitted.Y1.component GOOD BETTER" in " ".join(cli("diff", "m", "heavy").out.split())
    run = cli("diff", "m", "haevy")
    assert (run.status, "'haevy' is not one of" in run.err) == (2, True)


def test_branches_named_after_models_are_still_branches(case, cli):
    for name in ("m", "lean"):
        case.git("branch", name)
    assert (reached(cli, "m", "lean"), reached(cli, "m", "lean", "--models")) == ({}, {"lean": ["OPTION"]})


def contents(archive):
    with zipfile.ZipFile(archive) as files:
        for name in files.namelist():
            data = files.read(name)
            if name.endswith((".docx", ".xlsx")):
                yield from contents(io.BytesIO(data))
                continue
            pages = pypdf.PdfReader(io.BytesIO(data)).pages if name.endswith(".pdf") else ()
            yield f"{name} {' '.join(page.extract_text() for page in pages) or data.decode(errors='replace')}"


@pytest.mark.parametrize(
    ("arguments", "name", "absent"),
    [
        pytest.param(["--machine", "heavy"], "heavy", ["sibling", "lean/"], marks=pytest.mark.sweep),
        (["safety_cases/heavy"], "heavy", ["sibling", "lean/"]),
        pytest.param(["--machine", "m"], "m", ["sibling", "heavy/", "BETTER"], marks=pytest.mark.sweep),
    ],
)
def test_a_snapshot_stands_alone_and_holds_nothing_of_the_siblings(case, cli, arguments, name, absent):
    run = cli("snapshot", *arguments, "--output", "s.zip")
    assert (run.status, cli("verify", "s.zip").status) == (0, 0), run.err
    everything = "".join(contents(case.folder / "s.zip"))
    assert [word for word in (*absent, "WEAK") if word in everything] == []
    with zipfile.ZipFile(case.folder / "s.zip") as archive:
        (machine,) = json.loads(archive.read("data/results.json"))["machines"]
    assert (machine["id"], {each["review"] for each in machine["functions"]}) == (name, {"reviewed"})
    assert reached(cli, "s.zip") == {}


@pytest.mark.parametrize("file", ["m/functions/SF.md", "sibling-twin/stamps/tested-VR-SF.yml"])
def test_what_a_model_rests_on_must_be_committed(case, cli, file):
    case.edit(file, "\n", "\n# A remark\n")
    assert f"not committed: {file}" in cli("snapshot", "--machine", "heavy", "--output", "s.zip").err


def test_the_spare_rows_of_a_bases_tables_are_neither_left_out_nor_enclosed(case, cli, without_print):
    case.write("components/all.csv", "Nr;title;b10d;Preis\n1000 1;For the sibling;2e6;12\n")
    case.write("components/all.columns.yml", "columns: {Nr: part_number, Preis: ignore}\n")
    case.write("fitted/f.csv", "tag,location\nY7,Roof\n")
    model(case, "sibling-twin", fitted=valve("1000 1"))
    assert cli("snapshot", "--machine", "lean", "--draft", "--output", "s.zip").status == 0
    everything = "".join(contents(case.folder / "s.zip"))
    assert ("sibling" in everything, "Part Y2" in everything, "Y2, Y7" in everything) == (False, True, False)
    assert "1000 1" not in cli("diff", "m", "lean").out


def test_a_file_in_a_siblings_folder_refuses_the_snapshot(case, cli):
    case.write("../lean/evidence/photo.txt", "Photo")
    model(case, "heavy", body="[Photo](../lean/evidence/photo.txt)")
    run = cli("snapshot", "--machine", "heavy", "--draft", "--output", "s.zip")
    assert (run.status, "lies in the folder of lean" in run.err) == (1, True)


def test_a_library_record_that_a_model_replaces_is_still_enclosed(project, cli, without_documents):
    own_hazard(project, "library", "HZ", "a")
    project.function(bought("c"), hazards=["HZ"], folder="../library/functions")
    model(project, functions=["SF"])
    own_hazard(project, "x", "HZ", "c")
    assert cli("snapshot", "--machine", "x", "--draft", "--output", "s.zip").status == 0
    assert cli("verify", "s.zip").status == 0


def test_a_page_sets_the_models_side_by_side(case):
    model(case, "weak", fitted=valve("WEAK", location=HOSTILE), hours_per_day=20, title=HOSTILE)
    case.configure()
    (case.folder / "docs/index.md").write_text("See [[SF]] and [[weak/SF]].")
    site = case.build(strict=False)
    page = Html(site / "safety/m/models/index.html")
    row = page.text.partition("Function Base")[2].partition("OPTION Stop 2")[2].partition("SF Stop 1")
    assert (row[0].count("Not on this machine"), row[2].count("Not met"), "MPLr b, MPLa a" in row[2]) == (
        1,
        1,
        True,
    )
    for words in (
        "ours per day: none → 20",
        "MPLa: b → a",
        "Component: GOOD → WEAK",
        "Function OPTION Stop 2 Left out",
        HOSTILE,
    ):
        assert words in page.text
    assert ("<script>alert" in page.source, dead_links(site)) == (False, [])
    assert "safety/m/technical-file/functions/SF/" in Html(site / "index.html").links
    assert "for the base m" in Html(site / "safety/lean/technical-file/functions/SF/index.html").text


def test_operators_get_no_page_of_models(case):
    site = case.configure(options="audience: operator").build()
    assert ((site / "safety/lean/operator-manual").is_dir(), list(site.rglob("models"))) == (True, [])


def test_a_table_is_confirmed_once_for_a_platform(case, cli):
    run = cli("table", "iso-19014-1", "--confirm", "--by", "Checker", "--edition", "2018")
    assert run.out.count("Recorded the confirmation") == 1
    assert all("iso-19014-1" in each.confirmations for each in case.assess().assessment.machines)
