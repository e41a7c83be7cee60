"""Decides where a new stamp is kept: in each machine's stamps/, or under rule set 1 in the record itself."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from mkdocs_safety_case.assessment.assurance.reviews import Dependencies
from mkdocs_safety_case.assessment.assurance.stamps import (
    FOR_MACHINE,
    Items,
    covers_of,
    stamp_hash,
    suffix_for,
)
from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.evidence.stamps import stamping
from mkdocs_safety_case.evidence.stamps.stamping import design_lines, quoted, review_lines, with_block
from mkdocs_safety_case.evidence.stamps.tying import new_stamps, require_words
from mkdocs_safety_case.model.kept_stamps import STAMPS_FOLDER
from mkdocs_safety_case.model.record import Record, Stamp
from mkdocs_safety_case.model.verifications import Verification
from mkdocs_safety_case.publishing.reports.text_reports import indented
from mkdocs_safety_case.reading.layout import child_named

# New contents, in the order in which they are to be written.
Edits = dict[Path, bytes]


@dataclass(frozen=True)
class Subject:
    """A record and the machines to stamp it for. `is_for_all`: no other machine rests on a stamp in it."""

    record: Record
    machines: Sequence[MachineResult]
    root: Path
    is_for_all: bool

    @property
    def file(self) -> Path:
        return self.root / self.record.at().file

    def on(self, machine: MachineResult) -> Record:
        """The record as one machine has it. A library's function may have other hazards on each."""
        return machine.machine if self.record.kind == "machine" else machine.case.records[self.record.id]

    @property
    def wants_files(self) -> bool:
        """Whether its stamps belong in stamps/, and not in the record."""
        return any(
            each.machine.on_rule_set_2
            or each.base
            or any(kept.machine == each.id for kept in each.case.stamps_of(self.record))
            for each in self.machines
        )


def review_edits(subject: Subject, by: str, date: datetime.date) -> Edits:
    """The edits that stamp a review."""
    require_words("--by", by)

    def stamp(items: Items) -> Stamp:
        return Stamp.model_construct(by=by, date=date, hash=stamp_hash(items), covers=tuple(covers_of(items)))

    if not subject.wants_files and (items := _items_for_the_record(subject)):
        return {subject.file: with_block(subject.file, "review", review_lines(stamp(items)))}
    edits = dict(
        _stamp_file(subject, each, "review", review_lines(stamp(Dependencies(each).of(subject.on(each)))))
        for each in subject.machines
    )
    if subject.record.review and subject.is_for_all:
        edits[subject.file] = with_block(subject.file, "review", [])
    return edits


def _items_for_the_record(subject: Subject) -> Items | None:
    """What a stamp in the record would cover; None if it cannot serve all, or would displace another's."""
    record = subject.record
    items = [
        Dependencies(each).of(subject.on(each), suffix_for(record, each.case)) for each in subject.machines
    ]
    shared = [{label: digest for label, digest in each.items() if FOR_MACHINE not in label} for each in items]
    suffixes = tuple(FOR_MACHINE + each.id for each in subject.machines)
    lines = record.review.covers if record.review and not subject.is_for_all else ()
    if any(each != shared[0] for each in shared) or any(
        FOR_MACHINE in line and not line.endswith(suffixes) for line in lines
    ):
        return None
    return {label: digest for each in items for label, digest in each.items()}


def tested_edits(
    subject: Subject, by: str, date: datetime.date, carry_over: str | None
) -> tuple[Edits, bool]:
    """The edits that stamp a test, and whether a stamp is new: an old one may only move to its file."""
    record, in_record = subject.record, not subject.wants_files
    if not isinstance(record, Verification):
        raise TypeError(f"{record.id} is not a verification")
    made = new_stamps(record.id, subject.machines, by, date, carry_over, in_record=in_record)
    if in_record:
        if not any(made):
            return {}, False
        stamps = {stamp.machine: stamp for stamp in (*record.tested, *made) if stamp}
        return {subject.file: stamping.with_design_stamps(subject.file, list(stamps.values()))}, True
    edits: Edits = {}
    moves = bool(record.tested) and subject.is_for_all
    for machine, new in zip(subject.machines, made, strict=True):
        old = machine.verifications[record.id]
        if stamp := new or (old.stamp if moves and old.kept is None else None):
            edits.update([_stamp_file(subject, machine, "tested", design_lines(stamp))])
    if moves:
        edits[subject.file] = with_block(subject.file, "tested", [])
    return edits, any(made)


def _stamp_file(subject: Subject, machine: MachineResult, key: str, lines: list[str]) -> tuple[Path, bytes]:
    record, home = subject.record, machine.case.home_of(subject.record)
    folder = (subject.root / machine.machine.at().file).parent
    name = f"review-{record.kind}-{record.id}.yml" if key == "review" else f"tested-{record.id}.yml"
    about = [
        f"# Written by 'safety-case {key}'. Commit it; do not edit it.",
        f"record: {quoted(record.label)}",
    ]
    if key == "tested" and home != machine.id:
        about.append(f"written_in: {quoted(home)}")
    text = "\n".join([*about, f"{key}:", *indented(lines), ""])
    return (child_named(folder, STAMPS_FOLDER) or folder / STAMPS_FOLDER) / name, text.encode()
