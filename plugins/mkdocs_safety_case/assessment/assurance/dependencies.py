"""Everything that a record's review depends on, each item with a short hash."""

from dataclasses import replace

from mkdocs_safety_case.assessment.assurance.stamps import (
    SHORT,
    Fingerprints,
    Items,
    part_label,
    short_digest,
)
from mkdocs_safety_case.assessment.assurance.tracing import made_of
from mkdocs_safety_case.assessment.results.machines import MachineResult
from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.machine import SETTINGS, USE, Machine
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.verifications import Verification

_HAZARD_SETTINGS = ("form", "risk_method")
_SETTINGS_BY_KIND = {
    "function": SETTINGS,
    "hazard": _HAZARD_SETTINGS,
    "subsystem": tuple(key for key in SETTINGS if key not in _HAZARD_SETTINGS),
}


class Dependencies:
    def __init__(self, machine: MachineResult) -> None:
        self.machine = machine
        self._prints = Fingerprints(machine.case, machine.parts)
        self._unfitted = replace(machine.case, fitted={})
        self._items: dict[str, tuple[Items, Items]] = {}

    def of(self, record: Record, suffix: str = "") -> Items:
        """By label, such as `component CP-1`. `suffix` ends those that depend on the machine."""
        if record.label not in self._items:
            self._items[record.label] = self._shared_and_local(record)
        shared, local = self._items[record.label]
        return shared | ({label + suffix: digest for label, digest in local.items()} if suffix else local)

    def _shared_and_local(self, record: Record) -> tuple[Items, Items]:
        machine, prints = self.machine, self._prints
        behind = _records_behind(record, machine.case)
        # A component that comes through `fitted` is this machine's, also in a library's function.
        items = dict(prints.of_records(_records_behind(record, self._unfitted)))
        local = {label: digest for label, digest in prints.of_records(behind) if label not in items}
        local |= prints.of_settings(self._settings_of(record)) | prints.of_parts(behind)
        local |= {f"table {name}": machine.tables[name].digest for name in self._tables_of(record)}
        if isinstance(record, Function):
            local |= prints.of_records(machine.trace.verifications_in(record.id))
            for picture in record.pictures():
                file = machine.case.attachments.get(picture)
                items[f"file {picture.id} of {record.id}"] = (
                    file.content_digest[:SHORT] if file else "missing"
                )
            for other in (*record.mutes, *record.conflicts_with):
                local[f"MPLr of {other.id}"] = short_digest(machine.functions[other.id].mplr)
            if duty := machine.functions[record.id].requirement.as_redundant_control:
                local["MPLr as a redundant control"] = short_digest(duty)
        elif isinstance(record, Verification):
            verified = [
                each for target in machine.case.uses(record) for each in made_of(target, machine.case)
            ]
            local |= dict(prints.of_records(verified)) | prints.of_parts(verified)
        elif isinstance(record, Machine):
            local |= {part_label(form): short_digest(entry) for form, entry in machine.case.fitted.items()}
        for waiver in (waiver for waiver in machine.machine.waivers if waiver.record):
            if any(each.id == waiver.record for each in self.under_review(record)):
                local[f"waiver of {waiver.code} for {waiver.record}"] = short_digest(waiver)
        return items, local

    def under_review(self, record: Record) -> list[Record]:
        behind = _records_behind(record, self.machine.case)
        return behind + list(
            self.machine.trace.verifications_in(record.id) if isinstance(record, Function) else ()
        )

    def _settings_of(self, record: Record) -> list[str]:
        keys = list(_SETTINGS_BY_KIND.get(record.kind, ()))
        # These came after the first stamps, so they count only where they are switched on.
        if record.kind in ("function", "subsystem"):
            if self.machine.machine.border_tolerance:
                keys.append("border_tolerance")
            if self.machine.machine.on_rule_set_2:
                keys.append("rule_set")
        if record.kind in ("function", "hazard"):
            keys += [key for key in (*USE, "modes") if getattr(self.machine.machine, key)]
        return keys

    def _tables_of(self, record: Record) -> set[str]:
        machine = self.machine
        if record.kind == "hazard":
            return {cell.table for cell in machine.hazards[record.id].basis}
        if record.kind not in ("function", "subsystem"):
            return set()
        users = [machine.functions[name] for name in machine.trace.functions.get(record.id, ())]
        results = [
            r for function in users for r in (function.chain, *function.subsystems) if r.id == record.id
        ]
        cells = [result.basis | result.pfhd_basis for result in results]
        cells += [function.requirement.basis for function in users if function.id == record.id]
        return {cell.table for group in cells for cell in group}


def _records_behind(record: Record, case: MachineCase) -> list[Record]:
    if record.kind in ("machine", "verification"):
        return [record]
    records = made_of(record, case)
    if isinstance(record, Function):
        partners = [
            case.records[reduction.function.id] for reduction in record.reductions if reduction.function
        ]
        records += [inner for partner in partners for inner in made_of(partner, case)]
        records += [case.records[h.id] for muted in record.mutes for h in case.get(Function, muted).hazards]
    return records
