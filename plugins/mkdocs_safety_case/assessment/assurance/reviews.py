"""Whether a review stamp still holds, and is independent."""

import re
from collections.abc import Iterator

from mkdocs_safety_case.assessment.assurance.dependencies import Dependencies
from mkdocs_safety_case.assessment.assurance.stamps import (
    FOR_MACHINE,
    changes_between,
    fault_of_stamp,
    stamped_items,
)
from mkdocs_safety_case.assessment.results.machines import MachineResult, ReviewState
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.record import Record, Stamp


def _changes(record: Record, stamp: Stamp, dependencies: Dependencies) -> list[str]:
    then = stamped_items(stamp.covers)
    if fault := fault_of_stamp(stamp.hash, then):
        return [fault]
    suffix, tables = dependencies.suffix_for(record), dependencies.machine.tables
    then = {
        label: digest for label, digest in then.items() if FOR_MACHINE not in label or label.endswith(suffix)
    }
    # The stamp's own list of tables is compared: a release that reads one more must not outdate it.
    now = {
        label: digest for label, digest in dependencies.of(record).items() if not label.startswith("table ")
    }
    for label in (label for label in then if label.startswith("table ")):
        if (table_id := label.split(" ")[1]) in tables.ids:
            now[label] = tables[table_id].digest
    return changes_between(then, now, suffix)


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
    states = {}
    for record in (machine.machine, *machine.case.records.values()):
        if stamp := record.review:
            changed = tuple(_changes(record, stamp, dependencies))
            state = ReviewState(
                "outdated" if changed else "reviewed",
                stamp,
                changed,
                tuple(written_by(stamp.by, record, dependencies)),
            )
            states[record.kind, record.id] = state
    return states


def review_findings(machine: MachineResult) -> Iterator[Finding]:
    mandatory = machine.machine.require_reviews
    for record in (machine.machine, *machine.case.records.values()):
        review, here = machine.review_of(record), record.at("review")
        again = f"Have it reviewed, then run 'safety-case review {record.id} --by NAME'."
        if review.state == "outdated":
            message = f"Since the review of {record.id}: {'; '.join(review.changed)}. {again}"
            yield Code.REVIEW_OUTDATED.at(here, message, record.id, as_error=mandatory)
        if review.by_author:
            wrote = ", ".join(review.wrote)
            message = f"{record.id} was reviewed by the author of {wrote}. Ask someone else to review it."
            yield Code.REVIEWER_IS_AUTHOR.at(here, message, record.id, as_error=mandatory)
        if mandatory and record.kind == "function" and review.state == "draft":
            yield Code.NOT_REVIEWED.at(here, f"{record.id} has no review. {again}", record.id)
