"""The chain from hazard to evidence, and the gaps in it."""

from collections import defaultdict
from collections.abc import Iterator

from mkdocs_safety_case.assessment.results.machines import MachineResult, Trace
from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.levels import Level
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.verifications import Verification


def made_of(record: Record, case: MachineCase) -> list[Record]:
    """The record with its hazards, subsystems and components, at any depth."""
    found = {record.id: record}
    waiting = [record]
    for user in waiting:
        for used in case.uses(user):
            if used.kind != "function" and used.id not in found:
                found[used.id] = used
                waiting.append(used)
    return waiting


def trace_of(case: MachineCase) -> Trace:
    users, functions, verified_by = defaultdict(list), defaultdict(list), defaultdict(list)
    holder: dict[str, Record] = {}
    for record in case.all_of(Record):
        for used in {used.id: used for used in case.uses(record)}.values():
            if isinstance(record, Verification):
                verified_by[used.id].append(record)
            else:
                users[used.id].append(record)
        holder |= {item.id: record for item, _ in record.links() if isinstance(item, Record)}
    reach = {function.id: made_of(function, case) for function in case.all_of(Function)}
    for function_id, records in reach.items():
        for record in records:
            functions[record.id].append(function_id)
    return Trace(dict(users), reach, dict(functions), dict(verified_by), holder)


def gaps(result: MachineResult) -> Iterator[Finding]:
    case = result.case
    # A fitted part that no function uses has a finding of its own.
    fitted = {record.id for record in case.uses(case.machine) if record.kind == "component"}
    for record in [case.machine, *case.all_of(Record)]:
        yield from _broken_links(record, case)
        holders = case.fitted.values() if record is case.machine else [record]
        for task in (task for holder in holders for task in getattr(holder, "tasks", ())):
            if not task.interval:
                yield Code.MISSING_DESCRIPTION.at(
                    task.at(), f"Add an interval to the task '{task.task}'.", record.id
                )
        if record.id in result.trace.functions or record.id in fitted:
            continue
        if record.kind == "hazard" and (level := result.hazards[record.id].level) is not Level.QM:
            state = f"requires {level}" if level else "is not assessed yet"
            message = f"{record.id} {state}, and no function names it. Add it to a function's hazards."
            yield Code.HAZARD_WITHOUT_FUNCTION.at(record.at(), message, record.id)
        elif record.kind in ("component", "subsystem") and record.id not in result.trace.holder:
            message = f"No function uses the {record.kind} {record.id}. Use it, or delete it."
            yield Code.UNUSED_RECORD.at(record.at(), message, record.id)


def _broken_links(record: Record, case: MachineCase) -> Iterator[Finding]:
    for file in record.files():
        if file not in case.attachments and file not in case.linked_records:
            why = case.missing_files.get(file, "does not exist. Correct its name, or add it to evidence/.")
            yield Code.MISSING_FILE.at(file.location, f"The file '{file.id}' {why}", record.id)
    for mention in record.body.mentions if record.body else ():
        # A library's record may speak of one that this machine does not use.
        in_library = record.id in case.library and mention.id in case.library
        if mention.id not in case.records and mention.id != case.machine.id and not in_library:
            message = f"[[{mention.id}]] names no record of {case.machine.id}. Correct the id."
            yield Code.UNKNOWN_LINK.at(mention.location, message, record.id)
