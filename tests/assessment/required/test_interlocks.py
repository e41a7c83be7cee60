"""ISO/TS 15998-2, A.5.2."""

import pytest

from cases import bought, graph, hazard

# By the TS's graph, S2 F1 P2 is c, S2 F1 P1 is b, and S3 F1 P2 is e.
OPERATOR, BYSTANDER = graph("S2", "F1", "P2", person="operator"), graph("S2", "F1", "P1", person="bystander")
LAP_BAR = {
    "hazard": "HZ",
    "kind": "interlock",
    "function": "BAR",
    "positive_disable": "yes, it blocks the oil",
    "independence": "yes, separate valves",
}
BASIC = bought("b") | {"tag": "A1"}


def loader(project, scenarios=(OPERATOR,), reduction=None, bar=None, basic=(BASIC,), **keys):
    project.record("hazards/h.md", **hazard(*scenarios))
    project.function(bar or bought("c", "S2") | {"tag": "A2"}, id="BAR")
    data = {"hazards": ["HZ"], "failure": "uncommanded", "reductions": [LAP_BAR | (reduction or {})]}
    return project.one(*basic, **data | keys)


@pytest.mark.parametrize(("scenarios", "share"), [([OPERATOR], "QM"), ([OPERATOR, BYSTANDER], "b")])
def test_the_lap_bar_of_the_skid_steer_loader(project, scenarios, share):
    """The clause's example, and its note on the bystander."""
    outcome = loader(project, scenarios)
    assert (outcome.function.mplr, outcome.function.requirement.overall, outcome.codes) == (share, "c", set())
    assert outcome.machine.functions["BAR"].mplr == "c"


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"reduction": {"positive_disable": None}}, "needs a 'positive_disable'"),
        ({"reduction": {"independence": "no"}}, "'independence'"),
        ({"reduction": {"function": None}}, "as the interlock"),
        ({"reduction": {"function": "SF"}}, "as the interlock"),
        ({"reduction": {"person": "bystander"}, "scenarios": [OPERATOR, BYSTANDER]}, "only the operator"),
        ({"scenarios": [graph("S2", "F1", "P2")]}, "a person who has a scenario"),
        ({"scenarios": [graph("S3", "F1", "P2", person="operator")], "bar": bought("e", "S2")}, "up to c"),
        ({"scenarios": [OPERATOR | {"method": "iso-13849-1"}]}, "only with the methods"),
        ({"failure": "on-demand"}, "uncommanded motion"),
        ({"failure": None}, "uncommanded motion"),
        ({"bar": bought("b", "S2")}, "must itself reach c"),
        ({"bar": bought("c", "S2") | {"tag": "A1"}}, "shares the part tagged A1"),
        ({"mutes": ["BAR"]}, "SF mutes BAR"),
    ],
)
def test_a_faulty_interlock_lowers_nothing(project, keys, words):
    outcome = loader(project, **keys)
    assert words in outcome.finding("invalid-reduction").message
    assert (outcome.function.mplr, outcome.function.met) == (outcome.function.requirement.overall, False)


def test_with_no_parts_listed_nothing_can_be_compared(project):
    outcome = loader(project, basic=())
    assert (outcome.function.met, outcome.codes) == (True, {"interlock-not-compared"})


def test_two_functions_cannot_pass_the_level_to_each_other(project):
    loader(project, basic=[bought("c") | {"tag": "A1"}])
    back = {"hazards": ["HZ"], "failure": "uncommanded", "reductions": [LAP_BAR | {"function": "SF"}]}
    project.function(bought("c", "S2") | {"tag": "A2"}, id="BAR", **back)
    assert [each.mplr for each in project.assess().machine.functions.values()] == ["c", "c"]


@pytest.mark.parametrize(
    ("machine", "bar", "keys", "words"),
    [
        ({"modes": ["work", "service"]}, {"modes": ["service"]}, {}, "not active in the mode work"),
        ({}, {"modes": ["service"]}, {}, "only in some modes"),
        ({}, {}, {"process_safety_time": "1 s"}, "needs a response_time"),
    ],
)
def test_what_is_left_out_earns_nothing(project, machine, bar, keys, words):
    project.machine(**machine)
    loader(project, **keys)
    project.function(bought("c", "S2") | {"tag": "A2"}, id="BAR", **bar)
    outcome = project.assess()
    assert (outcome.function.mplr, words in outcome.finding("invalid-reduction").message) == ("c", True)


def test_a_measure_beside_it_is_not_dropped_in_silence(project):
    assert loader(project, reduction={"measure": "A lap bar"}).codes == {"ignored-value"}
