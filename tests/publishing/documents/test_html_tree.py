"""Plain pages are read by a quicker way, which must give what Python's own parser gives."""

import random

import pytest

from mkdocs_safety_case.publishing.documents.content.html_tree import Node, collapse, parse

PLAIN = [
    *("<p>", "</p>", "<td>", "</td>", "<br>", "</br>", "</root>", "<h1>", "</h1>", "<!--no-search-->"),
    *('<a href="sc:a&amp;b#c" download>', "</a>", '<div class="a b" class="c">', "</div>", '<b x="">'),
    *('<svg viewBox="0 0 1 1"\n xmlns:xlink="x"><g></g></svg>', '<i title="a=b c">', "</i>"),
    *("text", " ", "\r\n", "&lt;b&gt;", "&#34;", "&#128;", "&nbsp;", "&", "&amp", "a > b", '"', "\0", "漢"),
]
OTHER = ["<", "a < b", "<P>", "<br/>", "<b x='>'>", "<!-- <p> -->", "<style>", "</style>", "<script>", "<b"]


@pytest.mark.parametrize("pieces", [PLAIN, PLAIN + OTHER])
def test_both_ways_give_the_same_tree(pieces):
    choose = random.Random(15)
    for _ in range(1500):
        html = "".join(choose.choices(pieces, k=choose.randrange(12)))
        # A declaration adds nothing to the tree, and is not plain.
        assert parse(html) == parse("<!doctype html>" + html), html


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
