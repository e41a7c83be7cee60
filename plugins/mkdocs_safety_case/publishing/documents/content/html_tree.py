"""Reads a generated page into a tree, as a browser would, for the outputs that are not HTML."""

import re
from dataclasses import dataclass, field
from string import ascii_lowercase
from urllib.parse import unquote

from selectolax.lexbor import LexborHTMLParser, LexborNode

from mkdocs_safety_case.publishing.addresses import SCHEME

HEADINGS = ("h1", "h2", "h3", "h4", "h5", "h6")
BLOCKS = frozenset({
    "div", "p", "table", "ul", "ol", "pre", "blockquote", "hr", *HEADINGS, "dl", "dt", "dd", "figure",
    "figcaption", "section", "article", "header", "footer", "aside", "main", "nav", "address", "details",
    "summary",
})  # fmt: skip
# The classes of what a document says on its cover, or in the header and footer of every sheet.
IN_THE_MARGINS = frozenset({"sc-footer", "sc-context", "sc-draft", "sc-documents"})
STRUCK = ("s", "del", "strike")
SVG = re.compile(r"<svg\b.*?</svg>", re.DOTALL)
_SVG_LINK = re.compile(r"</?a\b[^>]*>")
_SPACES = re.compile(r"[ \t\r\n]+")
_NOT_DISPLAYED = re.compile(r"(?:^|;)\s*display\s*:\s*none", re.IGNORECASE)
_ROMAN_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")


@dataclass(slots=True)
class Node:
    """An element of a page. An `svg` holds its markup, without links, as the attribute `markup`."""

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

    def tagged(self, tag: str) -> list["Node"]:
        return [child for child in self.elements if child.tag == tag]

    def descendants(self) -> list["Node"]:
        return [node for child in self.elements for node in (child, *child.descendants())]

    def rows(self) -> list["Node"]:
        """The rows of a table that have a cell."""
        return [row for group in self.elements for row in group.tagged("tr") if row.elements]

    @property
    def has_header(self) -> bool:
        return bool(self.tagged("thead"))

    @property
    def first_number(self) -> int:
        """The number that a numbered list starts with."""
        stated = self.attributes.get("start", "")
        return int(stated) if stated.isdecimal() else 1

    def span(self, key: str = "colspan") -> int:
        """How many columns, or rows, a cell covers."""
        stated = self.attributes.get(key, "")
        return max(1, int(stated)) if stated.isdecimal() and len(stated) < 3 else 1

    def target(self) -> tuple[str, str] | None:
        """The path and anchor in the site that a link or image points to."""
        written = self.attributes.get("href") or self.attributes.get("src") or ""
        path, _, anchor = written.removeprefix(SCHEME).partition("#")
        return (unquote(path), unquote(anchor)) if written.startswith(SCHEME) else None

    @property
    def path(self) -> str:
        """The path of its target, which is empty if that is not in the site."""
        return target[0] if (target := self.target()) else ""


def collapse(text: str) -> str:
    """The text with one space for each run of white space, as a browser shows it."""
    return _SPACES.sub(" ", text)


def parse(html: str) -> Node:
    """The tree of what a browser shows, with its tables and lists made regular."""
    drawings: dict[str, str] = {}

    def set_aside(svg: re.Match[str]) -> str:
        """A drawing is XML, which an HTML parser would not give back as it was written."""
        number = str(len(drawings))
        drawings[number] = _SVG_LINK.sub("", svg[0])
        return f'<svg markup="{number}"{svg[0][len("<svg") : svg[0].index(">")]}></svg>'

    body = LexborHTMLParser(f"<!doctype html><body>{SVG.sub(set_aside, html)}").body
    root = Node("root")
    # Each element with its parent and its source. The loop adds to the list, so any depth can be read.
    elements = [(root, root, body)] if body else []
    for _, node, source in elements:
        if node.tag == "svg":
            node.attributes["markup"] = drawings.get(node.attributes.get("markup", ""), source.html or "")
        for child in source.iter(include_text=True):
            if child.is_text_node:
                node.children.append(child.text_content or "")
            elif element := _shown_element(child, node):
                node.children.append(element)
                elements.append((node, element, child))
    for parent, node, _ in reversed(elements):
        if node.tag == "table":
            _put_rows_in_order(node)
            _fill_in_below_tall_cells(node)
        elif node.tag in ("ul", "ol"):
            _put_everything_in_items(parent, node)
            if node.tag == "ol" and not _counts_plainly(node):
                _write_out_marks(node)
    return root


def _shown_element(source: LexborNode, parent: Node) -> Node | None:
    """The element without its content, or None if a browser does not show it."""
    tag = source.tag if source.is_element_node else None
    if not tag or tag in ("script", "style") or (parent.tag == "tr" and tag not in ("td", "th")):
        return None
    attributes = {name: value or "" for name, value in source.attributes.items()}
    is_hidden = "hidden" in attributes or _NOT_DISPLAYED.search(attributes.get("style", ""))
    return None if is_hidden else Node(tag, attributes)


def _put_rows_in_order(table: Node) -> None:
    """A first row of nothing but headings is the header, and the footer comes last."""
    table.children.sort(key=lambda child: isinstance(child, Node) and child.tag == "tfoot")
    if table.has_header or not (rows := table.rows()):
        return
    first = rows[0]
    if all(cell.tag == "th" and "rowspan" not in cell.attributes for cell in first.elements):
        for group in table.elements:
            group.children = [child for child in group.children if child is not first]
        table.children.insert(0, Node("thead", {}, [first]))


def _fill_in_below_tall_cells(table: Node) -> None:
    """Puts empty cells below a cell that covers several rows, so that each value stays in its column."""
    for group in table.elements:
        # By column: how many more rows the cell above reaches into.
        covered: dict[int, int] = {}
        for row in group.tagged("tr"):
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


def _put_everything_in_items(parent: Node, node: Node) -> None:
    """What follows an item becomes part of it, and what precedes the first is moved before the list."""
    strays: list[Node | str] = []
    latest, children, node.children = strays, node.children, []
    for child in children:
        if child.isspace() if isinstance(child, str) else child.tag == "li":
            node.children.append(child)
            latest = latest if isinstance(child, str) else child.children
        else:
            latest += [" ", child]
    if strays:
        position = next(at for at, child in enumerate(parent.children) if child is node)
        parent.children.insert(position, Node("div", {}, strays))


def _counts_plainly(node: Node) -> bool:
    in_digits = node.attributes.get("type") not in ("a", "A", "i", "I")
    skips = any("value" in item.attributes for item in node.elements)
    return in_digits and not skips and "reversed" not in node.attributes


def _write_out_marks(node: Node) -> None:
    """Writes before each item the mark that a browser gives it, since a text may refer to step b."""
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
