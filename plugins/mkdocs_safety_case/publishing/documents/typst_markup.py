"""Pages as Typst markup. All text goes in as string literals, so none of it can be markup."""

import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from mkdocs_safety_case.publishing.documents.html_tree import HEADINGS, Node, collapse, parse
from mkdocs_safety_case.publishing.pages.publication import Page

_IMAGE_ENDINGS = (".png", ".jpg", ".jpeg", ".gif", ".svg", ".webp")
_WRAPPERS = {
    "strong": "strong",
    "b": "strong",
    "em": "emph",
    "i": "emph",
    "small": "small",
    "s": "strike",
    "sub": "sub",
    "sup": "super",
}
_STYLED = {
    "sc-good": "good",
    "sc-caution": "caution",
    "sc-bad": "bad",
    "sc-note": "note",
    "sc-banner": "banner",
    "sc-id": "box",
}
# Every sheet carries these in its header and footer.
_IN_THE_MARGINS = {"sc-footer", "sc-context", "sc-draft", "sc-documents"}
_LONG_WORD = re.compile(r"(\S{16})(?=\S{8})")
_BEYOND_THE_FONT = re.compile(r"[^ -~\u00a1-\u017f\u0400-\u045f\u2013\u2014\u2018-\u201e]")
_SHORT_CELL = 14
# Only a row with this much text may run on to the next sheet.
_LONG_CELL = 400


def literal(text: str) -> str:
    return '"' + re.sub(r'[\\"\x00-\x1f]', lambda letter: f"\\u{{{ord(letter[0]):x}}}", text) + '"'


class TypstMarkup:
    """`assets` are the files that the markup refers to, by name."""

    def __init__(self, pages: Sequence[Page], site_files: Mapping[str, Path], font: str) -> None:
        self.assets: dict[str, str | Path] = {}
        self._site_files = site_files
        self._font = font
        self._trees = [(page, parse(page.render())) for page in pages]
        self._labels = {
            (page.path, anchor): f"l{number}-{position}"
            for number, (page, tree) in enumerate(self._trees)
            for position, anchor in enumerate(
                ["", *(node.attributes["id"] for node in tree.descendants() if "id" in node.attributes)]
            )
        }
        self._placed: set[str] = set()

    def markup(self) -> str:
        parts, role_before = [], ""
        for page, tree in self._trees:
            self._page = page
            # Each function starts a sheet, and so does what follows the last.
            if "function" in (page.role, role_before):
                parts.append("#pagebreak(weak: true)\n")
            role_before = page.role
            parts += [self._children(tree), "\n\n"]
        return "".join(parts)

    def _label(self, anchor: str | None) -> str:
        label = self._labels.get((self._page.path, anchor)) if anchor is not None else None
        if label is None or label in self._placed:
            return ""
        self._placed.add(label)
        return f"#metadata(none)<{label}>"

    def _children(self, node: Node) -> str:
        texts = [collapse(child) if isinstance(child, str) else child for child in node.children]
        if texts and isinstance(texts[0], str):
            texts[0] = texts[0].lstrip() if node.tag not in ("a", "span", "em") else texts[0]
        return "".join(
            self._text(child) if isinstance(child, str) else self._element(child) for child in texts
        )

    @staticmethod
    def _text(text: str) -> str:
        # A zero-width space lets a hash or a long name break inside a table.
        words = _LONG_WORD.sub("\\1\u200b", text.strip(" "))
        before = " " if text.startswith(" ") else ""
        after = " " if text.endswith(" ") else ""
        return f"{before}#{literal(words)}{after}" if words else before

    def _element(self, node: Node) -> str:
        if _IN_THE_MARGINS.intersection(node.classes):
            return ""
        if node.tag in HEADINGS:
            return self._heading(node)
        content = self._content(node)
        for name in filter(None, map(_STYLED.get, node.classes)):
            content = f"#{name}[{content}]" if name != "box" or len(node.text) < 20 else content
        content = self._label(node.attributes.get("id")) + content
        return (
            f"\n\n{content}\n\n"
            if node.tag in ("p", "div", "table", "ul", "ol", "pre", "blockquote")
            else content
        )

    def _content(self, node: Node) -> str:
        match node.tag:
            case "br":
                return "#linebreak()"
            case "hr":
                return "#line(length: 100%)"
            case "code" | "pre":
                text = node.text.rstrip("\n") if node.tag == "pre" else _LONG_WORD.sub("\\1\u200b", node.text)
                return f"#raw({literal(text)}, block: {str(node.tag == 'pre').lower()})"
            case "ul" | "ol":
                items = "".join(f"[{self._children(item)}]," for item in node.elements)
                return (
                    f"#list({items})"
                    if node.tag == "ul"
                    else f"#enum(start: {int(node.attributes.get('start') or 1)}, {items})"
                )
            case "blockquote":
                return f"#quote(block: true)[{self._children(node)}]"
            case "table":
                return self._table(node)
            case "a":
                return self._link(node)
            case "svg" | "img":
                return self._figure(node)
        wrapper = _WRAPPERS.get(node.tag)
        return f"#{wrapper}[{self._children(node)}]" if wrapper else self._children(node)

    def _heading(self, node: Node) -> str:
        level = int(node.tag[1])
        if self._page.role in ("function", "detail"):
            level += 1
        labels = (self._label("") if node.tag == "h1" else "") + self._label(node.attributes.get("id"))
        listed = str(node.tag == "h1" or self._page.role == "manual").lower()
        bookmarked = str(node.tag in HEADINGS[:3]).lower()
        title = self._text(collapse(node.text).strip())
        heading = f"#heading(level: {level}, outlined: {listed}, bookmarked: {bookmarked})[{title}]"
        return f"\n\n#block(sticky: true, above: 1.5em)[{labels}{heading}]\n\n"

    def _link(self, node: Node) -> str:
        content, target = self._children(node), node.target()
        if target is None:
            address = node.attributes.get("href", "")
            return (
                f"#link({literal(address)})[{content}]" if address.startswith(("http", "mailto")) else content
            )
        label = self._labels.get(target)
        return f"#link(<{label}>)[{content}]" if label else content

    def _figure(self, node: Node) -> str:
        description = node.attributes.get("aria-label") or node.attributes.get("alt") or "Figure"
        name = f"figure-{len(self.assets)}"
        if node.tag == "svg":
            family = f'font-family="{self._font}"'
            self.assets[f"{name}.svg"] = re.sub(
                r'font-family="[^"]*"', lambda _: family, node.attributes["markup"], count=1
            )
            return f"#diagram({literal(name + '.svg')}, {literal(description)})"
        file = self._site_files.get((node.target() or ("", ""))[0])
        if file is None or file.suffix.casefold() not in _IMAGE_ENDINGS:
            return self._text(f"[image not shown: {description}]")
        name = f"{name}-{re.sub(r'[^A-Za-z0-9.-]', '_', file.stem)}{file.suffix.casefold()}"
        self.assets[name] = file
        return f"#diagram({literal(name)}, {literal(description)})"

    def _table(self, node: Node) -> str:
        rows = node.rows()
        if not rows:
            return ""
        width = max(len(row.elements) for row in rows)
        cells = [
            "".join(self._cell(cell, self._label(row.attributes.get("id"))) for cell in row.elements)
            + "[]," * (width - len(row.elements))
            for row in rows
        ]
        if node.has_header:
            cells[0] = f"table.header({cells[0]}),"
        widths = (
            "3.3cm, 1fr"
            if "sc-facts" in node.classes
            else _column_widths((rows[1:] if node.has_header else rows) or rows, width)
        )
        return f"#sheet(({widths},), {str(node.has_header).lower()}, {''.join(cells)})"

    def _cell(self, cell: Node, label: str) -> str:
        if "sc-from-git" in cell.classes:
            # A missing glyph is an error, but nobody can go back and take an emoji out of a commit.
            cell = Node(
                "td", {}, [_BEYOND_THE_FONT.sub(lambda letter: f"[U+{ord(letter[0]):04X}]", cell.text)]
            )
        content = label + self._children(cell)
        if cell.tag == "th" or "sc-level" in cell.classes:
            content = f"#strong[{content}]"
        alignment = "right" if {"sc-number", "sc-figures"} & set(cell.classes) else "left"
        breakable = str(len(collapse(cell.text)) > _LONG_CELL).lower()
        return f"table.cell(align: {alignment}, breakable: {breakable})[{content}],"


def _column_widths(rows: list[Node], width: int) -> str:
    """Short columns take what they need; the others share the rest by how much they hold."""
    lengths = [
        [len(collapse(row.elements[column].text).strip()) for row in rows if column < len(row.elements)]
        or [0]
        for column in range(width)
    ]
    if all(max(column) <= 2 * _SHORT_CELL for column in lengths) and width <= 5:
        return ", ".join(["1fr"] * width)
    longest = max(map(max, lengths))
    return ", ".join(
        "auto"
        if max(column) <= _SHORT_CELL and max(column) < longest
        else f"{math.sqrt(max(column) + sum(column) / len(column) + 1):.1f}fr"
        for column in lengths
    )
