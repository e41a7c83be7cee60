"""Finds and hashes evidence files and images, inside the project only."""

import hashlib
import os
import re
from pathlib import Path

from mkdocs_safety_case.model.case import Attachment
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Reference
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.reading.layout import Layout

_CHUNK = limits.MEGABYTE


def find_file(reference: Reference, folder: Path, layout: Layout) -> Path | None:
    """Looks beside the record, then in the machine's folder, its evidence/ and the project."""
    name = reference.id.replace("\\", "/")
    refusal = Code.PATH_OUTSIDE_PROJECT.error(
        reference.location,
        f"'{reference.id}' lies outside the project or in a hidden folder, or is not a relative path. "
        "Copy the file into evidence/.",
    )
    if re.match(r"/|[A-Za-z]:", name) or "\0" in name:
        raise refusal
    bases = ((layout.root / reference.location.file).parent, folder, folder / "evidence", layout.project)
    candidates = [Path(os.path.normpath(base / name)) for base in bases]
    inside = [path for path in candidates if path.is_relative_to(layout.project)]
    found = next((path for path in inside if os.path.lexists(path)), None)
    if found is None:
        if candidates[0] not in inside or any(map(os.path.lexists, candidates)):
            raise refusal
        return None
    if not layout.holds(found) or _is_hidden(found, layout):
        raise refusal
    return found if found.is_file() else None


def _is_hidden(path: Path, layout: Layout) -> bool:
    return any(
        part.startswith(".") for part in Path(os.path.realpath(path)).relative_to(layout.project).parts
    )


def hash_file(path: Path, reference: Reference) -> Attachment:
    exact, normalised = hashlib.sha256(), hashlib.sha256()
    is_text = True
    try:
        size = path.stat().st_size
        if size > limits.EVIDENCE_BYTES:
            message = f"'{reference.id}' is past the limit of {limits.EVIDENCE_BYTES // limits.MEGABYTE} MB."
            raise Code.LIMIT_EXCEEDED.error(reference.location, message)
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
