"""What a run has to tell the user."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum

from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.model.messages import NO_MESSAGE, Message, listed, msg, verbatim
from mkdocs_safety_case.model.origin import Location


class Severity(StrEnum):
    """How grave a finding is."""

    ERROR = "error"
    WARNING = "warning"
    NOTE = "note"


_RANKS = {severity: rank for rank, severity in enumerate(Severity)}


@dataclass(frozen=True, slots=True)
class Finding:
    """One error, warning or note. Make it with `Code.at`.

    `sentence` is what it says, and `message` is that in English, for programs and the JSON.
    Programs compare findings, so two are equal if they agree in what those programs can see.
    `record` is the id of the record that it concerns, where there is one, and `subject` says what in that
    record, whatever the wording: a tag, a planned test, or a language and a text.
    `function` is set when it holds only for that function's use of the record. Among the findings of a
    whole case, `models` names those that have it, where no other machine does.
    """

    severity: Severity
    code: str
    message: str
    location: Location
    record: str | None = None
    clause: str = ""
    function: str | None = None
    models: tuple[str, ...] = field(default=(), compare=False)
    sentence: Message = field(default=NO_MESSAGE, repr=False, compare=False)
    subject: tuple[str, ...] = field(default=(), compare=False)

    @property
    def text(self) -> str:
        if not self.models:
            return self.message
        return str(msg("In {models}: {finding}", models=listed(self.models), finding=self.message))

    @property
    def is_error(self) -> bool:
        return self.severity is Severity.ERROR

    def __str__(self) -> str:
        return self.shown_at(self.location)

    def shown_at(self, location: Location) -> str:
        return f"{location}: {self.severity}: {self.text} [{self.code}]"


def in_order(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Each finding once, the gravest first. Those of one line are in the alphabet's order, in English."""
    return tuple(
        sorted(
            dict.fromkeys(findings),
            key=lambda f: (
                _RANKS[f.severity],
                f.location.file,
                f.location.line,
                f.code,
                f.message,
                f.record or "",
                f.location.sheet or "",
            ),
        )
    )


def count_by_severity(findings: Iterable[Finding]) -> dict[str, int]:
    counts = Counter(finding.severity for finding in findings)
    return {str(severity): counts[severity] for severity in Severity}


class InputError(SafetyCaseError):
    """Stops the reading of one file. The loader turns it into a finding and goes on."""

    def __init__(self, finding: Finding) -> None:
        super().__init__(verbatim(str(finding)))
        self.finding = finding
