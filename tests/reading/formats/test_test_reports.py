"""Only a known good outcome, in a run that was whole, is a pass."""

import os
import subprocess
import sys

import pytest

from cases import bought

GOOD = '<testcase classname="rig" name="good"/>'


def outcome_of(project, report, tests=("good",)):
    project.write("evidence/r.xml", report)
    project.record(
        "verifications/v.md", id="VR", verifies=["SF"], junit={"file": "r.xml", "tests": list(tests)}
    )
    outcome = project.one(bought("d"))
    return outcome.machine.verifications["VR"].outcome, outcome


@pytest.mark.parametrize("tests", [(), ("good",)])
@pytest.mark.parametrize(
    ("suite", "more", "words"),
    [
        ("", "<testcase/>", "a test has no name"),
        ("", '<testcase name=" "/>', "a test has no name"),
        ("", '<testcase name="b" status="aborted"/>', "'aborted' is no known outcome"),
        ("", '<testcase name="b" status="run" result="interrupted"/>', "'interrupted' is no known"),
        ("", '<testcase name="b" Verdict="?"/>', "'?' is no known"),
        ("", '<testcase name="b"><inconclusive/></testcase>', "'inconclusive' is no known"),
        ("", '<testcase name="b" incomplete="true"/>', "'incomplete' is no known"),
        ("", '<error message="The rig lost power"/>', "the suite itself reports <error>"),
        ("", "<!-- fail 1 -->", "its summary says 'fail 1'"),
        ("", "<skipped/>", "the suite itself reports <skipped>"),
        ("", '<testsuite name="inner" errors="1"/>', "it counts 1 failures and errors, and lists 0"),
        ('status="timeout"', "", "status is 'timeout'"),
        ('status="failed"', "", "status is 'failed'"),
        ('tests="5"', "", "it counts 5 tests, and lists 1"),
        ('tests="1"', '<testcase name="b"/>', "it counts 1 tests, and lists 2"),
        ('failures="1"', "", "it counts 1 failures"),
        ('skipped="2"', "", "it counts 2 skipped"),
        ('errors="some"', "", "count of errors is not a number"),
    ],
)
def test_a_run_that_was_not_whole_is_no_pass(project, tests, suite, more, words):
    result, outcome = outcome_of(project, f"<testsuite {suite}>{GOOD}{more}</testsuite>", tests)
    assert (result, words in outcome.finding("verification-incomplete").message) == ("open", True)


def test_the_count_of_the_whole_report_is_checked_too(project):
    report = f'<testsuites tests="2"><testsuite tests="1">{GOOD}</testsuite></testsuites>'
    assert outcome_of(project, report)[0] == "open"


@pytest.mark.parametrize(
    ("test", "right"),
    [
        ('status="run" result="completed">', "passed"),
        ('status="PASSED"><properties/><system-out>error</system-out>', "passed"),
        ('status="" failures="0">', "passed"),
        ('status="passed"><Failure/>', "failed"),
        ('errors="1">', "failed"),
        ("><flakyFailure/>", "failed"),
        ('status="not run">', "open"),
        ('status="untested">', "open"),
    ],
)
def test_the_outcome_of_one_test(project, test, right):
    assert outcome_of(project, f'<testsuite><testcase name="good" {test}</testcase></testsuite>')[0] == right


@pytest.mark.parametrize(
    ("suite", "more"),
    [
        ('tests="2" failures="1" errors="0" status="failed"', '<testcase name="b"><failure/></testcase>'),
        ('tests="2" failures="1" errors="1"', '<testcase name="b"><failure/><error/></testcase>'),
        ('tests="2" disabled="1"', '<testcase name="b" status="notrun" result="suppressed"/>'),
        ('tests="1" skipped="1"', '<testcase name="b"><skipped/></testcase>'),
        ('tests="1"', '<testsuite tests="1"><testcase name="b"/></testsuite>'),
        (
            'tests="2"',
            '<testsuite tests="2"><testcase name="b"/><testcase name="c"/></testsuite><!-- fail 0 -->',
        ),
        ('tests="2"', '<testsuite tests="1"><testcase name="b"/></testsuite>'),
    ],
)
def test_a_named_test_passes_in_a_whole_run_whatever_the_others_did(project, suite, more):
    assert outcome_of(project, f"<testsuite {suite}>{GOOD}{more}</testsuite>")[0] == "passed"


@pytest.mark.parametrize(("second", "right"), [("pass", "passed"), ("raise KeyboardInterrupt", "open")])
def test_a_real_run_of_pytest(project, tmp_path, second, right):
    (tmp_path / "test_rig.py").write_text(f"def test_a():\n    pass\ndef test_b():\n    {second}\n")
    command = [sys.executable, "-m", "pytest", "--junitxml=r.xml", "test_rig.py"]
    environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    subprocess.run(command, cwd=tmp_path, capture_output=True, env=environment)
    assert outcome_of(project, (tmp_path / "r.xml").read_bytes(), ())[0] == right


@pytest.mark.parametrize(
    "fault",
    ['name="b"><error message="collection failure"/>', 'name="tearDownClass (rig)"><error/>'],
)
def test_a_fault_of_the_suite_that_is_listed_as_a_test(project, fault):
    result, outcome = outcome_of(project, f"<testsuite>{GOOD}<testcase {fault}</testcase></testsuite>")
    assert (result, "the suite itself failed" in outcome.finding("verification-incomplete").message) == (
        "open",
        True,
    )
