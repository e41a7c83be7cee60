"""Names rather than keys, and nothing said of a review or a table that is not so."""

import re

import pytest

from cases import CCF_65, design, hazard, part
from sites import sweep
from technical_files import TechnicalFile

KEYS = re.compile(
    r"well_tried|not_applicable|direct-monitoring|iso-15998-2|uncommanded-braking|loss-of-energy|"
    r"all-steering-lost|coupler-release|sequence-temporal|systematic-failures|Table pfhd|used-on-road|"
    r"table iso-19014-1,|\[\[|Draft"
)
RECALLED = "An AI language model wrote the values down from memory"
both = pytest.mark.parametrize("on_paper", [True, False])


@both
@pytest.mark.parametrize(
    "machine", ["wheel-loader", sweep("wheel-loader-high-lift"), sweep("crawler-excavator")]
)
def test_the_samples_show_no_key_and_no_draft(sample_file, machine, on_paper):
    text = sample_file(machine, on_paper).text
    assert KEYS.findall(re.sub(r"\S+\.md:\d+", "a file's name", text)) == []


def test_a_ccf_measure_is_named_in_its_finding_too(project):
    project.function(design(3, ccf=CCF_65 | {"well_tried": "yes"}))
    file = TechnicalFile(project)
    assert ("claims CCF well-tried parts without" in file.text, KEYS.findall(file.text)) == (True, [])


def test_a_model_names_what_differs_and_leaves_the_users_text(project):
    project.machine(fitted=[{"tag": "K1", "mttfd": 60, "source": "Sheet", "dc_measure": "direct-monitoring"}])
    project.function(design("B", channel=[{"tag": "K1"}]))
    changed = {"tag": "K1", "dc_measure": "some-characteristics", "well_tried": "See my_notes-2"}
    project.record("../n/machine.md", id="n", based_on="m", fitted=[changed])
    page = TechnicalFile(project, "n").page("differences")
    assert "DC measure: direct monitoring → monitoring of some characteristics" in page
    assert "Well-tried: none → See my_notes-2" in page


@both
@pytest.mark.parametrize("count", [1, 2])
def test_one_part_gets_a_sentence_and_two_a_chart(project, count, on_paper):
    project.function(design("B", channel=[part(f"P{n}", mttfd=100) for n in range(count)]))
    file = TechnicalFile(project, on_paper=on_paper)
    # 1 / (100 × 8760), rounded up.
    sentence = "P0 is the only part counted in a functional channel: 1.15e-6 dangerous"
    assert ("sc-bar" in "".join(file.html.values()), sentence in file.text) == (count == 2, count == 1)


@both
def test_a_record_is_covered_only_while_its_functions_review_holds(project, cli, on_paper):
    for name in ("CP", "CP-2"):
        project.record(f"components/{name}.md", id=name, mttfd=50, source="Sheet")
    project.function(design("B", channel=[{"component": "CP"}]))
    project.function(design("B", id="SS-2", channel=[{"component": "CP-2"}]), id="SF-2")
    assert cli("review", "SF", "--by", "A Tester").status == 0
    file = TechnicalFile(project, on_paper=on_paper)
    assert "Review Covered by the review of SF Written" in file.page("components/CP")
    other = file.page("components/CP-2")
    assert ("Covered" in other, "Not reviewed" in other) == (False, not on_paper)
    assert "Not reviewed" in file.page("functions/SF-2")
    project.edit("m/components/CP.md", "50", "51")
    file = TechnicalFile(project, on_paper=on_paper)
    assert ("Covered" in file.page("components/CP"), "Outdated" in file.page("functions/SF")) == (False, True)


def test_a_review_by_an_author_is_marked_on_what_it_covers(project, cli):
    project.record("components/c.md", id="CP", mttfd=50, source="Sheet", author="A Tester")
    project.function(design("B", channel=[{"component": "CP"}]))
    cli("review", "SF", "--by", "A Tester")
    assert "Covered by the review of SF (by an author)" in TechnicalFile(project).page("components/CP")


@both
def test_a_table_is_explained_until_it_is_confirmed(project, cli, on_paper):
    values = {"severity": "S2", "exposure": "E1", "controllability": "C2", "rationale": "Reasoned"}
    project.function(design(3), hazards=[hazard({"method": "iso-19014-1", **values})])
    with_graph = "hazards" if on_paper else "functions/SF"
    file = TechnicalFile(project, on_paper=on_paper)
    assert [RECALLED in file.page(name) for name in ("basis", with_graph)] == [True, True]
    assert ("△ Unconfirmed" in file.page("basis"), "Confirmed" in file.text) == (True, False)
    assert cli("table", "iso-19014-1", "--confirm", "--by", "A Tester", "--edition", "Copy 7").status == 0
    file = TechnicalFile(project, on_paper=on_paper)
    confirmed = re.compile(r"onfirmed by A Tester on \d{4}-\d\d-\d\d against Copy 7")
    assert all(confirmed.search(file.page(name)) for name in ("basis", with_graph, "functions/SF"))
    stale = ("△ Unconfirmed", "(unconfirmed)", "unconfirmed table", "before you rely on it")
    assert ([text for text in stale if text in file.text], RECALLED in file.page(with_graph)) == ([], False)


def test_a_model_with_another_graph_of_the_same_title_shows_the_ids(project):
    for name in ("graph-a", "graph-b"):
        axes = [{"name": "harm", "values": ["slight"]}, {"name": "speed", "values": ["slow", "fast"]}]
        keys = {"title": "Our graph", "source": "Ours", "parameters": axes, "rows": [["slight", "a", "b"]]}
        project.record(f"../library/tables/{name}.md", id=name, **keys)
    project.machine(risk_method="graph-a")
    project.function(design("B"))
    project.record("../n/machine.md", id="n", based_on="m", risk_method="graph-b")
    assert "Risk method: graph-a → graph-b" in TechnicalFile(project, "n").page("differences")


def test_the_symbol_of_a_failure_rate_keeps_its_small_letter(project):
    project.record("components/c.md", id="CP", lambda_d="760 FIT", source="Sheet")
    project.function(design("B", channel=[{"component": "CP"}]))
    assert "λd 7.60e-7 per hour" in TechnicalFile(project).page("components/CP")
