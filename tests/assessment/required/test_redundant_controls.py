"""ISO/TS 15998-2, A.4.1; and a function that only mutes (ISO 19014-2, 5.1)."""

import pytest

from cases import bought, design, graph, hazard, steps_of


@pytest.fixture
def lowered(project):
    """SF needs e, and names OTHER as its redundant control."""
    project.record("hazards/h.md", **hazard(graph("S3", "F2", "P2")))
    reduction = {
        "hazard": "HZ",
        "kind": "redundant-control",
        "function": "OTHER",
        "independence": "yes, own supply",
    }
    project.function(bought("d") | {"tag": "A1"}, hazards=["HZ"], reductions=[reduction])

    def beside(subsystem=None, **keys):
        project.function(subsystem or bought("d", "S2") | {"tag": "A2"}, id="OTHER", **keys)
        outcome = project.assess()
        return outcome, outcome.machine.functions["OTHER"]

    return beside


def test_the_other_control_takes_the_lowered_level(project, lowered):
    project.function(bought("c", "S3"), id="MUTER", hazards=[], mutes=["OTHER"])
    outcome, other = lowered(mplr="QM")
    assert (outcome.function.mplr, other.mplr, other.requirement.overall, other.met) == ("d", "d", "d", True)
    assert steps_of(other.requirement) == [
        ("Highest of the hazards", "HZ-OTHER: QM", "QM"),
        ("Redundant control", "At least the lowered level of SF", "d"),
    ]
    assert (
        "reductions" in {cell.table for cell in other.requirement.basis},
        other.requirement.as_redundant_control,
    ) == (True, "d")
    assert outcome.machine.functions["MUTER"].mplr == "d"


@pytest.mark.parametrize("own", ["d", "e"])
def test_it_keeps_a_level_of_its_own_that_is_no_lower(lowered, own):
    outcome, other = lowered(mplr=own)
    assert (outcome.function.mplr, other.mplr, len(other.requirement.steps)) == ("d", own, 1)


@pytest.mark.parametrize(
    ("subsystem", "keys", "words"),
    [
        (design(2, id="S2", ote="warning"), {}, "OTHER achieves no level, and must itself reach d"),
        (None, {"response_time": "2 s", "process_safety_time": "1 s"}, "OTHER achieves no level"),
        (None, {"hazards": []}, "OTHER has no MPLr of its own"),
        (bought("d", "S2") | {"tag": "-a1"}, {}, "OTHER shares the part tagged A1"),
    ],
)
def test_one_that_fails_a_rule_at_that_level_lowers_nothing(lowered, subsystem, keys, words):
    outcome, other = lowered(subsystem, **keys)
    assert (outcome.function.mplr, other.mplr != "d") == ("e", True)
    assert words in outcome.finding("invalid-reduction").message


@pytest.mark.parametrize(
    ("target", "result", "mplr"), [("OTHER", "failed", "e"), ("S2", "failed", "e"), ("OTHER", "open", "d")]
)
def test_one_with_a_failed_verification_lowers_nothing(project, lowered, target, result, mplr):
    project.record("verifications/v.md", id="VR", verifies=[target], result=result)
    outcome, _ = lowered()
    assert outcome.function.mplr == mplr
    assert mplr == "d" or "OTHER has failed (VR)" in outcome.finding("invalid-reduction").message


def test_under_rule_set_2_it_names_the_hazard(project, lowered):
    project.machine(rule_set=2)
    outcome, _ = lowered()
    assert (outcome.function.mplr, "must name HZ" in outcome.finding("invalid-reduction").message) == (
        "e",
        True,
    )
    assert lowered(hazards=["HZ"])[0].function.mplr == "d"


def test_another_kind_of_reduction_raises_no_function(project, lowered):
    project.edit("m/functions/SF.md", "redundant-control", "advance-warning\n  measure: An alarm")
    outcome, other = lowered()
    assert (outcome.function.mplr, other.mplr) == ("d", "a")


@pytest.mark.parametrize(
    ("keys", "muted", "mplr"),
    [
        ({}, {"mplr": "c"}, "c"),
        ({}, {"hazards": [], "mutes": ["THIRD"]}, "b"),
        ({}, {"hazards": [], "mutes": ["SF"]}, None),
        ({"muting_assessment": "RA-9 shows a lower level"}, {}, None),
        ({"reductions": [{"hazard": "HZ-MUTED", "kind": "advance-warning"}]}, {}, None),
    ],
)
def test_a_function_that_only_mutes_needs_no_hazard(project, keys, muted, mplr):
    project.function(bought("e", "S3"), id="THIRD", mplr="b")
    project.function(bought("e", "S2"), id="MUTED", **muted)
    outcome = project.one(bought("e"), hazards=[], mutes=["MUTED"], **keys)
    assert (outcome.function.mplr, outcome.function.requirement.overall, "no-scenario" in outcome.codes) == (
        mplr,
        mplr,
        mplr is None,
    )


def also(project, keys):
    project.edit("m/functions/SF.md", "id: SF", f"id: SF\n{keys}")


@pytest.mark.parametrize(
    ("ours", "theirs", "rule_set", "words"),
    [
        ("mutes: [OTHER]", {}, 1, "SF mutes OTHER."),
        ("", {"mutes": ["SF"]}, 1, "OTHER mutes SF."),
        ("process_safety_time: 1 s", {"response_time": "1 s"}, 1, "OTHER responds too slowly"),
        ("process_safety_time: 2 s", {"response_time": "1 s"}, 1, None),
        ("process_safety_time: 2 s", {}, 1, None),
        ("modes: [road, work, park]", {"modes": ["Work"]}, 2, "not active in the mode road or park."),
        ("modes: [road]", {"modes": ["work"]}, 1, None),
        ("modes: [road]", {}, 2, None),
        ("failure: on-demand", {}, 2, None),
    ],
)
def test_what_the_two_functions_say_against_each_other(project, lowered, ours, theirs, rule_set, words):
    project.machine(rule_set=rule_set)
    also(project, ours)
    outcome, _ = lowered(hazards=["HZ"], **theirs)
    assert ("invalid-reduction" in outcome.codes) == bool(words)
    assert words in outcome.finding("invalid-reduction").message if words else outcome.function.mplr == "d"


@pytest.mark.parametrize(
    ("tag", "mutes", "ours", "muters"),
    [
        ("A3", ["OTHER"], "d", "d"),
        ("A3", ["SF"], "d", "d"),
        ("A2", ["OTHER"], "d", "d"),
        ("A3", ["SF", "OTHER"], "d", "e"),
        ("A1", ["OTHER"], "e", "a"),
        ("A2", ["SF"], "e", "e"),
    ],
)
def test_a_third_function_that_mutes_the_controls(project, lowered, tag, mutes, ours, muters):
    project.function(bought("d", "S3") | {"tag": tag}, id="MUTER", mutes=mutes)
    outcome, _ = lowered()
    muter = outcome.machine.functions["MUTER"]
    assert (outcome.function.mplr, muter.mplr) == (ours, muters)
    assert str(muter.requirement.steps[-1].working).endswith("SF needs e") == (len(mutes) == 2)
    assert str(muter.requirement.steps[-1].working).startswith("At least the level of")


def test_a_warning_function_that_shares_a_part_lowers_nothing(project, lowered):
    project.edit("m/functions/SF.md", "redundant-control", "advance-warning\n  measure: An alarm")
    assert lowered(bought("d", "S2") | {"tag": "A1"})[0].function.mplr == "e"


@pytest.mark.parametrize("kind", ["disablement", "countering"])
@pytest.mark.parametrize(
    ("rule_set", "failure", "mplr"), [(2, "on-demand", "e"), (2, "uncommanded", "d"), (1, "on-demand", "d")]
)
def test_two_reductions_help_only_against_uncommanded_motion(project, kind, rule_set, failure, mplr):
    project.machine(rule_set=rule_set)
    reduction = {
        "hazard": "HZ",
        "kind": kind,
        "measure": "A lever",
        "independence": "yes, apart",
        "positive_disable": "yes, a brake",
    }
    hazards = [hazard(graph("S3", "F2", "P2", person="bystander"))]
    assert (
        project.one(bought("e"), failure=failure, hazards=hazards, reductions=[reduction]).function.mplr
        == mplr
    )
