"""Decides which files are in the site: adds ours, points links at them, and keeps confidential ones out."""

import contextlib
import hashlib
import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from urllib.parse import quote

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File, Files, InclusionLevel

from mkdocs_safety_case.model.messages import msg, sentences
from mkdocs_safety_case.plugin.static_i18n import Languages
from mkdocs_safety_case.publishing.addresses import drop_links, relative, resolve_links
from mkdocs_safety_case.reading.layout import LIBRARY, MACHINE_FILE, child_named
from mkdocs_safety_case.reading.records.folders import MARKDOWN

HOME = "index.md"
_TAG_WITH_LINK = re.compile(r'<\w[^<>]*="sc:[^<>]*>')
_BASIS_PAGE = "safety/*/technical-file/basis/index.html"


def _identity(path: str | Path) -> tuple[int, int] | str:
    """Identifies a file, whatever the way to it: a link, a mapped drive, another letter case."""
    with contextlib.suppress(OSError):
        # Some network drives number every file 0.
        if (status := Path(path).stat()).st_ino:
            return status.st_dev, status.st_ino
    return os.path.normcase(os.path.realpath(path))


class CaseFolders:
    """The cases folder; if that is one machine's, also the library and the machines beside it."""

    def __init__(self, cases: Path) -> None:
        self.paths = [cases]
        if child_named(cases, MACHINE_FILE):
            with contextlib.suppress(OSError):
                self.paths += [
                    folder
                    for folder in cases.parent.iterdir()
                    if folder.name.casefold() == LIBRARY or child_named(folder, MACHINE_FILE)
                ]
        self._identities = set(map(_identity, self.paths))
        self._inside: dict[Path, bool] = {}

    def hold(self, path: str | Path) -> bool:
        folder = Path(path).parent
        if folder not in self._inside:
            self._inside[folder] = _identity(folder) in self._identities or (
                folder != folder.parent and self.hold(folder)
            )
        return self._inside[folder]

    def files(self, but_not: Path) -> Iterator[Path]:
        seen = {_identity(but_not)}
        for top in self.paths:
            for folder, folders, names in os.walk(top, followlinks=True):
                if _identity(folder) in seen:
                    folders.clear()
                    continue
                seen.add(_identity(folder))
                folders[:] = [name for name in folders if not name.startswith(".")]
                yield from (Path(folder, name) for name in names)


class Confidential:
    """Finds what an operator must not get. It knows files by their bytes, since plugins copy them."""

    def __init__(self, folders: CaseFolders, evidence: Iterable[Path], docs: Path, site: Path) -> None:
        self._folders, self._docs, self._site = folders, docs, site
        self._by_size: defaultdict[int, list[Path]] = defaultdict(list)
        for path in {*folders.files(but_not=site), *evidence}:
            if size := _size(path):
                self._by_size[size].append(path)
        self._digests: dict[Path, bytes] = {}
        self._released: set[Path] = set()

    def includes(self, file: File) -> bool:
        if file.abs_src_path is None:
            content = b""
            # A plugin may supply its file's content only later.
            with contextlib.suppress(AssertionError):
                content = file.content_bytes
            return bool(self._with_digest(len(content), hashlib.sha256(content).digest()))
        path = Path(file.abs_src_path)
        originals = self._originals(path)
        if path.is_relative_to(self._docs) and all(_is_renamed_copy(path, each) for each in originals):
            # This is how an author publishes a photo or a document that the case cites too.
            self._released.update(originals)
            return False
        return bool(originals)

    def remove_from_site(self, spared: set[str]) -> Iterator[Path]:
        """Deletes and names what was written straight into the site. Links are never followed."""
        for folder, folders, names in os.walk(self._site):
            # By their real path, since `walk` takes a junction of Windows for a plain folder.
            here = Path(folder).resolve()
            links = [name for name in folders if (here / name).resolve() != here / name]
            folders[:] = [name for name in folders if name not in links]
            for path in (Path(folder, name) for name in links + names):
                if str(path) not in spared and self._gives_away(path):
                    try:
                        path.unlink()
                    except OSError as error:
                        message = msg(
                            "{file} belongs to the safety case, and cannot be removed: {reason}. "
                            "Do not give this site to operators.",
                            file=str(path),
                            reason=str(error.strerror),
                        )
                        raise PluginError(str(message)) from None
                    yield path.relative_to(self._site)

    def refuse_stale_pages(self) -> None:
        """Stops if `mkdocs build --dirty` has kept the technical file of an earlier build."""
        for page in (*self._site.glob(_BASIS_PAGE), *self._site.glob(f"*/{_BASIS_PAGE}")):
            folder = page.parent.parent
            if not (self._docs / folder.relative_to(self._site)).exists():
                left = msg(
                    "{path} is left from an earlier build, and is not for operators.", path=str(folder)
                )
                raise PluginError(str(sentences(left, msg("Build without --dirty."))))

    def _gives_away(self, path: Path) -> bool:
        if not path.is_dir():
            return not self._released.issuperset(self._originals(path))
        target = path.resolve()
        return self._folders.hold(target / "*") or any(
            folder.is_relative_to(target) for folder in self._folders.paths
        )

    def _originals(self, path: Path) -> list[Path]:
        size = _size(path)
        return self._with_digest(size, self._digest(path)) if size in self._by_size else []

    def _with_digest(self, size: int, digest: bytes) -> list[Path]:
        return [path for path in self._by_size.get(size, ()) if self._digest(path) == digest]

    def _digest(self, path: Path) -> bytes:
        if path not in self._digests:
            self._digests[path] = b""
            with contextlib.suppress(OSError), path.open("rb") as stream:
                self._digests[path] = hashlib.file_digest(stream, "sha256").digest()
        return self._digests[path]


def _is_renamed_copy(path: Path, original: Path) -> bool:
    return (
        original.suffix.casefold() not in MARKDOWN
        and path.name.casefold() != original.name.casefold()
        and _identity(path) != _identity(original)
    )


def _size(path: Path) -> int:
    try:
        return path.stat().st_size
    except OSError:
        return 0


class Placement:
    """Adds our pages and files to a build, as far as `exclude_docs` and `draft_docs` allow."""

    def __init__(self, config: MkDocsConfig, languages: Languages, serving: bool) -> None:
        self._config, self._languages = config, languages
        # Further languages are built as by `mkdocs build`, even under `serve`.
        self._shows_drafts = serving and not languages.is_further_build
        self._folder = ""
        # By source path.
        self.files: dict[str, File] = {}
        self.left_out: set[str] = set()
        self._unlinked: set[str] = set()

    def lacks_home_page(self, files: Files) -> bool:
        home = f"{self._languages.folder}index.html"
        return not any(file.dest_uri == home and self._is_built(file.inclusion) for file in files)

    def add_pages(self, files: Files, sources: Iterable[str]) -> None:
        self._folder = self._languages.folder
        taken = {file.dest_uri: file for file in files if self._is_built(file.inclusion)}
        for source in sources:
            level = self._restriction(source) or InclusionLevel.NOT_IN_NAV
            file = File.generated(self._config, source, content="", inclusion=level)
            file.dest_uri = self._folder + file.dest_uri
            if self._is_built(level) and (clash := taken.get(file.dest_uri)):
                fault = msg("{file} has the address of a generated page.", file=clash.src_uri)
                raise PluginError(str(sentences(fault, msg("Move or rename it."))))
            self._add(files, file, source.removesuffix(HOME))
            self._languages.enrol(file)

    def add_evidence(self, files: Files, copies: Mapping[str, Path], cases: CaseFolders) -> None:
        for path, original in copies.items():
            levels = [self._restriction(path), self._restriction_in_docs(original, cases)]
            level = min(filter(None, levels), key=lambda each: each.value, default=InclusionLevel.INCLUDED)
            self.add_copy(files, path, original, level)

    def add_copy(
        self, files: Files, path: str, original: Path, level: InclusionLevel = InclusionLevel.INCLUDED
    ) -> None:
        # Under another ending, or MkDocs would make a page of evidence written in Markdown.
        file = File.generated(self._config, f"{path}.copy", abs_src_path=str(original), inclusion=level)
        file.dest_uri = path
        self._add(files, file, path)

    def _add(self, files: Files, file: File, address: str) -> None:
        if excluded := files.src_uris.get(file.src_uri):
            files.remove(excluded)
        # One that is left out is added too, so that a `nav:` may go on naming it.
        files.append(file)
        self.files[file.src_uri] = file
        if not self._is_built(file.inclusion):
            self.left_out.add(file.src_uri)
            self._unlinked.add(quote(address))

    def _is_built(self, level: InclusionLevel) -> bool:
        return level != InclusionLevel.EXCLUDED and (self._shows_drafts or level != InclusionLevel.DRAFT)

    def _restriction(self, path: str) -> InclusionLevel | None:
        if self._config.exclude_docs and self._config.exclude_docs.match_file(path):
            return InclusionLevel.EXCLUDED
        if self._config.draft_docs and self._config.draft_docs.match_file(path):
            return InclusionLevel.DRAFT
        return None

    def _restriction_in_docs(self, original: Path, cases: CaseFolders) -> InclusionLevel | None:
        """How evidence that lies in docs/ is restricted there. Excluding the cases folder does not count."""
        if not (self._config.exclude_docs or self._config.draft_docs) or cases.hold(original):
            return None
        docs = _identity(self._config.docs_dir)
        top = next((folder for folder in original.parents if _identity(folder) == docs), None)
        return self._restriction(os.path.relpath(original, top).replace(os.sep, "/")) if top else None

    def with_links(self, html: str, url: str, *, generated: bool = False) -> str:
        """Makes our links relative to `url`. Each language has its own pages, and all share the files."""
        folder = url[: url.rfind("/") + 1].removeprefix("./")
        index = "" if self._config.use_directory_urls else "index.html"

        def href_of(target: str) -> str:
            return relative(self._folder + target if target.endswith("/") else target, folder, index)

        html = drop_links(html, self._unlinked) if self._unlinked else html
        if generated:
            return resolve_links(html, href_of)
        # Markdown does not escape quotes, so an author's text could pass for a link.
        return _TAG_WITH_LINK.sub(lambda tag: resolve_links(tag[0], href_of), html)
