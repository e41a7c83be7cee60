"""Asks git about a project. Nothing here changes the repository or the working tree."""

import hashlib
import os
import subprocess
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from mkdocs_safety_case.model.errors import SafetyCaseError, UsageError
from mkdocs_safety_case.model.revision import Commit

_COMMIT_FORMAT = "--format=%x01%H%x02%ct%x02%an%x02%s"
# A git hook exports these, and they would point a nested call at the wrong place.
_HOOK_VARIABLES = ("GIT_DIR", "GIT_INDEX_FILE", "GIT_WORK_TREE")


class GitError(SafetyCaseError):
    """Git is missing, or cannot answer."""


@dataclass(frozen=True, slots=True)
class Blob:
    id: str
    is_link: bool

    def matching(self, content: bytes) -> bytes | None:
        """The blob's content, if that is `content` with or without the line ends of a Windows checkout."""
        for form in (content, content.replace(b"\r\n", b"\n")):
            digest = hashlib.new("sha1" if len(self.id) == 40 else "sha256", b"blob %d\0" % len(form) + form)
            if digest.hexdigest() == self.id:
                return form
        return None


def _parse_commit(header: str) -> Commit:
    commit_id, timestamp, author, subject = header.removeprefix("\x01").split("\x02", 3)
    return Commit(commit_id, int(timestamp), author, subject)


class Repository:
    """Every path is relative to `folder`, which may lie anywhere in the working tree."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        try:
            shallow, self.prefix = self._text("rev-parse", "--is-shallow-repository", "--show-prefix").split(
                "\n"
            )[:2]
        except GitError as error:
            if "not a git repository" in str(error):
                raise GitError(
                    "The folder is not in a git repository. Run 'git init' and commit it."
                ) from None
            raise
        self.is_shallow = shallow == "true"

    def _run(self, *arguments: str, given: bytes = b"") -> bytes:
        environment = {key: value for key, value in os.environ.items() if key not in _HOOK_VARIABLES}
        command = [
            "git",
            "--no-optional-locks",
            "--literal-pathspecs",
            "-c",
            "log.showSignature=false",
            *arguments,
        ]
        try:
            run = subprocess.run(
                command, cwd=self.folder, input=given, capture_output=True, env=environment | {"LC_ALL": "C"}
            )
        except OSError:
            raise GitError("Git is not installed, or is not on the PATH.") from None
        if run.returncode:
            raise GitError(f"Git says: {run.stderr.decode(errors='replace').strip()}")
        return run.stdout

    def _text(self, *arguments: str) -> str:
        return self._run(*arguments).decode(errors="replace")

    def commit(self, revision: str = "HEAD") -> Commit:
        try:
            found = self._text(
                "rev-parse", "--verify", "--quiet", "--end-of-options", f"{revision}^{{commit}}"
            ).strip()
            return _parse_commit(
                self._text("log", "-1", "--encoding=UTF-8", _COMMIT_FORMAT, found, "--").rstrip("\n")
            )
        except GitError:
            hint = " This is a shallow clone: run 'git fetch --unshallow'." if self.is_shallow else ""
            raise UsageError(f"Git knows no revision '{revision}'.{hint}") from None

    def files_at(self, commit: Commit) -> dict[str, Blob]:
        entries = (
            entry.partition("\t")
            for entry in self._text("ls-tree", "-r", "-z", commit.id).split("\0")
            if entry
        )
        return {
            path: Blob(about.split()[2], about.startswith("120000"))
            for about, _, path in entries
            if " blob " in about
        }

    def contents(self, blobs: list[Blob]) -> Iterator[bytes]:
        output = self._run("cat-file", "--batch", given="".join(f"{blob.id}\n" for blob in blobs).encode())
        position = 0
        for blob in blobs:
            start = output.index(b"\n", position) + 1
            size = output[position:start].split()[-1]
            if not size.isdigit():
                raise GitError(f"The object {blob.id} is missing from this clone. Fetch it in full.")
            position = start + int(size) + 1
            yield output[start : position - 1]

    def changes(self) -> dict[str, bool]:
        """The files that differ from HEAD, and whether git tracks each."""
        status = self._text("status", "--porcelain", "-z", "--untracked-files=all", "--no-renames", "--", ".")
        return {
            entry[3:].removeprefix(self.prefix): entry[:2] != "??" for entry in status.split("\0") if entry
        }

    def unwatched(self) -> set[str]:
        """The files marked assume-unchanged or skip-worktree."""
        return {
            entry[2:]
            for entry in self._text("ls-files", "-v", "-z").split("\0")
            if entry[:1] in ("h", "s", "S")
        }

    def histories(self, folder: str, files: Iterable[str]) -> dict[str, list[Commit]]:
        """The commits of each file, newest first and through renames, from one call."""
        histories: dict[str, list[Commit]] = {file: [] for file in files}
        known_as = {file: file for file in histories}
        log = self._text(
            "log", "-z", "--name-status", "-M", "--relative", "--encoding=UTF-8", _COMMIT_FORMAT, "--", folder
        )
        tokens = iter(token.lstrip("\n") for token in log.split("\0") if token.strip())
        for token in tokens:
            if token.startswith("\x01"):
                commit = _parse_commit(token)
                continue
            before = next(tokens)
            after = next(tokens) if token[0] in "RC" else before
            if file := known_as.get(after):
                histories[file].append(commit)
                if token[0] in "RA":
                    del known_as[after]
                if token[0] == "R":
                    known_as[before] = file
        return histories
