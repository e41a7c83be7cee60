"""Puts the generated pages into the navigation."""

import itertools
from collections.abc import Container, Iterator, Mapping, Sequence

from markupsafe import escape
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure import StructureItem
from mkdocs.structure.files import Files
from mkdocs.structure.nav import Link, Navigation, Section
from mkdocs.structure.pages import Page as SitePage

from mkdocs_safety_case.model.languages import ENGLISH
from mkdocs_safety_case.model.messages import Message, msg
from mkdocs_safety_case.publishing.addresses import OVERVIEW
from mkdocs_safety_case.publishing.pages.publication import Page

# Every page repeats the navigation, so its cost grows with the square of its length.
_MOST_FUNCTIONS_LISTED = 40


def is_large(pages: Mapping[str, Page]) -> bool:
    return sum(page.role == "function" for page in pages.values()) > _MOST_FUNCTIONS_LISTED


def shortened(nav: Navigation) -> Navigation:
    """The menu for the detail pages of a large case, in which each technical file is one link."""

    def short(item: StructureItem) -> StructureItem:
        if not isinstance(item, Section):
            return item
        first = item.children[0] if item.children else None
        if isinstance(first, SitePage) and first.file.src_uri.endswith("/technical-file/index.md"):
            return Link(item.title, first.url)
        section = Section(item.title, list(map(short, item.children)))
        section.active = any(page.file.src_uri.startswith(OVERVIEW) for page in pages_in([item]))
        return section

    return Navigation(list(map(short, nav.items)), nav.pages)


def add_to_navigation(
    nav: Navigation, pages: Mapping[str, Page], left_out: Container[str], files: Files, config: MkDocsConfig
) -> Section:
    """Adds our section to the menu: in the place of `safety/index.md` in a `nav:`, or else last."""
    listed = {page.file.src_uri: page for page in nav.pages}
    lists_functions = not is_large(pages)
    # An operators' site in another language has no English words of ours in its menu.
    languages = {ENGLISH if page.role == "technical" else page.language for page in pages.values()} - {""}
    in_english = not languages or ENGLISH in languages
    root = machine = technical = functions = Section("", [])
    for source, page in pages.items():
        file = files.src_uris[source]
        item = file.page or SitePage(None, file, config)
        title = str(escape(page.title))
        if source == "index.md":
            item.title = title
            continue
        if page.role == "overview":
            root.title = str((source in listed and item.title) or title)
            _insert(nav, root, listed.get(source))
            _append(root, item, msg("Overview") if in_english else title)
        elif source in listed:
            item.title = item.title or title
        elif page.role == "machine":
            machine = _append_section(root, title, item, msg("Summary") if in_english else title)
        elif page.role in ("manual", "models"):
            _append(machine, item, title)
        elif page.role == "technical":
            technical = _append_section(machine, title, item, msg("Machine description"))
        elif page.path.endswith("/technical-file/functions/") and lists_functions:
            functions = _append_section(technical, title, item, msg("All functions"))
        elif page.role == "section":
            _append(technical, item, title)
        elif page.role == "function" and lists_functions:
            _append(functions, item, title)
        else:
            item.title, item.parent = title, technical if "/technical-file/" in page.path else machine
    _prune(nav.items, left_out)
    for unlisted in (files.src_uris[source].page for source in pages):
        while unlisted and unlisted.parent and not unlisted.parent.children:
            unlisted.parent = unlisted.parent.parent
    _link_neighbours(nav)
    return root


def _prune(items: list[StructureItem], left_out: Container[str]) -> None:
    """Removes the pages that are not built, and the sections that this empties."""

    def stays(item: StructureItem) -> bool:
        if isinstance(item, Section) and item.children:
            _prune(item.children, left_out)
            return bool(item.children)
        return not (isinstance(item, SitePage) and item.file.src_uri in left_out)

    items[:] = filter(stays, items)


def _insert(nav: Navigation, section: Section, placeholder: SitePage | None) -> None:
    if placeholder is None:
        nav.items.append(section)
        return
    siblings = placeholder.parent.children if placeholder.parent else nav.items
    siblings[siblings.index(placeholder)] = section
    section.parent = placeholder.parent


def pages_in(items: Sequence[StructureItem]) -> Iterator[SitePage]:
    for item in items:
        if isinstance(item, SitePage):
            yield item
        elif isinstance(item, Section):
            yield from pages_in(item.children)


def _link_neighbours(nav: Navigation) -> None:
    nav.pages[:] = pages_in(nav.items)
    for before, after in itertools.pairwise([None, *nav.pages, None]):
        if before:
            before.next_page = after
        if after:
            after.previous_page = before


def _append(section: Section, item: StructureItem, title: Message | str) -> None:
    item.title, item.parent = str(title), section
    section.children.append(item)


def _append_section(parent: Section, title: str, first: SitePage, first_title: Message | str) -> Section:
    section = Section(title, [])
    _append(parent, section, title)
    _append(section, first, first_title)
    return section
