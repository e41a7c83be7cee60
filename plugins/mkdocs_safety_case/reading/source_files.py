"""The record files that a copy of one machine needs, with the ids that it needs of each."""

from collections import defaultdict
from collections.abc import Mapping

from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.verifications import EXEMPT_DESIGN
from mkdocs_safety_case.reading.guards import Guards
from mkdocs_safety_case.reading.linking import Scope
from mkdocs_safety_case.reading.records.folders import MARKDOWN


def sources_of(
    case: MachineCase, scope: Scope, library: Scope, library_guards: Guards, column_files: Mapping[str, str]
) -> dict[str, frozenset[str]]:
    """Without what only its bases use: a copy holds those whole, by their own sources."""
    sources: dict[str, set[str]] = defaultdict(set)
    for record in (*(each.machine for each in case.lineage), *case.table_records, *case.records.values()):
        sources[record.at().file].add(record.id)
    for entry in case.fitted.values():
        sources.setdefault(entry.at().file, set())
    sources |= {each.file: set() for each in case.catalogs.values() if each.own}
    for row in scope.folder.faults:
        sources.setdefault(row.at().file, set())
    for subject, rows in case.faults.items():
        for row in rows:
            sources[row.at().file].add(subject)
    for record in (case.machine, *case.records.values()):
        sources |= {
            kept.file.at().file: set() for kept in case.stamps_of(record) if kept.machine == case.machine.id
        }
    # One that an exemption rested on still counts when its verification is gone.
    for kept in (kept for stamps in case.stamps.values() for kept in stamps):
        covers = kept.file.tested.covers if kept.file.tested and kept.machine == case.machine.id else ()
        if any(EXEMPT_DESIGN in line for line in covers):
            sources.setdefault(kept.file.at().file, set())
    # As the library has them, since it must be whole by itself even where a model replaces a record.
    shared = MachineCase(case.machine, library.records, devices=library.devices)
    used = [library.records[name] for name in case.records.keys() & library.records.keys()]
    for record in _with_all_they_name(used, shared, library_guards):
        sources[record.at().file].add(record.id)
    sources |= {column_files[file]: set() for file in sources.keys() & column_files.keys()}
    return {file: frozenset(ids) for file, ids in sources.items()}


def _with_all_they_name(records: list[Record], library: MachineCase, guards: Guards) -> list[Record]:
    """A Markdown file comes whole, so all that it names must come too."""
    in_file = defaultdict(list)
    for record in library.records.values():
        if record.at().file.casefold().endswith(MARKDOWN):
            in_file[record.at().file].append(record)
    found: dict[str, Record] = {}
    while records:
        record = records.pop()
        if record.id not in found:
            found[record.id] = record
            records += [*in_file.pop(record.at().file, []), *library.uses(record)]
            records += [library.records[guards[name]] for name in getattr(record, "function", ())]
    return list(found.values())
