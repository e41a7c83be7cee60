"""A review or a test holds for each model whose dependencies are the same, and for no other."""

import pytest

from cases import bought
from mkdocs_safety_case import assess, load_case
from models import FITTED, codes, machines, model, own_hazard, platform, valve, verification

IN_RECORDS = pytest.param(1, id="stamps in records", marks=pytest.mark.sweep)


@pytest.fixture(params=[IN_RECORDS, pytest.param(2, id="stamps in files")])
def case(project, cli, request):
    platform(project, rule_set=request.param)
    assert cli("tested", "VR-SF", "VR-OPTION", "--by", "Tester").status == 0
    assert cli("review", "SF", "OPTION", "--by", "Checker").status == 0
    return project


def states_of(found):
    """Of the review and the test of SF."""
    return found.review_of(found.case.records["SF"]).state, found.verifications["VR-SF"].outcome


def states(project, name="x"):
    return states_of(machines(project)[name])


def all_states(project):
    found = machines(project)
    return [states_of(found[name]) for name in "mxy"]


HOLD, LAPSE = ("reviewed", "passed"), ("outdated", "open")


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, HOLD),
        ({"title": "Other", "manufacturer": "Maker", "without": ["OPTION"]}, HOLD),
        ({"fitted": valve("BETTER", "Y2")}, HOLD),
        ({"fitted": valve("GOOD")}, HOLD),
        ({"fitted": valve("BETTER")}, LAPSE),
        ({"fitted": [{"tag": "Y1", "nop": 90000}]}, LAPSE),
        ({"hours_per_day": 20}, LAPSE),
        ({"rating": "pfhd"}, ("outdated", "passed")),
        (
            {"waivers": {"code": "missing-source", "record": "SS-SF", "justification": "It is lost"}},
            ("outdated", "passed"),
        ),
    ],
)
def test_they_hold_only_where_nothing_behind_them_differs(case, keys, expected):
    model(case, **keys)
    model(case, "y", "x")
    assert all_states(case) == [HOLD, expected, expected]


@pytest.mark.parametrize("case", [1], indirect=True)
def test_so_do_stamps_in_the_records(case):
    model(case, fitted=valve("BETTER"))
    model(case, "y")
    assert all_states(case) == [HOLD, LAPSE, HOLD]


def test_a_replaced_component_and_an_added_hazard_are_differences(case):
    model(case)
    own_hazard(case, "x", "ROAD", "a", function="SF")
    assert states(case) == ("outdated", "passed")
    case.record("../x/components/c.md", id="GOOD", b10d="3e5", source="Sheet")
    assert states(case) == LAPSE


def test_a_bare_id_stamps_no_model(case, cli):
    model(case, fitted=valve("BETTER"))
    model(case, "y")
    run = cli("review", "SF", "--by", "Checker")
    assert run.out.splitlines()[1:] == ["SF: holds also for y", "SF: does not hold for x"]
    assert (cli("tested", "VR-SF", "--by", "Tester").status, states(case)) == (0, LAPSE)


def test_a_models_stamps_change_no_file_of_its_base_and_serve_its_equals(case, cli):
    for name, component in (("x", "BETTER"), ("y", "BETTER"), ("z", "WEAK")):
        model(case, name, fitted=valve(component))
    before = {path: path.read_bytes() for path in (case.cases / "m").rglob("*.*")}
    assert cli("review", "x/SF", "--by", "Checker").status == 0
    assert cli("tested", "VR-SF", "--machine", "x", "--by", "Lead", "--carry-over", "Same spool").status == 0
    assert [states(case, name) for name in "mxyz"] == [HOLD, HOLD, HOLD, LAPSE]
    assert {path: path.read_bytes() for path in (case.cases / "m").rglob("*.*")} == before
    assert [len(each.verifications["VR-SF"].carried_over) for each in machines(case).values()] == [0, 1, 1, 0]
    (alone,) = assess(load_case(case.cases / "y")).machines
    assert (alone.verifications["VR-SF"].outcome, alone.reviews["function", "SF"].state) == (
        "passed",
        "reviewed",
    )


def test_a_change_to_the_base_is_reported_once(case):
    for name in "xy":
        model(case, name)
    case.edit("m/machine.md", "nop: 100000", "nop: 90000")
    outcome = case.assess()
    assert [outcome.finding(code).models for code in ("review-outdated", "verification-outdated")] == [(), ()]
    assert states(case) == LAPSE


def test_the_bases_report_is_no_test_of_another_design(case, cli):
    model(case, fitted=valve("BETTER"))
    assert "safety-case tested x/VR-SF" in case.assess().finding("verification-outdated").message
    assert cli("tested", "x/VR-SF", "--by", "Tester").status == 1
    verification(case, "VR-SF", "SF", "x")
    case.write("../x/evidence/VR-SF.txt", "VR-SF on m")
    assert "that of m" in cli("tested", "x/VR-SF", "--by", "Tester").err
    case.write("../x/evidence/VR-SF.txt", "A run on x")
    assert all(
        "tested x/VR-SF" in f.message for f in case.assess().findings if f.code == "verification-untied"
    )
    assert (cli("tested", "x/VR-SF", "--by", "Tester").status, states(case)[1]) == (0, "passed")


def test_a_models_own_test_ties_no_other_record_of_that_id(case, cli):
    for name in "mx":
        case.write(
            f"../{name}/evidence/rig.xml", f'<testsuite name="{name}"><testcase name="t"/></testsuite>'
        )
    for name in "xy":
        model(case, name, fitted=valve("BETTER"))
    for name in "mx":
        verification(case, "RIG", "SF", name, evidence=None, junit={"file": "rig.xml"})
        assert cli("tested", f"{name}/RIG", "--by", "Tester").status == 0
    assert [each.verifications["RIG"].outcome for each in machines(case).values()] == [
        "passed",
        "passed",
        "open",
    ]
    (case.cases / "x/verifications/RIG.md").unlink()
    assert machines(case)["x"].verifications["RIG"].outcome == "open"


def test_one_test_of_several_functions_holds_for_a_model_with_fewer(case, cli):
    verification(case, "BOTH", "SF", "m", verifies=["SF", "HZ-SF", "OPTION"])
    cli("tested", "BOTH", "--by", "Tester")
    model(case, without=["OPTION"])
    assert machines(case)["x"].verifications["BOTH"].outcome == "passed"


def test_a_test_of_a_hazard_lapses_with_one_of_its_guards(case, cli):
    own_hazard(case, "m", "HZ", "a", function=["SF", "OPTION"])
    verification(case, "OF-HZ", "HZ", "m")
    cli("tested", "OF-HZ", "--by", "Tester")
    model(case, without=["OPTION"])
    assert tuple(map(str, machines(case)["x"].verifications["OF-HZ"].changed)) == (
        "the set of functions that guard HZ changed",
    )


@pytest.mark.parametrize(("component", "outcome"), [("GOOD", "failed"), ("BETTER", "passed")])
def test_a_failure_cannot_be_replaced_while_the_design_is_the_same(case, cli, component, outcome):
    case.edit("m/verifications/VR-SF.md", "result: passed", "result: failed")
    model(case, rule_set=1, fitted=valve(component))
    assert states(case)[1] == "failed"
    verification(case, "VR-SF", "SF", "x")
    assert (states(case)[1], "failed-on-base" in codes(machines(case)["x"])) == (outcome, outcome == "passed")


def test_a_models_failure_counts_wherever_the_design_is_the_same(case, cli):
    for name, component in (("x", "BETTER"), ("y", "BETTER"), ("z", "WEAK")):
        model(case, name, fitted=valve(component))
    verification(case, "TRIAL", "SF", "x", result="failed")
    assert ["verification-failed" in codes(each) for each in machines(case).values()] == [
        False,
        True,
        True,
        False,
    ]
    for arguments in (["safety_cases/y"], ["--machine", "y"]):
        run = cli("snapshot", *arguments, "--draft", "--output", "s.zip")
        assert (run.status, "TRIAL failed on x, and SF is the same there" in run.err) == (1, True)
    model(case, "x")
    assert "Level met, errors open" in cli("check", "safety_cases/m").out


def test_neither_a_price_nor_a_broken_file_keeps_a_failure_from_its_siblings(case):
    model(case, fitted=[{"tag": "Y1", "location": "Front", "extra": {"Price": 12}}])
    model(case, "y")
    verification(case, "TRIAL", "SF", "x", result="failed")
    assert "verification-failed" in codes(machines(case)["y"])
    case.write("../x/hazards/h.md", "Broken")
    (alone,) = assess(load_case(case.cases / "y")).machines
    assert ["x cannot be read" in f.message for f in alone.findings if f.is_error] == [True]
    (case.cases / "x/verifications/TRIAL.md").unlink()
    assert not assess(load_case(case.cases / "y")).has_errors


def test_a_copy_of_the_bases_report_is_no_pass_under_rule_set_1_either(case):
    model(case, rule_set=1, fitted=valve("BETTER"))
    verification(case, "OWN", "SF", "x")
    case.write("../x/evidence/OWN.txt", "VR-SF on m")
    found = machines(case)
    assert (found["x"].verifications["OWN"].outcome, "laxer-than-base" in codes(found["x"])) == (
        "open",
        found["m"].machine.on_rule_set_2,
    )


@pytest.mark.parametrize(("hours", "status"), [(16, 0), (24, 1)])
def test_a_siblings_report_serves_only_the_same_design(case, cli, hours, status):
    for name, duty in (("x", 16), ("y", hours)):
        model(case, name, hours_per_day=duty)
        verification(case, "OWN", "SF", name)
        case.write(f"../{name}/evidence/OWN.txt", "One run")
    assert [cli("tested", f"{name}/OWN", "--by", "Tester").status for name in "xy"] == [0, status]


def test_the_advice_names_the_machine_where_the_difference_is(case, cli):
    model(case, fitted=valve("BETTER"))
    model(case, "y", "x")
    for code, command in (("review-outdated", "review x/SF"), ("verification-outdated", "tested x/VR-SF")):
        finding = case.assess().finding(code)
        assert (finding.models, command in finding.message) == (("x", "y"), True)
    assert cli("review", "x/SF", "--by", "Checker").out.splitlines()[1:] == ["SF: holds also for y"]


@pytest.mark.parametrize(("component", "outcome"), [("GOOD", "passed"), ("BETTER", "open")])
def test_under_rule_set_1_a_pass_with_no_stamp_is_for_the_bases_design(project, component, outcome):
    platform(project, rule_set=1)
    model(project, fitted=valve(component))
    model(project, "y", "x")
    assert [states(project, name)[1] for name in "mxy"] == ["passed", outcome, outcome]


def test_another_platforms_stamp_is_not_taken(project, cli):
    project.function(bought("c"), folder="../library/functions")
    for name in "mn":
        project.record(f"../{name}/machine.md", id=name, functions=["SF"], rule_set=2)
    model(project)
    cli("review", "m/SF", "--by", "Checker")
    assert [bool(each.reviews) for each in machines(project).values()] == [True, False, True]


def test_an_independent_review_goes_before_the_authors(project, cli):
    platform(project, require_reviews=True).function(bought("c"), author="Writer")
    model(project)
    cli("review", "SF", "OPTION", "--by", "Checker")
    cli("review", "x/SF", "--by", "Writer")
    assert "reviewer-is-author" not in codes(machines(project)["x"])


class TestFiles:
    def test_under_rule_set_2_no_record_changes(self, project, cli):
        platform(project)
        before = {path: path.read_bytes() for path in project.cases.rglob("*.md")}
        cli("tested", "VR-SF", "--by", "Tester")
        cli("review", "SF", "m", "--by", "Checker")
        assert {path: path.read_bytes() for path in before} == before
        assert sorted(path.name for path in (project.cases / "m/stamps").iterdir()) == [
            "review-function-SF.yml",
            "review-machine-m.yml",
            "tested-VR-SF.yml",
        ]

    def test_old_stamps_work_and_move_out_when_stamped_again(self, project, cli):
        platform(project, rule_set=1)
        before = {path: path.read_bytes() for path in project.cases.rglob("*SF.md")}
        cli("tested", "VR-SF", "--by", "First tester")
        cli("review", "SF", "--by", "Checker")
        project.machine(rule_set=2, fitted=FITTED)
        assert states(project, "m")[1] == "passed"
        assert "now in stamps/" in cli("tested", "VR-SF", "--by", "Another").out
        cli("review", "SF", "--by", "Checker")
        assert ({path: path.read_bytes() for path in before}, states(project, "m")) == (before, HOLD)
        assert machines(project)["m"].verifications["VR-SF"].stamp.by == "First tester"

    @pytest.mark.parametrize("rule_set", [1, 2])
    def test_reviewing_for_one_machine_keeps_the_others_review(self, project, cli, rule_set):
        project.function(bought("c"), folder="../library/functions")
        for name in "mn":
            project.record(f"../{name}/machine.md", id=name, functions=["SF"])
        cli("review", "SF", "--by", "First")
        project.record("machine.md", id="m", functions=["SF"], rule_set=rule_set, hours_per_day=8)
        cli("review", "m/SF", "--by", "Second")
        reviews = [each.reviews["function", "SF"] for each in machines(project).values()]
        assert [(each.state, each.stamp.by) for each in reviews] == [
            ("reviewed", "Second"),
            ("reviewed", "First"),
        ]

    @pytest.mark.parametrize(
        ("text", "code"),
        [
            ("", "unreadable-file"),
            ("record: function SF\n", "unreadable-file"),
            ("<<<<<<< a\n", "unreadable-file"),
            ("record: function OTHER\nreview: {by: A, date: 2026-01-01, hash: v1}\n", "invalid-value"),
            ("reviw: 1\nrecord: x\n", "unknown-key"),
        ],
    )
    def test_a_damaged_file_is_an_error_of_its_machine(self, project, text, code):
        platform(project).write("stamps/review-function-SF.yml", text)
        assert project.assess().finding(code).location.file == "m/stamps/review-function-SF.yml"


@pytest.mark.parametrize("slip", [{"colour": "red"}, {"hours_per_day": "lots"}])
@pytest.mark.parametrize("asked", [["safety_cases/m"], ["--machine", "m"]])
def test_a_slip_in_a_models_own_file_hides_no_failure(project, cli, slip, asked):
    platform(project, rule_set=1)
    model(project, **slip)
    verification(project, "V2", "SF", "x", result="failed")
    project.commit()
    run = cli("snapshot", *asked, "--output", "s.zip")
    assert (run.status, "x cannot be read, and may hold a failed test" in run.err) == (1, True)


@pytest.mark.parametrize("mandatory", [False, True])
def test_the_bases_pass_is_an_error_on_another_design_where_verifications_are_mandatory(case, mandatory):
    model(case, fitted=valve("BETTER"), require_verifications=mandatory)
    (finding,) = (each for each in machines(case)["x"].findings if each.code == "verification-outdated")
    assert finding.is_error == mandatory


def test_the_bases_waiver_does_not_reach_a_warning_that_only_the_model_has(project):
    platform(
        project, rule_set=1, waivers={"code": "document-incomplete", "justification": "The file is lost"}
    )
    model(project, conformity=[{"items": "5.1/1", "number": "TD-1"}])
    assert "document-incomplete" in codes(machines(project)["x"])
