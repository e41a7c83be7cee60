"""Puts the generated pages and copied files among the site's files, and points links at them."""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from urllib.parse import quote

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File, Files, InclusionLevel

from mkdocs_safety_case.plugin.languages import Languages
from mkdocs_safety_case.plugin.sources import CaseFolders, identity
from mkdocs_safety_case.publishing.addresses import drop_links, relative, resolve_links

HOME = "index.md"
_TAG_WITH_LINK = re.compile(r'<\w[^<>]*="sc:[^<>]*>')


class Placement:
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
                raise PluginError(f"{clash.src_uri} has the address of a generated page. Move or rename it.")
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
        """Excluding the cases folder only hides the raw records, so it does not reach their evidence."""
        if not (self._config.exclude_docs or self._config.draft_docs) or cases.hold(original):
            return None
        docs = identity(self._config.docs_dir)
        top = next((folder for folder in original.parents if identity(folder) == docs), None)
        return self._restriction(os.path.relpath(original, top).replace(os.sep, "/")) if top else None

    def with_links(self, html: str, url: str, *, generated: bool = False) -> str:
        """For the page at `url`. Each language has its own pages, and all share the files."""
        folder = url[: url.rfind("/") + 1].removeprefix("./")
        index = "" if self._config.use_directory_urls else "index.html"

        def href_of(target: str) -> str:
            return relative(self._folder + target if target.endswith("/") else target, folder, index)

        html = drop_links(html, self._unlinked) if self._unlinked else html
        if generated:
            return resolve_links(html, href_of)
        # Markdown does not escape quotes, so an author's text could pass for a link.
        return _TAG_WITH_LINK.sub(lambda tag: resolve_links(tag[0], href_of), html)
