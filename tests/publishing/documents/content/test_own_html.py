"""A project's template may be written in any HTML that a browser shows."""

import docx
import pytest

from cases import bought
from mkdocs_safety_case.publishing.documents.content.html_tree import parse
from sheets import sheets_of


def written(node):
    inner = "".join(each if isinstance(each, str) else written(each) for each in node.children)
    return inner if node.tag == "root" else f"{node.tag}({inner})"


# The trees are those of HTML's parsing rules, but for a div before a list and a td below a tall cell.
@pytest.mark.parametrize(
    ("html", "tree"),
    [
        ("<p>a<h2>b</h3><p>c<p>d", "p(a)h2(b)p(c)p(d)"),
        ("<ul><li>a<ul><li>b<li>c</ul><li>d</ul>", "ul(li(aul(li(b)li(c)))li(d))"),
        ("<dl><dt>a<dd>b<dt>c</dl>", "dl(dt(a)dd(b)dt(c))"),
        ("<table><td>a<td><p>b<tr><th>c</table>d", "table(tbody(tr(td(a)td(p(b)))tr(th(c))))d"),
        (
            "<table><td><table><td>a<td>b</table><td>c</table>",
            "table(tbody(tr(td(table(tbody(tr(td(a)td(b)))))td(c))))",
        ),
        ("<table>a<tr>b<td>c</table>", "abtable(tbody(tr(td(c))))"),
        ("<table><tr><input type=hidden><td>a</table>", "table(tbody(tr(td(a))))"),
        ("<ul>a<li>b</li>c</ul>", "div( a)ul(li(b c))"),
        ('<ol type="a" start="2"><li>x<li>y</ol>', "div(div(b. x)div(c. y))"),
        ('<ol type="I" start="14"><li>x</ol>', "div(div(XIV. x))"),
        ('<ol reversed><li>x<li>y<li value="9">z<li>w</ol>', "div(div(4. x)div(3. y)div(9. z)div(8. w))"),
        ("<table><tr><td rowspan=0>a<td>b<tr><td>c</table>", "table(tbody(tr(td(a)td(b))tr(td()td(c))))"),
        (
            "<table><tfoot><td>c<tbody><tr><th>a<tr><td>b</table>",
            "table(thead(tr(th(a)))tbody(tr(td(b)))tfoot(tr(td(c))))",
        ),
        ("<p hidden>a</p><p style='color:red; DISPLAY: none'>b</p><p style='display:block'>c</p>", "p(c)"),
        (
            '<table><tr><td>a<td rowspan="2" colspan="2">b<td>c<tr><td>d<td>e<tr><td>f<td>g</table>',
            "table(tbody(tr(td(a)td(b)td(c))tr(td(d)td()td()td(e))tr(td(f)td(g))))",
        ),
    ],
)
def test_it_is_read_as_a_browser_reads_it(html, tree):
    assert written(parse(html)) == tree


@pytest.fixture
def exported(project, cli):
    def export(html, kind="docx"):
        project.configure()
        project.function(bought("e"))
        start = '{% extends "built-in/manual.html" %}{% block sc_introduction %}'
        project.write("../../templates/manual.html", f"{start}{html}{{% endblock %}}")
        assert cli("export", "--format", kind, "--output", "out").status == 0
        file = project.folder / f"out/m/operator-manual.{kind}"
        return docx.Document(file) if kind == "docx" else file

    return export


def styled(holder):
    return [(each.style.name, each.text) for each in holder.paragraphs]


TALL = (
    '<table><caption>When cold</caption><tr><th colspan="2">Bolt<th>Turns'
    '<tr><td rowspan="2">M8<td>40<td>two<tr><td>60<td>three</table>'
)


def test_word_keeps_each_value_in_its_column(exported):
    file = exported(TALL + "<table><td><p>10</p><p>20</p><table><td>in<td>side</table></table>")
    first, second = file.tables[:2]
    assert [[cell.text for cell in row.cells] for row in first.rows] == [
        ["Bolt", "Bolt", "Turns"],
        ["M8", "40", "two"],
        ["", "60", "three"],
    ]
    assert ("Caption", "When cold") in styled(file)
    assert first._tbl.getnext() is not second._tbl
    cell = second.cell(0, 0)
    assert styled(cell)[:2] == [("Table Text", "10"), ("Table Text", "20")]
    assert [each.text for each in cell.tables[0].rows[0].cells] == ["in", "side"]


def test_the_pdf_keeps_each_value_in_its_column(exported):
    words = {word.text: word for sheet in sheets_of(exported(TALL, "pdf")) for word in sheet.body}
    assert [words[each].left for each in ("60", "three")] == [words[each].left for each in ("40", "two")]


def test_word_keeps_powers_struck_values_and_nested_steps(exported):
    steps = '<ol start="5"><li>Tighten:<ul><li>40<li>60</ul>Then wait.</ol>'
    file = exported(f"<p>10<sup>6</sup> <del>8</del>{steps}<aside>One</aside><address>Two</address><p>Open")
    paragraphs = file.paragraphs[2:]
    assert styled(file)[3:10] == [
        ("List Number", "Tighten:"),
        ("List Bullet 2", "40"),
        ("List Bullet 2", "60"),
        ("List Continue", "Then wait."),
        ("Normal", "One"),
        ("Normal", "Two"),
        ("Normal", "Open"),
    ]
    assert [(run.text, run.font.superscript, run.font.strike) for run in paragraphs[0].runs] == [
        ("10", None, None),
        ("6", True, None),
        (" ", None, None),
        ("8", None, True),
    ]
    numbering = file.part.numbering_part.element.num_having_numId(paragraphs[1]._p.pPr.numPr.numId.val)
    assert numbering.lvlOverride_lst[0].startOverride.val == 5
    assert ("Heading 1", "Safety functions") in styled(file)


def test_word_strikes_out_whole_blocks(exported):
    first, second, third = exported("<del><p>a</p><ul><li>b</ul></del><p>c</p>").paragraphs[2:5]
    assert [each.runs[0].font.strike for each in (first, second, third)] == [True, True, None]


def test_a_drawing_in_a_cell_fits_it(exported):
    svg = '<svg xmlns="http://www.w3.org/2000/svg" width="900" height="450"><text y="20">Lever</text></svg>'
    file = exported(f"<table><td>{svg}<td>{'word ' * 30}</table>")
    (picture,) = file.inline_shapes
    assert 0 < picture.width < file.tables[0].columns[0].width
