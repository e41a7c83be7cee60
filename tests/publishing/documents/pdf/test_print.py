"""Every word is on a sheet, in a frame that says what the document is."""

import datetime
import re
import shutil
import zipfile
from collections import Counter
from dataclasses import replace
from html.parser import HTMLParser

import pytest
from PIL import Image
from pypdf import PdfReader

from cases import REPOSITORY, Project, bought
from mkdocs_safety_case.evidence.snapshots.release import revision_of
from mkdocs_safety_case.model.revision import Revision
from mkdocs_safety_case.publishing.documents.content import outline
from mkdocs_safety_case.publishing.documents.pdf import press as pressing
from mkdocs_safety_case.publishing.pages.publication import Page, Publication
from sheets import sheets_of, system_font
from technical_files import run_in

MOMENT = datetime.datetime(2030, 1, 2, tzinfo=datetime.UTC)
EXPORT = ("export", "--format", "pdf", "--output", "out")


def numbered(count, start=0):
    """Words that are all different, and can be told from ours."""
    return [f"q{number}q" for number in range(start, start + count)]


def table(*rows):
    lines = [rows[0], ["-"] * len(rows[0]), *rows[1:]]
    return "\n".join(f"|{'|'.join(line)}|" for line in lines)


@pytest.fixture
def printed(project, cli):
    def technical_file(*options, **keys):
        project.function(bought("e"), **keys)
        run = cli(*EXPORT, *options)
        assert run.status == 0, run.err
        return project.folder / "out/m/technical-file.pdf"

    return technical_file


@pytest.fixture
def manual(project, monkeypatch, tmp_path):
    """Prints this HTML as a manual with these fields."""

    def print_it(html, fonts=(), **fields):
        project.function(bought("e"))
        publication = Publication(project.assess().assessment, Revision())
        document = next(each for each in outline.documents_of(publication, MOMENT) if each.is_manual)
        document = replace(document, pages=[Page("p/", "", "manual", lambda: html)], **fields)
        monkeypatch.setattr(pressing, "documents_of", lambda *_: [document])
        with pressing.pdf_press(fonts) as press:
            press.start(publication, MOMENT)
            (file,) = press.finish().values()
            return shutil.copy(file, tmp_path / "manual.pdf")

    return print_it


AWKWARD = {
    "tall row": table(["No", "Text"], ["1", " ".join(numbered(3000))]),
    "tall row of short cells": table(["a"] * 14, [" ".join(numbered(70, 70 * n)) for n in range(14)]),
    "tall header": table([" ".join(numbered(2500)), "b"], numbered(2, 2500)),
    "wide table": table(*([f"Measurement{word}" for word in numbered(40, 40 * n)] for n in range(4))),
    "wide table with like rows": table(*(["same", *numbered(60, 60 * n)] for n in range(3))),
    "long word in a cell": table(["a", "b", "c"], ["x", "W".join(numbered(60)), "y"]),
    "long word": "W".join(numbered(200)),
    "long word in pieces": "".join(f"**{word}**M" for word in numbered(80)),
    "long heading": "# " + "W".join(numbered(60)),
    "hard spaces": "\u00a0".join(numbered(100)),
    "code": f"```\n{'i'.join(numbered(90))}\n{' ' * 150}{' '.join(numbered(90, 90))}\n```",
    "tall code": "```\n" + "\n".join(numbered(300)) + "\n```",
    "code in a line": f"`{'i'.join(numbered(90))}`",
    "tall list": "1. " + "\n   - ".join(numbered(300)),
    "deep list": "".join(f"{'  ' * n}- {'W'.join(numbered(20, 20 * n))}\n" for n in range(9)),
    "deep quote": "> " * 18 + "W".join(numbered(50)),
    "table in a list": "- a\n\n  - b\n\n    " + table(numbered(25), numbered(25, 25)).replace("\n", "\n    "),
}


def assert_every_word_is_on_a_sheet(body, sheets):
    on_paper = "".join(word.text for sheet in sheets for word in sheet.body)
    assert set(re.findall(r"q\d+q", body)) - set(re.findall(r"(?=(q\d+q))", on_paper)) == set()
    assert [stray for sheet in sheets for stray in sheet.strays()] == []


@pytest.mark.sweep
@pytest.mark.parametrize("name", AWKWARD)
def test_every_word_is_on_a_sheet(printed, name):
    assert_every_word_is_on_a_sheet(AWKWARD[name], sheets_of(printed(body=AWKWARD[name])))


def test_every_word_of_all_awkward_texts_together_is_on_a_sheet(printed):
    # Each text's words get a prefix of their own.
    texts = (re.sub(r"q(?=\d+q)", f"q{10 + n}", text) for n, text in enumerate(AWKWARD.values()))
    body = "\n\nNext\n\n".join(texts)
    assert_every_word_is_on_a_sheet(body, sheets_of(printed(body=body)))


def test_each_part_of_a_wide_table_names_its_rows(printed):
    body = table(*([name, *(f"Measurement{word}" for word in numbered(12))] for name in ("Step", "Firstrow")))
    words = Counter(word.text for sheet in sheets_of(printed(body=body)) for word in sheet.body)
    assert (words["Firstrow"] > 1, words["Measurementq11q"]) == (True, 2)


class Words(HTMLParser):
    """Those of a page, but for its diagrams and what the PDF has in its margins."""

    def __init__(self, html):
        super().__init__()
        self.found = []
        left_out = r'<svg.*?</svg>|<p class="[^"]*sc-(footer|context|draft|documents).*?</p>'
        self.feed(re.sub(left_out, "", html, flags=re.DOTALL))

    def handle_data(self, data):
        self.found += re.findall(r"[^\W\d_]{2,23}\b", data)


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    """The sample, committed, with the PDFs of its wheel loader in out/."""
    project = Project(tmp_path_factory.mktemp("sample")).copy_sample()
    project.commit()
    run_in(project, *EXPORT, "--machine", "wheel-loader")
    return project


def test_the_samples_technical_file(sample):
    file = sample.folder / "out/wheel-loader/technical-file.pdf"
    reader, texts = PdfReader(file), [sheet.text for sheet in sheets_of(file)]
    headings = ("Contents", "Sign-off", "Traceability matrix")
    for words in (*headings, "meters oil to the articulation", "cross monitoring"):
        assert words in " ".join(texts)
    commit = sample.git("rev-parse", "HEAD")[:10]
    for number, (page, text) in enumerate(zip(reader.pages, texts, strict=True), 1):
        assert (f"Page {number} of" in text, commit in text, len(page.images)) == (True, True, 0)
    titles = [getattr(entry, "title", None) for entry in reader.outline]
    functions = [
        each for each in reader.outline[titles.index("Safety functions") + 1] if not isinstance(each, list)
    ]
    starts = {entry.title[:5]: reader.get_destination_page_number(entry) for entry in functions}
    assert 1 <= (starts["SF-10"] - starts["SF-01"]) / 9 <= 4
    assert b"pdfaid:part>2<" in reader.xmp_metadata.stream.get_data()
    assert len(reader.pages[2]["/Annots"]) > 10


def test_the_samples_manual(sample):
    text = " ".join(sheet.text for sheet in sheets_of(sample.folder / "out/wheel-loader/operator-manual.pdf"))
    assert "Replace: Power relay" in text
    assert [words for words in ("MPL", "Category", "DRAFT") if words in text] == []


@pytest.mark.sweep
def test_the_words_of_the_samples_pages_are_all_in_its_pdfs(sample):
    assessment = sample.assess().assessment
    loader = replace(assessment, machines=tuple(m for m in assessment.machines if m.id == "wheel-loader"))
    publication = Publication(loader, revision_of(loader.case, loader.machines, []))
    for document in outline.documents_of(publication, MOMENT):
        sheets = sheets_of(sample.folder / f"out/{document.stem}.pdf")
        on_paper = "".join(word.text for sheet in sheets for word in sheet.body)
        written = Counter(word for page in document.pages for word in Words(page.render()).found)
        assert len(written) > 100
        assert [word for word, count in written.items() if on_paper.count(word) < count] == []
        assert [stray for sheet in sheets for stray in sheet.strays()] == []


def test_no_heading_or_header_row_ends_a_sheet_and_no_sheet_is_nearly_empty(manual):
    sections = (
        f"<h2>Heading</h2><h3>Heading</h3><table><thead><tr><th>Header</th></tr></thead><tbody>"
        f"<tr><td>{'Cell<br>' * (number % 13)}Cell</td></tr></tbody></table>{'<p>Text</p>' * (number % 5)}"
        for number in range(120)
    )
    sheets = sheets_of(manual("".join(sections)))
    ends = [max(sheet.body, key=lambda word: word.bottom) for sheet in sheets if "Cell" in sheet.text]
    assert (len(ends) > 15, {word.text for word in ends} - {"Cell", "Text"}) == (True, set())
    assert min(word.bottom for word in ends[:-1]) > 600


def test_the_contents_give_the_sheet_of_each_heading_and_have_none_of_their_own(printed):
    file = printed(title="Zebra", body="Okapi\n\n" * 100)
    sheets = sheets_of(file)
    (stated,) = re.findall(r"SF Zebra (\d+)", " ".join(PdfReader(file).pages[1].extract_text().split()))
    # Of the headings with these words, the function's own is the last before its text.
    start = next(number for number, sheet in enumerate(sheets, 1) if "Okapi" in sheet.text)
    headed = [n for n, sheet in enumerate(sheets[:start], 1) if "SF Zebra" in sheet.text.split("Okapi")[0]]
    assert (int(stated), "Verdict" in sheets[1].text) == (headed[-1], True)


def test_logo_number_and_revision_are_on_every_sheet_of_letter_paper(project, printed):
    Image.new("RGB", (900, 200), "red").save(project.cases / "m/logo.png")
    style = {"number": "TD-4711", "revision": "C", "logo": "logo.png", "paper": "letter"}
    project.machine(document=style, notice=" ".join(numbered(400)))
    file = printed()
    for each in (file, file.with_name("operator-manual.pdf")):
        sheets = sheets_of(each)
        assert {(sheet.size, "TD-4711" in sheet.text, "q0q" in sheet.text) for sheet in sheets} == {
            ((612, 792), True, True)
        }
        assert (sheets[0].text.count("TD-4711"), "q399q" in sheets[0].text) == (2, True)
        assert all(page.images for page in PdfReader(each).pages)
        assert [stray for sheet in sheets for stray in sheet.strays()] == []
        assert min(word.top for sheet in sheets for word in sheet.words) > 10


def test_a_manual_has_no_word_but_its_own(manual):
    fields = {"title": "Anleitung", "machine": "Lader", "contents": "Inhalt", "draft_mark": "ENTWURF"}
    html = '<h2>Bremse</h2><ol start="4"><li>Prüfen</li></ol><p><img alt="Bild" src="sc:fehlt"></p>'
    file = manual(html, language="de-CH", date="2. Januar 2030", **fields)
    text = " ".join(sheet.text for sheet in sheets_of(file))
    expected = {*fields.values(), "Januar", "Bremse", "Prüfen", "Bild", "fehlt"}
    assert (set(re.findall(r"[^\W\d]+", text)), "4. Prüfen" in text, "2 / 2" in text) == (
        expected,
        True,
        True,
    )
    assert PdfReader(file).root_object["/Lang"] == "de-CH"


def from_the_left(sheets, *starts):
    """These words, by their place on the line. Poppler gives a Hebrew word's letters in either order."""
    found = {start: w for s in sheets for w in s.body for start in starts if start in (w.text, w.text[::-1])}
    assert len(found) == len(starts)
    return sorted(found, key=lambda start: found[start].left)


HEBREW = "שלום עולם ABC סוף"


@pytest.mark.parametrize(
    "keys",
    [
        {"body": HEBREW},
        {"title": HEBREW},
        pytest.param({"body": f"- {HEBREW}"}, marks=pytest.mark.sweep),
        pytest.param({"safe_state": HEBREW}, marks=pytest.mark.sweep),
    ],
)
def test_right_to_left_text_keeps_its_order(printed, keys):
    sheets = sheets_of(printed(**keys))
    assert from_the_left(sheets, "שלום", "עולם", "ABC", "סוף") == ["סוף", "ABC", "עולם", "שלום"]


def test_a_manual_that_runs_right_to_left_may_quote_one_that_does_not(manual):
    html = '<table><tr><td>אחד</td><td>שתיים</td></tr></table><p lang="en" dir="auto">Open סוף valve</p>'
    file = manual(html, language="he", right_to_left=True)
    sheets = sheets_of(file)
    assert from_the_left(sheets, "אחד", "שתיים") == ["שתיים", "אחד"]
    assert from_the_left(sheets, "valve", "Open") == ["Open", "valve"]
    assert PdfReader(file).root_object["/ViewerPreferences"]["/Direction"] == "/R2L"


@pytest.mark.parametrize("configured", [pytest.param(False, marks=pytest.mark.sweep), True])
def test_each_letter_comes_from_the_first_font_that_has_it(project, printed, configured):
    fonts = [
        system_font("LiberationSans-Regular.ttf", "fonts-liberation"),
        system_font("NotoSansCJK-Regular.ttc", "fonts-noto-cjk"),
    ]
    project.configure(options=f"pdf_font: [{fonts[0]}, {fonts[1]}]" * configured)
    flags = [] if configured else ["--font", fonts[0], "--font", fonts[1]]
    chinese = "松开踏板后机器停止" * 40
    file = printed(*flags, title="驻车制动", body=table(["a", "b"], [chinese, "`代码`"]))
    sheets = sheets_of(file)
    text = "".join(word.text for sheet in sheets for word in sheet.body)
    assert (text.count("踏"), "驻车制动" in text, "代码" in text) == (40, True, True)
    assert [stray for sheet in sheets for stray in sheet.strays()] == []
    assert [name in file.read_bytes() for name in (b"LiberationSans", b"NotoSansCJKsc")] == [True, True]
    project.build(strict=False)


def test_a_chinese_font_does_not_set_polish(printed):
    font = system_font("NotoSansCJK-Regular.ttc", "fonts-noto-cjk")

    def width(*flags):
        words = (word for sheet in sheets_of(printed(*flags, body="Część")) for word in sheet.body)
        return next(word.right - word.left for word in words if word.text == "Część")

    assert width("--font", font) == pytest.approx(width())


def test_a_missing_letter_is_named_with_its_place_though_the_system_has_it(project, cli):
    system_font("NotoSansCJK-Regular.ttc", "fonts-noto-cjk")
    file = project.function(bought("e"), body="One\n\n制")
    run = cli(*EXPORT)
    place = f"m/functions/SF.md:{len(file.read_text(encoding='utf-8').splitlines())}"
    assert [words for words in ("'制' (U+5236", place, "--font", "pdf_font") if words not in run.err] == []


def test_a_missing_letter_in_a_drawing_names_the_drawing(project, cli):
    svg = '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="40"><text y="20">阀</text></svg>'
    project.write("evidence/valve.svg", svg)
    project.function(bought("e"), body="![Valve](valve.svg)")
    run = cli(*EXPORT)
    assert (run.status, "'阀'" in run.err, "valve.svg" in run.err) == (1, True, True)


def test_copies_of_the_templates_of_release_0_1_still_print(project, cli):
    with zipfile.ZipFile(REPOSITORY / "tests/compatibility/release-0.1/templates.zip") as archive:
        archive.extractall(
            project.folder / "templates", ["document.typ", "cover.html", "snapshot-readme.txt"]
        )
    project.configure().function(bought("e"), body=AWKWARD["wide table"])
    assert cli("snapshot", "--draft", "--output", "s.zip").status == 0
    shutil.unpack_archive(project.folder / "s.zip", project.folder / "bag")
    technical, manual = (
        sheets_of(project.folder / f"bag/data/pdf/m/{name}.pdf")
        for name in ("technical-file", "operator-manual")
    )
    assert ("Sign-off" in manual[0].text, "q159q" in "".join(sheet.text for sheet in technical)) == (
        True,
        True,
    )
    assert all("DRAFT" in sheet.text for sheet in technical + manual)


def test_a_few_last_lines_get_no_sheet_of_their_own(manual):
    def lines_on_each_sheet(count):
        sheets = sheets_of(manual("".join(f"<p>{word}</p>" for word in numbered(count))))
        return [len(re.findall(r"q\d+q", sheet.text)) for sheet in sheets]

    full = lines_on_each_sheet(400)
    count = sum(full[:4]) + 2
    lines = lines_on_each_sheet(count)
    assert (len(lines), sum(lines)) == (4, count)
