"""The documents of one machine: their pages, and what their covers and margins say."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from mkdocs_safety_case.model.languages import ENGLISH
from mkdocs_safety_case.model.machine import DocumentStyle
from mkdocs_safety_case.model.messages import Message, listed, msg
from mkdocs_safety_case.publishing.pages.editions import Edition
from mkdocs_safety_case.publishing.pages.publication import UNPAGED, Page, Publication
from mkdocs_safety_case.publishing.pages.views import MachineView


@dataclass(frozen=True)
class Document:
    """A technical file or a manual, ready to print. `stem` is its path without the ending.

    `draft_mark` and `draft_reason` are empty in a release; a manual gives no reason.
    """

    stem: str
    is_manual: bool
    pages: Sequence[Page]
    title: Message | str
    machine: str
    manufacturer: str
    notice: str
    # The document's number and revision, as one phrase.
    reference: Message | str
    date: str
    logo: Path | None
    paper: str
    draft_mark: Message | str
    draft_reason: Message | str
    contents: Message | str
    language: str = ENGLISH
    right_to_left: bool = False


def documents_of(publication: Publication, moment: datetime.datetime) -> Iterator[Document]:
    """Each machine's technical file, followed by its manual in each language."""
    publication = replace(publication, rows_per_page=UNPAGED)
    for view in publication.views.values():
        pages = list(publication.pages_of(view))
        technical = _technical_file(view, [page for page in pages if not page.language], publication, moment)
        yield technical
        for edition in view.editions:
            own = [page for page in pages if page.language == edition.language]
            yield _manual(technical, view, edition, own, moment)


def _manual(
    technical: Document, view: MachineView, edition: Edition, pages: list[Page], moment: datetime.datetime
) -> Document:
    style = view.machine.document or DocumentStyle()
    revision = style.revision and edition.word("revision", revision=edition.code(style.revision))
    return replace(
        technical,
        stem=f"{view.machine.id}/{edition.file_stem}",
        is_manual=True,
        pages=pages,
        title=edition.title,
        machine=edition.machine_name,
        notice=edition.notice,
        reference=listed(filter(None, (edition.code(style.number), revision))),
        date=edition.phrasebook.date(moment.date()),
        draft_mark=technical.draft_mark and edition.word("draft"),
        draft_reason="",
        contents=edition.word("contents"),
        language=edition.language,
        right_to_left=edition.direction == "rtl",
    )


def _technical_file(
    view: MachineView, pages: list[Page], publication: Publication, moment: datetime.datetime
) -> Document:
    """The pages of one machine's technical file, in order."""
    machine = view.machine
    style = machine.document or DocumentStyle()
    logo = style.logo and view.attachment(style.logo)
    revision = msg("revision {revision}", revision=style.revision) if style.revision else None
    return Document(
        stem=f"{machine.id}/technical-file",
        is_manual=False,
        pages=pages,
        title=msg("Technical file"),
        machine=machine.name,
        manufacturer=machine.manufacturer,
        notice=machine.notice,
        reference=listed(filter(None, (style.number, revision))),
        date=moment.date().isoformat(),
        logo=logo.path if logo else None,
        paper=style.paper,
        draft_mark=msg("DRAFT, not for release") if publication.draft else "",
        draft_reason=publication.draft,
        contents=msg("Contents"),
    )
