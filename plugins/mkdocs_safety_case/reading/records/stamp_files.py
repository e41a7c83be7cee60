"""Reads a machine's stamps/."""

import unicodedata
from pathlib import Path

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding, InputError
from mkdocs_safety_case.model.kept_stamps import STAMPS_FOLDER, StampFile
from mkdocs_safety_case.model.messages import msg
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.reading.formats.decoding import decode, read_bytes
from mkdocs_safety_case.reading.formats.front_matter import refuse_conflict_markers
from mkdocs_safety_case.reading.formats.yaml_reader import read_yaml
from mkdocs_safety_case.reading.layout import Layout, child_named
from mkdocs_safety_case.reading.records.validation import validate


def read_stamp_files(machine_folder: Path, layout: Layout, findings: list[Finding]) -> list[StampFile]:
    folder = child_named(machine_folder, STAMPS_FOLDER)
    paths = [*folder.glob("review-*.yml"), *folder.glob("tested-*.yml")] if folder else []
    stamps = []
    # A link that leaves the project is reported with the folder's other files.
    for path in sorted(filter(layout.holds, paths), key=lambda path: path.name):
        file = layout.name_of(path)
        try:
            stamp, faults = _parse(read_bytes(path, file, limits.RECORD_BYTES), file)
        except InputError as error:
            stamp, faults = None, [error.finding]
        findings += faults
        stamps += [stamp] if stamp else []
    return stamps


def _parse(data: bytes, file: str) -> tuple[StampFile | None, list[Finding]]:
    findings: list[Finding] = []
    text = decode(data, file).text
    refuse_conflict_markers(text, file)
    stamp = validate(StampFile, read_yaml(text, Location(file), findings), findings) if text.strip() else None
    if not findings and not (stamp and (stamp.review or stamp.tested)):
        message = msg("This file holds no stamp. Restore it from git, or delete it.")
        findings.append(Code.UNREADABLE_FILE.at(Location(file), message))
    elif stamp and not _is_named_after(stamp, file):
        message = msg(
            "'{record}' is not the record that the file is named after. Restore it from git.",
            record=stamp.record,
        )
        findings.append(Code.INVALID_VALUE.at(stamp.at("record"), message))
    return None if findings else stamp, findings


def _is_named_after(stamp: StampFile, file: str) -> bool:
    _, space, record_id = stamp.record.partition(" ")
    return bool(space) and f"-{record_id}.".casefold() in unicodedata.normalize("NFC", file).casefold()
