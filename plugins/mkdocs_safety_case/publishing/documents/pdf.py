"""The technical file and the operator's manual as PDF/A, through Typst."""

import datetime
import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

import typst

from mkdocs_safety_case.model.errors import SafetyCaseError, UsageError
from mkdocs_safety_case.model.version import VERSION
from mkdocs_safety_case.publishing.documents.outline import Document, documents_of
from mkdocs_safety_case.publishing.documents.typst_markup import TypstMarkup
from mkdocs_safety_case.publishing.files import write_file
from mkdocs_safety_case.publishing.pages.publication import Publication

BUILT_IN_FONT = "Libertinus Serif"


def pdf_documents(
    publication: Publication, moment: datetime.datetime, font: Path | None = None
) -> Iterator[tuple[str, bytes]]:
    """Each document with its path, `MACHINE/NAME.pdf`."""
    for document in documents_of(publication, moment):
        yield f"{document.stem}.pdf", _compile(document, publication, moment, font)


def _family_of(font: Path | None) -> str:
    if font is None:
        return BUILT_IN_FONT
    with tempfile.TemporaryDirectory() as folder:
        if font.is_file():
            write_file(Path(folder, font.name), font, durable=False)
        families = typst.Fonts(
            include_system_fonts=False, include_embedded_fonts=False, font_paths=[folder]
        ).families()
    if not families:
        raise UsageError(f"{font} is not a font file. Name a .ttf, .otf or .ttc file.")
    return min(families)


def font_files(font: Path | None) -> list[Path]:
    """The font, with the bold and italic files that lie beside it under its name."""
    if font is None or not font.is_file():
        return []
    # Windows finds the font in any letter case, so what was typed may not be what is listed.
    stem, suffix = font.stem.casefold().removesuffix("-regular"), font.suffix.casefold()
    return sorted(
        path
        for path in font.parent.iterdir()
        if path.name.casefold().startswith(stem) and path.suffix.casefold() == suffix
    )


def _compile(
    document: Document,
    publication: Publication,
    moment: datetime.datetime,
    font: Path | None,
) -> bytes:
    family = _family_of(font)
    body = TypstMarkup(document.pages, publication.files(), family)
    about = {
        "title": document.title,
        "machine": document.machine,
        "manufacturer": document.manufacturer,
        "notice": document.notice,
        "revision": str(publication.revision),
        "draft": publication.draft,
        "date": moment.date().isoformat(),
        "tool": f"mkdocs-safety-case {VERSION}",
        "font": family,
    }
    main = '#import "document.typ": *\n#show: layout-document\n' + body.markup()
    files = {
        "main.typ": main,
        "about.json": json.dumps(about),
        "document.typ": publication.templates.path_of("document.typ"),
        **body.assets,
    }
    files |= {f"fonts/{path.name}": path for path in font_files(font)}
    with tempfile.TemporaryDirectory() as folder:
        for name, content in files.items():
            write_file(Path(folder, name), content, durable=False)
        try:
            return typst.compile(
                str(Path(folder, "main.typ")),
                root=folder,
                font_paths=[str(Path(folder, "fonts"))] if font else [],
                ignore_system_fonts=True,
                pdf_standards=["a-2b"],
                timestamp=int(moment.timestamp()),
            )
        except typst.TypstError as error:
            hint = ""
            if "could not be displayed" in str(error):
                hint = " No font has that glyph: name one with --font, or pdf_font in mkdocs.yml."
            raise SafetyCaseError(f"The PDF {document.stem}.pdf cannot be made: {error}.{hint}") from None
