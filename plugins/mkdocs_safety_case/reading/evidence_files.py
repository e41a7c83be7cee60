"""The evidence, images and test reports that one machine's records name."""

import hashlib
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

from mkdocs_safety_case.model.case import Attachment, MachineCase, TestOutcome
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.model.fields import Reference
from mkdocs_safety_case.model.findings import InputError
from mkdocs_safety_case.model.messages import Message, msg, sentences
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.verifications import Verification
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.reading.file_names import SPELL_EXACTLY, FileNames, misspelling
from mkdocs_safety_case.reading.formats import lfs
from mkdocs_safety_case.reading.formats.junit import read_test_report
from mkdocs_safety_case.reading.layout import Layout
from mkdocs_safety_case.reading.linking import Scope


class MissingFileError(SafetyCaseError):
    """There is something by that name, but it is not the file."""


def _find_file(reference: Reference, folders: list[Path], layout: Layout, names: FileNames) -> Path | None:
    """Finds a file beside its record, in the first folder or its evidence/, in the project, or below."""
    name = reference.id.replace("\\", "/")
    message = msg(
        "'{id}' lies outside the project or in a hidden folder, or is not a relative path. "
        "Copy the file into evidence/.",
        id=reference.id,
    )
    refusal = Code.PATH_OUTSIDE_PROJECT.error(reference.location, message)
    if re.match(r"/|[A-Za-z]:", name) or "\0" in name:
        raise refusal
    places = [place for folder in folders for place in (folder, folder / "evidence")]
    bases = [(layout.root / reference.location.file).parent, *places[:2], layout.project, *places[2:]]
    outside, misspelt = [], None
    for base in (Path(os.path.normpath(base)) for base in bases):
        # Our own folders, such as evidence/, may be in any letter case.
        start = (names.on_disk(base) if base.is_relative_to(layout.project) else None) or base
        path = Path(os.path.normpath(start / name))
        if not path.is_relative_to(layout.project):
            outside.append(path)
        elif (found := names.on_disk(path)) and (slip := misspelling(path, found)):
            misspelt = misspelt or slip
        elif found and (not layout.holds(found) or _is_hidden(found, layout)):
            raise refusal
        elif found:
            # macOS opens an accented name in either of Unicode's forms, and its git knows the typed one.
            return next((each for each in (path, found) if each.is_file()), None)
    if misspelt:
        name, (wrong, right) = reference.id, misspelt
        problem = msg("The file '{name}' has '{wrong}' for '{right}'.", name=name, wrong=wrong, right=right)
        raise MissingFileError(sentences(problem, SPELL_EXACTLY))
    if Path(os.path.normpath(bases[0] / name)) in outside or any(map(os.path.lexists, outside)):
        raise refusal
    return None


def _is_hidden(path: Path, layout: Layout) -> bool:
    inside = Path(os.path.realpath(path)).relative_to(layout.project)
    return any(part.startswith(".") for part in inside.parts)


def _hash_file(path: Path, reference: Reference, layout: Layout) -> Attachment:
    exact, normalised = hashlib.sha256(), hashlib.sha256()
    is_text = True
    try:
        size = path.stat().st_size
        if size > limits.EVIDENCE_BYTES:
            megabytes = limits.EVIDENCE_BYTES // limits.MEGABYTE
            message = msg("'{id}' is past the limit of {megabytes} MB.", id=reference.id, megabytes=megabytes)
            raise Code.LIMIT_EXCEEDED.error(reference.location, message)
        if size <= lfs.LARGEST_POINTER and (pointer := lfs.pointer_in(path.read_bytes())):
            if not (layout.is_history and pointer.sha256):
                problem = msg("The file '{id}' is only a Git LFS pointer, not its content.", id=reference.id)
                raise MissingFileError(sentences(problem, lfs.HOW_TO_FETCH))
            return Attachment(path, pointer.size, pointer.sha256, pointer.sha256)
        with path.open("rb") as stream:
            while chunk := stream.read(limits.MEGABYTE):
                chunk += stream.read(1) if chunk.endswith(b"\r") else b""
                exact.update(chunk)
                normalised.update(chunk.replace(b"\r\n", b"\n"))
                is_text = is_text and b"\0" not in chunk
    except OSError as error:
        message = msg("'{id}' cannot be opened: {reason}.", id=reference.id, reason=str(error.strerror))
        raise Code.UNREADABLE_FILE.error(reference.location, message) from None
    return Attachment(path, size, exact.hexdigest(), (normalised if is_text else exact).hexdigest())


@dataclass
class RecordFiles:
    """What was found for each file that a machine's records name."""

    attachments: dict[Reference, Attachment] = field(default_factory=dict)
    linked_records: dict[Reference, str] = field(default_factory=dict)
    test_reports: dict[str, tuple[TestOutcome, ...]] = field(default_factory=dict)
    missing: dict[Reference, Message] = field(default_factory=dict)


def read_files(
    records: list[Record], scope: Scope, folders: Mapping[str, Path], layout: Layout, base: MachineCase | None
) -> RecordFiles:
    """Finds and hashes the records' files. `folders` are the machine's, its bases' and the library's."""
    files = RecordFiles()
    record_in = {record.at().file: record.id for record in records if record.has_own_file}
    hashed: dict[Path, Attachment] = {}
    # Many records may name one report, or show one photo.
    read_report = cache(read_test_report)
    fault_of_image = cache(_fault_of_image)
    names = FileNames(layout.project)
    for record in records:
        shown = (*(record.body.images if record.body else ()), *record.pictures())
        # An earlier revision is compared, and never printed.
        images = () if layout.is_history else shown
        for reference in (*record.files(), *record.pictures()):
            if base and reference in base.attachments:
                # Thirty models would hash each report thirty times.
                files.attachments[reference] = base.attachments[reference]
                if record.id in base.test_reports:
                    files.test_reports[record.id] = base.test_reports[record.id]
                continue
            try:
                path = _find_file(reference, _places(record, scope, folders), layout, names)
                if path is None:
                    continue
                name = layout.name_of(path)
                if record.body and reference in record.body.files and name in record_in:
                    files.linked_records[reference] = record_in[name]
                    continue
                hashed[path] = hashed.get(path) or _hash_file(path, reference, layout)
                files.attachments[reference] = hashed[path]
                if reference in images and (fault := fault_of_image(path, reference.id)):
                    files.attachments[reference] = replace(hashed[path], print_fault=fault)
                if isinstance(record, Verification) and record.junit and reference is record.junit.file:
                    files.test_reports[record.id] = read_report(path, name)
            except MissingFileError as error:
                files.missing[reference] = error.message
            except InputError as error:
                scope.findings.append(error.finding)
    return files


def _fault_of_image(path: Path, name: str) -> Message | None:
    # Only now, since most cases have no image.
    from mkdocs_safety_case.reading.formats.images.printable import fault_of_image

    return fault_of_image(path, name)


def _places(record: Record, scope: Scope, folders: Mapping[str, Path]) -> list[Path]:
    """The folders to look in: the record's own, then those below. A model's file never serves its base."""
    home = None if record.kind == "machine" else scope.outer.homes.get(record.id)
    places = list(folders.values())[list(folders).index(home) if home else 0 :]
    # Nor is the base's report taken for that of a model's own test.
    return [places[0], *places[1:][-1:]] if record.kind == "verification" else places
