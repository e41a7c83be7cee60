"""A generated page as a tree, for the outputs that are not HTML."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from html import unescape
from html.parser import HTMLParser
from string import ascii_lowercase
from urllib.parse import unquote

from mkdocs_safety_case.publishing.addresses import SCHEME

HEADINGS = ("h1", "h2", "h3", "h4", "h5", "h6")
BLOCKS = frozenset({
    "div", "p", "table", "ul", "ol", "pre", "blockquote", "hr", *HEADINGS, "dl", "dt", "dd", "figure",
    "figcaption", "section", "article", "header", "footer", "aside", "main", "nav", "address", "details",
    "summary",
})  # fmt: skip
# Classes. A document says these on its cover, or in the header and footer of every sheet.
IN_THE_MARGINS = frozenset({"sc-footer", "sc-context", "sc-draft", "sc-documents"})
STRUCK = ("s", "del", "strike")
_SPACES = re.compile(r"[ \t\r\n]+")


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

    def span(self, key: str = "colspan") -> int:
        """Of a cell."""
        stated = self.attributes.get(key, "")
        return max(1, int(stated)) if stated.isdecimal() and len(stated) < 3 else 1

    def target(self) -> tuple[str, str] | None:
        """The path and anchor in the site that a link or image points to."""
        written = self.attributes.get("href") or self.attributes.get("src") or ""
        path, _, anchor = written.removeprefix(SCHEME).partition("#")
        return (unquote(path), unquote(anchor)) if written.startswith(SCHEME) else None


def collapse(text: str) -> str:
    is_plain = "  " not in text and text.isprintable()
    return text if is_plain else _SPACES.sub(" ", text)


_ROWS = ("thead", "tbody", "tfoot", "tr", "caption", "colgroup", "col")
_PARTS_OF = {"table": _ROWS, "thead": _ROWS, "tbody": _ROWS, "tfoot": _ROWS, "tr": ("td", "th")}
_ROMAN_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")


def tidy(parent: Node, node: Node) -> None:
    """What stands in no cell or item is moved before its table or list."""
    if node.tag == "table":
        strays = _taken_from_between_cells(node)
        _put_rows_in_order(node)
        _fill_in_below_tall_cells(node)
    else:
        strays = _taken_from_before_items(node)
        if node.tag == "ol" and not _counts_plainly(node):
            _write_out_marks(node)
    if strays:
        position = next(at for at, child in enumerate(parent.children) if child is node)
        parent.children.insert(position, Node("div", {}, strays))


def _taken_from_between_cells(node: Node) -> list[Node | str]:
    allowed, children = _PARTS_OF[node.tag], node.children
    strays: list[Node | str] = []
    node.children = []
    for child in children:
        if child.isspace() if isinstance(child, str) else child.tag in allowed:
            node.children.append(child)
            if isinstance(child, Node) and child.tag in _PARTS_OF:
                strays += _taken_from_between_cells(child)
        else:
            strays += [child, " "]
    return strays


def _put_rows_in_order(table: Node) -> None:
    """A first row of nothing but headings is the header, and the footer comes last."""
    table.children.sort(key=lambda child: isinstance(child, Node) and child.tag == "tfoot")
    if table.has_header or not (rows := table.rows()):
        return
    first = rows[0]
    if all(cell.tag == "th" and "rowspan" not in cell.attributes for cell in first.elements):
        for group in (table, *table.elements):
            group.children = [child for child in group.children if child is not first]
        table.children.insert(0, Node("thead", {}, [first]))


def _fill_in_below_tall_cells(table: Node) -> None:
    """With empty cells, so that each value stays in its column."""
    for group in (table, *table.elements):
        # By column: how many more rows the cell above reaches into.
        covered: dict[int, int] = {}
        for row in (each for each in group.elements if each.tag == "tr"):
            if not covered and not any("rowspan" in cell.attributes for cell in row.elements):
                continue
            above, cells, column = covered, row.elements, 0
            covered, row.children = {at: rows - 1 for at, rows in above.items() if rows > 1}, []
            for cell in cells:
                while column in above:
                    row.children.append(Node("td"))
                    column += 1
                row.children.append(cell)
                # 0 reaches to the last row.
                tall = len(group.children) if cell.attributes.get("rowspan") == "0" else cell.span("rowspan")
                if tall > 1:
                    covered |= dict.fromkeys(range(column, column + cell.span()), tall - 1)
                column += cell.span()


def _taken_from_before_items(node: Node) -> list[Node | str]:
    """What follows an item becomes part of it."""
    strays: list[Node | str] = []
    latest, children, node.children = strays, node.children, []
    for child in children:
        if child.isspace() if isinstance(child, str) else child.tag == "li":
            node.children.append(child)
            latest = latest if isinstance(child, str) else child.children
        else:
            latest += [" ", child]
    return strays


def _counts_plainly(node: Node) -> bool:
    in_digits = node.attributes.get("type") not in ("a", "A", "i", "I")
    skips = any("value" in item.attributes for item in node.elements)
    return in_digits and not skips and "reversed" not in node.attributes


def _write_out_marks(node: Node) -> None:
    """A text may refer to step b, so each item keeps the mark that a browser gives it."""
    kind, step = node.attributes.get("type", "1"), -1 if "reversed" in node.attributes else 1
    number = len(node.elements) if step < 0 and "start" not in node.attributes else node.first_number
    for item in node.elements:
        if (stated := item.attributes.get("value", "")[:9]).isdecimal():
            number = int(stated)
        mark = str(number)
        if kind in ("a", "A") and 0 < number <= len(ascii_lowercase):
            mark = ascii_lowercase[number - 1]
        elif kind in ("i", "I") and 0 < number < 40:
            mark = "x" * (number // 10) + _ROMAN_UNITS[number % 10]
        item.tag = "div"
        item.children.insert(0, f"{mark.upper() if kind.isupper() else mark}. ")
        number += step
    node.tag = "div"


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
