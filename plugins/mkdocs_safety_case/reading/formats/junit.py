"""Test reports in JUnit's XML. No standard fixes the format, so only what is known to be good passes."""

import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element

from mkdocs_safety_case.model.case import NOT_WHOLE, TestOutcome
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.messages import Message, formula, listed, msg
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.reading.formats.decoding import read_bytes
from mkdocs_safety_case.reading.formats.xml_reader import location_of, read_xml

_SUITES = ("testsuites", "testsuite")
_FAULTS = {"failure", "error", "fail", "failed", "errored", "failures", "errors"}
_FLAKY = {"flakyfailure", "flakyerror", "rerunfailure", "rerunerror", "rerun", "flaky"}
_SKIPPED = {"skipped", "skip", "notrun", "disabled", "suppressed", "ignored", "untested", "pending"}
_GOOD = {"passed", "pass", "run", "completed", "success", "successful", "ok", "fixed"}
_REMARKS = {
    "system-out", "system-err", "stdout", "stderr", "properties", "property", "attachments", "attachment",
    "description",
}  # fmt: skip
_STATUS_KEYS = {"status", "result", "outcome", "verdict", "state"}
_FLAGS = _FAULTS | _SKIPPED | {"incomplete", "aborted", "interrupted", "cancelled"}
# Runners report a fault of the suite's own set-up or collection as if it were a test.
_NO_TEST = re.compile(
    r"(setUp|tearDown)(Class|Module)\b|(classMethod|initializationError)$|.*\"(before|after) all\" hook"
)
# Node lists no failure of a test that has subtests.
_FAILED_IN_SUMMARY = re.compile(rb"<!-- ((?:fail|cancelled) [1-9]\d*) -->")


def read_test_report(path: Path, file: str) -> tuple[TestOutcome, ...]:
    """The outcome of each test. A run that was not whole is one more outcome, named by the signs of that."""
    data = read_bytes(path, file, limits.TABLE_BYTES)
    root = read_xml(data, file)
    if root.tag not in _SUITES:
        message = msg(
            "This is not a JUnit report: its root is <{element}>. Name the test runner's XML report.",
            element=root.tag,
        )
        raise Code.UNREADABLE_FILE.error(location_of(root, file), message)
    tests = [
        TestOutcome(test.get("name", ""), test.get("classname", ""), _outcome(_marks(test)))
        for test in root.iter("testcase")
        if test.get("name", "").strip()
    ]
    signs = [
        formula("{place}: {sign}", place=location_of(element, path.name), sign=sign)
        for element, sign in _breaks(root)
    ]
    if not any(test.outcome == "failed" for test in tests) and (summary := _FAILED_IN_SUMMARY.search(data)):
        signs.append(msg("{file}: its summary says '{text}'", file=path.name, text=summary[1].decode()))
    if signs:
        tests.append(TestOutcome(msg("the run ({signs})", signs=listed(signs[:3], "; ")), "", NOT_WHOLE))
    return tuple(tests)


def _statuses(element: Element) -> set[str]:
    stated = (value for key, value in element.items() if key.casefold() in _STATUS_KEYS)
    return {"".join(filter(str.isalnum, value.casefold())) or value.strip() for value in stated} - {""}


def _marks(test: Element) -> set[str]:
    """The words in a test's statuses, flags and children that are not known to be harmless."""
    flags = {key.casefold() for key, value in test.items() if value.casefold() not in ("", "0", "false")}
    marks = _statuses(test) | {child.tag.casefold() for child in test} | (flags & _FLAGS)
    return marks - _GOOD - _REMARKS


def _outcome(marks: set[str]) -> str:
    if marks & (_FAULTS | _FLAKY):
        return "failed"
    if marks - _SKIPPED:
        return "unknown"
    return "skipped" if marks else "passed"


def _breaks(root: Element) -> Iterator[tuple[Element, Message]]:
    """Each sign that the run was not whole, with the element that shows it."""
    for element in root.iter():
        if element.tag in _SUITES:
            yield from _breaks_of_suite(element)
        elif element.tag == "testcase" and not element.get("name", "").strip():
            yield element, msg("a test has no name")
        elif element.tag == "testcase" and _outcome(marks := _marks(element)) == "unknown":
            yield element, msg("'{word}' is no known outcome", word=min(marks - _SKIPPED))
        elif element.tag == "testcase" and _is_fault_of_the_suite(element):
            yield element, msg("the suite itself failed in {test}", test=element.get("name", ""))


def _is_fault_of_the_suite(test: Element) -> bool:
    not_collected = any(error.get("message") == "collection failure" for error in test.iterfind("error"))
    return not_collected or bool(_NO_TEST.match(test.get("name", "")) and _marks(test) & _FAULTS)


def _breaks_of_suite(suite: Element) -> Iterator[tuple[Element, Message]]:
    tests = list(suite.iter("testcase"))
    harmless = set() if tests else _SKIPPED
    for child in suite:
        if child.tag not in (*_SUITES, "testcase") and child.tag.casefold() not in _REMARKS | harmless:
            yield child, msg("the suite itself reports <{element}>", element=child.tag)
    # A suite that holds a failed or skipped test may say so of itself.
    explained = {"passed": set(), "failed": _FAULTS, "skipped": _SKIPPED, "unknown": set()}
    statuses = _statuses(suite).difference(_GOOD, *(explained[_outcome(_marks(test))] for test in tests))
    if statuses - harmless:
        yield suite, msg("the suite's status is '{status}'", status=min(statuses))
    # Runners differ on whether a suite counts the tests of the suites within it.
    if (miscount := _miscount(suite, tests)) and _miscount(suite, suite.findall("testcase")):
        yield suite, miscount


def _miscount(suite: Element, tests: list[Element]) -> Message | None:
    """How a suite's own counts differ from the tests that it lists."""
    keys = ("tests", "failures", "errors", "skipped", "disabled")
    counts = {key: suite.get(key, "").strip() for key in keys}
    if wrong := [key for key, text in counts.items() if text and not (text.isdecimal() and len(text) < 12)]:
        return msg("its count of {key} is not a number", key=wrong[0])
    stated = {key: int(count or 0) for key, count in counts.items()}
    marks = list(map(_marks, tests))
    skipped = sum(bool(each & _SKIPPED) for each in marks)
    failed = sum(bool(each & _FAULTS) for each in marks)
    # One test may fail more than once.
    failures = sum(
        max(sum(child.tag.casefold() in _FAULTS | _FLAKY for child in test), int(bool(each & _FAULTS)))
        for test, each in zip(tests, marks, strict=True)
    )
    faults = stated["failures"] + stated["errors"]
    # Node counts each suite within as one test.
    children = (
        len(suite.findall("testcase") + suite.findall("testsuite")) if suite.tag == "testsuite" else None
    )
    if counts["tests"] and stated["tests"] not in (len(tests), len(tests) - skipped, children):
        return msg("it counts {stated} tests, and lists {found}", stated=stated["tests"], found=len(tests))
    if faults > failures or (counts["failures"] and counts["errors"] and faults < failed):
        return msg("it counts {stated} failures and errors, and lists {found}", stated=faults, found=failed)
    if (not_run := max(stated["skipped"], stated["disabled"])) > skipped:
        return msg("it counts {stated} skipped tests, and lists {found}", stated=not_run, found=skipped)
    return None
