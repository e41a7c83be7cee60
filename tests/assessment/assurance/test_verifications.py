import pytest
from openpyxl import Workbook

from cases import bought, design, hazard, stated
from mkdocs_safety_case.model.verifications import CHECKLIST

REPORT = """<testsuites><testsuite name="rig">
<testcase classname="rig" name="good"/>
<testcase classname="rig" name="bad"><failure/></testcase>
<testcase classname="rig" name="broken"><error/></testcase>
<testcase classname="rig" name="later"><skipped/></testcase>
<testcase classname="rig" name="off" status="notrun"/>
<testcase classname="rig" name="twice[1]"/><testcase classname="rig" name="twice[2]"><failure/></testcase>
</testsuite></testsuites>"""


@pytest.fixture
def verified(project):
    project.write("evidence/report.txt", "Report")
    project.write("evidence/empty.txt", "")
    project.write("evidence/rig.xml", REPORT)
    project.function(bought("e"))

    def verify(id="VR", **keys):
        project.record(
            f"verifications/{id}.md", **{"id": id, "verifies": ["SF"], "covers": list(CHECKLIST), **keys}
        )
        return project.assess()

    return verify


def codes_of(outcome):
    return {finding.code for finding in outcome.findings}


OPEN = {"not-verified", "checklist-open"}


@pytest.mark.parametrize(
    ("keys", "result", "codes"),
    [
        ({"result": "pass", "evidence": ["report.txt"]}, "passed", set()),
        ({"result": "passed"}, "passed", {"verification-incomplete", "checklist-open"}),
        (
            {"result": "passed", "evidence": ["empty.txt"]},
            "passed",
            {"verification-incomplete", "checklist-open"},
        ),
        ({"result": "passed", "evidence": ["report.txt", "gone.pdf"]}, "open", OPEN | {"missing-file"}),
        ({"evidence": ["report.txt"]}, "open", OPEN),
        ({"result": "failed"}, "failed", OPEN | {"verification-failed"}),
        (
            {"junit": {"file": "rig.xml", "tests": ["good", "rig.good", "rig::good", "twice[1]"]}},
            "passed",
            set(),
        ),
        (
            {"junit": {"file": "rig.xml", "tests": ["good"]}, "result": "failed"},
            "failed",
            OPEN | {"verification-failed"},
        ),
        ({"junit": {"file": "rig.xml", "tests": ["good"]}, "result": "open"}, "open", OPEN),
        (
            {"junit": {"file": "rig.xml", "tests": ["good", "bad"]}, "result": "passed"},
            "failed",
            OPEN | {"verification-failed"},
        ),
        ({"junit": {"file": "rig.xml", "tests": ["broken"]}}, "failed", OPEN | {"verification-failed"}),
        ({"junit": {"file": "rig.xml", "tests": ["twice"]}}, "failed", OPEN | {"verification-failed"}),
        ({"junit": {"file": "rig.xml"}}, "failed", OPEN | {"verification-failed"}),
        (
            {"junit": {"file": "gone.xml"}, "result": "passed"},
            "open",
            OPEN | {"missing-file", "verification-incomplete"},
        ),
    ],
)
def test_the_outcome_of_a_verification(verified, keys, result, codes):
    outcome = verified(**keys)
    assert (outcome.machine.verifications["VR"].outcome, codes_of(outcome)) == (result, codes)
    assert outcome.errors == codes & {"verification-failed", "missing-file"}
    assert set(outcome.machine.findings_on(outcome.function.function)) == set(outcome.findings)


@pytest.mark.parametrize(("test", "state"), [("later", "skipped"), ("off", "skipped"), ("goo", "absent")])
def test_a_named_test_that_is_absent_or_skipped_is_not_a_pass(verified, test, state):
    outcome = verified(junit={"file": "rig.xml", "tests": ["good", test]}, result="passed")
    assert (outcome.machine.verifications["VR"].outcome, outcome.key_at("verification-incomplete")) == (
        "open",
        "junit",
    )
    assert f"VR is not a pass: {test} is {state}." in outcome.finding("verification-incomplete").message


def test_a_failure_points_at_its_cause(verified):
    outcome = verified(junit={"file": "rig.xml", "tests": ["good", "bad", "broken"]})
    assert (outcome.key_at("verification-failed"), outcome.finding("verification-failed").message[:24]) == (
        "junit",
        "VR failed (bad, broken).",
    )
    outcome = verified(result="failed")
    assert (outcome.key_at("verification-failed"), outcome.finding("verification-failed").message[:10]) == (
        "result",
        "VR failed.",
    )
    assert verified(result="passed").key_at("verification-incomplete") == "result"


def test_the_checklist(project, verified):
    reasons = [
        {"item": "fpga-asic", "reason": "It has none"},
        {"item": "interaction", "reason": "TODO"},
        {"item": "loss-of-energy", "reason": "No energy"},
    ]
    project.function(bought("e"), not_applicable=reasons)
    verified("V1", result="passed", evidence=["report.txt"], covers=["environment", "fault-analysis"])
    verified("V2", result="passed", evidence=["report.txt"], covers=["synchronisation"], verifies=["SS"])
    outcome = verified("V3", result="failed", covers=["fault-analysis", "loss-of-energy"])
    lines = outcome.machine.checklists["SF"]
    assert [(line.item, line.meaning, line.clause) for line in lines] == [
        (item, *about) for item, about in CHECKLIST.items()
    ]
    assert {line.item: (line.state, line.closed_by, line.reason) for line in lines} == dict.fromkeys(
        CHECKLIST, ("open", (), "")
    ) | {
        "environment": ("closed", ("V1",), ""),
        "fpga-asic": ("not applicable", (), "It has none"),
    }
    assert "Open for SF: fault-analysis, systematic-failures," in outcome.finding("checklist-open").message


def test_verifying_a_subsystem_does_not_verify_the_function(verified):
    assert "not-verified" in codes_of(verified(result="passed", evidence=["report.txt"], verifies=["SS"]))


@pytest.mark.parametrize(
    ("keys", "errors"),
    [
        ({"result": "open"}, {"not-verified"}),
        ({"result": "passed"}, {"verification-incomplete"}),
        ({"junit": {"file": "rig.xml", "tests": ["later"]}}, {"not-verified", "verification-incomplete"}),
        ({"result": "passed", "evidence": ["report.txt"]}, set()),
    ],
)
def test_a_machine_can_make_verifications_mandatory(project, verified, keys, errors):
    project.machine(require_verifications=True)
    assert verified(**keys).errors == errors


class TestGaps:
    @pytest.mark.parametrize(
        ("scenarios", "words"), [([stated("a")], "LONE requires a,"), ([], "LONE is not assessed yet,")]
    )
    def test_a_hazard_with_a_requirement_and_no_function(self, project, scenarios, words):
        project.record("hazards/h.md", **hazard(*scenarios, id="LONE"))
        finding = project.one(bought("e")).finding("hazard-without-function")
        assert (finding.record, finding.message[: len(words)]) == ("LONE", words)

    def test_a_hazard_with_no_requirement_needs_no_function(self, project):
        project.record("hazards/h.md", **hazard(stated("QM"), id="LONE"))
        assert project.one(bought("e")).codes == set()

    def test_unless_that_rests_on_an_unconfirmed_table(self, project):
        scenario = {
            "method": "iso-19014-1",
            "severity": "S0",
            "exposure": "E0",
            "controllability": "C0",
            "rationale": "So",
        }
        project.record("hazards/h.md", **hazard(scenario, id="LONE"))
        outcome = project.one(bought("e"))
        assert (outcome.key_at("unconfirmed-table"), outcome.finding("unconfirmed-table").message[:18]) == (
            "scenarios",
            "The level of LONE ",
        )

    def test_unused_records(self, project):
        project.record("components/a.md", id="SPARE", mttfd=10)
        project.record("components/b.md", id="USED", mttfd=10, source="Sheet")
        project.record("../library/components/c.md", id="SHELF", mttfd=10)
        project.record("subsystems/s.md", id="OUTER", series=[bought("a", "INNER")])
        outcome = project.one(design("B", channel=[{"component": "USED"}]))
        assert {f.record for f in outcome.findings if f.code == "unused-record"} == {
            "SPARE",
            "SHELF",
            "OUTER",
        }
        assert {name: [user.id for user in users] for name, users in outcome.machine.trace.users.items()} == {
            "USED": ["SS"],
            "SS": ["SF"],
            "HZ-SF": ["SF"],
            "INNER": ["OUTER"],
        }

    def test_an_unknown_id_or_image_in_a_body(self, project):
        outcome = project.one(bought("e"), body="[[SS]], [[m]] and `[[code]]`\n[[NOPE]]\n\n![x](gone.png)\n")
        lines = [
            outcome.assessment.case.source_line(outcome.finding(code).location)
            for code in ("unknown-link", "missing-file")
        ]
        assert (lines, outcome.finding("unknown-link").record) == (["[[NOPE]]", "![x](gone.png)"], "SF")

    def test_a_librarys_record_may_name_another_that_the_machine_lacks(self, project):
        project.record("../library/components/a.md", "See [[SHELF]] and [[NOPE]].", id="CP", mttfd=10)
        project.record("../library/components/b.md", id="SHELF", mttfd=10)
        outcome = project.one(design("B", channel=[{"component": "CP"}]), body="[[SHELF]]")
        links = [(f.record, f.message.split()[0]) for f in outcome.findings if f.code == "unknown-link"]
        assert sorted(links) == [("CP", "[[NOPE]]"), ("SF", "[[SHELF]]")]


def test_a_skipped_run_among_passed_ones_is_not_a_pass(project, verified):
    runs = '<testcase name="t[a[1]]"/><testcase name="t[b[2]]"><skipped/></testcase>'
    project.write("evidence/rig.xml", f"<testsuite>{runs}</testsuite>")
    for tests in ([], ["t"]):
        result = verified(junit={"file": "rig.xml", "tests": tests}).machine.verifications["VR"]
        assert (result.outcome, result.tests[0][1]) == ("open", "skipped")


def test_the_findings_on_a_record_that_is_not_a_function(verified):
    machine = verified(result="failed").machine
    assert [f.code for f in machine.findings_on(machine.case.records["VR"])] == ["verification-failed"]


def test_a_run_that_was_not_whole_is_listed_beside_its_tests(project):
    project.write("evidence/r.xml", '<testsuite tests="2"><testcase name="t"/></testsuite>')
    project.record("verifications/v.md", id="VR", verifies=["SF"], junit={"file": "r.xml"})
    outcome = project.one(bought("d"))
    result = outcome.machine.verifications["VR"]
    assert (result.outcome, [state for _, state in result.tests]) == ("open", ["passed", "not whole"])
    assert str(result.tests[0][0]) == "the tests that ran to their end"
    assert "Run it again" in outcome.finding("verification-incomplete").message


def test_a_hidden_row_is_a_warning_on_the_component_that_a_function_uses(project):
    sheet = Workbook().active
    for row in (["id", "mttfd", "source"], ["CP", 50, "Sheet"], ["SPARE", 50, "Sheet"]):
        sheet.append(row)
    sheet.row_dimensions.group(2, 3, hidden=True)
    sheet.parent.save(project.write("components/p.xlsx", b""))
    finding = project.one_part(component="CP").finding("cell-not-seen")
    assert (finding.record, finding.location.line) == ("CP", 2)
