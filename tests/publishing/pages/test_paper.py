"""On paper each fact is printed once, and none is lost."""

import zipfile

import pytest
from pypdf import PdfReader

from cases import REPOSITORY, design, graph, hazard, part, single, use
from mkdocs_safety_case.model import display
from mkdocs_safety_case.model.messages import Years
from mkdocs_safety_case.publishing.documents.content.html_tree import parse
from sites import sweep
from technical_files import TechnicalFile

SAMPLES = ["wheel-loader", sweep("wheel-loader-high-lift"), sweep("crawler-excavator")]
CLAIMS = (
    "source", "well_tried", "fault_exclusion", "internal_redundancy", "operating_environment",
    "stress_level", "environment_evidence", "safety_principles",
)  # fmt: skip


def figures_of_subsystem(s):
    yield from (text for step in s.steps for text in (step.working, step.result))
    yield from (condition.text for condition in s.conditions)
    if s.pfhd:
        yield f"level {s.level}, PFHd {display.rate(s.pfhd)}"
    for score in filter(None, (s.ccf, s.hsr)):
        yield f"Score {display.figure(score.total)}"
        yield from (str(line.claim) for line in score.lines if line.claim.justified and not line.answers)
        yield from (str(a.claim) for line in score.lines for a in line.answers if a.claim.justified)
    for r in s.parts:
        if r.t10d:
            yield f"T10d {Years(r.t10d)}"
        if r.mttfd:
            has_dc = s.category.has_diagnostics and r.channel != "test_channel"
            row = [r.part.qty, display.figure(r.mttfd), display.term(r.failure_rate)]
            yield " ".join(map(str, [*row, display.figure(r.dc)] if has_dc else row))
            yield r.mttfd_working


def facts_of(result):
    """Each with the page that must have it; with none, any page may."""
    for each in result.hazards.values():
        for s in each.scenarios:
            yield "hazards", f"{s.working} {s.level} {s.scenario.rationale.text or s.scenario.source.text}"
    for name, f in result.functions.items():
        page = f"functions/{name}"
        yield page, f"MPLr {f.mplr}"
        yield page, f"MPLa {f.mpla or ('excluded' if f.chain.excluded else 'none')}"
        yield from ((page, f"{step.working} {step.result}") for step in f.requirement.steps + f.chain.steps)
        for text in (f.function.trigger, f.function.reaction, f.function.safe_state):
            yield "specification", str(text or "")
        for time in filter(None, (f.function.response_time, f.function.process_safety_time)):
            yield "specification", display.duration(time)
        yield from (("verifications", line.reason) for line in result.checklists[name])
        for s in f.subsystems:
            yield from ((page, text) for text in figures_of_subsystem(s))
            claims = [getattr(r.part, key) for r in s.parts if s.kind != "exempt" for key in CLAIMS]
            claims += [s.subsystem.fault_exclusion, s.declared and s.declared.source]
            yield from ((None, str(claim)) for claim in claims if claim)
    for each in result.parts.values():
        if each.operations:
            yield "fitted", display.given(each.operations.nop)
    yield from (("findings", waiver.justification) for waiver in result.waived)
    yield from (
        (None, file.sha256) for file in result.case.attachments.values() if file.path.suffix != ".svg"
    )


@pytest.mark.parametrize("machine", SAMPLES)
def test_every_figure_of_the_assessment_is_printed_and_every_link_leads_somewhere(sample_file, machine):
    file = sample_file(machine, True)
    facts = list(facts_of(file.result))
    pages = {page: file.page(page) if page else file.text for page in {page for page, _ in facts}}
    assert len(facts) > 40
    assert [(page, text) for page, text in facts if str(text) not in pages[page]] == []
    nodes = [(path, node) for path, html in file.html.items() for node in parse(html).descendants()]
    places = {(path, node.attributes.get("id", "")) for path, node in nodes}
    targets = {node.target() for _, node in nodes if node.target()}
    inside = {each for each in targets if each[0].startswith(file.root) and "/files/" not in each[0]}
    assert (len(inside) > 10, inside - places) == (True, set())


def test_the_loader_says_each_thing_once_and_a_third_less(sample_file):
    paper, site = sample_file("wheel-loader", True), sample_file("wheel-loader", False)
    once = [
        "The machine could cross into oncoming traffic",
        "The operator raises the armrest",
        "Spring-returned, and safe without current",
        "35 bar of pilot pressure",
        "Proof-tested to four times the relief pressure",
        "Illustrative certificate",
        "Signal paths are kept apart",
        "Works in the expected environment",
        "It is one hand-operated switch",
    ]
    assert {text: paper.text.count(text) for text in once} == dict.fromkeys(once, 1)
    assert [text for text in once if site.text.count(text) < 2] == []
    newer = ("fault-analysis", "validation-plan", "conformity")
    short, full = (
        len(each.text.split()) - sum(len(each.page(name).split()) for name in newer) for each in (paper, site)
    )
    assert short < full * 2 / 3
    # The logic diagram and a bar chart; the site adds two risk graphs and the trace graph.
    assert [each.html[f"{each.root}functions/SF-07/"].count("<svg") for each in (paper, site)] == [2, 5]


def test_a_use_prints_what_it_adds_to_its_component_and_its_fitted_part(project):
    project.record("components/c.md", id="CP", mttfd=50, source="Sheet 7", well_tried="Old faithful")
    project.machine(fitted=[{"tag": "K1", "mttfd": 60, "source": "Sheet 8", "stress_level": "Half load"}])
    parts = [{"component": "CP"}, {"component": "CP", "well_tried": "Derated here"}, use("K1")]
    project.function(design("B", channel=parts))
    file = TechnicalFile(project)
    texts = ("Sheet 7", "Old faithful", "Derated here", "Sheet 8", "Half load")
    assert [file.text.count(text) for text in texts] == [1] * 5
    assert [text for text in texts if text in file.page("functions/SF")] == ["Derated here"]


def test_a_shared_subsystem_is_worked_once_but_timed_for_each_function(project):
    shared = design(2, dc=90, diagnostic_interval="20 ms", fault_reaction_time="30 ms")
    project.record("subsystems/s.md", **shared)
    project.function("SS", id="A", process_safety_time="400 ms")
    project.function("SS", id="B", process_safety_time="700 ms")
    file = TechnicalFile(project)
    first, second = file.page("functions/A"), file.page("functions/B")
    assert "SS first; SS tester – – SS" in file.page("parts")
    assert ("Score 65" in first, "Score 65" in second) == (True, False)
    assert "Category 2: level d. Its working is under A." in second
    assert ("safety time, 400 ms" in first, "safety time, 700 ms" in second) == (True, True)


def test_what_is_wrong_stays_in_sight(project):
    project.function(design(1, channel=[part("Relay")]), mplr="c")
    project.record("hazards/h.md", **hazard(graph("S2", "F1", "P2"), id="HZ-9"))
    project.record("hazards/i.md", id="HZ-10")
    file = TechnicalFile(project)
    errors = [finding.message for finding in file.result.findings_on(file.result.functions["SF"].function)]
    page = file.page("functions/SF")
    assert ("Not met" in page, "9 items open" in page, any(text in page for text in errors)) == (True,) * 3
    assert "△ No function guards it. Any S2 F1 P2 Risk graph of ISO/TS 15998-2 c" in file.page("hazards")
    assert "✗ No scenario is assessed." in file.page("hazards")
    assert "HZ-9 △ No function" in file.page("traceability")


@pytest.mark.parametrize("block", ["Ours", "Ours {{ super() }}", "{% if on_paper %}Ours{% endif %}"])
def test_a_replaced_block_brings_the_repeats_back_unless_it_knows_of_paper(project, block):
    project.function(design(3), trigger="The lever drops")
    own = f'{{% extends "built-in/specification.html" %}}{{% block sc_function %}}{block}{{% endblock %}}'
    project.write("../../templates/specification.html", own)
    file = TechnicalFile(project)
    assert ("Ours" in file.text, "The lever drops" in file.page("functions/SF")) == (True, block == "Ours")


@pytest.mark.sweep
def test_any_one_template_of_release_0_1_loses_no_figure(project):
    project.copy_sample()
    with zipfile.ZipFile(REPOSITORY / "tests/compatibility/release-0.1/templates.zip") as archive:
        for name in ("hazards", "verifications", "functions", "function", "macros", "subsystem", "component"):
            path = project.write(f"../../templates/{name}.html", archive.read(f"{name}.html"))
            text = TechnicalFile(project, "wheel-loader").text
            kept = ("oncoming traffic", "It has no FPGA", "Revision history", "rating of 100 bar", "EX-2300")
            assert [each for each in kept if each not in text] == [], name
            path.unlink()


def test_what_a_use_says_against_its_component_or_beside_an_exclusion_is_printed(project, cli):
    project.record(
        "components/c.md", id="CP", mttfd="100 years", source="Sheet", well_tried="yes, by Annex C"
    )
    project.write("evidence/TR-17.txt", "Report")
    hose = part("Hose", fault_exclusion="yes, sleeved", source="Burst test 9")
    valve = {"tag": "Y1", "component": "CP", "well_tried": "no, run above its rating"}
    project.function(single(valve, hose), body="See the [test report](TR-17.txt).")
    cli("export", "--format", "pdf", "--output", "out")
    text = " ".join(
        " ".join(
            page.extract_text() for page in PdfReader(project.folder / "out/m/technical-file.pdf").pages
        ).split()
    )
    assert [
        each for each in ("no, run above its rating", "Burst test 9", "(TR-17.txt)") if each not in text
    ] == []
