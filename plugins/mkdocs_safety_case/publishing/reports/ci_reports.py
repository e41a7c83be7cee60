"""Findings in the forms that CI systems show."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.machine_results import Assessment
from mkdocs_safety_case.model.findings import Finding, Severity
from mkdocs_safety_case.model.messages import msg
from mkdocs_safety_case.publishing.verdicts import EXEMPT
from mkdocs_safety_case.reading.file_names import seen_from


def _escaped(text: str, also: str = "") -> str:
    return re.sub(f"[%\r\n{also}]", lambda letter: f"%{ord(letter[0]):02X}", text)


def github_annotations(assessment: Assessment) -> Iterator[str]:
    """The findings as commands for GitHub Actions, with paths from the top of the checkout."""
    # Resolved as the case's root is, or a link or mapped drive would seem to be somewhere else.
    top = os.path.realpath(os.environ.get("GITHUB_WORKSPACE") or Path.cwd())
    for finding in assessment.findings:
        file = seen_from(top, assessment.case.root / finding.location.file)
        kind = "notice" if finding.severity is Severity.NOTE else finding.severity
        place = f"file={_escaped(file, ':,')},line={finding.location.line}"
        yield f"::{kind} {place},title={finding.code}::{_escaped(finding.text)}"


def junit_report(assessment: Assessment, *, strict: bool) -> str:
    """JUnit XML with one test for each function, and one for all that belongs to no function."""
    tests: list[tuple[str, str, list[Finding], FunctionResult | None]] = [
        (machine.id, f"{name} {each.function.title}".strip(), machine.findings_on(each.function), each)
        for machine in assessment.machines
        for name, each in machine.functions.items()
    ]
    placed = {finding for _, _, findings, _ in tests for finding in findings}
    unplaced = [finding for finding in assessment.findings if finding not in placed]
    tests.append(("case", str(msg("files and other records")), unplaced, None))
    suites = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(suites, "testsuite", name="safety-case", tests=str(len(tests)), errors="0")
    for group, name, findings, result in tests:
        test = ElementTree.SubElement(suite, "testcase", classname=group, name=name)
        failing = [f for f in findings if f.is_error or (strict and f.severity is Severity.WARNING)]
        if failing or (result and not (result.met or result.exempt)):
            message = (
                failing[0].sentence if failing else msg("Not assessed: the machine's files have errors.")
            )
            ElementTree.SubElement(test, "failure", message=str(message)).text = "\n".join(map(str, failing))
        elif result and result.exempt:
            ElementTree.SubElement(test, "skipped", message=str(EXEMPT))
        if others := [finding for finding in findings if finding not in failing]:
            ElementTree.SubElement(test, "system-out").text = "\n".join(map(str, others))
    suite.set("failures", str(len(suite.findall("testcase/failure"))))
    if skipped := suite.findall("testcase/skipped"):
        suite.set("skipped", str(len(skipped)))
    return str(ElementTree.tostring(suites, encoding="us-ascii", xml_declaration=True), "ascii")
