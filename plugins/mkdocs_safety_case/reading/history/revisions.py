"""The commit that a case was read from, what is not committed, and each function's history."""

import os
from collections.abc import Iterable
from pathlib import Path

from mkdocs_safety_case.model.case import Case, MachineCase
from mkdocs_safety_case.model.errors import UsageError
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.revision import Commit, Revision
from mkdocs_safety_case.reading.history.git import GitError, Repository
from mkdocs_safety_case.reading.layout import LIBRARY
from mkdocs_safety_case.reading.records.folders import is_ignored


def in_project(case: Case, file: str | Path) -> str:
    """A location's file, or a full path, relative to the project."""
    return Path(os.path.relpath(case.root / file, case.project)).as_posix()


def input_files(case: Case, machines: Iterable[MachineCase]) -> set[str]:
    files: set[str | Path] = set()
    for machine in machines:
        files |= {*machine.sources, *(attachment.path for attachment in machine.attachments.values())}
    return {in_project(case, file) for file in files}


def read_revision(
    case: Case, machines: Iterable[MachineCase] | None = None, other_inputs: Iterable[Path] = ()
) -> Revision:
    """With `machines`, only changes to their inputs count; without, those to any tracked file too."""
    chosen = case.machines if machines is None else tuple(machines)
    inputs = input_files(case, chosen) | {in_project(case, path) for path in other_inputs}
    functions = {
        in_project(case, f.at().file): f.at().file for machine in chosen for f in machine.all_of(Function)
    }
    folders = [folder_of(case, machine) for machine in chosen]
    cases = in_project(case, folders[0].parent if folders else case.root)
    watched = [*folders, case.project / cases / LIBRARY] if machines is not None else None
    try:
        repository = Repository(case.project)
        commit = repository.commit()
        histories = repository.histories("." if cases.startswith("..") else cases, functions)
        changed = _uncommitted(repository, commit, inputs, watched)
    except GitError as error:
        return Revision(caveat=str(error))
    except UsageError:
        return Revision(caveat="The repository has no commit yet.")
    caveat = "This is a shallow clone, so the history is cut short. Run 'git fetch --unshallow'."
    history = {functions[file]: tuple(commits) for file, commits in histories.items()}
    return Revision(commit, tuple(sorted(changed)), history, caveat if repository.is_shallow else "")


def folder_of(case: Case, machine: MachineCase) -> Path:
    return (case.project / in_project(case, machine.machine.at().file)).parent


def _uncommitted(
    repository: Repository, commit: Commit, inputs: set[str], watched: list[Path] | None
) -> set[str]:
    project, committed = repository.folder, repository.files_at(commit)
    links = [project / file for file in inputs if file in committed and committed[file].is_link]
    inputs = inputs | {Path(os.path.relpath(link.resolve(), project)).as_posix() for link in links}
    changed = {
        file
        for file, tracked in repository.changes().items()
        if file in inputs or (tracked and (watched is None or _is_deleted_from(project / file, watched)))
    }
    # Git's status shows neither a file that it ignores, nor one that it was told not to look at.
    unseen = inputs & repository.unwatched() & committed.keys()
    changed |= {file for file in unseen if committed[file].matching((project / file).read_bytes()) is None}
    return changed | (inputs - committed.keys())


def _is_deleted_from(path: Path, folders: list[Path]) -> bool:
    return not path.exists() and not is_ignored(path.name) and any(map(path.is_relative_to, folders))
