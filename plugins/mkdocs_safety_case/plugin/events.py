"""Joins the case's pages to a MkDocs build."""

import contextlib
import gc
import itertools
import posixpath
import threading
from pathlib import Path
from typing import Any

from markupsafe import escape
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.livereload import LiveReloadServer
from mkdocs.plugins import BasePlugin, CombinedEvent, event_priority, get_plugin_logger
from mkdocs.structure.files import Files
from mkdocs.structure.nav import Navigation
from mkdocs.structure.pages import Page as SitePage

from mkdocs_safety_case.assessment.assessor import assess
from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.messages import listed, msg
from mkdocs_safety_case.model.revision import Revision
from mkdocs_safety_case.plugin.navigation import add_to_navigation, is_large, shortened
from mkdocs_safety_case.plugin.options import Options, settle
from mkdocs_safety_case.plugin.page_details import (
    date_by_commit,
    name_in_contents,
    name_in_linked_headings,
    name_in_titles,
    searchable,
    table_of_contents,
)
from mkdocs_safety_case.plugin.placement import HOME, CaseFolders, Confidential, Placement
from mkdocs_safety_case.plugin.print_site import prepare_print_page
from mkdocs_safety_case.plugin.static_i18n import Languages
from mkdocs_safety_case.plugin.watching import Watcher
from mkdocs_safety_case.publishing.addresses import ASSETS, OVERVIEW
from mkdocs_safety_case.publishing.cache import Cache
from mkdocs_safety_case.publishing.diagrams.engine import Engine
from mkdocs_safety_case.publishing.pages.embedding import embed
from mkdocs_safety_case.publishing.pages.publication import Page, Publication
from mkdocs_safety_case.publishing.pages.templating import Templates
from mkdocs_safety_case.reading.history.git import Repository
from mkdocs_safety_case.reading.history.revisions import read_revision
from mkdocs_safety_case.reading.loader import load_case

log = get_plugin_logger("safety-case")
STYLE, SCRIPT = "safety-case.css", "safety-case.js"
_SECONDS_FOR_THE_BROWSER = 0.3


class SafetyCasePlugin(BasePlugin[Options]):  # type: ignore[no-untyped-call]
    """Reads and assesses the case when a build starts, and adds its pages and files to the site."""

    def __init__(self) -> None:
        self._serving = False
        self._publication: Publication | None = None
        # By source path. Under `serve` they outlive a failed build, so that an open page can show the errors.
        self._pages: dict[str, Page] = {}
        self._watcher = Watcher()
        self._failure = ""
        self._full_content = ""

    def on_startup(self, *, command: str, dirty: bool) -> None:
        self._serving = command == "serve"

    def on_config(self, config: MkDocsConfig) -> None:
        self._project = Path(config.config_file_path or "mkdocs.yml").resolve().parent
        settle(self.config, self._project, config.config_file_path)
        self._cases = (self._project / self.config.cases_dir).resolve()
        self._cache = Cache(self._project / self.config.cache_dir if self.config.cache_dir else None)
        self._templates = Templates(self._project / self.config.templates_dir, self._cache)
        if ASSETS + STYLE not in config.extra_css:
            config.extra_css.insert(0, ASSETS + STYLE)
            config.extra_javascript.insert(0, ASSETS + SCRIPT)

    def on_serve(self, server: LiveReloadServer, /, *, config: MkDocsConfig, builder: Any) -> None:
        # Where that is one machine's folder, its base and the library lie beside it.
        for folder in CaseFolders(self._cases).paths:
            if folder.is_dir():
                server.watch(str(folder))
        self._watcher.start(server)

    def on_shutdown(self) -> None:
        self._watcher.stop()

    def _watch_other_inputs(self, config: MkDocsConfig) -> None:
        watched = (*self._folders.paths, Path(config.docs_dir))
        paths = [path for path in self._evidence if not any(map(path.is_relative_to, watched))]
        with contextlib.suppress(SafetyCaseError):
            paths.append(Repository(self._project).log_of_head())
        self._watcher.watch([*paths, self._project / self.config.templates_dir])

    @event_priority(200)
    def _read_the_case(self, files: Files, /, *, config: MkDocsConfig) -> None:
        self._publication, self._failure = None, ""
        self._evidence: set[Path] = set()
        try:
            self._publication = self._publish()
            self._publication.draw_ahead()
            self._pages = {page.path + HOME: page for page in self._publication.pages()}
        except SafetyCaseError as error:
            self._failure, title = self._fail(error), str(msg("Safety cases"))
            self._pages = self._pages or {OVERVIEW + HOME: Page(OVERVIEW, title, "overview", str)}
        self._languages = Languages(config)
        self._placement = Placement(config, self._languages, self._serving)
        self._folders = CaseFolders(self._cases)
        if self._serving:
            self._watch_other_inputs(config)
        self._confidential: Confidential | None = None
        if self.config.audience == "operator":
            docs, site = Path(config.docs_dir), Path(config.site_dir)
            self._confidential = Confidential(self._folders, self._evidence, docs, site)
        self._withhold_sources(files)

    def _add_files_in_turn(self, files: Files, /, *, config: MkDocsConfig) -> None:
        if not self._languages.several:
            self._add_files(files)

    @event_priority(-200)
    def _finish_files(self, files: Files, /, *, config: MkDocsConfig) -> None:
        self._withhold_sources(files)
        if self._languages.several:
            # Only now, as static-i18n fails on pages that have no file in docs/.
            self._add_files(files)

    # Other plugins must not see the sources, and may add them again.
    on_files = CombinedEvent(_read_the_case, _add_files_in_turn, _finish_files)

    def _withhold_sources(self, files: Files) -> None:
        """Takes the raw records out of the site, and for operators every copy of a file of the case."""
        for file in list(files):
            if self._placement.files.get(name := file.src_uri) is file:
                continue
            if file.abs_src_path and self._folders.hold(file.abs_src_path):
                files.remove(file)
            elif self._confidential and self._confidential.includes(file):
                files.remove(file)
                note = msg("{file} belongs to the safety case, and is not published to operators.", file=name)
                log.info(note)

    def _add_files(self, files: Files) -> None:
        placement = self._placement
        if placement.lacks_home_page(files):
            self._pages[HOME] = self._pages[OVERVIEW + HOME]
        else:
            self._pages.pop(HOME, None)
        placement.add_pages(files, self._pages)
        for name in (STYLE, SCRIPT):
            placement.add_copy(files, ASSETS + name, self._templates.path_of(name))
        placement.add_evidence(files, self._publication.files() if self._publication else {}, self._folders)
        if count := len(placement.left_out):
            log.info(msg("Pages and files left out by exclude_docs or draft_docs: {count}.", count=count))
        # MkDocs dates the sitemap by its latest page, and fails if none has a date.
        self._has_own_pages = any(file.src_uri not in self._pages for file in files.documentation_pages())

    def _publish(self) -> Publication:
        case = load_case(self._cases, project=self._project)
        self._evidence = {file.path for machine in case.machines for file in machine.attachments.values()}
        if not case.readable:
            errors = (self._describe(f, case.source_line(f.location)) for f in case.findings if f.is_error)
            raise SafetyCaseError(listed([msg("The safety case cannot be read:"), *errors], "\n"))
        assessment = assess(case)
        for finding in assessment.findings:
            if finding.is_error:
                log.warning(self._describe(finding))
        revision = read_revision(case, other_inputs=self._templates.replaced())
        if revision.caveat:
            log.info(msg("No full revision history. {reason}", reason=revision.caveat))
        engine, mode = Engine(self.config.engine, self._cache), self.config.headroom
        for_operators = self.config.audience == "operator"
        publication = Publication(assessment, revision, self._templates, engine, for_operators, headroom=mode)
        if mode == "auto" and not for_operators and not all(v.headrooms for v in publication.views.values()):
            log.info(msg("Headroom is left out, since the case is large. To get it, set 'headroom: always'."))
        return publication

    def _describe(self, finding: Finding, line: str = "") -> str:
        """A finding for the log, with its path from the project and the line that it is about."""
        text = posixpath.join(self.config.cases_dir, str(finding))
        return f"{text}\n    {line.strip()[:200]}" if line.strip() else text

    def _fail(self, error: SafetyCaseError) -> str:
        """Stops a build; under `serve` it gives the error as HTML, and the server lives on."""
        if not self._serving:
            raise PluginError(str(error))
        log.error(str(error))
        heading = escape(msg("The safety case has errors"))
        return f'<div class="sc"><h1>{heading}</h1><pre class="sc-failure">{escape(error)}</pre></div>'

    def _add_navigation(self, nav: Navigation, /, *, config: MkDocsConfig, files: Files) -> None:
        self._section = add_to_navigation(nav, self._pages, self._placement.left_out, files, config)

    @event_priority(-200)
    def _finish_navigation(self, nav: Navigation, /, *, config: MkDocsConfig, files: Files) -> None:
        section = self._section
        if self._languages.several and section.children and not section.parent and section not in nav.items:
            # With a folder for each language, static-i18n keeps only what came from those folders.
            nav.items.append(section)
            self._languages.translate([section])
        self._short_nav = shortened(nav)
        in_menu = {page.file.src_uri for page in nav.pages}
        self._unlisted = self._pages.keys() - in_menu if is_large(self._pages) else set()

    on_nav = CombinedEvent(_add_navigation, _finish_navigation)

    # Before the plugins that keep or change a page's HTML, wherever they are listed.
    @event_priority(75)
    def on_page_content(self, html: str, /, *, page: SitePage, config: MkDocsConfig, files: Files) -> str:
        generated = self._pages.get(page.file.src_uri)
        if generated:
            revision = self._publication.revision if self._publication else Revision()
            date_by_commit(page, revision, may_be_undated=self._has_own_pages)
        if self._publication is None:
            return self._failure + ("" if generated else html)
        try:
            html = (
                self._generate(generated, page) if generated else self._embed(html, page, self._publication)
            )
        except SafetyCaseError as error:
            return self._fail(error)
        return self._placement.with_links(html, page.url, generated=bool(generated))

    def _generate(self, generated: Page, page: SitePage) -> str:
        html = generated.render()
        # Themes print titles unescaped, and Material would unescape one that is not in `meta`.
        page.meta["title"] = str(escape(generated.title))
        page.toc = table_of_contents(html)
        page.present_anchor_ids = None
        page.edit_url = None
        if generated.role in ("section", "machine"):
            page.meta["hide"] = ["toc"]
        return html

    def _embed(self, html: str, page: SitePage, publication: Publication) -> str:
        """Expands `[[ID]]` in one of the author's own pages."""
        name_in_titles(page, publication)
        html, problems = embed(name_in_linked_headings(html, publication), publication)
        for name, problem in problems.items():
            before = page.file.content_string.partition(f"{name}]]")[0]
            log.warning(f"{page.file.src_uri}:{before.count(chr(10)) + 1}: {problem}")
        return html

    @event_priority(100)
    def _show_search_the_outline(self, context: Any, /, *, page: SitePage, **_: Any) -> None:
        if page.file.src_uri in self._pages:
            self._full_content, page.content = page.content or "", searchable(page.content or "")

    @event_priority(-50)
    def _restore_content(self, context: Any, /, *, page: SitePage, **_: Any) -> None:
        if page.file.src_uri in self._pages:
            page.content = self._full_content
            if page.file.src_uri in self._unlisted:
                context["nav"] = self._short_nav

    @event_priority(-200)
    def _embed_in_excerpts(self, context: Any, /, *, page: SitePage, **_: Any) -> None:
        """Expands `[[ID]]` in the excerpts of Material's blog. The post itself has reported the faults."""
        if self._publication is None or not context.get("posts"):
            return
        name_in_contents(page.toc, self._publication)
        for post, part in itertools.product(context["posts"], ("content", "more")):
            if isinstance(html := getattr(post, part, None), str):
                with contextlib.suppress(SafetyCaseError):
                    html, _ = embed(name_in_linked_headings(html, self._publication), self._publication)
                setattr(post, part, self._placement.with_links(html, page.url))

    # Search plugins index a page during this event. Diagrams and figures would slow and swamp them.
    on_page_context = CombinedEvent(_show_search_the_outline, _restore_content, _embed_in_excerpts)

    @event_priority(50)
    def _finish_pages(self, *, config: MkDocsConfig) -> None:
        ours, unprinted = self._placement.files, {HOME, *self._placement.left_out}
        prepare_print_page(config, [file for source, file in ours.items() if source not in unprinted])
        if self._publication:
            self._publication.engine.stop()
            self._cache.drop_unused()
            if self._serving:
                # While the author reads: the build before has left its pages as garbage.
                threading.Timer(_SECONDS_FOR_THE_BROWSER, gc.collect).start()

    @event_priority(-200)
    def _clear_the_site(self, *, config: MkDocsConfig) -> None:
        if self._confidential:
            self._confidential.refuse_stale_pages()
            ours = {file.abs_dest_path for file in self._placement.files.values()}
            for path in self._confidential.remove_from_site(spared=ours):
                message = msg(
                    "{file} belongs to the safety case, and was removed from the site. "
                    "Stop the plugin or hook that publishes it to operators.",
                    file=path.as_posix(),
                )
                log.warning(message)

    on_post_build = CombinedEvent(_finish_pages, _clear_the_site)

    def on_build_error(self, *, error: Exception) -> None:
        if self._publication:
            self._publication.engine.stop()
