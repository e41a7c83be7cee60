"""An impact analysis as text, as Markdown for a pull request, or as JSON."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, replace
from fractions import Fraction

from mkdocs_safety_case.evidence.comparison import FunctionChange, MachineChange
from mkdocs_safety_case.model.display import figure
from mkdocs_safety_case.publishing.documents.markdown import escape_markdown
from mkdocs_safety_case.publishing.pages.changes import Section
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
