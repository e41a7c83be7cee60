"""Everything that a record's review depends on, each item with a short hash."""

from collections.abc import Iterable, Iterator

from mkdocs_safety_case.assessment.assurance.meaning import digest_of, meaning_of, plain
from mkdocs_safety_case.assessment.assurance.tracing import made_of
from mkdocs_safety_case.assessment.results.machines import MachineResult
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.machine import SETTINGS
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.verifications import Verification

SHORT = 16
# Ends the label of an item that belongs to one machine, in the stamp of a library's record.
FOR_MACHINE = " on machine "
_HAZARD_SETTINGS = ("form", "risk_method")
_SETTINGS_BY_KIND = {
    "function": SETTINGS,
    "hazard": _HAZARD_SETTINGS,
    "subsystem": tuple(key for key in SETTINGS if key not in _HAZARD_SETTINGS),
}


class Dependencies:
    def __init__(self, machine: MachineResult) -> None:
        self.machine = machine
        self._digests: dict[str, str] = {}

    def of(self, record: Record) -> dict[str, str]:
        """By label, such as `component CP-1`."""
        items = dict(self._record_items(self._records_behind(record)))
        local = {f"setting {key}": self._setting(key) for key in _SETTINGS_BY_KIND.get(record.kind, ())}
        local |= {f"table {name}": self.machine.tables[name].digest for name in self._tables_of(record)}
        if isinstance(record, Function):
            local |= self._record_items(self.machine.trace.verifications_in(record.id))
            for other in (*record.mutes, *record.conflicts_with):
                local[f"MPLr of {other.id}"] = digest_of(plain(self.machine.functions[other.id].mplr))[:SHORT]
        if isinstance(record, Verification):
            case = self.machine.case
            local |= self._record_items(
                each for target in case.uses(record) for each in made_of(target, case)
            )
        suffix = self.suffix_for(record)
        return items | {label + suffix: digest for label, digest in local.items()}

    def suffix_for(self, record: Record) -> str:
        shared = record.kind != "machine" and record.id in self.machine.case.library
        return FOR_MACHINE + self.machine.id if shared else ""

    def _records_behind(self, record: Record) -> list[Record]:
        case = self.machine.case
        if record.kind in ("machine", "verification"):
            return [record]
        records = made_of(record, case)
        if isinstance(record, Function):
            partners = [
                case.records[reduction.function.id] for reduction in record.reductions if reduction.function
            ]
            records += [inner for partner in partners for inner in made_of(partner, case)]
            records += [
                case.records[h.id] for muted in record.mutes for h in case.get(Function, muted).hazards
            ]
        return records

    def _record_items(self, records: Iterable[Record]) -> Iterator[tuple[str, str]]:
        for record in records:
            label = f"{record.kind} {record.id}"
            if label not in self._digests:
                self._digests[label] = digest_of(meaning_of(record))[:SHORT]
            yield label, self._digests[label]
            for file in record.files():
                attachment = self.machine.case.attachments.get(file)
                yield (
                    f"file {file.id} of {record.id}",
                    attachment.content_digest[:SHORT] if attachment else "missing",
                )

    def _setting(self, key: str) -> str:
        return digest_of(plain(getattr(self.machine.machine, key)))[:SHORT]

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
