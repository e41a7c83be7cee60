from fractions import Fraction

import pytest

from mkdocs_safety_case.model.quantities import CYCLES, CYCLES_PER_YEAR, LIFETIME, MISSION_TIME
from vendor import LIBRARY


@pytest.mark.parametrize("mark", [" ", "\xa0", "\u202f", "\u2009", "'", "’", ",", "."])
def test_a_count_of_cycles_is_whole(mark):
    assert [CYCLES.read(f"400{mark}000{unit}") for unit in ("", " cycles")] == [400000] * 2


@pytest.mark.parametrize(("text", "right"), [("1.500e6", 1500000), ("1,500 × 10^6", 1500000), ("0.500", 0.5)])
def test_decimals_of_a_count_stay_decimals(text, right):
    assert CYCLES.read(text) == right


def test_operations_a_year_need_not_be_whole():
    with pytest.raises(ValueError, match="ambiguous"):
        CYCLES_PER_YEAR.read("1.500")


@pytest.mark.parametrize("gap", ["\n", "\t", "  ", " \n", "\u2003", "\u3000"])
def test_digits_are_not_joined_across_a_gap(gap):
    with pytest.raises(ValueError, match="two numbers"):
        LIFETIME.read(f"150{gap}100")


@pytest.mark.parametrize(("value", "errors"), [("150\n  100", {"invalid-value"}), ("150 100\n  h", set())])
def test_nor_across_the_lines_of_a_yaml_value(project, value, errors):
    project.write("components/c.md", f"---\nid: CP\nmttfd: {value}\n---\n")
    assert project.assess().errors == errors


@pytest.mark.parametrize(
    ("device", "old", "new", "years"),
    [
        ("300", "37,5", "37,500", Fraction(75, 2)),
        ("300", "37,5", "1.037,5", Fraction(2075, 2)),
        # 400 cycles / (0.1 × 1000 a year)
        ("100", "2,00E+6", "400,000", 4),
        ("100", "2,00E+6", "2,000,000", None),
        ("300", "37,5", "1,037.5", None),
    ],
)
def test_in_a_vdma_file_the_comma_is_the_decimal_mark(project, device, old, new, years):
    project.write("components/works.xml", LIBRARY.replace(f">{old}<", f">{new}<"))
    outcome = project.one_part(component=f"works/{device}", source=None, nop=1000)
    if years:
        assert outcome.part.mttfd == years
    else:
        assert "the comma is the decimal mark" in outcome.finding("invalid-value").message


TITLES = {
    "gbk": ["阀", "阀门", "电磁阀", "继电器", "压力传感器", "制动阀 A型", "转向器（主）", "开关", "液压泵"],
    "shift_jis": ["弁", "バルブ", "スイッチ", "電磁弁", "圧力センサ", "リレー", "油圧ポンプ A", "ﾒｲﾝ電磁弁"],
    "cp1252": ["Größe", "PROTEÇÃO", "GRÖßE", "Maker’s valve", "Relais à 20 °C", "A–B", "Ölkühler", "SÄÄTÖ"],
    "cp949": ["밸브", "압력 센서", "유압 펌프"],
    "cp1251": ["Клапан", "КЛАПАН", "реле", "Датчик давления", "РЕЛЕ ДАВЛЕНИЯ"],
}


@pytest.mark.parametrize(
    ("encoding", "title"), [(e, title) for e, titles in TITLES.items() for title in titles]
)
def test_a_short_file_in_a_code_page(project, encoding, title):
    project.write("components/p.csv", f"id,title,mttfd\r\nCP,{title},5\r\n".encode(encoding))
    outcome = project.assess()
    assert (outcome.machine.case.records["CP"].title, "encoding-assumed" in outcome.codes) == (title, True)


@pytest.mark.parametrize(
    ("name", "content", "encoding"),
    [
        ("p.cp1250.csv", "id,title\nCP,Zawór łączący\n", "cp1250"),
        ("p.Windows-1250.md", "---\nid: CP\ntitle: Zawór łączący\n---\n", "cp1250"),
        ("p.gbk.csv", "id,title\nCP,Zawór łączący\n", "utf-8-sig"),
    ],
)
def test_the_files_name_states_its_encoding_unless_it_is_unicode(project, name, content, encoding):
    project.write(f"components/{name}", content.encode(encoding))
    outcome = project.assess()
    assert outcome.machine.case.records["CP"].title == "Zawór łączący"
    assert "encoding-assumed" not in outcome.codes


def test_a_name_that_belies_valid_utf_8_is_a_warning(project):
    project.write("components/p.gbk.csv", "id,title\nCP,模\n".encode("gbk"))
    assert "Despite its name" in project.assess().finding("encoding-assumed").message


def test_a_stated_encoding_that_does_not_fit(project):
    project.write("components/p.gbk.csv", "id,title\nCP,Caf\xe9\n".encode("cp1252"))
    assert str(project.assess().finding("unreadable-file").location) == "m/components/p.gbk.csv:2"


@pytest.mark.parametrize(
    ("declared", "encoding", "name"),
    [("GBK", "gbk", "開關"), ("gb2312", "gbk", "開關"), ("Shift_JIS", "cp932", "スイッチ①")],
)
def test_xml_that_declares_its_code_page(project, declared, encoding, name):
    body = LIBRARY[LIBRARY.index("<VDMA66413") :].replace("Switch", name)
    project.write(
        "components/works.xml", f'<?xml version="1.0" encoding="{declared}"?>{body}'.encode(encoding)
    )
    assert project.one_part(component="works/300", name=None, source=None).part.part.label == name


@pytest.mark.parametrize("kind", [LIFETIME, MISSION_TIME])
def test_j_may_be_french_days_and_is_no_unit(kind):
    with pytest.raises(ValueError, match="'j' is not a unit"):
        kind.read("90 j")
