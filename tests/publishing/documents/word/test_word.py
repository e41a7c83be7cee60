"""The operator's manual for Word."""

import re
import zipfile

import docx
import pytest
from PIL import Image

from cases import HOSTILE, Project, part, single
from technical_files import run_in

STEPS = [
    {"warning": HOSTILE, "steps": ["Stop", "Wait"]},
    {"steps": ["Go"], "picture": "p.tif", "caption": "Lever"},
]


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("word"))
    for name in ("p.tif", "logo.png"):
        Image.new("RGB", (3000, 1000), "blue").save(project.write(f"evidence/{name}", ""))
    document = {"number": "TD-1", "revision": "C", "logo": "logo.png", "paper": "letter"}
    project.machine(title="Lader", language="de", document=document)
    tasks = [{"task": "Prüfen", "interval": "Täglich", "by": "operator"}]
    project.function(single(part("Relais", tag="K1")), title="Halt", instructions=STEPS, tasks=tasks)
    project.commit()
    return project


def exported(project, name="operator-manual"):
    return run_in(project, "export", "--format", "docx", "--output", "out") / f"out/m/{name}.docx"


@pytest.fixture(scope="module")
def file(case):
    return docx.Document(exported(case))


def test_it_has_words_own_headings_lists_and_table(file):
    styled = [(each.style.name, each.text) for each in file.paragraphs]
    for expected in [
        ("Title", "Betriebsanleitung"),
        ("Heading 1", "Sicherheitsfunktionen"),
        ("Heading 2", "Halt (SF)"),
        ("Heading 3", "Täglich"),
        ("Warning", f"WARNUNG\n{HOSTILE}"),
        ("List Number", "Wait"),
        ("Caption", "Lever"),
        ("List Bullet", "Prüfen · SF"),
    ]:
        assert expected in styled
    (table,) = file.tables
    assert [cell.text for cell in table.rows[1].cells] == ["Relais", "K1", "–", "SF"]
    assert "tblHeader" in table.rows[0]._tr.xml


def test_each_list_of_steps_starts_at_one(file):
    steps = [each for each in file.paragraphs if each.style.name == "List Number"]
    first, second, third = (each._p.pPr.numPr.numId.val for each in steps)
    assert first == second != third


def test_its_sheet_margins_and_picture(file):
    (section,), (picture,) = file.sections, file.inline_shapes
    assert (section.page_width.inches, section.page_height.inches) == (8.5, 11)
    assert picture.width <= section.page_width - section.left_margin - section.right_margin
    assert (round(picture.width / picture.height), "graphic" in section.header._element.xml) == (3, True)
    assert [each.text.strip() for each in section.header.paragraphs] == [
        "Lader · Betriebsanleitung\tTD-1, Ausgabe C"
    ]


def test_the_same_commit_gives_the_same_bytes_with_its_date_in_german(case, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1772323200")
    path = exported(case)
    first = path.read_bytes()
    assert exported(case).read_bytes() == first
    assert docx.Document(path).sections[0].footer.paragraphs[0].text.startswith("1. März 2026")


@pytest.mark.parametrize(
    ("language", "mark"), [("de", 'w:val="de"'), ("zh", 'w:eastAsia="zh"'), ("he", 'w:bidi="he"')]
)
def test_its_language_and_direction_and_a_draft_is_marked(project, language, mark):
    project.machine(languages=[language])
    project.function(single(part()))
    path = exported(project, f"operator-manual.{language}")
    with zipfile.ZipFile(path) as archive:
        styles = archive.read("word/styles.xml").decode()
    assert (mark in re.search("<w:lang [^>]*>", styles)[0], "<w:bidi/>" in styles) == (True, language == "he")
    assert re.search("ENTWURF|草稿|△ DRAFT", docx.Document(path).sections[0].header.paragraphs[1].text)


def test_a_part_number_keeps_its_order_among_words_from_right_to_left(project):
    project.machine(language="he")
    project.record("components/c.md", id="CP", part_number="1000 234", mttfd="100 years", source="Sheet")
    project.function(single({"component": "CP"}))
    (table,) = docx.Document(exported(project)).tables
    assert table.rows[1].cells[2].text == "\u200e1000 234\u200e"
