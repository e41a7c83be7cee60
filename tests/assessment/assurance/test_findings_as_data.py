"""A finding has a subject, and a page names what the terminal spells as a key."""

from dataclasses import replace

import pytest

from cases import Project, bought, design, hazard, part, stated
from mkdocs_safety_case.assessment.assessor import findings_of_all
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.messages import PAGE, ByPlace

RISK = {"method": "iso-19014-1", "severity": "S3", "exposure": "E2", "controllability": "C3"}


@pytest.fixture(scope="module")
def outcome(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("case"))
    project.machine(form="wheel-loader", modes=["working"])
    scenarios = [stated("a", source=None, person=person) for person in ("operator", "operator", "bystander")]
    parts = [part(name, tag=tag, well_tried="Planned for May") for name, tag in (("A", "-Y1"), ("B", None))]
    hazards = [hazard(*scenarios, failure_mode="all-brakes-lost")]
    project.function(bought("e", "S2"), id="OTHER", hazards=[hazard(RISK, id="H2")])
    return project.one(design("B", channel=parts), hazards=hazards, modes=["road", "service"])


@pytest.mark.parametrize(
    ("code", "subjects"),
    [
        ("missing-source", [("bystander",), ("operator", "1"), ("operator", "2")]),
        ("claim-not-counted", [("-Y1", "well_tried"), ("channel", "B", "well_tried")]),
        ("unknown-mode", [("road",), ("service",)]),
        ("below-generic-level", [("all-brakes-lost",)]),
        ("unconfirmed-table", [("iso-19014-1", "hazards")]),
    ],
)
def test_findings_of_one_code_differ_in_subject(outcome, code, subjects):
    assert sorted(finding.subject for finding in outcome.findings if finding.code == code) == subjects


@pytest.mark.parametrize(
    ("code", "in_terminal", "on_page"),
    [
        ("generic-gap", "covers engine-start, which", "covers “The engine starts by itself”, which"),
        ("below-generic-level", "for all-brakes-lost. Check", "for “No brake works”. Check"),
        ("checklist-open", "interaction, fpga-asic,", "interaction, FPGA and ASIC design,"),
        ("checklist-open", "or under 'not_applicable'.", "or give the reason why it does not apply."),
        ("unconfirmed-table", "the table iso-19014-1, which", "”, which is unconfirmed"),
    ],
)
def test_a_page_names_the_keys(outcome, code, in_terminal, on_page):
    found = [each for each in outcome.findings if each.code == code and in_terminal in each.message]
    assert {on_page in each.sentence.shown(PAGE) for each in found} == {True}


def test_what_only_a_page_shows_makes_no_second_finding(outcome):
    base = outcome.machine
    old, new = (Code.UNCONFIRMED_TABLE.at(base.machine.at(), ByPlace("t", title)) for title in ("Old", "New"))
    machines = [replace(base, findings=(old,)), replace(base, findings=(new,), base=base)]
    assert [(each.message, each.models) for each in findings_of_all(machines)] == [("t", ())]
