"""Where the cases, the library and the project are."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from mkdocs_safety_case.model.errors import UsageError
from mkdocs_safety_case.standards.tables import YAML_LOADER

DEFAULT_CASES = "safety_cases"
DEFAULT_TEMPLATES = "templates"
LIBRARY = "library"
MACHINE_FILE = "machine.md"
_CONFIG_NAMES = ("mkdocs.yml", "mkdocs.yaml", "properdocs.yml")


@dataclass(frozen=True)
class Layout:
    """`root` is the path given, and `cases` the folder of machines, which may be its parent."""

    root: Path
    cases: Path
    project: Path

    @property
    def is_one_machine(self) -> bool:
        return self.root != self.cases

    def name_of(self, path: Path) -> str:
        relative = (
            path.relative_to(self.root)
            if path.is_relative_to(self.root)
            else os.path.relpath(path, self.root)
        )
        # A name that is not valid Unicode could be neither printed nor published.
        return Path(relative).as_posix().encode(errors="replace").decode()

    def holds(self, path: Path) -> bool:
        return Path(os.path.realpath(path)).is_relative_to(self.project)


def child_named(folder: Path, name: str) -> Path | None:
    """A file or folder of that name in any letter case."""
    try:
        return next((child for child in sorted(folder.iterdir()) if child.name.casefold() == name), None)
    except OSError:
        return None


def _config_in(folder: Path) -> Path | None:
    return next((folder / name for name in _CONFIG_NAMES if (folder / name).is_file()), None)


def find_layout(path: Path, project: Path | None = None) -> Layout:
    root = Path(os.path.realpath(path))
    if root.is_dir() and _config_in(root) and not child_named(root, MACHINE_FILE):
        configured = Path(os.path.realpath(root / plugin_options(root).get("cases_dir", DEFAULT_CASES)))
        root = configured if configured.is_dir() else root
    if not root.is_dir():
        raise UsageError(
            f"{path} is not a folder. Name the cases folder or one machine's folder, "
            "or start a project with 'safety-case init'."
        )
    cases = root.parent if child_named(root, MACHINE_FILE) else root
    if project is None or not root.is_relative_to(project.resolve()):
        among_machines = cases.name == DEFAULT_CASES or child_named(cases, LIBRARY)
        fallback = cases if among_machines else root
        project = next((folder for folder in (root, *root.parents) if _config_in(folder)), fallback)
    return Layout(root, cases, project.resolve())


def plugin_options(project: Path) -> dict[str, str]:
    """The plugin's options in the project's mkdocs.yml, read without MkDocs."""
    config = _config_in(project)
    if config is None:
        return {}
    try:
        settings: Any = yaml.load(config.read_bytes(), YAML_LOADER)
    except (yaml.YAMLError, OSError) as error:
        raise UsageError(f"{config} cannot be read: {error}") from None
    plugins = settings.get("plugins", ()) if isinstance(settings, dict) else ()
    for entry in [plugins] if isinstance(plugins, dict) else plugins:
        if isinstance(entry, dict) and isinstance(options := entry.get("safety-case"), dict):
            return {key: value for key, value in options.items() if value and isinstance(value, str)}
    return {}


def default_cases(start: Path) -> Path:
    """The cases folder of the project that `start` lies in."""
    project = next((folder for folder in (start, *start.parents) if _config_in(folder)), start)
    return project / plugin_options(project).get("cases_dir", DEFAULT_CASES)
