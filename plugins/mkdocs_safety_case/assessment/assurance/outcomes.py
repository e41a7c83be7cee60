"""The outcome of each verification, and what it closes."""

from collections.abc import Iterator, Mapping
from typing import Literal

from mkdocs_safety_case.assessment.results.machines import ChecklistLine, MachineResult, VerificationResult
from mkdocs_safety_case.model.case import MachineCase, TestOutcome
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.verifications import CHECKLIST, Verification

_WORST_FIRST = ("failed", "absent", "skipped", "passed")


def assess_verification(verification: Verification, case: MachineCase) -> VerificationResult:
    tests = (
        _test_outcomes(verification.junit.tests, case.test_reports.get(verification.id, ()))
        if verification.junit
        else ()
    )
    outcomes = {outcome for _, outcome in tests} | ({verification.result} if verification.result else set())
    files = verification.evidence_files
    complete = all(file in case.attachments for file in files)
    outcome: Literal["passed", "failed", "open"] = "open"
    if "failed" in outcomes:
        outcome = "failed"
    elif outcomes == {"passed"} and complete:
        outcome = "passed"
    has_evidence = complete and any(case.attachments[file].size for file in files)
    return VerificationResult(verification, outcome, has_evidence, tests)


def _test_outcomes(names: tuple[str, ...], report: tuple[TestOutcome, ...]) -> tuple[tuple[str, str], ...]:
    """Where several tests answer to a name, the worst counts."""

    def worst(tests: list[TestOutcome]) -> str:
        return min((test.outcome for test in tests), key=_WORST_FIRST.index, default="absent")

    if not names:
        return (("every test in the report", worst(list(report))),)
    return tuple((name, worst([test for test in report if name in _names_of(test)])) for name in names)


def _names_of(test: TestOutcome) -> set[str]:
    """A name without its [parameters] stands for all runs of that test."""
    prefixes = ("", f"{test.class_name}.", f"{test.class_name}::")
    return {prefix + name for prefix in prefixes for name in (test.name, test.name.partition("[")[0])}


def checklist_of(
    function: Function, verified_by: list[Verification], results: Mapping[str, VerificationResult]
) -> tuple[ChecklistLine, ...]:
    reasons = {entry.item: entry.reason.text for entry in function.not_applicable if entry.reason.justified}
    lines = []
    for item, (meaning, clause) in CHECKLIST.items():
        covering = [results[verification.id] for verification in verified_by if item in verification.covers]
        closing = tuple(r.verification.id for r in covering if r.outcome == "passed" and r.has_evidence)
        if any(result.outcome == "failed" for result in covering) or not (closing or item in reasons):
            lines.append(ChecklistLine(item, meaning, clause, "open", (), ""))
        else:
            lines.append(
                ChecklistLine(
                    item,
                    meaning,
                    clause,
                    "closed" if closing else "not applicable",
                    closing,
                    reasons.get(item, ""),
                )
            )
    return tuple(lines)


def verification_findings(machine: MachineResult) -> Iterator[Finding]:
    mandatory = machine.machine.require_verifications
    for name, result in machine.verifications.items():
        record = result.verification
        if result.outcome == "failed":
            failed = ", ".join(test for test, outcome in result.tests if outcome == "failed")
            message = f"{name} failed{f' ({failed})' if failed else ''}. Mend the cause, and verify again."
            yield Code.VERIFICATION_FAILED.at(record.at("junit" if failed else "result"), message, name)
        elif not_run := [f"{test} is {outcome}" for test, outcome in result.tests if outcome != "passed"]:
            message = f"{name} is not a pass: {', '.join(not_run)}. Run it, or correct its name."
            yield Code.VERIFICATION_INCOMPLETE.at(record.at("junit"), message, name, as_error=mandatory)
        elif result.outcome == "passed" and not result.has_evidence:
            message = (
                f"{name} is passed, but has no evidence, so it closes no checklist item. "
                "Add the report to 'evidence'."
            )
            yield Code.VERIFICATION_INCOMPLETE.at(record.at("result"), message, name, as_error=mandatory)
    for name, function in machine.functions.items():
        here = function.function.at()
        if not any(
            machine.verifications[v.id].outcome == "passed" for v in machine.trace.verified_by.get(name, ())
        ):
            message = f"{name} has no passed verification. Add one that names it under 'verifies'."
            yield Code.NOT_VERIFIED.at(here, message, name, as_error=mandatory)
        if open_items := [line.item for line in machine.checklists[name] if line.state == "open"]:
            message = (
                f"Open for {name}: {', '.join(open_items)}. "
                "Close each with a verification's 'covers', or under 'not_applicable'."
            )
            yield Code.CHECKLIST_OPEN.at(here, message, name)
