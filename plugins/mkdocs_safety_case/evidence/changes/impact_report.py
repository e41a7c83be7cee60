"""An impact analysis as text, as Markdown for a pull request, or as JSON."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from mkdocs_safety_case.assessment.results.machine_results import Assessment
from mkdocs_safety_case.evidence.changes.comparison import (
    FunctionChange,
    MachineChange,
    compare,
    compare_release,
)
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.errors import UsageError
from mkdocs_safety_case.model.findings import Finding, Severity
from mkdocs_safety_case.model.messages import Argument, Figure, Message, PerHour, listed, msg
from mkdocs_safety_case.publishing.documents.markdown import escape_markdown
from mkdocs_safety_case.publishing.pages.publication import Changes, Section
from mkdocs_safety_case.publishing.reports.results_json import Json, dumps
from mkdocs_safety_case.publishing.reports.text_reports import Line, columns, indented

_FORMAT = 1
# GitHub takes 65,536 characters in a comment.
_LONGEST_COMMENT = 60_000
_LONGEST_VALUE = 120
_CORRECTED = msg("The snapshot states results that this release corrects")
_NOTHING = msg("Nothing in the safety case has changed.")
_TO_REDO = msg("To redo")
_NONE = msg("none")
_CHANGES = {"added": msg("added"), "removed": msg("removed")}
# Any change of design gives these, and the list of what to redo says it in one line.
_OF_STAMPS = (
    Code.REVIEW_OUTDATED,
    Code.VERIFICATION_OUTDATED,
    Code.NOT_VERIFIED,
    Code.CHECKLIST_OPEN,
    Code.VALIDATION_OPEN,
)
_Cell = Message | str
_Row = tuple[_Cell, ...]


def _shown(value: object, absent: Message = _NONE) -> _Cell:
    if isinstance(value, float):
        return Figure(Fraction(str(value)))
    if value is None:
        return absent
    return value if isinstance(value, Message) else " ".join(str(value).split())


def _rate(value: object) -> Message:
    return PerHour(Fraction(str(value))) if value else _NONE


def _then_and_now(
    key: str, before: Json | None, after: Json | None, show: Callable[[object], _Cell] = _shown
) -> Message:
    """One value, or 'before → after' where it differs."""
    return listed(dict.fromkeys(show(side[key]) for side in (before, after) if side), " → ")


def _function_row(change: FunctionChange, in_trial: bool) -> _Row:
    sides = change.before, change.after
    cause = (
        _shown(", ".join(change.through)) if all(sides) else _CHANGES["added" if change.after else "removed"]
    )
    levels = (_then_and_now(key, *sides) for key in ("verdict", "mplr", "mpla"))
    return change.id, *levels, _then_and_now("pfhd", *sides, _rate) if in_trial else cause


def _subsystem_rows(change: FunctionChange) -> Iterator[_Row]:
    if change.before and change.after:
        earlier = {subsystem["id"]: subsystem for subsystem in change.before["subsystems"]}
        for after in change.after["subsystems"]:
            if (before := earlier.get(after["id"])) != after:
                figures = (_then_and_now(key, before, after) for key in ("mttfd", "dcavg", "level"))
                yield change.id, after["id"], *figures


def _record_rows(change: MachineChange) -> Iterator[_Row]:
    default = msg("none, or the default")
    for record in change.records:
        label = f"{record.kind} {record.id}"
        for each in record.fields:
            yield label, each.name, _shown(each.before, default), _shown(each.after, default)
        if not record.fields:
            yield label, _CHANGES[record.change], "", ""


def _sections(change: MachineChange, *, in_trial: bool = False) -> list[Section]:
    """The tables of a report. A trial has the PFHd, and lacks the records, which its settings name."""
    function, then_and_now = msg("Function"), (msg("Before"), msg("After"))
    last = msg("PFHd, 1/h") if in_trial else msg("Through")
    header = (function, msg("Verdict"), msg("MPLr"), msg("MPLa"), last)
    of_figures = (function, msg("Subsystem"), msg("MTTFd, years"), msg("DCavg, %"), msg("Level"))
    flipped = [_function_row(each, in_trial) for each in change.functions if each.flipped]
    affected = [_function_row(each, in_trial) for each in change.functions if not each.flipped]
    figures = [row for each in change.functions for row in _subsystem_rows(each)]
    redo = ((msg("Reviews"), change.reviews_to_redo), (msg("Verifications"), change.verifications_to_redo))
    manual = [(each.name, _shown(each.before), _shown(each.after)) for each in change.manual]
    records = [] if in_trial else list(_record_rows(change))
    sections = [
        Section(msg("Verdicts that flipped"), header, flipped),
        Section(msg("Functions affected"), header, affected),
        Section(msg("Figures"), of_figures, figures),
        Section(_TO_REDO, (msg("What"), msg("Records")), [(what, listed(ids)) for what, ids in redo if ids]),
        Section(msg("Operator's manual"), (msg("Entry"), *then_and_now), manual),
        Section(msg("Records changed"), (msg("Record"), msg("Field"), *then_and_now), records),
    ]
    return [section for section in sections if section.rows]


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_VALUE else text[: _LONGEST_VALUE - 1] + "…"


@dataclass(frozen=True)
class Report:
    """The changes from the state `old` to the state `new`. `settings` are those of a trial."""

    changes: list[MachineChange]
    old: Argument
    new: Argument
    corrections: Sequence[Message] = ()
    settings: Sequence[str] = ()

    def _tables(self) -> Iterator[tuple[str, Argument, list[list[str]]]]:
        """The machine, title and cells of each table. A trial and the list of what to redo stay whole."""
        for change in self.changes:
            for section in _sections(change, in_trial=bool(self.settings)):
                is_whole = self.settings or section.title is _TO_REDO
                rows = (map(str, row) for row in (section.header, *section.rows))
                cells = [list(row if is_whole else map(_shortened, row)) for row in rows]
                yield change.id, section.title, cells

    def table_lines(self) -> Iterator[str]:
        for machine, title, rows in self._tables():
            yield from ("", f"{machine}: {title}", *indented(columns(rows)))

    def as_text(self) -> str:
        lines: list[Line] = [msg("Changes from {old} to {new}", old=self.old, new=self.new)]
        if self.corrections:
            lines += ["", f"{_CORRECTED}:", *indented(self.corrections), ""]
        lines += self.table_lines() if self.changes else [_NOTHING]
        return "\n".join(map(str, lines))

    def as_markdown(self) -> str:
        old, new = escape_markdown(str(self.old)), escape_markdown(str(self.new))
        lines = ["## " + str(msg("Safety case: {old} to {new}", old=old, new=new))]
        if self.corrections:
            lines += ["", f"### {_CORRECTED}", ""]
            lines += [f"- {escape_markdown(str(line))}" for line in self.corrections]
        for machine, title, (header, *rows) in self._tables():
            lines += ["", f"### {escape_markdown(machine)}: {title}", ""]
            for row in (header, ["---"] * len(header), *rows):
                lines.append(f"| {' | '.join(map(escape_markdown, row))} |")
        text = "\n".join(lines if self.changes else [*lines, "", str(_NOTHING)])
        if len(text) <= _LONGEST_COMMENT:
            return text
        remark = msg("**Cut short.** Run `safety-case diff` for the rest.")
        return text[: text.rindex("\n", 0, _LONGEST_COMMENT)] + f"\n\n{remark}"

    def as_json(self) -> str:
        trial = {"trial": {"set": self.settings}} if self.settings else {}
        about = {"format": _FORMAT, **trial, "from": self.old, "to": self.new}
        return dumps(about | {"corrections": self.corrections, "machines": self.changes}).rstrip()


@dataclass(frozen=True)
class EarlierRelease:
    """What `snapshot --since` compares with. `name` identifies it for good, as a branch's name would not."""

    name: Message
    assessment: Assessment
    # Each after the id of the machine that it is about.
    corrections: Sequence[tuple[str, Message]] = ()


def changes_since(earlier: EarlierRelease, now: Assessment) -> tuple[dict[str, Changes], str]:
    """The changes for each machine's page, and all of them as the JSON of `diff`."""
    before = {machine.id: machine for machine in earlier.assessment.machines}
    if not any(machine.id in before for machine in now.machines):
        problem = msg("--since: {release} has none of these machines.", release=earlier.name)
        raise UsageError(problem, msg("Name another release."))
    compared = [compare_release(before.get(machine.id), machine) for machine in now.machines]
    pages, corrections = {}, []
    for each in compared:
        # A line on another machine must not get into this one's snapshot.
        lines = [line for machine, line in earlier.corrections if machine == each.id]
        pages[each.id] = Changes(earlier.name, each.id not in before, _sections(each), lines)
        corrections += lines
    return pages, Report(compared, earlier.name, msg("this snapshot"), corrections).as_json() + "\n"


@dataclass(frozen=True)
class Trial:
    """The case without and with the settings of `--set`."""

    settings: Sequence[str]
    before: Assessment
    after: Assessment

    def report(self, old: Argument = "") -> Report:
        name = msg("a TRIAL of {settings}", settings=listed(self.settings, "; "))
        return Report(compare(self.before, self.after), old, name, settings=self.settings)

    @property
    def new_findings(self) -> list[Finding]:
        known = {(each.code, each.record, each.sentence) for each in self.before.findings}
        expected = [code.text for code in _OF_STAMPS]
        return [
            each
            for each in self.after.findings
            if (each.code, each.record, each.sentence) not in known
            and (each.is_error or (each.severity is Severity.WARNING and each.code not in expected))
        ]
