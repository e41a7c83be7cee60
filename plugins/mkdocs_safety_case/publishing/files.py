"""Writes files so that an interruption or a full disk leaves nothing half-made."""

import datetime
import io
import os
import secrets
import shutil
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from mkdocs_safety_case.model.errors import SafetyCaseError

_ZIP_EPOCH = datetime.datetime(1980, 1, 1, tzinfo=datetime.UTC)


@contextmanager
def atomically(path: Path, *, overwrite: bool = True, durable: bool = True) -> Iterator[IO[bytes]]:
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.tmp")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with temporary.open("xb") as stream:
                yield stream
                if durable:
                    stream.flush()
                    os.fsync(stream.fileno())
            if target.exists():
                if not overwrite:
                    raise SafetyCaseError(f"{path} exists already, and was left as it is.")
                shutil.copymode(target, temporary)
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise SafetyCaseError(f"{path} cannot be written: {error.strerror or error}.") from None


def write_file(
    path: Path, content: bytes | str | Path, *, overwrite: bool = True, durable: bool = True
) -> None:
    """A path as `content` is copied."""
    with atomically(path, overwrite=overwrite, durable=durable) as stream, open_content(content) as source:
        shutil.copyfileobj(source, stream)


def open_content(content: bytes | str | Path) -> IO[bytes]:
    if isinstance(content, Path):
        return content.open("rb")
    return io.BytesIO(content.encode() if isinstance(content, str) else content)


def write_zip(stream: IO[bytes], files: Mapping[str, bytes | str | Path], moment: datetime.datetime) -> None:
    """The same bytes on every system. Nothing is compressed, since zlib's builds differ in their output."""
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_STORED) as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name, max(moment, _ZIP_EPOCH).timetuple()[:6])
            entry.create_system = 3
            entry.external_attr = 0o100644 << 16
            with open_content(content) as source, archive.open(entry, "w") as member:
                shutil.copyfileobj(source, member)
