"""What identifies this release of the product, and what stands in the way of releasing a case."""

import datetime
import hashlib
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.model.case import Case
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.errors import UsageError
from mkdocs_safety_case.model.findings import Finding, Severity
from mkdocs_safety_case.model.messages import NO_MESSAGE, Audience, Message, listed, msg, plural
from mkdocs_safety_case.model.revision import Revision
from mkdocs_safety_case.model.version import VERSION
from mkdocs_safety_case.reading.history.revisions import read_revision

SNAPSHOT_FORMAT = 1
_PACKAGE = Path(__file__).parents[2]
_CALCULATING = ("model", "standards", "reading", "assessment")
_LATEST_ZIP_DATE = 4354819199


@cache
def release_identity() -> dict[str, str]:
    """The version, and a hash of the code and tables behind a result, which can change within a version."""
    files = (file for name in _CALCULATING for file in (_PACKAGE / name).rglob("*"))
    digest = hashlib.sha256()
    for path in sorted((file for file in files if file.suffix in (".py", ".md")), key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return {"version": VERSION, "calculation": digest.hexdigest()[:16]}


def blocking_findings(machines: Iterable[MachineResult]) -> list[Finding]:
    """The findings that refuse a release. Under rule set 2, each warning must be mended or waived."""
    return [
        f
        for machine in machines
        for f in machine.findings
        if f.is_error
        or f.code in (Code.UNCONFIRMED_TABLE.text, Code.TRANSLATION_MISSING.text)
        or (f.severity is Severity.WARNING and machine.machine.on_rule_set_2)
    ]


@dataclass(frozen=True)
class _Reasons(Message):
    """Several reasons as one sentence."""

    reasons: tuple[Message, ...]

    def shown(self, audience: Audience) -> str:
        text = listed(self.reasons, "; ").shown(audience)
        return f"{text[0].upper()}{text[1:]}."


def obstacles(machines: Iterable[MachineResult], revision: Revision) -> Message:
    """Why the case cannot be released, in a sentence; empty if it can."""
    blocking = blocking_findings(machines)
    errors = sum(finding.is_error for finding in blocking)
    unconfirmed = sum(finding.code == Code.UNCONFIRMED_TABLE.text for finding in blocking)
    untranslated = sum(finding.code == Code.TRANSLATION_MISSING.text for finding in blocking)
    warnings = len(blocking) - errors - unconfirmed - untranslated
    reasons = {
        plural("it has {count} error", "it has {count} errors", errors): errors,
        plural(
            "it has {count} warning to mend or waive", "it has {count} warnings to mend or waive", warnings
        ): warnings,
        msg("a level rests on an unconfirmed table"): unconfirmed,
        msg("a manual is not fully translated"): untranslated,
        msg("its sources are not committed to git"): revision.commit is None,
        msg("its inputs have uncommitted changes"): revision.uncommitted,
    }
    found = tuple(reason for reason, applies in reasons.items() if applies)
    return _Reasons(found) if found else NO_MESSAGE


def revision_of(case: Case, machines: Sequence[MachineResult], other_inputs: Iterable[Path]) -> Revision:
    stamps = [case.root / kept.file.at().file for machine in machines for kept in machine.borrowed_stamps]
    return read_revision(case, [machine.case for machine in machines], [*other_inputs, *stamps])


def date_of(revision: Revision) -> datetime.datetime:
    """The date that documents carry: SOURCE_DATE_EPOCH, else the commit's date, else now."""
    if stated := os.environ.get("SOURCE_DATE_EPOCH"):
        if not stated.isdecimal() or int(stated) > _LATEST_ZIP_DATE:
            message = msg("SOURCE_DATE_EPOCH must be whole seconds since 1970, and is '{text}'.", text=stated)
            raise UsageError(message)
        return datetime.datetime.fromtimestamp(int(stated), datetime.UTC)
    if revision.commit:
        return datetime.datetime.fromtimestamp(revision.commit.timestamp, datetime.UTC)
    return datetime.datetime.now(datetime.UTC).replace(microsecond=0)
