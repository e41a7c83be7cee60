"""Review stamps: making one, and telling whether it still holds."""

from collections.abc import Iterator, Mapping

from mkdocs_safety_case.assessment.assurance.dependencies import FOR_MACHINE, Dependencies
from mkdocs_safety_case.assessment.assurance.meaning import digest_of
from mkdocs_safety_case.assessment.results.machines import MachineResult, ReviewState
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.record import Record, Stamp

STAMP_FORMAT = "v1"


def stamp_hash(items: Mapping[str, str]) -> str:
    return f"{STAMP_FORMAT}:{digest_of(dict(items))}"


def stamped_items(stamp: Stamp) -> dict[str, str]:
    return {label: digest for digest, _, label in (line.partition(" ") for line in stamp.covers)}


def _changes(record: Record, stamp: Stamp, dependencies: Dependencies) -> list[str]:
    then = stamped_items(stamp)
    if stamp.hash != stamp_hash(then):
        newer = not stamp.hash.startswith(f"{STAMP_FORMAT}:")
        return [
            "the stamp is of a format that this release does not know"
            if newer
            else "the stamp itself was edited"
        ]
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
    return [
        f"{label.removesuffix(suffix)} "
        f"{'was added' if label not in then else 'changed' if label in now else 'was removed'}"
        for label in sorted(then.keys() | now.keys())
        if then.get(label) != now.get(label)
    ]


def is_author(name: str, record: Record) -> bool:
    return name.casefold().split() in [author.casefold().split() for author in record.author]


def review_states(machine: MachineResult) -> dict[tuple[str, str], ReviewState]:
    dependencies = Dependencies(machine)
    states = {}
    for record in (machine.machine, *machine.case.records.values()):
        if stamp := record.review:
            changed = tuple(_changes(record, stamp, dependencies))
            state = ReviewState(
                "outdated" if changed else "reviewed", stamp, changed, is_author(stamp.by, record)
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
            message = f"{record.id} was reviewed by its author. Ask someone else to review it."
            yield Code.REVIEWER_IS_AUTHOR.at(here, message, record.id, as_error=mandatory)
        if mandatory and record.kind == "function" and review.state == "draft":
            yield Code.NOT_REVIEWED.at(here, f"{record.id} has no review. {again}", record.id)
