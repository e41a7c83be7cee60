import openpyxl
import pytest
from reqif.parser import ReqIFParser

from cases import single, use
from sites import dead_links
from spreadsheets import book_of, bytes_of, errors_of

NUMBERS = ["1000 234 503", "../A/B #1: <b>'x'\"", "CON", "index.md", "=4/2", "1000-234-503"]


@pytest.mark.parametrize("number", ["", "-", "TBD", "9" * 81])
def test_a_placeholder_names_no_component(project, number):
    project.write("components/p.csv", f"part_number;mttfd\n{number};5\n")
    assert [place for _, place in errors_of(project.assess())] == ["m/components/p.csv:2"]


def test_one_part_number_twice(project):
    project.write("components/p.csv", "part_number;mttfd\n1 2;5\n1  2;6\n")
    assert errors_of(project.assess()) == [("duplicate-id", "m/components/p.csv:3")]


def test_beside_a_sheet_with_ids_part_numbers_name_nothing(project):
    project.write(
        "components/p.xlsx", bytes_of(book_of(Parts="id;mttfd\nCP;5", Prices="part_number;EUR\n1 2;5"))
    )
    outcome = project.assess()
    assert (list(outcome.machine.case.records), outcome.finding("sheet-not-read").location.sheet) == (
        ["CP"],
        "Prices",
    )


@pytest.fixture
def book(project):
    """The library's workbook of odd part numbers, which one function uses."""
    book = openpyxl.Workbook()
    for row in [("part_number", "mttfd", "source"), *((number, "600 years", "Sheet") for number in NUMBERS)]:
        book.active.append(row)
        book.active.cell(book.active.max_row, 1).data_type = "s"
    project.write("../library/components/p.xlsx", bytes_of(book))
    project.function(single(*(use(f"B{n}", component=number) for n, number in enumerate(NUMBERS))))
    return book


def test_every_output_copes_with_any_part_number(project, cli, book):
    assert [each.mttfd for each in project.assess().subsystem.parts] == [600] * len(NUMBERS)

    site = project.build()
    pages = list((site / "safety/m/technical-file/components").glob("*/index.html"))
    assert (len(pages), dead_links(site)) == (len(NUMBERS), [])
    assert "1000 234 503" in cli("parts", "234", "503").out
    assert [cli("explain", number).status for number in NUMBERS] == [0] * len(NUMBERS)
    for kind in ("reqif", "markdown"):
        assert cli("export", "--format", kind, "--output", "out").status == 0
    content = ReqIFParser.parse(str(project.folder / "out/m.reqif")).core_content.req_if_content
    assert set(NUMBERS) <= {each.long_name for each in content.spec_objects}

    assert cli("review", "SF", "--by", "Reviewer").status == 0
    outcome = project.assess()
    assert outcome.machine.review_of(outcome.function.function).state == "reviewed"
    book.active["B2"] = "500 years"
    project.write("../library/components/p.xlsx", bytes_of(book))
    assert "component 1000 234 503 changed" in project.assess().finding("review-outdated").message


@pytest.mark.sweep
def test_so_does_a_snapshot(cli, book):
    assert cli("review", "SF", "--by", "Reviewer").status == 0
    assert cli("snapshot", "--draft", "--machine", "m", "--output", "s.zip").status == 0
    assert cli("verify", "s.zip").status == 0
