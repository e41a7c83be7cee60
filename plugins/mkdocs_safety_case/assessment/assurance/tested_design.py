"""The design that a verification was done on, and what has changed in it since (ISO 19014-2, 5.2)."""

from collections.abc import Iterable, Mapping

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
from mkdocs_safety_case.model.verifications import DesignStamp, Verification

# These say nothing of how the machine is built, so changing them repeats no test.
_PAPERWORK = ("author", "waivers", "tasks")
_NOT_DESIGN = {
    "function": (*_PAPERWORK, "title", "operator", "not_applicable", "hazards"),
    "subsystem": (*_PAPERWORK, "title"),
    "hazard": (*_PAPERWORK, "title"),
    "component": _PAPERWORK,
}
# Marks a JUnit report, which a test rig may write anew at any time.
_RUN_AGAIN = " junit"
NO_REPORT = "date "
_DUTY = ("mission_time", "days_per_year", "hours_per_day")


def hashed_items(stamp: DesignStamp) -> Items:
    """All that the stamp's hash covers, so that no carry-over or report can be deleted unseen."""
    lists = [stamp.machine, stamp.reports, stamp.superseded, stamp.carried_over]
    return stamped_items(stamp.covers) | {"lists": digest_of(plain(lists))}


def reports_of(verification: Verification, case: MachineCase) -> list[str]:
    """What tells one run from another: its evidence, or with none its date."""
    reports = {
        attachment.content_digest[:SHORT] + ("" if file in verification.evidence else _RUN_AGAIN)
        for file in verification.evidence_files
        if (attachment := case.attachments.get(file))
    }
    return sorted(reports) or [f"{NO_REPORT}{verification.date or 'none'}"]


def contents_of(reports: Iterable[str]) -> set[str]:
    return {report.removesuffix(_RUN_AGAIN) for report in reports}


class Designs:
    def __init__(self, case: MachineCase, parts: Mapping[str, PhysicalPart], trace: Trace) -> None:
        self._case = case
        self._trace = trace
        self._prints = Fingerprints(case, parts, _NOT_DESIGN)

    def machine_of(self, verification: Verification) -> str:
        """A library's result holds for one machine; a component's for all, since it is the same on each."""
        of_components = all(target.kind == "component" for target in self._case.uses(verification))
        return self._case.machine.id if verification.id in self._case.library and not of_components else ""

    def stamp_of(self, verification: Verification) -> DesignStamp | None:
        """One for no machine applies too, so that moving or widening the record hides no change."""
        stamps = {stamp.machine: stamp for stamp in verification.tested}
        return stamps.get(self._case.machine.id) or stamps.get("")

    def of(self, verification: Verification) -> Items:
        records, prints = self._records_of(verification), self._prints
        items = dict(prints.of_records(records))
        if all(record.kind == "component" for record in records):
            return items
        return items | prints.of_parts(records, all_tags=True) | prints.of_settings(_DUTY)

    def changes(self, verification: Verification) -> list[str]:
        if (stamp := self.stamp_of(verification)) is None:
            return []
        if fault := fault_of_stamp(stamp.hash, hashed_items(stamp)):
            return [fault]
        now = self.of(verification)
        # What is gone from a design shows as a change to what held it.
        then = {label: digest for label, digest in stamped_items(stamp.covers).items() if label in now}
        return changes_between(then, now, "")

    def changes_of_evidence(self, verification: Verification) -> list[str]:
        if (stamp := self.stamp_of(verification)) is None:
            return []
        now = contents_of(reports_of(verification, self._case))
        if now & contents_of(stamp.superseded):
            return ["its evidence is that of an earlier design"]
        kept = {report for report in stamp.reports if not report.endswith(_RUN_AGAIN)}
        return [] if kept <= now else ["its evidence is no longer the one that was tied to the design"]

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
