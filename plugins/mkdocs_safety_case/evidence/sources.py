"""The source files that go into a snapshot."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from mkdocs_safety_case.assessment.case import assess
from mkdocs_safety_case.assessment.results.machines import Assessment
from mkdocs_safety_case.evidence.excerpts import excerpt_of
from mkdocs_safety_case.model.case import Case, MachineCase
from mkdocs_safety_case.model.findings import in_order
from mkdocs_safety_case.model.revision import Revision
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.reading.history.git import Blob, Repository
from mkdocs_safety_case.reading.history.revisions import folder_of, in_project, input_files
from mkdocs_safety_case.reading.loader import load_case


@dataclass(frozen=True)
class Sources:
    """By path in the project. `root` is the folder to load; `excerpts` hold only what is used."""

    files: dict[str, bytes | Path]
    root: str
    excerpts: list[str]


def collect_sources(
    case: Case,
    machines: Sequence[MachineCase],
    revision: Revision,
    moment: datetime.datetime,
    *,
    exclusive: bool,
) -> Sources:
    """With `exclusive`, shared tables lose the rows that only other machines use."""
    committed = Repository(case.project).tree_at(revision.commit.id).files if revision.commit else {}
    files = {
        name: _as_committed(case.project / name, committed.get(name))
        for name in sorted(input_files(case, machines))
    }
    needed: dict[str, set[str]] = defaultdict(set)
    for machine in machines:
        for file, ids in machine.sources.items():
            needed[in_project(case, file)] |= ids
    folders = [folder_of(case, machine) for machine in machines]
    evidence = {in_project(case, file.path) for machine in machines for file in machine.attachments.values()}
    shortened = []
    for name, ids_needed in sorted(needed.items()):
        path, content = case.project / name, files[name]
        if name in evidence or not isinstance(content, bytes):
            continue
        is_shared = not any(map(path.is_relative_to, folders))
        files[name] = excerpt_of(
            path,
            name,
            content,
            ids_needed,
            moment,
            cut_tables=exclusive and is_shared,
            cases=folders[0].parent,
        )
        if files[name] is not content:
            shortened.append(name)
    root = folders[0].parent if folders[0] != case.project else case.project
    return Sources(files, in_project(case, root), shortened)


def _as_committed(path: Path, blob: Blob | None) -> bytes | Path:
    """Undoes the line ends that git gives a checkout on Windows."""
    if path.stat().st_size > limits.TABLE_BYTES:
        return path
    content = path.read_bytes()
    return (blob and blob.matching(content)) or content


def assess_sources(folder: Path, root: str) -> Assessment:
    """Assesses a snapshot's sources. What the library holds for other machines is not reported on."""
    assessment = assess(load_case(folder / root, project=folder))
    if not assessment.case.readable:
        return assessment
    return replace(
        assessment,
        findings=in_order(finding for machine in assessment.machines for finding in machine.findings),
    )
