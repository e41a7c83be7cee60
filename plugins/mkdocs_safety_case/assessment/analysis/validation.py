"""Which planned tests are covered, by verifications that name them and by the names of JUnit tests."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from mkdocs_safety_case.assessment.analysis.junit_names import outcomes_by_id
from mkdocs_safety_case.assessment.analysis.planned_tests import PlannedTest, planned_tests, words_of
from mkdocs_safety_case.assessment.results.machines import MachineResult, VerificationResult
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.spelling import did_you_mean
from mkdocs_safety_case.model.verifications import ALL_TESTS

State = Literal["failed", "open", "covered"]
_WORST_FIRST: tuple[State, ...] = ("failed", "open", "covered")
_MOST_NAMED = 6


@dataclass(frozen=True, slots=True)
class PlanLine:
    """`by` are the verifications that speak of it; `as_one_of_all` if none names it by itself."""

    test: PlannedTest
    state: State
    by: tuple[str, ...]
    as_one_of_all: bool = False


def plan_of(function_id: str, machine: MachineResult) -> list[PlanLine]:
    if not machine.case.readable:
        return []
    tests = planned_tests(machine.functions[function_id], machine)
    said: dict[str, dict[str, State]] = defaultdict(dict)
    singly: set[str] = set()
    for record in machine.trace.verified_by.get(function_id, ()):
        result, named = machine.verifications[record.id], {_form(each.id) for each in record.planned}
        # An analysis or an inspection can stand for a test only where it names that test.
        is_for_all = record.method in (None, "test") and any(
            each.id == f"{function_id}/{ALL_TESTS}" for each in record.planned
        )
        if result.outcome == "failed" and "loss-of-energy" in record.covers:
            named.add(_form(f"{function_id}/energy"))
        ran = outcomes_by_id(machine.case.test_reports.get(record.id, ()), [test.id for test in tests])
        for test in tests:
            is_named = _form(test.id) in named
            if is_named or is_for_all or test.id in ran:
                said[test.id][record.id] = _state(result, ran.get(test.id), is_named or is_for_all)
                singly |= {test.id} if is_named or test.id in ran else set()
    return [
        PlanLine(
            test,
            min(by.values(), key=_WORST_FIRST.index, default="open"),
            tuple(by),
            bool(by) and test.id not in singly,
        )
        for test in tests
        for by in [said.get(test.id, {})]
    ]


def _form(text: str) -> tuple[str, ...]:
    return tuple(words_of(text.casefold()))


def _state(result: VerificationResult, ran: set[str] | None, is_named: bool) -> State:
    if (ran and "failed" in ran) or (result.outcome == "failed" and is_named and not ran):
        return "failed"
    counts = result.outcome == "passed" and result.has_evidence
    return "covered" if counts and ran in (None, {"passed"}) else "open"


def validation_findings(machine: MachineResult) -> Iterator[Finding]:
    """Under rule set 1 a plan is made only for a function whose tests some verification speaks of."""
    settings = machine.machine
    for name, function in machine.functions.items():
        records = machine.trace.verified_by.get(name, [])
        if not (settings.on_rule_set_2 or any(record.planned or record.junit for record in records)):
            continue
        lines = plan_of(name, machine)
        known = {_form(line.test.id): line.test.id for line in lines}
        for record in (record for record in records if machine.case.home_of(record) == machine.id):
            for each in record.planned:
                if (
                    each.id.startswith(f"{name}/")
                    and each.id != f"{name}/{ALL_TESTS}"
                    and _form(each.id) not in known
                ):
                    hint = (
                        did_you_mean(each.id, known.values()) or f" 'safety-case explain {name}' lists them."
                    )
                    yield Code.UNKNOWN_TEST.at(
                        each.location, f"{each.id} is not a planned test.{hint}", record.id
                    )
        for line in (line for line in lines if line.state == "failed"):
            if all(machine.verifications[each].outcome != "failed" for each in line.by):
                message = f"{line.test.id} failed in the report of {', '.join(line.by)}. Mend the cause."
                yield Code.VERIFICATION_FAILED.at(function.function.at(), message, name)
        if not (unclosed := [line.test.id for line in lines if line.state != "covered"]):
            continue
        more = f", and {len(unclosed) - _MOST_NAMED} more" if unclosed[_MOST_NAMED:] else ""
        listed = f"{', '.join(unclosed[:_MOST_NAMED])}{more}"
        if settings.on_rule_set_2:
            message = (
                f"Planned tests of {name} that are open, {len(unclosed)} of {len(lines)}: {listed}. "
                f"Name each under a verification's 'verifies', or for a test all as {name}/{ALL_TESTS}."
            )
            yield Code.VALIDATION_OPEN.at(
                function.function.at(), message, name, as_error=settings.require_verifications
            )
        elif records and all(record.names_only_single_tests_of(name) for record in records):
            message = f"{name} is verified only by single planned tests, and these are open: {listed}."
            yield Code.NOT_VERIFIED.at(
                function.function.at(), message, name, as_error=settings.require_verifications
            )
