"""The commit that a case was read from, what is not committed, and each function's history."""

import os
from collections.abc import Iterable
from pathlib import Path

from mkdocs_safety_case.model.case import Case, MachineCase
from mkdocs_safety_case.model.errors import UsageError
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.revision import Revision
from mkdocs_safety_case.reading.folders import is_ignored
from mkdocs_safety_case.reading.git import GitError, Repository
from mkdocs_safety_case.reading.layout import LIBRARY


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
    try:
        repository = Repository(case.project)
        commit = repository.commit()
        chosen = case.machines if machines is None else tuple(machines)
        inputs = input_files(case, chosen) | {in_project(case, path) for path in other_inputs}
        functions = {
            in_project(case, f.at().file): f.at().file for machine in chosen for f in machine.all_of(Function)
        }
        folders = [(case.project / in_project(case, machine.machine.at().file)).parent for machine in chosen]
        cases = in_project(case, folders[0].parent if folders else case.root)
        histories = repository.histories("." if cases.startswith("..") else cases, functions)
        watched = [*folders, *(folder.parent / LIBRARY for folder in folders[:1])]
        changed = {
            file
            for file, tracked in repository.changes().items()
            if file in inputs
            or (tracked and (machines is None or _is_deleted_from(case.project / file, watched)))
        }
        linked = {
            in_project(case, os.path.realpath(case.project / file))
            for file in inputs
            if (case.project / file).is_symlink()
        }
        changed |= linked & repository.changes().keys() if linked else set()
        # An input that git ignores shows in no status, and is in no commit.
        changed |= (inputs | linked) - repository.files_at(commit).keys()
    except GitError as error:
        return Revision(caveat=str(error))
    except UsageError:
        return Revision(caveat="The repository has no commit yet.")
    caveat = "This is a shallow clone, so the history is cut short. Run 'git fetch --unshallow'."
    history = {functions[file]: tuple(commits) for file, commits in histories.items()}
    return Revision(commit, tuple(sorted(changed)), history, caveat if repository.is_shallow else "")


def _is_deleted_from(path: Path, folders: list[Path]) -> bool:
    return not path.exists() and not is_ignored(path.name) and any(map(path.is_relative_to, folders))
