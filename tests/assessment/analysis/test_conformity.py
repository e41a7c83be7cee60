"""The index says where each item is dealt with, and is open by default."""

import pytest

from cases import bought, design, part, single
from mkdocs_safety_case.assessment.analysis.conformity import ARISES, CHECKS, Index
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.verifications import CHECKLIST
from mkdocs_safety_case.standards.requirements import item_lists, requirement_named
from models import model
from sites import Html

ITEMS = [item for each in item_lists() for item in each.items]
DOCUMENT = {"title": "Drawings", "number": "D-4711", "revision": "0"}


def line(project, name, machine=0):
    return Index(project.assess().assessment.machines[machine]).line_of(requirement_named(name))


def test_the_lists_name_only_what_exists():
    codes = {code.text for code in Code}
    for item in ITEMS:
        assert set(item.codes) <= codes, item.id
        assert (
            item.check in ("", *CHECKS),
            item.arises in ("", *ARISES),
            item.checklist in ("", *CHECKLIST),
        ) == (True,) * 3
        assert item.applies_with in ("", *ARISES)
        assert item.sections or item.outside, item.id
    assert len({item.id for item in ITEMS}) == len(ITEMS)


def test_each_point_of_the_regulation_is_listed():
    """Annex IV has (a) to (o), with (b) in two. 1.1.9 has 5 paragraphs, and 1.2.1 lists of 6, 3 and 8."""
    ids = [item.id for item in ITEMS]
    assert [name[3] for name in ids if name.startswith("IV/")] == list("abbcdefghijklmno")
    assert [name.rpartition("/")[2] for name in ids if "1.1.9" in name] == ["1", "2a", "2b", "3", "4", "5"]
    points = [
        f"{number}{letter}"
        for number, letters in ((2, "abcdef"), (3, "abc"), (4, "abcdefgh"))
        for letter in letters
    ]
    assert [name.rpartition("/")[2] for name in ids if "/1.2.1" in name] == ["1", *points, "5"]


def test_with_no_function_nothing_is_answered(project):
    assert {line(project, item.id).state for item in ITEMS} == {"open"}


def test_no_item_of_the_regulation_is_answered_by_this_file_alone(project):
    project.function(bought("d"))
    index = Index(project.assess().machine)
    assert {index.line_of(item).state for item in ITEMS if item.id.startswith("I")} == {"open"}


@pytest.mark.parametrize(
    ("name", "subsystem", "mplr", "state"),
    [
        ("7.1/1", bought("d"), "d", "in this file"),
        ("7.1/1", bought("c"), "d", "open"),
        ("7.1/d", bought("d"), "d", "nothing recorded"),
        ("7.1/d", design("B", mttfd=4), "b", "open"),
        ("7.1/e", design("3", dc=84), "e", "open"),
        ("7.1/f", design("3"), "d", "in this file"),
        ("7.1/f", design("3", ccf=None), "d", "open"),
        ("7.2.1/2", design("3"), "d", "open"),
        ("6.2/2", bought("d"), "d", "open"),
        ("6.2/6", bought("d"), "d", "open"),
        ("6.3/2", bought("d"), "d", "open"),
        ("C", bought("d"), "d", "in this file"),
        ("C", bought("d", environment=None), "d", "open"),
    ],
)
def test_an_items_state_follows_the_case(project, name, subsystem, mplr, state):
    project.function(subsystem, mplr=mplr)
    assert line(project, name).state == state


def test_a_waived_warning_leaves_its_item_open(project):
    waiver = {"code": "environment-evidence", "justification": "It sits in the cab"}
    project.function(bought("d", environment=None), waivers=waiver)
    assert [str(gap.text) for gap in line(project, "C").gaps] == ["Waived warning environment-evidence"]


@pytest.mark.parametrize(
    ("name", "answer", "state", "warned"),
    [
        ("IV/c", DOCUMENT, "outside document", False),
        ("iv / C", DOCUMENT, "outside document", False),
        ("7.2.1/2", DOCUMENT, "outside document", False),
        ("7.1/1", DOCUMENT, "open", False),
        ("IV/c", DOCUMENT | {"revision": None}, "open", True),
        ("IV/c", DOCUMENT | {"revision": "tbd"}, "open", True),
        ("IV/c", DOCUMENT | {"number": "to be confirmed"}, "open", True),
        ("IV/j", {"not_applicable": "Nothing partly completed is built in"}, "not applicable", False),
        ("IV/j", {"not_applicable": "n/a"}, "open", True),
        ("IV/j", DOCUMENT | {"not_applicable": "There is none in it"}, "open", True),
        ("IV/c", {"not_applicable": "We keep no drawings"}, "open", True),
    ],
)
def test_what_an_answer_does(project, name, answer, state, warned):
    project.function(design("B"), mplr="d")
    project.machine(conformity={"items": name, **{key: value for key, value in answer.items() if value}})
    assert (line(project, name).state, "document-incomplete" in project.assess().codes) == (state, warned)


def test_an_unknown_item_is_an_error(project):
    project.machine(conformity={"items": ["IV/z"], **DOCUMENT})
    assert project.assess().errors == {"unknown-reference"}


def test_a_models_answer_takes_the_place_of_its_bases_which_is_marked(project):
    project.function(bought("d"))
    project.machine(conformity={"items": ["IV/c", "IV/h"], **DOCUMENT})
    model(project, conformity={"items": "IV/c", **DOCUMENT, "number": "X-1"})
    assert [str(answer.number) for answer in line(project, "IV/c", 1).answers] == ["X-1"]
    text = Html(project.build() / "safety/x/technical-file/conformity/index.html").text
    assert ("D-4711, revision 0 (stated for the base)" in text, "declares no conformity" in text) == (
        True,
        True,
    )


def test_an_answer_outdates_no_review(project, cli):
    project.function(bought("d"))
    cli("review", "SF", "--by", "Checker")
    project.machine(conformity={"items": "IV/c", **DOCUMENT})
    assert project.assess().machine.reviews["function", "SF"].state == "reviewed"


@pytest.mark.parametrize(
    ("name", "answer"),
    [("IV/m", {"not_applicable": "The machine has no software"}), ("7.1/2", DOCUMENT), ("5.1/5", DOCUMENT)],
)
def test_no_answer_closes_what_the_case_contradicts(project, name, answer):
    project.function(single(part(software={"level": "a", "source": "Report"})), mplr="b")
    project.record("verifications/v.md", id="VR", verifies=["SF"], covers=["environment"], result="failed")
    project.machine(conformity={"items": name, **answer})
    assert line(project, name).state == "open"
