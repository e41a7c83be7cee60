"""Pages as Typst markup. All text goes in as string literals, so none of it can be markup."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, replace
from math import fsum

from mkdocs_safety_case.model.messages import Message, msg
from mkdocs_safety_case.publishing.documents.content.html_tree import (
    BLOCKS,
    HEADINGS,
    IN_THE_MARGINS,
    STRUCK,
    Node,
    collapse,
)
from mkdocs_safety_case.publishing.documents.content.outline import Document
from mkdocs_safety_case.publishing.documents.content.table_layout import (
    BREAK,
    PADDING,
    Band,
    Lettering,
    Row,
    bands_of,
    isolated,
    runs_right_to_left,
)
from mkdocs_safety_case.publishing.documents.pdf.volumes import Target
from mkdocs_safety_case.publishing.pages.publication import Page

_WRAPPERS = {
    "strong": "strong",
    "b": "strong",
    "em": "emph",
    "i": "emph",
    "small": "small",
    **dict.fromkeys(STRUCK, "strike"),
    "sub": "sub",
    "sup": "super",
}
_STYLED = {
    "sc-good": "good",
    "sc-caution": "caution",
    "sc-bad": "bad",
    "sc-note": "note",
    "sc-banner": "banner",
}
_PARAGRAPHS = {"p", "li", "td", "th", "dt", "dd", "caption", "figcaption", *HEADINGS}
_ESCAPED = re.compile(r'[\\"\x00-\x1f]')
# No font has these, and a browser shows nothing for them.
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ufeff]")
_BEYOND_THE_FONT = re.compile(r"[^ -~\u00a1-\u017f\u0400-\u045f\u2013\u2014\u2018-\u201e]")
_BREAKS_AFTER_A_HYPHEN = re.compile(r"-\D")
_LANGUAGE = re.compile(r"([a-z]{2,3})(?:-[a-z]{4})?(?:-([a-z]{2}))?(?:-|$)", re.IGNORECASE)
# In ems of the text: a line of an A4 sheet, a list's indent, and the least that is worth indenting.
_LINE, _INDENT, _NARROW = 51, 2.5, 16
_STICKY, _SHORT_LINE = "stays-with-the-next", 200
# Letters of up to four bytes: PDF/A refuses a string of more than 32,767.
_LONGEST_STRING = 8000
_TABLE_TEXT, _HEADING_TEXT = 8.5 / 9.5, 15 / 9.5


def literal(text: str) -> str:
    escaped = _ESCAPED.sub(lambda letter: f"\\u{{{ord(letter[0]):x}}}", text)
    return f'"{escaped}"'


def language_and_region(tag: str) -> tuple[str, str | None] | None:
    """The parts of a language tag that Typst takes: no script, and no region such as 419."""
    found = _LANGUAGE.match(tag)
    return (found[1].lower(), found[2] or ("TW" if "-Hant" in tag else None)) if found else None


def language_arguments(tag: str) -> str:
    if (parts := language_and_region(tag)) is None:
        return ""
    return f"lang: {literal(parts[0])}, region: {literal(parts[1]) if parts[1] else 'none'}, "


@dataclass(frozen=True, slots=True)
class _Setting:
    """The width and the direction of the place where text is being set."""

    room: float
    right_to_left: bool
    in_table: bool = False


@dataclass
class TypstMarkup:
    """Writes the pages of one volume. `listed` has the level, title and label of each listed heading."""

    document: Document
    lettering: Lettering
    # What is linked to in this volume.
    labels: Mapping[Target, str]
    # The words that name a target's volume, if it is another.
    elsewhere: Callable[[Target], Message | None]
    # The file of an `svg` or `img`, if it can be printed.
    file_of: Callable[[Node], str | None]

    def __post_init__(self) -> None:
        self.listed: list[tuple[int, str, str]] = []
        self._setting = _Setting(_LINE, self.document.right_to_left)
        self._placed: set[str] = set()
        # The width of the word that the text so far ends in, which the next element may continue.
        self._open_word = 0.0

    def of(self, page: Page, tree: Node, anchors: list[str]) -> str:
        self._page = page
        self._prepare(tree)
        markup = self._children(tree)
        # Typst refuses a link to nothing, so an id that was not printed leads to the start.
        return f"{''.join(map(self._label, anchors))}{markup}\n\n"

    def _prepare(self, node: Node) -> None:
        """Makes the changes to the words. They come first, since the widths of columns depend on them."""
        _mark_what_stays_with_the_next(node)
        for child in node.elements:
            target = child.target() if child.tag == "a" else None
            if target and (where := self.elsewhere(target) or _file_named(target, child.text)):
                child.children.append(f" ({where})")
            elif "sc-from-git" in child.attributes.get("class", ""):
                # A missing glyph is an error, but nobody can go back and take an emoji out of a commit.
                text = collapse(child.text)
                child.children = [_BEYOND_THE_FONT.sub(lambda letter: f"[U+{ord(letter[0]):04X}]", text)]
            else:
                self._prepare(child)

    @contextmanager
    def _within(self, setting: _Setting) -> Iterator[None]:
        outer, self._setting = self._setting, setting
        yield
        self._setting = outer

    def _in_room(self, room: float) -> AbstractContextManager[None]:
        return self._within(replace(self._setting, room=room))

    def _claim(self, anchor: str | None) -> str:
        """The label of an anchor that something links to. Each label is given out once."""
        label = self.labels.get((self._page.path, anchor)) if anchor is not None else None
        if label is None or label in self._placed:
            return ""
        self._placed.add(label)
        return label

    def _label(self, anchor: str | None) -> str:
        label = self._claim(anchor)
        return label and f"#metadata(none)<{label}>"

    def _children(self, node: Node) -> str:
        return "".join(
            [self._text(child) if isinstance(child, str) else self._element(child) for child in node.children]
        )

    def _text(self, text: str) -> str:
        if not text:
            return ""
        if text.isspace() and text.isascii():
            self._open_word = 0
            return " "
        text = collapse(text)
        before = " " if text.startswith(" ") else ""
        after = " " if text.endswith(" ") else ""
        if before:
            self._open_word = 0
        markup = f"{before}#{literal(self._fitted(text.strip(' ')))}{after}"
        if after:
            self._open_word = 0
        return markup

    def _fitted(self, text: str, is_code: bool = False) -> str:
        room, extent = self._setting.room, self.lettering.extent
        text = self.lettering.fitted(_CONTROLS.sub("", text), room, is_code)
        if self._open_word and self._open_word + extent(text.partition(" ")[0], is_code)[0] > room:
            text, self._open_word = BREAK + text, 0
        _, space, last = text.rpartition(" ")
        self._open_word = extent(last, is_code)[0] + (0 if space else self._open_word)
        return text if self._setting.right_to_left else isolated(text)

    def _element(self, node: Node) -> str:
        classes = node.classes
        if not IN_THE_MARGINS.isdisjoint(classes):
            return ""
        is_block = node.tag in BLOCKS or node.tag in _PARAGRAPHS
        if is_block:
            self._open_word = 0
        if node.tag in HEADINGS:
            return self._heading(node)
        with self._in_room(self._setting.room - _INDENT) if "sc-banner" in classes else nullcontext():
            content = self._in_its_language(node, self._content)
        for name in filter(None, map(_STYLED.get, classes)):
            content = f"#{name}[{content}]"
        if "sc-id" in classes and self._would_break(node.text):
            content = f"#box[{content}]"
        content = self._label(node.attributes.get("id")) + content
        if _STICKY in node.attributes:
            content = f"#block(sticky: true, width: 100%)[{content}]"
        return f"\n\n{content}\n\n" if is_block else content

    def _would_break(self, name: str) -> bool:
        """Whether an id that fits on a line might be broken all the same."""
        may_break = _BREAKS_AFTER_A_HYPHEN.search(name)
        return bool(may_break) and self.lettering.extent(name)[1] < self._setting.room

    def _in_its_language(self, node: Node, markup_of: Callable[[Node], str]) -> str:
        """An element's markup, with its language and direction where they differ from those around it."""
        outer, is_marked = self._setting.right_to_left, "lang" in node.attributes or "dir" in node.attributes
        if not is_marked and (outer or node.tag not in _PARAGRAPHS or node.text.isascii()):
            return markup_of(node)
        own = {"rtl": True, "ltr": False}.get(node.attributes.get("dir", ""), runs_right_to_left(node.text))
        own = outer if own is None else own
        language = language_arguments(node.attributes.get("lang", ""))
        if own == outer and not language:
            return markup_of(node)
        with self._within(replace(self._setting, right_to_left=own)):
            content = markup_of(node)
        if node.tag in _PARAGRAPHS or node.tag in BLOCKS:
            return f"#text({language}dir: {'rtl' if own else 'ltr'})[{content}]"
        isolate = "\u2067" if own else "\u2066"
        content = f"#{literal(isolate)}{content}#{literal(chr(0x2069))}" if own != outer else content
        return f"#text({language}dir: {'rtl' if outer else 'ltr'})[{content}]"

    def _content(self, node: Node) -> str:
        match node.tag:
            case "br":
                self._open_word = 0
                return "#linebreak()"
            case "hr":
                return "#line(length: 100%)"
            case "code":
                return f"#raw({literal(self._fitted(collapse(node.text), is_code=True))})"
            case "pre":
                text = _CONTROLS.sub("", node.text.rstrip("\n"))
                return f"#raw({literal(self.lettering.fitted(text, self._setting.room, True))}, block: true)"
            case "ul" | "ol":
                return self._list(node)
            case "blockquote":
                if self._setting.room < _NARROW:
                    return self._children(node)
                with self._in_room(self._setting.room - _INDENT):
                    return f"#quote(block: true)[{self._children(node)}]"
            case "table":
                return self._table(node)
            case "a":
                return self._link(node)
            case "svg" | "img":
                return self._figure(node)
        wrapper = _WRAPPERS.get(node.tag)
        return f"#{wrapper}[{self._children(node)}]" if wrapper else self._children(node)

    def _list(self, node: Node) -> str:
        if self._setting.room < _NARROW:
            # With no room for an indent, each item is a paragraph.
            for number, item in enumerate(node.elements, node.first_number):
                item.children.insert(0, "• " if node.tag == "ul" else f"{number}. ")
            return self._children(node)
        digits = len(str(node.first_number + len(node.elements)))
        with self._in_room(self._setting.room - _INDENT - 0.6 * (digits - 1)):
            items = "".join(f"[{self._element(item).strip()}]," for item in node.elements)
        return f"#list({items})" if node.tag == "ul" else f"#enum(start: {node.first_number}, {items})"

    def _heading(self, node: Node) -> str:
        level = int(node.tag[1]) + (self._page.role in ("function", "detail"))
        is_title = node.tag == "h1"
        is_listed = is_title or (self._page.role == "manual" and node.tag in HEADINGS[:3])
        with self._in_room(self._setting.room / _HEADING_TEXT):
            title = self._in_its_language(node, lambda each: self._text(each.text.strip()))
        labels = [self._claim("") if is_title else "", self._claim(node.attributes.get("id"))]
        label, *others = [each for each in labels if each] or [f"c{len(self.listed)}" * is_listed]
        if is_listed:
            self.listed.append((level, self._fitted_entry(node), label))
        marks = "".join(f"#metadata(none)<{each}>" for each in others)
        options = f"outlined: {_flag(is_listed)}, bookmarked: {_flag(node.tag in HEADINGS[:3])}"
        return f"\n\n#heading(level: {level}, {options})[{title}]{label and f'<{label}>'}{marks}\n\n"

    def _fitted_entry(self, heading: Node) -> str:
        self._open_word = 0
        with self._in_room(_LINE / _HEADING_TEXT):
            return self._fitted(collapse(heading.text).strip())

    def _link(self, node: Node) -> str:
        content, target = self._children(node), node.target()
        if target is None:
            address = node.attributes.get("href", "")
            is_usable = address.startswith(("http", "mailto")) and len(address) <= _LONGEST_STRING
            return f"#link({literal(address)})[{content}]" if is_usable else content
        label = self.labels.get(target)
        return f"#link(<{label}>)[{content}]" if label and target != (self._page.path, "") else content

    def _figure(self, node: Node) -> str:
        description = node.attributes.get("aria-label") or node.attributes.get("alt") or ""
        if (file := self.file_of(node)) is None:
            name = node.path.rpartition("/")[2]
            image = f"{description} {name}".strip()
            # A manual may be in any language, so no English words are added to it.
            words = (
                f"[{image}]" if self.document.is_manual else msg("[image not shown: {image}]", image=image)
            )
            return self._text(str(words))
        description = _CONTROLS.sub("", description)[:_LONGEST_STRING]
        return f"#diagram({literal(file)}, {literal(description) if description else 'none'})"

    def _table(self, node: Node) -> str:
        captions = "".join(map(self._element, node.tagged("caption")))
        if not node.rows():
            return captions
        room = self._setting.room / (1 if self._setting.in_table else _TABLE_TEXT)
        anchors = [row.attributes.get("id") for row in node.rows()]
        bands = bands_of(node, room, self.lettering)
        return captions + "\n\n".join(self._band(band, anchors, node.has_header) for band in bands)

    def _band(self, band: Band, anchors: list[str | None], has_header: bool) -> str:
        rows: list[str] = []
        for row, anchor in zip(band.rows, anchors, strict=True):
            cells, is_tall = self._row(row, band.widths, self._label(anchor))
            # A header never breaks, and comes again on every sheet.
            rows.append(f"table.header({cells})," if has_header and not rows and not is_tall else cells)
        columns = "".join(f"{width:.2f}fr," for width in band.widths)
        return f"#sheet(({columns}), {_flag(has_header)}, {''.join(rows)})"

    def _row(self, row: Row, widths: list[float], label: str) -> tuple[str, bool]:
        outer, is_tall, column = self._setting, False, 0
        cells: list[tuple[str, str]] = []
        while column < len(row):
            cell = row[column]
            span = min(cell.span, len(row) - column) if cell else 1
            options, content = f"colspan: {span}, " if span > 1 else "", ""
            if cell:
                # A little more, lest rounding break the word that the column was sized for.
                room = max(fsum(widths[column : column + span]) - PADDING, 1) + 0.02
                is_tall = is_tall or cell.is_tall(room)
                self._setting, self._open_word = _Setting(room, outer.right_to_left, in_table=True), 0
                classes = cell.node.classes
                content = self._label(cell.node.attributes.get("id"))
                content += self._in_its_language(cell.node, self._children).strip(" ")
                if cell.node.tag == "th" or "sc-level" in classes:
                    content = f"#strong[{content}]"
                if "sc-number" in classes or "sc-figures" in classes:
                    options += "align: end, "
            cells.append((options, content))
            column += span
        self._setting = outer
        # One cell that cannot break holds the whole row together, even if it then runs off the sheet.
        cells[0] = (cells[0][0] + ("" if is_tall else "breakable: false"), label + cells[0][1])
        markup = (
            f"table.cell({options})[{content}]," if options else f"[{content}]," for options, content in cells
        )
        return "".join(markup), is_tall


def _file_named(target: Target, words: str) -> str:
    """The name of a linked file, unless the link's words have it. Paper cannot link, so it must name."""
    name = target[0].rpartition("/")[2]
    return name if name not in words else ""


def _mark_what_stays_with_the_next(parent: Node) -> None:
    """Keeps a short line under a heading with the table or list below, and a figure with its caption."""
    if parent.tag not in ("root", "div"):
        return
    shown = [each for each in parent.elements if IN_THE_MARGINS.isdisjoint(each.classes)]
    for before, node, after in zip([parent, *shown], shown, shown[1:], strict=False):
        leads_in = before.tag in HEADINGS and node.tag == "p" and after.tag in ("div", "table", "ul", "ol")
        is_figure = "sc-figure" in node.classes or node.tagged("img")
        belongs = node.tag in ("p", "div") and (leads_in or (is_figure and "sc-note" in after.classes))
        if belongs and len(collapse(node.text)) <= _SHORT_LINE:
            node.attributes[_STICKY] = ""


def _flag(value: bool) -> str:
    return "true" if value else "false"
