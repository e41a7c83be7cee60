"""The pages of the last build, for as long as nothing that they were made from has changed."""

import contextlib
import hashlib
from collections.abc import Iterator
from pathlib import Path

from mkdocs_safety_case.model.version import VERSION
from mkdocs_safety_case.publishing.cache import Cache, key_of
from mkdocs_safety_case.publishing.pages.publication import Page, Publication
from mkdocs_safety_case.publishing.pages.templating import BUILT_IN
from mkdocs_safety_case.reading.history.revisions import input_files

_PACKAGE = Path(__file__).parents[2]
# No path holds it, and a page that does is not kept.
_BETWEEN = b"\0"
# A larger site is not kept, since it would fill the memory.
_MOST_BYTES = 32 * 1024**2


class KeptPages:
    """All or nothing: a page may show any part of the case, so one change outdates them all."""

    def __init__(self, publication: Publication, cache: Cache, read_since: int) -> None:
        """`read_since` is the clock, in nanoseconds, from before the case was read."""
        self._cache = cache
        self._key = ""
        with contextlib.suppress(OSError):
            self._key = key_of(*_inputs(publication, read_since)) if cache.folder else ""
        pieces = ((self._key and cache.get(self._key)) or b"").split(_BETWEEN)
        self._html = dict(zip(pieces[::2], pieces[1::2], strict=False))
        self.are_current = bool(self._html)
        self._size = 0

    def html_of(self, page: Page) -> str:
        if (kept := self._html.get(page.path.encode())) is not None:
            return kept.decode()
        html = page.render()
        if self._key and self._size <= _MOST_BYTES and _BETWEEN not in (content := html.encode()):
            self._html[page.path.encode()] = content
            self._size += len(content)
        return html

    def save(self) -> None:
        if self._key and not self.are_current and self._size <= _MOST_BYTES:
            self._cache.put(self._key, _BETWEEN.join(piece for pair in self._html.items() for piece in pair))
        self._html.clear()


def _inputs(publication: Publication, read_since: int) -> Iterator[str]:
    assessment, case = publication.assessment, publication.assessment.case
    yield from (VERSION, publication.engine.version, repr(publication.revision), str(case.root))
    yield repr((publication.operator_only, publication.draft, publication.rows_per_page))
    # These also tell of files that are missing, and of what machines outside the site do to it.
    yield from map(str, assessment.findings)
    hashed = {each.path: each.sha256 for machine in case.machines for each in machine.attachments.values()}
    stamps = (
        case.root / kept.file.at().file for each in assessment.machines for kept in each.borrowed_stamps
    )
    sources = (case.project / name for name in input_files(case, case.machines))
    for path in sorted({*sources, *stamps, *publication.templates.replaced()}):
        yield f"{path} {hashed.get(path) or hashlib.sha256(path.read_bytes()).hexdigest()}"
        if (saved := path.stat().st_mtime_ns) >= read_since:
            # It was saved while the case was read, so the pages may be of either content.
            yield f"{saved} {read_since}"
    # The product itself can change while its version does not.
    for path in sorted({*_PACKAGE.rglob("*.*"), *BUILT_IN.iterdir()}):
        if path.suffix != ".pyc":
            yield f"{path} {path.stat().st_mtime_ns}"
