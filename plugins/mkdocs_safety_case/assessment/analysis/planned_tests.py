"""The tests that a function's claims call for. An id is made of names, so it outlasts other changes."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from mkdocs_safety_case.assessment.analysis.worksheets import modes_of
from mkdocs_safety_case.assessment.parts.dc import FROM_HSR
from mkdocs_safety_case.assessment.results.functions import FunctionResult
from mkdocs_safety_case.assessment.results.machines import MachineResult
from mkdocs_safety_case.assessment.results.subsystems import PartResult, SubsystemResult
from mkdocs_safety_case.model.display import duration
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.levels import Category, Level
from mkdocs_safety_case.model.spelling import key_form, tag_form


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
        if result.dc and not found and result.dc_working != FROM_HSR:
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
