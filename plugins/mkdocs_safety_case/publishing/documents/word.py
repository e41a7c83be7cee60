"""The operator's manual as a Word file, for technical writers to take into their own."""

import copy
import datetime
import io
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from pathlib import Path

import docx
from docx.oxml.ns import qn
from docx.oxml.table import CT_Row
from docx.shared import Cm, Emu, Length, Pt
from docx.table import Table, _Row
from docx.text.paragraph import Paragraph

from mkdocs_safety_case.publishing.documents import word_styles as styles
from mkdocs_safety_case.publishing.documents.html_tree import HEADINGS, Node, collapse, parse
from mkdocs_safety_case.publishing.documents.outline import Document, documents_of
from mkdocs_safety_case.publishing.documents.pictures import bitmap_of
from mkdocs_safety_case.publishing.documents.word_styles import element
from mkdocs_safety_case.publishing.files import write_zip
from mkdocs_safety_case.publishing.pages.publication import Publication

# The title and the margins say these.
_NOT_CONTENT = {"sc-footer", "sc-context", "sc-draft", "sc-documents"}
_BLOCKS = {"p", "div", "ul", "ol", "table", "pre", "blockquote", *HEADINGS}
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
_TALLEST_PICTURE, _LOGO_HEIGHT = Cm(18), Cm(1)


def word_documents(
    publication: Publication, moment: datetime.datetime, fonts: Sequence[Path] = ()
) -> Iterator[tuple[str, bytes]]:
    """Each manual with its path, `MACHINE/NAME.docx`. The fonts serve the text in drawings."""
    files = publication.files()
    for document in (each for each in documents_of(publication, moment) if each.is_manual):
        yield f"{document.stem}.docx", _Writer(document, files, fonts).content(moment)


class _Writer:
    def __init__(self, document: Document, site_files: Mapping[str, Path], fonts: Sequence[Path]) -> None:
        self._document, self._site_files, self._fonts = document, site_files, fonts
        self._file = docx.Document()
        self._width = styles.text_width(document)
        styles.set_up(self._file, document)
        # python-docx searches all styles each time that one is given by its name.
        self._style_ids = {style.name: style.style_id for style in self._file.styles}

    def content(self, moment: datetime.datetime) -> bytes:
        self._margins()
        self._title()
        for page in self._document.pages:
            self._blocks(parse(page.render()))
        properties = self._file.core_properties
        properties.title = _NOT_IN_XML.sub(" ", f"{self._document.title}: {self._document.machine}")[:255]
        properties.author = _NOT_IN_XML.sub(" ", self._document.manufacturer)[:255]
        properties.language, properties.comments, properties.last_modified_by = (
            self._document.language,
            "",
            "",
        )
        properties.created = properties.modified = moment
        clocked, steady = io.BytesIO(), io.BytesIO()
        self._file.save(clocked)
        with zipfile.ZipFile(clocked) as archive:
            write_zip(steady, {name: archive.read(name) for name in archive.namelist()}, moment)
        return steady.getvalue()

    def _margins(self) -> None:
        document, section = self._document, self._file.sections[0]
        header, footer = section.header.paragraphs[0], section.footer.paragraphs[0]
        if document.logo and self._picture(header, document.logo, document.manufacturer, _LOGO_HEIGHT):
            header.add_run("  ")
        self._run(header, f"{document.machine} · {document.title}\t{document.reference}")
        for text, style in ((document.draft_mark, "Strong"), (document.notice, None)):
            if text:
                self._run(section.header.add_paragraph(style="Header"), text, style)
        self._run(footer, f"{document.date}\t")
        for name, after in (("PAGE", " / "), ("NUMPAGES", "")):
            field = element("fldSimple", instr=name)
            field.append(footer.add_run("1")._r)
            footer._p.append(field)
            footer.add_run(after)

    def _title(self) -> None:
        self._run(self._paragraph("Title"), self._document.title)
        names = " · ".join(filter(None, (self._document.machine, self._document.manufacturer)))
        self._run(self._paragraph("Subtitle"), names)

    def _blocks(self, parent: Node) -> None:
        """Words that stand in no paragraph get one."""
        for is_block, children in groupby(parent.children, _is_block):
            if not is_block:
                loose = Node("p", {}, list(children))
                if loose.text.strip() or _has_picture(loose):
                    self._block(loose)
                continue
            for child in (each for each in children if isinstance(each, Node)):
                if not _NOT_CONTENT.intersection(child.classes) and child.attributes.get("id") != "top":
                    self._block(child)

    def _block(self, node: Node) -> None:
        if node.tag in ("div", "blockquote"):
            self._blocks(node)
        elif node.tag in ("ul", "ol"):
            self._list(node)
        elif node.tag == "table":
            self._table(node)
        elif node.tag in HEADINGS:
            # The page's own title is the file's, so its sections move up.
            self._inline(self._paragraph(f"Heading {max(int(node.tag[1]) - 1, 1)}"), node)
        else:
            named = next(filter(None, map(_PARAGRAPH_STYLES.get, node.classes)), None)
            self._inline(self._paragraph(styles.FIGURE if _has_picture(node) else named), node)

    def _list(self, node: Node) -> None:
        style = "List Number" if node.tag == "ol" else "List Bullet"
        number = self._numbering_from_one(style) if node.tag == "ol" else None
        for item in node.elements:
            paragraph = self._paragraph(style)
            if number:
                paragraph._p.get_or_add_pPr().get_or_add_numPr().get_or_add_numId().val = number
            self._inline(paragraph, item)

    def _numbering_from_one(self, style: str) -> int:
        """By its style alone, each list would count on from the last."""
        numbering = self._file.part.numbering_part.element
        shared = numbering.num_having_numId(self._file.styles[style].element.pPr.numPr.numId.val)
        own = numbering.add_num(shared.abstractNumId.val)
        own.add_lvlOverride(0).add_startOverride(1)
        return int(own.numId)

    def _table(self, node: Node) -> None:
        rows = [row.elements for row in node.rows()]
        count = max(map(len, rows), default=0)
        weights = [_weight([row[column].text for row in rows if row[column:]]) for column in range(count)]
        table = self._file.add_table(0, count, style="Table Grid")
        table.autofit = False
        if self._document.right_to_left:
            table._tbl.tblPr.get_or_add_bidiVisual()
        for column, weight in zip(table.columns, weights, strict=True):
            column.width = Emu(int(self._width * weight / sum(weights)))
        # python-docx makes a row slowly, so each kind of row is made once and then copied.
        blanks: dict[tuple[bool, ...], CT_Row] = {}
        for number, cells in enumerate(rows):
            kind = (node.has_header and number == 0, *(cell.tag == "th" for cell in cells))
            if kind not in blanks:
                blanks[kind] = self._blank_row(table, *kind)
            row = copy.deepcopy(blanks[kind])
            table._tbl.append(row)
            for paragraph, content in zip(list(row.iter(qn("w:p"))), cells, strict=False):
                self._inline(Paragraph(paragraph, table), content)

    def _blank_row(self, table: Table, is_header: bool, *are_headings: bool) -> CT_Row:
        row: _Row = table.add_row()  # type: ignore[no-untyped-call]
        row._tr.get_or_add_trPr().extend(map(element, ["cantSplit", *["tblHeader"] * is_header]))
        for cell, is_heading in zip(row.cells, are_headings, strict=False):
            style = styles.TABLE_HEADING if is_heading else styles.TABLE_TEXT
            cell.paragraphs[0]._p.style = self._style_ids[style]
        table._tbl.remove(row._tr)
        return row._tr

    def _paragraph(self, style: str | None) -> Paragraph:
        paragraph = self._file.add_paragraph()
        if style:
            paragraph._p.style = self._style_ids[style]
        return paragraph

    def _inline(self, paragraph: Paragraph, node: Node) -> None:
        pieces = list(_pieces(node, None))
        after_space = True
        for position, (piece, style) in enumerate(pieces, 1):
            if isinstance(piece, Node):
                file = self._site_files.get((piece.target() or ("", ""))[0])
                words = piece.attributes.get("alt", "")
                if not (file and self._picture(paragraph, file, words, _TALLEST_PICTURE)):
                    self._run(paragraph, f"✗ {file.name if file else words}")
                continue
            text = piece.lstrip(" ") if after_space else piece
            if text := text.rstrip(" ") if position == len(pieces) else text:
                self._run(paragraph, text, style)
                after_space = text[-1] in " \n"

    def _run(self, paragraph: Paragraph, text: str, style: str | None = None) -> None:
        run = paragraph.add_run(_NOT_IN_XML.sub(" ", text))
        if style:
            run._r.style = self._style_ids[style]
        if _RIGHT_TO_LEFT.search(text):
            run.font.rtl = True

    def _picture(self, paragraph: Paragraph, file: Path, words: str, tallest: Length) -> bool:
        if (image := bitmap_of(file, self._fonts)) is None:
            return False
        width, height = Pt(image.width), Pt(image.height)
        factor = min(1, self._width / width, tallest / height)
        shape = paragraph.add_run().add_picture(
            io.BytesIO(image.data), Emu(int(width * factor)), Emu(int(height * factor))
        )
        shape._inline.docPr.set("descr", _NOT_IN_XML.sub(" ", words))
        return True


def _weight(texts: list[str]) -> float:
    """A column needs room for its longest word, and gains by more."""
    longest_word = max((len(word) for text in texts for word in text.split()), default=0)
    return longest_word + 3 + max(len(collapse(text).strip()) for text in texts) / 5


def _is_block(child: Node | str) -> bool:
    return isinstance(child, Node) and child.tag in _BLOCKS


def _has_picture(node: Node) -> bool:
    return any(each.tag == "img" for each in node.descendants())


def _pieces(node: Node, style: str | None) -> Iterator[tuple[str | Node, str | None]]:
    """The texts and the images in it, each with its character style."""
    for child in node.children:
        if isinstance(child, str):
            yield collapse(child), style
        elif child.tag in ("br", "img"):
            yield "\n" if child.tag == "br" else child, None
        else:
            yield from _pieces(child, _RUN_STYLES.get(child.tag, style))
