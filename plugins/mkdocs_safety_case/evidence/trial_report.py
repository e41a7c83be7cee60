"""A trial beside the case as it is."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from fractions import Fraction
from functools import cached_property

from mkdocs_safety_case.assessment.results.machines import Assessment
from mkdocs_safety_case.evidence.comparison import FunctionChange, MachineChange, compare
from mkdocs_safety_case.evidence.impact_report import RECORDS, sections_of
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.display import rate
from mkdocs_safety_case.model.findings import Finding, Severity
from mkdocs_safety_case.publishing.pages.changes import Section
from mkdocs_safety_case.publishing.reports.results_json import Json
from mkdocs_safety_case.publishing.reports.text_reports import columns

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
