"""What the specification holds, and whether it fits together."""

import pytest

from cases import HOSTILE, bought
from models import machines, model
from sites import Html


@pytest.mark.parametrize(
    ("listed", "warned"), [(None, False), (["Road-travel", "working"], False), (["working"], True)]
)
def test_a_mode_that_the_machine_does_not_list(project, listed, warned):
    project.machine(modes=listed)
    outcome = project.one(bought("d"), modes=["working", "road travel"])
    assert (outcome.codes, outcome.function.met) == ({"unknown-mode"} if warned else set(), True)


@pytest.mark.parametrize(
    ("rule_set", "first", "second", "warned"),
    [
        (2, "on-demand", "uncommanded", False),
        (2, "uncommanded", "on-demand", False),
        (2, "on-demand", "on-demand", True),
        (2, "uncommanded", None, True),
        (2, None, None, True),
        (1, None, None, False),
    ],
)
def test_conflicting_functions_cover_both_kinds_of_failure(project, rule_set, first, second, warned):
    project.machine(rule_set=rule_set)
    project.function(id="OTHER", mplr="QM", failure=second, conflicts_with=["SF"])
    outcome = project.one(mplr="QM", failure=first, conflicts_with=["OTHER"])
    assert [finding.code for finding in outcome.findings].count("conflict-not-covered") == warned


def test_it_is_shown_and_a_model_inherits_it(project, cli):
    project.machine(intended_use=HOSTILE, limits="Up to 5 t", modes=["service", "working"])
    keys = {"demand_rate": "Hourly", "fault_behaviour": "It stops", "restart": HOSTILE, "interfaces": "None"}
    project.function(bought("d"), **keys)
    model(project, limits="Up to 4 t")
    assert machines(project)["x"].machine.modes == ("service", "working")
    file = project.build() / "safety/x/technical-file"
    description = f"Intended use {HOSTILE} Limits Up to 4 t Modes, highest priority first service, working"
    specification = f"Demand rate Hourly On a detected fault It stops Restart {HOSTILE} Interfaces None"
    assert description in Html(file / "index.html").text
    assert specification in Html(file / "specification/index.html").text
    assert "Demand rate: Hourly" in cli("explain", "m/SF").out
