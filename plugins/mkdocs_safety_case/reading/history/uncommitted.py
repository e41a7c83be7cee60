"""Which of a case's inputs differ from the commit that it would be released as."""

import os
from pathlib import Path

from mkdocs_safety_case.model.errors import UsageError
from mkdocs_safety_case.reading.file_names import seen_from
from mkdocs_safety_case.reading.history.git import Blob, Repository, Tree
from mkdocs_safety_case.reading.records.folders import is_ignored
from mkdocs_safety_case.reading.settings import config_in, paths_in


def uncommitted(repository: Repository, tree: Tree, inputs: set[str], watched: list[Path] | None) -> set[str]:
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
    """Git knows a file behind a link as the link, and under its real name."""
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


def spelt_otherwise(changed: set[str], tree: Tree) -> list[str]:
    """Git for Windows does not notice a rename that changes only the letter case."""
    unknown = {file.casefold(): file for file in changed - tree.files.keys()}
    return [
        f"Git knows {unknown[file.casefold()]} as {file}. "
        "Rename it with 'git mv', or give it that name again."
        for file in (tree.files if unknown else ())
        if file.casefold() in unknown
    ][:3]


def _changed_settings(repository: Repository, tree: Tree) -> set[str]:
    """mkdocs.yml counts only as far as it chooses the case, the templates or the font."""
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
