"""Writes files so that an interruption or a full disk leaves nothing half-made."""

import datetime
import io
import os
import secrets
import shutil
import stat
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.model.messages import Message, msg

# What a file is to hold. A path stands for the bytes of that file.
Content = bytes | str | Path
_ZIP_EPOCH = datetime.datetime(1980, 1, 1, tzinfo=datetime.UTC)
# Windows' error numbers: access denied; a sharing violation, a lock violation, a file mapped into memory.
_DENIED = 5
_IN_USE = (32, 33, 1224)


def is_in_use(error: BaseException) -> bool:
    """Only Windows refuses a file because another program has it open."""
    return getattr(error, "winerror", None) in _IN_USE


def _unwritable(path: Path, reason: Message | OSError) -> SafetyCaseError:
    why = str(reason.strerror or reason) if isinstance(reason, OSError) else reason
    return SafetyCaseError(msg("{path} cannot be written: {reason}.", path=str(path), reason=why))


def _why_not_replaced(target: Path, error: OSError) -> Message | OSError:
    """Windows says "access denied" for an open file, a read-only one and a lack of permission alike."""
    advice = (
        msg("Close the files and windows that are open in that folder, and try again")
        if target.is_dir()
        else msg("Close the file in the program that has it open, and try again")
    )
    if is_in_use(error):
        return msg("it is in use. {advice}", advice=advice)
    if getattr(error, "winerror", None) != _DENIED or not target.exists():
        return error
    if target.is_file() and not target.stat().st_mode & stat.S_IWRITE:
        return msg("it is read-only")
    return msg(
        "it seems to be in use. {advice}. If nothing is open, check your permission to change it",
        advice=advice,
    )


@contextmanager
def atomically(path: Path, *, overwrite: bool = True) -> Iterator[IO[bytes]]:
    """Gives a stream whose bytes take the place of the file only when all are written."""
    try:
        target = Path(os.path.realpath(path))
        # A drive, and Windows' NUL, have no name.
        if not target.name or (target.exists() and not target.is_file()):
            raise _unwritable(path, msg("it is a folder or a device. Name a file"))
        temporary = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.tmp")
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with temporary.open("xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                if not overwrite:
                    raise SafetyCaseError(
                        msg("{path} exists already, and was left as it is.", path=str(path))
                    )
                shutil.copymode(target, temporary)
            try:
                temporary.replace(target)
            except OSError as error:
                raise _unwritable(path, _why_not_replaced(target, error)) from None
        except BaseException:
            # Windows deletes no read-only file, and this one may have its target's mode.
            with suppress(OSError):
                temporary.chmod(stat.S_IREAD | stat.S_IWRITE)
            with suppress(OSError):
                temporary.unlink()
            raise
    except OSError as error:
        raise _unwritable(path, error) from None


def write_file(path: Path, content: Content, *, overwrite: bool = True) -> None:
    with atomically(path, overwrite=overwrite) as stream, open_content(content) as source:
        shutil.copyfileobj(source, stream)


def write_folder(path: Path, files: Mapping[str, Content]) -> None:
    """Replaces a whole folder: afterwards the folder has only these files, or is as it was."""
    # Short names, since Windows limits the length of a path.
    fresh, former = (path.with_name(f".{secrets.token_hex(4)}") for _ in range(2))
    try:
        fresh.mkdir(parents=True)
        for name, content in files.items():
            write_file(fresh / name, content)
        try:
            if path.exists():
                path.rename(former)
            fresh.rename(path)
        except BaseException:
            if former.exists() and not path.exists():
                former.rename(path)
            raise
    except OSError as error:
        raise _unwritable(path, _why_not_replaced(path, error)) from None
    finally:
        shutil.rmtree(fresh, ignore_errors=True)
    shutil.rmtree(former, ignore_errors=True)
    if former.exists():
        message = msg(
            "{folder} still holds files of the earlier {name}, which are out of date. "
            "Close the file that is open there, delete that folder, and try again.",
            folder=str(former),
            name=path.name,
        )
        raise SafetyCaseError(message)


@contextmanager
def removed_on_success(path: Path) -> Iterator[None]:
    """Deletes a file if the block succeeds. It is moved aside at once, which shows whether it can be."""
    aside = path.with_name(f".{secrets.token_hex(4)}.old")
    try:
        if path.is_file():
            path.rename(aside)
    except OSError as error:
        raise _unwritable(path, _why_not_replaced(path, error)) from None
    try:
        yield
    except BaseException:
        if aside.exists():
            aside.rename(path)
        raise
    aside.unlink(missing_ok=True)


def open_content(content: Content) -> IO[bytes]:
    if isinstance(content, Path):
        return content.open("rb")
    return io.BytesIO(content.encode() if isinstance(content, str) else content)


def write_zip(stream: IO[bytes], files: Mapping[str, Content], moment: datetime.datetime) -> None:
    """Writes the same zip file on every system. Nothing is compressed, since builds of zlib differ."""
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_STORED) as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name, max(moment, _ZIP_EPOCH).timetuple()[:6])
            entry.create_system = 3
            entry.external_attr = 0o100644 << 16
            with open_content(content) as source, archive.open(entry, "w") as member:
                shutil.copyfileobj(source, member)


def unzipped(file: Path | IO[bytes]) -> dict[str, bytes]:
    with zipfile.ZipFile(file) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(files: Mapping[str, Content], moment: datetime.datetime) -> bytes:
    """The bytes of `write_zip`, to take the place of a library's own, which hold the clock time."""
    stream = io.BytesIO()
    write_zip(stream, files, moment)
    return stream.getvalue()
