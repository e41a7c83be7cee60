"""The pages of a case. The site, the PDF, the snapshot and the Markdown export all draw on these."""

import math
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from urllib.parse import quote

from markupsafe import Markup

from mkdocs_safety_case.assessment.analysis.headroom import Headrooms, take_long
from mkdocs_safety_case.assessment.results.machine_results import Assessment
from mkdocs_safety_case.model.hardware import Component
from mkdocs_safety_case.model.languages import ENGLISH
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


@dataclass(frozen=True)
class Section:
    title: str
    header: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]


@dataclass(frozen=True)
class Changes:
    """`corrections` are the results of an earlier snapshot that this release calculates otherwise."""

    since: str
    is_new: bool
    sections: Sequence[Section]
    corrections: Sequence[str]


ROWS_PER_PAGE = 250
UNPAGED = sys.maxsize
# Each use of a part takes some tens of recalculations.
MOST_USES_WITH_HEADROOM = 150


@dataclass(frozen=True)
class Page:
    """`role` is overview, machine, models, manual, technical, section, function or detail."""

    path: str
    title: str
    role: str
    render: Callable[[], str]
    machine: str = ""
    # Only the pages of an operator's manual have one.
    language: str = ""


@dataclass
class Publication:
    """`draft` is a reason to mark every page as a draft."""

    assessment: Assessment
    revision: Revision
    templates: Templates = field(default_factory=Templates)
    engine: Engine = field(default_factory=Engine)
    operator_only: bool = False
    draft: str = ""
    # By machine, where a snapshot is compared with an earlier release.
    changes: Mapping[str, Changes] = field(default_factory=dict)
    rows_per_page: int = ROWS_PER_PAGE

    def __post_init__(self) -> None:
        self.on_paper = self.rows_per_page == UNPAGED and self.templates.suit_paper
        is_large = take_long(self.assessment.machines, MOST_USES_WITH_HEADROOM)
        headrooms = None if is_large else Headrooms(self.engine.cache)
        self.views = {
            result.id: MachineView(
                result, self.engine, self.rows_per_page, self.on_paper, headrooms, self.templates.audience
            )
            for result in self.assessment.machines
        }
        for view in self.views.values():
            bases = [self.views[name] for name in self._bases_of(view) if name in self.views]
            for base in bases:
                base.models.append(view)

    def _bases_of(self, view: MachineView) -> list[str]:
        """By what is written, so that a model that cannot be read is listed too."""
        machines = {name: each.machine for name, each in self.views.items()}
        return [name for name in dict.fromkeys(bases_of(view.machine, machines)) if name != view.machine.id]

    def pages(self) -> Iterator[Page]:
        """In reading order."""
        placed = {finding for machine in self.assessment.machines for finding in machine.findings}
        others = [finding for finding in self.assessment.findings if finding not in placed]
        title = self._title_for_operators() if self.operator_only else "Safety cases"
        yield self.page(
            OVERVIEW,
            title,
            "overview",
            "overview.html",
            None,
            machines=list(self.views.values()),
            findings=others,
        )
        for view in self.views.values():
            yield from self.pages_of(view)
            if view.models and not self.operator_only:
                yield from self._models(view)

    def _title_for_operators(self) -> str:
        originals = {view.machine.language: view.editions[0].title for view in self.views.values()}
        titles = ["Operator's manuals" if name == ENGLISH else title for name, title in originals.items()]
        return " · ".join(titles) or "Operator's manuals"

    def _models(self, view: MachineView) -> Iterator[Page]:
        """Of the site only: a machine's own documents name no other model."""
        machines = [view, *view.models]
        titles = {
            name: f.function.name for each in reversed(machines) for name, f in each.result.functions.items()
        }
        functions = sorted(titles.items(), key=lambda pair: natural_order(pair[0]))
        return self._register(
            view.addresses.models, "Models", "models", "models.html", view, functions=functions
        )

    def draw_ahead(self) -> None:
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
        functions, addresses = list(view.result.functions.values()), view.addresses
        shown = [] if self.operator_only else functions
        yield from self._register(
            addresses.home, view.machine.name, "machine", "machine.html", view, functions=shown
        )
        for edition in view.editions:
            pages = self._register(
                edition.path, edition.title, "manual", "manual.html", view, edition=edition, **edition.rows()
            )
            yield from (replace(page, language=edition.language) for page in pages)
        if not self.operator_only:
            yield from self._technical_file(view)

    def _technical_file(self, view: MachineView) -> Iterator[Page]:
        result, addresses = view.result, view.addresses
        functions, hazards = list(result.functions.values()), list(result.hazards.values())

        def section(name: str, title: str, **rows: Sequence[object]) -> Iterator[Page]:
            return self._register(addresses.section(name), title, "section", f"{name}.html", view, **rows)

        def detail(record_id: str, role: str = "detail", **values: object) -> Iterator[Page]:
            record = result.case.records[record_id]
            title = f"{record.id} {record.title}".strip()
            return self._register(
                addresses.page_of(record), title, role, f"{record.kind}.html", view, record=record, **values
            )

        yield self.page(addresses.technical, "Technical file", "technical", "technical-file.html", view)
        if changes := self.changes.get(result.id):
            title = "Changes since an earlier release"
            yield self.page(
                addresses.section("changes"), title, "section", "changes.html", view, changes=changes
            )
        if result.base:
            yield from section("differences", "Differences from the base", departures=view.departures)
        yield from section("hazards", "Hazard register", hazards=hazards)
        for hazard in hazards:
            if addresses.has_page(hazard.hazard):
                yield from detail(hazard.hazard.id, hazard=hazard)
        if result.coverage:
            yield from section("coverage", "Coverage of the generic chart")
        yield from section("specification", "Safety requirements specification", functions=functions)
        yield from section("concept", "Safety concept", functions=functions)
        yield from section("functions", "Safety functions", functions=functions)
        for function in functions:
            yield from detail(function.id, "function", f=function)
        if result.parts:
            entries = [(part, view.manual.replacements.get(form)) for form, part in result.parts.items()]
            yield from section("fitted", "Fitted parts", entries=entries)
        yield from section("parts", "Parts list", parts=registers.part_rows(view))
        for component in result.case.all_of(Component):
            yield from detail(component.id, uses=view.uses_by_component.get(component.id, []))
        yield from section("fault-analysis", "Fault analysis", **registers.fault_analysis(result))
        yield from section("fault-exclusions", "Fault exclusions", exclusions=registers.exclusions(view))
        yield from section("validation-plan", "Validation plan", lines=view.plan)
        yield from section(
            "verifications", "Verifications", verifications=list(result.verifications.values())
        )
        for name, verification in result.verifications.items():
            yield from detail(name, v=verification)
        yield from section("traceability", "Traceability matrix", rows=list(registers.matrix_rows(result)))
        yield from section("findings", "Findings and waivers", findings=result.findings, waived=result.waived)
        yield from section("conformity", "Conformity index")
        yield from section("basis", "Basis")

    def page(
        self, path: str, title: str, role: str, template: str, view: MachineView | None, **values: object
    ) -> Page:
        render = partial(self.render, template, view, title=title, **values)
        return Page(path, title, role, render, view.machine.id if view else "")

    def render(self, template: str, view: MachineView | None, **values: object) -> str:
        shared = {"revision": self.revision, "draft": self.draft, "operator_only": self.operator_only}
        shared["on_paper"] = self.on_paper
        return _scrollable(self.templates.render(template, **{"m": view, "pager": [], **shared, **values}))

    def _register(
        self, path: str, title: str, role: str, template: str, view: MachineView, **values: object
    ) -> Iterator[Page]:
        """Runs the lists among `values` together, and cuts them into pages."""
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
            named, placed = (title, role) if number == 1 else (f"{title}, page {number}", "detail")
            yield self.page(
                numbered(path, number), named, placed, template, view, pager=pager, **values | rows
            )


def _scrollable(html: str) -> str:
    """Wide tables and figures scroll on a phone, so the keyboard must be able to reach them."""
    wrapped = html.replace("<table", '<div class="sc-scroll" tabindex="0"><table').replace(
        "</table>", "</table></div>"
    )
    return wrapped.replace('<div class="sc-figure"', '<div class="sc-figure" tabindex="0"').replace(
        "<table>", '<table class="sc-table">'
    )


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
