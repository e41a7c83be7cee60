"""Whether the functions' specifications fit the machine's, and each other."""

from collections.abc import Iterator

from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.spelling import did_you_mean, key_form


def specification_findings(case: MachineCase) -> Iterator[Finding]:
    for function in case.all_of(Function):
        yield from _unknown_modes(function, case.machine)
    if case.machine.on_rule_set_2:
        yield from _one_sided_conflicts(case)


def _unknown_modes(function: Function, machine: Machine) -> Iterator[Finding]:
    known = set(map(key_form, machine.modes))
    for mode in (mode for mode in function.modes if known and key_form(mode) not in known):
        hint = did_you_mean(mode, machine.modes) or " Correct it, or add it to 'modes' in machine.md."
        message = f"{function.id} is active in '{mode}', which is not a mode of {machine.id}.{hint}"
        yield Code.UNKNOWN_MODE.at(function.at("modes"), message, function.id)


def _one_sided_conflicts(case: MachineCase) -> Iterator[Finding]:
    """Each kind of failure needs a function, and an MPLr, of its own (ISO 19014-2, 7.5.4)."""
    seen = set()
    for function in case.all_of(Function):
        for other in (case.get(Function, named) for named in function.conflicts_with):
            pair = frozenset((function.id, other.id))
            if pair not in seen and {function.failure, other.failure} != {"on-demand", "uncommanded"}:
                message = (
                    f"{function.id} and {other.id} conflict, but do not cover both kinds of failure. "
                    "One needs 'failure: on-demand', and the other 'failure: uncommanded'."
                )
                yield Code.CONFLICT_NOT_COVERED.at(function.at("conflicts_with"), message, function.id)
            seen.add(pair)
