"""The design that a verification was done on, and what has changed in it since (ISO 19014-2, 5.2)."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from mkdocs_safety_case.assessment.assurance.stamps import (
    FMEA_ROWS,
    SHORT,
    Fingerprints,
    Items,
    change_of,
    changes_between,
    digest_of,
    fault_of_stamp,
    heirs_of,
    plain,
    short_digest,
    stamped_items,
)
from mkdocs_safety_case.assessment.assurance.tracing import made_of
from mkdocs_safety_case.assessment.results.machine_results import MachineResult, Trace
from mkdocs_safety_case.assessment.results.subsystem_results import PhysicalPart
from mkdocs_safety_case.model.case import IN_LIBRARY, MachineCase
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.hardware import Component, Part
from mkdocs_safety_case.model.kept_stamps import KeptStamp
from mkdocs_safety_case.model.keys import EDITORIAL
from mkdocs_safety_case.model.machine import USE, Fitted
from mkdocs_safety_case.model.messages import Message, msg
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.verifications import EXEMPT_DESIGN, DesignStamp, Verification

# What a stamp of format v1 leaves out of a design. That format is fixed, and so are these lists.
_PAPERWORK = ("author", "waivers", "tasks")
_NOT_DESIGN = {
    "function": (*_PAPERWORK, "title", "operator", "instructions", "not_applicable", "hazards", "exempt"),
    "subsystem": (*_PAPERWORK, "title"),
    "hazard": (*_PAPERWORK, "title"),
    "component": _PAPERWORK,
}
# A failure must reach every machine that might be built alike, so descriptions do not set one apart.
_DESCRIPTIONS = (
    *(name for model in (Function, Component, Part, Fitted) for name in model.keys_in(EDITORIAL)),
    *(name for name, key in Part.declared_keys().items() if key.listed),
    *("body", "source", "evidence", "failure_modes"),
)
_NOT_BUILD = {kind: (*_NOT_DESIGN.get(kind, ()), *_DESCRIPTIONS) for kind in (*_NOT_DESIGN, "part")}
# Marks a JUnit report, which a test rig may write anew at any time.
_RUN_AGAIN = " junit"
_GUARDS = "the set of functions that guard "
_USE = "the intended use or its limits"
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


@dataclass(frozen=True, slots=True)
class Tie:
    """The stamp that a result rests on, if any, and how the design and the evidence differ from it."""

    stamp: DesignStamp | None = None
    kept: KeptStamp | None = None
    taken_from: str = ""
    design_changes: tuple[Message, ...] = ()
    evidence_changes: tuple[Message, ...] = ()

    @property
    def changes(self) -> tuple[Message, ...]:
        return self.design_changes + self.evidence_changes


class Designs:
    """The design of one machine as each verification sees it, and the stamp that ties the two."""

    def __init__(
        self,
        case: MachineCase,
        parts: Mapping[str, PhysicalPart],
        trace: Trace,
        base: MachineResult | None,
        left_out: Mapping[str, Collection[str]] = _NOT_DESIGN,
    ) -> None:
        self._case = case
        self._trace = trace
        self._prints = Fingerprints(case, parts, left_out)
        self._base = base
        self._items: dict[tuple[str, ...], Items] = {}

    @classmethod
    def of_machine(cls, machine: MachineResult) -> "Designs":
        return cls(machine.case, machine.parts, machine.trace, machine.base)

    @cached_property
    def _of_bases(self) -> "dict[str, Designs]":
        bases = [self._base, *self._base.bases] if self._base else []
        return {base.id: Designs.of_machine(base) for base in bases}

    def machine_of(self, verification: Verification) -> str:
        """The machine that a stamp in a library's record must name. A component's result holds for all."""
        is_for_one = verification.id in self._case.library and not self._is_of_components(verification)
        return self._case.machine.id if is_for_one else ""

    def _is_of_components(self, verification: Verification) -> bool:
        return all(target.kind == "component" for target in self._case.uses(verification))

    def of(self, verification: Verification) -> Items:
        """The items of the design that it verifies, each with its hash."""
        targets = tuple(target.id for target in verification.verifies)
        if targets not in self._items:
            records, prints = self._records_of(verification), self._prints
            items = dict(prints.of_records(records))
            if any(record.kind != "component" for record in records):
                items |= prints.of_parts(records, all_tags=True) | prints.of_settings(_DUTY)
            for hazard in (record for record in records if record.kind == "hazard"):
                items[_GUARDS + hazard.id] = short_digest(self._trace.functions.get(hazard.id, []))
            self._items[targets] = items
        return self._items[targets] | self._exempted_by(verification)

    def _exempted_by(self, verification: Verification) -> Items:
        """The items of exemptions. Such a function need list no parts, so it has the name of a design."""
        designs = {
            EXEMPT_DESIGN + each.id: short_digest(each.exempt.design)
            for each in self._case.uses(verification)
            if isinstance(each, Function) and each.exempt and each.exempt.verification.id == verification.id
        }
        # Its record in the field is that of one kind of use.
        return designs and designs | {_USE: short_digest([getattr(self._case.machine, key) for key in USE])}

    def differences_from(self, base_id: str, verification: Verification) -> list[Message]:
        """How what it verifies differs between a base, as that is now, and this model."""
        return _changes_since(self._of_bases[base_id].of(verification), self.of(verification))

    def is_built_like(self, other: MachineResult, verification: Verification) -> bool:
        """Whether this machine has what the verification verifies, and is built like the other there."""
        ours = Designs(self._case, self._prints.parts, self._trace, None, _NOT_BUILD).of(verification)
        theirs = Designs(other.case, other.parts, other.trace, None, _NOT_BUILD).of(verification)
        built = {label: ours[label] for label in ours if not label.startswith(("file ", EXEMPT_DESIGN, _USE))}
        return bool(built) and not _changes_since(theirs, built)

    def tie_of(self, verification: Verification) -> Tie:
        """The tie by any stamp that holds; else by the nearest of the machine and its bases."""
        heirs = [each.machine.id for each in heirs_of(verification, self._case)]
        nearest = None
        for stamp, machine, kept in self._stamps_of(verification):
            tie = Tie(
                stamp,
                kept,
                machine if machine in heirs[1:] else "",
                tuple(self._changes(verification, stamp, is_own=machine == heirs[0])),
                tuple(self._changes_of_evidence(verification, stamp)),
            )
            if not tie.changes:
                return tie
            nearest = nearest or (tie if machine in heirs else None)
        return nearest or self.tie_to_a_base(verification) or Tie(taken_from=heirs[-1] if heirs[1:] else "")

    def tie_to_a_base(self, verification: Verification) -> Tie | None:
        """The tie to a base whose design differs, if the record or one of its reports is that base's."""
        reports = contents_of(
            each for each in reports_of(verification, self._case) if not each.startswith(NO_REPORT)
        )
        for name, base in self._of_bases.items():
            files, contents = base._own_results
            is_theirs = verification.at() in files or reports & contents
            if is_theirs and (changed := self.differences_from(name, verification)):
                return Tie(None, None, name, tuple(changed))
        return None

    @cached_property
    def _own_results(self) -> tuple[set[Location], set[str]]:
        """The locations and the reports of the verifications that this machine does not inherit."""
        own = [each for each in self._case.all_of(Verification) if not self._case.inherits(each)]
        reports = (report for each in own for report in reports_of(each, self._case))
        return {each.at() for each in own}, contents_of(reports)

    def _stamps_of(self, verification: Verification) -> Iterator[tuple[DesignStamp, str, KeptStamp | None]]:
        """The stamps that may hold, each with its machine. Another record of the same id has its own."""
        case, home = self._case, self._case.home_of(verification)
        files = [(kept.file.tested, kept) for kept in case.stamps_of(verification) if kept.file.tested]
        in_record = {stamp.machine: stamp for stamp in verification.tested}
        heirs = [each.machine.id for each in heirs_of(verification, case)]
        for name in heirs:
            # The last may have moved the record, and that must hide no change.
            is_last = name == heirs[-1]
            own = [
                (stamp, name, kept)
                for stamp, kept in files
                if kept.machine == name and (is_last or kept.home == home)
            ]
            yield from own
            if not own and (written := in_record.get(name) or (in_record.get("") if is_last else None)):
                yield written, name, None
        is_for_all = home == IN_LIBRARY and self._is_of_components(verification)
        for stamp, kept in files:
            is_related = is_for_all or kept.platform == case.platform
            if is_related and kept.machine not in heirs and kept.home == home:
                yield stamp, kept.machine, kept

    def _changes(self, verification: Verification, stamp: DesignStamp, *, is_own: bool) -> list[Message]:
        if fault := fault_of_stamp(stamp.hash, hashed_items(stamp)):
            return [fault]
        then, now = stamped_items(stamp.covers), self.of(verification)
        if any(label.startswith(_GUARDS) for label in then):
            return _changes_since(then, now)
        # The first stamps name no guards, so any function that a model lacks may have been one.
        known = {label: digest for label, digest in now.items() if not label.startswith(_GUARDS)}
        lost = [label for label in then if label.startswith("function ") and label not in now]
        is_in_doubt = not is_own and len(known) < len(now)
        return [
            *_changes_since(then, known),
            *(change_of(label, is_there=False) for label in lost if is_in_doubt),
        ]

    def _changes_of_evidence(self, verification: Verification, stamp: DesignStamp) -> list[Message]:
        now = contents_of(reports_of(verification, self._case))
        if now & contents_of(stamp.superseded):
            return [msg("its evidence is that of an earlier design")]
        kept = {report for report in stamp.reports if not report.endswith(_RUN_AGAIN)}
        return [] if kept <= now else [msg("its evidence is no longer the one that was tied to the design")]

    def _records_of(self, verification: Verification) -> list[Record]:
        """The records of the design. For a hazard, those of its functions, less their other hazards."""
        records = []
        for target in self._case.uses(verification):
            guards = self._trace.functions.get(target.id, ()) if target.kind == "hazard" else ()
            for each in (target, *(self._case.records[name] for name in guards)):
                records += [
                    inner for inner in made_of(each, self._case) if inner.kind != "hazard" or inner is target
                ]
        return records


def _changes_since(then: Items, now: Items) -> list[Message]:
    # What is gone from a design shows as a change to what held it; but nothing holds the rows of an FMEA.
    kept = {label: digest for label, digest in then.items() if label.removeprefix(FMEA_ROWS) in now}
    return changes_between(kept, now)
