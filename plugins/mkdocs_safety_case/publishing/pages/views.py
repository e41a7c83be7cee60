"""What templates see of one machine, as `m`: its results, links and diagrams."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from markupsafe import Markup, escape

from mkdocs_safety_case.assessment.achieved import margins
from mkdocs_safety_case.assessment.achieved.margins import FailureShare
from mkdocs_safety_case.assessment.analysis.conformity import Index, IndexLine
from mkdocs_safety_case.assessment.analysis.headroom import Headrooms, lines_across_functions
from mkdocs_safety_case.assessment.analysis.validation_plan import PlanLine, plan_of
from mkdocs_safety_case.assessment.assurance.differences import Departure, departures
from mkdocs_safety_case.assessment.assurance.reviews import Dependencies
from mkdocs_safety_case.assessment.parts.maintenance import Manual, ScheduledTask, manual_of
from mkdocs_safety_case.assessment.required.required_levels import governing_function
from mkdocs_safety_case.assessment.results.function_results import FunctionResult, HazardResult
from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.assessment.results.subsystem_results import PartResult, PhysicalPart, SubsystemResult
from mkdocs_safety_case.model.case import Attachment
from mkdocs_safety_case.model.fields import Reference
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.messages import TERMINAL, Audience, Message, msg
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.spelling import find_choice, tag_form
from mkdocs_safety_case.model.tables import Table
from mkdocs_safety_case.model.verifications import Verification
from mkdocs_safety_case.publishing import verdicts
from mkdocs_safety_case.publishing.addresses import Addresses, address, numbered
from mkdocs_safety_case.publishing.diagrams.charts import risk_graph, share_chart
from mkdocs_safety_case.publishing.diagrams.engine import Diagram, Engine
from mkdocs_safety_case.publishing.diagrams.logic import logic_diagram
from mkdocs_safety_case.publishing.diagrams.trace import trace_graph
from mkdocs_safety_case.publishing.pages.bodies import render_body
from mkdocs_safety_case.publishing.pages.editions import Edition
from mkdocs_safety_case.publishing.pages.paper import Paper
from mkdocs_safety_case.standards.built_in_tables import GENERIC
from mkdocs_safety_case.standards.names import name_of
from mkdocs_safety_case.standards.requirements import ItemList, item_lists

_LONGEST_UNBROKEN_ID = 24
_SIGNS = {"good": "✓", "caution": "△", "bad": "✗"}


@dataclass(frozen=True, slots=True)
class Use:
    """One place where a part, or a bought-in subsystem, is used."""

    function: FunctionResult
    subsystem: SubsystemResult
    part: PartResult | None


class MachineView:
    """One machine's results, with the links, diagrams and lists that its pages need."""

    def __init__(
        self,
        result: MachineResult,
        engine: Engine,
        rows_per_page: int,
        on_paper: bool = False,
        headrooms: Headrooms | None = None,
        audience: Audience = TERMINAL,
    ) -> None:
        self.result = result
        self.machine = result.machine
        self.trace = result.trace
        self.addresses = Addresses(result, on_paper)
        self.on_paper = on_paper
        self.paper = Paper(result, self.addresses)
        self.rows_per_page = rows_per_page
        # Those of the publication that are based on this machine, directly or not.
        self.models: list[MachineView] = []
        # None where the pages leave headroom out.
        self.headrooms = headrooms
        self._engine = engine
        self._audience = audience
        self._links: dict[str, Markup] = {}
        self._verdicts: dict[str, Markup] = {}
        self._findings: dict[str, list[Finding]] = {}
        self._shares: dict[str, list[FailureShare]] = {}

    def record(self, record_id: str) -> Record | None:
        return self.result.case.records.get(record_id, self.machine if record_id == self.machine.id else None)

    def link(self, item: str | Record | Reference) -> Markup:
        """The id as a link to its record; plain, if this machine has no such record."""
        record_id = item if isinstance(item, str) else item.id
        if record_id not in self._links:
            record = self.record(record_id)
            target = record and self.addresses.of(record)
            # A table's hazard has its function and title in its id, which must be able to wrap.
            style = ' class="sc-id"' if len(record_id) <= _LONGEST_UNBROKEN_ID else ""
            html = Markup(f'<a{style} href="{target}">{escape(record_id)}</a>')
            self._links[record_id] = html if target else escape(record_id)
        return self._links[record_id]

    def links(self, items: Iterable[str | Record | Reference], empty: str = "–") -> Markup:
        return Markup(", ".join(map(self.link, items))) or escape(empty)

    def section(self, name: str, anchor: str = "") -> str:
        return address(self.addresses.section(name), anchor)

    def body(self, record: Record) -> Markup:
        return render_body(record, self.addresses, self._expand, self._audience)

    def _expand(self, embedded: str | None, record_id: str) -> str | None:
        """The HTML for a `[[ID]]` in a body."""
        if embedded == "diagram" and (function := self.result.functions.get(record_id)):
            return Markup('<div class="sc-figure">{}</div>').format(self.logic_diagram(function))
        if self.record(record_id):
            return self.link(record_id)
        # A model's documents do not hold its base's, so there is nothing to link to.
        return next((escape(base.machine.name) for base in self.result.bases if base.id == record_id), None)

    def verified(self, verification: Verification, within: Iterable[Record] | None = None) -> list[Record]:
        """The records that a verification verifies, or only those of them that are in `within`."""
        if within is None:
            return self.result.case.uses(verification)
        return [r for r in within if any(v is verification for v in self.trace.verified_by.get(r.id, ()))]

    def attachment(self, file: Reference) -> Attachment | None:
        return self.result.case.attachments.get(file)

    def file_link(self, file: Reference) -> Markup:
        attachment = self.attachment(file)
        if attachment is None:
            missing = msg("missing").shown(self._audience)
            return Markup('{} <span class="sc-bad">✗ {}</span>').format(file.id, missing)
        target = address(self.addresses.file_path(attachment))
        return Markup('<a href="{}" download>{}</a>').format(target, attachment.path.name)

    def findings(self, record: Record) -> list[Finding]:
        if record.id not in self._findings:
            self._findings[record.id] = self.result.findings_on(record)
        return self._findings[record.id]

    def verdict(self, function: FunctionResult) -> Markup:
        if function.id not in self._verdicts:
            verdict = verdicts.verdict_of(function, self.result)
            self._verdicts[function.id] = Markup('<span class="sc-{}">{}\u00a0{}</span>').format(
                verdict.tone, _SIGNS[verdict.tone], verdict.text.shown(self._audience)
            )
        return self._verdicts[function.id]

    def caveats(self, function: FunctionResult) -> list[Message]:
        return verdicts.caveats_of(function, self.result)

    def covering_reviews(self, record: Record) -> list[str]:
        """The functions whose current review includes a record of another kind."""
        return [] if record.kind == "function" else self._covered.get((record.kind, record.id), [])

    @cached_property
    def _covered(self) -> dict[tuple[str, str], list[str]]:
        functions = [each.function for each in self.result.functions.values()]
        reviewed = [each for each in functions if self.result.review_of(each).state == "reviewed"]
        if not reviewed:
            return {}
        dependencies, covered = Dependencies(self.result), defaultdict(list)
        for function in reviewed:
            for key in {(each.kind, each.id) for each in dependencies.under_review(function)}:
                covered[key].append(function.id)
        return covered

    @cached_property
    def exempt(self) -> list[str]:
        """The functions that are exempt as existing systems."""
        return [name for name, function in self.result.functions.items() if function.exempt]

    @cached_property
    def risk_method(self) -> str | None:
        """The id of the table that is the machine's `risk_method`."""
        return find_choice(self.machine.risk_method or "", self.result.tables.ids)

    def choice_name(self, key: str, written: str) -> Message | str:
        """The name of the machine's `form` or `risk_method`, however it is spelt."""
        tables = self.result.tables
        if key == "form":
            return name_of(find_choice(written, tables[GENERIC].parameters["form"]) or written)
        found = find_choice(written, tables.ids)
        return tables[found].title if found else written

    def margins(self, function: FunctionResult) -> list[Message]:
        return list(margins.margins(function, self.result.tables))

    def headroom(self, part: PhysicalPart) -> list[Message]:
        return lines_across_functions(part, self.result, self.headrooms) if self.headrooms else []

    def conflicts(self, function: FunctionResult) -> list[tuple[FunctionResult, str | None]]:
        """Each conflicting function, whichever of the two names the other, with the one that governs."""
        others = [self.result.functions[name] for name in sorted(self._relations["conflicts", function.id])]
        return [
            (other, governing_function((function.id, function.mplr), (other.id, other.mplr)))
            for other in others
        ]

    def muted_by(self, function: FunctionResult) -> list[str]:
        return sorted(self._relations["muted", function.id])

    @cached_property
    def _relations(self) -> dict[tuple[str, str], set[str]]:
        relations = defaultdict(set)
        for name, result in self.result.functions.items():
            for other in result.function.conflicts_with:
                relations["conflicts", name].add(other.id)
                relations["conflicts", other.id].add(name)
            for other in result.function.mutes:
                relations["muted", other.id].add(name)
        return relations

    @cached_property
    def _trace_graphs(self) -> dict[str, Diagram]:
        return {name: trace_graph(each, self.addresses) for name, each in self.result.functions.items()}

    @cached_property
    def _logic_diagrams(self) -> dict[str, Diagram]:
        return {name: logic_diagram(each, self.addresses) for name, each in self.result.functions.items()}

    def diagrams_shown(self) -> list[Diagram]:
        """The diagrams that the pages will ask for. Paper has no trace graphs."""
        shown = [self._logic_diagrams] if self.on_paper else [self._logic_diagrams, self._trace_graphs]
        return [each[name] for name in self.result.functions for each in shown]

    def logic_diagram(self, function: FunctionResult) -> Markup:
        return self._engine.draw(self._logic_diagrams[function.id])

    def trace_graph(self, function: FunctionResult) -> Markup:
        return self._engine.draw(self._trace_graphs[function.id])

    def failure_shares(self, function: FunctionResult) -> list[FailureShare]:
        if function.id not in self._shares:
            self._shares[function.id] = margins.failure_shares(function)
        return self._shares[function.id]

    def share_chart(self, function: FunctionResult) -> Markup:
        """The bar chart of the parts' failure rates. It is empty where there is nothing to compare."""
        shares = self.failure_shares(function)
        return share_chart(shares) if len(shares) > 1 else Markup()

    def risk_graphs(self, *hazards: HazardResult) -> list[tuple[Table, Markup]]:
        """Each risk graph that the hazards use, drawn with the paths that they take."""
        paths = defaultdict(set)
        for result in (result for hazard in hazards for result in hazard.scenarios):
            if result.method and result.path:
                paths[self.result.tables[result.method]].add(result.path)
        return [(table, risk_graph(table, frozenset(taken))) for table, taken in paths.items()]

    @cached_property
    def departures(self) -> list[Departure]:
        return list(departures(self.result, self.result.base)) if self.result.base else []

    @cached_property
    def plan(self) -> list[PlanLine]:
        return [line for name in self.result.functions for line in plan_of(name, self.result)]

    @cached_property
    def plan_counts(self) -> Counter[str]:
        return Counter(line.state for line in self.plan)

    @cached_property
    def conformity(self) -> list[tuple[ItemList, list[IndexLine]]]:
        index = Index(self.result)
        return [(each, [index.line_of(item) for item in each.items]) for each in item_lists()]

    @cached_property
    def manual(self) -> Manual:
        return manual_of(self.result)

    @cached_property
    def editions(self) -> list[Edition]:
        """The manual in each of the machine's languages, the original first."""
        languages = self.machine.manual_languages
        return [Edition(self.result, self.manual, each, self.rows_per_page) for each in languages]

    def manual_entry(self, function_id: str) -> str:
        return self.editions[0].entry(f"function-{function_id}")

    def tasks_of(self, function_id: str) -> list[tuple[ScheduledTask, str]]:
        """Each task with its address in the manual."""
        return [
            (self.manual.tasks[index], self.editions[0].entry(f"task-{index + 1}"))
            for index in self.task_indexes.get(function_id, ())
        ]

    @cached_property
    def task_indexes(self) -> dict[str, list[int]]:
        """For each function, where its tasks stand among those of the manual, counted from 0."""
        numbers = defaultdict(list)
        for index, task in enumerate(self.manual.tasks):
            for name in task.functions:
                numbers[name].append(index)
        return numbers

    def tag_link(self, tag: str) -> Markup:
        """The tag as a link to its physical part's entry."""
        form = tag_form(tag)
        if form not in self._tag_rows:
            return escape(tag)
        page = numbered(self.addresses.section("fitted"), self._tag_rows[form] // self.rows_per_page + 1)
        target = address(page, self.addresses.tag_anchor(tag))
        return Markup('<a class="sc-id" href="{}">{}</a>').format(target, tag)

    @cached_property
    def _tag_rows(self) -> dict[str, int]:
        return {form: row for row, form in enumerate(self.result.parts)}

    @cached_property
    def uses(self) -> list[Use]:
        uses = []
        for function in self.result.functions.values():
            for subsystem in function.subsystems:
                uses += [Use(function, subsystem, part) for part in subsystem.parts]
                if subsystem.is_one_unit:
                    uses.append(Use(function, subsystem, None))
        return uses

    @cached_property
    def uses_by_component(self) -> dict[str, list[Use]]:
        grouped = defaultdict(list)
        for use in self.uses:
            if component := (use.part or use.subsystem).component:
                grouped[component.id].append(use)
        return dict(grouped)
