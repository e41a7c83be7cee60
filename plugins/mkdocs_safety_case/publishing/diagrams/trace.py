"""A function's trace graph, from its hazards down to the evidence."""

from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.subsystem_results import SubsystemResult
from mkdocs_safety_case.model.messages import Argument, Message, listed, msg
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.publishing.addresses import Addresses, address
from mkdocs_safety_case.publishing.diagrams import svg
from mkdocs_safety_case.publishing.diagrams.canvas import Box, empty_graph
from mkdocs_safety_case.publishing.diagrams.engine import Diagram

_LABEL_WIDTH = 104
_OUTCOMES = {"passed": msg("passed"), "failed": msg("failed"), "open": msg("open")}


class _Graph:
    """Builds the graph, with one node for each key and one edge for each pair."""

    def __init__(self, addresses: Addresses) -> None:
        self.addresses = addresses
        self.dot = empty_graph(rankdir="LR", nodesep="0.08", ranksep="0.22")
        self.names: dict[str, str] = {}
        self._edges: set[tuple[str, str]] = set()

    def node(self, key: str, link: str | None, *label: Argument) -> str:
        if key not in self.names:
            self.names[key], lines = f"n{len(self.names)}", tuple(map(str, label))
            width, height = max(map(svg.text_width, lines)) + 10, len(lines) * svg.LINE_HEIGHT + 8
            Box(0, 0, width, height, lines, "sc-block", link or "").add_to(self.dot, self.names[key])
        return self.names[key]

    def edge(self, tail: str, head: str) -> None:
        if (tail, head) not in self._edges:
            self._edges.add((tail, head))
            self.dot.edge(tail, head)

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
    title = msg("Trace graph of {function}", function=function.id)
    return Diagram(graph.dot.source, "dot", title, description)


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
