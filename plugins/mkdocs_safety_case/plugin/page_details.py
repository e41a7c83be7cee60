"""What MkDocs keeps beside a page's HTML: its date, titles, table of contents and text for the search."""

import re
from collections.abc import Iterable

from mkdocs.structure.pages import Page as SitePage
from mkdocs.structure.toc import AnchorLink, TableOfContents

from mkdocs_safety_case.model.revision import Revision
from mkdocs_safety_case.publishing.pages.embedding import name_only
from mkdocs_safety_case.publishing.pages.publication import Publication

_DATES_OF_PLUGINS = ("git_revision_date", "git_creation_date", "git_site_revision_date", "revision_date")
_HEADING = re.compile(r'<h([123]) id="([^"]*)"[^>]*>(.*?)</h\1>', re.DOTALL)
_TAG = re.compile(r"<[^>]*>")
_UNSEARCHED = re.compile(r"<svg\b.*?</svg>|<thead>.*?</thead>", re.DOTALL)
_NOT_A_HEADING = re.compile(r"(?:<(?!/?h[12]\b)[^>]*>\s*)+")
_EMPTY_SECTION = re.compile(r"<h2[^>]*>[^<]*</h2>\s*(?=<h2|\Z)")
_LINKED_HEADING = re.compile(r'(<a class="toclink"[^>]*>)(.*?</a>)', re.DOTALL)


def date_by_commit(page: SitePage, revision: Revision, may_be_undated: bool) -> None:
    """Dates a generated page by its commit, unless it has uncommitted changes. Plugins' dates go."""
    for key in [key for key in page.meta if key.startswith(_DATES_OF_PLUGINS)]:
        del page.meta[key]
    if revision.commit and not revision.uncommitted:
        page.update_date = revision.commit.date.isoformat()
    elif may_be_undated:
        page.update_date = ""


def table_of_contents(html: str) -> TableOfContents:
    top: list[AnchorLink] = []
    parents: list[AnchorLink] = []
    for level, anchor, title in _HEADING.findall(html):
        link = AnchorLink(_TAG.sub("", title), anchor, int(level))
        while parents and parents[-1].level >= link.level:
            parents.pop()
        (parents[-1].children if parents else top).append(link)
        parents.append(link)
    return TableOfContents(top)


def searchable(html: str) -> str:
    """The text for the search: headings and plain words, without what is marked no-search."""
    first, *marked = html.split("<!--no-search-->")
    kept = first + "".join(piece.partition("<!--/no-search-->")[2] for piece in marked)
    return _EMPTY_SECTION.sub("", _NOT_A_HEADING.sub(" ", _UNSEARCHED.sub("", kept)))


def name_in_titles(page: SitePage, publication: Publication) -> None:
    """Writes the bare id for `[[ID]]` in a page's titles and contents, where no link can go."""
    if isinstance(page.title, str) and "[[" in page.title:
        page.title = name_only(page.title, publication)
    if isinstance(page.meta.get("title"), str):
        page.meta["title"] = name_only(page.meta["title"], publication)
    name_in_contents(page.toc, publication)


def name_in_contents(entries: Iterable[AnchorLink], publication: Publication) -> None:
    for entry in entries:
        entry.title = name_only(entry.title, publication)
        name_in_contents(entry.children, publication)


def name_in_linked_headings(html: str, publication: Publication) -> str:
    """Writes the bare id in headings that are links: in a blog's excerpts, and with `anchorlink`."""
    return _LINKED_HEADING.sub(lambda heading: heading[1] + name_only(heading[2], publication), html)
