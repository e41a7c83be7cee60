"""Reads a case as it was at a git revision, without touching the working tree."""

import contextlib
import posixpath
import tempfile
from dataclasses import replace
from pathlib import Path

from mkdocs_safety_case.model.case import Case
from mkdocs_safety_case.reading.history.git import Blob, Repository
from mkdocs_safety_case.reading.layout import Layout
from mkdocs_safety_case.reading.loader import load_case


def case_at(revision: str, layout: Layout) -> Case:
    repository = Repository(layout.project)
    files = repository.files_at(repository.commit(revision))
    root = layout.root.relative_to(layout.project)
    cases = layout.cases.relative_to(layout.project) if layout.holds(layout.cases) else root
    with tempfile.TemporaryDirectory() as scratch:
        project = Path(scratch, "project").resolve()
        inside = {name: blob for name, blob in files.items() if Path(name).is_relative_to(cases)}
        _extract(repository, inside, project)
        if not any(Path(name).is_relative_to(root) for name in inside):
            return Case(layout.root, layout.project, (), ())
        case = load_case(project / root, project=project)
        # Evidence elsewhere in the project is fetched only if named, since the project may be large.
        records = [
            (machine, record)
            for machine in case.machines
            for record in (machine.machine, *machine.records.values())
        ]
        wanted = {
            posixpath.basename(f.id.replace("\\", "/"))
            for m, record in records
            for f in record.files()
            if f not in m.attachments
        }
        outside = {
            name: blob
            for name, blob in files.items()
            if name not in inside and posixpath.basename(name) in wanted
        }
        _extract(repository, outside, project)
        case = load_case(project / root, project=project) if outside else case
    return replace(case, root=layout.root, project=layout.project)


def _extract(repository: Repository, files: dict[str, Blob], project: Path) -> None:
    # Links come last, so that nothing is written through one.
    names = sorted(files, key=lambda name: files[name].is_link)
    for name, content in zip(names, repository.contents([files[name] for name in names]), strict=True):
        path = project / name
        if not path.parent.resolve().is_relative_to(project):
            continue
        path.parent.mkdir(parents=True, exist_ok=True)
        if files[name].is_link:
            with contextlib.suppress(OSError):
                path.symlink_to(content.decode(errors="replace"))
        else:
            path.write_bytes(content)
