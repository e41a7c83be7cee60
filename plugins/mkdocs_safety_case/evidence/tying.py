"""What `safety-case tested` may record, and when it refuses."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass

from mkdocs_safety_case.assessment.assurance.stamps import FOR_MACHINE, Items, fault_of_stamp, stamped_items
from mkdocs_safety_case.assessment.assurance.tested_design import Designs, reports_of, with_lists
from mkdocs_safety_case.assessment.results.machines import MachineResult
from mkdocs_safety_case.model.claims.claim import read_reason
from mkdocs_safety_case.model.errors import SafetyCaseError, UsageError
from mkdocs_safety_case.model.verifications import CarryOver, DesignStamp, Verification


@dataclass(frozen=True)
class Tie:
    """The content of a new stamp."""

    by: str
    date: datetime.date
    items: Items
    reports: Sequence[str]
    carried_over: Sequence[CarryOver] = ()


def require_words(option: str, text: str) -> None:
    if not read_reason(text).justified or not " ".join(text.split()).isprintable():
        raise UsageError(f"{option} needs real words, and '{text}' is not enough.")


def tie_of(
    record: Verification,
    machines: Sequence[MachineResult],
    by: str,
    date: datetime.date,
    carry_over: str | None,
) -> Tie | None:
    """None if the stamp that it has needs no change."""
    require_words("--by", by)
    results = [machine.verifications[record.id] for machine in machines]
    if reported := next((result.reported for result in results if result.reported != "passed"), None):
        raise SafetyCaseError(
            f"{record.id} is {reported}. Only a pass is tied to a design: record its result first."
        )
    items = {
        label: digest
        for machine in machines
        for label, digest in Designs(machine.case, machine.parts, machine.trace).of(record).items()
    }
    old, reports = record.tested, reports_of(record, machines[0].case)
    changed = tuple(dict.fromkeys(change for result in results for change in result.changed))
    if carry_over is not None:
        require_words("--carry-over", carry_over)
        if old and not changed:
            raise SafetyCaseError(
                f"Nothing has changed since {record.id} was tested, so there is nothing to carry over."
            )
        entry = CarryOver.model_construct(by=by, date=date, reason=carry_over, changes=changed)
        if old is None:
            return Tie(by, date, items, reports, [entry])
        kept = _of_other_machines(old, machines) | items
        return Tie(old.by, old.date, kept, sorted({*old.reports, *reports}), [*old.carried_over, entry])
    if old and set(reports) <= set(old.reports):
        if not changed:
            return None
        raise SafetyCaseError(
            f"The evidence of {record.id} is the same as before the design changed: {'; '.join(changed)}. "
            "Add the report of the new test, or keep the old result with --carry-over REASON."
        )
    # Earlier reports stay listed, so that none can come back as a new one.
    return Tie(by, date, items, sorted({*(old.reports if old else ()), *reports}))


def _of_other_machines(stamp: DesignStamp, machines: Sequence[MachineResult]) -> Items:
    """A library's result that is carried over for some machines stays as it was for the others."""
    items = stamped_items(stamp.covers)
    if fault_of_stamp(stamp.hash, with_lists(items, stamp.reports, stamp.carried_over)):
        return {}
    ours = tuple(FOR_MACHINE + machine.id for machine in machines)
    return {
        label: digest for label, digest in items.items() if FOR_MACHINE in label and not label.endswith(ours)
    }
