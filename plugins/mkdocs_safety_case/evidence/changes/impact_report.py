"""An impact analysis as text, as Markdown for a pull request, or as JSON."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from fractions import Fraction
from functools import cached_property

from mkdocs_safety_case.assessment.results.machine_results import Assessment
from mkdocs_safety_case.evidence.changes.comparison import (
    FunctionChange,
    MachineChange,
    compare,
    compare_release,
)
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.display import figure, rate
from mkdocs_safety_case.model.errors import UsageError
from mkdocs_safety_case.model.findings import Finding, Severity
from mkdocs_safety_case.publishing.documents.markdown import escape_markdown
from mkdocs_safety_case.publishing.pages.publication import Changes, Section
from mkdocs_safety_case.publishing.reports.results_json import Json, dumps
from mkdocs_safety_case.publishing.reports.text_reports import columns

DIFF_FORMAT = 1
# GitHub takes 65,536 characters in a comment.
_LONGEST_COMMENT = 60_000
_LONGEST_VALUE = 120
_CORRECTED = "The snapshot states results that this release corrects"
_DEFAULT = "none, or the default"
RECORDS = "Records changed"
_TO_REDO = "To redo"
_NOTHING = "Nothing in the safety case has changed."


def _shown(value: object, absent: str = "none") -> str:
    if isinstance(value, float):
        return figure(Fraction(str(value)))
    return absent if value is None else " ".join(str(value).split())


def _then_and_now(key: str, before: Json | None, after: Json | None) -> str:
    values = [_shown(side[key]) for side in (before, after) if side]
    return " → ".join(dict.fromkeys(values))


def _function_row(change: FunctionChange) -> tuple[str, ...]:
    through = (
        ", ".join(change.through)
        if change.before and change.after
        else "added"
        if change.after
        else "removed"
    )
    return (
        change.id,
        *(_then_and_now(key, change.before, change.after) for key in ("verdict", "mplr", "mpla")),
        _shown(through),
    )


def _subsystem_rows(change: FunctionChange) -> Iterator[tuple[str, ...]]:
    if change.before and change.after:
        before = {subsystem["id"]: subsystem for subsystem in change.before["subsystems"]}
        for after in change.after["subsystems"]:
            if before.get(after["id"]) != after:
                yield (
                    change.id,
                    after["id"],
                    *(
                        _then_and_now(key, before.get(after["id"]), after)
                        for key in ("mttfd", "dcavg", "level")
                    ),
                )


def sections_of(change: MachineChange) -> list[Section]:
    header = ("Function", "Verdict", "MPLr", "MPLa", "Through")
    records = [
        (f"{record.kind} {record.id}", *cells)
        for record in change.records
        for cells in [(f.name, _shown(f.before, _DEFAULT), _shown(f.after, _DEFAULT)) for f in record.fields]
        or [(record.change, "", "")]
    ]
    redo = (("Reviews", change.reviews_to_redo), ("Verifications", change.verifications_to_redo))
    sections = [
        Section("Verdicts that flipped", header, [_function_row(f) for f in change.functions if f.flipped]),
        Section("Functions affected", header, [_function_row(f) for f in change.functions if not f.flipped]),
        Section(
            "Figures",
            ("Function", "Subsystem", "MTTFd, years", "DCavg, %", "Level"),
            [row for f in change.functions for row in _subsystem_rows(f)],
        ),
        Section(_TO_REDO, ("What", "Records"), [(what, ", ".join(ids)) for what, ids in redo if ids]),
        Section(
            "Operator's manual",
            ("Entry", "Before", "After"),
            [(d.name, _shown(d.before), _shown(d.after)) for d in change.manual],
        ),
        Section(RECORDS, ("Record", "Field", "Before", "After"), records),
    ]
    return [section for section in sections if section.rows]


def _shortened(change: MachineChange) -> Iterator[Section]:
    """The list of what to redo stays whole."""

    def short(text: str) -> str:
        return text if len(text) <= _LONGEST_VALUE else text[: _LONGEST_VALUE - 1] + "…"

    for section in sections_of(change):
        rows = [tuple(map(short, row)) for row in section.rows]
        yield section if section.title == _TO_REDO else replace(section, rows=rows)


def as_text(changes: list[MachineChange], old: str, new: str, corrections: Sequence[str]) -> str:
    lines = [f"Changes from {old} to {new}"]
    if corrections:
        lines += ["", f"{_CORRECTED}:", *(f"  {line}" for line in corrections), ""]
    for change in changes:
        for section in _shortened(change):
            lines += [
                "",
                f"{change.id}: {section.title}",
                *(f"  {line}" for line in columns([section.header, *section.rows])),
            ]
    return "\n".join(lines if changes else [*lines, _NOTHING])


def as_markdown(
    changes: list[MachineChange],
    old: str,
    new: str,
    corrections: Sequence[str],
    sections: Callable[[MachineChange], Iterable[Section]] = _shortened,
) -> str:
    lines = [f"## Safety case: {escape_markdown(old)} to {escape_markdown(new)}"]
    if corrections:
        lines += ["", f"### {_CORRECTED}", "", *(f"- {escape_markdown(line)}" for line in corrections)]
    for change in changes:
        for section in sections(change):
            table = [section.header, ("---",) * len(section.header), *section.rows]
            lines += ["", f"### {escape_markdown(change.id)}: {section.title}", ""]
            lines += [f"| {' | '.join(map(escape_markdown, row))} |" for row in table]
    text = "\n".join(lines if changes else [*lines, "", _NOTHING])
    if len(text) > _LONGEST_COMMENT:
        return (
            text[: text.rindex("\n", 0, _LONGEST_COMMENT)]
            + "\n\n**Cut short.** Run `safety-case diff` for the rest."
        )
    return text


def as_json(
    changes: list[MachineChange], old: str, new: str, corrections: Sequence[str], trial: Sequence[str] = ()
) -> str:
    return dumps(
        {
            "format": DIFF_FORMAT,
            **({"trial": {"set": trial}} if trial else {}),
            "from": old,
            "to": new,
            "corrections": corrections,
            "machines": [asdict(change) for change in changes],
        }
    ).rstrip()


@dataclass(frozen=True)
class EarlierRelease:
    """`name` identifies it for good, as a branch's name would not."""

    name: str
    assessment: Assessment
    corrections: Sequence[str] = ()


def changes_since(earlier: EarlierRelease, now: Assessment) -> tuple[dict[str, Changes], str]:
    """For each machine's page, and as the JSON of `diff`."""
    before = {machine.id: machine for machine in earlier.assessment.machines}
    if not any(machine.id in before for machine in now.machines):
        raise UsageError(f"--since: {earlier.name} has none of these machines. Name another release.")
    compared = [compare_release(before.get(machine.id), machine) for machine in now.machines]
    # A line on another machine must not get into this one's snapshot.
    corrections = {
        each.id: [line for line in earlier.corrections if _machine_of(line) == each.id] for each in compared
    }
    pages = {
        each.id: Changes(earlier.name, each.id not in before, sections_of(each), corrections[each.id])
        for each in compared
    }
    lines = [line for of_one in corrections.values() for line in of_one]
    return pages, as_json(compared, earlier.name, "this snapshot", lines) + "\n"


def _machine_of(difference: str) -> str:
    return re.split("[ :]", difference.partition(" / ")[2])[0]


# Any change of design gives these, and the list of what to redo says it in one line.
_OF_STAMPS = (
    Code.REVIEW_OUTDATED,
    Code.VERIFICATION_OUTDATED,
    Code.NOT_VERIFIED,
    Code.CHECKLIST_OPEN,
    Code.VALIDATION_OPEN,
)


def trial_mark(settings: Sequence[str]) -> list[str]:
    return ["TRIAL: no file says this, and nothing is written.", *(f"  --set {each}" for each in settings)]


@dataclass(frozen=True)
class Trial:
    settings: Sequence[str]
    before: Assessment
    after: Assessment

    @cached_property
    def changes(self) -> list[MachineChange]:
        return compare(self.before, self.after)

    @property
    def new_findings(self) -> list[Finding]:
        known = {(each.code, each.record, each.message) for each in self.before.findings}
        expected = [code.text for code in _OF_STAMPS]
        return [
            each
            for each in self.after.findings
            if (each.code, each.record, each.message) not in known
            and (each.is_error or (each.severity is Severity.WARNING and each.code not in expected))
        ]

    def as_json(self) -> Json:
        return {"set": list(self.settings), "machines": [asdict(change) for change in self.changes]}

    def lines(self) -> Iterator[str]:
        """Where a figure moves, it reads 'before → after'."""
        for change in self.changes:
            for section in trial_sections(change):
                yield from ("", f"{change.id}: {section.title}")
                yield from (f"  {line}" for line in columns([section.header, *section.rows]))
        if not any(change.functions for change in self.changes):
            yield from ("", "The trial reaches no function.")


def trial_sections(change: MachineChange) -> Iterator[Section]:
    """Those of `diff`, with the PFHd, and without the records, which the settings name."""
    functions = {each.id: each for each in change.functions}
    for section in (each for each in sections_of(change) if each.title != RECORDS):
        if section.header[-1] == "Through":
            rows = [(*row[:-1], _pfhd(functions[row[0]])) for row in section.rows]
            yield Section(section.title, (*section.header[:-1], "PFHd, 1/h"), rows)
        else:
            yield section


def _pfhd(change: FunctionChange) -> str:
    values = [side["pfhd"] for side in (change.before, change.after) if side]
    return " → ".join(dict.fromkeys(rate(Fraction(str(each))) if each else "none" for each in values))
