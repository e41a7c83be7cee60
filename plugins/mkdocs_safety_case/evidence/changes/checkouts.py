"""Reads a case as it was at a git revision, without touching the working tree."""

import contextlib
import os
import posixpath
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from mkdocs_safety_case.evidence.archives.bags import sha256_of
from mkdocs_safety_case.model.case import Case
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.model.messages import msg
from mkdocs_safety_case.reading.formats.lfs import LARGEST_POINTER, Pointer, pointer_in
from mkdocs_safety_case.reading.history.git import Blob, Repository
from mkdocs_safety_case.reading.layout import Layout, find_layout
from mkdocs_safety_case.reading.loader import load_layout


def case_at(revision: str, layout: Layout) -> Case:
    """The case as it was committed. It has no machines if its folder did not exist then."""
    repository = Repository(layout.project)
    tree = repository.tree_at(repository.commit(revision).id)
    files = tree.files
    root = layout.root.relative_to(layout.project)
    cases = layout.cases.relative_to(layout.project) if layout.holds(layout.cases) else root
    for path in sorted(tree.unavailable):
        if Path(path).is_relative_to(cases) or cases.is_relative_to(path):
            message = msg(
                "At {revision}, the submodule {path} is at commit {commit}, which is not here. "
                "Run 'git submodule update --init', then 'git fetch' in that folder.",
                revision=revision,
                path=path,
                commit=tree.pinned[path][:10],
            )
            raise SafetyCaseError(message)
    with tempfile.TemporaryDirectory() as scratch:
        project = Path(scratch, "project").resolve()
        inside = {name: blob for name, blob in files.items() if Path(name).is_relative_to(cases)}
        _extract(repository, _with_link_targets(repository, inside, files), project)
        if not any(Path(name).is_relative_to(root) for name in inside):
            return Case(layout.root, layout.project, (), ())
        copy = replace(find_layout(project / root, project), is_history=True)
        case = load_layout(copy)
        # Evidence elsewhere in the project is fetched only if named, since the project may be large.
        wanted = {
            posixpath.basename(file.id.replace("\\", "/"))
            for machine in case.machines
            for record in (machine.machine, *machine.records.values())
            for file in (*record.files(), *record.pictures())
            if file not in machine.attachments
        }
        outside = {
            name: files[name] for name in files if name not in inside and posixpath.basename(name) in wanted
        }
        _extract(repository, _with_link_targets(repository, outside, files), project)
        case = load_layout(copy) if outside else case
        unreadable = (each.location.file for each in case.findings if each.code == Code.UNREADABLE_FILE.text)
        unfetched = next((file for file in unreadable if _is_pointer(project / root / file)), None)
    if unfetched:
        blob = files.get(posixpath.normpath(posixpath.join(root.as_posix(), unfetched)))
        command = f"git lfs fetch origin {revision}"
        if blob and blob.submodule:
            command = f"git -C {blob.submodule} lfs fetch origin {tree.pinned[blob.submodule]}"
        message = msg(
            "At {revision}, {file} is in Git LFS, and its content is not here. Run '{command}'.",
            revision=revision,
            file=unfetched,
            command=command,
        )
        raise SafetyCaseError(message)
    return replace(case, root=layout.root, project=layout.project)


def _is_pointer(path: Path) -> bool:
    return path.is_file() and path.stat().st_size <= LARGEST_POINTER and bool(pointer_in(path.read_bytes()))


def _with_link_targets(
    repository: Repository, wanted: dict[str, Blob], files: dict[str, Blob]
) -> dict[str, Blob]:
    """The `wanted` files, and all that their symbolic links lead to."""
    found, latest = dict(wanted), wanted
    while links := {name: blob for name, blob in latest.items() if blob.is_link}:
        targets = [
            posixpath.normpath(posixpath.join(posixpath.dirname(name), target.decode(errors="replace"))) + "/"
            for name, target in _contents(repository, links)
        ]
        latest = {
            name: blob
            for name, blob in files.items()
            if name not in found
            and any(f"{name}/".startswith(t) or t.startswith(f"{name}/") for t in targets)
        }
        found |= latest
    return found


def _extract(repository: Repository, files: dict[str, Blob], project: Path) -> None:
    # Links come last, so that nothing is written through one.
    for name, content in sorted(_contents(repository, files), key=lambda pair: files[pair[0]].is_link):
        path = project / name
        if os.path.lexists(path) or not path.parent.resolve().is_relative_to(project):
            continue
        path.parent.mkdir(parents=True, exist_ok=True)
        if files[name].is_link:
            with contextlib.suppress(OSError):
                path.symlink_to(content.decode(errors="replace"))
        else:
            path.write_bytes(content)


def _contents(repository: Repository, files: dict[str, Blob]) -> Iterator[tuple[str, bytes]]:
    for folder in {blob.submodule for blob in files.values()}:
        holder = repository.submodule(folder) if folder else repository
        names = [name for name, blob in files.items() if blob.submodule == folder]
        for name, content in zip(names, holder.contents([files[name] for name in names]), strict=True):
            pointer = pointer_in(content)
            yield name, (pointer and _large_file(pointer, repository.folder / name, holder)) or content


def _large_file(pointer: Pointer, working_copy: Path, repository: Repository) -> bytes | None:
    """The content that a Git LFS pointer stands for, if this computer has it. Nothing is fetched."""
    name = pointer.sha256
    for path in (working_copy, repository.large_files / name[:2] / name[2:4] / name):
        if path.is_file() and path.stat().st_size == pointer.size and sha256_of(path) == name:
            return path.read_bytes()
    return None
