"""Gathers what one machine has and uses: records, tables and files."""

from collections import ChainMap, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from mkdocs_safety_case.model.case import IN_LIBRARY, MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.hazards import Hazard
from mkdocs_safety_case.model.kept_stamps import KeptStamp
from mkdocs_safety_case.model.machine import Fitted, Machine
from mkdocs_safety_case.model.messages import msg
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.spelling import find_choice, not_a_choice
from mkdocs_safety_case.model.tables import TableRecord
from mkdocs_safety_case.model.verifications import EXEMPT_DESIGN, Verification
from mkdocs_safety_case.reading import fault_rows
from mkdocs_safety_case.reading.evidence_files import read_files
from mkdocs_safety_case.reading.fault_rows import Faults
from mkdocs_safety_case.reading.guards import (
    Guards,
    functions_with_hazards,
    guards_among,
    library_guards,
    unguarded,
)
from mkdocs_safety_case.reading.layout import Layout
from mkdocs_safety_case.reading.linking import Scope, add_once, reached_from, uses_by_tag, verifications_of
from mkdocs_safety_case.reading.models import fitted_of, left_out_by, leftovers, machine_of, surroundings_of
from mkdocs_safety_case.reading.records.folders import MARKDOWN, Folder
from mkdocs_safety_case.reading.records.own_tables import read_own_table
from mkdocs_safety_case.reading.records.validation import invalid_value
from mkdocs_safety_case.reading.translations import catalogs_of
from mkdocs_safety_case.reading.trial_edits import Plan, apply_to_folder, tried_surroundings
from mkdocs_safety_case.standards.built_in_tables import GENERIC, Tables
from mkdocs_safety_case.standards.requirements import requirement_named


def _sources_of(
    case: MachineCase, scope: Scope, library: Scope, library_guards: Guards, column_files: Mapping[str, str]
) -> dict[str, frozenset[str]]:
    """The files and ids that a copy of this machine needs, less what only its bases use."""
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
    """The library's records, with all that they name and all else in their Markdown files."""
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


@dataclass(frozen=True)
class Gathered:
    """A machine or the library, with what a machine that builds on it needs."""

    scope: Scope
    guards: Guards
    case: MachineCase | None = None
    # A model's `case` has only the fitted parts that it uses; a model of that model may use others.
    fitted: Mapping[str, Fitted] = field(default_factory=dict)
    # The records that a model has even if nothing names them.
    standing: tuple[str, ...] = ()
    # Also those that it does not use itself.
    faults: Faults = field(default_factory=dict)
    # By machine id, nearest first, and then the library's.
    folders: Mapping[str, Path] = field(default_factory=dict)
    column_files: dict[str, str] = field(default_factory=dict)


def gather_library(folder: Folder) -> Gathered:
    scope = Scope(folder)
    guards = {} if _has_errors(scope.findings) else library_guards(scope.records, scope.findings)
    faults = {} if _has_errors(scope.findings) else fault_rows.library_faults(scope)
    return Gathered(
        scope, guards, faults=faults, folders={IN_LIBRARY: folder.path}, column_files=folder.column_files
    )


def gather(
    written: Machine,
    folder: Folder,
    below: Gathered,
    library: Gathered,
    layout: Layout,
    stamps: Mapping[str, Sequence[KeptStamp]],
    trial: Plan | None = None,
) -> Gathered:
    """Builds one machine's case on what is `below` it: its base, or else the library."""
    findings, base = folder.findings, below.case
    outer = below.scope.as_surroundings(base.machine.id if base else IN_LIBRARY)
    if trial:
        written, outer = apply_to_folder(trial, written, folder), tried_surroundings(trial, outer)
    machine, gone_tags = written, set[str]()
    if base:
        left_out, gone_tags = left_out_by(written, base, findings)
        outer = surroundings_of(folder, outer, left_out)
        machine = machine_of(written, base.machine, left_out)
    scope = Scope(folder, outer)
    for name in sorted(trial.records.keys() & outer.records.keys()) if trial else ():
        scope.check_links(outer.records[name])
    fitted = fitted_of(scope.fitted, {k: v for k, v in below.fitted.items() if k not in gone_tags}, findings)
    table_records = _table_records(scope, library.scope, base)
    tables = {record.id: table for record in table_records if (table := read_own_table(record, findings))}
    _check_names(machine, scope, Tables(tables), {record.id for record in table_records} | scope.unread)
    if _has_errors(findings) or _has_errors(library.scope.findings):
        return unreadable(machine, folder)
    standing = _standing(scope, below)
    everything = MachineCase(machine, scope.records, devices=scope.devices, fitted=fitted, base=base)
    records, guards = _in_use(everything, scope, below, standing, gone_tags)
    if base:
        used = uses_by_tag(records.values()).keys() | scope.fitted.keys()
        everything = replace(everything, fitted={form: each for form, each in fitted.items() if form in used})
        machine = machine.model_copy(update={"fitted": tuple(everything.fitted.values())})
    folders = {machine.id: folder.path, **below.folders}
    files = read_files([machine, *records.values()], scope, folders, layout, base)
    case = replace(
        everything,
        machine=machine,
        records=records,
        own_tables=tables,
        attachments=files.attachments,
        linked_records=files.linked_records,
        test_reports=files.test_reports,
        library=frozenset(name for name, home in outer.homes.items() if home == IN_LIBRARY),
        table_records=tuple(table_records),
        missing_files=files.missing,
        homes=outer.homes,
        stamps=stamps,
        catalogs=catalogs_of(machine, layout),
        adopted_tables=frozenset(folder.column_files),
        unguarded=unguarded(records.values(), guards),
    )
    own_faults = fault_rows.by_subject(folder.faults)
    faults = fault_rows.kept_from_below(below.faults, own_faults, gone_tags) | own_faults
    case = replace(case, faults=fault_rows.faults_in_use(case, faults))
    findings += fault_rows.findings_on_faults(case, own_faults, below.faults)
    if _has_errors(findings):
        return unreadable(machine, folder)
    column_files = below.column_files | folder.column_files
    case = replace(case, sources=_sources_of(case, scope, library.scope, library.guards, column_files))
    return Gathered(scope, guards, case, fitted, standing, faults, folders, column_files)


def _has_errors(findings: list[Finding]) -> bool:
    return any(finding.is_error for finding in findings)


def unreadable(machine: Machine, folder: Folder) -> Gathered:
    """What is known of a machine that has errors: its functions, and whether a test may have failed."""
    functions = {record.id: record for record in reversed(folder.records) if isinstance(record, Function)}
    tests = [record for record in folder.records if isinstance(record, Verification)]
    is_unread = any(
        each.is_error and "verifications/" in each.location.file.casefold() for each in folder.findings
    )
    hides = is_unread or any(test.result == "failed" or test.junit for test in tests)
    case = MachineCase(machine, functions, readable=False, may_hide_a_failure=hides)
    return Gathered(Scope(Folder(folder.path)), {}, case)


def _table_records(scope: Scope, library: Scope, base: MachineCase | None) -> list[TableRecord]:
    index: dict[str, Record] = {}
    written = [*(() if base else library.folder.records), *scope.folder.records]
    tables = [r for r in written if isinstance(r, TableRecord) and add_once(index, r, scope.findings)]
    return [*(r for r in (base.table_records if base else ()) if r.id.casefold() not in index), *tables]


def _check_names(machine: Machine, scope: Scope, tables: Tables, own_ids: set[str]) -> None:
    """Checks the keys whose choices come from the tables."""

    def check(holder: Fields, key: str, choices: Iterable[str]) -> None:
        text = getattr(holder, key)
        if text is not None and text not in own_ids and find_choice(text, choices) is None:
            scope.findings.append(invalid_value(holder.at(key), key, not_a_choice(text, choices)))

    check(machine, "risk_method", tables.risk_methods)
    for confirmation in machine.confirmed_tables:
        check(confirmation, "table", tables.ids)
    for item in (item for answer in machine.conformity for item in answer.items):
        if requirement_named(item.id) is None:
            message = msg("The conformity index has no item '{id}'. Copy the id from its page.", id=item.id)
            scope.findings.append(Code.UNKNOWN_REFERENCE.at(item.location, message))
    if machine.form:
        check(machine, "form", tables[GENERIC].row_names)
    hazards = [each for each in scope.records.values() if isinstance(each, Hazard) and each.failure_mode]
    for holder in (*hazards, *machine.dismissed):
        check(holder, "failure_mode", tables[GENERIC].parameters["failure_mode"])


def _standing(scope: Scope, below: Gathered) -> tuple[str, ...]:
    """The functions and hazards that a machine has even if nothing names them.

    A base's hazard goes only if it is left out, by itself or with the function that it is written in.
    """
    own = [record.id for record in scope.folder.records if record.kind in ("function", "hazard")]
    if below.case is None:
        return tuple(own)
    gone = {
        below.case.records[name].at().file
        for name in scope.outer.left_out
        if below.case.records[name].kind == "function"
    }
    hazards = [each.id for each in below.case.all_of(Hazard) if each.at().file not in gone]
    functions = [name for name in below.standing if below.case.records[name].kind == "function"]
    return (*own, *(name for name in (*functions, *hazards) if name in scope.records))


def _in_use(
    everything: MachineCase, scope: Scope, below: Gathered, standing: Iterable[str], gone_tags: set[str]
) -> tuple[dict[str, Record], Guards]:
    """The machine's own records, those that it has of its base, and those of the library that they reach."""
    machine, base = everything.machine, everything.base
    start = [scope.records[name] for name in (*standing, *(each.id for each in machine.functions))]
    for record in scope.own:
        replaced = below.scope.records.get(record.id)
        if isinstance(record, Hazard) and isinstance(replaced, Hazard) and not record.function:
            scope.records[record.id] = record.model_copy(update={"function": replaced.function})
    guards = below.guards
    if any(isinstance(record, Hazard) and record.function for record in scope.records.values()):
        guards = guards_among(reached_from(start, everything, scope).values(), scope.records.values(), guards)
    # A device is added to the scope's records when it is chosen, so those must stay in view.
    everything = replace(
        everything, records=ChainMap(functions_with_hazards(scope.records, guards), scope.records)
    )
    records = reached_from(start, everything, scope)
    if base:
        scope.findings += leftovers(scope, base, records, gone_tags)
        scope.check_nesting(records.values())
        for form in scope.fitted:
            scope.check_component(everything.fitted[form])
    components = (everything.component_of(everything.fitted[form]) for form in scope.fitted)
    unused = [record for record in (*scope.own, *components) if record and record.id not in records]
    records |= reached_from(unused, everything, scope)
    return records | verifications_of(records, scope), guards
