"""A cache on disk that can only ever save time."""

import contextlib
import hashlib
from collections.abc import Iterable
from pathlib import Path


def key_of(*inputs: str) -> str:
    return hashlib.sha256("\0".join(inputs).encode()).hexdigest()


class Cache:
    """Keeps bytes under a hash of all that they were made from, each entry with its own checksum.

    So a stale entry is never asked for, and a damaged one is a miss. Without a folder, all are misses.
    """

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder
        self._used: set[str] = set()

    def get(self, key: str) -> bytes | None:
        self._used.add(key)
        if self.folder is None:
            return None
        try:
            checksum, _, content = (self.folder / key).read_bytes().partition(b"\n")
        except OSError:
            return None
        return content if checksum == _checksum(key, content) else None

    def lacking(self, keys: Iterable[str]) -> list[str]:
        present = set()
        with contextlib.suppress(OSError):
            present = {entry.name for entry in self.folder.iterdir()} if self.folder else set()
        return [key for key in keys if key not in present]

    def put(self, key: str, content: bytes) -> None:
        if self.folder is None:
            return
        with contextlib.suppress(OSError):
            if not self.folder.is_dir():
                self.folder.mkdir(parents=True, exist_ok=True)
                (self.folder / ".gitignore").write_text("*\n")
            # An entry cut short fails its checksum, so it need not be written atomically.
            (self.folder / key).write_bytes(_checksum(key, content) + b"\n" + content)

    def drop_unused(self) -> None:
        """Deletes the entries that this build did not ask for."""
        with contextlib.suppress(OSError):
            for entry in self.folder.iterdir() if self.folder else ():
                if len(entry.name) == len(key_of()) and entry.name not in self._used:
                    entry.unlink()


def _checksum(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + content).hexdigest().encode()
