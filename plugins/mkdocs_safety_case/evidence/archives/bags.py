"""BagIt bags (RFC 8493) in a zip file: writing one, and checking one without trusting it."""

import datetime
import hashlib
import re
import shutil
import stat
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from mkdocs_safety_case.model.errors import SafetyCaseError, UsageError
from mkdocs_safety_case.model.messages import Message, msg
from mkdocs_safety_case.model.version import VERSION
from mkdocs_safety_case.publishing.files import Content, open_content
from mkdocs_safety_case.reading.limits import MEGABYTE

MOST_MEGABYTES = 4096
MOST_FILES = 100_000
MANIFEST, TAG_MANIFEST = "manifest-sha256.txt", "tagmanifest-sha256.txt"
_TAG_FILES = ("bag-info.txt", "bagit.txt", MANIFEST)
_LARGEST_INDEX = 200 * MEGABYTE
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError)
_MANIFEST_LINE = re.compile(r"([0-9a-f]{64})[ \t]+(.+)")


def sha256_of(content: Content) -> str:
    with open_content(content) as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()  # type: ignore[arg-type]


def is_safe_path(name: str) -> bool:
    """Whether a name stays inside the folder that it is unpacked to, on every system."""
    return not re.search(r"[\\:\x00-\x1f]", name) and all(part.strip(". ") for part in name.split("/"))


def bag_of(payload: Mapping[str, Content], date: datetime.date) -> dict[str, Content]:
    """Adds the manifests to the files of a snapshot, and puts all in a fixed order."""
    if unsafe := [name for name in payload if not is_safe_path(name)]:
        message = msg(
            "The name {name} cannot be unpacked on every system. Rename the file.", name=repr(unsafe[0])
        )
        raise SafetyCaseError(message)
    data = {f"data/{name}": payload[name] for name in sorted(payload)}
    size = sum(
        c.stat().st_size if isinstance(c, Path) else len(c.encode() if isinstance(c, str) else c)
        for c in data.values()
    )
    tags: dict[str, Content] = {
        "bagit.txt": "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n",
        "bag-info.txt": (
            f"Bag-Software-Agent: mkdocs-safety-case {VERSION}\nBagging-Date: "
            f"{date}\nPayload-Oxum: {size}.{len(data)}\n"
        ),
        MANIFEST: _manifest(data),
    }
    return tags | {TAG_MANIFEST: _manifest(tags)} | data


def _manifest(files: Mapping[str, Content]) -> str:
    """RFC 8493, 2.1.3 has a % written as %25. The line ends that it also encodes are refused in a name."""
    return "".join(f"{sha256_of(content)}  {name.replace('%', '%25')}\n" for name, content in files.items())


class Bag:
    """An open archive, whose files may be damaged or forged."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self.entries = [entry for entry in archive.infolist() if not entry.is_dir()]
        self.names = {entry.filename for entry in self.entries}

    def read(self, name: str) -> bytes | None:
        """One of the bag's own lists; None if it is absent or damaged."""
        if name not in self.names or self.archive.getinfo(name).file_size > _LARGEST_INDEX:
            return None
        try:
            return self.archive.read(name)
        except _DAMAGE:
            return None

    def _digest(self, name: str) -> str | None:
        try:
            with self.archive.open(name) as stream:
                return hashlib.file_digest(stream, "sha256").hexdigest()  # type: ignore[arg-type]
        except _DAMAGE:
            return None

    def _name_listed_as(self, listed: str) -> str:
        """Release 0.1 wrote a % as it is."""
        name = listed.replace("%25", "%")
        return listed if name not in self.names and listed in self.names else name

    def faults(self) -> list[Message]:
        """Each added, changed or missing file."""
        promised: list[tuple[str, str | None]] = [(name, None) for name in (TAG_MANIFEST, *_TAG_FILES)]
        changed = set()
        for manifest in (TAG_MANIFEST, MANIFEST):
            raw = (self.read(manifest) or b"").splitlines()
            lines = [_MANIFEST_LINE.fullmatch(line.decode(errors="replace")) for line in raw]
            promised += [(self._name_listed_as(line[2]), line[1]) for line in lines if line]
            named = {line[2] for line in lines if line}
            if not (lines and all(lines) and (manifest == MANIFEST or named == set(_TAG_FILES))):
                changed.add(manifest)
        changed |= {
            name for name, sha in promised if sha and name in self.names and self._digest(name) != sha
        }
        known, counts = {name for name, _ in promised}, Counter(entry.filename for entry in self.entries)
        faults = [msg("added: {file}", file=name) for name in self.names - known]
        faults += [msg("added: a second {file}", file=name) for name, count in counts.items() if count > 1]
        faults += [msg("changed: {file}", file=name) for name in changed & self.names]
        faults += [msg("missing: {file}", file=name) for name in known - self.names]
        return sorted(faults, key=str)

    def unpack(self, prefix: str, folder: Path) -> None:
        for name in self.names:
            if name.startswith(prefix) and self._digest(name):
                target = folder / name.removeprefix(prefix)
                target.parent.mkdir(parents=True, exist_ok=True)
                with self.archive.open(name) as source, target.open("wb") as copy:
                    shutil.copyfileobj(source, copy)


@contextmanager
def open_bag(path: Path, most_megabytes: int = MOST_MEGABYTES) -> Iterator[Bag]:
    """Opens an archive, unless it is too large or could do harm when it is unpacked."""
    if not path.is_file():
        raise UsageError(msg("{path} is not a file. Name a snapshot's .zip file.", path=str(path)))
    try:
        with zipfile.ZipFile(path) as archive:
            if reason := next(_dangers(archive.infolist(), most_megabytes), None):
                raise SafetyCaseError(msg("{path} is refused: {reason}.", path=str(path), reason=reason))
            yield Bag(archive)
    except (zipfile.BadZipFile, NotImplementedError, UnicodeDecodeError, OSError) as error:
        message = msg("{path} is not a readable snapshot: {reason}.", path=str(path), reason=str(error))
        raise SafetyCaseError(message) from None


def _dangers(entries: list[zipfile.ZipInfo], most: int) -> Iterator[Message]:
    if len(entries) > MOST_FILES or sum(entry.file_size for entry in entries) > most * MEGABYTE:
        yield msg("unpacked, it is past the limit of {size} MB or {count} files", size=most, count=MOST_FILES)
    for entry in entries:
        if not is_safe_path(entry.orig_filename.removesuffix("/")) or stat.S_ISLNK(entry.external_attr >> 16):
            yield msg(
                "{name} is a link, or a path that could escape its folder", name=repr(entry.orig_filename)
            )
        # Python unpacks the other methods without a bound on memory.
        if entry.flag_bits & 1 or entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            yield msg("{name} is encrypted, or packed by an unusual method", name=repr(entry.filename))
