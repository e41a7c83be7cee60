"""What the structure shows: single failures, and parts that functions share."""

import pytest

from cases import CCF_65, bought, design, graph, hazard, mechanical, parallel, part, single
from mkdocs_safety_case.assessment.analysis.fault_analysis import shared_parts, single_failures


def singles(outcome):
    return {
        point.tag or point.name: {name: str(remark) for name, remark in point.functions.items()}
        for point in single_failures(outcome.machine)
    }


@pytest.mark.parametrize(
    ("subsystem", "expected"),
    [
        (design("B"), {"SS first": "Not detected"}),
        (design("1"), {"SS first": "Not detected"}),
        (design("2", dc=90), {"SS first": "Tested, DC 90 %"}),
        (design("3"), {}),
        (design("4"), {}),
        (design("3", dc=0), dict.fromkeys(["SS first", "SS second"], "Its redundancy is not shown")),
        (parallel(design("1", id="A"), design("1", id="B")), {}),
        (
            parallel(design("1", id="A"), design("1", id="B"), independence=None),
            dict.fromkeys(["A first", "B first"], "Its redundancy is not shown"),
        ),
        (bought("e"), {"SS": "Bought in, with no fault tolerance declared"}),
        (bought("e", hft=1, sff=99), {}),
        (mechanical(), {"MECH": "Rests on its fault exclusion"}),
    ],
)
def test_single_failures_by_structure(project, subsystem, expected):
    found = {
        name: functions["SF"].partition(":")[0] for name, functions in singles(project.one(subsystem)).items()
    }
    assert found == expected


def test_an_excluded_part_in_both_channels_is_a_single_one(project):
    shaft = part("Shaft", tag="W1", fault_exclusion="Solid steel")
    subsystem = design("3")
    subsystem["channel"].append(shaft)
    subsystem["second_channel"].append(shaft)
    assert singles(project.one(subsystem)) == {"W1": {"SF": "Rests on its fault exclusion"}}


def test_one_part_may_lose_one_function_and_not_another(project):
    valve = part("Valve", tag="Y1", dc=99)
    project.function(design("3", id="S2", channel=[valve]), id="TWO")
    outcome = project.one(single(valve))
    assert singles(outcome) == {"Y1": {"SF": "Not detected"}}
    assert [(point.tag, list(point.functions)) for point in shared_parts(outcome.machine)] == [
        ("Y1", ["SF", "TWO"])
    ]


def test_the_untagged_parts_of_a_shared_subsystem_are_shared(project):
    project.function("SS", id="TWO")
    assert [point.name for point in shared_parts(project.one(design("B")).machine)] == ["SS first"]


def test_a_part_under_a_function_and_its_redundant_control_is_marked(project):
    project.function(single(part(tag="P1"), id="S2"), id="TWO")
    reduction = {"hazard": "HZ", "kind": "redundant-control", "function": "TWO", "independence": "Apart"}
    outcome = project.one(
        single(part(tag="P1")), hazards=[hazard(graph("S2", "F1", "P2"))], reductions=[reduction]
    )
    assert [point.pairs for point in shared_parts(outcome.machine)] == [[("SF", "TWO")]]


@pytest.mark.parametrize(("claim", "alone"), [("yes, either stops it", {"Y1"}), (None, {"B1", "B2", "Y1"})])
def test_a_block_spares_its_parts_only_with_its_credit(project, claim, alone):
    sensors = [part(tag, tag=tag, dc=90, block="pair") for tag in ("B1", "B2")]
    subsystem = single(*sensors, part("Valve", tag="Y1"), ccf=CCF_65, blocks=claim and {"pair": claim})
    assert set(singles(project.one(subsystem))) == alone
