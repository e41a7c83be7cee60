"""Sets aside the warnings that a record accepts with a justification."""

import re
from collections.abc import Iterable, Iterator
from string import Formatter

from mkdocs_safety_case.assessment.results.machine_results import MachineResult, Waived
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding, Severity
from mkdocs_safety_case.model.messages import Argument, ByPlace, Message, Sentence, Series, msg, sentences
from mkdocs_safety_case.model.record import Record, Waiver
from mkdocs_safety_case.model.spelling import key_form, suggestion

_CODES = {code.text: code for code in Code}


def _code_of(waiver: Waiver) -> str:
    return key_form(waiver.code).replace("_", "-")


def _refusal(waiver: Waiver, holder: Record) -> Message | None:
    """Why a waiver cannot be used, if it cannot."""
    if waiver.record and holder.kind != "machine":
        return msg(
            "Only a waiver in machine.md can name another record. Remove 'record', or move the waiver."
        )
    code, text = _CODES.get(_code_of(waiver)), waiver.justification.text
    if code is None:
        problem = msg("'{code}' is not the code of a finding.", code=waiver.code)
        return sentences(problem, suggestion(waiver.code, _CODES))
    if not code.waivable:
        return msg("{code} cannot be waived. Mend its cause, and remove the waiver.", code=code.text)
    if waiver.justification.justified:
        return None
    problem = msg("The waiver of {code} needs a justification.", code=code.text)
    if text:
        problem = msg(
            "The waiver of {code} needs a justification, and '{text}' is a placeholder or puts it off.",
            code=code.text,
            text=text,
        )
    return sentences(problem, msg("Say why the warning is acceptable."))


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
                remaining.append(
                    Code.WAIVER_REFUSED.at(waiver.at("code"), refusal, record.id, about=waiver.code)
                )
            else:
                usable.setdefault(_code_of(waiver), []).append((record, waiver))
    used = set()
    for finding in findings:
        candidates = usable.get(finding.code, ()) if finding.severity is Severity.WARNING else ()
        if found := next(_waivers_for(finding, candidates, machine), None):
            record, waiver = found
            used.add(id(waiver))
            waived.append(Waived(finding, waiver.justification.text, record.id))
        else:
            remaining.append(finding)
    for code, pairs in usable.items():
        for record, waiver in pairs:
            if id(waiver) not in used and not (case.inherits(record) or _is_of_a_base(waiver, record)):
                name = waiver.record or record.id
                message = msg("{id} has no warning {code} to waive. Remove the waiver.", id=name, code=code)
                remaining.append(
                    Code.WAIVER_UNUSED.at(waiver.at("code"), message, record.id, about=(code, name))
                )
    return remaining, waived


def _waivers_for(
    finding: Finding, candidates: Iterable[tuple[Record, Waiver]], machine: MachineResult
) -> Iterator[tuple[Record, Waiver]]:
    """The waivers that cover a finding: those of its record, or of one that this is written in place in."""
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
    """Whether the base has waived the same finding. Its reason does not cover one that is new here."""
    base, ours = machine.base, _facts(finding.sentence, machine.id)
    return base is not None and any(
        each.finding.code == finding.code and _facts(each.finding.sentence, base.id) == ours
        for each in base.waived
    )


def _facts(value: Argument, machine_id: str) -> object:
    """A message's template and the arguments that it names, with a gap wherever the machine's id is."""
    match value:
        case Sentence(template, arguments, _, several):
            pieces = Formatter().parse(several[0] if several and several[1] != 1 else template)
            return [(words, name and _facts(arguments[name], machine_id)) for words, name, _, _ in pieces]
        case Series(items, separator):
            return separator, [_facts(item, machine_id) for item in items]
        case ByPlace(in_terminal):
            return _facts(in_terminal, machine_id)
    # The id may be part of a name, as in the path of a file.
    return re.split(rf"(?<![\w-]){re.escape(machine_id)}(?![\w-])", str(value))
