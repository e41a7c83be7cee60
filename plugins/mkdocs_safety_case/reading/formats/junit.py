"""Test reports in JUnit's XML."""

from pathlib import Path

from mkdocs_safety_case.model.case import TestOutcome
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.reading.formats.decoding import read_bytes
from mkdocs_safety_case.reading.formats.xml_reader import location_of, read_xml


def read_test_report(path: Path, file: str) -> tuple[TestOutcome, ...]:
    root = read_xml(read_bytes(path, file, limits.TABLE_BYTES), file)
    if root.tag not in ("testsuites", "testsuite"):
        message = f"This is not a JUnit report: its root is <{root.tag}>. Name the test runner's XML report."
        raise Code.UNREADABLE_FILE.error(location_of(root, file), message)
    outcomes = []
    for test in root.iter("testcase"):
        marks = {child.tag for child in test} | {
            test.get(name, "").casefold() for name in ("status", "result")
        }
        if marks & {
            "failure",
            "error",
            "fail",
            "failed",
            "flakyFailure",
            "flakyError",
            "rerunFailure",
            "rerunError",
        }:
            outcome = "failed"
        else:
            outcome = "skipped" if marks & {"skipped", "notrun", "disabled", "suppressed"} else "passed"
        outcomes.append(TestOutcome(test.get("name", ""), test.get("classname", ""), outcome))
    return tuple(outcomes)
