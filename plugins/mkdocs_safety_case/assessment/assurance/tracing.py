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
from mkdocs_safety_case.model.messages import msg, sentences
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.spelling import suggestion
from mkdocs_safety_case.model.verifications import Verification


def made_of(record: Record, case: MachineCase) -> list[Record]:
    """The record with its hazards, subsystems and components, at any depth."""
    found, ids = [record], {record.id}
    for user in found:
        for used in case.uses(user):
            if used.kind != "function" and used.id not in ids:
                ids.add(used.id)
                found.append(used)
    return found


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
    """Reports broken links, hazards that no function guards, and records that nothing uses."""
    case = result.case
    # A fitted part that no function uses has a finding of its own.
    fitted = {record.id for record in case.uses(case.machine) if record.kind == "component"}
    reported = {name for name, _ in case.unguarded}
    for name, wanted in case.unguarded:
        if result.hazards[name].level is not Level.QM:
            yield _no_such_function(name, wanted, case)
    for record in [case.machine, *case.all_of(Record)]:
        yield from _broken_links(record, case)
        yield from _tasks_without_interval(record, case)
        if record.id in result.trace.functions or record.id in fitted or record.id in reported:
            continue
        if record.kind == "hazard" and (level := result.hazards[record.id].level) is not Level.QM:
            yield _unguarded(record, level, case)
        elif (
            record.kind in ("component", "subsystem")
            and record.id not in result.trace.holder
            and record.at().file not in case.adopted_tables
        ):
            if record.kind == "component":
                message = msg("No function uses the component {id}. Use it, or delete it.", id=record.id)
            else:
                message = msg("No function uses the subsystem {id}. Use it, or delete it.", id=record.id)
            yield Code.UNUSED_RECORD.at(record.at(), message, record.id)


def _tasks_without_interval(record: Record, case: MachineCase) -> Iterator[Finding]:
    holders = (
        [((entry.tag,), entry) for entry in case.fitted.values()]
        if record is case.machine
        else [((), record)]
    )
    for tag, holder in holders:
        for task in (task for task in getattr(holder, "tasks", ()) if not task.interval):
            message = msg("Add an interval to the task '{task}'.", task=task.task)
            yield Code.MISSING_DESCRIPTION.at(task.at(), message, record.id, about=(*tag, "tasks", task.task))


def _unguarded(hazard: Record, level: Level | None, case: MachineCase) -> Finding:
    """The finding on a hazard that no function names. In a model, its id may be mistyped."""
    name, advice = hazard.id, msg("Add it to a function's hazards.")
    if case.base and not hazard.waives(Code.HAZARD_WITHOUT_FUNCTION.text):
        if name not in case.base.records:
            return _replaces_nothing(hazard, level, case.base)
        if case.inherits(hazard):
            advice = msg("Add it to a function's hazards, or list it under 'without'.")
    problem = msg("{id} is not assessed yet, and no function names it.", id=name)
    if level:
        problem = msg("{id} requires {level}, and no function names it.", id=name, level=level)
    return Code.HAZARD_WITHOUT_FUNCTION.at(hazard.at(), sentences(problem, advice), name)


def _replaces_nothing(hazard: Record, level: Level | None, base: MachineCase) -> Finding:
    ids = {"id": hazard.id, "base": base.machine.id}
    problem = msg(
        "{id} is not assessed yet, but replaces no hazard of {base}, and no function guards it.", **ids
    )
    if level:
        problem = msg(
            "{id} requires {level}, but replaces no hazard of {base}, and no function guards it.",
            level=level,
            **ids,
        )
    advice = msg("Correct its id, or name the function under 'function'.")
    hint = suggestion(hazard.id, [each.id for each in base.all_of(Hazard)])
    return Code.MATCHES_NOTHING.at(hazard.at("id"), sentences(problem, advice, hint), hazard.id)


def _no_such_function(hazard_id: str, wanted: Reference, case: MachineCase) -> Finding:
    names = [name for function in case.all_of(Function) for name in (function.id, function.title) if name]
    problem = msg(
        "{hazard} is for the function '{name}', and no single function has that id or title. "
        "Correct the name, or add the function.",
        hazard=hazard_id,
        name=wanted.id,
    )
    message = sentences(problem, suggestion(wanted.id, names))
    return Code.UNKNOWN_REFERENCE.at(wanted.location, message, hazard_id, about=wanted.id)


def _broken_links(record: Record, case: MachineCase) -> Iterator[Finding]:
    for file in (*record.files(), *record.pictures()):
        if attachment := case.attachments.get(file):
            if attachment.print_fault:
                yield Code.UNPRINTABLE_IMAGE.at(
                    file.location, attachment.print_fault, record.id, about=file.id
                )
        elif file not in case.linked_records:
            message = case.missing_files.get(file) or msg(
                "The file '{file}' does not exist. Correct its name, or add it to evidence/.", file=file.id
            )
            yield Code.MISSING_FILE.at(file.location, message, record.id, about=file.id)
    for mention in record.body.mentions if record.body else ():
        # A library's record may speak of one that this machine does not use.
        in_library = record.id in case.library and mention.id in case.library
        # So may a base's, and a model may speak of its base.
        is_known = any(mention.id in each.records or mention.id == each.machine.id for each in case.lineage)
        if not is_known and not in_library:
            message = msg(
                "[[{id}]] names no record of {machine}. Correct the id.",
                id=mention.id,
                machine=case.machine.id,
            )
            yield Code.UNKNOWN_LINK.at(mention.location, message, record.id, about=mention.id)
