"""The design that a verification was done on, and what has changed in it since (ISO 19014-2, 5.2)."""

from collections.abc import Mapping, Sequence

from mkdocs_safety_case.assessment.assurance.meaning import digest_of, plain
from mkdocs_safety_case.assessment.assurance.stamps import (
    SHORT,
    Fingerprints,
    Items,
    changes_between,
    fault_of_stamp,
    stamped_items,
)
from mkdocs_safety_case.assessment.assurance.tracing import made_of
from mkdocs_safety_case.assessment.results.machines import Trace
from mkdocs_safety_case.assessment.results.parts import PhysicalPart
from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.verifications import CarryOver, Verification

# These say nothing of how the machine is built, so changing them repeats no test.
_PAPERWORK = ("author", "waivers", "tasks")
_NOT_DESIGN = {
    "function": (*_PAPERWORK, "title", "operator", "not_applicable", "hazards"),
    "subsystem": (*_PAPERWORK, "title"),
    "hazard": (*_PAPERWORK, "title"),
    "component": _PAPERWORK,
}
_DUTY = ("mission_time", "days_per_year", "hours_per_day")


def with_lists(items: Items, reports: Sequence[str], carried_over: Sequence[CarryOver]) -> Items:
    """All that the stamp's hash covers, so that no carry-over can be deleted unseen."""
    return items | {"lists": digest_of(plain([sorted(reports), list(carried_over)]))}


def reports_of(verification: Verification, case: MachineCase) -> list[str]:
    """What tells one run from another: its evidence, or with none its date."""
    files = filter(None, map(case.attachments.get, verification.evidence_files))
    return sorted({file.content_digest[:SHORT] for file in files}) or [f"date {verification.date or 'none'}"]


class Designs:
    def __init__(self, case: MachineCase, parts: Mapping[str, PhysicalPart], trace: Trace) -> None:
        self._case = case
        self._trace = trace
        self._prints = Fingerprints(case, parts, _NOT_DESIGN)

    def of(self, verification: Verification) -> Items:
        records, prints = self._records_of(verification), self._prints
        items = dict(prints.of_records(records))
        if all(record.kind == "component" for record in records):
            # A component is the same on every machine.
            return items
        items |= prints.of_parts(records, all_tags=True) | prints.of_settings(_DUTY)
        suffix = prints.suffix_for(verification)
        return {label + suffix: digest for label, digest in items.items()}

    def changes(self, verification: Verification) -> list[str]:
        if (stamp := verification.tested) is None:
            return []
        then, now = stamped_items(stamp.covers), self.of(verification)
        if fault := fault_of_stamp(stamp.hash, with_lists(then, stamp.reports, stamp.carried_over)):
            return [fault]
        # What is gone from a design shows as a change to what held it; the rest is other machines'.
        then = {label: digest for label, digest in then.items() if label in now}
        return changes_between(then, now, self._prints.suffix_for(verification))

    def _records_of(self, verification: Verification) -> list[Record]:
        """A hazard is met by the functions that guard it. Their other hazards are not design."""
        records = []
        for target in self._case.uses(verification):
            guards = self._trace.functions.get(target.id, ()) if target.kind == "hazard" else ()
            for each in (target, *(self._case.records[name] for name in guards)):
                records += [
                    inner for inner in made_of(each, self._case) if inner.kind != "hazard" or inner is target
                ]
        return records
