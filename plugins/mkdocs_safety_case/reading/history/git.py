"""Asks git about a project. Nothing here changes the repository or the working tree."""

import hashlib
import os
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from mkdocs_safety_case.model.errors import SafetyCaseError, UsageError
from mkdocs_safety_case.model.messages import msg, sentences
from mkdocs_safety_case.model.revision import Commit
from mkdocs_safety_case.reading.formats.lfs import Pointer

_COMMIT_FORMAT = "--format=%x01%H%x02%P%x02%ct%x02%an%x02%s"
# The user's own settings would change what the log holds.
_LOG_SETTINGS = ("showSignature=false", "diffMerges=separate", "follow=false", "showRoot=true")
_OWN_SETTINGS = [word for setting in _LOG_SETTINGS for word in ("-c", f"log.{setting}")]
# A git hook exports these, and they would point a nested call at the wrong place.
_HOOK_VARIABLES = ("GIT_DIR", "GIT_INDEX_FILE", "GIT_WORK_TREE")


class GitError(SafetyCaseError):
    """Git is missing, or cannot answer."""

    stderr = ""


@dataclass(frozen=True, slots=True)
class Blob:
    """One file's content in a commit."""

    id: str
    is_link: bool
    # The folder of the submodule that holds it, if one does.
    submodule: str = ""

    def matching(self, content: bytes) -> bytes | None:
        """`content` as it was committed, if it was: without a Windows checkout's line ends, or in Git LFS."""
        for form in (content, content.replace(b"\r\n", b"\n")):
            if self._holds(form):
                return form
        pointer = Pointer(hashlib.sha256(content).hexdigest(), len(content))
        return content if self._holds(bytes(pointer)) else None

    def _holds(self, data: bytes) -> bool:
        digest = hashlib.new("sha1" if len(self.id) == 40 else "sha256", b"blob %d\0" % len(data) + data)
        return digest.hexdigest() == self.id


@dataclass(frozen=True)
class Tree:
    """A commit's files, with those of its submodules. `unavailable` ones lack their pinned commit."""

    files: dict[str, Blob] = field(default_factory=dict)
    pinned: dict[str, str] = field(default_factory=dict)
    unavailable: set[str] = field(default_factory=set)


@dataclass(frozen=True, slots=True)
class Change:
    """One file in one commit: its `status` as git's letter, and its name and blob before and after."""

    commit: Commit
    is_merge: bool
    status: str
    before: str
    after: str
    old_blob: str
    new_blob: str


def _parse_commit(header: str) -> Commit:
    commit_id, _, timestamp, author, subject = header.removeprefix("\x01").split("\x02", 4)
    return Commit(commit_id, int(timestamp), author, subject)


class Repository:
    """Runs git in one `folder`, anywhere in the working tree. Every path is relative to that folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        try:
            answer = self._text("rev-parse", "--is-shallow-repository", "--show-prefix")
        except GitError as error:
            if "not a git repository" in error.stderr:
                message = msg("The folder is not in a git repository. Run 'git init' and commit it.")
                raise GitError(message) from None
            raise
        shallow, self.prefix = answer.split("\n")[:2]
        self.is_shallow = shallow == "true"

    def _run(self, *arguments: str, given: bytes = b"") -> bytes:
        environment = {key: value for key, value in os.environ.items() if key not in _HOOK_VARIABLES}
        command = ["git", "--no-optional-locks", "--literal-pathspecs", *_OWN_SETTINGS, *arguments]
        try:
            run = subprocess.run(
                command, cwd=self.folder, input=given, capture_output=True, env=environment | {"LC_ALL": "C"}
            )
        except OSError:
            raise GitError(msg("Git is not installed, or is not on the PATH.")) from None
        if run.returncode:
            stderr = run.stderr.decode(errors="replace").strip()
            error = GitError(msg("Git says: {reason}", reason=stderr))
            error.stderr = stderr
            raise error
        return run.stdout

    def _text(self, *arguments: str) -> str:
        return self._run(*arguments).decode(errors="replace")

    def commit(self, revision: str = "HEAD") -> Commit:
        options = ("--verify", "--quiet", "--end-of-options")
        try:
            found = self._text("rev-parse", *options, f"{revision}^{{commit}}").strip()
            header = self._text("log", "-1", "--encoding=UTF-8", _COMMIT_FORMAT, found, "--")
        except GitError:
            hint = msg("This is a shallow clone: run 'git fetch --unshallow'.") if self.is_shallow else None
            problem = msg("Git knows no revision '{revision}'.", revision=revision)
            raise UsageError(sentences(problem, hint)) from None
        return _parse_commit(header.rstrip("\n"))

    def tree_at(self, commit_id: str) -> Tree:
        tree = Tree()
        for entry in filter(None, self._text("ls-tree", "-r", "-z", commit_id).split("\0")):
            about, _, path = entry.partition("\t")
            mode, kind, object_id = about.split()
            if kind == "blob":
                tree.files[path] = Blob(object_id, mode == "120000")
            else:
                self._add_submodule(tree, path, object_id)
        return tree

    def _add_submodule(self, tree: Tree, path: str, commit_id: str) -> None:
        tree.pinned[path] = commit_id
        try:
            inner = self.submodule(path).tree_at(commit_id)
        except GitError:
            tree.unavailable.add(path)
            return
        for name, blob in inner.files.items():
            tree.files[f"{path}/{name}"] = replace(blob, submodule=f"{path}/{blob.submodule}".rstrip("/"))
        tree.pinned.update({f"{path}/{name}": pinned for name, pinned in inner.pinned.items()})
        tree.unavailable.update(f"{path}/{name}" for name in inner.unavailable)

    def submodule(self, path: str) -> "Repository":
        # In its empty folder, git would answer for the repository above.
        if not (self.folder / path / ".git").exists():
            raise GitError(msg("The submodule {path} is not checked out.", path=path))
        return Repository(self.folder / path)

    @cached_property
    def large_files(self) -> Path:
        """Where Git LFS keeps what it has fetched."""
        return self.folder / self._text("rev-parse", "--git-common-dir").rstrip("\n") / "lfs" / "objects"

    def contents(self, blobs: list[Blob]) -> Iterator[bytes]:
        output = self._run("cat-file", "--batch", given="".join(f"{blob.id}\n" for blob in blobs).encode())
        position = 0
        for blob in blobs:
            start = output.index(b"\n", position) + 1
            size = output[position:start].split()[-1]
            if not size.isdigit():
                message = msg("The object {id} is missing from this clone. Fetch it in full.", id=blob.id)
                raise GitError(message)
            position = start + int(size) + 1
            yield output[start : position - 1]

    def changes(self) -> dict[str, bool]:
        """The files that differ from HEAD, and whether git tracks each."""
        status = self._text("status", "--porcelain", "-z", "--untracked-files=all", "--no-renames", "--", ".")
        return {
            entry[3:].removeprefix(self.prefix): entry[:2] != "??" for entry in status.split("\0") if entry
        }

    def log_of_head(self) -> Path:
        """The file that grows with each commit and checkout."""
        return self.folder / self._text("rev-parse", "--git-path", "logs/HEAD").strip()

    def unwatched(self) -> set[str]:
        """The files marked assume-unchanged or skip-worktree."""
        entries = self._text("ls-files", "-v", "-z").split("\0")
        return {entry[2:] for entry in entries if entry[:1] in ("h", "s", "S")}

    def log(self, folder: str, commit_id: str) -> Iterator[Change]:
        """Each change below a folder, newest first. A merge is compared with each of its parents."""
        options = ("-z", "--raw", "--no-abbrev", "-m", "-M", "--relative", "--date-order", "--encoding=UTF-8")
        log = self._text("log", *options, _COMMIT_FORMAT, commit_id, "--", folder)
        tokens = iter(token.lstrip("\n") for token in log.split("\0") if token.strip())
        for token in tokens:
            if token.startswith("\x01"):
                commit, is_merge = _parse_commit(token), " " in token.split("\x02")[1]
                continue
            old_blob, new_blob, status = token.split()[2:]
            before = next(tokens)
            after = next(tokens) if status[0] in "RC" else before
            yield Change(commit, is_merge, status[0], before, after, old_blob, new_blob)
