"""Alternative architectures (ISO 19014-2, 7.5.1)."""

import pytest

from cases import HOSTILE, YES_65, bought, design, part
from sites import Html

ALTERNATIVE = {"justification": "yes, a spring stands in for the valve", "analysis": "Fault tree 7", "hft": 1}


def block(tag, role):
    return part(tag, tag=tag, role=role, mttfd="100 years", dc=90)


def lopsided(alternative=ALTERNATIVE, **keys):
    """Its second channel has no output."""
    channels = {
        "channel": [block("B1", "input"), block("Y1", "output")],
        "second_channel": [block("B2", "input")],
    }
    return design(3, ccf=YES_65, alternative_architecture=alternative, **channels | keys)


def test_it_silences_the_doubt_about_the_shape_and_earns_nothing(project):
    project.machine(rule_set=2)
    plain, justified = project.one(lopsided(None)), project.one(lopsided())
    assert (plain.codes, justified.codes) == ({"design-in-doubt"}, set())
    assert (justified.level, justified.function.pfhd) == ("d", plain.function.pfhd)


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"test_rate": 0.5}, "design-in-doubt"),
        ({"second_channel": [block("B1", "input")]}, "common-cause"),
        ({"second_channel": None}, "category-not-met"),
    ],
)
def test_every_other_check_stays(project, keys, code):
    project.machine(rule_set=2)
    assert code in project.one(lopsided(**keys)).codes


@pytest.mark.parametrize(
    "lack",
    [
        {"justification": None},
        {"justification": "yes"},
        {"justification": "Not analysed"},
        {"analysis": "TBD"},
        {"hft": 0},
        {"hft": None},
    ],
)
def test_an_alternative_that_lacks_something_has_no_level(project, lack):
    outcome = project.one(lopsided(ALTERNATIVE | lack))
    assert (outcome.level, outcome.key_at("invalid-architecture")) == (None, "alternative_architecture")


def test_one_channel_needs_no_fault_tolerance(project):
    assert project.one(design(2, alternative_architecture=ALTERNATIVE | {"hft": 0})).level == "d"


def test_it_needs_a_category(project):
    outcome = project.one(bought("d") | {"alternative_architecture": ALTERNATIVE})
    assert (outcome.level, outcome.key_at("invalid-subsystem")) == (None, "alternative_architecture")


def test_it_is_shown_above_the_diagram(project, cli):
    project.function(lopsided(ALTERNATIVE | {"analysis": HOSTILE}))
    text = Html(project.build() / "safety/m/technical-file/functions/SF/index.html").text
    assert text.index(f"Analysis: {HOSTILE}") < text.index("Category 3, alternative architecture")
    assert "Justification: yes, a spring stands in" in cli("explain", "SF").out
