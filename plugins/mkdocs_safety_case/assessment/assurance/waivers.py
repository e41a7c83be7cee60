"""Sets aside the warnings that a record accepts with a justification."""

import re
from collections.abc import Iterable, Iterator

from mkdocs_safety_case.assessment.results.machine_results import MachineResult, Waived
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding, Severity
from mkdocs_safety_case.model.record import Record, Waiver
from mkdocs_safety_case.model.spelling import did_you_mean, key_form

_CODES = {code.text: code for code in Code}


def _code_of(waiver: Waiver) -> str:
    return key_form(waiver.code).replace("_", "-")


def _refusal(waiver: Waiver, holder: Record) -> str | None:
    if waiver.record and holder.kind != "machine":
        return "Only a waiver in machine.md can name another record. Remove 'record', or move the waiver."
    code = _CODES.get(_code_of(waiver))
    if code is None:
        return f"'{waiver.code}' is not the code of a finding.{did_you_mean(waiver.code, _CODES)}"
    if not code.waivable:
        return f"{code.text} cannot be waived. Mend its cause, and remove the waiver."
    if not waiver.justification.justified:
        text = waiver.justification.text
        lacking = f", and '{text}' is a placeholder or puts it off" if text else ""
        return f"The waiver of {code.text} needs a justification{lacking}. Say why the warning is acceptable."
    return None


def apply_waivers(findings: Iterable[Finding], machine: MachineResult) -> tuple[list[Finding], list[Waived]]:
    """The findings that stay open, with those on the waivers themselves; and the waived ones."""
    case = machine.case
    records = [
        record for record in (case.machine, *case.records.values(), *case.table_records) if record.waivers
    ]
    remaining, waived = [], []
    usable: dict[str, list[tuple[Record, Waiver]]] = {}
    for record in records:
        for waiver in record.waivers:
            if refusal := _refusal(waiver, record):
                remaining.append(Code.WAIVER_REFUSED.at(waiver.at("code"), refusal, record.id))
            else:
                usable.setdefault(_code_of(waiver), []).append((record, waiver))
    used = set()
    for finding in findings:
        candidates = usable.get(finding.code, ()) if finding.severity is Severity.WARNING else ()
        match = next(_waivers_for(finding, candidates, machine), None)
        if match is None:
            remaining.append(finding)
        else:
            used.add(id(match[1]))
            waived.append(Waived(finding, match[1].justification.text, match[0].id))
    remaining += [
        Code.WAIVER_UNUSED.at(
            waiver.at("code"),
            f"{waiver.record or record.id} has no warning {code} to waive. Remove the waiver.",
            record.id,
        )
        for code, pairs in usable.items()
        for record, waiver in pairs
        if id(waiver) not in used and not (case.inherits(record) or _is_of_a_base(waiver, record))
    ]
    return remaining, waived


def _waivers_for(
    finding: Finding, candidates: Iterable[tuple[Record, Waiver]], machine: MachineResult
) -> Iterator[tuple[Record, Waiver]]:
    """A waiver holds for its record and what is written in place in it, never for a shared record."""
    owners, name = {finding.function}, finding.record
    while name is not None:
        owners.add(name)
        name = holder.id if (holder := machine.trace.holder.get(name)) else None
    for record, waiver in candidates:
        if waiver.record:
            holds = waiver.record in owners
        else:
            holds = record.id in owners or (
                finding.record is None and waiver.at().file == finding.location.file
            )
            holds = holds and (not _is_of_a_base(waiver, record) or _is_waived_in_base(finding, machine))
        if holds:
            yield record, waiver


def _is_of_a_base(waiver: Waiver, holder: Record) -> bool:
    return holder.kind == "machine" and waiver.at().file != holder.at().file


def _is_waived_in_base(finding: Finding, machine: MachineResult) -> bool:
    """The base's reason for one gap says nothing of another that only the model has."""

    def words(found: Finding, machine_id: str) -> tuple[str, list[str]]:
        return found.code, re.split(rf"(?<![\w-]){re.escape(machine_id)}(?![\w-])", found.message)

    base = machine.base
    return base is not None and any(
        words(each.finding, base.id) == words(finding, machine.id) for each in base.waived
    )
