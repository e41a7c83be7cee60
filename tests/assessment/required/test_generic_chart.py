"""Expected levels are from ISO/TS 15998-2, Tables A.2 to A.5."""

import pytest

from cases import hazard, stated
from mkdocs_safety_case.standards.built_in_tables import built_in


def line_of(outcome, mode):
    return next(line for line in outcome.machine.coverage if line.failure_mode == mode)


def test_the_chart_has_24_forms_18_failure_modes_and_3_persons():
    assert [len(values) for values in built_in("generic").parameters.values()] == [24, 18, 3]
    assert len(built_in("generic").cells) == 24 * 18 * 3


@pytest.mark.parametrize(
    ("form", "mode", "person", "answer", "level", "ending"),
    [
        (
            "wheel-loader",
            "all-steering-lost",
            "operator",
            None,
            "b",
            "wheel loader: No steering works, or it steers by itself",
        ),
        ("wheel-loader", "all-steering-lost", "bystander", None, "d", "steers by itself"),
        ("wheel-loader", "all-steering-lost", "traffic", None, "e", "steers by itself"),
        ("wheel-loader", "all-steering-lost", "maintainer", None, "d", "steers by itself"),
        (
            "steel-tracked-dozer",
            "uncommanded-braking",
            "co-worker",
            None,
            "a",
            "dozer: A brake applies by itself",
        ),
        ("wheel-loader", "all-steering-lost", None, None, "e", "steers by itself"),
        ("wheel-loader", "retarder-lost", "operator", None, "QM", "The retarder fails"),
        ("wheel-loader", "all-steering-lost", "traffic", True, "e", "steers by itself"),
        (
            "backhoe-loader",
            "boom-or-swing-movement",
            "bystander",
            None,
            "d",
            "condition “consider higher”: not answered, so the higher level holds",
        ),
        (
            "backhoe-loader",
            "boom-or-swing-movement",
            "bystander",
            False,
            "c",
            "“consider higher”: does not apply",
        ),
        ("large-crawler-excavator", "boom-or-swing-movement", "bystander", None, "c", "holds"),
        (
            "large-crawler-excavator",
            "boom-or-swing-movement",
            "bystander",
            True,
            "QM",
            "“arm and boom not lifting”: applies",
        ),
    ],
)
def test_levels_from_the_chart(project, form, mode, person, answer, level, ending):
    project.machine(form=form, risk_method="generic")
    outcome = project.required({"person": person, "condition_applies": answer}, failure_mode=mode)
    assert outcome.function.mplr == level
    working = str(outcome.function.hazards[0].scenarios[0].working)
    assert (working.startswith("Generic chart, "), working.endswith(ending)) == (True, True)
    assert ("missing-description" in outcome.codes) == (answer is not None)


def test_one_answer_does_not_settle_the_conditions_of_several_persons(project):
    project.machine(form="crawler-excavator", risk_method="generic")
    outcome = project.required(
        {"condition_applies": False, "rationale": "Off road"}, failure_mode="boom-or-swing-movement"
    )
    assert (outcome.function.mplr, outcome.key_at("invalid-scenario")) == (None, "condition_applies")


def test_the_chart_needs_both_the_form_and_the_failure_mode(project):
    assert project.required({"method": "generic"}, failure_mode="engine-start").function.mplr is None
    project.machine(form="wheel-loader")
    assert "and a failure_mode" in project.required({"method": "generic"}).finding("invalid-scenario").message


def test_a_hazard_below_the_chart_gets_a_warning(project):
    project.machine(form="Wheel loader")
    outcome = project.required(stated("c", person="operator"), failure_mode="All brakes lost")
    line = line_of(outcome, "all-brakes-lost")
    assert (line.generic, line.ours, line.hazards, line.state, line.by_person) == (
        "d",
        "c",
        ("HZ",),
        "below",
        ("b", "b", "d"),
    )
    assert (str(line.meaning), line.reason) == ("No brake works", "")
    assert (outcome.key_at("below-generic-level"), outcome.finding("below-generic-level").record) == (
        "failure_mode",
        "HZ",
    )
    assert (
        "is rated c, and the generic chart gives d for all-brakes-lost"
        in outcome.finding("below-generic-level").message
    )
    outcome = project.required(stated("d"), failure_mode="all-brakes-lost")
    assert (line_of(outcome, "all-brakes-lost").state, outcome.codes) == ("covered", {"generic-gap"})


@pytest.mark.parametrize(
    ("scenario", "state"),
    [
        ({"person": "bystander", "condition_applies": False}, "covered"),
        ({"person": "bystander"}, "below"),
        ({"person": "operator", "condition_applies": False}, "below"),
        ({"condition_applies": False}, "below"),
    ],
)
def test_a_scenario_answers_the_charts_condition_for_its_person(project, scenario, state):
    project.machine(form="backhoe-loader")
    line = line_of(
        project.required(stated("c", **scenario), failure_mode="boom-or-swing-movement"),
        "boom-or-swing-movement",
    )
    assert (line.state, line.generic) == (state, "c" if state == "covered" else "d")


def test_gaps_and_their_dismissal(project):
    dismissed = [
        {"failure_mode": "coupler-release", "reason": "No coupler"},
        {"failure_mode": "engine-start", "reason": "TODO"},
    ]
    project.machine(form="wheel-loader", dismissed=dismissed)
    project.record("hazards/h.md", **hazard(id="EMPTY", failure_mode="parked-movement"))
    outcome = project.required(stated("e"), failure_mode="all-steering-lost")
    modes = ("coupler-release", "engine-start", "parked-movement", "engine-surge", "all-steering-lost")
    assert [line_of(outcome, mode).state for mode in modes] == [
        "dismissed",
        "gap",
        "gap",
        "no requirement",
        "covered",
    ]
    assert line_of(outcome, "coupler-release").reason == "No coupler"
    gaps = [finding for finding in outcome.findings if finding.code == "generic-gap"]
    # Twelve failure modes of this form have a level; one is covered and one dismissed.
    assert (len(gaps), {(finding.record, finding.location.line) for finding in gaps}) == (10, {("m", 4)})
    assert "generic" in outcome.machine.tables_used


def test_without_a_form_there_is_no_coverage(project):
    outcome = project.required(stated("a"), failure_mode="all-steering-lost")
    assert (outcome.machine.coverage, outcome.codes) == ((), set())
