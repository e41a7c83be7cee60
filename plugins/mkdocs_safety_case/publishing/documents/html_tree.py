"""A generated page as a tree, for the outputs that are not HTML."""

import re
from dataclasses import dataclass, field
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
