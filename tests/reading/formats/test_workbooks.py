"""A cell means what Excel shows."""

import datetime
import io
import zipfile
from fractions import Fraction

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font
from openpyxl.xml.constants import SHARED_STRINGS

from cases import single, use
from mkdocs_safety_case.assessment.parts.maintenance import manual_of
from mkdocs_safety_case.evidence.snapshots.excerpts import workbook_excerpt

STRUCK, RAISED = InlineFont(strike=True), InlineFont(vertAlign="superscript")
FILE = "components/p.xlsx"


def sheet_of(*rows):
    sheet = openpyxl.Workbook().active
    for row in rows:
        sheet.append(row)
    return sheet


def read(project, sheet, name=FILE):
    sheet.parent.save(project.write(name, b""))
    return project.assess()


def one_cell(project, key, value, number_format="General"):
    sheet = sheet_of(["id", key], ["CP", value])
    sheet["B2"].number_format = number_format
    return read(project, sheet)


def component(outcome, name="CP"):
    assert not outcome.errors, outcome.findings
    return outcome.machine.case.records[name]


def patched(project, sheet, change):
    plain = io.BytesIO()
    sheet.parent.save(plain)
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(project.write(FILE, b""), "w") as target:
        for name, content in change({name: source.read(name) for name in source.namelist()}).items():
            target.writestr(name, content)
    return project.assess()


@pytest.mark.parametrize(
    ("key", "value", "number_format", "right"),
    [
        # 43800 / 8760
        *(("mttfd", 43800, form, 5) for form in ('#,##0 "h"', r"#,##0\ \h", "0 [$h-407]", '0" Std."')),
        ("mttfd", 43800, '[Blue]#,##0" h"_);[Red](#,##0" h");"-"', 5),
        ("mttfd", 43800, 'General" h"', 5),
        ("mttfd", 43800, '0.0," kh"', 5),
        ("mttfd", "43800", '@" h"', 5),
        ("mttfd", 1.142, '0.0" a"', Fraction("1.142")),
        ("mttfd", 150, '_-* #,##0.00_-;-* #,##0.00_-;_-* "-"??_-;_-@_-', 150),
        ("mttfd", 150, "0.00E+00", 150),
        ("b10d", 2000000, '0.0,," Mio."', 2000000),
        ("b10d", 2000000, r'#\ ###\ ##0" Zyklen"', 2000000),
        ("lambda_d", 0.05, '0.00" FIT"', Fraction("5e-11")),
        ("cycle_time", 200, '0" ms"', Fraction(1, 5)),
        *(("mttfd", 50, form, 50) for form in ('"> "0" years"', '"ca. "0', '0" (a)"', "# ?/?")),
        ("lambda_d", 50, '"< "0" FIT"', Fraction("5e-8")),
        ("nop", 5000, '#,##0" p.a."', 5000),
        ("b10d", 5000, '#"."##0" x"', 5000),
        ("dc", 89.6, "0", Fraction("89.6")),
        ("dc", 0.896, "0 %", Fraction("89.6")),
        ("part_number", 1234567, r"0000\-000", "1234-567"),
        ("part_number", 7, '"P-"000', "P-007"),
        ("b10d", CellRichText("2 × 10", TextBlock(RAISED, "6")), "General", 2000000),
        ("lambda_d", CellRichText("3·10", TextBlock(RAISED, "-7")), "General", Fraction("3e-7")),
        ("mttfd", "150\nyears", "General", 150),
        ("title", "Valve_x000D_\nleft", "General", "Valve\nleft"),
        ("title", "A_x005F_x0041_B _xD83D__xDE9C_", "General", "A_x0041_B 🚜"),
        ("title", CellRichText(TextBlock(STRUCK, "Old"), " New"), "General", "New"),
    ],
)
def test_a_cell_is_read_as_shown(project, key, value, number_format, right):
    assert getattr(component(one_cell(project, key, value, number_format)), key) == right


def test_the_cells_unit_comes_before_the_headings(project):
    assert component(one_cell(project, "MTTFd (years)", 43800, '0" h"')).mttfd == 5


@pytest.mark.parametrize(
    ("key", "value", "number_format", "words"),
    [
        ("mttfd", CellRichText(TextBlock(STRUCK, "150"), " 100"), "General", "B2 has '150' struck through"),
        ("mttfd", "150\n100", "General", "B2 has numbers on several lines"),
        ("mttfd", "150_x000D_100", "General", "B2 has numbers on several lines"),
        ("mttfd", "150  100", "General", "two numbers"),
        ("mttfd", CellRichText("150", TextBlock(RAISED, "1")), "General", "not a unit"),
        ("mttfd", CellRichText("43800", TextBlock(RAISED, "a")), "General", "B2 has a raised or lowered 'a'"),
        ("mttfd", 150, '0" km"', "'km' is not a unit"),
        ("mttfd", 150, '"< "0', "not a number"),
        ("mttfd", 150, '"unknown"', "not a number"),
        ("mttfd", 43800, "#,##0,", "B2 is shown divided"),
        ("mttfd", 43800, '[>1000]0" h";0" a"', "B2 has a format whose unit depends"),
        ("mttfd", 150, '0"h"00', "B2 has a format that puts text"),
        ("mttfd", 150, '0"."0', "B2 has a format that puts text"),
        ("lambda_d", 50, '"> "0" FIT"', "not a number"),
        ("mttfd", 1.5, "d-mmm", "B2 holds a date"),
        ("MTTFd (100 h)", 400, "General", "'× 100 h' is not a unit"),
        ("mission_time", 20, '0" h"', "'h' is not a unit"),
        ("title", "A_x0000_", "General", "B2 holds the control character U+0000"),
    ],
)
def test_what_is_not_one_plain_value_is_an_error(project, key, value, number_format, words):
    finding = one_cell(project, key, value, number_format).finding("invalid-value")
    assert (words in finding.message, finding.location.line) == (True, 2), finding


@pytest.mark.parametrize("shared", [True, False])
def test_struck_text_is_seen_however_it_is_stored(project, shared):
    runs = b"<r><rPr><strike/></rPr><t>150</t></r><r><rPr><strike val='0'/></rPr><t> 100</t></r>"
    namespace = b'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'

    def change(files):
        cell = b't="s"><v>0</v>' if shared else b't="inlineStr"><is>%s</is>' % runs
        files["xl/worksheets/sheet1.xml"] = (
            b'<worksheet %s><sheetData><row><c t="inlineStr"><is><t>id</t></is></c>'
            b'<c t="inlineStr"><is><t>mttfd</t></is></c></row><row><c><v>1</v></c><c %s</c></row>'
            b"</sheetData></worksheet>" % (namespace, cell)
        )
        listed = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{SHARED_STRINGS}"/></Types>'
        files["[Content_Types].xml"] = files["[Content_Types].xml"].replace(b"</Types>", listed.encode())
        return files | {"xl/sharedStrings.xml": b"<sst %s><si>%s</si></sst>" % (namespace, runs)}

    assert "B2 has '150' struck" in patched(project, sheet_of(), change).finding("invalid-value").message


def test_a_struck_row_gives_way_to_its_successor(project):
    sheet = sheet_of(["id", "mttfd", "Remark"], ["CP", 150, "Withdrawn"], ["CP", 100], ["OLD", 150])
    sheet["A2"].font = sheet["A4"].font = Font(strike=True)
    outcome = read(project, sheet)
    assert (component(outcome).mttfd, "left-out" in outcome.codes) == (100, True)
    assert project.one_part(component="OLD").errors == {"unknown-reference"}


def test_a_struck_value_in_a_live_row_is_an_error(project):
    sheet = sheet_of(["id", "mttfd", "mission_time"], ["CP", 150, 5])
    sheet["C2"].font = Font(strike=True)
    assert "C2 has '5' struck" in read(project, sheet).finding("invalid-value").message


def test_a_struck_heading_leaves_its_column_out(project):
    sheet = sheet_of(["id", "mttfd", "MTTFd"], ["CP", 150, 100])
    sheet["B1"].font = Font(strike=True)
    assert component(read(project, sheet)).mttfd == 100


def test_a_merged_value_holds_for_each_of_its_rows(project):
    sheet = sheet_of(["id", "mttfd", "mission_time"], ["Hoses"], ["A", 150, 5], ["B", 150], [], ["C", 150])
    for area in ("A2:C2", "C3:C5"):
        sheet.merge_cells(area)
    records = read(project, sheet).machine.case.records
    assert {name: record.mission_time for name, record in records.items()} == {"A": 5, "B": 5, "C": None}
    (task,) = manual_of(project.one(single(use("H1", component="B"))).machine).tasks
    assert str(task.interval) == "Every 5 years"


def test_a_value_under_a_merge_is_not_read_and_a_vast_merge_costs_nothing(project):
    def change(files):
        name, merge = "xl/worksheets/sheet1.xml", b'<mergeCells><mergeCell ref="B2:XFD1048576"/></mergeCells>'
        return files | {name: files[name].replace(b"</sheetData>", b"</sheetData>" + merge)}

    assert component(patched(project, sheet_of(["id", "mttfd"], ["A", 5], ["CP", 150]), change)).mttfd == 5


def hide_sheet(sheet):
    sheet.parent.create_sheet("Cover")
    sheet.parent.active = 1
    sheet.sheet_state = "veryHidden"


UNSEEN = [
    (lambda s: setattr(s.row_dimensions[2], "hidden", True), "hidden or filtered out"),
    (lambda s: s.column_dimensions.group("B", "C", hidden=True), "B2 is in a hidden column"),
    (hide_sheet, "on a hidden sheet"),
    (lambda s: setattr(s["B2"], "number_format", ";;;"), "B2 has a format that shows nothing"),
    (lambda s: s.merge_cells("B2:C2"), "B2 is merged over mission_time"),
    (
        lambda s: s.conditional_formatting.add("A2:C9", FormulaRule(['$D2="old"'], font=Font(strike=True))),
        "conditional format",
    ),
]


@pytest.mark.parametrize(("hide", "words"), UNSEEN)
def test_what_is_not_seen_is_used_only_with_a_warning(project, hide, words):
    sheet = sheet_of(["id", "mttfd", "mission_time", "source"], ["CP", 150, None, "Sheet"])
    hide(sheet)
    assert "cell-not-seen" not in read(project, sheet).codes
    outcome = project.one_part(component="CP", source=None)
    finding = outcome.finding("cell-not-seen")
    assert (outcome.part.mttfd, words in finding.message, finding.severity) == (150, True, "warning")


def test_a_hidden_fitted_part_is_a_warning_and_a_hidden_remark_is_not(project):
    sheet = sheet_of(["tag", "mttfd", "source", "Price"], ["B1", 150, "Sheet", 12])
    sheet.column_dimensions["D"].hidden = True
    project.function(single(use("B1")))
    assert "cell-not-seen" not in read(project, sheet, "fitted/f.xlsx").codes
    sheet.row_dimensions[2].hidden = True
    assert "B1 is calculated with" in read(project, sheet, "fitted/f.xlsx").finding("cell-not-seen").message


@pytest.mark.parametrize("row", ["Total;;300", ";Summe:;300", "ИТОГО;;300", "合计;;300"])
def test_a_total_is_no_component(project, row):
    project.write("components/p.csv", f"id;title;mttfd\nCP;Total;150\n{row}\n")
    outcome = project.assess()
    assert (list(outcome.machine.case.records), outcome.finding("left-out").location.line) == (["CP"], 3)


def test_a_snapshots_excerpt_keeps_what_was_seen(project, cli):
    sheet = sheet_of(
        ["id", "title", "mttfd", "mission_time", "source"],
        ["OTHER", "Secret", 150, 5, "Sheet"],
        ["CP", CellRichText(TextBlock(STRUCK, "Secret"), "=A_x005F_x0041_"), 43800, None, "Sheet"],
    )
    sheet["C3"].number_format = '0" h"'
    sheet.merge_cells("D2:D3")
    sheet.row_dimensions[3].hidden = True
    project.function(single(use("B1", component="CP")))
    read(project, sheet, "../library/components/p.xlsx")
    assert cli("snapshot", "--draft", "--machine", "m", "--output", "s.zip").status == 0
    with zipfile.ZipFile(project.folder / "s.zip") as archive:
        excerpt = archive.read("data/sources/library/components/p.xlsx")
    project.write("../library/components/p.xlsx", excerpt)
    outcome = project.assess()
    found = component(outcome)
    assert (found.title, found.mttfd, found.mission_time) == ("=A_x0041_", 5, 5)
    assert ("cell-not-seen" in outcome.codes, b"Secret" in excerpt) == (True, False)


@pytest.mark.parametrize("hide", [hide for hide, _ in UNSEEN])
def test_an_excerpt_gives_the_same_warning(project, hide):
    sheet = sheet_of(["id", "mttfd", "mission_time", "source"], ["CP", 150, None, "Sheet"])
    hide(sheet)
    project.function(single(use("B1", component="CP")))
    before = read(project, sheet).finding("cell-not-seen")
    whole = (project.cases / "m" / FILE).read_bytes()
    project.write(FILE, workbook_excerpt(whole, FILE, {"CP"}, datetime.datetime.now(datetime.UTC)))
    assert project.assess().finding("cell-not-seen") == before


@pytest.mark.parametrize(
    ("above", "unit", "value", "refused"),
    [
        ("Lifetime (hours)", "pcs", 8760, True),
        ("Parts", "h", 8760, True),
        ("Parts", "小时", 8760, True),
        ("Ресурс (ч)", "pcs", 8760, True),
        ("Lifetime (hours)", "h", "8760 h", False),
        ("Parts for shifts of 8 h", "pcs", 150, False),
    ],
)
def test_hours_that_are_stated_elsewhere_are_not_read_as_years(project, above, unit, value, refused):
    sheet = sheet_of([above], ["id", "mttfd", "Unit"], ["CP", value, unit])
    sheet.merge_cells("A1:C1")
    assert read(project, sheet).errors == ({"invalid-value"} if refused else set())


def test_a_summing_amplifier_is_no_total(project):
    project.write("components/p.csv", "id;title;mttfd\nSUM;Summing amplifier;150\nSum;;150\n")
    assert list(project.assess().machine.case.records) == ["SUM"]
