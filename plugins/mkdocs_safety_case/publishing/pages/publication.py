"""The pages of a case. The site, the PDF, the snapshot and the Markdown export all draw on these."""

import math
import re
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from urllib.parse import quote

from markupsafe import Markup, escape

from mkdocs_safety_case.assessment.analysis.headroom import Headrooms
from mkdocs_safety_case.assessment.results.machine_results import Assessment
from mkdocs_safety_case.model.hardware import Component
from mkdocs_safety_case.model.languages import ENGLISH
from mkdocs_safety_case.model.messages import NO_MESSAGE, Message, listed, msg, shown
from mkdocs_safety_case.model.revision import Revision
from mkdocs_safety_case.model.spelling import natural_order
from mkdocs_safety_case.publishing.addresses import (
    ASSETS,
    OVERVIEW,
    address,
    numbered,
    relative,
    resolve_links,
)
from mkdocs_safety_case.publishing.diagrams.engine import Engine
from mkdocs_safety_case.publishing.pages import registers
from mkdocs_safety_case.publishing.pages.templating import Templates
from mkdocs_safety_case.publishing.pages.views import MachineView
from mkdocs_safety_case.reading.models import bases_of

ROWS_PER_PAGE = 250
UNPAGED = sys.maxsize
_SORTABLE = re.compile(r"<table(?=\s[^>]*\bsc-sortable\b)")
_COLUMN_KINDS = {msg("Function"): "function", msg("Field"): "field", msg("MTTFd, years"): "figure"}


@dataclass(frozen=True)
class Section:
    """One table of an impact analysis."""

    title: Message
    header: tuple[Message, ...]
    rows: Sequence[tuple[Message | str, ...]]

    def columns_of(self, kind: str) -> list[int]:
        """The columns that hold a function, a field or a figure, counted from 1."""
        return [column for column, name in enumerate(self.header, 1) if _COLUMN_KINDS.get(name) == kind]


@dataclass(frozen=True)
class Changes:
    """What has changed in a machine since an earlier release.

    `corrections` are the results of that release's snapshot that this release calculates otherwise.
    """

    since: Message | str
    is_new: bool
    sections: Sequence[Section]
    corrections: Sequence[Message | str]


@dataclass(frozen=True)
class Page:
    """A page that is ready to be rendered."""

    path: str
    title: str
    # One of overview, machine, models, manual, technical, section, function and detail.
    role: str
    render: Callable[[], str]
    machine: str = ""
    # Only the pages of an operator's manual have one.
    language: str = ""


@dataclass
class Publication:
    """Lists and renders the pages of an assessed case. `draft` is a reason to mark each as a draft."""

    assessment: Assessment
    revision: Revision
    templates: Templates = field(default_factory=Templates)
    engine: Engine = field(default_factory=Engine)
    operator_only: bool = False
    draft: Message = NO_MESSAGE
    # By machine, where a snapshot is compared with an earlier release.
    changes: Mapping[str, Changes] = field(default_factory=dict)
    # When the pages give headroom: always, never, or auto for all but a large case.
    headroom: str = "auto"
    rows_per_page: int = ROWS_PER_PAGE

    def __post_init__(self) -> None:
        self.on_paper = self.rows_per_page == UNPAGED and self.templates.suit_paper
        machines, audience = self.assessment.machines, self.templates.audience
        store = Headrooms(self.engine.cache, machines, mode=self.headroom)
        headrooms = None if store.left_out else store
        self.views = {
            result.id: MachineView(
                result, self.engine, self.rows_per_page, self.on_paper, headrooms, audience
            )
            for result in machines
        }
        # By the ids as they are written, so that an unreadable model is listed too.
        by_id = {name: view.machine for name, view in self.views.items()}
        for name, view in self.views.items():
            for base in (by_id.keys() & bases_of(view.machine, by_id)) - {name}:
                self.views[base].models.append(view)

    def pages(self) -> Iterator[Page]:
        """Every page of the site, in reading order."""
        placed = {finding for machine in self.assessment.machines for finding in machine.findings}
        others = [finding for finding in self.assessment.findings if finding not in placed]
        title = self._title_for_operators() if self.operator_only else msg("Safety cases")
        views = list(self.views.values())
        yield self.page(OVERVIEW, title, "overview", "overview.html", None, machines=views, findings=others)
        for view in views:
            yield from self.pages_of(view)
            if view.models and not self.operator_only:
                yield from self._models(view)

    def _title_for_operators(self) -> Message:
        """The title of the overview, in each language that a manual is written in."""
        ours = msg("Operator's manuals")
        originals = {view.machine.language: view.editions[0].title for view in self.views.values()}
        titles = [ours if name == ENGLISH else title for name, title in originals.items()]
        return listed(titles, " · ") or ours

    def _models(self, view: MachineView) -> Iterator[Page]:
        """The page that compares a base with its models. Only the site has it."""
        machines = [view, *view.models]
        titles = {
            name: f.function.name for each in reversed(machines) for name, f in each.result.functions.items()
        }
        functions = sorted(titles.items(), key=lambda pair: natural_order(pair[0]))
        return self._register(
            view.addresses.models, msg("Models"), "models", "models.html", view, functions=functions
        )

    def draw_ahead(self) -> None:
        """Has all diagrams drawn at once, before the pages ask for them."""
        views = [] if self.operator_only else self.views.values()
        self.engine.draw_ahead(each for view in views for each in view.diagrams_shown())

    def files(self) -> dict[str, Path]:
        """The evidence and images, by their path in the site."""
        views = [] if self.operator_only else self.views.values()
        editions = [edition for view in self.views.values() for edition in view.editions]
        pictures = {path: file for edition in editions for path, file in edition.files().items()}
        return pictures | {
            view.addresses.file_path(file): file.path
            for view in views
            for file in view.result.case.attachments.values()
        }

    def pages_of(self, view: MachineView) -> Iterator[Page]:
        """The pages of one machine: its summary, its manuals and its technical file."""
        functions = [] if self.operator_only else list(view.result.functions.values())
        yield from self._register(
            view.addresses.home, view.machine.name, "machine", "machine.html", view, functions=functions
        )
        for edition in view.editions:
            pages = self._register(
                edition.path, edition.title, "manual", "manual.html", view, edition=edition, **edition.rows()
            )
            yield from (replace(page, language=edition.language) for page in pages)
        if not self.operator_only:
            yield from self._technical_file(view)

    def _technical_file(self, view: MachineView) -> Iterator[Page]:
        """The pages of one machine's technical file, in order."""
        result, addresses = view.result, view.addresses
        functions, hazards = list(result.functions.values()), list(result.hazards.values())

        def section(name: str, title: Message, **values: object) -> Iterator[Page]:
            return self._register(addresses.section(name), title, "section", f"{name}.html", view, **values)

        def detail(record_id: str, role: str = "detail", **values: object) -> Iterator[Page]:
            record = result.case.records[record_id]
            title = f"{record.id} {record.title}".strip()
            return self._register(
                addresses.page_of(record), title, role, f"{record.kind}.html", view, record=record, **values
            )

        yield self.page(addresses.technical, msg("Technical file"), "technical", "technical-file.html", view)
        if changes := self.changes.get(result.id):
            yield from section("changes", msg("Changes since an earlier release"), changes=changes)
        if result.base:
            yield from section("differences", msg("Differences from the base"), departures=view.departures)
        yield from section("hazards", msg("Hazard register"), hazards=hazards)
        for hazard in hazards:
            if addresses.has_page(hazard.hazard):
                yield from detail(hazard.hazard.id, hazard=hazard)
        if result.coverage:
            yield from section("coverage", msg("Coverage of the generic chart"))
        yield from section("specification", msg("Safety requirements specification"), functions=functions)
        yield from section("concept", msg("Safety concept"), functions=functions)
        yield from section("functions", msg("Safety functions"), functions=functions)
        for function in functions:
            yield from detail(function.id, "function", f=function)
        if result.parts:
            entries = [(part, view.manual.replacements.get(form)) for form, part in result.parts.items()]
            yield from section("fitted", msg("Fitted parts"), entries=entries)
        yield from section("parts", msg("Parts list"), parts=registers.part_rows(view))
        for component in result.case.all_of(Component):
            yield from detail(component.id, uses=view.uses_by_component.get(component.id, []))
        yield from section("fault-analysis", msg("Fault analysis"), **registers.fault_analysis(result))
        yield from section("fault-exclusions", msg("Fault exclusions"), exclusions=registers.exclusions(view))
        yield from section("validation-plan", msg("Validation plan"), lines=view.plan)
        verifications = list(result.verifications.values())
        yield from section("verifications", msg("Verifications"), verifications=verifications)
        for name, verification in result.verifications.items():
            yield from detail(name, v=verification)
        rows = list(registers.matrix_rows(result))
        yield from section("traceability", msg("Traceability matrix"), rows=rows)
        yield from section(
            "findings", msg("Findings and waivers"), findings=result.findings, waived=result.waived
        )
        yield from section("conformity", msg("Conformity index"))
        yield from section("basis", msg("Basis"))

    def page(
        self,
        path: str,
        title: Message | str,
        role: str,
        template: str,
        view: MachineView | None,
        **values: object,
    ) -> Page:
        title = shown(title, self.templates.audience)
        render = partial(self.render, template, view, title=title, **values)
        return Page(path, title, role, render, view.machine.id if view else "")

    def render(self, template: str, view: MachineView | None, **values: object) -> str:
        shared = {"revision": self.revision, "draft": self.draft, "operator_only": self.operator_only}
        shared |= {"on_paper": self.on_paper, "m": view, "pager": []}
        html = _scrollable(self.templates.render(template, **shared | values))
        return _SORTABLE.sub(lambda found: found[0] + self._words_of_the_filter(), html)

    def _words_of_the_filter(self) -> str:
        """The attributes from which safety-case.js takes the words of a table's filter."""
        words = msg("Filter this page"), msg("{shown} of {all} rows", shown="{shown}", all="{all}")
        label, count = (escape(each.shown(self.templates.audience)) for each in words)
        return f' data-filter="{label}" data-count="{count}"'

    def _register(
        self, path: str, title: Message | str, role: str, template: str, view: MachineView, **values: object
    ) -> Iterator[Page]:
        """The pages of a register: the lists among `values` are run together, and cut into pages."""
        lists = {name: items for name, items in values.items() if isinstance(items, list | tuple)}
        # These rows are short, so more of them fit.
        size = self.rows_per_page * (4 if lists.keys() & {"findings", "lines", "singles"} else 1)
        numbers = range(1, math.ceil(max(1, sum(map(len, lists.values()))) / size) + 1)
        for number in numbers:
            start, rows = (number - 1) * size, {}
            for name, items in lists.items():
                rows[name] = items[max(start, 0) : max(start + size, 0)]
                start -= len(items)
            pager = [(n, address(numbered(path, n)), n == number) for n in numbers if len(numbers) > 1]
            later = msg("{title}, page {number}", title=title, number=number)
            named, placed = (title, role) if number == 1 else (later, "detail")
            yield self.page(
                numbered(path, number), named, placed, template, view, pager=pager, **values | rows
            )


def _scrollable(html: str) -> str:
    """Lets wide tables and figures scroll on a phone, and lets the keyboard reach them."""
    html = html.replace("<table", '<div class="sc-scroll" tabindex="0"><table')
    html = html.replace("</table>", "</table></div>").replace("<table>", '<table class="sc-table">')
    return html.replace('<div class="sc-figure"', '<div class="sc-figure" tabindex="0"')


def standalone_site(publication: Publication, front: Page) -> Iterator[tuple[str, str | Path]]:
    """The files of a site that opens from disk, each with its path. `front` becomes index.html."""
    pages = [front, *publication.pages()]
    in_menu = [page for page in pages if page.role not in ("function", "detail")]
    for page in pages:
        menu = [entry for entry in in_menu if entry.machine in ("", page.machine) or entry.role == "machine"]
        html = publication.templates.render(
            "standalone.html", page=page, content=Markup(page.render()), menu=menu, assets=address(ASSETS)
        )
        href_of = partial(relative, folder=quote(page.path), index="index.html")
        yield f"{page.path}index.html", resolve_links(html, href_of)
    for name in ("standalone.css", "safety-case.css", "safety-case.js"):
        # Line ends differ between checkouts.
        yield ASSETS + name, publication.templates.path_of(name).read_text(encoding="utf-8")
    yield from publication.files().items()
