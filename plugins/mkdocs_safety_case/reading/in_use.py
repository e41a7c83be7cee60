"""Follows a machine's references, to all that it uses."""

from collections import defaultdict
from collections.abc import Iterable

from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Reference
from mkdocs_safety_case.model.hardware import Part, Subsystem
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.spelling import tag_form
from mkdocs_safety_case.model.verifications import Verification
from mkdocs_safety_case.reading.linking import Scope


def reached_from(start: Iterable[Record], everything: MachineCase, scope: Scope) -> dict[str, Record]:
    records: dict[str, Record] = {}
    waiting = list(start)
    while waiting:
        record = everything.records[waiting.pop().id]
        if record.id in records:
            continue
        records[record.id] = record
        if record.kind == "verification":
            continue
        if everything.base and record.id in scope.outer.records:
            # What it names may be left out or replaced here.
            scope.check_links(record)
        _choose_fitted_devices(record, everything, scope)
        waiting += everything.uses(record)
    return records


def _choose_fitted_devices(record: Record, everything: MachineCase, scope: Scope) -> None:
    """One use of a fitted device may name a use case of its own."""
    for user in _users_in(record):
        if everything.base and (entry := everything.fitted_for(user)):
            scope.check_component(entry)
        if user.use_case and not user.component and (named := everything.component_named_by(user)):
            scope.choose_device(Reference(named[0].id, user.at("use_case")), user.use_case)


def _users_in(record: Record) -> list[Part | Subsystem]:
    return [record, *record.parts] if isinstance(record, Subsystem) else []


def uses_by_tag(records: Iterable[Record]) -> dict[str, list[Part | Subsystem]]:
    """By the form of the tag."""
    uses = defaultdict(list)
    for user in (user for record in records for user in _users_in(record)):
        uses[tag_form(user.tag)].append(user)
    return dict(uses)


def verifications_of(records: dict[str, Record], scope: Scope) -> dict[str, Record]:
    """Those of the library and the base that verify any of the records."""
    for own in (record for record in scope.own if isinstance(record, Verification)):
        for target in (target for target in own.verifies if target.id not in records):
            home = scope.outer.homes.get(target.id)
            message = f"{target.id} is in {home}, but this machine does not use it. Remove it here."
            scope.findings.append(Code.UNKNOWN_REFERENCE.at(target.location, message))
    return {
        name: record
        for name, record in scope.outer.records.items()
        if isinstance(record, Verification) and any(target.id in records for target in record.verifies)
    }
