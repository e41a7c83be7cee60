"""The operator's manual as a Word file, for technical writers to take into their own."""

import datetime
import io
import re
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, groupby
from pathlib import Path

import docx
from docx.document import Document as WordFile
from docx.oxml.numbering import CT_Num
from docx.shared import Cm, Emu, Length, Pt
from docx.table import Table, _Cell
from docx.text.paragraph import Paragraph

from mkdocs_safety_case.model.messages import Message
from mkdocs_safety_case.publishing.documents.content.html_tree import (
    BLOCKS,
    HEADINGS,
    IN_THE_MARGINS,
    STRUCK,
    Node,
    collapse,
    parse,
)
from mkdocs_safety_case.publishing.documents.content.outline import Document, documents_of
from mkdocs_safety_case.publishing.documents.content.pictures import bitmap_of
from mkdocs_safety_case.publishing.documents.word import word_styles as styles
from mkdocs_safety_case.publishing.documents.word.word_styles import element
from mkdocs_safety_case.publishing.files import unzipped, zipped
from mkdocs_safety_case.publishing.pages.publication import Publication

_RUN_STYLES = {
    "strong": "Strong",
    "b": "Strong",
    "em": "Emphasis",
    "i": "Emphasis",
    "small": "Subtle Emphasis",
}
_PARAGRAPH_STYLES = {"sc-banner": styles.WARNING, "sc-note": "Caption"}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]")
_LETTERINGS = {"sup": "superscript", "sub": "subscript", **dict.fromkeys(STRUCK, "strike")}
_TALLEST_PICTURE, _LOGO_HEIGHT, _CELL_MARGINS = Cm(18), Cm(1), Cm(0.4)
_PICTURES = ("img", "svg")
# In letters, for sharing out a table's width.
_PICTURE_WIDTH = 20
_DEEPEST_LIST = 3


def word_documents(
    publication: Publication, moment: datetime.datetime, fonts: Sequence[Path] = ()
) -> Iterator[tuple[str, bytes]]:
    """Each manual with its path, `MACHINE/NAME.docx`. The fonts serve the text in drawings."""
    files = publication.files()
    for document in (each for each in documents_of(publication, moment) if each.is_manual):
        yield f"{document.stem}.docx", _Writer(document, files, fonts).content(moment)


def _fit_for_xml(text: Message | str) -> str:
    return _NOT_IN_XML.sub(" ", str(text))


@dataclass
class _Place:
    """Where blocks go. `begun` is the paragraph of a cell or an item, until it has its text."""

    holder: WordFile | _Cell
    width: int
    style: str | None = None
    list_depth: int = 0
    begun: Paragraph | None = None
    # Of the elements around the blocks.
    tags: tuple[str, ...] = ()


class _Writer:
    """Writes one manual. It edits Word's XML only where python-docx offers no other way."""

    def __init__(self, document: Document, site_files: Mapping[str, Path], fonts: Sequence[Path]) -> None:
        self._document, self._site_files, self._fonts = document, site_files, fonts
        self._file, self._width = docx.Document(), styles.text_width(document)

    def content(self, moment: datetime.datetime) -> bytes:
        document, properties = self._document, self._file.core_properties
        styles.set_up(self._file, document)
        self._margins()
        self._run(self._file.add_paragraph(style="Title"), document.title)
        names = " · ".join(filter(None, (document.machine, document.manufacturer)))
        self._run(self._file.add_paragraph(style="Subtitle"), names)
        for page in document.pages:
            self._blocks(parse(page.render()), _Place(self._file, self._width))
        properties.title = _fit_for_xml(f"{document.title}: {document.machine}")[:255]
        properties.author = _fit_for_xml(document.manufacturer)[:255]
        properties.language, properties.comments, properties.last_modified_by = document.language, "", ""
        properties.created = properties.modified = moment
        clocked = io.BytesIO()
        self._file.save(clocked)
        return zipped(unzipped(clocked), moment)

    def _margins(self) -> None:
        document, section = self._document, self._file.sections[0]
        header, footer = section.header.paragraphs[0], section.footer.paragraphs[0]
        logo = document.logo
        if logo and self._picture(header, logo, document.manufacturer, _LOGO_HEIGHT, self._width):
            header.add_run("  ")
        self._run(header, f"{document.machine} · {document.title}\t{document.reference}")
        for text, tag in ((document.draft_mark, "strong"), (document.notice, "span")):
            if text:
                self._run(section.header.add_paragraph(style="Header"), text, tag)
        self._run(footer, f"{document.date}\t")
        for name, after in (("PAGE", " / "), ("NUMPAGES", "")):
            field = element("fldSimple", instr=name)
            field.append(footer.add_run("1")._r)
            footer._p.append(field)
            footer.add_run(after)

    def _blocks(self, parent: Node, place: _Place) -> None:
        """Writes the children of an element. Words that stand in no paragraph get one."""
        for is_block, children in groupby(parent.children, _is_block):
            if not is_block:
                loose = Node("p", {}, list(children))
                if loose.text.strip() or _has_picture(loose):
                    self._block(loose, place)
                continue
            for child in (each for each in children if isinstance(each, Node)):
                if IN_THE_MARGINS.isdisjoint(child.classes) and child.attributes.get("id") != "top":
                    self._block(child, place)

    def _block(self, node: Node, place: _Place) -> None:
        named = next(filter(None, map(_PARAGRAPH_STYLES.get, node.classes)), None)
        if node.tag in ("ul", "ol"):
            self._list(node, place)
        elif node.tag == "table":
            self._table(node, place)
        elif node.tag in HEADINGS:
            # The page's own title is the file's, so its sections move up.
            self._inline(self._paragraph(place, f"Heading {max(int(node.tag[1]) - 1, 1)}"), node, place)
        elif node.tag in ("p", "pre"):
            self._inline(self._paragraph(place, styles.FIGURE if _has_picture(node) else named), node, place)
        else:
            outer = place.style, place.tags
            place.style, place.tags = named or place.style, (*place.tags, node.tag)
            self._blocks(node, place)
            place.style, place.tags = outer

    def _paragraph(self, place: _Place, style: str | None = None) -> Paragraph:
        if paragraph := place.begun:
            place.begun = None
            return paragraph
        return place.holder.add_paragraph(style=style or place.style)

    def _list(self, node: Node, place: _Place) -> None:
        depth = min(place.list_depth + 1, _DEEPEST_LIST)
        level = f" {depth}" if depth > 1 else ""
        style = ("List Number" if node.tag == "ol" else "List Bullet") + level
        number = self._numbering_from(node.first_number, style) if node.tag == "ol" else None
        place.begun = None
        for item in node.elements:
            paragraph = self._paragraph(place, style)
            if number:
                paragraph._p.get_or_add_pPr().get_or_add_numPr().get_or_add_numId().val = number
            inside = replace(place, style=f"List Continue{level}", list_depth=depth, begun=paragraph)
            self._blocks(item, inside)

    def _numbering_from(self, first: int, style: str) -> int:
        """A numbering of the list's own. By its style alone, each list would count on from the last."""
        numbering = self._file.part.numbering_part.element
        shared = numbering.num_having_numId(self._file.styles[style].element.pPr.numPr.numId.val)
        # With `add_num`, the search for a free number takes ever longer.
        number = len(numbering.num_lst) + 1
        own = CT_Num.new(number, shared.abstractNumId.val)  # type: ignore[no-untyped-call]
        numbering.append(own)
        own.add_lvlOverride(0).add_startOverride(first)
        return number

    def _table(self, node: Node, place: _Place) -> None:
        for caption in node.tagged("caption"):
            self._inline(self._paragraph(place, "Caption"), caption, place)
        place.begun = None
        if not (rows := [row.elements for row in node.rows()]):
            return
        widths = _column_widths(rows, place.width)
        table = self._empty_table(len(rows), widths, place)
        # Found once, since a search by name is slow.
        heading, text = (self._file.styles[name] for name in (styles.TABLE_HEADING, styles.TABLE_TEXT))
        for number, (row, cells) in enumerate(zip(table.rows, rows, strict=True)):
            is_header = number == 0 and node.has_header
            row._tr.get_or_add_trPr().extend(map(element, ["cantSplit", *["tblHeader"] * is_header]))
            grid = row.cells
            for holder, width in zip(grid, widths, strict=True):
                holder.width = Emu(width)
            for start, cell in _with_columns(cells):
                end = start + cell.span()
                holder = grid[start].merge(grid[end - 1]) if cell.span() > 1 else grid[start]
                begun = holder.paragraphs[0]
                begun.style = style = heading if cell.tag == "th" else text
                room = max(sum(widths[start:end]) - _CELL_MARGINS, _CELL_MARGINS)
                self._blocks(cell, _Place(holder, room, style.name, 0, begun, place.tags))

    def _empty_table(self, rows: int, widths: list[int], place: _Place) -> Table:
        table: Table = place.holder.add_table(rows, len(widths))
        table.style, table.autofit = styles.TABLE, False
        if (before := table._tbl.getprevious()) is not None and before.tag == table._tbl.tag:
            # Word joins two tables that touch.
            table._tbl.addprevious(element("p"))
        if self._document.right_to_left:
            table._tbl.tblPr.get_or_add_bidiVisual()
        for column, width in zip(table.columns, widths, strict=True):
            column.width = Emu(width)
        return table

    def _inline(self, paragraph: Paragraph, node: Node, place: _Place) -> None:
        pieces = list(_pieces(node, (*place.tags, node.tag)))
        after_space = node.tag != "pre"
        for position, (piece, tags) in enumerate(pieces, 1):
            if isinstance(piece, Node):
                self._figure(paragraph, piece, place.width)
                continue
            text = piece.lstrip(" ") if after_space else piece
            if text := text.rstrip(" ") if position == len(pieces) else text:
                self._run(paragraph, text, *tags)
                after_space = text[-1] in " \n"

    def _run(self, paragraph: Paragraph, words: Message | str, *tags: str) -> None:
        """Adds words to a paragraph. `tags` are those of the elements around them, the innermost last."""
        text = _fit_for_xml(words)
        run = paragraph.add_run(text, next(filter(None, map(_RUN_STYLES.get, reversed(tags))), None))
        for lettering in filter(None, map(_LETTERINGS.get, tags)):
            setattr(run.font, lettering, True)
        if _RIGHT_TO_LEFT.search(text):
            run.font.rtl = True

    def _figure(self, paragraph: Paragraph, node: Node, width: int) -> None:
        words = node.attributes.get("alt") or node.attributes.get("aria-label", "")
        with tempfile.TemporaryDirectory() as scratch:
            file = self._site_files.get(node.path)
            if node.tag == "svg":
                file = Path(scratch, "drawing.svg")
                file.write_text(node.attributes.get("markup", ""), encoding="utf-8")
            if not (file and self._picture(paragraph, file, words, _TALLEST_PICTURE, width)):
                self._run(paragraph, f"✗ {file.name if file else words}")

    def _picture(self, paragraph: Paragraph, file: Path, words: str, tallest: Length, widest: int) -> bool:
        if (image := bitmap_of(file, self._fonts)) is None:
            return False
        width, height = Pt(image.width), Pt(image.height)
        factor = min(1, widest / width, tallest / height)
        shape = paragraph.add_run().add_picture(
            io.BytesIO(image.data), Emu(int(width * factor)), Emu(int(height * factor))
        )
        shape._inline.docPr.set("descr", _fit_for_xml(words))
        return True


def _with_columns(cells: list[Node]) -> Iterator[tuple[int, Node]]:
    return zip(accumulate((cell.span() for cell in cells), initial=0), cells, strict=False)


def _column_widths(rows: list[list[Node]], room: int) -> list[int]:
    columns: list[list[Node]] = [[] for _ in range(max(sum(cell.span() for cell in row) for row in rows))]
    for start, cell in (each for row in rows for each in _with_columns(row)):
        columns[start] += [cell] if cell.span() == 1 else []
    weights = list(map(_weight, columns))
    return [int(room * weight / sum(weights)) for weight in weights]


def _weight(cells: list[Node]) -> float:
    """A column's share of the width: room for its longest word, and more for a long text."""
    texts = [cell.text for cell in cells] or [""]
    longest_word = max((len(word) for text in texts for word in text.split()), default=0)
    widest = max(longest_word, _PICTURE_WIDTH) if any(map(_has_picture, cells)) else longest_word
    return widest + 3 + max(len(collapse(text).strip()) for text in texts) / 5


def _is_block(child: Node | str) -> bool:
    return isinstance(child, Node) and (child.tag in BLOCKS or any(map(_is_block, child.children)))


def _has_picture(node: Node) -> bool:
    return any(each.tag in _PICTURES for each in node.descendants())


def _pieces(node: Node, tags: tuple[str, ...]) -> Iterator[tuple[str | Node, tuple[str, ...]]]:
    """The texts and the pictures in it, each with the tags around it."""
    for child in node.children:
        if isinstance(child, str):
            yield child if "pre" in tags else collapse(child), tags
        elif child.tag == "br" or child.tag in _PICTURES:
            yield "\n" if child.tag == "br" else child, ()
        else:
            apart = [(" ", ())] if child.tag in BLOCKS or child.tag in ("li", "td", "th") else []
            yield from (*apart, *_pieces(child, (*tags, child.tag)), *apart)
