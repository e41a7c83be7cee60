"""What `safety-case tested` may record, and when it refuses."""

import datetime
from collections.abc import Sequence

from mkdocs_safety_case.assessment.assurance.stamps import (
    covers_of,
    stamp_hash,
    stamped_items,
)
from mkdocs_safety_case.assessment.assurance.tested_design import (
    NO_REPORT,
    Designs,
    contents_of,
    hashed_items,
    reports_of,
)
from mkdocs_safety_case.assessment.results.machines import MachineResult, VerificationResult
from mkdocs_safety_case.model.claims.claim import read_reason
from mkdocs_safety_case.model.errors import SafetyCaseError, UsageError
from mkdocs_safety_case.model.verifications import CarryOver, DesignStamp


def require_words(option: str, text: str) -> None:
    if not read_reason(text).justified or not " ".join(text.split()).isprintable():
        raise UsageError(f"{option} needs real words, and '{text}' is not enough.")


def stamps_after(
    record_id: str, machines: Sequence[MachineResult], by: str, date: datetime.date, carry_over: str | None
) -> list[DesignStamp] | None:
    """All the record's stamps, with new ones for these machines. None if they need no change."""
    require_words("--by", by)
    if carry_over is not None:
        require_words("--carry-over", carry_over)
    record = machines[0].verifications[record_id].verification
    stamps = {stamp.machine: stamp for stamp in record.tested}
    made = [
        _new_stamp(machine.verifications[record_id], machine, by, date, carry_over) for machine in machines
    ]
    if any(made):
        return list((stamps | {stamp.machine: stamp for stamp in made if stamp}).values())
    if carry_over is not None:
        raise SafetyCaseError(
            f"Nothing has changed since {record_id} was tested, so there is nothing to carry over."
        )
    return None


def _new_stamp(
    result: VerificationResult, machine: MachineResult, by: str, date: datetime.date, carry_over: str | None
) -> DesignStamp | None:
    record, old = result.verification, result.stamp
    if result.reported != "passed":
        raise SafetyCaseError(
            f"{record.id} is {result.reported}. Only a pass is tied to a design: record its result first."
        )
    designs = Designs(machine.case, machine.parts, machine.trace)
    reports, changed = reports_of(record, machine.case), designs.changes(record)
    if old and not result.changed and (carry_over is not None or list(old.reports) == reports):
        return None
    carried, superseded = (old.carried_over, set(old.superseded)) if old else ((), set())
    if carry_over is not None:
        carried += (CarryOver.model_construct(by=by, date=date, reason=carry_over, changes=result.changed),)
        superseded = {report for report in superseded if not contents_of([report]) & contents_of(reports)}
        by, date = (old.by, old.date) if old else (by, date)
    else:
        _refuse_old_evidence(result, reports, changed, machine, designs)
        if old and (changed or carried) and not contents_of(old.reports) & contents_of(reports):
            carried, superseded = (), superseded | set(old.reports)
    items = designs.of(record)
    stamp = DesignStamp.model_construct(
        machine=designs.machine_of(record),
        by=by,
        date=date,
        reports=tuple(reports),
        superseded=tuple(sorted(superseded)),
        carried_over=carried,
        covers=tuple(covers_of(items)),
    )
    return stamp.model_copy(update={"hash": stamp_hash(hashed_items(stamp))})


def _refuse_old_evidence(
    result: VerificationResult,
    reports: list[str],
    changed: list[str],
    machine: MachineResult,
    designs: Designs,
) -> None:
    """A new test has only new reports. To keep even one of an earlier design is a carry-over."""
    record, old = result.verification, result.stamp
    earlier = [*old.superseded, *(old.reports if changed else ())] if old else []
    design = {label for label in designs.of(record) if not label.startswith("setting ")}
    for other in machine.verifications.values():
        if other is not result and other.stamp and design & stamped_items(other.stamp.covers).keys():
            is_earlier = other.stamp.carried_over or designs.changes(other.verification)
            earlier += [
                report
                for report in (*other.stamp.superseded, *(other.stamp.reports if is_earlier else ()))
                if changed or old is None
                if not report.startswith(NO_REPORT)
            ]
    has_none = reports[0].startswith(NO_REPORT)
    had_some = bool(changed and old and not all(report.startswith(NO_REPORT) for report in old.reports))
    if contents_of(reports) & contents_of(earlier) or (has_none and had_some):
        since = f" ({'; '.join(changed)})" if changed else ""
        raise SafetyCaseError(
            f"The evidence of {record.id} is missing, or is in part from before the design changed{since}. "
            "List only the reports of the new test, or keep the old result with --carry-over REASON."
        )
