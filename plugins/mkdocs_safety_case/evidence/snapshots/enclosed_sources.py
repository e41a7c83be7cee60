"""Collects the source files that go into a snapshot, and assesses them again from there."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from mkdocs_safety_case.assessment.assessor import assess, findings_of_all
from mkdocs_safety_case.assessment.results.machine_results import Assessment, MachineResult
from mkdocs_safety_case.evidence.snapshots.excerpts import excerpts_of, po_excerpt
from mkdocs_safety_case.model.case import Case, MachineCase
from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.model.failure_modes import of_component
from mkdocs_safety_case.model.findings import in_order
from mkdocs_safety_case.model.kept_stamps import SHARED, STAMPS_FOLDER
from mkdocs_safety_case.model.messages import msg
from mkdocs_safety_case.model.revision import Revision
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.reading.history.git import Blob, Repository
from mkdocs_safety_case.reading.history.revisions import folder_of, in_project, input_files
from mkdocs_safety_case.reading.loader import load_case

_Files = dict[str, bytes | Path]


@dataclass(frozen=True)
class Sources:
    """The files, by path in the project. `root` is the folder to load; `excerpts` hold only what is used."""

    files: _Files
    root: str
    excerpts: list[str]


def collect_sources(
    case: Case,
    results: Sequence[MachineResult],
    revision: Revision,
    moment: datetime.datetime,
    *,
    exclusive: bool,
) -> Sources:
    """The files of these machines and their bases. With `exclusive`, shared tables lose others' rows."""
    machines = [each for result in results for each in result.case.lineage]
    committed = Repository(case.project).tree_at(revision.commit.id).files if revision.commit else {}
    files = {
        name: _as_committed(case.project / name, committed.get(name))
        for name in sorted(input_files(case, machines))
    }
    shortened = _excerpts(case, results, files, moment, exclusive)
    files |= shortened
    for result, kept in ((each, stamp) for each in results for stamp in each.borrowed_stamps):
        if (name := in_project(case, kept.file.at().file)) not in files:
            # Under this machine's name, since the one that keeps it is left out.
            stem = Path(name).name.removesuffix(SHARED).removesuffix(".yml")
            copy = folder_of(case, result.case) / STAMPS_FOLDER / (stem + SHARED)
            files[in_project(case, copy)] = _as_committed(case.project / name, committed.get(name))
    folder = folder_of(case, machines[0])
    root = folder if folder == case.project else folder.parent
    return Sources(files, in_project(case, root), sorted(shortened))


def _excerpts(
    case: Case, results: Sequence[MachineResult], files: _Files, moment: datetime.datetime, exclusive: bool
) -> dict[str, bytes]:
    """The new content of each file that is cut down to what these machines use."""
    machines = [each for result in results for each in result.case.lineage]
    enclosed = {machine.machine.id for machine in machines}
    related = case.related if exclusive else ()
    siblings = [each for each in related if each.platform in enclosed and each.machine.id not in enclosed]
    _refuse_files_of(siblings, case, machines)
    needed, folders = _ids_needed(case, results), [folder_of(case, result.case) for result in results]
    evidence = {in_project(case, file.path) for machine in machines for file in machine.attachments.values()}
    whole = {
        case.project / name: content
        for name, content in files.items()
        if isinstance(content, bytes) and name not in evidence and case.project / name in needed
    }
    shared = [path for path in whole if exclusive and not any(map(path.is_relative_to, folders))]
    cut = excerpts_of(whole, needed, shared, folders[0].parent, moment, hide_sheets=bool(siblings))
    shortened = {in_project(case, path): content for path, content in cut}
    for file in {each.file for machine in machines for each in machine.catalogs.values() if each.own}:
        if exclusive and isinstance(content := files[in_project(case, file)], bytes):
            shortened[in_project(case, file)] = po_excerpt(content, file, results)
    return shortened


def _ids_needed(case: Case, results: Sequence[MachineResult]) -> dict[Path, set[str]]:
    """For each file of records, the ids in it that these machines use."""
    needed: dict[Path, set[str]] = defaultdict(set)
    left_out = {entry.id for r in results for each in r.case.lineage for entry in each.machine.without}
    for result in results:
        for each in (result, *result.bases):
            # What a base only lists may be there for another model.
            unused = each.spare_components - left_out - result.case.records.keys()
            for file, ids in each.case.sources.items():
                needed[case.project / in_project(case, file)] |= ids - unused - set(map(of_component, unused))
    return needed


def _refuse_files_of(siblings: Sequence[MachineCase], case: Case, machines: Sequence[MachineCase]) -> None:
    for other in siblings:
        for reference, file in (pair for machine in machines for pair in machine.attachments.items()):
            if file.path.is_relative_to(folder_of(case, other)):
                message = msg(
                    "{location}: '{file}' lies in the folder of {model}, which this snapshot must hold "
                    "nothing of. Move it to the base or the library.",
                    location=reference.location,
                    file=reference.id,
                    model=other.machine.id,
                )
                raise SafetyCaseError(message)


def _as_committed(path: Path, blob: Blob | None) -> bytes | Path:
    """A file's content, without the line ends that git gives a checkout on Windows."""
    if path.stat().st_size > limits.TABLE_BYTES:
        return path
    content = path.read_bytes()
    return (blob and blob.matching(content)) or content


def assess_sources(folder: Path, root: str, released: Collection[str]) -> Assessment:
    """Assesses a snapshot's sources, but neither a base that is only enclosed nor the rest of the library."""
    case = load_case(folder / root, project=folder)
    bases = {each.machine.id for machine in case.machines for each in machine.lineage[1:]} - set(released)
    machines = tuple(each for each in case.machines if each.machine.id not in bases)
    assessment = assess(replace(case, machines=machines))
    if not assessment.case.readable:
        return assessment
    return replace(assessment, findings=in_order(findings_of_all(assessment.machines)))
