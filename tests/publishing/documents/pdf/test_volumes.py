"""A document that is too large for one run of Typst."""

import io
import os
import re
import shutil
import subprocess
import sys

import pytest
from pypdf import PdfReader

from cases import Project, bought
from mkdocs_safety_case.publishing.documents.pdf import volumes
from mkdocs_safety_case.publishing.pages.publication import Page
from sheets import sheets_of
from sites import Html
from technical_files import run_in

EXPORT = ("export", "--format", "pdf", "--output", "out")
FUNCTIONS = [f"SF-{letter}" for letter in "ABCDEFGH"]


def made_large(project, monkeypatch):
    monkeypatch.setattr(volumes, "VOLUME_WEIGHT", 25_000)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1900000000")
    for name in FUNCTIONS:
        project.function(bought("e", id=f"SS-{name}"), id=name, body=f"Body{name[-1]}")
    return project


@pytest.fixture
def large(project, monkeypatch):
    return made_large(project, monkeypatch)


@pytest.fixture(scope="module")
def bag(tmp_path_factory):
    """The data of a snapshot of the large case, verified and unpacked."""
    with pytest.MonkeyPatch.context() as patch:
        project = made_large(Project(tmp_path_factory.mktemp("large")), patch)
        run_in(project, "snapshot", "--draft", "--output", "s.zip")
    folder = run_in(project, "verify", "s.zip")
    shutil.unpack_archive(folder / "s.zip", folder / "bag")
    return folder / "bag/data"


def volumes_in(folder):
    count = len(list(folder.glob("technical-file*.pdf")))
    assert count > 2
    return [
        folder / "technical-file.pdf",
        *(folder / f"technical-file.volume-{n + 1}.pdf" for n in range(1, count)),
    ]


def test_each_sheet_names_its_volume_and_a_reference_names_the_right_one(bag):
    files = volumes_in(bag / "pdf/m")
    texts = []
    for number, file in enumerate(files, 1):
        sheets = sheets_of(file)
        assert all(f"volume {number} of {len(files)}" in sheet.text for sheet in sheets)
        assert [each.name for each in files if each.name not in sheets[1].text + sheets[2].text] == []
        texts.append(" ".join(" ".join(page.extract_text() for page in PdfReader(file).pages).split()))
    homes = {name: [n for n, text in enumerate(texts, 1) if f"Body{name[-1]}" in text] for name in FUNCTIONS}
    stated = {pair for text in texts for pair in re.findall(r"(?<!-)(SF-\w) \(vol\. (\d+)\)", text)}
    assert stated == {(name, str(home)) for name, (home,) in homes.items()}


@pytest.mark.parametrize(
    ("start", "form"),
    [
        ("<table><thead><th>Head<tbody>", "<tr><td>q{}q"),
        ("<ol>", "<li>q{}q"),
        ("<p>", "q{}q and more words. "),
    ],
)
def test_a_long_page_is_cut_into_pieces_that_keep_its_header_and_its_numbers(monkeypatch, start, form):
    monkeypatch.setattr(volumes, "VOLUME_WEIGHT", 25_000)
    html = start + "".join(map(form.format, range(1, 2501)))
    binder = volumes.Binder(io.BytesIO(), lambda _: 0)
    binder.add(Page("p/", "", "section", lambda: html))
    found = []
    for node in (node for piece in binder.pieces for node in binder.tree_of(piece).elements):
        assert node.text.startswith("Head") == ("Head" in start)
        assert node.first_number == (len(found) + 1 if start == "<ol>" else 1)
        found += map(int, re.findall(r"q(\d+)q", node.text))
    assert (len(binder.volumes()) > 1, found) == (True, list(range(1, 2501)))


@pytest.mark.sweep
@pytest.mark.parametrize(
    "form", ["| q{0}q | cell |\n", "1. q{0}q\n", "q{0}q and some more words to fill it. "]
)
def test_one_long_page_is_shared_among_volumes(large, cli, form):
    start = "| Head | Other |\n|-|-|\n" * form.startswith("|")
    large.function(bought("e"), body=start + "".join(map(form.format, range(1, 2501))))
    assert cli(*EXPORT).status == 0
    texts = [" ".join(s.text for s in sheets_of(file)) for file in volumes_in(large.folder / "out/m")]
    found = [re.findall(r"q(\d+)q", text) for text in texts]
    assert sorted(int(number) for each in found for number in each) == list(range(1, 2501))
    holding = [text for text, numbers in zip(texts, found, strict=True) if numbers]
    assert (len(holding) > 1, all("Head" in text for text in holding)) == (True, bool(start))
    assert ("2500." in holding[-1]) == form.startswith("1.")


def test_an_export_removes_the_volumes_of_a_longer_one_and_says_so(bag, project, cli):
    project.function(bought("e"))
    folder = shutil.copytree(bag / "pdf/m", project.folder / "out/m")
    stale = volumes_in(folder)[1:]
    (folder / "technical-file.volume-2 signed.pdf").touch()
    run = cli(*EXPORT)
    assert [file.name for file in stale if f"{file.name}, a volume of an earlier" not in run.out] == []
    assert sorted(file.name for file in folder.iterdir()) == [
        "operator-manual.pdf",
        "technical-file.pdf",
        "technical-file.volume-2 signed.pdf",
    ]
    assert "volume" not in sheets_of(folder / "technical-file.pdf")[0].text


@pytest.mark.sweep
def test_a_snapshot_is_the_same_on_any_number_of_cores(large, cli, monkeypatch):
    for cores in (1, 3):
        monkeypatch.setenv("RAYON_NUM_THREADS", str(cores))
        assert cli("snapshot", "--draft", "--output", f"{cores}.zip").status == 0
    assert (large.folder / "1.zip").read_bytes() == (large.folder / "3.zip").read_bytes()


def test_a_snapshot_lists_its_volumes(bag):
    names = {f"pdf/m/{file.name}" for file in [*volumes_in(bag / "pdf/m"), bag / "operator-manual.pdf"]}
    assert set(re.findall(r"pdf/\S+", (bag / "README.txt").read_text())) == names
    assert {link[3:] for link in Html(bag / "site/index.html").links if link.endswith(".pdf")} == names


def test_a_fault_in_a_projects_own_look_is_an_error_and_writes_nothing(large, cli):
    (large.configure().folder / "templates").mkdir()
    (large.folder / "templates/document.typ").write_text("#let layout-document(body) = misspelt")
    run = cli(*EXPORT)
    assert (run.status, "unknown variable" in run.err, (large.folder / "out").exists()) == (1, True, False)


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a pseudo-terminal")
def test_the_bar_is_shown_only_on_a_terminal(project):
    project.function(bought("e"))
    command, options = (
        ["safety-case", *EXPORT],
        {"cwd": project.folder, "env": os.environ | {"TERM": "xterm"}},
    )
    logged = subprocess.run(command, capture_output=True, check=True, **options).stderr
    screen, terminal = os.openpty()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=terminal, **options):
        os.close(terminal)
        shown = b""
        try:
            while chunk := os.read(screen, 65536):
                shown += chunk
        except OSError:
            os.close(screen)
    assert [(b"Making the PDFs" in each, b"%" in each) for each in (logged, shown)] == [
        (True, False),
        (True, True),
    ]
