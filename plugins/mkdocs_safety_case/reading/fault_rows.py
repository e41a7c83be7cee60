"""Gives the rows of the tables in faults/ to the parts and components that they are about."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.failure_modes import Fault, of_component, of_tag
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.hardware import LIFETIME_KEYS, Component, Subsystem
from mkdocs_safety_case.model.messages import Message, listed, msg, sentences, verbatim
from mkdocs_safety_case.model.spelling import key_form, suggestion, tag_form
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
            message = msg("A tag is one machine's. Name the component here, or move the row to that machine.")
            library.findings.append(Code.INVALID_VALUE.at(row.at(), message))
        elif row.component not in components:
            problem = msg("The library has no component '{component}'.", component=row.component)
            message = sentences(problem, suggestion(row.component, components))
            library.findings.append(Code.UNKNOWN_REFERENCE.at(row.at(), message))
    return by_subject(library.folder.faults)


def kept_from_below(below: Faults, own: Faults, gone_tags: Collection[str]) -> Faults:
    """The rows that a model keeps of its base's. Its own for a tag also replace those for single uses."""
    rewritten = {tag_form(row.tag) for row, *_ in own.values() if row.tag and not row.subsystem}
    return {
        subject: rows
        for subject, rows in below.items()
        if tag_form(rows[0].tag) not in rewritten.union(gone_tags)
    }


def faults_in_use(case: MachineCase, faults: Faults) -> Faults:
    subjects = {of_component(each.id) for each in case.all_of(Component)} if faults else set()
    for subsystem in case.all_of(Subsystem) if faults else ():
        subjects |= {of_tag(part.tag, name) for part in subsystem.parts for name in ("", subsystem.id)}
    return {subject: rows for subject, rows in faults.items() if subject in subjects}


def findings_on_faults(case: MachineCase, own: Faults, below: Faults) -> Iterator[Finding]:
    idle = defaultdict(list)
    for subject, rows in own.items():
        if subject not in case.faults:
            idle[rows[0].at().file].append(rows[0])
        elif subject in below and case.base is None:
            message = msg(
                "The library has failure modes for {component} at {place}. "
                "Keep one list, or give these by tag.",
                component=rows[0].component,
                place=below[subject][0].at(),
            )
            yield Code.DUPLICATE_ID.at(rows[0].at(), message)
    for rows_of_file in idle.values():
        names = listed(map(_part_named_by, rows_of_file))
        message = msg(
            "These have failure modes here, but are in no channel: {names}. Check their names.", names=names
        )
        about = tuple(name for row in rows_of_file for name in _names_in(row))
        yield Code.UNUSED_RECORD.at(rows_of_file[0].at(), message, case.machine.id, about=about)
    yield from _other_components(case, own)
    if case.base:
        yield from _of_the_old_part(case, case.base, own)


def _names_in(row: Fault) -> tuple[str, ...]:
    return tuple(filter(None, (row.tag or row.component, row.subsystem)))


def _part_named_by(row: Fault) -> Message:
    part = row.tag or row.component
    in_one_use = msg("{part} in {subsystem}", part=part, subsystem=row.subsystem)
    return in_one_use if row.subsystem else verbatim(part)


def _other_components(case: MachineCase, own: Faults) -> Iterator[Finding]:
    """Warns of rows that name a tag and a component, where the tag now has another component."""
    rows = [row for subject in own for row in case.faults.get(subject, ()) if row.tag and row.component]
    parts = [part for subsystem in case.all_of(Subsystem) for part in subsystem.parts] if rows else []
    used = {tag_form(part.tag): (part, component) for part in parts if (component := case.component_of(part))}
    wrong: dict[str, dict[Message, Fault]] = defaultdict(dict)
    for row in (row for row in rows if tag_form(row.tag) in used):
        part, component = used[tag_form(row.tag)]
        names = (component.id, component.name, component.part_number, part.name)
        if key_form(row.component) not in [key_form(name or "") for name in names]:
            mismatch = msg("{tag} is {id}, not '{named}'", tag=row.tag, id=component.id, named=row.component)
            wrong[row.at().file].setdefault(mismatch, row)
    for found in wrong.values():
        mismatches, rows = listed(found, "; "), list(found.values())
        message = msg(
            "These rows count for their tag, but {mismatches}. "
            "Correct them, or call that column 'extra' in the columns file.",
            mismatches=mismatches,
        )
        yield Code.IGNORED_VALUE.at(rows[0].at(), message, case.machine.id, about=tuple(r.tag for r in rows))


def _of_the_old_part(case: MachineCase, base: MachineCase, own: Faults) -> Iterator[Finding]:
    """Warns where a model changes a part, but keeps the failure modes of its base."""
    for subject, (row, *_) in case.faults.items():
        now, then = (each.fitted.get(tag_form(row.tag)) for each in (case, base))
        old, new = (
            each.component_of(entry) if entry else each.records.get(row.component)
            for each, entry in ((base, then), (case, now))
        )
        is_another = (old or then) and (old and old.at()) != (new and new.at())
        is_rewritten = now and then and any(getattr(now, key) != getattr(then, key) for key in LIFETIME_KEYS)
        place = now if now and now is not then else new
        if subject not in own and (is_another or is_rewritten) and place:
            name = row.tag or row.component
            message = msg(
                "{name} is another part here, but keeps the failure modes at {place}. Give its own.",
                name=name,
                place=row.at(),
            )
            yield Code.KEPT_FROM_BASE.at(place.at(), message, case.machine.id, about=_names_in(row))
