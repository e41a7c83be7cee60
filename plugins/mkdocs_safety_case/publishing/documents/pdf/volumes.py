"""Shares a document's pages out among volumes, since Typst keeps all of one in memory.

A weight is an estimate of that memory, in kilobytes. It depends on the pages alone, so every computer
makes the same volumes.
"""

import html
import math
import pickle
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import IO
from urllib.parse import unquote

from mkdocs_safety_case.publishing.documents.content.html_tree import HEADINGS, SVG, Node, parse
from mkdocs_safety_case.publishing.pages.publication import Page

# About 130 sheets.
VOLUME_WEIGHT = 650_000
_ELEMENT, _LETTER, _LINE, _DRAWING_BYTE, _PIXEL = 14, 0.5, 10, 0.1, 0.008
# These cost more, as Typst lays them out twice; a heading may be in the contents too.
_EXTRA = {"a": 15, "h1": 120, "h2": 40, "h3": 120}
_TAG = re.compile(r"<[^>]*>\s*")
_CODE = re.compile(r"<pre\b.*?</pre>", re.DOTALL)
_ID = re.compile(r"""\sid=["']([^"']*)""")
_LINK = re.compile(r"""\shref=["']sc:([^"'#]*)#?([^"']*)""")
_IMAGE = re.compile(r"""\ssrc=["']sc:([^"'#]*)""")
_SENTENCES = re.compile(r".{1,5000}(?:\s|\Z)|.{1,5000}", re.DOTALL)

# A page's path, and an id on it or nothing.
Target = tuple[str, str]


def weight_of_image(pixels: int, drawing_bytes: int) -> float:
    return pixels * _PIXEL + drawing_bytes * _DRAWING_BYTE


@dataclass
class Piece:
    """A page, or a part of a long one. Its content waits on disk."""

    page: Page
    weight: float
    anchors: list[str]
    offset: int
    # Of a part that is not the first: the heading to repeat at the start of a volume.
    continues: Node | None = None


@dataclass
class Binder:
    """Weighs a document's pages, cuts up the long ones, and shares the pieces out among volumes."""

    spool: IO[bytes]
    weight_of_file: Callable[[str], float]
    pieces: list[Piece] = field(default_factory=list)
    cited: set[Target] = field(default_factory=set)

    def add(self, page: Page) -> None:
        source = page.render()
        text = SVG.sub("", source)
        self.cited.update((unquote(path), unquote(anchor)) for path, anchor in set(_LINK.findall(text)))
        weight = (
            _ELEMENT * (text.count("<") - text.count("</"))
            + sum(extra * text.count(f"</{tag}>") for tag, extra in _EXTRA.items())
            + _LETTER * len(_TAG.sub("", text))
            + _LINE * sum(code.count("\n") for code in _CODE.findall(text))
            + _DRAWING_BYTE * (len(source) - len(text))
            + sum(self.weight_of_file(unquote(path)) for path in _IMAGE.findall(text))
        )
        if weight <= VOLUME_WEIGHT / 3:
            self._keep(page, source, weight, ["", *map(html.unescape, _ID.findall(text))])
            return
        tree = parse(source)
        title = next((Node("h1", {}, [node.text]) for node in tree.descendants() if node.tag == "h1"), None)
        for number, (part, weight) in enumerate(self._parts(tree)):
            ids = [node.attributes["id"] for node in part.descendants() if "id" in node.attributes]
            self._keep(page, part, weight, ids if number else ["", *ids])
            self.pieces[-1].continues = title if number else None

    def _keep(self, page: Page, content: str | Node, weight: float, anchors: list[str]) -> None:
        self.pieces.append(Piece(page, weight, anchors, self.spool.tell()))
        pickle.dump(content, self.spool)

    def tree_of(self, piece: Piece) -> Node:
        self.spool.seek(piece.offset)
        content: str | Node = pickle.load(self.spool)
        return parse(content) if isinstance(content, str) else content

    def volumes(self) -> list[list[Piece]]:
        """The pieces of each volume. All weigh about the same, so that the last is not a few sheets."""
        remaining = sum(piece.weight for piece in self.pieces)
        volumes: list[list[Piece]] = [[]]
        used, share = 0.0, _share_of(remaining)
        for piece in self.pieces:
            if used and used + piece.weight / 2 > share:
                volumes.append([])
                used, share = 0, _share_of(remaining)
            volumes[-1].append(piece)
            used, remaining = used + piece.weight, remaining - piece.weight
        return volumes

    def _weight(self, node: Node | str) -> float:
        if isinstance(node, str):
            return _LETTER * len(node.strip()) + _LINE * node.strip().count("\n")
        own = _ELEMENT + _EXTRA.get(node.tag, 0) + _DRAWING_BYTE * len(node.attributes.get("markup", ""))
        image = self.weight_of_file(target[0]) if node.tag == "img" and (target := node.target()) else 0
        return own + image + sum(map(self._weight, node.children))

    def _parts(self, node: Node) -> Iterator[tuple[Node, float]]:
        """Copies of the node, each with some of its content. A table keeps its header, a list its numbers."""
        header: list[Node | str] = [*node.tagged("thead")]
        part, used, after_heading = replace(node, children=list(header)), 0.0, False
        for child, weight in self._contents(node):
            is_blank = isinstance(child, str) and not child.strip()
            if used and used + weight > VOLUME_WEIGHT / 4 and not (is_blank or after_heading):
                yield part, used
                attributes = {name: value for name, value in part.attributes.items() if name != "id"}
                if node.tag == "ol":
                    attributes["start"] = str(part.first_number + len(part.elements))
                part, used = Node(node.tag, attributes, list(header)), 0
            part.children.append(child)
            used += weight
            if not is_blank:
                # What little stands before a long table, such as its heading, stays with it.
                is_heading = isinstance(child, Node) and child.tag in HEADINGS
                after_heading = is_heading or used < VOLUME_WEIGHT / 100
        yield part, used

    def _contents(self, node: Node) -> Iterator[tuple[Node | str, float]]:
        for child in node.children:
            if isinstance(child, str):
                yield from ((text, self._weight(text)) for text in _SENTENCES.findall(child))
            elif child.tag == "thead":
                continue
            elif (weight := self._weight(child)) > VOLUME_WEIGHT / 4 and child.tag != "tr":
                yield from self._parts(child) if child.children else [(child, weight)]
            else:
                yield child, weight


def _share_of(weight: float) -> float:
    return weight / math.ceil(weight / VOLUME_WEIGHT) if weight > VOLUME_WEIGHT else math.inf
