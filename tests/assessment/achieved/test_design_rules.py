"""Each further check, once triggered and once not."""

import pytest

from cases import design, part, steps_of

TIMED = {"diagnostic_interval": "300 ms", "fault_reaction_time": "200 ms"}
SOFTWARE = {"level": "c", "source": "Assessment"}


def ecu(**keys):
    return design(2, channel=[part("ECU", dc=90, complex=True, **keys)])


def twins(first, second, category=3):
    return design(
        category, channel=[part("A", dc=99, tag=first)], second_channel=[part("B", dc=99, tag=second)]
    )


def of_technology(category, *technologies):
    return design(
        category, channel=[part(dc=90, technology=each, well_tried="Proven") for each in technologies]
    )


@pytest.mark.parametrize(
    ("code", "key", "subsystem", "function"),
    [
        ("warning-as-output", "ote", design(2, ote="warning"), {"mplr": "d"}),
        ("warning-as-output", "ote", design(2, ote="warning", operator_reaction="yes"), {"mplr": "d"}),
        (
            "warning-as-output",
            "ote",
            design(2, ote="warning", operator_reaction="Ten seconds"),
            {"mplr": "e"},
        ),
        ("operator-switching", "operator_switched", design(3, operator_switched=True), {}),
        (
            "operator-switching",
            "operator_switched",
            design(3, operator_switched=True, ability_to_react="AR2"),
            {},
        ),
        (
            "operator-switching",
            "operator_switched",
            design(4, operator_switched=True, ability_to_react="AR3"),
            {},
        ),
        (
            "category-not-met",
            "category",
            design(3, dc=50, operator_switched=True, ability_to_react="AR3"),
            {},
        ),
        (
            "diagnostics-too-slow",
            "fault_reaction_time",
            design(2, **TIMED),
            {"process_safety_time": "500 ms"},
        ),
        (
            "diagnostics-too-slow",
            "fault_reaction_time",
            design("2M", fault_reaction_time="2 s"),
            {"process_safety_time": "1 s"},
        ),
        ("diagnostics-too-slow", "id", design(2, diagnostic_interval="2 s"), {"process_safety_time": "1 s"}),
        ("diagnostics-too-slow", "diagnostic_interval", design(3, diagnostic_interval="24 h"), {}),
        ("diagnostics-too-slow", "diagnostic_interval", design(4, diagnostic_interval="2 days"), {}),
        ("common-cause", "tag", twins("K1", "k1"), {}),
        ("common-cause", "tag", twins("K1", "K1", 4), {}),
    ],
)
def test_a_breach_that_removes_the_level(project, code, key, subsystem, function):
    outcome = project.one(subsystem, **function)
    assert (outcome.errors, outcome.key_at(code), outcome.level) == ({code, "level-not-met"}, key, None)
    assert outcome.finding(code).clause


@pytest.mark.parametrize(
    ("code", "key", "subsystem", "function"),
    [
        ("timing-not-given", "test_rate", design(2, test_rate="on-demand"), {"process_safety_time": "1 s"}),
        ("timing-not-given", "test_rate", design(2, test_rate="on-demand", fault_reaction_time="1 ms"), {}),
        ("timing-not-given", "test_rate", design(2, **TIMED), {}),
        (
            "response-time",
            "fail_operational",
            design(2),
            {"fail_operational": True, "process_safety_time": "1 s"},
        ),
        (
            "response-time",
            "fail_operational",
            design("2M"),
            {"fail_operational": True, "response_time": "1 s"},
        ),
        ("software-evidence", "complex", ecu(), {}),
        ("software-evidence", "complex", ecu(software={"level": "e"}), {}),
        ("software-evidence", "complex", design(2, test_channel=[part(complex=True)]), {}),
        ("unusual-technology", "category", of_technology(2, "mechanical"), {}),
        ("unusual-technology", "category", of_technology(2, "electrical", "electrical"), {}),
        ("unjustified-claim", "well_tried", design(1, channel=[part(well_tried=True)]), {}),
        ("unjustified-claim", "dc", design(2, channel=[part(dc=90, dc_justification=None)]), {}),
        ("unjustified-claim", "dc", design(2, channel=[part(dc=90, dc_justification="yes")]), {}),
        ("missing-source", "typical", design("B", channel=[part(typical="mechanical", source=None)]), {}),
        ("missing-source", "name", design("B", channel=[part(source="TBD")]), {}),
        ("missing-description", "id", design(1), {"safe_state": None}),
        ("missing-description", "id", design(1), {"operator": "TODO"}),
        ("missing-description", "task", design(1), {"tasks": [{"task": "Look"}]}),
    ],
)
def test_a_warning_that_keeps_the_level(project, code, key, subsystem, function):
    outcome = project.one(subsystem, **function)
    assert (outcome.codes, outcome.key_at(code), outcome.function.met) == ({code}, key, True)
    assert outcome.finding(code) in outcome.machine.findings_on(outcome.function.function)


@pytest.mark.parametrize(
    ("subsystem", "function"),
    [
        (design(2, ote="warning"), {"mplr": "c"}),
        (design(2, ote="warning", operator_reaction="Ten seconds, by trial"), {"mplr": "d"}),
        (design(2), {"mplr": "d", "safe_state": "Off"}),
        (design(3, operator_switched=True, ability_to_react="AR3"), {}),
        (design(2, **TIMED), {"process_safety_time": "501 ms"}),
        (design(2, diagnostic_interval="25 h", fault_reaction_time="1 s"), {"process_safety_time": "26 h"}),
        (design(2, test_rate="on-demand", fault_reaction_time="1 s"), {"process_safety_time": "2 s"}),
        (design(2), {"process_safety_time": "2 s"}),
        (design(3, diagnostic_interval="86399 s"), {"process_safety_time": "1 s"}),
        (design(3), {"fail_operational": True}),
        (design(2), {"fail_operational": True, "response_time": "1 s", "process_safety_time": "2 s"}),
        (
            design(2),
            {"fail_operational": True, "response_time": "1 s", "response_time_assessment": "To ISO 5010"},
        ),
        (ecu(software=SOFTWARE), {"mplr": "c"}),
        (ecu(), {"mplr": "QM"}),
        (of_technology(2, "mechanical", "electrical"), {}),
        (of_technology(1, "mechanical"), {}),
        (of_technology("B", "electronic"), {}),
        (twins("K1", "K2"), {}),
        (twins(None, None), {}),
        (
            design(
                2,
                channel=[part(dc=90, tag="A1")],
                test_channel=[part(tag="A1", role="logic", dc=90, dc_justification=None), part()],
            ),
            {},
        ),
        (design(2, channel=[part(dc=90, dc_measure="cross-monitoring", dc_justification=None)]), {}),
        (design("B", channel=[part(fault_exclusion="Solid", source=None, dc=90, dc_justification=None)]), {}),
    ],
)
def test_no_breach(project, subsystem, function):
    outcome = project.one(subsystem, **function)
    assert (outcome.codes, outcome.function.met) == (set(), True)


def test_the_timing_is_shown_in_the_working(project):
    subsystem = project.one(design(2, **TIMED), process_safety_time="1 s").subsystem
    assert (
        "Time to find a fault and react",
        "300 ms + 200 ms is under the process safety time, 1 s",
        "500 ms",
    ) in steps_of(subsystem)


def test_no_timing_is_shown_without_times(project):
    subsystem = project.one(design(2), process_safety_time="1 s").subsystem
    assert [step for step in subsystem.steps if str(step.label).startswith("Time")] == []


def test_a_warning_names_all_the_parts(project):
    outcome = project.one(design("B", channel=[part(name, source=None) for name in ("Rod", "Pin", "Pin")]))
    assert outcome.finding("missing-source").message == "Add the source of the lifetime of: Rod, Pin."


@pytest.mark.parametrize(
    ("subsystem", "demanding", "code"),
    [
        (design(2, ote="warning"), {"mplr": "d"}, "warning-as-output"),
        (design(2, **TIMED), {"process_safety_time": "400 ms"}, "diagnostics-too-slow"),
        (design(2, **TIMED), {}, "timing-not-given"),
        (design(2), {"fail_operational": True}, "response-time"),
        (ecu(software={"level": "d", "source": "Assessment"}), {"mplr": "e"}, "software-evidence"),
    ],
)
def test_a_shared_subsystem_is_judged_for_each_function(project, subsystem, demanding, code):
    project.record("subsystems/s.md", **subsystem)
    project.function("SS", id="OTHER", **demanding)
    outcome = project.one("SS", mplr="c", process_safety_time="1 s")
    assert (outcome.level, outcome.finding(code).function) == ("d", "OTHER")
    assert code not in [finding.code for finding in outcome.machine.findings_on(outcome.function.function)]


@pytest.mark.parametrize(("mplr", "offered"), [("d", True), ("e", False)])
def test_an_operators_reaction_is_offered_as_a_remedy_only_at_d(project, mplr, offered):
    assert (
        "operator_reaction"
        in project.one(design(2, ote="warning"), mplr=mplr).finding("warning-as-output").message
    ) == offered
