import pytest

from cases import bought, design, graph, hazard, mechanical, part, stated, steps_of, without_none
from mkdocs_safety_case.assessment.required.required_levels import governing_function

E, C, B, A = (("S3", "F2", "P2"), ("S2", "F1", "P2"), ("S2", "F1", "P1"), ("S1", "F2", "P1"))


def reduction(kind="advance-warning", **keys):
    return without_none(
        {"hazard": "HZ", "kind": kind, "measure": "An alarm", "independence": "Own supply", **keys}
    )


def redundant(other="OTHER"):
    return reduction("redundant-control", function=other, measure=None)


def reduced(project, *reductions, scenarios=None, subsystem=None):
    scenarios = scenarios or [graph(*E, person="bystander")]
    return project.one(subsystem or bought("e"), hazards=[hazard(*scenarios)], reductions=list(reductions))


@pytest.mark.parametrize(
    ("path", "overall", "share"),
    [(E, "e", "d"), (C, "c", "b"), (B, "b", "a"), (A, "a", "a"), (("n/a", "F1", "P1"), "QM", "QM")],
)
def test_one_step_lower(project, path, overall, share):
    outcome = reduced(project, reduction(), scenarios=[graph(*path)])
    assert (outcome.function.mplr, outcome.function.requirement.overall, outcome.codes) == (
        share,
        overall,
        set(),
    )
    assert outcome.machine.hazards["HZ"].level == overall


def test_d_falls_to_b(project):
    project.machine(form="wheel-loader")
    scenario = hazard({"method": "generic", "person": "traffic"}, failure_mode="all-brakes-lost")
    assert project.one(bought("b"), hazards=[scenario], reductions=[reduction()]).function.mplr == "b"


def test_only_the_named_persons_scenarios_are_lowered(project):
    scenarios = [graph(*C, person="bystander"), graph(*C, person="operator")]
    requirement = reduced(
        project, reduction("disablement", person="bystander"), scenarios=scenarios
    ).function.requirement
    assert steps_of(requirement)[1:] == [
        ("Share of HZ, bystander", "Disablement (An alarm); overall c stands", "b"),
        ("This function's share", "The highest of all scenarios, as lowered", "c"),
    ]
    assert [each.kind for each in requirement.reductions] == ["disablement"]


def test_countering_with_a_positive_disable(project):
    assert reduced(project, reduction("countering", positive_disable="Park brake")).function.mplr == "d"


@pytest.mark.parametrize(
    ("faulty", "scenario", "words"),
    [
        (reduction(independence=None), None, "independence"),
        (reduction(independence="yes"), None, "independence"),
        (reduction(measure="TODO"), None, "name the other measure"),
        (reduction(hazard="ELSEWHERE"), None, "one of this function's hazards"),
        (reduction(person="traffic"), None, "a person who has a scenario"),
        (reduction(), stated("e"), "only with the methods iso-15998-2 and generic"),
        (reduction(), graph("S2", "F2", "P2", method="iso-13849-1"), "only with the methods"),
        (reduction("disablement"), graph(*E, person="operator"), "persons on the ground"),
        (reduction("disablement"), graph(*E, person="traffic"), "persons on the ground"),
        (reduction("disablement"), graph(*E), "persons on the ground"),
        (reduction("countering"), None, "positive_disable"),
        (redundant(None), None, "name another function"),
        (redundant("SF"), None, "name another function"),
    ],
)
def test_a_faulty_reduction_lowers_nothing(project, faulty, scenario, words):
    outcome = reduced(project, faulty, scenarios=scenario and [scenario])
    assert (
        outcome.function.mplr,
        outcome.function.requirement.reductions,
        outcome.key_at("invalid-reduction"),
    ) == ("e", (), "hazard")
    assert words in outcome.finding("invalid-reduction").message


def test_a_scenario_is_lowered_once(project):
    outcome = reduced(project, reduction(), reduction("disablement"))
    assert (outcome.function.mplr, outcome.errors) == ("e", {"invalid-reduction"})


def test_each_reduction_stands_by_itself(project):
    scenarios = [graph(*E, person=person) for person in ("bystander", "traffic", "operator")]
    faulty = reduction(person="operator", measure=None)
    outcome = reduced(
        project, faulty, reduction(person="bystander"), reduction(person="traffic"), scenarios=scenarios
    )
    assert (outcome.function.mplr, len(outcome.function.requirement.reductions)) == ("e", 2)
    assert (
        reduced(
            project, reduction(person="bystander"), reduction(person="traffic"), scenarios=scenarios[:2]
        ).function.mplr
        == "d"
    )


@pytest.mark.parametrize(
    ("other", "mplr", "words"),
    [
        (bought("d", "S2"), "d", ""),
        (bought("c", "S2"), "e", "OTHER achieves c, and must itself reach d"),
        (mechanical(), "e", "OTHER is excluded as a whole"),
        ("SS", "e", "OTHER shares the subsystem SS"),
        (design(3, id="S2", channel=[part(tag="Y1", dc=90)]), "e", "OTHER shares the part tagged Y1"),
    ],
)
def test_a_redundant_control_must_reach_the_level_and_share_nothing(project, other, mplr, words):
    project.function(other, id="OTHER")
    outcome = reduced(project, redundant(), subsystem=design(4, channel=[part(tag="Y1", dc=99)]))
    assert outcome.function.mplr == mplr
    if words:
        assert words in outcome.finding("invalid-reduction").message
    else:
        assert steps_of(outcome.function.requirement)[1] == (
            "Share of HZ",
            "Redundant control (OTHER); overall e stands",
            "d",
        )


@pytest.mark.parametrize(
    ("other", "mplr"),
    [
        ({"mplr": "c"}, "d"),
        ({"mplr": "e"}, "e"),
        ({"mplr": "c", "mutes": ["THIRD"]}, "e"),
        ({"hazards": []}, "e"),
    ],
)
def test_a_redundant_control_is_judged_at_its_own_full_level(project, other, mplr):
    project.function(bought("e", "S3"), id="THIRD", mplr="e")
    # A warning is enough up to d.
    project.function(design(2, id="S2", ote="warning", operator_reaction="Ten seconds"), id="OTHER", **other)
    assert reduced(project, redundant()).function.mplr == mplr


def test_a_reduction_rests_on_the_tables_behind_the_redundant_control(project):
    project.function(bought(None, "S2", sil=2), id="OTHER")
    assert any(
        "The MPLr of SF rests on the table declared" in f.message
        for f in reduced(project, redundant()).findings
    )


class TestMuting:
    def test_a_function_takes_the_level_of_what_it_mutes(self, project):
        project.function(bought("e", "S2"), id="MUTED", mplr="d")
        requirement = project.one(bought("c"), mplr="b", mutes=["MUTED"]).function.requirement
        assert (requirement.level, requirement.overall) == ("d", "d")
        assert steps_of(requirement) == [
            ("Highest of the hazards", "HZ-SF: b", "b"),
            ("Muting", "At least the level of MUTED (d)", "d"),
        ]
        assert project.one(bought("e"), mplr="e", mutes=["MUTED"]).function.mplr == "e"

    def test_through_a_chain_and_round_a_circle(self, project):
        project.function(bought("e", "S2"), id="B", mplr="a", mutes=["C"])
        project.function(bought("e", "S3"), id="C", mplr="e", mutes=["SF"])
        assert {
            function.mplr for function in project.one(bought("e"), mutes=["B"]).machine.functions.values()
        } == {"e"}

    @pytest.mark.parametrize(
        ("assessment", "mplr"), [("Assessment RA-9 to ISO 19014-1", "b"), ("yes", "d"), ("TODO", "d")]
    )
    def test_unless_an_assessment_shows_another_level(self, project, assessment, mplr):
        project.function(bought("e", "S2"), id="MUTED", mplr="d")
        requirement = project.one(
            bought("e"), mplr="b", mutes=["MUTED"], muting_assessment=assessment
        ).function.requirement
        assert (requirement.level, steps_of(requirement)[-1][::2]) == (mplr, ("Muting", mplr))
        assert len(project.one(bought("e"), muting_assessment=assessment).function.requirement.steps) == 1

    def test_an_unknown_or_unconfirmed_level_carries_over(self, project):
        project.function(bought("e", "S2"), id="MUTED", hazards=[])
        assert project.one(bought("e"), mutes=["MUTED"]).function.mplr is None
        scenario = {"method": "iso-19014-1", "severity": "S1", "exposure": "E1", "controllability": "C3"}
        project.function(bought("e", "S2"), id="MUTED", hazards=[hazard(scenario)])
        assert {f.record for f in project.assess().findings if f.code == "unconfirmed-table"} == {
            "SF",
            "MUTED",
        }


def test_conflicting_functions_keep_their_levels(project):
    project.function(bought("e", "S2"), id="OTHER", mplr="d")
    assert project.one(bought("b"), mplr="b", conflicts_with=["OTHER"]).function.mplr == "b"


@pytest.mark.parametrize(
    ("first", "second", "governs"),
    [("d", "b", "A"), ("b", "d", "B"), ("c", "c", None), (None, "c", None), ("c", None, None)],
)
def test_the_higher_of_two_conflicting_functions_governs(first, second, governs):
    assert governing_function(("A", first), ("B", second)) == governs


def test_a_reduction_keeps_the_tables_behind_the_hazard(project):
    project.function(bought("d", "S2"), id="OTHER")
    assert {"iso-15998-2", "reductions"} <= {
        cell.table for cell in reduced(project, redundant()).function.requirement.basis
    }
