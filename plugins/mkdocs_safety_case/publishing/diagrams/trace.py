"""A function's trace graph, from its hazards down to the evidence."""

from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.subsystem_results import SubsystemResult
from mkdocs_safety_case.model.messages import Argument, Message, listed, msg
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.publishing.addresses import Addresses, address
from mkdocs_safety_case.publishing.diagrams import canvas, svg
from mkdocs_safety_case.publishing.diagrams.engine import Diagram

_LABEL_WIDTH = 104
_STYLE = f'class="sc-block" style=filled fillcolor="{svg.PAPER}"'
_OUTCOMES = {"passed": msg("passed"), "failed": msg("failed"), "open": msg("open")}


class _Graph:
    """Collects the lines of DOT, with one node for each key."""

    def __init__(self, addresses: Addresses) -> None:
        self.addresses = addresses
        self.names: dict[str, str] = {}
        # As keys, so that each stands once.
        self.statements: dict[str, None] = {}

    def node(self, key: str, link: str | None, *label: Argument) -> str:
        if key not in self.names:
            self.names[key], lines = f"n{len(self.names)}", tuple(map(str, label))
            width, height = max(map(svg.text_width, lines)) + 10, len(lines) * svg.LINE_HEIGHT + 8
            self.statements[canvas.node(self.names[key], lines, width, height, link or "", _STYLE)] = None
        return self.names[key]

    def edge(self, tail: str, head: str) -> None:
        self.statements[f"{tail} -> {head}"] = None

    def record(self, record: Record, *notes: Message) -> str:
        kind, name = str(record.kind_name).capitalize(), svg.wrap(record.id, _LABEL_WIDTH, 3)
        return self.node(record.id, self.addresses.of(record), kind, *name, *notes)


def trace_graph(function: FunctionResult, addresses: Addresses) -> Diagram:
    graph, machine = _Graph(addresses), addresses.machine
    hazards = [graph.record(result.hazard) for result in function.hazards]
    centre = graph.record(function.function)
    for hazard in hazards:
        graph.edge(hazard, centre)
    for member in function.chain.members:
        _add_subsystem(graph, centre, member, function.id)
    verifications = machine.trace.verifications_in(function.id)
    for verification in verifications:
        node = graph.record(verification, _OUTCOMES[machine.verifications[verification.id].outcome])
        for key, name in graph.names.items():
            if any(each is verification for each in machine.trace.verified_by.get(key, ())):
                graph.edge(name, node)
        link = address(addresses.page_of(verification), "evidence")
        for file in filter(None, map(machine.case.attachments.get, verification.evidence_files)):
            lines = svg.wrap(file.path.name, _LABEL_WIDTH + 30, 3)
            graph.edge(node, graph.node(addresses.file_path(file), link, msg("Evidence"), *lines))
    description = msg(
        "Hazards: {hazards}. Subsystems: {subsystems}. Verifications: {verifications}.",
        hazards=listed(each.hazard.id for each in function.hazards) or msg("none"),
        subsystems=listed(each.id for each in function.subsystems) or msg("none"),
        verifications=listed(each.id for each in verifications) or msg("none"),
    )
    source = canvas.digraph(list(graph.statements), rankdir="LR", nodesep="0.08", ranksep="0.22")
    return Diagram(source, "dot", msg("Trace graph of {function}", function=function.id), description)


def _add_subsystem(graph: _Graph, parent: str, result: SubsystemResult, function_id: str) -> None:
    node = graph.record(result.subsystem)
    graph.edge(parent, node)
    for member in result.members:
        _add_subsystem(graph, node, member, function_id)
    if result.component:
        graph.edge(node, graph.record(result.component))
    for part in result.parts:
        link = graph.addresses.of_part(function_id, result, part)
        lines = svg.wrap(part.component.id if part.component else part.part.label, _LABEL_WIDTH + 50, 2)
        graph.edge(node, graph.node(part.component.id if part.component else link, link, *lines))
