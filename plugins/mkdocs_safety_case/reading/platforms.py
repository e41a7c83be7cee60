"""Reads machines together: each after its base, and with the stamps of all."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.fields import Reference
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.origin import Location, Origin
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.stamp_files import KeptStamp
from mkdocs_safety_case.reading.layout import MACHINE_FILE, Layout, child_named
from mkdocs_safety_case.reading.linking import add_once
from mkdocs_safety_case.reading.machines import Gathered, gather, unreadable
from mkdocs_safety_case.reading.models.bases import bases_of, check_base, may_be
from mkdocs_safety_case.reading.records.folders import Folder, read_folder
from mkdocs_safety_case.reading.records.stamp_files import read_stamp_files
from mkdocs_safety_case.reading.trials.plans import Plan

_BASED_ON = re.compile(r"""(?im)^\s*based.on\s*:\s*["']?([\w.-]+)""")


def read_relatives(
    asked: list[Folder], beside: list[Folder], layout: Layout
) -> tuple[list[Folder], list[Folder]]:
    """Of the folders `beside`, in full: the bases of those asked for, and their platform's other models."""
    lineage, unread = list(asked), list(beside)
    for folder in lineage:
        if folder.machine and folder.machine.based_on:
            for other in [other for other in unread if may_be(folder.machine.based_on.id, other)]:
                unread.remove(other)
                lineage.append(read_folder(other.path, layout))
    machines = _by_id([*unread, *lineage])
    names = _by_id(lineage).keys()
    related = [each for each in unread if each.machine and names & bases_of(each.machine, machines)]
    return lineage[len(asked) :], [read_folder(each.path, layout) for each in related]


def _by_id(folders: list[Folder]) -> dict[str, Machine]:
    return {folder.machine.id: folder.machine for folder in folders if folder.machine}


def gather_all(
    folders: list[Folder], beside: list[Folder], library: Gathered, layout: Layout, trial: Mapping[str, Plan]
) -> dict[Folder, MachineCase]:
    """A model cannot be read while its base cannot."""
    ids: dict[str, Record] = {}
    unique = [each for each in folders if each.machine and add_once(ids, each.machine, each.findings)]
    others = [folder for folder in beside if all(folder.path != each.path for each in folders)]
    machines = _by_id([*others, *unique])
    stamps = _stamps([*unique, *others], machines, layout)
    gathered: dict[str, Gathered] = {}
    pairs = [(folder.machine, folder) for folder in unique if folder.machine]
    for machine, folder in sorted(pairs, key=lambda pair: len(bases_of(pair[0], machines))):
        check_base(folder, machines, [*folders, *others])
        below = gathered.get(machine.based_on.id) if machine.based_on else library
        if below is None or (below.case and not below.case.readable):
            gathered[machine.id] = unreadable(machine, folder)
        else:
            gathered[machine.id] = gather(
                machine, folder, below, library, layout, stamps, trial.get(machine.id)
            )
    return {
        folder: case if case.readable else replace(case, stated_platform=_platform_of(machine, machines))
        for machine, folder in pairs
        if (case := gathered[machine.id].case)
    }


def _platform_of(machine: Machine, machines: Mapping[str, Machine]) -> str:
    return [machine.id, *bases_of(machine, machines)][-1]


def _stamps(
    folders: list[Folder], machines: Mapping[str, Machine], layout: Layout
) -> dict[str, list[KeptStamp]]:
    stamps = defaultdict(list)
    for folder in sorted(folders, key=lambda folder: folder.path.name):
        if machine := folder.machine:
            platform = _platform_of(machine, machines)
            for file in read_stamp_files(folder.path, layout, folder.findings):
                stamps[file.record].append(KeptStamp(file, machine.id, platform))
    return dict(stamps)


def broken_models(folders: list[Folder], layout: Layout) -> list[MachineCase]:
    """Those whose machine.md cannot be read, but names a base. A failed test in one must not go unseen."""
    machines, found = _by_id(folders), []
    for folder in (folder for folder in folders if folder.machine is None):
        file = layout.name_of(child_named(folder.path, MACHINE_FILE) or folder.path)
        named = _BASED_ON.search(folder.texts.get(file, ""))
        if named and named[1] in machines:
            base, origin = Reference(named[1], Location(file)), Origin(Location(file), {})
            model = Machine.model_construct(id=folder.path.name, based_on=base, origin=origin)
            if case := unreadable(model, read_folder(folder.path, layout)).case:
                found.append(replace(case, stated_platform=_platform_of(machines[base.id], machines)))
    return found
