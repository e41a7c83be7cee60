"""Checks that the functions' specifications fit the machine, and each other."""

from collections.abc import Iterator

from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.messages import msg, sentences
from mkdocs_safety_case.model.spelling import key_form, suggestion


def specification_findings(case: MachineCase) -> Iterator[Finding]:
    for function in case.all_of(Function):
        yield from _unknown_modes(function, case.machine)
    if case.machine.on_rule_set_2:
        yield from _one_sided_conflicts(case)


def _unknown_modes(function: Function, machine: Machine) -> Iterator[Finding]:
    known = set(map(key_form, machine.modes))
    for mode in (mode for mode in function.modes if known and key_form(mode) not in known):
        problem = msg(
            "{function} is active in '{mode}', which is not a mode of {machine}.",
            function=function.id,
            mode=mode,
            machine=machine.id,
        )
        hint = suggestion(mode, machine.modes) or msg("Correct it, or add it to 'modes' in machine.md.")
        yield Code.UNKNOWN_MODE.at(function.at("modes"), sentences(problem, hint), function.id, about=mode)


def cover_both_failures(one: Function, other: Function) -> bool:
    """Of two functions that conflict, each must be for one kind of failure (ISO 19014-2, 7.5.4)."""
    return {one.failure, other.failure} == {"on-demand", "uncommanded"}


def _one_sided_conflicts(case: MachineCase) -> Iterator[Finding]:
    seen = set()
    for function in case.all_of(Function):
        for other in (case.get(Function, named) for named in function.conflicts_with):
            pair, here = frozenset((function.id, other.id)), function.at("conflicts_with")
            if pair not in seen and not cover_both_failures(function, other):
                message = msg(
                    "{function} and {other} conflict, but do not cover both kinds of failure. "
                    "One needs 'failure: on-demand', and the other 'failure: uncommanded'.",
                    function=function.id,
                    other=other.id,
                )
                yield Code.CONFLICT_NOT_COVERED.at(here, message, function.id, about=other.id)
            seen.add(pair)
