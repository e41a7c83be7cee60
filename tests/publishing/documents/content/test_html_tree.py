"""A page is read into the tree that a browser shows."""

import random

import pytest

from mkdocs_safety_case.publishing.documents.content.html_tree import Node, collapse, parse

PIECES = [
    *("<p>", "</p>", "<td>", "</td>", "<br>", "</br>", "</root>", "<h1>", "</h1>", "<!--no-search-->"),
    *('<a href="sc:a&amp;b#c" download>', "</a>", '<div class="a b" class="c">', "</div>", '<b x="">'),
    *('<svg viewBox="0 0 1 1"\n xmlns:xlink="x"><g></g></svg>', "<svg>", "<table>", "<tr>", "<ol>", "<li>"),
    *("text", " ", "\r\n", "&lt;b&gt;", "&#34;", "&#128;", "&nbsp;", "&", "&amp", "a > b", '"', "\0", "漢"),
    *("<", "a < b", "<P>", "<br/>", "<b x='>'>", "<!-- <p> -->", "<style>", "</style>", "<script>", "<b"),
]


def test_any_markup_keeps_the_text_before_it_and_gives_each_drawing_its_markup():
    choose = random.Random(15)
    for _ in range(1500):
        html = "Start" + "".join(choose.choices(PIECES, k=choose.randrange(12)))
        tree = parse(html)
        drawings = [node.attributes["markup"] for node in tree.descendants() if node.tag == "svg"]
        assert (tree.text[:5], {each[:4] for each in drawings} - {"<svg"}) == ("Start", set()), html


def test_a_drawing_is_kept_as_it_was_written_but_for_its_links():
    svg = '<svg viewBox="0 0 1 1" aria-label="Valve">{}<text>&#160;</text><g/>{}</svg>'
    html = "<!-- <svg>a</svg> --><p hidden><svg>b</svg></p>" + svg.format('<a href="x">', "</a>")
    (drawing,) = parse(html).children
    assert (drawing.attributes["markup"], drawing.attributes["aria-label"]) == (svg.format("", ""), "Valve")


def test_any_depth_can_be_read():
    node = parse("<div>" * 3000 + "Deep")
    for _ in range(3000):
        (node,) = node.children
    assert node.children == ["Deep"]


def test_a_plain_page_has_its_tags_attributes_and_letters():
    link = Node("a", {"href": "a&b", "download": ""}, ["<x>"])
    assert parse('<p>a<br><a href="a&amp;b" download>&lt;x&gt;</a></p>').children == [
        Node("p", {}, ["a", Node("br"), link])
    ]


def test_equal_tags_do_not_share_their_attributes():
    first, second = parse('<p class="a"></p><p class="a"></p>').elements
    first.attributes["id"] = "one"
    assert second.attributes == {"class": "a"}


@pytest.mark.parametrize(
    ("text", "shown"), [("a b", "a b"), ("a  b", "a b"), ("a\tb\r\n", "a b "), ("a\u00a0 b", "a\u00a0 b")]
)
def test_spaces_collapse_as_in_a_browser(text, shown):
    assert collapse(text) == shown
