"""Each format of `export` holds what it should, and a user's text stays text."""

import subprocess
from pathlib import Path

import openpyxl
import pytest
from pypdf import PdfReader
from reqif.parser import ReqIFParser

from cases import HOSTILE, bought, design, part
from sites import Html, dead_links

SYSTEM_FONT = Path("/usr/share/fonts/truetype/liberation/LiberationSans-Regular.ttf")


def text_of(reader):
    return " ".join(" ".join(page.extract_text() for page in reader.pages).replace("\u200b", "").split())


def test_text_stays_text_in_a_pdf_and_a_draft_is_marked_on_every_page(project, cli):
    body = (
        "- one\n  1. two\n\n> quoted\n\n```\n#code\n```\n\n| a | b |\n|---|---|\n| "
        "1 | 2 |\n\n---\n\n#h(1em) ~~gone~~ [far](https://example.org)"
    )
    project.function(
        design("B", channel=[part("Тормоз")]), title="Стояночный тормоз", safe_state=HOSTILE, body=body
    )
    assert cli("export", "--format", "pdf", "--output", "out").status == 0
    reader = PdfReader(project.folder / "out/m/technical-file.pdf")
    assert [
        words
        for words in (HOSTILE, "Стояночный тормоз", "#code", "#h(1em)", "quoted")
        if words.replace(" ", "") not in text_of(reader).replace(" ", "")
    ] == []
    assert all("DRAFT" in page.extract_text() for page in reader.pages)


@pytest.mark.parametrize("keys", [{"title": "制动"}, pytest.param({"body": "制动"}, marks=pytest.mark.sweep)])
def test_a_missing_glyph_is_an_error(project, cli, keys):
    project.function(bought("e"), **keys)
    run = cli("export", "--format", "pdf", "--output", "out")
    assert (run.status, "制" in run.err, "--font" in run.err, (project.folder / "out").exists()) == (
        1,
        True,
        True,
        False,
    )


def test_an_emoji_in_the_history_does_not_block_the_pdf(project, cli):
    project.function(bought("e"))
    project.commit("🚀 Größe, тормоз")
    assert cli("export", "--format", "pdf", "--output", "out").status == 0
    assert "[U+1F680] Größe, тормоз" in text_of(PdfReader(project.folder / "out/m/technical-file.pdf"))


@pytest.mark.skipif(not SYSTEM_FONT.exists(), reason="the Liberation fonts are not installed")
def test_a_font_can_be_configured(project, cli):
    project.configure(options=f"pdf_font: {SYSTEM_FONT}").function(bought("e"))
    assert cli("export", "--format", "pdf", "--output", "out").status == 0
    assert b"LiberationSans-Bold" in (project.folder / "out/m/technical-file.pdf").read_bytes()
    assert cli("export", "--format", "pdf", "--output", "out", "--font", "mkdocs.yml").status == 2


def test_the_workbook_has_real_numbers_and_no_formula(project, cli):
    names = ["=1+1", "+1", "-1", "@SUM(A1)", "#REF!"]
    project.function(design("B", channel=[part(name, b10d=1500, nop=100, dc=90) for name in names]))
    assert cli("export", "--format", "xlsx", "--output", "out").status == 0
    book = openpyxl.load_workbook(project.folder / "out/m.xlsx")
    assert book.sheetnames[:6] == ["Functions", "Hazards", "Parts", "Matrix", "Schedule", "About"]
    header, *rows = book["Parts"].values
    assert [
        [row[header.index(name)] for name in ("Part", "MTTFd (years)", "DC (%)", "T10d (years)")]
        for row in rows
    ] == [[name, 150, 90, 15] for name in names]
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    assert book["Functions"]["F2"].value == pytest.approx(1 / (27 * 8760))


def test_reqif_is_valid_and_holds_the_trace(project, cli):
    project.copy_sample().edit(
        "wheel-loader/functions/01-steering.md", "title: Steer with", "title: <b> & Steer with"
    )
    assert cli("export", "--format", "reqif", "--output", "out", "--machine", "wheel-loader").status == 0
    file = project.folder / "out/wheel-loader.reqif"
    run = subprocess.run(["reqif", "validate", "--use-reqif-schema", file], capture_output=True, text=True)
    assert (run.returncode, "0 errors, 0 schema issues found, 0 semantic issues" in run.stdout) == (
        0,
        True,
    ), run.stdout
    content = ReqIFParser.parse(str(file)).core_content.req_if_content
    names = {each.identifier: each.long_name for each in content.spec_objects}
    relations = {(names[each.source], names[each.target]) for each in content.spec_relations}
    assert {
        ("SF-01", "HZ-01"),
        ("SF-01", "SS-steering"),
        ("SS-steering", "CP-orbital-valve"),
        ("VR-02", "SF-01"),
    } <= relations


@pytest.fixture(params=["mkdocs", "zensical"])
def built(project, cli, request):
    """Exports Markdown and builds it without the plugin. Gives a page of a technical file."""

    def page(machine, function):
        body = "1986. A year\n\n- one\n  - two\n"
        project.record(f"../{machine}/hazards/x.md", id="HZ-X", title=HOSTILE, body=body)
        assert cli("export", "--format", "markdown", "--output", "out").status == 0
        out, command = project.folder / "out", [request.param, "build", "--strict"]
        run = subprocess.run(command, cwd=out, capture_output=True, text=True)
        assert run.returncode == 0, run.stdout + run.stderr
        assert [link for link in dead_links(out / "site") if "#__" not in link] == []
        hazard = Html(out / f"site/safety/{machine}/technical-file/hazards/HZ-X/index.html")
        assert (HOSTILE in hazard.text, "<script>alert" in hazard.source) == (True, False)
        return Html(out / f"site/safety/{machine}/technical-file/functions/{function}/index.html")

    return page


def assert_it_shows_its_working_and_its_diagram(page):
    assert "B10d 400000 / (0.1 × nop 40000)" in page.text
    assert ("table" in page.tags, "figure-1.svg" in " ".join(page.links)) == (True, True)


def test_the_markdown_builds_without_the_plugin(project, built):
    project.function(design("B", channel=[part(b10d=400000, nop=40000)]))
    assert_it_shows_its_working_and_its_diagram(built("m", "SF"))


@pytest.mark.sweep
def test_the_samples_markdown_builds_without_the_plugin(project, built):
    project.copy_sample()
    assert_it_shows_its_working_and_its_diagram(built("wheel-loader", "SF-07"))


def test_a_markdown_export_replaces_only_its_own_files(project, cli):
    project.configure().function(bought("e"))
    assert (
        cli("export", "--format", "markdown", "--output", ".").status,
        "Test" in (project.folder / "mkdocs.yml").read_text(),
    ) == (2, True)
    cli("export", "--format", "markdown", "--output", "out")
    project.edit("m/functions/SF.md", "id: SF", "id: NEW")
    assert cli("export", "--format", "markdown", "--output", "out").status == 0
    assert sorted(
        path.name for path in (project.folder / "out/docs/safety/m/technical-file/functions").iterdir()
    ) == ["NEW", "index.md"]
