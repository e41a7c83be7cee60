"""The chain from hazard to evidence, and the gaps in it."""

from collections import defaultdict
from collections.abc import Iterator

from mkdocs_safety_case.assessment.results.machine_results import MachineResult, Trace
from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Reference
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.hazards import Hazard
from mkdocs_safety_case.model.levels import Level
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.spelling import did_you_mean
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
    reported = {name for name, _ in case.unguarded}
    for name, wanted in case.unguarded:
        if result.hazards[name].level is not Level.QM:
            yield _no_such_function(name, wanted, case)
    for record in [case.machine, *case.all_of(Record)]:
        yield from _broken_links(record, case)
        holders = case.fitted.values() if record is case.machine else [record]
        for task in (task for holder in holders for task in getattr(holder, "tasks", ())):
            if not task.interval:
                yield Code.MISSING_DESCRIPTION.at(
                    task.at(), f"Add an interval to the task '{task.task}'.", record.id
                )
        if record.id in result.trace.functions or record.id in fitted or record.id in reported:
            continue
        if record.kind == "hazard" and (level := result.hazards[record.id].level) is not Level.QM:
            state = f"requires {level}" if level else "is not assessed yet"
            yield _unguarded(record, state, case)
        elif (
            record.kind in ("component", "subsystem")
            and record.id not in result.trace.holder
            and record.at().file not in case.adopted_tables
        ):
            message = f"No function uses the {record.kind} {record.id}. Use it, or delete it."
            yield Code.UNUSED_RECORD.at(record.at(), message, record.id)


def _unguarded(hazard: Record, state: str, case: MachineCase) -> Finding:
    message = f"{hazard.id} {state}, and no function names it. Add it to a function's hazards"
    if case.base is None or hazard.waives(Code.HAZARD_WITHOUT_FUNCTION.text):
        return Code.HAZARD_WITHOUT_FUNCTION.at(hazard.at(), f"{message}.", hazard.id)
    if hazard.id in case.base.records:
        advice = ", or list it under 'without'." if case.inherits(hazard) else "."
        return Code.HAZARD_WITHOUT_FUNCTION.at(hazard.at(), message + advice, hazard.id)
    hint = did_you_mean(hazard.id, [each.id for each in case.base.all_of(Hazard)])
    message = (
        f"{hazard.id} {state}, but replaces no hazard of {case.base.machine.id}, and no function guards it. "
        f"Correct its id, or name the function under 'function'.{hint}"
    )
    return Code.MATCHES_NOTHING.at(hazard.at("id"), message, hazard.id)


def _no_such_function(hazard_id: str, wanted: Reference, case: MachineCase) -> Finding:
    names = [name for function in case.all_of(Function) for name in (function.id, function.title) if name]
    message = (
        f"{hazard_id} is for the function '{wanted.id}', and no single function has that id or title. "
        f"Correct the name, or add the function.{did_you_mean(wanted.id, names)}"
    )
    return Code.UNKNOWN_REFERENCE.at(wanted.location, message, hazard_id)


def _broken_links(record: Record, case: MachineCase) -> Iterator[Finding]:
    for file in (*record.files(), *record.pictures()):
        if attachment := case.attachments.get(file):
            if attachment.print_fault:
                message = f"The image '{file.id}' {attachment.print_fault}"
                yield Code.UNPRINTABLE_IMAGE.at(file.location, message, record.id)
        elif file not in case.linked_records:
            why = case.missing_files.get(file, "does not exist. Correct its name, or add it to evidence/.")
            yield Code.MISSING_FILE.at(file.location, f"The file '{file.id}' {why}", record.id)
    for mention in record.body.mentions if record.body else ():
        # A library's record may speak of one that this machine does not use.
        in_library = record.id in case.library and mention.id in case.library
        # So may a base's, and a model may speak of its base.
        is_known = any(mention.id in each.records or mention.id == each.machine.id for each in case.lineage)
        if not is_known and not in_library:
            message = f"[[{mention.id}]] names no record of {case.machine.id}. Correct the id."
            yield Code.UNKNOWN_LINK.at(mention.location, message, record.id)
