"""A generated page as a tree, for the outputs that are not HTML."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from html import unescape
from html.parser import HTMLParser
from urllib.parse import unquote

from mkdocs_safety_case.publishing.addresses import SCHEME

_VOID = frozenset({"br", "hr", "img", "input", "meta", "link", "col", "wbr"})
SVG = re.compile(r"<svg\b.*?</svg>", re.DOTALL)
_SVG_LINK = re.compile(r"</?a\b[^>]*>")
HEADINGS = ("h1", "h2", "h3", "h4", "h5", "h6")
BLOCKS = frozenset({"div", "p", "table", "ul", "ol", "pre", "blockquote", "hr", *HEADINGS})
_SPACES = re.compile(r"[ \t\r\n]+")
_ATTRIBUTE = re.compile(r'[ \n]+([A-Za-z][A-Za-z:-]*)(?:="([^"<>]*)")?')
_PLAIN_TAG = re.compile(
    r'(</[a-z][a-z0-9]*>|<[a-z][a-z0-9]*(?:[ \n]+[A-Za-z][A-Za-z:-]*(?:="[^"<>]*")?)*>|<!--/?no-search-->)'
)
# In these, what looks like a tag is text.
_RAW_TEXT = re.compile("<(?:script|style|textarea|title|xmp|iframe|noembed|noframes|noscript|plaintext)")


@dataclass(slots=True)
class Node:
    """An `svg` node holds its markup, without links, as the attribute `markup`."""

    tag: str
    attributes: dict[str, str] = field(default_factory=dict)
    children: list["Node | str"] = field(default_factory=list)

    @property
    def classes(self) -> list[str]:
        return self.attributes.get("class", "").split()

    @property
    def text(self) -> str:
        return "".join([child if isinstance(child, str) else child.text for child in self.children])

    @property
    def elements(self) -> list["Node"]:
        return [child for child in self.children if isinstance(child, Node)]

    def descendants(self) -> list["Node"]:
        return [node for child in self.elements for node in (child, *child.descendants())]

    def rows(self) -> list["Node"]:
        """Of a table."""
        return [
            row
            for child in self.elements
            for row in ([child] if child.tag == "tr" else child.elements)
            if row.tag == "tr" and row.elements
        ]

    @property
    def has_header(self) -> bool:
        return any(child.tag == "thead" for child in self.elements)

    @property
    def first_number(self) -> int:
        """Of a numbered list."""
        stated = self.attributes.get("start", "")
        return int(stated) if stated.isdecimal() else 1

    def target(self) -> tuple[str, str] | None:
        """The path and anchor in the site that a link or image points to."""
        written = self.attributes.get("href") or self.attributes.get("src") or ""
        path, _, anchor = written.removeprefix(SCHEME).partition("#")
        return (unquote(path), unquote(anchor)) if written.startswith(SCHEME) else None


class _Parser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.open = [Node("root")]
        self.figures: list[Node] = []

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
        node = Node(tag, attributes.copy(), [])
        self.open[-1].children.append(node)
        if tag == "svg":
            self.figures.append(node)
        if tag not in _VOID:
            self.open.append(node)

    def handle_endtag(self, tag: str) -> None:
        if self.open[-1].tag == tag != "root" or any(node.tag == tag for node in self.open[1:]):
            while self.open.pop().tag != tag:
                pass

    def handle_data(self, data: str) -> None:
        if self.open[-1].tag not in ("script", "style"):
            self.open[-1].children.append(data)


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
    return parser.open[0]


def collapse(text: str) -> str:
    is_plain = "  " not in text and text.isprintable()
    return text if is_plain else _SPACES.sub(" ", text)
