"""The outcome of each verification, and what it closes."""

from collections.abc import Iterator, Mapping

from mkdocs_safety_case.assessment.assurance.stamps import where_to_mend
from mkdocs_safety_case.assessment.assurance.tested_design import Designs
from mkdocs_safety_case.assessment.results.machine_results import (
    ChecklistLine,
    MachineResult,
    Outcome,
    VerificationResult,
)
from mkdocs_safety_case.model.case import NOT_WHOLE, MachineCase, TestOutcome
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.verifications import ALWAYS_APPLICABLE, CHECKLIST, Verification

_WORST_FIRST = ("failed", "absent", "unknown", "skipped", "passed")


def assess_verification(
    verification: Verification, case: MachineCase, designs: Designs, base: MachineResult | None
) -> VerificationResult:
    tests = (
        _test_outcomes(verification.junit.tests, case.test_reports.get(verification.id, ()))
        if verification.junit
        else ()
    )
    tests += tuple(_failures_replaced(verification, designs, base))
    outcomes = {outcome for _, outcome in tests} | ({verification.result} if verification.result else set())
    files = verification.evidence_files
    complete = all(file in case.attachments for file in files)
    reported: Outcome = "open"
    if "failed" in outcomes:
        reported = "failed"
    elif outcomes == {"passed"} and complete:
        reported = "passed"
    has_evidence = complete and any(case.attachments[file].size for file in files)
    tie = designs.tie_of(verification)
    untied = tie.stamp is None and (case.machine.on_rule_set_2 or bool(verification.tested))
    outcome = "open" if reported == "passed" and (tie.changes or untied) else reported
    return VerificationResult(
        verification, outcome, has_evidence, tests, reported, tie.changes, tie.stamp, tie.kept, tie.taken_from
    )


def _failures_replaced(
    verification: Verification, designs: Designs, base: MachineResult | None
) -> Iterator[tuple[str, str]]:
    """A model cannot shed a failure by writing its own record, while its design is the one that failed."""
    for each in (base, *base.bases) if base else ():
        theirs = each.verifications.get(verification.id)
        old = theirs.verification if theirs and theirs.outcome == "failed" else verification
        if old.at() != verification.at() and designs.is_built_like(each, old):
            yield f"on {each.id}, whose design is the same", "failed"
            return


def _test_outcomes(names: tuple[str, ...], report: tuple[TestOutcome, ...]) -> tuple[tuple[str, str], ...]:
    """Where several tests answer to a name, the worst counts."""

    def worst(tests: list[TestOutcome]) -> str:
        return min((test.outcome for test in tests), key=_WORST_FIRST.index, default="absent")

    breaks = [(test.name, test.outcome) for test in report if test.outcome == NOT_WHOLE]
    tests = [test for test in report if test.outcome != NOT_WHOLE]
    named = [(name, worst([test for test in tests if name in _names_of(test)])) for name in names]
    which = "a" if len({test.outcome for test in tests}) > 1 else "every"
    all_tests = "the tests that ran to their end" if breaks else f"{which} test in the report"
    return (*(named or [(all_tests, worst(tests))]), *breaks)


def _names_of(test: TestOutcome) -> set[str]:
    """A name without its [parameters] stands for all runs of that test."""
    prefixes = ("", f"{test.class_name}.", f"{test.class_name}::")
    return {prefix + name for prefix in prefixes for name in (test.name, test.name.partition("[")[0])}


def checklist_of(
    function: Function,
    verified_by: list[Verification],
    results: Mapping[str, VerificationResult],
    machine: Machine,
) -> tuple[ChecklistLine, ...]:
    reasons = {entry.item: entry.reason.text for entry in function.not_applicable if entry.reason.justified}
    if machine.on_rule_set_2:
        reasons = {item: reason for item, reason in reasons.items() if item not in ALWAYS_APPLICABLE}
    lines = []
    for item, (meaning, clause) in CHECKLIST.items():
        covering = [results[verification.id] for verification in verified_by if item in verification.covers]
        closing = tuple(r.verification.id for r in covering if r.outcome == "passed" and r.has_evidence)
        if any(result.outcome != "passed" for result in covering) or not (closing or item in reasons):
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
            is_broken = any(outcome == NOT_WHOLE for _, outcome in result.tests)
            advice = (
                "Run it again. "
                "If its runner always counts so, list it under 'evidence' and state the 'result'"
                if is_broken
                else "Run it, or correct its name"
            )
            message = f"{name} is not a pass: {', '.join(not_run)}. {advice}."
            yield Code.VERIFICATION_INCOMPLETE.at(record.at("junit"), message, name, as_error=mandatory)
        elif result.outcome == "passed" and not result.has_evidence:
            message = (
                f"{name} is passed, but has no evidence, so it closes no checklist item. "
                "Add the report to 'evidence'."
            )
            yield Code.VERIFICATION_INCOMPLETE.at(record.at("result"), message, name, as_error=mandatory)
        if result.reported == "passed" and result.outcome != "passed":
            yield _not_for_this_design(result, machine)
    for function in machine.functions.values():
        yield from _gaps_of(function.function, machine)


def _not_for_this_design(result: VerificationResult, machine: MachineResult) -> Finding:
    record, mandatory = result.verification, machine.machine.require_verifications
    place, name = where_to_mend(record, machine, lambda each: each.verifications[record.id].changed)
    command = f"safety-case tested {name} --by NAME"
    if result.changed and (base := place.verifications[record.id].taken_from):
        message = (
            f"The pass of {record.id} is for {base}, and does not count here: {'; '.join(result.changed)}. "
            f"Give {place.id} a {record.id} with reports of its own, or run '{command} --carry-over REASON'."
        )
        return Code.VERIFICATION_OUTDATED.at(record.at("result"), message, record.id, as_error=mandatory)
    if not result.changed:
        message = (
            f"{record.id} is not tied to this machine's design, so its pass does not count. "
            f"If it was done on this one, run '{command}'."
        )
        return Code.VERIFICATION_UNTIED.at(record.at("result"), message, record.id, as_error=mandatory)
    message = (
        f"The pass of {record.id} no longer counts: {'; '.join(result.changed)}. Verify it again and run "
        f"'{command}', or add --carry-over with the reason why the result still holds."
    )
    here = record.at("tested" if record.tested else "result")
    return Code.VERIFICATION_OUTDATED.at(here, message, record.id, as_error=mandatory)


def _gaps_of(function: Function, machine: MachineResult) -> Iterator[Finding]:
    name, here, mandatory = function.id, function.at(), machine.machine.require_verifications
    unfinished = [
        v.id for v in machine.trace.verifications_in(name) if machine.verifications[v.id].outcome != "passed"
    ]
    if unfinished:
        message = f"{name} is not verified while these have no pass that counts: {', '.join(unfinished)}."
        yield Code.NOT_VERIFIED.at(here, message, name, as_error=mandatory)
    elif name not in machine.trace.verified_by:
        message = f"{name} has no passed verification. Add one that names it under 'verifies'."
        yield Code.NOT_VERIFIED.at(here, message, name, as_error=mandatory)
    if open_items := [line.item for line in machine.checklists[name] if line.state == "open"]:
        message = (
            f"Open for {name}: {', '.join(open_items)}. "
            "Close each with a verification's 'covers', or under 'not_applicable'."
        )
        yield Code.CHECKLIST_OPEN.at(here, message, name)
    for entry in function.not_applicable if machine.machine.on_rule_set_2 else ():
        if entry.item in ALWAYS_APPLICABLE:
            message = (
                f"Under rule set 2, {entry.item} applies to every function. "
                "Close it with a verification's 'covers'."
            )
            yield Code.ALWAYS_APPLICABLE.at(entry.at("item"), message, name)
