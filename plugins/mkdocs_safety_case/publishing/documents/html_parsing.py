"""Reads a page's HTML as a browser would, since a project's template may be written in any style."""

import re
from functools import lru_cache
from html import unescape
from html.parser import HTMLParser

from mkdocs_safety_case.publishing.documents.html_tidying import tidy
from mkdocs_safety_case.publishing.documents.html_tree import BLOCKS, HEADINGS, Node

_VOID = frozenset({"br", "hr", "img", "input", "meta", "link", "col", "wbr"})
SVG = re.compile(r"<svg\b.*?</svg>", re.DOTALL)
_SVG_LINK = re.compile(r"</?a\b[^>]*>")
_ATTRIBUTE = re.compile(r'[ \n]+([A-Za-z][A-Za-z:-]*)(?:="([^"<>]*)")?')
_PLAIN_TAG = re.compile(
    r'(</[a-z][a-z0-9]*>|<[a-z][a-z0-9]*(?:[ \n]+[A-Za-z][A-Za-z:-]*(?:="[^"<>]*")?)*>|<!--/?no-search-->)'
)
# In these, what looks like a tag is text.
_RAW_TEXT = re.compile("<(?:script|style|textarea|title|xmp|iframe|noembed|noframes|noscript|plaintext)")
_NOT_DISPLAYED = re.compile(r"(?:^|;)\s*display\s*:\s*none", re.IGNORECASE)
_CELLS, _ROW_GROUPS = ("td", "th", "caption"), ("thead", "tbody", "tfoot")
# End tags may be left out: the open elements that a start tag ends, and those that it does not look past.
_IMPLIED_ENDS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    **dict.fromkeys(BLOCKS, (("p",), ("div", "li", *_CELLS))),
    **dict.fromkeys(HEADINGS, (("p", *HEADINGS), ("div", "li", *_CELLS))),
    "li": (("li",), ("ul", "ol", "table")),
    **dict.fromkeys(("dt", "dd"), (("dt", "dd"), ("dl", "table"))),
    **dict.fromkeys(("td", "th"), (_CELLS, ("tr", "table"))),
    "tr": (("tr", "caption"), (*_ROW_GROUPS, "table")),
    **dict.fromkeys(_ROW_GROUPS, (("tr", "caption", *_ROW_GROUPS), ("table",))),
}


class _Parser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.open = [Node("root")]
        self.figures: list[Node] = []
        # Each with its parent.
        self.tables_and_lists: list[tuple[Node, Node]] = []

    def read(self, html: str) -> None:
        """A page of plain tags, as the templates write, is split in a fraction of `feed`'s time."""
        pieces = _PLAIN_TAG.split(html)
        if html.count("<") != len(pieces) // 2 or _RAW_TEXT.search(html):
            self.feed(html)
            self.close()
            return
        for text, tag in zip(pieces[::2], [*pieces[1::2], ""], strict=True):
            if text:
                self.open[-1].children.append(unescape(text))
            if tag.startswith("</"):
                self.handle_endtag(tag[2:-1])
            elif tag and not tag.startswith("<!"):
                self._begin(*_name_and_attributes(tag))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._begin(tag, {name: value or "" for name, value in attrs})

    def _begin(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _IMPLIED_ENDS:
            self._end_all(*_IMPLIED_ENDS[tag])
            if tag in ("td", "th") and self.open[-1].tag in ("table", *_ROW_GROUPS):
                self._begin("tr", {})
        node, parent = Node(tag, attributes.copy(), []), self.open[-1]
        if not (attributes and _is_hidden(attributes)):
            parent.children.append(node)
            if tag in ("table", "ul", "ol"):
                self.tables_and_lists.append((parent, node))
        if tag == "svg":
            self.figures.append(node)
        if tag not in _VOID:
            self.open.append(node)

    def _end_all(self, ended: tuple[str, ...], limits: tuple[str, ...]) -> None:
        for depth in range(len(self.open) - 1, 0, -1):
            if (tag := self.open[depth].tag) in limits:
                return
            if tag in ended:
                del self.open[depth:]

    def handle_endtag(self, tag: str) -> None:
        ended = HEADINGS if tag in HEADINGS else (tag,)
        for depth in range(len(self.open) - 1, 0, -1):
            if self.open[depth].tag in ended:
                del self.open[depth:]
                return

    def handle_data(self, data: str) -> None:
        if self.open[-1].tag not in ("script", "style"):
            self.open[-1].children.append(data)


def _is_hidden(attributes: dict[str, str]) -> bool:
    return "hidden" in attributes or (
        "style" in attributes and bool(_NOT_DISPLAYED.search(attributes["style"]))
    )


@lru_cache(maxsize=2000)
def _name_and_attributes(tag: str) -> tuple[str, dict[str, str]]:
    attributes = {name.lower(): unescape(value) for name, value in _ATTRIBUTE.findall(tag)}
    return tag[1:-1].split(maxsplit=1)[0], attributes


def parse(html: str) -> Node:
    parser = _Parser()
    figures = SVG.findall(html)
    parser.read(SVG.sub(lambda svg: svg[0][: svg[0].index(">") + 1] + "</svg>", html))
    for node, markup in zip(parser.figures, figures, strict=False):
        node.attributes["markup"] = _SVG_LINK.sub("", markup)
    for parent, node in reversed(parser.tables_and_lists):
        tidy(parent, node)
    return parser.open[0]
