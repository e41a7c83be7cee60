"""The commit that a case was read from, what is not committed, and each function's history."""

from collections.abc import Iterable
from pathlib import Path

from mkdocs_safety_case.model.case import Case, MachineCase
from mkdocs_safety_case.model.errors import UsageError
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.revision import Revision
from mkdocs_safety_case.reading.file_names import seen_from
from mkdocs_safety_case.reading.history.file_histories import histories
from mkdocs_safety_case.reading.history.git import GitError, Repository
from mkdocs_safety_case.reading.history.uncommitted import spelt_otherwise, uncommitted
from mkdocs_safety_case.reading.layout import LIBRARY

_SHALLOW = "This is a shallow clone, so the history is cut short. Run 'git fetch --unshallow'."


def in_project(case: Case, file: str | Path) -> str:
    """A location's file, or a full path, relative to the project."""
    return seen_from(case.project, case.root / file)


def input_files(case: Case, machines: Iterable[MachineCase]) -> set[str]:
    files: set[str | Path] = set()
    for machine in (each for model in machines for each in model.lineage):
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
    folders = [folder_of(case, each) for machine in chosen for each in machine.lineage]
    cases = in_project(case, folders[0].parent if folders else case.root)
    watched = [*folders, case.project / cases / LIBRARY] if machines is not None else None
    try:
        repository = Repository(case.project)
        commit = repository.commit()
        tree = repository.tree_at(commit.id)
        pinned = {path: commit_id for path, commit_id in tree.pinned.items() if _holds_any(path, inputs)}
        commits = histories(repository.log("." if cases.startswith("..") else cases, commit.id), functions)
        is_shallow = repository.is_shallow
        for path in (path for path in pinned if path not in tree.unavailable):
            submodule = repository.submodule(path)
            names = [file.removeprefix(f"{path}/") for file in functions if file.startswith(f"{path}/")]
            found = histories(submodule.log(".", pinned[path]), names) if names else {}
            commits |= {f"{path}/{name}": of_file for name, of_file in found.items()}
            is_shallow = is_shallow or (submodule.is_shallow and bool(names))
        changed = uncommitted(repository, tree, inputs, watched)
    except GitError as error:
        return Revision(caveat=str(error))
    except UsageError:
        return Revision(caveat="The repository has no commit yet.")
    history = {functions[file]: tuple(of_file) for file, of_file in commits.items()}
    caveats = [*([_SHALLOW] if is_shallow else []), *spelt_otherwise(changed, tree)]
    return Revision(commit, tuple(sorted(changed)), history, " ".join(caveats), pinned)


def _holds_any(folder: str, files: Iterable[str]) -> bool:
    return any(file.startswith(f"{folder}/") for file in files)


def folder_of(case: Case, machine: MachineCase) -> Path:
    return (case.project / in_project(case, machine.machine.at().file)).parent
