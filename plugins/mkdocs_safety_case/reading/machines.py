"""Gathers what one machine has and uses: records, tables and files."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from mkdocs_safety_case.model.case import Attachment, MachineCase, TestOutcome
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Fields, Reference
from mkdocs_safety_case.model.findings import Finding, InputError
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.hardware import Part, Subsystem
from mkdocs_safety_case.model.hazards import Hazard
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.spelling import find_choice, not_a_choice
from mkdocs_safety_case.model.tables import TableRecord
from mkdocs_safety_case.model.verifications import Verification
from mkdocs_safety_case.reading.attachments import MissingFileError, find_file, hash_file
from mkdocs_safety_case.reading.file_names import FileNames
from mkdocs_safety_case.reading.formats.junit import read_test_report
from mkdocs_safety_case.reading.layout import Layout
from mkdocs_safety_case.reading.linking import Scope, add_once
from mkdocs_safety_case.reading.records.folders import MARKDOWN
from mkdocs_safety_case.reading.records.own_tables import read_own_table
from mkdocs_safety_case.standards.tables import GENERIC, Tables


def gather(machine: Machine, scope: Scope, library: Scope, layout: Layout) -> MachineCase:
    findings = scope.findings
    table_records = _table_records(scope, library)
    tables = {record.id: table for record in table_records if (table := read_own_table(record, findings))}
    _check_names(machine, scope, Tables(tables), {record.id for record in table_records} | scope.unread)
    if _has_errors(findings) or _has_errors(library.findings):
        return _unreadable(machine, scope)
    everything = MachineCase(machine, scope.records, devices=scope.devices, fitted=scope.fitted)
    records = _in_use(everything, scope, library)
    files = _read_files([machine, *records.values()], scope, library, layout)
    if _has_errors(findings):
        return _unreadable(machine, scope)
    sources = _sources([machine, *table_records, *records.values()], everything)
    sources = {entry.at().file: frozenset[str]() for entry in scope.fitted.values()} | sources
    column_files = library.folder.column_files | scope.folder.column_files
    sources |= {column_files[file]: frozenset() for file in sources.keys() & column_files.keys()}
    return MachineCase(
        machine,
        records,
        own_tables=tables,
        attachments=files.attachments,
        linked_records=files.linked_records,
        test_reports=files.test_reports,
        devices=scope.devices,
        sources=sources,
        library=frozenset(library.records),
        table_records=tuple(table_records),
        fitted=scope.fitted,
        missing_files=files.missing,
    )


def _has_errors(findings: list[Finding]) -> bool:
    return any(finding.is_error for finding in findings)


def _unreadable(machine: Machine, scope: Scope) -> MachineCase:
    functions = {record.id: record for record in scope.own if isinstance(record, Function)}
    return MachineCase(machine, functions, readable=False)


def _table_records(scope: Scope, library: Scope) -> list[TableRecord]:
    index: dict[str, Record] = {}
    written = [*library.folder.records, *scope.folder.records]
    return [r for r in written if isinstance(r, TableRecord) and add_once(index, r, scope.findings)]


def _check_names(machine: Machine, scope: Scope, tables: Tables, own_ids: set[str]) -> None:
    """The keys whose choices come from the tables."""

    def check(holder: Fields, key: str, choices: Iterable[str]) -> None:
        text = getattr(holder, key)
        if text is not None and text not in own_ids and find_choice(text, choices) is None:
            scope.findings.append(
                Code.INVALID_VALUE.at(holder.at(key), f"{key}: {not_a_choice(text, choices)}")
            )

    check(machine, "risk_method", tables.risk_methods)
    for confirmation in machine.confirmed_tables:
        check(confirmation, "table", tables.ids)
    if machine.form:
        check(machine, "form", tables[GENERIC].row_names)
    hazards = [
        record for record in scope.records.values() if isinstance(record, Hazard) and record.failure_mode
    ]
    for holder in (*hazards, *machine.dismissed):
        check(holder, "failure_mode", tables[GENERIC].parameters["failure_mode"])


def _in_use(everything: MachineCase, scope: Scope, library: Scope) -> dict[str, Record]:
    """The machine's own records, and those of the library that they reach."""
    records: dict[str, Record] = {}
    waiting = [*scope.own, *everything.uses(everything.machine)]
    while waiting:
        record = waiting.pop()
        if record.id not in records:
            records[record.id] = record
            _choose_fitted_devices(record, everything, scope)
            waiting += everything.uses(record) if record.kind != "verification" else []
    for record in scope.own:
        if isinstance(record, Verification):
            for target in record.verifies:
                if target.id not in records:
                    message = (
                        f"{target.id} is in the library, but this machine does not use it. Remove it here."
                    )
                    scope.findings.append(Code.UNKNOWN_REFERENCE.at(target.location, message))
    for record in library.own:
        if isinstance(record, Verification) and any(target.id in records for target in record.verifies):
            records[record.id] = record
    return records


def _choose_fitted_devices(record: Record, everything: MachineCase, scope: Scope) -> None:
    """One use of a fitted device may name a use case of its own."""
    if isinstance(record, Subsystem):
        users: list[Part | Subsystem] = [record, *record.parts]
        for user in (user for user in users if user.use_case and not user.component):
            if named := everything.component_named_by(user):
                scope.choose_device(Reference(named[0].id, user.at("use_case")), user.use_case)


def _sources(records: list[Record], everything: MachineCase) -> dict[str, frozenset[str]]:
    """A Markdown file comes whole, so all that it names must come too."""
    in_file = defaultdict(list)
    for record in everything.records.values():
        if record.at().file.casefold().endswith(MARKDOWN):
            in_file[record.at().file].append(record)
    sources: dict[str, set[str]] = defaultdict(set)
    while records:
        record = records.pop()
        sources[record.at().file].add(record.id)
        records += [used for user in in_file.pop(record.at().file, []) for used in everything.uses(user)]
    return {file: frozenset(ids) for file, ids in sources.items()}


@dataclass
class _Files:
    attachments: dict[Reference, Attachment] = field(default_factory=dict)
    linked_records: dict[Reference, str] = field(default_factory=dict)
    test_reports: dict[str, tuple[TestOutcome, ...]] = field(default_factory=dict)
    missing: dict[Reference, str] = field(default_factory=dict)


def _read_files(records: list[Record], scope: Scope, library: Scope, layout: Layout) -> _Files:
    files = _Files()
    record_in = {record.at().file: record.id for record in records if record.has_own_file}
    hashed: dict[Path, Attachment] = {}
    read_report = cache(read_test_report)
    names = FileNames(layout.project)
    for record in records:
        owners = [library] if library.records.get(record.id) is record else [scope, library]
        for reference in record.files():
            try:
                path = find_file(reference, [owner.folder.path for owner in owners], layout, names)
                if path is None:
                    continue
                name = layout.name_of(path)
                if record.body and reference in record.body.files and name in record_in:
                    files.linked_records[reference] = record_in[name]
                    continue
                files.attachments[reference] = hashed[path] = hashed.get(path) or hash_file(
                    path, reference, layout
                )
                if isinstance(record, Verification) and record.junit and reference is record.junit.file:
                    files.test_reports[record.id] = read_report(path, name)
            except MissingFileError as error:
                files.missing[reference] = str(error)
            except InputError as error:
                scope.findings.append(error.finding)
    return files
