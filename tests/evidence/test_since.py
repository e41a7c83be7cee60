"""`snapshot --since`."""

import datetime
import io
import json
import zipfile

import pytest
from pypdf import PdfReader

from cases import HOSTILE, single, use
from mkdocs_safety_case.evidence.archives.bags import bag_of
from models import model, verification

PAGE = "data/site/safety/x/technical-file/changes/index.html"
# MTTFd = B10d / (0.1 × nop): 20 years, level b; then 5 years, level a.
PARTS = "id,title,b10d,source\nCP,Valve,2e5,Sheet\nSECRET,For a sibling,1e5,Sheet\n"


@pytest.fixture
def case(project):
    project.machine(fitted=[{"tag": "Y1", "component": "CP", "nop": 100000}])
    project.write("components/c.csv", PARTS)
    project.function(single(use("Y1")))
    model(project)
    project.commit()
    project.git("tag", "v1")
    return project


def snapshot(project, cli, since):
    run = cli("snapshot", "--machine", "x", "--since", since, "--output", "new.zip")
    assert (run.status, cli("verify", "new.zip").status) == (0, 0), run.err
    with zipfile.ZipFile(project.folder / "new.zip") as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.mark.parametrize("since", ["v1", pytest.param("old.zip", marks=pytest.mark.sweep)])
def test_the_changes_are_in_the_site_the_pdf_and_the_json(case, cli, since):
    if since == "old.zip":
        cli("snapshot", "--machine", "x", "--output", since)
    case.write("components/c.csv", PARTS.replace("2e5", "5e4").replace("1e5", "3e5"))
    case.function(single(use("Y1")), operator=f"{HOSTILE} {'long ' * 40}end")
    case.commit()
    files = snapshot(case, cli, since)
    page, (machine,) = files[PAGE].decode(), json.loads(files["data/changes.json"])["machines"]
    assert [words in page for words in ("b → a", "20 → 5", "long end", "<script>alert")] == [1, 1, 1, 0]
    assert [each["id"] for each in machine["records"]] == ["CP", "SF"]
    assert not any(b"SECRET" in content for content in files.values())
    pages = PdfReader(io.BytesIO(files["data/pdf/x/technical-file.pdf"])).pages
    assert "b → a" in " ".join(each.extract_text() for each in pages)


def test_a_draft_is_not_passed_off_as_the_earlier_release(case, cli, without_print):
    cli("snapshot", "--machine", "x", "--draft", "--output", "old.zip")
    assert "the draft snapshot old.zip" in snapshot(case, cli, "old.zip")[PAGE].decode()


def test_what_would_now_refuse_the_earlier_release_is_a_correction(case, cli, without_print):
    model(case, "y")
    for name, machine in (("VR-OURS", "x"), ("VR-SECRET", "y")):
        verification(case, name, "SF", machine, result="failed")
    cli("snapshot", "--draft", "--output", "draft.zip")
    # As if an earlier release of the tool had seen nothing wrong.
    with zipfile.ZipFile(case.folder / "draft.zip") as draft:
        data = {name[5:]: draft.read(name) for name in draft.namelist() if name.startswith("data/")}
    about = json.loads(data["snapshot.json"]) | {"draft": False, "product": {"version": "0.1"}}
    with zipfile.ZipFile(case.folder / "old.zip", "w") as old:
        for name, content in bag_of(data | {"snapshot.json": json.dumps(about)}, datetime.date.min).items():
            old.writestr(name, content)
    for file in ("x/verifications/VR-OURS.md", "y/verifications/VR-SECRET.md"):
        (case.cases / file).unlink()
    case.commit()
    files = snapshot(case, cli, "old.zip")
    (line,) = json.loads(files["data/changes.json"])["corrections"]
    assert (line.startswith("it is marked as a release, but: "), "VR-OURS" in line) == (True, True)
    assert "it is marked as a release, but: " in files[PAGE].decode()
    assert not any(b"VR-SECRET" in content for content in files.values())


def test_no_change_is_said_and_the_release_is_named_by_its_commit(case, cli, without_print):
    page = snapshot(case, cli, "v1")[PAGE].decode()
    assert ("Nothing in this machine" in page, case.git("rev-parse", "v1") in page) == (True, True)


@pytest.mark.parametrize(("machine", "since"), [("x", "v9"), ("x", ""), ("x", "none.zip"), ("y", "v1")])
def test_what_cannot_be_compared_makes_no_snapshot(case, cli, machine, since):
    model(case, "y")
    case.commit()
    run = cli("snapshot", "--machine", machine, "--since", since, "--output", "new.zip")
    assert (bool(run.status), (case.folder / "new.zip").exists()) == (True, False)
