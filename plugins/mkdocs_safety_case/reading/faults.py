"""Gives the rows of the tables in faults/ to the parts and components that they are about."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.failure_modes import Fault, of_component, of_tag
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.hardware import Component, Subsystem
from mkdocs_safety_case.model.spelling import did_you_mean, tag_form
from mkdocs_safety_case.reading.linking import Scope

Faults = dict[str, tuple[Fault, ...]]


def by_subject(rows: Iterable[Fault]) -> Faults:
    grouped = defaultdict(list)
    for row in rows:
        grouped[row.subject].append(row)
    return {subject: tuple(rows) for subject, rows in grouped.items()}


def library_faults(library: Scope) -> Faults:
    components = [name for name, record in library.records.items() if isinstance(record, Component)]
    for row in library.folder.faults:
        if row.tag:
            message = "A tag is one machine's. Name the component here, or move the row to that machine."
            library.findings.append(Code.INVALID_VALUE.at(row.at(), message))
        elif row.component not in components:
            message = (
                f"The library has no component '{row.component}'.{did_you_mean(row.component, components)}"
            )
            library.findings.append(Code.UNKNOWN_REFERENCE.at(row.at(), message))
    return by_subject(library.folder.faults)


def faults_in_use(case: MachineCase, faults: Faults) -> Faults:
    subjects = {of_component(each.id) for each in case.all_of(Component)} if faults else set()
    for subsystem in case.all_of(Subsystem) if faults else ():
        subjects |= {of_tag(part.tag, name) for part in subsystem.parts for name in ("", subsystem.id)}
    return {subject: rows for subject, rows in faults.items() if subject in subjects}


def findings_on_faults(
    case: MachineCase, own: Faults, below: Mapping[str, tuple[Fault, ...]]
) -> Iterator[Finding]:
    idle = defaultdict(list)
    for subject, rows in own.items():
        if subject not in case.faults:
            idle[rows[0].at().file].append(rows[0])
        elif subject in below and case.base is None:
            message = (
                f"The library has failure modes for {rows[0].component} at {below[subject][0].at()}. "
                "Keep one list, or give these by tag."
            )
            yield Code.DUPLICATE_ID.at(rows[0].at(), message)
    for rows_of_file in idle.values():
        names = ", ".join(
            " in ".join(filter(None, (row.tag or row.component, row.subsystem))) for row in rows_of_file
        )
        message = f"These have failure modes here, but are in no channel: {names}. Check their names."
        yield Code.UNUSED_RECORD.at(rows_of_file[0].at(), message, case.machine.id)
    if case.base:
        yield from _of_the_old_part(case, case.base, own)


def _of_the_old_part(case: MachineCase, base: MachineCase, own: Faults) -> Iterator[Finding]:
    for subject, (row, *_) in case.faults.items():
        now, then = (each.fitted.get(tag_form(row.tag)) for each in (case, base))
        old, new = (
            each.component_of(entry) if entry else each.records.get(row.component)
            for each, entry in ((base, then), (case, now))
        )
        if subject not in own and old and new and old.at() != new.at():
            name = row.tag or row.component
            message = f"{name} is another part here, but keeps the failure modes at {row.at()}. Give its own."
            yield Code.KEPT_FROM_BASE.at(
                (now if now and now is not then else new).at(), message, case.machine.id
            )
