"""Where the cases, the library and the project are."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from mkdocs_safety_case.model.errors import UsageError
from mkdocs_safety_case.model.findings import InputError
from mkdocs_safety_case.model.messages import msg
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.reading.file_names import seen_from
from mkdocs_safety_case.reading.formats.decoding import read_bytes
from mkdocs_safety_case.reading.mkdocs_config import config_in, plugin_options

DEFAULT_CASES = "safety_cases"
DEFAULT_TEMPLATES = "templates"
LIBRARY = "library"
MACHINE_FILE = "machine.md"
NOT_CHECKED_OUT = msg("This git submodule is not checked out. Run 'git submodule update --init --recursive'.")


@dataclass(frozen=True)
class Layout:
    """The folders of one run. `root` is the path given; `cases` holds the machines, and may be its parent."""

    root: Path
    cases: Path
    project: Path
    # An earlier revision is only compared, for which a Git LFS pointer tells enough.
    is_history: bool = False

    @property
    def is_one_machine(self) -> bool:
        return self.root != self.cases

    def name_of(self, path: Path) -> str:
        """A path as findings name it."""
        # A name that is not valid Unicode could be neither printed nor published.
        return seen_from(self.root, path).encode(errors="replace").decode()

    def holds(self, path: Path) -> bool:
        """Whether a path lies in the project, once links are followed."""
        return Path(os.path.realpath(path)).is_relative_to(self.project)


def child_named(folder: Path, name: str) -> Path | None:
    """A file or folder of that name in any letter case."""
    try:
        return next((child for child in sorted(folder.iterdir()) if child.name.casefold() == name), None)
    except OSError:
        return None


def find_layout(path: Path, project: Path | None = None) -> Layout:
    """The layout for a path, which may be a project, a cases folder or one machine's folder."""
    root = Path(os.path.realpath(path))
    if root.is_dir() and config_in(root) and not child_named(root, MACHINE_FILE):
        options = plugin_options(root)
        configured = Path(os.path.realpath(root / options.get("cases_dir", DEFAULT_CASES)))
        if not configured.is_dir() and "cases_dir" in options:
            message = msg(
                "{file}: cases_dir names {folder}, which is not a folder.",
                file=str(config_in(root)),
                folder=str(configured),
            )
            raise UsageError(message)
        root = configured if configured.is_dir() else root
    if not root.is_dir():
        message = msg(
            "{path} is not a folder. Name the cases folder or one machine's folder, or start a project with "
            "'safety-case init'.",
            path=str(path),
        )
        raise UsageError(message)
    cases = root.parent if child_named(root, MACHINE_FILE) else root
    if project is None or not root.is_relative_to(project.resolve()):
        among_machines = cases.name == DEFAULT_CASES or child_named(cases, LIBRARY) or _names_a_base(root)
        fallback = cases if among_machines else root
        project = next((folder for folder in (root, *root.parents) if config_in(folder)), fallback)
    return Layout(root, cases, project.resolve())


def _names_a_base(folder: Path) -> bool:
    file = child_named(folder, MACHINE_FILE)
    try:
        text = read_bytes(file, MACHINE_FILE, limits.RECORD_BYTES) if file else b""
    except InputError:
        return False
    # Without its zero bytes, UTF-16 reads as ASCII.
    return re.search(rb"(?im)^\s*based.on\s*:", text.replace(b"\0", b"")) is not None


def is_unfetched_submodule(folder: Path) -> bool:
    """Whether a folder is a git submodule that a clone has left empty, so that its files are missing."""
    try:
        if not folder.is_dir() or any(child.name != ".git" for child in folder.iterdir()):
            return False
        lists = [top / ".gitmodules" for top in folder.parents if (top / ".gitmodules").is_file()]
        return any(
            file.parent / path.strip('" \r') == folder
            for file in lists
            for path in re.findall(r"(?m)^\s*path\s*=(.*)", file.read_text("utf-8", "replace"))
        )
    except OSError:
        return False


def default_cases(start: Path) -> Path:
    """The cases folder of the project that `start` lies in."""
    project = next((folder for folder in (start, *start.parents) if config_in(folder)), start)
    return project / plugin_options(project).get("cases_dir", DEFAULT_CASES)
