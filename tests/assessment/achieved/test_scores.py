"""CCF (ISO 19014-2, Table A.7) and HSR (7.4, Tables 1 and 2)."""

from fractions import Fraction

import pytest

from cases import CCF_65, design, part, steps_of
from mkdocs_safety_case.standards.built_in_tables import Lookup, Tables
from mkdocs_safety_case.standards.formulas import dc_from_hsr

POINTS = {
    "separation": 15,
    "diversity": 20,
    "overload": 15,
    "well_tried": 5,
    "fmea": 5,
    "training": 5,
    "emc": 25,
    "environment": 10,
}
VALVE = {"technology": "hydraulic", "well_tried": "Proven"}


def hsr(met, not_applicable=""):
    return {
        "met": dict.fromkeys(met, "Designed so"),
        "not_applicable": dict.fromkeys(not_applicable, "No bearing"),
    }


@pytest.mark.parametrize(("measure", "points"), POINTS.items())
def test_each_ccf_measure(project, measure, points):
    score = project.one(design("B", ccf={measure: "Done so"})).subsystem.ccf
    assert score.total == points
    assert [(line.name, line.points, line.state) for line in score.lines] == [
        (name, value, "claimed" if name == measure else "not claimed") for name, value in POINTS.items()
    ]
    assert all(line.meaning for line in score.lines)


@pytest.mark.parametrize(
    "denial",
    [
        False,
        "no",
        "NO",
        "None",
        "n/a",
        "N/A",
        "not met",
        "Not Met.",
        "-",
        "–",
        "—",
        "TODO",
        "todo: ask",
        "TBD",
        "",
        "?",
        "No, see later",
        "нет",
    ],
)
def test_a_denial_or_placeholder_claims_nothing(project, denial):
    outcome = project.one(design(3, ccf=CCF_65 | {"emc": denial}))
    assert (outcome.subsystem.ccf.total, outcome.level) == (40, None)


@pytest.mark.parametrize("text", ["No shared wiring", "Nonetheless tested", "No. 4711 of the test log"])
def test_words_that_only_begin_like_a_denial_claim(project, text):
    assert project.one(design(3, ccf=CCF_65 | {"emc": text})).codes == set()


def test_a_bare_yes_claims_with_a_warning(project):
    outcome = project.one(design(3, ccf=CCF_65 | {"emc": True, "fmea": "Yes"}))
    assert (outcome.subsystem.ccf.total, outcome.key_at("unjustified-claim")) == (70, "ccf")
    assert "claims CCF fmea, emc without" in outcome.finding("unjustified-claim").message
    assert project.one(design(1, hsr={"met": {"A": True}})).key_at("unjustified-claim") == "hsr"


@pytest.mark.parametrize(
    ("met", "set_aside", "score"),
    [
        *((letter, "", 20 if letter == "D" else 10) for letter in "ABCDEFGHI"),
        ("ABFGH", "I", Fraction(500, 9)),
        ("", "", 0),
        ("A", "BCDEFGHI", 100),
    ],
)
def test_the_hsr_score(project, met, set_aside, score):
    assert project.one(design(1, hsr=hsr(met, set_aside))).subsystem.hsr.total == score


@pytest.mark.parametrize(
    ("score", "dc"), [("49.999", 0), ("50", 60), ("80", 60), ("80.001", 90), ("100", 90)]
)
def test_both_sides_of_the_hsr_borders(score, dc):
    assert dc_from_hsr(Lookup(Tables()), Fraction(score)) == dc


@pytest.mark.parametrize(
    ("met", "category", "high", "level"),
    [
        ("ABCEF", "B", False, "b"),
        ("ABCEF", "2M", False, "b"),
        ("ABCEF", "1", True, "c"),
        ("ABCEF", "2M", True, "c"),
        ("ABCDEFGH", "B", False, "b"),
        ("ABCDEFGH", "2M", False, "c"),
        ("ABCDEFGH", "1", True, "c"),
        ("ABCDEFGH", "2M", True, "d"),
        ("ABCE", "2M", True, None),
    ],
)
@pytest.mark.parametrize("rating", ["table", "pfhd"])
def test_every_cell_of_table_2(project, met, category, high, level, rating):
    project.machine(rating=rating)
    # Together 100 or 25 years. The switch has the DC that the score gives the valve.
    switch = part("Switch", mttfd=40, dc=90 if "D" in met else 60, well_tried="Proven")
    channel = [part(mttfd=100, **VALVE)] if high else [part(mttfd=70, **VALVE), switch]
    assert project.one(design(category, channel=channel, hsr=hsr(met))).level == level


def test_hsr_gives_the_dc_only_of_hydraulic_parts_that_have_none(project):
    channel = [part("Valve", **VALVE), part("Own", dc=0, **VALVE), part("Switch", technology="electrical")]
    subsystem = project.one(
        design("2M", channel=channel, test_channel=[part(**VALVE)], hsr=hsr("ABCDEFGH", "I"))
    ).subsystem
    assert [each.dc for each in subsystem.parts] == [90, 0, 0, 0]
    assert str(subsystem.parts[0].dc_working) == "From the HSR score"
    assert steps_of(subsystem)[0] == (
        "HSR",
        "t / (100 − q) × 100 = 90 / (100 − 10) × 100",
        "100 %, so DC 90 %",
    )
    assert [(line.name, line.points, line.state, line.claim.text) for line in subsystem.hsr.lines[-2:]] == [
        ("H", 10, "claimed", "Designed so"),
        ("I", 10, "not applicable", "No bearing"),
    ]
    assert all(line.meaning for line in subsystem.hsr.lines)


def test_outside_category_2m_hsr_is_only_shown(project):
    subsystem = project.one(design(2, channel=[part(**VALVE)], hsr=hsr("ABCDEFGH"))).subsystem
    assert (subsystem.hsr.total, subsystem.dcavg, subsystem.level) == (90, 0, None)
    assert (subsystem.hsr.lines[-1].state, steps_of(subsystem)[0][2]) == (
        "not claimed",
        "90 %; not used outside category 2M",
    )


def test_with_every_part_excluded_category_2m_has_the_dc_of_its_hsr(project):
    channel = [part(fault_exclusion="Proof-tested", technology="hydraulic")]
    outcome = project.one(design("2M", channel=channel, hsr=hsr("ABCDEFGH")))
    assert (outcome.subsystem.dcavg, outcome.level) == (90, "d")
    assert ("DCavg", "Every part is excluded, so the DC is that of the HSR score", "90 %") in steps_of(
        outcome.subsystem
    )


@pytest.mark.parametrize("scores", [hsr("AB", "B"), hsr("", "ABCDEFGHI")])
def test_a_contradictory_hsr_leaves_no_level(project, scores):
    outcome = project.one(design("2M", hsr=scores))
    assert (outcome.level, outcome.subsystem.hsr, outcome.key_at("invalid-hsr")) == (None, None, "hsr")


def test_scores_are_kept_for_a_subsystem_with_a_broken_part(project):
    subsystem = project.one(design("2M", channel=[part(mttfd=None)], hsr=hsr("A"))).subsystem
    assert (subsystem.ccf.total, subsystem.hsr.total) == (65, 10)
