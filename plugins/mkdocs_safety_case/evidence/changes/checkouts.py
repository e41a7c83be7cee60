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
from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.reading.formats.lfs import NOT_FETCHED, Pointer, pointer_in
from mkdocs_safety_case.reading.history.git import Blob, Repository
from mkdocs_safety_case.reading.layout import Layout, find_layout
from mkdocs_safety_case.reading.loader import load_layout


def case_at(revision: str, layout: Layout) -> Case:
    repository = Repository(layout.project)
    tree = repository.tree_at(repository.commit(revision).id)
    files = tree.files
    root = layout.root.relative_to(layout.project)
    cases = layout.cases.relative_to(layout.project) if layout.holds(layout.cases) else root
    for path in sorted(tree.unavailable):
        if Path(path).is_relative_to(cases) or cases.is_relative_to(path):
            raise SafetyCaseError(
                f"At {revision}, the submodule {path} is at commit {tree.pinned[path][:10]}, "
                "which is not here. "
                "Run 'git submodule update --init', then 'git fetch' in that folder."
            )
    with tempfile.TemporaryDirectory() as scratch:
        project = Path(scratch, "project").resolve()
        inside = {name: blob for name, blob in files.items() if Path(name).is_relative_to(cases)}
        _extract(repository, _with_link_targets(repository, inside, files), project)
        if not any(Path(name).is_relative_to(root) for name in inside):
            return Case(layout.root, layout.project, (), ())
        copy = replace(find_layout(project / root, project), is_history=True)
        case = load_layout(copy)
        # Evidence elsewhere in the project is fetched only if named, since the project may be large.
        records = [
            (machine, record)
            for machine in case.machines
            for record in (machine.machine, *machine.records.values())
        ]
        wanted = {
            posixpath.basename(f.id.replace("\\", "/"))
            for m, record in records
            for f in (*record.files(), *record.pictures())
            if f not in m.attachments
        }
        outside = {
            name: blob
            for name, blob in files.items()
            if name not in inside and posixpath.basename(name) in wanted
        }
        _extract(repository, _with_link_targets(repository, outside, files), project)
        case = load_layout(copy) if outside else case
    if unfetched := [finding.location.file for finding in case.findings if NOT_FETCHED in finding.message]:
        blob = files.get(posixpath.normpath(posixpath.join(root.as_posix(), unfetched[0])))
        folder = blob.submodule if blob else ""
        command = (
            f"-C {folder} lfs fetch origin {tree.pinned[folder]}"
            if folder
            else f"lfs fetch origin {revision}"
        )
        raise SafetyCaseError(
            f"At {revision}, {unfetched[0]} is in Git LFS, and its content is not here. Run 'git {command}'."
        )
    return replace(case, root=layout.root, project=layout.project)


def _with_link_targets(
    repository: Repository, wanted: dict[str, Blob], files: dict[str, Blob]
) -> dict[str, Blob]:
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
    """From this computer only: nothing is fetched."""
    name = pointer.sha256
    for path in (working_copy, repository.large_files / name[:2] / name[2:4] / name):
        if path.is_file() and path.stat().st_size == pointer.size and sha256_of(path) == name:
            return path.read_bytes()
    return None
