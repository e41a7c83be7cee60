"""The pages as a site that needs no server, network, theme or MkDocs."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from urllib.parse import quote

from markupsafe import Markup

from mkdocs_safety_case.publishing.addresses import ASSETS, address, relative, resolve_links
from mkdocs_safety_case.publishing.pages.publication import Page, Publication

_ASSETS = ("standalone.css", "safety-case.css", "safety-case.js")


def standalone_site(publication: Publication, front: Page) -> Iterator[tuple[str, str | Path]]:
    """Each file with its path. `front` becomes index.html."""
    pages = [front, *publication.pages()]
    listed = [page for page in pages if page.role not in ("function", "detail")]
    for page in pages:
        menu = [entry for entry in listed if entry.machine in ("", page.machine) or entry.role == "machine"]
        html = publication.templates.render(
            "standalone.html", page=page, content=Markup(page.render()), menu=menu, assets=address(ASSETS)
        )
        yield (
            f"{page.path}index.html",
            resolve_links(html, partial(relative, folder=quote(page.path), index="index.html")),
        )
    for name in _ASSETS:
        # Line ends differ between checkouts.
        yield ASSETS + name, publication.templates.path_of(name).read_text(encoding="utf-8")
    yield from publication.files().items()
