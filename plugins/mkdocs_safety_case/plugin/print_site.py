"""Works with mkdocs-print-site-plugin, which joins the pages of the navigation into one.

Left alone it misses the pages that we keep out of the navigation, links in diagrams, and the ids of rows.
It rewrites only attributes in double quotes, so those that are finished here get single ones.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import unescape
from typing import Any
from urllib.parse import quote, unquote, urljoin

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure import StructureItem
from mkdocs.structure.files import File
from mkdocs.structure.nav import Section
from mkdocs.structure.pages import Page as SitePage
from mkdocs.utils import get_relative_url

from mkdocs_safety_case.plugin.navigation import pages_in

_LINK = re.compile(r'(<a\s(?:[^>]*?[\s:])?href=)"([^":]*)"')
_ID = re.compile(r'(<\w+\s(?:[^>]*?\s)?id=)"([^"\']*)"')


def prepare_print_page(config: MkDocsConfig, ours: Sequence[File]) -> None:
    """Completes that plugin's page. `ours` holds our pages in reading order, and the copied files."""
    plugin: Any = config.plugins.get("print-site")
    if not hasattr(plugin, "renderer"):
        return
    from mkdocs_print_site_plugin.exclude import exclude
    from mkdocs_print_site_plugin.urls import get_page_key

    items = plugin.renderer.items
    items = plugin.renderer.items = list(_completed(items, _followers(ours, items)))
    printed = {
        page.url: page
        for page in pages_in(items)
        if hasattr(page, "html") and not exclude(page.file.src_path, plugin.config["exclude"])
    }
    keys = {file.url: get_page_key(file.url) for file in ours if file.url in printed}
    elsewhere = {file.url: get_relative_url(file.url, plugin.print_file.url) for file in ours}
    for url, page in printed.items():
        html = _relinked(vars(page)["html"], url, keys, elsewhere)
        if url in keys:
            html = _ID.sub(rf"\1'{keys[url]}-\2'", html)
        # Its patterns take time with the square of a line's length, and a diagram is one line.
        vars(page)["html"] = html.replace("</g><", "</g>\n<")


def _followers(ours: Sequence[File], items: Sequence[StructureItem]) -> dict[str, list[SitePage]]:
    """For each of our pages in the navigation, the unlisted ones that come after it."""
    listed = {page.url for page in pages_in(items)}
    followers: dict[str, list[SitePage]] = {}
    latest: list[SitePage] = []
    for file in ours:
        if file.url in listed:
            latest = followers[file.url] = []
        elif file.page:
            latest.append(file.page)
    return followers


def _completed(
    items: Iterable[StructureItem], followers: Mapping[str, list[SitePage]]
) -> Iterator[StructureItem]:
    for item in items:
        if isinstance(item, Section):
            yield Section(item.title, list(_completed(item.children, followers)))
        else:
            yield item
            yield from followers.get(item.url, ()) if isinstance(item, SitePage) else ()


def _relinked(html: str, url: str, keys: Mapping[str, str], elsewhere: Mapping[str, str]) -> str:
    """Points links at their place on the print page (`keys`), or else in the site (`elsewhere`)."""

    def relink(link: re.Match[str]) -> str:
        target, _, anchor = urljoin(f"/{url}", unescape(link[2])).removeprefix("/").partition("#")
        if target in keys:
            href = "#" + quote(keys[target] + (f"-{unquote(anchor)}" if anchor else ""))
        elif target in elsewhere:
            href = elsewhere[target] + (f"#{quote(unquote(anchor))}" if anchor else "")
        else:
            return link[0]
        return f"{link[1]}'{href}'"

    return _LINK.sub(relink, html)
