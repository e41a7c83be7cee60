"""The impact analysis between two states of a case (ISO 19014-2, 5.2).

Its results are the JSON of `diff`, so their names and values are data, and stay in English.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from mkdocs_safety_case.assessment.assurance.differences import Difference, differences, flattened, union
from mkdocs_safety_case.assessment.assurance.reviews import Dependencies
from mkdocs_safety_case.assessment.assurance.stamps import suffix_for
from mkdocs_safety_case.assessment.parts.maintenance import manual_of
from mkdocs_safety_case.assessment.results.machine_results import Assessment, MachineResult
from mkdocs_safety_case.assessment.translator import Translator, texts_of
from mkdocs_safety_case.model.languages import WORDS
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.spelling import natural_order
from mkdocs_safety_case.model.verifications import Verification
from mkdocs_safety_case.publishing.reports.results_json import Json, function_json
from mkdocs_safety_case.publishing.verdicts import verdict_of


@dataclass(frozen=True)
class RecordChange:
    """A record that was added, removed or changed."""

    kind: str
    id: str
    change: str
    fields: list[Difference]


@dataclass(frozen=True)
class FunctionChange:
    """A function that a change reaches. `before` and `after` are its JSON in `check`, and its verdict."""

    id: str
    flipped: bool
    through: list[str]
    before: Json | None
    after: Json | None


@dataclass(frozen=True)
class MachineChange:
    """All that differs in one machine, and what must be done again for that."""

    id: str
    functions: list[FunctionChange]
    records: list[RecordChange]
    manual: list[Difference]
    reviews_to_redo: list[str] = field(default_factory=list)
    verifications_to_redo: list[str] = field(default_factory=list)


def compare(old: Assessment, new: Assessment) -> list[MachineChange]:
    """What differs, for each machine. Machines and functions whose verdict flipped come first."""
    before, after = ({machine.id: machine for machine in each.machines} for each in (old, new))
    changes = [
        _compare_machine(name, _State(before.get(name)), _State(after.get(name)))
        for name in union(before, after)
    ]
    changed = [change for change in changes if change.functions or change.records or change.manual]
    return sorted(changed, key=lambda change: not any(function.flipped for function in change.functions))


def compare_machines(first: MachineResult, second: MachineResult) -> list[MachineChange]:
    return [_compare_machine(second.id, _State(first, second.id), _State(second, second.id))]


def compare_release(old: MachineResult | None, new: MachineResult) -> MachineChange:
    """What differs in one machine, less the spare rows of a parts list, which may be another model's."""
    return _compare_machine(new.id, _State(old, in_use_only=True), _State(new, in_use_only=True))


class _State:
    """One machine on one side; it is empty where the machine does not exist."""

    def __init__(self, machine: MachineResult | None, beside: str = "", *, in_use_only: bool = False) -> None:
        """`beside` is the name that two machines share while they are compared with each other."""
        self.machine = machine
        self._beside = beside
        self.records: dict[str, Record] = {}
        self.functions: dict[str, Json] = {}
        self.manual: dict[str, str] = {}
        if machine:
            self._dependencies = Dependencies(machine)
            records = (*machine.case.records.values(), *machine.case.table_records)
            spare = machine.spare_components if beside or in_use_only else ()
            self.records = {record.label: record for record in records if record.id not in spare}
            self.records[f"machine {beside or machine.id}"] = machine.machine
            self.functions = {
                name: function_json(result, machine) | {"verdict": verdict_of(result, machine).text}
                for name, result in machine.functions.items()
            }
            self.manual = dict(_manual_entries(machine))

    def dependencies(self, label: str) -> dict[str, str]:
        if self.machine is None or (record := self.records.get(label)) is None:
            return {}
        return self._dependencies.of(record, "" if self._beside else suffix_for(record, self.machine.case))

    def fields(self, label: str) -> dict[str, str]:
        record = self.records.get(label)
        if record is None or self.machine is None:
            return {}
        values = dict(flattened(record, ""))
        for file in (*record.files(), *record.pictures()):
            if attachment := self.machine.case.attachments.get(file):
                values[f"content of {file.id}"] = attachment.content_digest[:12]
        if isinstance(record, Verification) and (stamp := self.machine.verifications[record.id].stamp):
            values["tested"] = f"{stamp.by}, {stamp.date}"
            values |= {f"carried over {n}": entry.reason for n, entry in enumerate(stamp.carried_over, 1)}
        if record.kind == "machine":
            # By tag, wherever they are written, so that a new one does not shift the others.
            values = {key: text for key, text in values.items() if not key.startswith("fitted[")}
            for entry in self.machine.case.fitted.values():
                values.update(flattened(entry, f"fitted.{entry.tag}"))
            for subject, rows in self.machine.case.faults.items():
                values.update(pair for row in rows for pair in flattened(row, f"faults.{subject}.{row.name}"))
            values |= {
                f"confirmation of {name}": f"{entry.by}, {entry.date}"
                for name, entry in self.machine.confirmations.items()
            }
        review = self.machine.review_of(record).stamp or record.review
        return values | ({"review": f"{review.by}, {review.date}"} if review else {})


def _manual_entries(machine: MachineResult) -> Iterator[tuple[str, str]]:
    """The name and the content of everything that the operator's manual says."""
    manual = manual_of(machine)
    for name, result in machine.functions.items():
        yield f"Entry {name}", f"{result.function.name}: {result.function.operator}"
        instructions = result.function.instructions
        for key, text in flattened(instructions, "instructions") if instructions else ():
            yield f"Entry {name}, {key}", text
    for part in manual.parts:
        number = f"{part.component.part_number}, " if part.component and part.component.part_number else ""
        place = f"{part.location}, " if part.location else ""
        yield f"Part {part.name} {part.tag}".strip(), f"{number}{place}for {', '.join(part.functions)}"
    for language in machine.case.catalogs:
        translator = Translator.of(machine.case, language)
        for text in texts_of(machine, manual) if language != machine.machine.language else ():
            yield f"In {language}: '{text}'", translator.text(text) or "not translated"
        for name, message in WORDS.items():
            forms = dict.fromkeys(translator.word(name, count) or "not translated" for count in range(1, 26))
            yield f"In {language}: '{message[-1]}'", " / ".join(forms)
    intervals: dict[str, list[str]] = {}
    for task in manual.tasks:
        intervals.setdefault(f"Task '{task.task}'", []).append(f"{task.interval} ({task.by})")
    yield from ((name, "; ".join(texts)) for name, texts in intervals.items())


def _compare_machine(name: str, old: _State, new: _State) -> MachineChange:
    """What has changed in one machine between the two states."""
    records = []
    for label in union(old.records, new.records):
        kind, _, record_id = label.partition(" ")
        if label not in old.records or label not in new.records:
            records.append(RecordChange(kind, record_id, "added" if label in new.records else "removed", []))
        elif fields := differences(old.fields(label), new.fields(label)):
            records.append(RecordChange(kind, record_id, "changed", fields))
    reached = {
        label: [each.name for each in differences(old.dependencies(label), new.dependencies(label))]
        for label, record in (old.records | new.records).items()
        if record.kind != "table"
    }
    functions = sorted(
        _function_changes(old, new, reached),
        key=lambda change: (not change.flipped, bool(change.after and change.after["met"])),
    )
    change = MachineChange(name, functions, records, differences(old.manual, new.manual))
    if machine := new.machine:
        for label, record in new.records.items():
            if reached.get(label) and machine.review_of(record).state == "outdated":
                change.reviews_to_redo.append(record.id)
            if isinstance(record, Verification) and (record.tested or machine.verifications[record.id].stamp):
                if machine.verifications[record.id].changed:
                    change.verifications_to_redo.append(record.id)
            elif record.kind == "verification" and label in old.records:
                causes = (cause for target in machine.case.uses(record) for cause in reached[target.label])
                if any(_is_of_the_design(cause, old, new) for cause in causes):
                    change.verifications_to_redo.append(record.id)
    change.reviews_to_redo.sort(key=natural_order)
    change.verifications_to_redo.sort(key=natural_order)
    return change


def _is_of_the_design(label: str, old: _State, new: _State) -> bool:
    """Whether a change of that item of a stamp calls for new tests. A new test report does not."""
    if label.startswith("file "):
        owner = f"verification {label.rpartition(' of ')[2].split(' ')[0]}"
        return owner not in old.records and owner not in new.records
    return not label.startswith(("verification ", "setting rule_set"))


def _function_changes(old: _State, new: _State, reached: Mapping[str, list[str]]) -> Iterator[FunctionChange]:
    for name in union(old.functions, new.functions):
        before, after, through = old.functions.get(name), new.functions.get(name), reached[f"function {name}"]
        if before is None or after is None:
            yield FunctionChange(name, bool(after and not after["met"]), [], before, after)
        elif through or {**before, "review": None} != {**after, "review": None}:
            flipped = any(before[key] != after[key] for key in ("met", "exempt"))
            yield FunctionChange(name, flipped, through, before, after)
