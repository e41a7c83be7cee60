"""The tests that a case's claims call for, and what closes them."""

import json

import openpyxl
import pytest

from cases import HOSTILE, YES_65, bought, design, mechanical, parallel, part, single
from mkdocs_safety_case.assessment.analysis.validation_plan import outcomes_by_id, plan_of
from mkdocs_safety_case.model import case as case_model
from models import model
from sites import Html, dead_links

MODES = [
    {
        "name": "Open circuit",
        "share": 50,
        "detected": "yes",
        "detection": "Range check",
        "reaction": "Neutral",
    },
    {"name": "Open circuit at rest", "share": 40, "detected": "yes", "detection": "Range check"},
    {"name": "Drifts", "share": 10},
]
ALL = ["function", "fault-B1-open-circuit", "fault-B1-open-circuit-at-rest", "energy"]


def plan(project, machine=0):
    lines = plan_of("SF", project.assess().assessment.machines[machine])
    return {line.test.id.removeprefix("SF/"): line for line in lines}


def states(project, machine=0):
    return {name: line.state for name, line in plan(project, machine).items() if line.state != "open"}


@pytest.mark.parametrize(
    ("subsystem", "keys", "expected"),
    [
        (bought("d"), {}, ["function", "energy"]),
        (
            bought("d"),
            {"modes": ["Road travel", "Работа"], "response_time": "1 s"},
            ["mode-road-travel", "mode-работа", "response-time", "energy"],
        ),
        (
            bought("d"),
            {"not_applicable": {"item": "loss-of-energy", "reason": "It has no supply"}},
            ["function"],
        ),
        (mechanical(), {}, ["function"]),
        (design("2"), {}, ["function", "fault-SS-1-ss-first", "energy"]),
        (
            design("3", channel=[part(tag="-y1", dc=99)], second_channel=[part(tag="Y2")]),
            {},
            ["function", "fault-Y1", "channel-1-SS", "channel-2-SS", "energy"],
        ),
        (parallel(bought("c", "A"), bought("c", "B")), {}, ["function", "branch-A", "branch-B", "energy"]),
        (single(part(tag="B1", failure_modes=MODES)), {}, ALL),
    ],
)
def test_the_tests_follow_from_the_claims(project, subsystem, keys, expected):
    project.function(subsystem, **keys)
    assert list(plan(project)) == expected


def test_parts_with_the_same_words_get_different_ids(project):
    project.function(single(part(tag="Y1+", dc=60), part(tag="Y1=", dc=60)))
    assert len([name for name in plan(project) if name.startswith("fault-Y1")]) == 2


def test_ids_outlast_reordering_and_other_figures(project):
    first, second = part(tag="K1", dc=60), part(tag="K2", dc=90)
    project.function(single(first, second), modes=["a", "b"])
    before = set(plan(project))
    project.function(single(second | {"name": "Other", "mttfd": 5}, part(), first), modes=["b", "a"])
    assert set(plan(project)) == before


def test_a_test_says_what_to_do_and_what_to_expect(project):
    timing = {"diagnostic_interval": "20 ms", "fault_reaction_time": "100 ms"}
    project.function(
        design("2", channel=[part("Sensor", tag="B1", failure_modes=MODES)], **timing), response_time="0.25 s"
    )
    test = plan(project)["fault-B1-open-circuit"].test
    assert str(test.action) == "Inject 'Open circuit' into Sensor (B1)."
    assert all(words in str(test.expected) for words in ("within 20 ms", "Range check", "Neutral", "100 ms"))
    assert str(plan(project)["response-time"].test.expected) == "At most 250 ms."


@pytest.fixture
def case(project):
    project.function(single(part(tag="B1", mttfd="100 years", failure_modes=MODES)))
    project.write("evidence/report.txt", "Report")
    return project


def verify(project, *names, id="VR", **keys):
    data = {"result": "passed", "evidence": ["report.txt"]} | keys
    project.record(f"verifications/{id}.md", id=id, verifies=list(names), **data)


@pytest.mark.parametrize(
    ("names", "keys", "expected"),
    [
        (["SF"], {}, {}),
        (
            ["SF/energy", "SF/Fault-b1-open-circuit"],
            {},
            dict.fromkeys(["fault-B1-open-circuit", "energy"], "covered"),
        ),
        (["SF/*"], {}, dict.fromkeys(ALL, "covered")),
        (["SF/*"], {"method": "analysis"}, {}),
        (["SF/energy"], {"method": "analysis"}, {"energy": "covered"}),
        (["SF"], {"result": "failed", "covers": ["loss-of-energy"]}, {"energy": "failed"}),
        (["SF/energy"], {"result": "open"}, {}),
        (["SF/energy"], {"evidence": None}, {}),
        (["SF/energy"], {"result": "failed"}, {"energy": "failed"}),
    ],
)
def test_what_a_verification_closes(case, names, keys, expected):
    verify(case, *names, **keys)
    assert states(case) == expected


def test_an_open_verification_keeps_a_test_open_beside_a_passed_one(case):
    verify(case, "SF/*")
    verify(case, "SF/energy", id="AGAIN", result="open")
    assert list(states(case)) == ALL[:3]


def test_a_change_of_design_opens_the_tests_again_also_on_a_model(case, cli):
    verify(case, "SF/energy")
    cli("tested", "VR", "--by", "Tester")
    model(case, hours_per_day=20)
    assert (states(case), states(case, 1)) == ({"energy": "covered"}, {})


def test_a_name_that_is_not_planned_is_a_warning_and_closes_nothing(case):
    verify(case, "SF/enrgy")
    assert ("SF/energy" in case.assess().finding("unknown-test").message, states(case)) == (True, {})
    verify(case, "FS/energy")
    assert case.assess().errors == {"unknown-reference"}


@pytest.mark.parametrize(
    ("names", "warned"), [(["SF/energy"], True), (["SF", "SF/energy"], False), (["SF/*"], False)]
)
def test_one_planned_test_does_not_verify_its_function(case, names, warned):
    verify(case, *names)
    assert ("not-verified" in {finding.code for finding in case.assess().findings}) == warned


def run(project, *cases, **keys):
    project.write("evidence/rig.xml", f"<testsuite>{''.join(cases)}</testsuite>")
    verify(project, "SF", result=None, evidence=None, junit={"file": "rig.xml", **keys})


@pytest.mark.parametrize(
    ("name", "closed"),
    [
        ("test_sf_energy", ["energy"]),
        ("test_plan[SF/fault-B1-open-circuit]", ["fault-B1-open-circuit"]),
        ("test_SF_fault_B1_open_circuit_at_rest", ["fault-B1-open-circuit-at-rest"]),
        ("SF/function, SF/energy", ["function", "energy"]),
        ("test_XSF_energy", []),
        ("test_SF_energy2", []),
        ("test_energy", []),
        ("test_sf_energy_saving_mode", []),
        ("test_sf_energy__with_the_engine_off", ["energy"]),
    ],
)
def test_a_junit_tests_name_closes_the_ids_in_it(case, name, closed):
    run(case, f'<testcase name="{name}"/>')
    assert list(states(case)) == closed


@pytest.mark.parametrize(("child", "expected"), [("<skipped/>", {}), ("<failure/>", {"energy": "failed"})])
def test_a_test_that_did_not_pass_closes_nothing_even_if_only_others_are_listed(case, child, expected):
    energy = f'<testcase name="SF/energy[1]"/><testcase name="SF/energy[2]">{child}</testcase>'
    run(case, '<testcase name="other"/>', energy, tests=["other"])
    assert (states(case), "verification-failed" in case.assess().errors) == (expected, bool(expected))


@pytest.mark.parametrize(("rule_set", "warnings"), [(1, 0), (2, 1)])
def test_under_rule_set_2_open_tests_are_one_warning(case, cli, rule_set, warnings):
    case.machine(rule_set=rule_set)
    verify(case, "SF/energy")
    cli("tested", "VR", "--by", "Tester")
    found = [finding.message for finding in case.assess().findings if finding.code == "validation-open"]
    assert ["3 of 4: SF/function" in message for message in found] == [True] * warnings


def test_the_plan_is_in_the_json_the_terminal_and_the_workbook(case, cli):
    verify(case, "SF/energy")
    expected = [(f"SF/{name}", "covered" if name == "energy" else "open") for name in ALL]
    (machine,) = json.loads(cli("check", "--format", "json").out)["machines"]
    assert [(each["id"], each["state"]) for each in machine["validation_plan"]] == expected
    assert "SF/energy covered VR" in " ".join(cli("explain", "SF").out.split())
    cli("export", "--format", "xlsx", "--output", "out")
    sheet = openpyxl.load_workbook(case.folder / "out/m.xlsx")["Validation plan"]
    assert [(row[0], row[5]) for row in sheet.values][1:] == expected


def test_the_pages_keep_users_text_as_text(project):
    mode = {"name": HOSTILE, "effect": HOSTILE, "detected": "yes", "detection": HOSTILE, "reaction": HOSTILE}
    project.machine(conformity={"items": "IV/c", "title": HOSTILE, "number": "D-1", "revision": "A"})
    channels = {"channel": [part(tag="Y1", dc=99, failure_modes=[mode])], "second_channel": [part(dc=99)]}
    project.function(design("3", ccf=YES_65, **channels), modes=[HOSTILE], trigger=HOSTILE)
    site = project.build()
    for name, words in (
        ("fault-analysis", "No analysis"),
        ("validation-plan", "0 covered"),
        ("conformity", "D-1"),
    ):
        page = Html(site / "safety/m/technical-file" / name / "index.html")
        assert (HOSTILE in page.text, words in page.text, "<script>alert" in page.source) == (
            True,
            True,
            False,
        )
    assert dead_links(site) == []


@pytest.mark.parametrize(
    ("reaction", "brief"),
    [
        ("It brakes.", "The specified reaction."),
        ("It brakes. A lamp lights", "The specified reaction. A lamp lights."),
        ("It brakes hard", "Reaction: It brakes hard."),
        (None, "The specified safe state."),
    ],
)
def test_the_brief_forms_do_not_repeat_the_specification(project, reaction, brief):
    mode = {"name": "Sticks", "share": 100, "detected": "yes", "detection": "Range check"}
    sensor = part(tag="B1", failure_modes=[mode | ({"reaction": reaction} if reaction else {})])
    project.function(single(sensor), trigger="Pedal pressed.", reaction="It brakes")
    function, fault, _ = (line.test for line in plan(project).values())
    texts = (function.action, function.brief_action, function.expected, function.brief_expected)
    assert list(map(str, texts)) == [
        "Demand it. Trigger: Pedal pressed.",
        "Demand it.",
        "Reaction: It brakes. Safe state: Stopped.",
        "The specified reaction. The specified safe state.",
    ]
    assert str(fault.brief_expected) == f"It is found, by this measure: Range check. {brief}"


def test_each_part_of_a_block_is_put_out_of_action(project):
    sensors = [part(tag, tag=tag, dc=90, block="pair") for tag in ("B1", "B2")]
    project.function(single(*sensors, ccf=YES_65, blocks={"pair": "yes, either stops it"}))
    assert list(plan(project)) == ["function", "fault-B1", "fault-B2", "block-B1", "block-B2", "energy"]


@pytest.mark.parametrize("name", ["testSFEnergy", "test_sf_energy_at_night"])
def test_a_failure_counts_however_its_name_is_spelt(case, name):
    run(case, f'<testcase name="other"/><testcase name="{name}"><failure/></testcase>', tests=["other"])
    assert states(case) == {"energy": "failed"}


def test_two_faults_of_the_same_words_keep_their_ids_in_any_order(project):
    def ids(*names):
        modes = [{"name": name, "detected": "yes", "detection": "Range check"} for name in names]
        project.function(single(part(tag="B1", failure_modes=modes)))
        return {str(line.test.action): name for name, line in plan(project).items()}

    first = ids("Short to +", "Short to -")
    assert (ids("Short to -", "Short to +"), len(set(first.values()))) == (first, 4)


def test_a_name_that_ends_in_two_ids_closes_only_the_longer():
    report = [case_model.TestOutcome("test_z_a_energy", "", "passed")]
    assert outcomes_by_id(report, ["A/energy", "Z-A/energy"]) == {"Z-A/energy": {"passed"}}
