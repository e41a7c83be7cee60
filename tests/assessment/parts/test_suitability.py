"""A part's environment and safety principles: never required, and never denied in vain."""

import pytest

from cases import HOSTILE, design, mechanical, part, single, use
from models import machines, model, platform, valve
from sites import Html

STATED = {
    "operating_environment": "In the engine bay",
    "stress_level": "Half its rated current",
    "environment_evidence": "Report 17",
    "safety_principles": "yes, positive opening",
}


def test_stating_them_changes_no_level(project):
    outcome = project.one(single(part(**STATED)))
    assert (outcome.level, outcome.codes) == ("b", set())


@pytest.mark.parametrize("denial", ["no", "n/a", "Not met", "nein"])
@pytest.mark.parametrize("channel", ["channel", "test_channel"])
def test_denied_principles_leave_no_level(project, denial, channel):
    outcome = project.one(design(2, **{channel: [part(dc=99, safety_principles=denial)]}))
    assert (outcome.level, outcome.key_at("safety-principles-denied")) == (None, "safety_principles")


@pytest.mark.parametrize("text", ["-", "TBD"])
def test_a_blank_denies_nothing(project, text):
    assert project.one(single(part(safety_principles=text, environment_evidence=text))).level == "b"


def test_a_use_cannot_overrule_its_components_no(project):
    project.write(
        "components/c.csv", "id,mttfd,source,Safety principles,Environment evidence\nCP,50,Sheet,no,none\n"
    )
    outcome = project.one(single(part(component="CP", **STATED)))
    places = [
        outcome.finding(code).location for code in ("safety-principles-denied", "environment-not-shown")
    ]
    assert (outcome.level, [(each.file, each.line) for each in places]) == (
        None,
        [("m/components/c.csv", 2)] * 2,
    )


def test_for_an_excluded_part_it_is_a_warning(project):
    denied = {"safety_principles": "no"}
    for subsystem in (
        single(part(), part("Pin", fault_exclusion="Solid", **denied)),
        mechanical(channel=[denied]),
    ):
        outcome = project.one(subsystem)
        assert (outcome.function.met, outcome.codes) == (True, {"safety-principles-denied"})


@pytest.mark.parametrize("text", ["no", "Not tested", "Not tested yet"])
def test_denied_environment_evidence_is_a_warning(project, text):
    outcome = project.one(single(part(environment_evidence=text)))
    assert (outcome.level, outcome.codes) == ("b", {"environment-not-shown"})


def test_a_bought_in_unit(project):
    project.record("components/c.md", id="CP", declared={"pl": "d", "source": "Certificate"})
    for keys, expected in (
        ({}, ("d", {"environment-evidence"})),
        (STATED, ("d", set())),
        (STATED | {"safety_principles": "no"}, (None, {"safety-principles-denied", "level-not-met"})),
    ):
        project.machine(fitted=[{"tag": "A1", "component": "CP", **keys}])
        outcome = project.one({"id": "SS", "tag": "A1"})
        assert (outcome.level, outcome.codes) == expected


def test_a_model_with_another_component_is_warned_of_the_old_claims(project):
    platform(project)
    claims = STATED | {"hsr": {"met": {"A": "yes, wide"}}}
    project.machine(rule_set=2, fitted=valve("GOOD", nop=1000, **claims) + valve("GOOD", "Y2", nop=1000))
    model(project, fitted=valve("BETTER"))
    (kept,) = (f for f in machines(project)["x"].findings if f.code == "kept-from-base")
    assert "stress_level, environment_evidence, safety_principles, hsr." in kept.message


def test_they_are_shown_with_the_part_as_text(project, cli):
    project.record("components/c.md", id="CP", mttfd=50, source="Sheet", **STATED | {"stress_level": HOSTILE})
    project.machine(fitted=[{"tag": "Y1", "component": "CP", "environment_evidence": "Not tested"}])
    project.function(single(use("Y1")))
    file = project.build() / "safety/m/technical-file"
    function, component, fitted = (
        Html(file / name / "index.html").text for name in ("functions/SF", "components/CP", "fitted")
    )
    assert [HOSTILE in text for text in (function, component, cli("explain", "SF").out)] == [True] * 3
    assert ["ISO 19014-3: ✗ Denied: “Not tested”" in text for text in (function, fitted)] == [True] * 2
    assert "Safety principles Positive opening" in component


@pytest.mark.parametrize("rule_set", [1, 2])
@pytest.mark.parametrize("text", ["Not followed", "does not follow them", "not applied", "nicht eingehalten"])
def test_principles_that_are_not_followed_are_denied(project, rule_set, text):
    project.machine(rule_set=rule_set)
    assert project.one(single(part(tag="Y1", safety_principles=text))).level is None


def test_a_reason_may_say_that_something_is_not_applied(project):
    text = "yes, the brake closes when current is not applied"
    assert project.one(single(part(tag="Y1", safety_principles=text))).level == "b"


@pytest.mark.parametrize(("text", "level"), [("-", None), ("TBD", None), ("yes, a spring was added", "b")])
def test_a_model_lifts_a_denial_only_by_a_claim(project, text, level):
    project.machine(fitted=[{"tag": "Y1", "safety_principles": "no"}])
    project.function(single(part(tag="Y1")))
    model(project, fitted=[{"tag": "Y1", "safety_principles": text}])
    assert machines(project)["x"].functions["SF"].mpla == level


def test_a_models_hsr_adds_to_its_bases(project):
    project.machine(fitted=[{"tag": "Y1", "hsr": {"met": {"a": "no"}}}])
    project.function(single(part(tag="Y1")))
    model(project, fitted=[{"tag": "Y1", "hsr": {"met": {"g": "yes, filtered"}}}])
    hsr = machines(project)["x"].case.fitted["y1"].hsr
    assert (hsr.denies("a"), bool(hsr.met.g)) == (True, True)


@pytest.mark.parametrize("denial", [{"environment_evidence": "no"}, {"hsr": {"met": {"a": "no"}}}])
def test_a_denial_in_one_use_is_a_warning_for_the_others(project, denial):
    project.function(single(part(tag="Y1", **denial), id="S2"), id="OTHER")
    outcome = project.one(single(part(tag="Y1")))
    assert "part-data-differ" in [
        each.code for each in outcome.machine.findings_on(outcome.function.function)
    ]


def test_a_failed_test_is_no_evidence(project):
    outcome = project.one(single(part(environment_evidence="Failed salt spray test")))
    assert outcome.codes == {"environment-not-shown"}


def test_a_model_can_neither_set_a_denied_criterion_aside_nor_move_a_part_in_silence(project):
    entry = {"tag": "Y1", "hsr": {"met": {"a": "no"}}, "environment_evidence": "Report 7"}
    project.machine(fitted=[entry])
    project.function(single(part(tag="Y1")))
    changes = {"hsr": {"not_applicable": {"a": "It has no spool"}}, "operating_environment": "Engine bay"}
    model(project, fitted=[{"tag": "Y1", **changes}])
    assert machines(project)["x"].case.fitted["y1"].hsr.denies("a")
    assert "environment_evidence" in project.assess().finding("kept-from-base").message
