"""Loads a cases folder, or one machine's folder with the library beside it."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from mkdocs_safety_case.model.case import Case, MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Reference
from mkdocs_safety_case.model.findings import Finding, in_order
from mkdocs_safety_case.model.kept_stamps import KeptStamp
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.messages import msg, sentences
from mkdocs_safety_case.model.origin import Location, Origin
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.spelling import natural_order
from mkdocs_safety_case.reading.layout import (
    LIBRARY,
    MACHINE_FILE,
    NOT_CHECKED_OUT,
    Layout,
    child_named,
    find_layout,
    is_unfetched_submodule,
)
from mkdocs_safety_case.reading.linking import Scope, add_once
from mkdocs_safety_case.reading.machines import Gathered, gather, gather_library, unreadable
from mkdocs_safety_case.reading.models import bases_of, check_base, may_be
from mkdocs_safety_case.reading.records.folders import (
    MARKDOWN,
    Folder,
    is_ignored,
    read_folder,
    read_machine_only,
)
from mkdocs_safety_case.reading.records.stamp_files import read_stamp_files
from mkdocs_safety_case.reading.trial_edits import Plan

_BASED_ON = re.compile(r"""(?im)^\s*based.on\s*:\s*["']?([\w.-]+)""")


def _read_relatives(
    asked: list[Folder], beside: list[Folder], layout: Layout
) -> tuple[list[Folder], list[Folder]]:
    """Reads in full the bases of the machines asked for, and the other models of their platform."""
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


def _gather_all(
    folders: list[Folder], beside: list[Folder], library: Gathered, layout: Layout, trial: Mapping[str, Plan]
) -> dict[Folder, MachineCase]:
    """Gathers each machine, bases first. A model cannot be read while its base cannot."""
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


def _broken_models(folders: list[Folder], layout: Layout) -> list[MachineCase]:
    """The models whose machine.md cannot be read. A failed test in one must not go unseen."""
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


def load_case(path: str | os.PathLike[str], *, project: Path | None = None) -> Case:
    """Reads every record. Bad input is returned as findings; only a wrong path raises.

    No file outside `project` is read. By default it is the nearest folder with a mkdocs.yml.
    """
    return load_layout(find_layout(Path(path), project))


def load_layout(layout: Layout, trial: Mapping[str, Plan] | None = None) -> Case:
    """Reads the case in a layout, with the edits of a trial if there is one."""
    findings: list[Finding] = []
    library = gather_library(read_library(layout))
    asked = [read_folder(folder, layout) for folder in machine_folders(layout, findings)]
    beside = _machines_beside(layout)
    bases, related = _read_relatives(asked, beside, layout)
    cases = _gather_all([*asked, *bases, *related], beside, library, layout, trial or {})
    machines = sorted(
        (cases[each] for each in asked if each in cases), key=lambda case: natural_order(case.machine.id)
    )
    in_use = {file for case in machines for file in case.sources}
    texts: dict[str, str] = {}
    for folder in (library.scope.folder, *asked, *bases):
        findings += [
            f for f in folder.findings if folder not in bases or f.is_error or f.location.file in in_use
        ]
        texts |= folder.texts
    if not layout.is_one_machine and not any(finding.is_error for finding in findings):
        findings += _unused(library.scope, machines)
    others = (*(cases[each] for each in related if each in cases), *_broken_models([*asked, *beside], layout))
    return Case(layout.root, layout.project, tuple(machines), in_order(findings), texts, others)


def _machines_beside(layout: Layout) -> list[Folder]:
    """The other machines, where only one is asked for. They may be its base, or keep a stamp for it."""
    if not layout.is_one_machine or not layout.holds(layout.cases):
        return []
    paths = machine_folders(replace(layout, root=layout.cases), [])
    return [read_machine_only(path, layout) for path in paths if path != layout.root]


def _is_inside(folder: Path, layout: Layout, findings: list[Finding]) -> bool:
    if not layout.holds(folder):
        message = msg("This folder lies outside the project. Move it inside.")
        findings.append(Code.PATH_OUTSIDE_PROJECT.at(Location(layout.name_of(folder)), message))
    return layout.holds(folder)


def read_library(layout: Layout) -> Folder:
    """Reads the library, which keeps its own faults so that they stop every machine that may need it."""
    path, empty = child_named(layout.cases, LIBRARY), Folder(layout.cases / LIBRARY)
    if not (path and path != layout.root and path.is_dir() and _is_inside(path, layout, empty.findings)):
        return empty
    library = read_folder(path, layout)
    if library.machine:
        message = msg(
            "The library is shared by machines, and cannot be one. Move the machine to its own folder."
        )
        library.findings.append(Code.FILE_NOT_READ.at(library.machine.at(), message))
    for entry in library.fitted[:1]:
        message = msg("Parts are fitted to a machine, not to the library. Move this to a machine's fitted/.")
        library.findings.append(Code.FILE_NOT_READ.at(entry.at(), message))
    return library


def machine_folders(layout: Layout, findings: list[Finding]) -> list[Path]:
    if layout.is_one_machine:
        return [layout.root]
    folders = []
    advice = msg("Give each machine a folder with a machine.md, and put its records below it.")
    for child in sorted(layout.cases.iterdir()):
        if is_ignored(child.name) or child.name.casefold() == LIBRARY:
            continue
        here = Location(layout.name_of(child))
        if child_named(child, MACHINE_FILE):
            folders += [child] if _is_inside(child, layout, findings) else []
        elif is_unfetched_submodule(child):
            findings.append(Code.UNREADABLE_FILE.at(here, NOT_CHECKED_OUT))
        elif child.is_dir() and any(_is_markdown(path) for path in child.rglob("*")):
            problem = msg("This folder has Markdown files, but no machine.md.")
            findings.append(Code.NO_MACHINE.at(here, sentences(problem, advice)))
        elif _is_markdown(child):
            problem = msg("This file belongs to no machine.")
            findings.append(Code.FILE_NOT_READ.at(here, sentences(problem, advice)))
    if not folders and not findings:
        problem = msg("There is no machine here.")
        findings.append(Code.NO_MACHINE.at(Location("."), sentences(problem, advice)))
    return folders


def _is_markdown(path: Path) -> bool:
    return path.suffix.casefold() in MARKDOWN and not is_ignored(path.name)


def _unused(library: Scope, machines: list[MachineCase]) -> Iterator[Finding]:
    used = {record_id for case in machines for record_id in case.records.keys() & case.library}
    for record in (each for each in library.folder.records if each.id not in used and each.kind != "table"):
        is_adopted = record.kind == "component" and record.at().file in library.folder.column_files
        if not is_adopted and not record.waives(Code.UNUSED_RECORD.text):
            message = msg(
                "No machine uses the {kind} {id}. Use it, or delete it.", kind=record.kind_name, id=record.id
            )
            yield Code.UNUSED_RECORD.at(record.at(), message, record.id)
