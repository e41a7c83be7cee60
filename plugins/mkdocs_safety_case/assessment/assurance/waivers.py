"""Sets aside the warnings that a record accepts with a justification."""

from collections.abc import Iterable, Iterator

from mkdocs_safety_case.assessment.results.machines import MachineResult, Waived
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding, Severity
from mkdocs_safety_case.model.record import Record, Waiver
from mkdocs_safety_case.model.spelling import did_you_mean, key_form

_CODES = {code.text: code for code in Code}


def _code_of(waiver: Waiver) -> str:
    return key_form(waiver.code).replace("_", "-")


def _refusal(waiver: Waiver) -> str | None:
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
            if refusal := _refusal(waiver):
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
            waiver.at("code"), f"{record.id} has no warning {code} to waive. Remove the waiver.", record.id
        )
        for code, pairs in usable.items()
        for record, waiver in pairs
        if id(waiver) not in used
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
        if record.id in owners or (finding.record is None and record.at().file == finding.location.file):
            yield record, waiver
