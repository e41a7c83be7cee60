"""Plans the tests of each function, and finds which of them the verifications and JUnit reports cover."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from mkdocs_safety_case.assessment.analysis.fault_analysis import modes_of
from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.machine_results import MachineResult, VerificationResult
from mkdocs_safety_case.assessment.results.subsystem_results import PartResult, SubsystemResult
from mkdocs_safety_case.model.case import TestOutcome
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.levels import Category, Level
from mkdocs_safety_case.model.messages import NO_MESSAGE, Message, Seconds, listed, msg, sentences
from mkdocs_safety_case.model.spelling import key_form, suggestion, tag_form
from mkdocs_safety_case.model.verifications import ALL_TESTS

State = Literal["failed", "open", "covered"]
_WORST_FIRST: tuple[State, ...] = ("failed", "open", "covered")
_MOST_NAMED = 6
_INJECTION, _SINGLE_FAULT = msg("Fault injection"), msg("Single fault")


@dataclass(frozen=True, slots=True)
class PlannedTest:
    """One test to do. The brief forms do not repeat the function's specification."""

    id: str
    function: str
    kind: Message
    action: Message
    expected: Message
    brief_action: Message
    brief_expected: Message


class _Quote(NamedTuple):
    """A sentence that quotes the specification, and what stands for it in the brief form."""

    full: Message
    brief: Message


_Text = Sequence[Message | _Quote]
# The words of the id, what tells it from another of those words, its kind, what to do and what to expect.
_Draft = tuple[str, object, Message, _Text, _Text]


def planned_tests(result: FunctionResult, machine: MachineResult) -> list[PlannedTest]:
    """The tests that follow from a function's specification and structure."""
    function = result.function
    if result.exempt or (result.mplr is Level.QM and not function.subsystems):
        return []
    drafts = list(_of_the_function(function))
    for subsystem in result.subsystems:
        drafts += [*_injections(subsystem, function, machine), *_of_the_structure(subsystem, function)]
    if not result.chain.excluded and not any(
        entry.item == "loss-of-energy" and entry.reason.justified for entry in function.not_applicable
    ):
        cut = msg(
            "Cut each supply that it uses, electrical, hydraulic or pneumatic, in turn; then restore it."
        )
        stays = msg("Nothing starts by itself when the supply returns.")
        drafts.append(("energy", None, msg("Loss of energy"), [cut], [_safe_state(function), stays]))
    subjects: dict[tuple[str, ...], dict[object, _Draft]] = defaultdict(dict)
    for draft in drafts:
        subjects[tuple(map(str.casefold, _WORD.findall(draft[0])))].setdefault(draft[1], draft)
    tests = []
    for alike in subjects.values():
        for words, subject, kind, action, expected in alike.values():
            # Y1+ and Y1- are two parts with the same words. Neither gets the plain id, whatever their order.
            mark = [hashlib.sha256(repr(subject).encode()).hexdigest()[:4]] if len(alike) > 1 else []
            name = "-".join([*_WORD.findall(words), *mark])
            texts = [_joined(text, form) for form in _Quote._fields for text in (action, expected)]
            tests.append(PlannedTest(f"{function.id}/{name}", function.id, kind, *texts))
    return tests


def _joined(text: _Text, form: str) -> Message:
    return sentences(*(getattr(each, form) if isinstance(each, _Quote) else each for each in text))


def _bare(text: object) -> str:
    """A user's text without its full stop, to end a sentence of ours."""
    return str(text).rstrip(".")


def _safe_state(function: Function) -> Message | _Quote:
    if not function.safe_state:
        return msg("The safe state, which is not described yet.")
    full = msg("Safe state: {safe_state}.", safe_state=_bare(function.safe_state))
    return _Quote(full, msg("The specified safe state."))


def _reaction(reaction: object, function: Function) -> Message | _Quote:
    """A failure mode may repeat the function's reaction, and may go on after it."""
    full, specified = msg("Reaction: {reaction}.", reaction=_bare(reaction)), f"{_bare(function.reaction)}."
    if not (written := f"{_bare(reaction)}.").startswith(specified):
        return full
    return _Quote(full, listed([msg("The specified reaction."), written.removeprefix(specified)], ""))


def _of_the_function(function: Function) -> Iterator[_Draft]:
    quote = _Quote(msg("Trigger: {trigger}.", trigger=_bare(function.trigger)), NO_MESSAGE)
    trigger = quote if function.trigger else NO_MESSAGE
    reaction = _reaction(function.reaction, function) if function.reaction else NO_MESSAGE
    kind, expected = msg("Function"), [reaction, _safe_state(function)]
    for mode in function.modes:
        action = msg("Demand it in the mode '{mode}'.", mode=mode)
        yield f"mode {mode.casefold()}", key_form(mode), kind, [action, trigger], expected
    if not function.modes:
        yield "function", None, kind, [msg("Demand it."), trigger], expected
    if function.response_time is not None:
        limit = msg("At most {time}.", time=Seconds(function.response_time))
    elif function.process_safety_time is not None:
        limit = msg("Under the process safety time, {time}.", time=Seconds(function.process_safety_time))
    else:
        return
    action = msg("Measure the time from the trigger to the safe state, in the worst conditions.")
    yield "response time", None, msg("Response time"), [action], [limit]


def _injections(subsystem: SubsystemResult, function: Function, machine: MachineResult) -> Iterator[_Draft]:
    """A test for each dangerous fault that a part's diagnostics are said to detect."""
    for result in (each for each in subsystem.parts if not each.excluded):
        part, name = result.part, _name_of(result)
        form = tag_form(part.tag)
        channel = {"second_channel": "2", "test_channel": "test"}.get(result.channel, "1")
        words = f"fault {form.upper()}" if form else f"fault {subsystem.id} {channel} {part.label.casefold()}"
        subject = form or (subsystem.id, result.channel, part.label)
        modes = modes_of(result, subsystem, machine)
        found = [mode for mode in modes if mode.detected and mode.dangerous and not mode.fault_exclusion]
        for mode in found:
            action = msg("Inject '{failure_mode}' into {part}.", failure_mode=mode.name, part=name)
            expected = _on_detection(mode.detection, mode.reaction, subsystem, function)
            of_mode = (subject, key_form(mode.name))
            yield f"{words} {mode.name.casefold()}", of_mode, _INJECTION, [action], expected
        if result.dc and not found and not result.dc_from_hsr:
            measure = part.dc_justification or (part.dc_measure or "").replace("-", " ")
            action = msg("Inject into {part} each kind of fault that its DC is claimed for.", part=name)
            yield words, subject, _INJECTION, [action], _on_detection(measure, None, subsystem, function)


def _name_of(result: PartResult) -> str:
    part = result.part
    return f"{part.name} ({part.tag})" if part.name and part.tag else part.label


def _on_detection(how: object, reaction: object, subsystem: SubsystemResult, function: Function) -> _Text:
    """What to expect of a fault: how and when it is found, and what happens then."""
    record, measure = subsystem.subsystem, _bare(how)
    if record.diagnostic_interval is None:
        plain, named = msg("It is found."), msg("It is found, by this measure: {measure}.", measure=measure)
    else:
        time = Seconds(record.diagnostic_interval)
        plain = msg("It is found within {time}.", time=time)
        named = msg("It is found within {time}, by this measure: {measure}.", time=time, measure=measure)
    usual = msg("The operator is warned.") if record.ote == "warning" else _safe_state(function)
    text = [named if how else plain, _reaction(reaction, function) if reaction else usual]
    if record.fault_reaction_time is not None:
        text.append(msg("That takes at most {time} more.", time=Seconds(record.fault_reaction_time)))
    return text


def _of_the_structure(subsystem: SubsystemResult, function: Function) -> Iterator[_Draft]:
    """A test for each channel, branch or part of a block that the function is said to work without."""
    name, category = subsystem.id, subsystem.category
    still = [msg("The function is still performed."), _safe_state(function)]

    def without(item: str) -> _Text:
        return [msg("With {item} out of action, demand the function.", item=item)]

    if category and category.is_redundant:
        found = msg("The fault is found by that demand, or a second fault loses nothing.")
        expected = [*still, found] if category is Category.FOUR else still
        for number, channel in enumerate(subsystem.channels, 1):
            action = msg(
                "Put one dangerous fault into channel {number} of {subsystem}, and demand the function.",
                number=number,
                subsystem=name,
            )
            names = [_name_of(each) for each in channel.parts if not each.excluded]
            parts = msg("Its parts: {parts}.", parts=listed([*names[:-1], *map(_bare, names[-1:])]))
            actions = [action, parts] if names else [action]
            yield f"channel {number} {name}", name, _SINGLE_FAULT, actions, expected
    elif category is Category.TWO_M:
        action = msg(
            "Cause the loss that the test channel of {subsystem} watches for, such as of the main supply.",
            subsystem=name,
        )
        yield f"test channel {name}", name, _INJECTION, [action], _on_detection("", "", subsystem, function)
    elif subsystem.kind == "parallel":
        for member in (member for member in subsystem.members if not member.excluded):
            yield f"branch {member.id}", member.id, _SINGLE_FAULT, without(member.id), still
    for result in (each for each in subsystem.parts if each.block):
        form = tag_form(result.part.tag)
        yield f"block {form.upper()}", form, _SINGLE_FAULT, without(_name_of(result)), still


_Words = tuple[str, ...]
_WORD = re.compile(r"[^\W_]+")
# What may follow an id. After anything else the name goes on, and may be that of another test.
_END_OF_AN_ID = re.compile(r"__|[\[\](),:;]| - ")
_PIECE = re.compile(r"\d+|[A-Z]+(?![^\W\dA-Z_])|[^\W\d_][^\W\dA-Z_]*")


def outcomes_by_id(report: Iterable[TestOutcome], ids: Sequence[str]) -> dict[str, set[str]]:
    """The outcomes in a JUnit report for each planned test. Only a pass needs its id at the name's end."""
    outcomes = defaultdict(set)
    for ran in report:
        name = f"{ran.class_name} {ran.name}"
        for found in (*_ending(name, ids), *(_within(name, ids) if ran.outcome != "passed" else ())):
            outcomes[found].add(ran.outcome)
    return outcomes


def _words(text: str) -> _Words:
    return tuple(_WORD.findall(text.casefold()))


def _pieces(text: str) -> _Words:
    """Splits sf_1_energy, sf1_energy and SF1Energy alike."""
    return tuple(piece.casefold() for piece in _PIECE.findall(text))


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


@dataclass(frozen=True, slots=True)
class PlanLine:
    """A planned test, and the verifications that speak of it; `as_one_of_all` if none names it by itself."""

    test: PlannedTest
    state: State
    by: tuple[str, ...]
    as_one_of_all: bool = False


def plan_of(function_id: str, machine: MachineResult) -> list[PlanLine]:
    """Each planned test of a function, with its state."""
    if not machine.case.readable:
        return []
    tests = planned_tests(machine.functions[function_id], machine)
    said: dict[str, dict[str, State]] = defaultdict(dict)
    singly: set[str] = set()
    for record in machine.trace.verified_by.get(function_id, ()):
        result, named = machine.verifications[record.id], {_words(each.id) for each in record.planned}
        # An analysis or an inspection can stand for a test only where it names that test.
        is_for_all = record.method in (None, "test") and any(
            each.id == f"{function_id}/{ALL_TESTS}" for each in record.planned
        )
        if result.outcome == "failed" and "loss-of-energy" in record.covers:
            named.add(_words(f"{function_id}/energy"))
        ran = outcomes_by_id(machine.case.test_reports.get(record.id, ()), [test.id for test in tests])
        for test in tests:
            is_named = _words(test.id) in named
            if is_named or is_for_all or test.id in ran:
                said[test.id][record.id] = _state(result, ran.get(test.id), is_named or is_for_all)
                singly |= {test.id} if is_named or test.id in ran else set()
    lines = []
    for test in tests:
        by = said[test.id]
        worst: State = min(by.values(), key=_WORST_FIRST.index, default="open")
        lines.append(PlanLine(test, worst, tuple(by), bool(by) and test.id not in singly))
    return lines


def _state(result: VerificationResult, ran: set[str] | None, is_named: bool) -> State:
    if (ran and "failed" in ran) or (result.outcome == "failed" and is_named and not ran):
        return "failed"
    counts = result.outcome == "passed" and result.has_evidence
    return "covered" if counts and ran in (None, {"passed"}) else "open"


def validation_findings(machine: MachineResult) -> Iterator[Finding]:
    """Reports planned tests that are unknown, failed or open.

    Under rule set 1 a plan is made only for a function whose tests some verification speaks of.
    """
    for name in machine.functions:
        records = machine.trace.verified_by.get(name, [])
        if machine.machine.on_rule_set_2 or any(record.planned or record.junit for record in records):
            lines = plan_of(name, machine)
            yield from _unknown_tests(name, lines, machine)
            yield from _unclosed_tests(name, lines, machine)


def _unknown_tests(name: str, lines: list[PlanLine], machine: MachineResult) -> Iterator[Finding]:
    known = {_words(line.test.id): line.test.id for line in lines}
    for record in machine.trace.verified_by.get(name, []):
        for test in record.planned if machine.case.home_of(record) == machine.id else ():
            is_single = test.id.startswith(f"{name}/") and test.id != f"{name}/{ALL_TESTS}"
            if is_single and _words(test.id) not in known:
                hint = msg("'safety-case explain {function}' lists them.", function=name)
                problem = msg("{test} is not a planned test.", test=test.id)
                message = sentences(problem, suggestion(test.id, known.values()) or hint)
                yield Code.UNKNOWN_TEST.at(test.location, message, record.id, about=test.id)


def _unclosed_tests(name: str, lines: list[PlanLine], machine: MachineResult) -> Iterator[Finding]:
    """Reports the planned tests of a function that no verification closes."""
    here, records = machine.functions[name].function.at(), machine.trace.verified_by.get(name, [])
    for line in (line for line in lines if line.state == "failed"):
        if all(machine.verifications[each].outcome != "failed" for each in line.by):
            test, by = line.test.id, listed(line.by)
            message = msg("{test} failed in the report of {by}. Mend the cause.", test=test, by=by)
            yield Code.VERIFICATION_FAILED.at(here, message, name, about=test)
    if not (unclosed := [line.test.id for line in lines if line.state != "covered"]):
        return
    tests, mandatory = listed(unclosed[:_MOST_NAMED]), machine.machine.require_verifications
    if more := unclosed[_MOST_NAMED:]:
        tests = msg("{tests}, and {count} more", tests=tests, count=len(more))
    if machine.machine.on_rule_set_2:
        message = msg(
            "Planned tests of {function} that are open, {open} of {total}: {tests}. "
            "Name each under a verification's 'verifies', or for a test all as {function}/*.",
            function=name,
            open=len(unclosed),
            total=len(lines),
            tests=tests,
        )
        yield Code.VALIDATION_OPEN.at(here, message, name, as_error=mandatory)
    elif records and all(record.names_only_single_tests_of(name) for record in records):
        message = msg(
            "{function} is verified only by single planned tests, and these are open: {tests}.",
            function=name,
            tests=tests,
        )
        yield Code.NOT_VERIFIED.at(here, message, name, about=f"{name}/{ALL_TESTS}", as_error=mandatory)
