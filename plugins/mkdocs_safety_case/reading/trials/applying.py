"""A machine's folder and surroundings with the edits of a trial."""

from dataclasses import replace
from functools import reduce

from mkdocs_safety_case.model.machine import Fitted, Machine
from mkdocs_safety_case.model.origin import Origin
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.spelling import tag_form
from mkdocs_safety_case.reading.linking import Surroundings
from mkdocs_safety_case.reading.records.folders import Folder
from mkdocs_safety_case.reading.trials.edits import edited
from mkdocs_safety_case.reading.trials.plans import Plan


def apply_to_folder(plan: Plan, machine: Machine, folder: Folder) -> Machine:
    """Gives the folder's machine. A tag that has no entry here gets one."""
    machine = reduce(edited, plan.machine, machine)
    folder.records = [_with_nested_edited(record, plan) for record in folder.records]
    entries = [*machine.fitted, *folder.fitted]
    for tag, edits in plan.fitted.items():
        position = next((at for at, each in enumerate(entries) if tag_form(each.tag) == tag_form(tag)), None)
        if position is None:
            new = Fitted.model_construct(tag=tag, origin=Origin(edits[0].location, {}))
            entries.append(reduce(edited, edits, new))
        else:
            entries[position] = reduce(edited, edits, entries[position])
    count = len(machine.fitted)
    folder.fitted = entries[count:]
    folder.machine = machine.model_copy(update={"fitted": tuple(entries[:count])}) if count else machine
    return folder.machine


def tried_surroundings(plan: Plan, outer: Surroundings) -> Surroundings:
    """Other machines keep the library's and the base's records as they are."""
    names = plan.records.keys() & outer.records.keys()
    changed = {name: reduce(edited, plan.records[name], outer.records[name]) for name in names}
    return replace(outer, records=outer.records | changed)


def _with_nested_edited(record: Record, plan: Plan) -> Record:
    nested = {
        key: tuple(_with_nested_edited(item, plan) if isinstance(item, Record) else item for item in value)
        for key, value in record
        if isinstance(value, tuple) and any(isinstance(item, Record) for item in value)
    }
    return reduce(edited, plan.records.get(record.id, ()), record.model_copy(update=nested))
