"""Which planned tests are covered, by verifications that name them and by the names of JUnit tests."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from mkdocs_safety_case.assessment.analysis.fault_analysis import modes_of
from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.machine_results import MachineResult, VerificationResult
from mkdocs_safety_case.assessment.results.subsystem_results import PartResult, SubsystemResult
from mkdocs_safety_case.model.case import TestOutcome
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.display import duration
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.levels import Category, Level
from mkdocs_safety_case.model.spelling import did_you_mean, key_form, tag_form
from mkdocs_safety_case.model.verifications import ALL_TESTS


@dataclass(frozen=True, slots=True)
class PlannedTest:
    id: str
    function: str
    kind: str
    action: str
    expected: str


# The words of the id, what tells it from another of those words, its kind, what to do and what to expect.
_Draft = tuple[str, object, str, str, str]


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text)


def planned_tests(result: FunctionResult, machine: MachineResult) -> list[PlannedTest]:
    function = result.function
    if result.exempt or (result.mplr is Level.QM and not function.subsystems):
        return []
    drafts = list(_of_the_function(function))
    for subsystem in result.subsystems:
        drafts += _injections(subsystem, function, machine)
        drafts += [*_of_the_structure(subsystem, function), *_of_blocks(subsystem, function)]
    if not result.chain.excluded and not any(
        entry.item == "loss-of-energy" and entry.reason.justified for entry in function.not_applicable
    ):
        action = "Cut each supply that it uses, electrical, hydraulic or pneumatic, in turn; then restore it."
        expected = f"{_safe_state(function)} Nothing starts by itself when the supply returns."
        drafts.append(("energy", None, "Loss of energy", action, expected))
    subjects: dict[str, dict[object, _Draft]] = defaultdict(dict)
    for draft in drafts:
        subjects["-".join(words_of(draft[0])).casefold()].setdefault(draft[1], draft)
    tests = []
    for alike in subjects.values():
        for words, subject, kind, action, expected in alike.values():
            # Y1+ and Y1- are two parts with the same words. Neither gets the plain id, whatever their order.
            mark = [hashlib.sha256(repr(subject).encode()).hexdigest()[:4]] if len(alike) > 1 else []
            name = "-".join([*words_of(words), *mark])
            tests.append(PlannedTest(f"{function.id}/{name}", function.id, kind, action, expected))
    return tests


def _sentence(label: str, text: object) -> str:
    return f"{label}: {str(text).rstrip('.')}." if text else ""


def _safe_state(function: Function) -> str:
    return _sentence("Safe state", function.safe_state) or "The safe state, which is not described yet."


def _still_performed(function: Function) -> str:
    return f"The function is still performed. {_safe_state(function)}"


def _of_the_function(function: Function) -> Iterator[_Draft]:
    trigger = _sentence("Trigger", function.trigger)
    expected = f"{_sentence('Reaction', function.reaction)} {_safe_state(function)}".strip()
    for mode in function.modes:
        yield (
            f"mode {mode.casefold()}",
            key_form(mode),
            "Function",
            f"Demand it in the mode '{mode}'. {trigger}".strip(),
            expected,
        )
    if not function.modes:
        yield "function", None, "Function", f"Demand it. {trigger}".strip(), expected
    action = "Measure the time from the trigger to the safe state, in the worst conditions."
    if function.response_time is not None:
        yield "response time", None, "Response time", action, f"At most {duration(function.response_time)}."
    elif function.process_safety_time is not None:
        limit = f"Under the process safety time, {duration(function.process_safety_time)}."
        yield "response time", None, "Response time", action, limit


def _injections(subsystem: SubsystemResult, function: Function, machine: MachineResult) -> Iterator[_Draft]:
    for result in (each for each in subsystem.parts if not each.excluded):
        part = result.part
        form = tag_form(part.tag)
        channel = {"second_channel": "2", "test_channel": "test"}.get(result.channel, "1")
        words = f"fault {form.upper()}" if form else f"fault {subsystem.id} {channel} {part.label.casefold()}"
        subject = form or (subsystem.id, result.channel, part.label)
        name = _name_of(result)
        found = [
            mode
            for mode in modes_of(result, subsystem, machine)
            if mode.detected and mode.dangerous and not mode.fault_exclusion
        ]
        for mode in found:
            expected = _on_detection(mode.detection, mode.reaction, subsystem, function)
            yield (
                f"{words} {mode.name.casefold()}",
                (subject, key_form(mode.name)),
                "Fault injection",
                f"Inject '{mode.name}' into {name}.",
                expected,
            )
        if result.dc and not found and not result.dc_from_hsr:
            measure = part.dc_justification or (part.dc_measure or "").replace("-", " ")
            action = f"Inject into {name} each kind of fault that its DC is claimed for."
            yield words, subject, "Fault injection", action, _on_detection(measure, None, subsystem, function)


def _name_of(result: PartResult) -> str:
    part = result.part
    return f"{part.name} ({part.tag})" if part.name and part.tag else part.label


def _on_detection(how: object, reaction: object, subsystem: SubsystemResult, function: Function) -> str:
    record = subsystem.subsystem
    within = "" if record.diagnostic_interval is None else f" within {duration(record.diagnostic_interval)}"
    found = _sentence(f"It is found{within}, by this measure", how) or f"It is found{within}."
    then = _sentence("Reaction", reaction) or (
        "The operator is warned." if record.ote == "warning" else _safe_state(function)
    )
    late = (
        ""
        if record.fault_reaction_time is None
        else f" That takes at most {duration(record.fault_reaction_time)} more."
    )
    return f"{found} {then}{late}"


def _of_the_structure(subsystem: SubsystemResult, function: Function) -> Iterator[_Draft]:
    name, category, still = subsystem.id, subsystem.category, _still_performed(function)
    if category and category.is_redundant:
        for number, channel in enumerate(subsystem.channels, 1):
            parts = ", ".join(_name_of(each) for each in channel.parts if not each.excluded)
            action = f"Put one dangerous fault into channel {number} of {name}, and demand the function."
            action += f" {_sentence('Its parts', parts)}".rstrip()
            found = (
                " The fault is found by that demand, or a second fault loses nothing."
                if category is Category.FOUR
                else ""
            )
            yield f"channel {number} {name}", name, "Single fault", action, still + found
    elif category is Category.TWO_M:
        action = f"Cause the loss that the test channel of {name} watches for, such as of the main supply."
        yield (
            f"test channel {name}",
            name,
            "Fault injection",
            action,
            _on_detection(None, None, subsystem, function),
        )
    elif subsystem.kind == "parallel":
        for member in (member for member in subsystem.members if not member.excluded):
            yield (
                f"branch {member.id}",
                member.id,
                "Single fault",
                f"With {member.id} out of action, demand the function.",
                still,
            )


def _of_blocks(subsystem: SubsystemResult, function: Function) -> Iterator[_Draft]:
    for result in (each for each in subsystem.parts if each.block):
        form = tag_form(result.part.tag)
        action = f"With {_name_of(result)} out of action, demand the function."
        yield f"block {form.upper()}", form, "Single fault", action, _still_performed(function)


_Words = list[str]
# What may follow an id. After anything else the name goes on, and may be that of another test.
_END_OF_AN_ID = re.compile(r"__|[\[\](),:;]| - ")
_PIECE = re.compile(r"\d+|[A-Z]+(?![^\W\dA-Z_])|[^\W\d_][^\W\dA-Z_]*")


def outcomes_by_id(report: Iterable[TestOutcome], ids: Sequence[str]) -> dict[str, set[str]]:
    outcomes = defaultdict(set)
    for ran in report:
        name = f"{ran.class_name} {ran.name}"
        for found in (*_ending(name, ids), *(_within(name, ids) if ran.outcome != "passed" else ())):
            outcomes[found].add(ran.outcome)
    return outcomes


def _words(text: str) -> _Words:
    return words_of(text.casefold())


def _pieces(text: str) -> _Words:
    """As in sf_1_energy, sf1_energy and SF1Energy."""
    return [piece.casefold() for piece in _PIECE.findall(text)]


def _longest_first(ids: Sequence[str], split: Callable[[str], _Words]) -> list[tuple[_Words, str]]:
    return sorted(((split(each), each) for each in ids), key=lambda pair: -len(pair[0]))


def _ending(name: str, ids: Sequence[str]) -> Iterator[str]:
    forms = _longest_first(ids, _words)
    for words in map(_words, _END_OF_AN_ID.split(name)):
        yield from [each for form, each in forms if words[-len(form) :] == form][:1]


def _within(name: str, ids: Sequence[str]) -> Iterator[str]:
    for split in (_words, _pieces):
        words, forms = split(name), _longest_first(ids, split)
        for start in range(len(words)):
            yield from [each for form, each in forms if words[start : start + len(form)] == form][:1]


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
