"""Joins the case's pages to a MkDocs build."""

import posixpath
from pathlib import Path
from typing import Any

from markupsafe import escape
from mkdocs.config import config_options
from mkdocs.config.base import Config
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.livereload import LiveReloadServer
from mkdocs.plugins import BasePlugin, CombinedEvent, event_priority, get_plugin_logger
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.nav import Navigation
from mkdocs.structure.pages import Page as SitePage

from mkdocs_safety_case.assessment.case import assess
from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.memory import collect_less_often
from mkdocs_safety_case.plugin.navigation import add_to_navigation, is_large, shortened
from mkdocs_safety_case.plugin.outline import searchable, table_of_contents
from mkdocs_safety_case.publishing.addresses import ASSETS, OVERVIEW, relative, resolve_links
from mkdocs_safety_case.publishing.cache import Cache
from mkdocs_safety_case.publishing.diagrams.engine import ENGINES, Engine
from mkdocs_safety_case.publishing.pages.embedding import embed
from mkdocs_safety_case.publishing.pages.publication import Page, Publication
from mkdocs_safety_case.publishing.pages.templating import Templates
from mkdocs_safety_case.reading.history.revisions import read_revision
from mkdocs_safety_case.reading.layout import DEFAULT_CASES, DEFAULT_TEMPLATES
from mkdocs_safety_case.reading.loader import load_case

log = get_plugin_logger("safety-case")
STYLE, SCRIPT = "safety-case.css", "safety-case.js"


class Options(Config):  # type: ignore[no-untyped-call]
    cases_dir = config_options.Type(str, default=DEFAULT_CASES)
    templates_dir = config_options.Type(str, default=DEFAULT_TEMPLATES)
    audience = config_options.Choice(("all", "operator"), default="all")
    engine = config_options.Choice(ENGINES, default="embedded")
    cache_dir = config_options.Type(str, default=".cache/safety-case")
    pdf_font = config_options.Optional(config_options.Type(str))


class SafetyCasePlugin(BasePlugin[Options]):  # type: ignore[no-untyped-call]
    def __init__(self) -> None:
        self._serving = False
        self._publication: Publication | None = None
        # By source path. Under `serve` they outlive a failed build, so that an open page can show the errors.
        self._pages: dict[str, Page] = {}
        self._cached_in_memory: dict[str, bytes] = {}
        self._failure = ""
        self._full_content = ""

    def on_startup(self, *, command: str, dirty: bool) -> None:
        self._serving = command == "serve"

    def on_config(self, config: MkDocsConfig) -> None:
        self._project = Path(config.config_file_path or "mkdocs.yml").resolve().parent
        self._cases = (self._project / self.config.cases_dir).resolve()
        collect_less_often()
        cache_dir = self._project / self.config.cache_dir if self.config.cache_dir else None
        self._cache = Cache(cache_dir, self._cached_in_memory if self._serving else None)
        self._templates = Templates(self._project / self.config.templates_dir, self._cache)
        if ASSETS + STYLE not in config.extra_css:
            config.extra_css.insert(0, ASSETS + STYLE)
            config.extra_javascript.insert(0, ASSETS + SCRIPT)

    def on_serve(self, server: LiveReloadServer, /, *, config: MkDocsConfig, builder: Any) -> None:
        for folder in (self._cases, self._project / self.config.templates_dir):
            if folder.is_dir():
                server.watch(str(folder))

    def on_files(self, files: Files, /, *, config: MkDocsConfig) -> None:
        self._publication, self._failure = None, ""
        try:
            self._publication = self._publish()
            self._publication.draw_ahead()
            self._pages = {f"{page.path}index.md": page for page in self._publication.pages()}
        except SafetyCaseError as error:
            self._failure = self._fail(error)
            self._pages = self._pages or {
                f"{OVERVIEW}index.md": Page(OVERVIEW, "Safety cases", "overview", str)
            }
        for file in list(files):
            if file.abs_src_path and Path(file.abs_src_path).is_relative_to(self._cases):
                # Cases kept below docs/ would also be published raw, even to operators.
                files.remove(file)
        if not any(file.dest_uri == "index.html" for file in files):
            self._pages["index.md"] = self._pages[f"{OVERVIEW}index.md"]
        self._add_files(files, config)

    def _add_files(self, files: Files, config: MkDocsConfig) -> None:
        taken = {file.dest_uri: file for file in files}
        for source in self._pages:
            file = File.generated(config, source, content="", inclusion=InclusionLevel.NOT_IN_NAV)
            if clash := taken.get(file.dest_uri):
                raise PluginError(f"{clash.src_uri} has the address of a generated page. Move or rename it.")
            files.append(file)
        copies = {ASSETS + name: self._templates.path_of(name) for name in (STYLE, SCRIPT)}
        for path, original in (copies | (self._publication.files() if self._publication else {})).items():
            # Under another ending, or MkDocs would make a page of evidence written in Markdown.
            file = File.generated(
                config, f"{path}.copy", abs_src_path=str(original), inclusion=InclusionLevel.INCLUDED
            )
            file.dest_uri = path
            files.append(file)

    def _publish(self) -> Publication:
        case = load_case(self._cases, project=self._project)
        if not case.readable:
            errors = [
                self._describe(finding, case.source_line(finding.location))
                for finding in case.findings
                if finding.is_error
            ]
            raise SafetyCaseError("\n".join(["The safety case cannot be read:", *errors]))
        assessment = assess(case)
        for finding in assessment.findings:
            if finding.is_error:
                log.warning(self._describe(finding))
        revision = read_revision(case, other_inputs=self._templates.replaced())
        if revision.caveat:
            log.info(f"No full revision history. {revision.caveat}")
        engine = Engine(self.config.engine, self._cache)
        return Publication(
            assessment, revision, self._templates, engine, operator_only=self.config.audience == "operator"
        )

    def _describe(self, finding: Finding, line: str = "") -> str:
        return posixpath.join(self.config.cases_dir, str(finding)) + (
            f"\n    {line.strip()[:200]}" if line.strip() else ""
        )

    def _fail(self, error: SafetyCaseError) -> str:
        """Stops a build; under `serve` it gives the error as HTML, and the server lives on."""
        if not self._serving:
            raise PluginError(str(error))
        log.error(str(error))
        return (
            '<div class="sc"><h1>The safety case has errors</h1>'
            f'<pre class="sc-failure">{escape(error)}</pre></div>'
        )

    def on_nav(self, nav: Navigation, /, *, config: MkDocsConfig, files: Files) -> None:
        add_to_navigation(nav, self._pages, files, config)
        self._short_nav = shortened(nav)
        self._unlisted = (
            self._pages.keys() - {page.file.src_uri for page in nav.pages} if is_large(self._pages) else set()
        )

    def on_page_content(self, html: str, /, *, page: SitePage, config: MkDocsConfig, files: Files) -> str:
        generated = self._pages.get(page.file.src_uri)
        if self._publication is None:
            return self._failure + ("" if generated else html)
        try:
            html = (
                self._generate(generated, page) if generated else self._embed(html, page, self._publication)
            )
        except SafetyCaseError as error:
            return self._fail(error)
        folder, index = (
            page.url[: page.url.rfind("/") + 1].removeprefix("./"),
            "" if config.use_directory_urls else "index.html",
        )
        return resolve_links(html, lambda target: relative(target, folder, index))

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
        html, problems = embed(html, publication)
        for name, problem in problems.items():
            before = page.file.content_string.partition(f"{name}]]")[0]
            log.warning(f"{page.file.src_uri}:{before.count(chr(10)) + 1}: {problem}")
        return html

    @event_priority(100)
    def _show_search_the_outline(
        self, context: Any, /, *, page: SitePage, config: MkDocsConfig, nav: Navigation
    ) -> None:
        if page.file.src_uri in self._pages:
            self._full_content, page.content = page.content or "", searchable(page.content or "")

    @event_priority(-50)
    def _restore_content(
        self, context: Any, /, *, page: SitePage, config: MkDocsConfig, nav: Navigation
    ) -> None:
        if page.file.src_uri in self._pages:
            page.content = self._full_content
            if page.file.src_uri in self._unlisted:
                context["nav"] = self._short_nav

    # Search plugins index a page during this event. Diagrams and figures would slow and swamp them.
    on_page_context = CombinedEvent(_show_search_the_outline, _restore_content)

    def on_post_build(self, *, config: MkDocsConfig) -> None:
        if self._publication:
            self._publication.engine.stop()
            self._cache.drop_unused()

    def on_build_error(self, *, error: Exception) -> None:
        if self._publication:
            self._publication.engine.stop()
