"""Makes the stamp that ties a passed test to a design, and refuses evidence of another design."""

import datetime
from collections.abc import Iterator, Sequence
from itertools import chain

from mkdocs_safety_case.assessment.assurance.stamps import covers_of, stamp_hash, stamped_items
from mkdocs_safety_case.assessment.assurance.tested_design import (
    NO_REPORT,
    Designs,
    contents_of,
    hashed_items,
    reports_of,
)
from mkdocs_safety_case.assessment.results.machine_results import MachineResult, VerificationResult
from mkdocs_safety_case.model.claims import read_reason
from mkdocs_safety_case.model.errors import SafetyCaseError, UsageError
from mkdocs_safety_case.model.messages import formula, listed, msg
from mkdocs_safety_case.model.verifications import CarryOver, DesignStamp, Verification


def require_words(option: str, text: str) -> None:
    if not read_reason(text).justified or not " ".join(text.split()).isprintable():
        raise UsageError(
            msg("{option} needs real words, and '{text}' is not enough.", option=option, text=text)
        )


def new_stamps(
    record_id: str,
    machines: Sequence[MachineResult],
    by: str,
    date: datetime.date,
    carry_over: str | None,
    *,
    in_record: bool,
) -> list[DesignStamp | None]:
    """A stamp for each machine, or None where its stamp needs no change."""
    require_words("--by", by)
    if carry_over is not None:
        require_words("--carry-over", carry_over)
    made = [_new_stamp(record_id, machine, by, date, carry_over, in_record) for machine in machines]
    if carry_over is not None and not any(made):
        message = msg(
            "Nothing has changed since {id} was tested, so there is nothing to carry over.", id=record_id
        )
        raise SafetyCaseError(message)
    return made


def _new_stamp(
    name: str, machine: MachineResult, by: str, date: datetime.date, carry_over: str | None, in_record: bool
) -> DesignStamp | None:
    result = machine.verifications[name]
    record, old = result.verification, result.stamp
    if result.reported != "passed":
        state = msg("{id} is {result}.", id=record.id, result=result.reported)
        raise SafetyCaseError(state, msg("Only a pass is tied to a design: record its result first."))
    designs = Designs.of_machine(machine)
    reports, changed = reports_of(record, machine.case), designs.tie_of(record).design_changes
    is_kept = carry_over is not None or machine.case.inherits(record)
    if old and not result.changed and (is_kept or list(old.reports) == reports):
        return None
    carried, superseded = (old.carried_over, set(old.superseded)) if old else ((), set())
    if carry_over is not None:
        # A stamp stores and hashes them, and so they are English text.
        changes = tuple(map(str, result.changed))
        carried += (CarryOver.model_construct(by=by, date=date, reason=carry_over, changes=changes),)
        superseded = {report for report in superseded if not contents_of([report]) & contents_of(reports)}
        by, date = (old.by, old.date) if old else (by, date)
    else:
        _refuse_evidence_of_another_model(record, reports, machine, designs)
        _refuse_old_evidence(result, reports, machine, designs)
        if old and (changed or carried) and not contents_of(old.reports) & contents_of(reports):
            carried, superseded = (), superseded | set(old.reports)
    stamp = DesignStamp.model_construct(
        machine=designs.machine_of(record) if in_record else "",
        by=by,
        date=date,
        reports=tuple(reports),
        superseded=tuple(sorted(superseded)),
        carried_over=carried,
        covers=tuple(covers_of(designs.of(record))),
    )
    return stamp.model_copy(update={"hash": stamp_hash(hashed_items(stamp))})


def _files_in(reports: Sequence[str]) -> list[str]:
    """The reports that are files. A test with no file has its date in their place."""
    return [report for report in reports if not report.startswith(NO_REPORT)]


def _refuse_evidence_of_another_model(
    record: Verification, reports: list[str], machine: MachineResult, designs: Designs
) -> None:
    tie = designs.tie_to_a_base(record)
    others = [(tie.taken_from, list(tie.changes))] if tie else []
    ours, files = designs.of(record), contents_of(_files_in(reports))
    for kept in chain.from_iterable(machine.case.stamps.values()):
        stamp = kept.file.tested
        is_related = kept.platform == machine.case.platform and kept.machine != machine.id
        if is_related and stamp and not stamp.carried_over and files & contents_of(stamp.reports):
            theirs = stamped_items(stamp.covers)
            differing = sorted(label for label in ours.keys() & theirs.keys() if ours[label] != theirs[label])
            others.append((kept.machine, [msg("{item} changed", item=label) for label in differing]))
    for name, changed in others:
        if changed:
            message = msg(
                "The evidence of {id} is, at least in part, that of {other}, and {machine} "
                "differs ({changes}). Give {machine} a verification with only its own "
                "reports, or keep the result with --carry-over REASON.",
                id=record.id,
                other=name,
                machine=machine.id,
                changes=listed(changed, "; "),
            )
            raise SafetyCaseError(message)


def _refuse_old_evidence(
    result: VerificationResult, reports: list[str], machine: MachineResult, designs: Designs
) -> None:
    """A new test has only new reports. To keep even one of an earlier design is a carry-over."""
    record, old = result.verification, result.stamp
    changed = designs.tie_of(record).design_changes
    earlier = [*old.superseded, *(old.reports if changed else ())] if old else []
    design = {label for label in designs.of(record) if not label.startswith("setting ")}
    for other in machine.verifications.values() if changed or old is None else ():
        if other is not result and other.stamp and design & stamped_items(other.stamp.covers).keys():
            is_earlier = other.stamp.carried_over or designs.tie_of(other.verification).design_changes
            earlier += _files_in([*other.stamp.superseded, *(other.stamp.reports if is_earlier else ())])
    if old is None:
        earlier += _reports_of_renamed_verifications(record, machine, designs)
    has_lost_its_files = changed and old and _files_in(old.reports) and not _files_in(reports)
    if contents_of(reports) & contents_of(earlier) or has_lost_its_files:
        message = msg(
            "The evidence of {id} is missing, or is in part from before the design changed{changes}. "
            "List only the reports of the new test, or keep the old result with --carry-over REASON.",
            id=record.id,
            changes=formula(" ({changes})", changes=listed(changed, "; ")) if changed else "",
        )
        raise SafetyCaseError(message)


def _reports_of_renamed_verifications(
    record: Verification, machine: MachineResult, designs: Designs
) -> Iterator[str]:
    """A stamp outlives the name of its verification, and still knows the design of its reports."""
    ours = designs.of(record)
    for kept in chain.from_iterable(machine.case.stamps.values()):
        name, stamp = kept.file.record.removeprefix("verification "), kept.file.tested
        if stamp is None or kept.machine != machine.id or name in machine.verifications:
            continue
        if any(ours.get(label, digest) != digest for label, digest in stamped_items(stamp.covers).items()):
            yield from _files_in(stamp.reports)
