"""The outcome of each verification, and what it closes."""

from collections.abc import Iterator, Mapping
from typing import Literal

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
from mkdocs_safety_case.model.messages import ByPlace, Message, listed, msg, sentences, verbatim
from mkdocs_safety_case.model.verifications import ALWAYS_APPLICABLE, CHECKLIST, Verification
from mkdocs_safety_case.standards.names import name_of

_WORST_FIRST = ("failed", "absent", "unknown", "skipped", "passed")


def assess_verification(
    verification: Verification, case: MachineCase, designs: Designs, base: MachineResult | None
) -> VerificationResult:
    """What a verification counts as: a pass needs its files, and must be for this design."""
    report = case.test_reports.get(verification.id, ())
    tests = _test_outcomes(verification.junit.tests, report) if verification.junit else ()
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
) -> Iterator[tuple[Message, str]]:
    """A base's failure, which a model with the same design cannot shed by writing its own record."""
    for each in (base, *base.bases) if base else ():
        theirs = each.verifications.get(verification.id)
        old = theirs.verification if theirs and theirs.outcome == "failed" else verification
        if old.at() != verification.at() and designs.is_built_like(each, old):
            yield msg("on {base}, whose design is the same", base=each.id), "failed"
            return


def _test_outcomes(
    names: tuple[str, ...], report: tuple[TestOutcome, ...]
) -> tuple[tuple[Message, str], ...]:
    """The outcome of each named test, or of the whole report. Among several tests the worst counts."""

    def worst(tests: list[TestOutcome]) -> str:
        return min((test.outcome for test in tests), key=_WORST_FIRST.index, default="absent")

    breaks = [(verbatim(test.name), test.outcome) for test in report if test.outcome == NOT_WHOLE]
    tests = [test for test in report if test.outcome != NOT_WHOLE]
    named = [(verbatim(name), worst([test for test in tests if name in _names_of(test)])) for name in names]
    differ = len({test.outcome for test in tests}) > 1
    whole = msg("a test in the report") if differ else msg("every test in the report")
    all_tests = msg("the tests that ran to their end") if breaks else whole
    return (*(named or [(all_tests, worst(tests))]), *breaks)


def _names_of(test: TestOutcome) -> set[str]:
    """The names that a test answers to. One without its [parameters] stands for all its runs."""
    prefixes = ("", f"{test.class_name}.", f"{test.class_name}::")
    names = (str(test.name), str(test.name).partition("[")[0])
    return {prefix + name for prefix in prefixes for name in names}


_OPEN = {item: ChecklistLine(item, *about, "open", (), "") for item, about in CHECKLIST.items()}
_NAMED = {item: ByPlace(item, name_of(item)) for item in CHECKLIST}


def checklist_of(
    function: Function,
    verified_by: list[Verification],
    results: Mapping[str, VerificationResult],
    machine: Machine,
) -> tuple[ChecklistLine, ...]:
    """The state of each item of the checklist, for one function."""
    reasons = {entry.item: entry.reason.text for entry in function.not_applicable if entry.reason.justified}
    if machine.on_rule_set_2:
        reasons = {item: reason for item, reason in reasons.items() if item not in ALWAYS_APPLICABLE}
    lines = []
    for item, line in _OPEN.items():
        covering = [results[verification.id] for verification in verified_by if item in verification.covers]
        closing = tuple(r.verification.id for r in covering if r.outcome == "passed" and r.has_evidence)
        if any(result.outcome != "passed" for result in covering) or not (closing or item in reasons):
            lines.append(line)
        else:
            state: Literal["closed", "not applicable"] = "closed" if closing else "not applicable"
            lines.append(ChecklistLine(item, *CHECKLIST[item], state, closing, reasons.get(item, "")))
    return tuple(lines)


def verification_findings(machine: MachineResult) -> Iterator[Finding]:
    """Reports each verification that does not count, and each function that is not verified."""
    for result in machine.verifications.values():
        yield from _shortcomings(result, machine.machine.require_verifications)
        if result.reported == "passed" and result.outcome != "passed":
            yield _not_for_this_design(result, machine)
    for function in machine.functions.values():
        yield from _gaps_of(function.function, machine)


def _shortcomings(result: VerificationResult, mandatory: bool) -> Iterator[Finding]:
    record, name = result.verification, result.verification.id
    if result.outcome == "failed":
        failed = listed(test for test, outcome in result.tests if outcome == "failed")
        problem = (
            msg("{id} failed ({tests}).", id=name, tests=failed) if failed else msg("{id} failed.", id=name)
        )
        message = sentences(problem, msg("Mend the cause, and verify again."))
        yield Code.VERIFICATION_FAILED.at(record.at("junit" if failed else "result"), message, name)
    elif not_run := listed(_not_run(test, outcome) for test, outcome in result.tests if outcome != "passed"):
        advice = msg("Run it, or correct its name.")
        if any(outcome == NOT_WHOLE for _, outcome in result.tests):
            advice = msg(
                "Run it again. "
                "If its runner always counts so, list it under 'evidence' and state the 'result'."
            )
        message = sentences(msg("{id} is not a pass: {reasons}.", id=name, reasons=not_run), advice)
        yield Code.VERIFICATION_INCOMPLETE.at(record.at("junit"), message, name, as_error=mandatory)
    elif result.outcome == "passed" and not result.has_evidence:
        message = msg(
            "{id} is passed, but has no evidence, so it closes no checklist item. "
            "Add the report to 'evidence'.",
            id=name,
        )
        yield Code.VERIFICATION_INCOMPLETE.at(record.at("result"), message, name, as_error=mandatory)


def _not_run(test: Message, outcome: str) -> Message:
    return {
        "absent": msg("{test} is absent", test=test),
        "unknown": msg("{test} is unknown", test=test),
        "skipped": msg("{test} is skipped", test=test),
        NOT_WHOLE: msg("{test} is not whole", test=test),
    }[outcome]


def _not_for_this_design(result: VerificationResult, machine: MachineResult) -> Finding:
    """Says why a passed verification does not count for this machine's design."""
    record, code, key = result.verification, Code.VERIFICATION_OUTDATED, "result"
    place, name = where_to_mend(record, machine, lambda each: each.verifications[record.id].changed)
    both = {"id": record.id, "command": f"safety-case tested {name} --by NAME"}
    changes = listed(result.changed, "; ")
    if not changes:
        code = Code.VERIFICATION_UNTIED
        message = msg(
            "{id} is not tied to this machine's design, so its pass does not count. "
            "If it was done on this one, run '{command}'.",
            **both,
        )
    elif base := place.verifications[record.id].taken_from:
        message = msg(
            "The pass of {id} is for {base}, and does not count here: {changes}. "
            "Give {model} a {id} with reports of its own, or run '{command} --carry-over REASON'.",
            base=base,
            changes=changes,
            model=place.id,
            **both,
        )
    else:
        key = "tested" if record.tested else "result"
        message = msg(
            "The pass of {id} no longer counts: {changes}. Verify it again and run '{command}', "
            "or add --carry-over with the reason why the result still holds.",
            changes=changes,
            **both,
        )
    return code.at(record.at(key), message, record.id, as_error=machine.machine.require_verifications)


def _gaps_of(function: Function, machine: MachineResult) -> Iterator[Finding]:
    name, here, mandatory = function.id, function.at(), machine.machine.require_verifications
    ids = [each.id for each in machine.trace.verifications_in(name)]
    if rest := listed(each for each in ids if machine.verifications[each].outcome != "passed"):
        message = msg("{id} is not verified while these have no pass that counts: {ids}.", id=name, ids=rest)
        yield Code.NOT_VERIFIED.at(here, message, name, as_error=mandatory)
    elif name not in machine.trace.verified_by:
        message = msg("{id} has no passed verification. Add one that names it under 'verifies'.", id=name)
        yield Code.NOT_VERIFIED.at(here, message, name, as_error=mandatory)
    if items := [_NAMED[line.item] for line in machine.checklists[name] if line.state == "open"]:
        advice = ByPlace(
            msg("Close each with a verification's 'covers', or under 'not_applicable'."),
            msg("Close each with a verification, or give the reason why it does not apply."),
        )
        message = sentences(msg("Open for {id}: {items}.", id=name, items=listed(items)), advice)
        yield Code.CHECKLIST_OPEN.at(here, message, name)
    for entry in function.not_applicable if machine.machine.on_rule_set_2 else ():
        if entry.item in ALWAYS_APPLICABLE:
            message = msg(
                "Under rule set 2, {item} applies to every function. "
                "Close it with a verification's 'covers'.",
                item=entry.item,
            )
            yield Code.ALWAYS_APPLICABLE.at(entry.at("item"), message, name, about=entry.item)
