"""Decides whether a snapshot may be made, and what goes into it."""

import datetime
import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from mkdocs_safety_case.assessment.results.machines import Assessment
from mkdocs_safety_case.evidence import signatures
from mkdocs_safety_case.evidence.release import (
    blocking_findings,
    date_of,
    obstacles,
    revision_of,
)
from mkdocs_safety_case.evidence.since import EarlierRelease, changes_since
from mkdocs_safety_case.evidence.sources import Sources, assess_sources, collect_sources
from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.revision import Revision
from mkdocs_safety_case.publishing.documents.progress import Progress
from mkdocs_safety_case.publishing.files import write_file
from mkdocs_safety_case.publishing.pages.changes import Changes
from mkdocs_safety_case.publishing.pages.templating import Templates
from mkdocs_safety_case.publishing.reports.results_json import results_json


@dataclass(frozen=True)
class SnapshotOptions:
    """`exclusive`: nothing of a machine that is not in the assessment may get in."""

    draft: bool = False
    overwrite: bool = False
    exclusive: bool = False
    key: Path | None = None
    fonts: Sequence[Path] = ()
    templates: Templates = field(default_factory=Templates)


@dataclass(frozen=True)
class SnapshotPlan:
    """It holds nothing of the assessment, so that a large case is not in memory twice.

    `draft` is the reason why it is one.
    """

    output: Path
    options: SnapshotOptions
    machines: list[str]
    sources: Sources
    revision: Revision
    moment: datetime.datetime
    draft: str
    changes: dict[str, Changes]
    changes_json: str
    levels: str
    function_files: list[str]

    def assess_copy(self, folder: Path) -> Assessment:
        """Everything is made from a copy of the sources, which proves that the copy is complete."""
        for name, content in self.sources.files.items():
            write_file(folder / name, content, durable=False)
        enclosed = assess_sources(folder, self.sources.root, self.machines)
        if not enclosed.case.readable:
            problem = "The copied sources cannot be read. Does a record link to another machine's record?"
            raise SafetyCaseError(
                "\n".join([problem, *(f"  {f}" for f in enclosed.case.findings if f.is_error)])
            )
        if _digest_of_levels(enclosed) != self.levels:
            raise SafetyCaseError(
                "The copied sources give other results than the originals. Did a file change meanwhile?"
            )
        return enclosed

    def revision_for(self, copy: Assessment) -> Revision:
        """The history under the names that the files have in the copy."""
        names = zip(self.function_files, _function_files(copy), strict=True)
        return replace(self.revision, history={new: self.revision.history.get(old, ()) for old, new in names})


def plan_snapshot(
    assessment: Assessment,
    output: Path,
    options: SnapshotOptions,
    since: EarlierRelease | None,
    progress: Progress,
) -> SnapshotPlan:
    for existing in (output, signatures.signature_path(output)):
        if existing.exists() and not options.overwrite:
            raise SafetyCaseError(
                f"{existing} exists already. Choose another name, or add --force to replace it."
            )
    case = assessment.case
    fonts = [font for font in options.fonts if font.resolve().is_relative_to(case.project)]
    revision = revision_of(
        case, assessment.machines, [*options.templates.replaced(), *(font.resolve() for font in fonts)]
    )
    reasons = obstacles(assessment.machines, revision)
    if reasons and not options.draft:
        details = [
            *blocking_findings(assessment.machines),
            *(f"not committed: {file}" for file in revision.uncommitted),
        ]
        lines = [
            f"The case cannot be released. {reasons}",
            *(f"  {line}" for line in [*details, revision.caveat] if line),
        ]
        raise SafetyCaseError(
            "\n".join([*lines, "Mend that, or add --draft for a snapshot that is marked as a draft."])
        )
    if options.exclusive and (failures := assessment.machines[0].failed_elsewhere):
        raise SafetyCaseError(
            f"{failures[0]}\nNot even a draft can be made, since it could not show another model's failure. "
            "Mend that, or make a draft of the whole case."
        )
    draft = (reasons or "It was made as a draft.") if options.draft else ""
    moment = date_of(revision)
    changes, changes_json = changes_since(since, assessment) if since else ({}, "")
    progress("Collecting the sources")
    sources = collect_sources(case, assessment.machines, revision, moment, exclusive=options.exclusive)
    return SnapshotPlan(
        output=output,
        options=options,
        machines=[machine.id for machine in assessment.machines],
        sources=sources,
        revision=revision,
        moment=moment,
        draft=draft,
        changes=changes,
        changes_json=changes_json,
        levels=_digest_of_levels(assessment),
        function_files=_function_files(assessment),
    )


def _digest_of_levels(assessment: Assessment) -> str:
    levels = [
        [machine["functions"], machine["verifications"]] for machine in results_json(assessment)["machines"]
    ]
    return hashlib.sha256(json.dumps(levels, sort_keys=True).encode()).hexdigest()


def _function_files(assessment: Assessment) -> list[str]:
    return [each.at().file for machine in assessment.machines for each in machine.case.all_of(Function)]
