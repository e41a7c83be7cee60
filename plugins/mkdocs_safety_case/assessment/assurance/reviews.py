"""Whether a review stamp still holds, and is independent."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from mkdocs_safety_case.assessment.assurance.dependencies import Dependencies
from mkdocs_safety_case.assessment.assurance.stamps import (
    FOR_MACHINE,
    changes_between,
    fault_of_stamp,
    heirs_of,
    stamped_items,
    suffix_for,
    where_to_mend,
)
from mkdocs_safety_case.assessment.results.machines import MachineResult, ReviewState
from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.record import Record, Stamp
from mkdocs_safety_case.model.stamp_files import KeptStamp


def _changes(record: Record, stamp: Stamp, suffix: str, dependencies: Dependencies) -> list[str]:
    then = stamped_items(stamp.covers)
    if fault := fault_of_stamp(stamp.hash, then):
        return [fault]
    tables = dependencies.machine.tables
    then = {
        label: digest for label, digest in then.items() if FOR_MACHINE not in label or label.endswith(suffix)
    }
    # The stamp's own list of tables is compared: a release that reads one more must not outdate it.
    now = {
        label: digest
        for label, digest in dependencies.of(record, suffix).items()
        if not label.startswith("table ")
    }
    for label in (label for label in then if label.startswith("table ")):
        if (table_id := label.split(" ")[1]) in tables.ids:
            now[label] = tables[table_id].digest
    return changes_between(then, now, suffix)


@dataclass(frozen=True, slots=True)
class _Candidate:
    stamp: Stamp
    machine: str
    suffix: str = ""
    kept: KeptStamp | None = None


def _candidates(record: Record, case: MachineCase) -> Iterator[_Candidate]:
    """The machine's own first, then those of its bases, then those of the other models."""
    files = [(kept.file.review, kept) for kept in case.stamps_of(record) if kept.file.review]
    heirs = heirs_of(record, case)
    for each in case.lineage:
        name = each.machine.id
        yield from (_Candidate(stamp, name, kept=kept) for stamp, kept in files if kept.machine == name)
        if record.review and any(each is heir for heir in heirs):
            suffix = suffix_for(record, each)
            if each is heirs[-1] or (suffix and any(line.endswith(suffix) for line in record.review.covers)):
                yield _Candidate(record.review, name, suffix)
    lineage = [each.machine.id for each in case.lineage]
    # A library's component is the same on every machine.
    is_for_all = record.kind == "component" and record.id in case.library
    for stamp, kept in files:
        if kept.machine not in lineage and (is_for_all or kept.platform == case.platform):
            yield _Candidate(stamp, kept.machine, kept=kept)


def _review_of(record: Record, dependencies: Dependencies) -> ReviewState | None:
    """Any stamp that holds, an independent one first; else the nearest of the machine and its bases."""
    case = dependencies.machine.case
    lineage = [each.machine.id for each in case.lineage]
    best = None
    for each in _candidates(record, case):
        changed = tuple(_changes(record, each.stamp, each.suffix, dependencies))
        if changed and (best or each.machine not in lineage):
            continue
        wrote = tuple(written_by(each.stamp.by, record, dependencies))
        base = each.machine if each.machine in lineage[1:] else ""
        if not (best and best.state == "reviewed" and wrote):
            best = ReviewState(
                "outdated" if changed else "reviewed", each.stamp, changed, wrote, each.kept, base
            )
        if not changed and not wrote:
            break
    return best


def written_by(name: str, record: Record, dependencies: Dependencies) -> list[str]:
    """The records under review of which this person is an author (ISO 19014-2, 6.2)."""
    ids = (
        each.id for each in dependencies.under_review(record) if _person(name) in map(_person, each.author)
    )
    return list(dict.fromkeys(ids))


def _person(name: str) -> list[str]:
    """In any order, so that "Doe, Jane" is "Jane Doe"."""
    return sorted(re.findall(r"\w+", name.casefold()))


def review_states(machine: MachineResult) -> dict[tuple[str, str], ReviewState]:
    dependencies = Dependencies(machine)
    return {
        (record.kind, record.id): state
        for record in (machine.machine, *machine.case.records.values())
        if record.review or machine.case.stamps_of(record)
        if (state := _review_of(record, dependencies))
    }


def review_findings(machine: MachineResult) -> Iterator[Finding]:
    for record in (machine.machine, *machine.case.records.values()):
        if record.kind == "function" or machine.review_of(record).stamp:
            yield from _findings_on(record, machine)


def _findings_on(record: Record, machine: MachineResult) -> Iterator[Finding]:
    review, here, mandatory = machine.review_of(record), record.at("review"), machine.machine.require_reviews
    place, name = where_to_mend(record, machine, lambda each: each.review_of(record).changed)
    again = f"Have it reviewed, then run 'safety-case review {name} --by NAME'."
    if review.state == "outdated":
        base = place.review_of(record).taken_from
        message = (
            f"Since the review of {record.id}{base and f' for {base}'}: {'; '.join(review.changed)}. {again}"
        )
        yield Code.REVIEW_OUTDATED.at(here, message, record.id, as_error=mandatory)
    if review.by_author:
        wrote = ", ".join(review.wrote)
        message = f"{record.id} was reviewed by the author of {wrote}. Ask someone else to review it."
        yield Code.REVIEWER_IS_AUTHOR.at(here, message, record.id, as_error=mandatory)
    if mandatory and review.state == "draft":
        yield Code.NOT_REVIEWED.at(here, f"{record.id} has no review. {again}", record.id)
