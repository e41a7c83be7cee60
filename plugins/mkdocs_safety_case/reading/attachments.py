"""Finds and hashes evidence files and images, inside the project only."""

import hashlib
import os
import re
from pathlib import Path

from mkdocs_safety_case.model.case import Attachment
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Reference
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.reading.file_names import FileNames, misspelling, spelt_alike
from mkdocs_safety_case.reading.formats import lfs
from mkdocs_safety_case.reading.layout import Layout

_CHUNK = limits.MEGABYTE


class MissingFileError(Exception):
    """There is something by that name, but not the file. The text continues "The file 'x' ..."."""


def find_file(reference: Reference, folders: list[Path], layout: Layout, names: FileNames) -> Path | None:
    """Looks beside the record, in the first folder and its evidence/, in the project, then in the others."""
    name = reference.id.replace("\\", "/")
    refusal = Code.PATH_OUTSIDE_PROJECT.error(
        reference.location,
        f"'{reference.id}' lies outside the project or in a hidden folder, or is not a relative path. "
        "Copy the file into evidence/.",
    )
    if re.match(r"/|[A-Za-z]:", name) or "\0" in name:
        raise refusal
    places = [place for folder in folders for place in (folder, folder / "evidence")]
    bases = [(layout.root / reference.location.file).parent, *places[:2], layout.project, *places[2:]]
    outside, misspelt = [], ""
    for base in (Path(os.path.normpath(base)) for base in bases):
        # Our own folders, such as evidence/, may be in any letter case.
        start = (names.on_disk(base) if base.is_relative_to(layout.project) else None) or base
        path = Path(os.path.normpath(start / name))
        if not path.is_relative_to(layout.project):
            outside.append(path)
        elif (found := names.on_disk(path)) and not spelt_alike(path, found):
            misspelt = misspelt or misspelling(path, found)
        elif found and (not layout.holds(found) or _is_hidden(found, layout)):
            raise refusal
        elif found:
            return _if_file(found, path)
    if misspelt:
        raise MissingFileError(misspelt)
    if Path(os.path.normpath(bases[0] / name)) in outside or any(map(os.path.lexists, outside)):
        raise refusal
    return None


def _if_file(found: Path, typed: Path) -> Path | None:
    # macOS opens an accented name in either of Unicode's forms, and its git knows the typed one.
    return next((path for path in (typed, found) if path.is_file()), None)


def _is_hidden(path: Path, layout: Layout) -> bool:
    return any(
        part.startswith(".") for part in Path(os.path.realpath(path)).relative_to(layout.project).parts
    )


def hash_file(path: Path, reference: Reference, layout: Layout) -> Attachment:
    exact, normalised = hashlib.sha256(), hashlib.sha256()
    is_text = True
    try:
        size = path.stat().st_size
        if size > limits.EVIDENCE_BYTES:
            message = f"'{reference.id}' is past the limit of {limits.EVIDENCE_BYTES // limits.MEGABYTE} MB."
            raise Code.LIMIT_EXCEEDED.error(reference.location, message)
        if size <= lfs.LARGEST_POINTER and (pointer := lfs.pointer_in(path.read_bytes())):
            if not (layout.is_history and pointer.sha256):
                raise MissingFileError(lfs.NOT_FETCHED)
            return Attachment(path, pointer.size, pointer.sha256, pointer.sha256)
        with path.open("rb") as stream:
            while chunk := stream.read(_CHUNK):
                chunk += stream.read(1) if chunk.endswith(b"\r") else b""
                exact.update(chunk)
                normalised.update(chunk.replace(b"\r\n", b"\n"))
                is_text = is_text and b"\0" not in chunk
    except OSError as error:
        message = f"'{reference.id}' cannot be opened: {error.strerror}."
        raise Code.UNREADABLE_FILE.error(reference.location, message) from None
    return Attachment(path, size, exact.hexdigest(), (normalised if is_text else exact).hexdigest())
