"""The pointer that Git LFS commits in place of a file."""

import re
from dataclasses import dataclass

from mkdocs_safety_case.model.messages import msg, sentences

LARGEST_POINTER = 1024
HOW_TO_FETCH = msg("Install Git LFS, and run 'git lfs pull'.")
NOT_FETCHED = sentences(msg("This file is only a Git LFS pointer, not its content."), HOW_TO_FETCH)
_VERSION = "https://git-lfs.github.com/spec/v1"
_START = re.compile(rb"(\xef\xbb\xbf)?\s*version https?://(git-lfs|hawser)\.github\.com/spec/")


@dataclass(frozen=True, slots=True)
class Pointer:
    """What Git LFS keeps in place of a file's content."""

    sha256: str
    size: int

    def __bytes__(self) -> bytes:
        return f"version {_VERSION}\noid sha256:{self.sha256}\nsize {self.size}\n".encode()


def pointer_in(data: bytes) -> Pointer | None:
    """The pointer that a file holds, if it is one. A damaged pointer points at nothing."""
    if len(data) > LARGEST_POINTER or not _START.match(data):
        return None
    target = re.search(rb"(?m)^oid sha256:([0-9a-f]{64})\s+size (\d+)", data)
    return Pointer(target[1].decode(), int(target[2])) if target else Pointer("", 0)
