"""The plugin's options in a project's mkdocs.yml, read as MkDocs reads them but without it."""

import os
from pathlib import Path
from typing import Any

import yaml
from yaml_env_tag import construct_env_tag

from mkdocs_safety_case.model.errors import UsageError
from mkdocs_safety_case.reading.file_names import FileNames, misspelling, spelt_alike

_CONFIG_NAMES = ("mkdocs.yml", "mkdocs.yaml", "properdocs.yml", "properdocs.yaml")
PATH_OPTIONS = ("cases_dir", "templates_dir", "pdf_font")


class _Loader(yaml.SafeLoader):
    """Other tags, such as !!python/name, serve the theme and other plugins. Nothing is imported or run."""


_Loader.add_constructor("!ENV", construct_env_tag)
_Loader.add_multi_constructor("", lambda loader, tag, node: node)


def config_in(folder: Path) -> Path | None:
    return next((folder / name for name in _CONFIG_NAMES if (folder / name).is_file()), None)


def plugin_options(project: Path) -> dict[str, str]:
    """The options that name a path. One that is null or empty has its default, and is left out."""
    config = config_in(project)
    plugins = _settings(config, ()).get("plugins") if config else None
    for entry in plugins if isinstance(plugins, list) else [plugins]:
        if isinstance(entry, dict) and isinstance(options := entry.get("safety-case"), dict):
            paths = {key: options[key] for key in PATH_OPTIONS if options.get(key) not in (None, "")}
            for key, value in paths.items():
                if problem := fault_of_path(value, project):
                    raise UsageError(f"{config}: {key} {problem}")
            return paths
    return {}


def fault_of_path(value: object, project: Path) -> str:
    if not isinstance(value, str) or "\0" in value:
        return "must be a path. Put it in straight quotes."
    path = Path(os.path.normpath(project / value))
    found = FileNames(project).on_disk(path) if path.is_relative_to(project) else None
    return misspelling(path, found) if found and not spelt_alike(path, found) else ""


def _settings(config: Path, heirs: tuple[str, ...]) -> dict[Any, Any]:
    try:
        settings = yaml.load(config.read_bytes(), _Loader)
    except OSError as error:
        raise UsageError(f"{config} cannot be read: {error.strerror}.") from None
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        where = f"{config}:{mark.line + 1}" if mark else config
        raise UsageError(f"{where} cannot be read: {getattr(error, 'problem', error)}.") from None
    if not isinstance(settings, dict) or "INHERIT" not in settings:
        return settings if isinstance(settings, dict) else {}
    heirs = (*heirs, os.path.realpath(config))
    parent = Path(os.path.normpath(config.parent / str(settings["INHERIT"])))
    if not parent.is_file():
        raise UsageError(f"{config}: INHERIT names {parent}, which is not a file.")
    if os.path.realpath(parent) in heirs:
        raise UsageError(f"{config}: INHERIT leads in a circle, back to {parent}.")
    return _merged(_settings(parent, heirs), settings)


def _merged(parent: dict[Any, Any], child: dict[Any, Any]) -> dict[Any, Any]:
    """Groups of keys are merged; a list or a null replaces what is inherited."""
    return parent | {
        key: _merged(parent[key], value)
        if isinstance(value, dict) and isinstance(parent.get(key), dict)
        else value
        for key, value in child.items()
    }
