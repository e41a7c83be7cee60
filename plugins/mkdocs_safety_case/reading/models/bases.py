"""Which machine is based on which, and the order in which they can be read."""

from collections.abc import Iterable, Mapping

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.spelling import did_you_mean
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.reading.records.folders import Folder


def bases_of(machine: Machine, machines: Mapping[str, Machine]) -> list[str]:
    """Nearest first. The last is unknown, or a repetition, if the chain is broken."""
    names: list[str] = []
    link: Machine | None = machine
    while link and link.based_on and len(names) == len(set(names)) and machine.id not in names:
        names.append(link.based_on.id)
        link = machines.get(link.based_on.id)
    return names


def check_base(folder: Folder, machines: Mapping[str, Machine], others: Iterable[Folder]) -> None:
    machine, findings = folder.machine, folder.findings
    if machine is None:
        return
    if machine.based_on is None:
        if machine.without:
            message = "'without' leaves out what a base has. Name the base under 'based_on', or remove this."
            findings.append(Code.MATCHES_NOTHING.at(machine.at("without"), message))
        return
    name, here, bases = machine.based_on.id, machine.based_on.location, bases_of(machine, machines)
    if machine.id in bases:
        cycle = " → ".join([machine.id, *bases])
        message = f"A machine is based on itself: {cycle}. Remove one 'based_on'."
        findings.append(Code.REFERENCE_CYCLE.at(here, message))
    elif len(bases) > limits.BASES:
        message = f"{machine.id} is past the limit of {limits.BASES} bases, one on another."
        findings.append(Code.LIMIT_EXCEEDED.at(here, message))
    elif name not in machines and not any(may_be(name, other) for other in others):
        hint = did_you_mean(name, machines.keys() - {machine.id})
        advice = hint or " Give the id in the machine.md of a folder beside this one."
        findings.append(Code.UNKNOWN_REFERENCE.at(here, f"There is no machine '{name}'.{advice}"))


def may_be(name: str, folder: Folder) -> bool:
    """Whether the folder is that machine's, as far as its machine.md can be read."""
    return folder.machine.id == name if folder.machine else name in (folder.path.name, *folder.unread)
