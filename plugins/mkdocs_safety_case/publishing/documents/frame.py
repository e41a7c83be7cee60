"""What the template of a PDF is told about its cover, margins and language."""

import math

from mkdocs_safety_case.model.revision import Revision
from mkdocs_safety_case.model.version import VERSION
from mkdocs_safety_case.publishing.documents.figures import Figure
from mkdocs_safety_case.publishing.documents.lettering import Lettering, isolated
from mkdocs_safety_case.publishing.documents.outline import Document
from mkdocs_safety_case.publishing.documents.typst_markup import language_and_region, language_arguments

_PAPERS = {"a4": "a4", "letter": "us-letter"}
# A line of the cover, in ems of its largest text and of the rest.
_TITLE_LINE, _COVER_LINE = 17, 26
# The ems of a line of the header between logo and draft mark, and the letters that it takes of each text.
_HEADER_LINE, _IN_THE_HEADER = 34, 300


def about_of(
    document: Document,
    title: str,
    revision: Revision,
    logo: Figure | None,
    families: list[str],
    lettering: Lettering,
) -> dict[str, object]:
    """What document.typ reads. A project may have its own copy, so keys are only ever added."""

    def fitted(text: str, room: float = _COVER_LINE) -> str:
        text = lettering.fitted(text, room)
        return text if document.right_to_left else isolated(text)

    language, region = language_and_region(document.language) or ("en", None)
    running = (document.machine, title, document.reference)
    header = (" · ".join(text[:_IN_THE_HEADER] for text in running), document.notice[:_IN_THE_HEADER])
    return {
        "header-lines": sum(math.ceil(lettering.extent(text)[1] / _HEADER_LINE) for text in header),
        "title": fitted(title, _TITLE_LINE),
        "machine": fitted(document.machine),
        "manufacturer": fitted(document.manufacturer),
        "notice": fitted(document.notice),
        "reference": fitted(document.reference),
        "revision": "" if document.is_manual else str(revision),
        "tool": "" if document.is_manual else f"mkdocs-safety-case {VERSION}",
        "draft": document.draft_reason or document.draft_mark,
        "draft-mark": document.draft_mark,
        "draft-reason": document.draft_reason,
        "date": document.date,
        "contents": document.contents,
        "is-manual": document.is_manual,
        "logo": logo and logo.name,
        "paper": _PAPERS[document.paper],
        "language": language,
        "region": region,
        "right-to-left": document.right_to_left,
        "font": families[0],
        "fonts": families,
    }


def preamble_of(document: Document) -> str:
    """The language is set here too, since a document.typ of release 0.1 knows only English."""
    direction = "rtl" if document.right_to_left else "ltr"
    return (
        '#import "document.typ": *\n#show: layout-document\n'
        f"#set text({language_arguments(document.language)}dir: {direction})\n"
    )
