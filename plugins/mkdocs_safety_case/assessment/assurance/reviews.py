"""Whether a review stamp still holds, and is independent."""

import re
from collections.abc import Iterator
from dataclasses import replace

from mkdocs_safety_case.assessment.assurance.stamps import (
    FOR_MACHINE,
    Fingerprints,
    Items,
    changes_between,
    fault_of_stamp,
    heirs_of,
    part_label,
    short_digest,
    stamped_items,
    suffix_for,
    where_to_mend,
)
from mkdocs_safety_case.assessment.assurance.tracing import made_of
from mkdocs_safety_case.assessment.results.machine_results import MachineResult, ReviewState
from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.kept_stamps import KeptStamp
from mkdocs_safety_case.model.machine import SETTINGS, USE, Machine
from mkdocs_safety_case.model.messages import Message, listed, msg, sentences
from mkdocs_safety_case.model.record import Record, Stamp
from mkdocs_safety_case.model.verifications import Verification

_HAZARD_SETTINGS = ("form", "risk_method")
_SETTINGS_BY_KIND = {
    "function": SETTINGS,
    "hazard": _HAZARD_SETTINGS,
    "subsystem": tuple(key for key in SETTINGS if key not in _HAZARD_SETTINGS),
}


class Dependencies:
    """All that a review of each record of one machine covers."""

    def __init__(self, machine: MachineResult) -> None:
        self.machine = machine
        self._prints = Fingerprints(machine.case, machine.parts)
        self._unfitted = replace(machine.case, fitted={})
        self._items: dict[str, tuple[Items, Items]] = {}

    def of(self, record: Record, suffix: str = "") -> Items:
        """The items of a record's stamp. `suffix` ends the labels of those that depend on the machine."""
        if record.label not in self._items:
            self._items[record.label] = self._shared_and_local(record)
        shared, local = self._items[record.label]
        return shared | ({label + suffix: digest for label, digest in local.items()} if suffix else local)

    def _shared_and_local(self, record: Record) -> tuple[Items, Items]:
        machine, prints = self.machine, self._prints
        behind = _records_behind(record, machine.case)
        # A component that comes through `fitted` is this machine's, also in a library's function.
        items = dict(prints.of_records(_records_behind(record, self._unfitted)))
        local = {label: digest for label, digest in prints.of_records(behind) if label not in items}
        local |= prints.of_settings(self._settings_of(record)) | prints.of_parts(behind)
        local |= {f"table {name}": machine.tables[name].digest for name in self._tables_of(record)}
        if isinstance(record, Function):
            local |= prints.of_records(machine.trace.verifications_in(record.id))
            items |= prints.of_files(record.pictures(), record)
            for other in (*record.mutes, *record.conflicts_with):
                local[f"MPLr of {other.id}"] = short_digest(machine.functions[other.id].mplr)
            if duty := machine.functions[record.id].requirement.as_redundant_control:
                local["MPLr as a redundant control"] = short_digest(duty)
        elif isinstance(record, Verification):
            verified = [
                each for target in machine.case.uses(record) for each in made_of(target, machine.case)
            ]
            local |= dict(prints.of_records(verified)) | prints.of_parts(verified)
        elif isinstance(record, Machine):
            local |= {part_label(form): short_digest(entry) for form, entry in machine.case.fitted.items()}
        for waiver in (waiver for waiver in machine.machine.waivers if waiver.record):
            if any(each.id == waiver.record for each in self.under_review(record)):
                local[f"waiver of {waiver.code} for {waiver.record}"] = short_digest(waiver)
        return items, local

    def under_review(self, record: Record) -> list[Record]:
        """The records that its reviewer answers for."""
        verifications = self.machine.trace.verifications_in(record.id) if isinstance(record, Function) else []
        return _records_behind(record, self.machine.case) + verifications

    def _settings_of(self, record: Record) -> list[str]:
        settings, keys = self.machine.machine, list(_SETTINGS_BY_KIND.get(record.kind, ()))
        # These came after the first stamps, so they count only where they are switched on.
        if record.kind in ("function", "subsystem"):
            keys += ["border_tolerance"] if settings.border_tolerance else []
            keys += ["rule_set"] if settings.on_rule_set_2 else []
        if record.kind in ("function", "hazard"):
            keys += [key for key in (*USE, "modes") if getattr(settings, key)]
        return keys

    def _tables_of(self, record: Record) -> set[str]:
        machine = self.machine
        if record.kind == "hazard":
            return {cell.table for cell in machine.hazards[record.id].basis}
        if record.kind not in ("function", "subsystem"):
            return set()
        users = [machine.functions[name] for name in machine.trace.functions.get(record.id, ())]
        results = [
            r for function in users for r in (function.chain, *function.subsystems) if r.id == record.id
        ]
        cells = [result.basis | result.pfhd_basis for result in results]
        cells += [function.requirement.basis for function in users if function.id == record.id]
        return {cell.table for group in cells for cell in group}


def _records_behind(record: Record, case: MachineCase) -> list[Record]:
    if record.kind in ("machine", "verification"):
        return [record]
    records = made_of(record, case)
    if isinstance(record, Function):
        partners = [
            case.records[reduction.function.id] for reduction in record.reductions if reduction.function
        ]
        records += [inner for partner in partners for inner in made_of(partner, case)]
        records += [case.records[h.id] for muted in record.mutes for h in case.get(Function, muted).hazards]
    return records


def _changes(record: Record, stamp: Stamp, suffix: str, dependencies: Dependencies) -> list[Message]:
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


def _stamps_of(record: Record, case: MachineCase) -> Iterator[tuple[Stamp, str, str, KeptStamp | None]]:
    """The stamps that may hold, each with its machine, the suffix of its labels, and its file.

    The machine's own come first, then its bases', then the other models'.
    """
    files = [(kept.file.review, kept) for kept in case.stamps_of(record) if kept.file.review]
    heirs = heirs_of(record, case)
    for each in case.lineage:
        name = each.machine.id
        yield from ((stamp, name, "", kept) for stamp, kept in files if kept.machine == name)
        if record.review and any(each is heir for heir in heirs):
            suffix = suffix_for(record, each)
            if each is heirs[-1] or (suffix and any(line.endswith(suffix) for line in record.review.covers)):
                yield record.review, name, suffix, None
    lineage = [each.machine.id for each in case.lineage]
    # A library's component is the same on every machine.
    is_for_all = record.kind == "component" and record.id in case.library
    for stamp, kept in files:
        if kept.machine not in lineage and (is_for_all or kept.platform == case.platform):
            yield stamp, kept.machine, "", kept


def _review_of(record: Record, dependencies: Dependencies) -> ReviewState | None:
    """The state by any stamp that holds, an independent one first; else by the nearest that is outdated."""
    case = dependencies.machine.case
    lineage = [each.machine.id for each in case.lineage]
    best = None
    for stamp, machine, suffix, kept in _stamps_of(record, case):
        changed = tuple(_changes(record, stamp, suffix, dependencies))
        if changed and (best or machine not in lineage):
            continue
        wrote = tuple(written_by(stamp.by, record, dependencies))
        base = machine if machine in lineage[1:] else ""
        if not (best and best.state == "reviewed" and wrote):
            best = ReviewState("outdated" if changed else "reviewed", stamp, changed, wrote, kept, base)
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
    """A name's words in a fixed order, so that "Doe, Jane" is "Jane Doe"."""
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
    again = msg("Have it reviewed, then run 'safety-case review {id} --by NAME'.", id=name)
    if review.state == "outdated":
        changes = listed(review.changed, "; ")
        since = msg("Since the review of {id}: {changes}.", id=record.id, changes=changes)
        if base := place.review_of(record).taken_from:
            since = msg(
                "Since the review of {id} for {base}: {changes}.", id=record.id, base=base, changes=changes
            )
        yield Code.REVIEW_OUTDATED.at(here, sentences(since, again), record.id, as_error=mandatory)
    if wrote := listed(review.wrote):
        message = msg(
            "{id} was reviewed by the author of {ids}. Ask someone else to review it.",
            id=record.id,
            ids=wrote,
        )
        yield Code.REVIEWER_IS_AUTHOR.at(here, message, record.id, as_error=mandatory)
    if mandatory and review.state == "draft":
        yield Code.NOT_REVIEWED.at(
            here, sentences(msg("{id} has no review.", id=record.id), again), record.id
        )
