"""`[[ID]]` in a heading is also shown where no link can go: in titles and tables of contents."""

import re
from collections.abc import Iterable

from mkdocs.structure.pages import Page as SitePage
from mkdocs.structure.toc import AnchorLink

from mkdocs_safety_case.publishing.pages.embedding import name_only
from mkdocs_safety_case.publishing.pages.publication import Publication

_LINKED_HEADING = re.compile(r'(<a class="toclink"[^>]*>)(.*?</a>)', re.DOTALL)


def name_in_titles(page: SitePage, publication: Publication) -> None:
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
    """Headings are links in a blog's excerpts, and with the `anchorlink` setting."""
    return _LINKED_HEADING.sub(lambda heading: heading[1] + name_only(heading[2], publication), html)
