"""The operator's manual as a Word file, for technical writers to take into their own."""

import datetime
import io
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import docx
from docx.shared import Cm

from mkdocs_safety_case.publishing.documents import word_styles as styles
from mkdocs_safety_case.publishing.documents.html_parsing import parse
from mkdocs_safety_case.publishing.documents.outline import Document, documents_of
from mkdocs_safety_case.publishing.documents.word_content import WordContent, fit_for_xml
from mkdocs_safety_case.publishing.documents.word_styles import element
from mkdocs_safety_case.publishing.files import write_zip
from mkdocs_safety_case.publishing.pages.publication import Publication

_LOGO_HEIGHT = Cm(1)


def word_documents(
    publication: Publication, moment: datetime.datetime, fonts: Sequence[Path] = ()
) -> Iterator[tuple[str, bytes]]:
    """Each manual with its path, `MACHINE/NAME.docx`. The fonts serve the text in drawings."""
    files = publication.files()
    for document in (each for each in documents_of(publication, moment) if each.is_manual):
        yield f"{document.stem}.docx", _Writer(document, files, fonts).content(moment)


class _Writer:
    def __init__(self, document: Document, site_files: Mapping[str, Path], fonts: Sequence[Path]) -> None:
        self._document = document
        self._file = docx.Document()
        styles.set_up(self._file, document)
        self._content = WordContent(self._file, document, site_files, fonts)

    def content(self, moment: datetime.datetime) -> bytes:
        self._margins()
        self._title()
        for page in self._document.pages:
            self._content.add(parse(page.render()))
        properties = self._file.core_properties
        properties.title = fit_for_xml(f"{self._document.title}: {self._document.machine}")[:255]
        properties.author = fit_for_xml(self._document.manufacturer)[:255]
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
        logo, width = document.logo, styles.text_width(document)
        if logo and self._content.picture(header, logo, document.manufacturer, _LOGO_HEIGHT, width):
            header.add_run("  ")
        self._content.run(header, f"{document.machine} · {document.title}\t{document.reference}")
        for text, tag in ((document.draft_mark, "strong"), (document.notice, "span")):
            if text:
                self._content.run(section.header.add_paragraph(style="Header"), text, tag)
        self._content.run(footer, f"{document.date}\t")
        for name, after in (("PAGE", " / "), ("NUMPAGES", "")):
            field = element("fldSimple", instr=name)
            field.append(footer.add_run("1")._r)
            footer._p.append(field)
            footer.add_run(after)

    def _title(self) -> None:
        self._content.run(self._file.add_paragraph(style="Title"), self._document.title)
        names = " · ".join(filter(None, (self._document.machine, self._document.manufacturer)))
        self._content.run(self._file.add_paragraph(style="Subtitle"), names)
