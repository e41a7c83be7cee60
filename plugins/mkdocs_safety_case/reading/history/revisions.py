"""The commit that a case was read from, what is not committed, and each function's history."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from mkdocs_safety_case.model.case import Case, MachineCase
from mkdocs_safety_case.model.errors import UsageError
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.messages import Message, msg, sentences
from mkdocs_safety_case.model.revision import Commit, Revision
from mkdocs_safety_case.reading.file_names import seen_from
from mkdocs_safety_case.reading.history.git import Blob, Change, GitError, Repository, Tree
from mkdocs_safety_case.reading.layout import LIBRARY
from mkdocs_safety_case.reading.mkdocs_config import config_in, paths_in
from mkdocs_safety_case.reading.records.folders import is_ignored


def _histories(log: Iterable[Change], files: Iterable[str]) -> dict[str, list[Commit]]:
    """The commits that changed each file, followed through renames. Newest first, as `log` is."""
    changes: dict[str, list[Change]] = {file: [] for file in files}
    known_as = {file: file for file in changes}
    # By name and content. A file that was deleted and then restored is still the same file.
    added: dict[tuple[str, str], str] = {}
    for change in log:
        if change.status == "D" and (restored := added.get((change.after, change.old_blob))):
            known_as.setdefault(change.after, restored)
        if file := known_as.get(change.after):
            changes[file].append(change)
            # After a merge, its other parent may still have the file under this name.
            if change.status in "RA" and not change.is_merge:
                del known_as[change.after]
            if change.status == "A":
                added[change.after, change.new_blob] = file
            if change.status == "R":
                known_as.setdefault(change.before, file)
    return {file: _commits(of_file) for file, of_file in changes.items()}


def _commits(changes: list[Change]) -> list[Commit]:
    """The commits of one file's changes. A merge counts only if it edited the file or dropped an edit."""
    earlier: dict[str, set[str]] = defaultdict(set)
    commits = []
    for change in reversed(changes):
        if not change.is_merge or change.old_blob not in earlier[change.new_blob] | {change.new_blob}:
            commits.append(change.commit)
            earlier[change.new_blob] |= {change.old_blob, *earlier[change.old_blob]}
    return list(dict.fromkeys(reversed(commits)))


def uncommitted(repository: Repository, tree: Tree, inputs: set[str], watched: list[Path] | None) -> set[str]:
    """The inputs that differ from the commit, and the files that were deleted from `watched` folders."""
    project, committed = repository.folder, tree.files
    inputs = {name for file in inputs for name in _with_links_followed(file, project, tree)}
    changed = {
        file
        for file, tracked in repository.changes().items()
        if file in inputs or (tracked and (watched is None or _is_deleted_from(project / file, watched)))
    }
    # Git's status shows no file that it ignores, that it was told not to look at, or that is in a submodule.
    unseen = repository.unwatched() | {file for file, blob in committed.items() if blob.submodule}
    changed |= {
        file
        for file in inputs & unseen & committed.keys()
        if committed[file].matching(_as_git_stores(project / file, committed[file])) is None
    }
    changed |= {file for file in unseen if watched and _is_deleted_from(project / file, watched)}
    return changed | (inputs - committed.keys()) | _changed_settings(repository, tree)


def _with_links_followed(file: str, project: Path, tree: Tree) -> list[str]:
    """The names by which git knows a file: behind a link, the link's name and the real one."""
    steps = file.split("/")
    for name in ("/".join(steps[: count + 1]) for count in range(len(steps))):
        if name in tree.files and tree.files[name].is_link:
            return [name, seen_from(project, (project / file).resolve())]
    return [file]


def _is_deleted_from(path: Path, folders: list[Path]) -> bool:
    # The library's folder may be in any letter case.
    name = path.as_posix().casefold()
    inside = any(name.startswith(f"{folder.as_posix().casefold()}/") for folder in folders)
    return inside and not path.exists() and not is_ignored(path.name)


def _as_git_stores(path: Path, blob: Blob) -> bytes:
    return os.fsencode(path.readlink()) if blob.is_link and path.is_symlink() else path.read_bytes()


def _renamed_in_case(changed: set[str], tree: Tree) -> Iterator[Message]:
    """Names the files that were renamed only in letter case, which Git for Windows does not notice."""
    unknown = {file.casefold(): file for file in changed - tree.files.keys()}
    for old in tree.files if unknown else ():
        if new := unknown.get(old.casefold()):
            yield msg(
                "Git knows {new} as {old}. Rename it with 'git mv', or give it that name again.",
                new=new,
                old=old,
            )


def _changed_settings(repository: Repository, tree: Tree) -> set[str]:
    """The uncommitted configuration files, if they choose another case, other templates or another font."""
    config = config_in(repository.folder)
    if config is None:
        return set()
    differing = set()

    def as_committed(path: Path) -> bytes:
        name = seen_from(repository.folder, os.path.realpath(path))
        blob = tree.files.get(name)
        if not (repository.folder / name).resolve().is_relative_to(repository.folder) or (
            blob and blob.matching(path.read_bytes())
        ):
            return path.read_bytes()
        differing.add(name)
        holder = repository.submodule(blob.submodule) if blob and blob.submodule else repository
        return next(holder.contents([blob])) if blob else b""

    try:
        committed = paths_in(config, as_committed)
        return differing if differing and committed != paths_in(config) else set()
    except UsageError:
        return differing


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
    """Asks git for the state of a case. With `machines`, only changes to their inputs count."""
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
        commits = _histories(repository.log("." if cases.startswith("..") else cases, commit.id), functions)
        is_shallow = repository.is_shallow
        for path in (path for path in pinned if path not in tree.unavailable):
            submodule = repository.submodule(path)
            names = [file.removeprefix(f"{path}/") for file in functions if file.startswith(f"{path}/")]
            found = _histories(submodule.log(".", pinned[path]), names) if names else {}
            commits |= {f"{path}/{name}": of_file for name, of_file in found.items()}
            is_shallow = is_shallow or (submodule.is_shallow and bool(names))
        changed = uncommitted(repository, tree, inputs, watched)
    except GitError as error:
        return Revision(caveat=error.message)
    except UsageError:
        return Revision(caveat=msg("The repository has no commit yet."))
    history = {functions[file]: tuple(of_file) for file, of_file in commits.items()}
    shallow = msg("This is a shallow clone, so the history is cut short. Run 'git fetch --unshallow'.")
    caveat = sentences(shallow if is_shallow else None, *islice(_renamed_in_case(changed, tree), 3))
    return Revision(commit, tuple(sorted(changed)), history, caveat, pinned)


def _holds_any(folder: str, files: Iterable[str]) -> bool:
    return any(file.startswith(f"{folder}/") for file in files)


def folder_of(case: Case, machine: MachineCase) -> Path:
    return (case.project / in_project(case, machine.machine.at().file)).parent
