"""The plugin's options in a project's mkdocs.yml, read as MkDocs reads them but without it."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import yaml
from yaml.reader import ReaderError
from yaml_env_tag import construct_env_tag

from mkdocs_safety_case.model.errors import UsageError
from mkdocs_safety_case.reading.file_names import FileNames, misspelling, spelt_alike

Reader = Callable[[Path], bytes]
CONFIG_NAMES = ("mkdocs.yml", "mkdocs.yaml", "properdocs.yml", "properdocs.yaml")
PATH_OPTIONS = ("cases_dir", "templates_dir", "pdf_font")


class _Loader(yaml.SafeLoader):
    """Other tags, such as !!python/name, serve the theme and other plugins. Nothing is imported or run."""


class _LeftEmpty(str):
    """An !ENV whose variable is set to nothing. For MkDocs that is null, and not the fallback."""


def _from_environment(loader: yaml.SafeLoader, node: yaml.Node) -> object:
    value = construct_env_tag(loader, node)
    names = (
        [each.value for each in node.value[:-1] or node.value]
        if isinstance(node.value, list)
        else [node.value]
    )
    return _LeftEmpty() if value is None and any(os.environ.get(name) == "" for name in names) else value


_Loader.add_constructor("!ENV", _from_environment)
_Loader.add_multi_constructor("", lambda loader, tag, node: node)


def config_in(folder: Path) -> Path | None:
    return next((folder / name for name in CONFIG_NAMES if (folder / name).is_file()), None)


def plugin_options(project: Path) -> dict[str, str]:
    """The options that name a folder. One that is null or empty has its default, and is left out."""
    return {key: value for key, value in _checked_paths(project).items() if key != "pdf_font"}


def configured_fonts(project: Path) -> list[Path]:
    """`pdf_font` is one file, or a list of them."""
    option = _checked_paths(project).get("pdf_font", [])
    return [project / name for name in (option if isinstance(option, list) else [option])]


def _checked_paths(project: Path) -> dict[str, Any]:
    config = config_in(project)
    paths = paths_in(config) if config else {}
    for key, value in paths.items():
        if problem := fault_of_option(key, value, project):
            raise UsageError(f"{config}: {key} {problem}")
    return paths


def paths_in(config: Path, read: Reader = Path.read_bytes) -> dict[str, Any]:
    options = _our_options(_settings(config, (), read))
    return {key: options[key] for key in PATH_OPTIONS if options.get(key) not in (None, "", [])}


def is_left_empty(key: str, config: Path) -> bool:
    return isinstance(_our_options(_settings(config, (), Path.read_bytes)).get(key), _LeftEmpty)


def _our_options(settings: dict[Any, Any]) -> dict[Any, Any]:
    """Material's group plugin holds a list of its own. One that is switched off comes last."""
    found = sorted(_entries(settings, enabled=True), key=lambda entry: not entry[0])
    return found[0][1] if found else {}


def _entries(holder: dict[Any, Any], *, enabled: bool) -> Iterator[tuple[bool, dict[Any, Any]]]:
    plugins = holder.get("plugins")
    for entry in plugins if isinstance(plugins, list) else [plugins]:
        for name, given in entry.items() if isinstance(entry, dict) else [(entry, None)]:
            options = given if isinstance(given, dict) else {}
            if name == "safety-case":
                yield enabled and options.get("enabled") is not False, options
            elif name in ("group", "material/group") and options is not holder:
                yield from _entries(options, enabled=enabled and options.get("enabled") is True)


def fault_of_option(key: str, value: object, project: Path) -> str:
    paths = value if key == "pdf_font" and isinstance(value, list) else [value]
    return next(filter(None, (_fault_of_path(path, project) for path in paths)), "")


def _fault_of_path(value: object, project: Path) -> str:
    if not isinstance(value, str) or "\0" in value:
        return "must be a path. Put it in straight quotes."
    path = Path(os.path.normpath(project / value))
    found = FileNames(project).on_disk(path) if path.is_relative_to(project) else None
    return misspelling(path, found) if found and not spelt_alike(path, found) else ""


def _settings(config: Path, heirs: tuple[str, ...], read: Reader) -> dict[Any, Any]:
    try:
        settings = yaml.load(read(config), _Loader)
    except OSError as error:
        raise UsageError(f"{config} cannot be read: {error.strerror}.") from None
    except ReaderError:
        raise UsageError(f"{config} cannot be read as text. Save it as UTF-8.") from None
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
    return _merged(_settings(parent, heirs, read), settings)


def _merged(parent: dict[Any, Any], child: dict[Any, Any]) -> dict[Any, Any]:
    """Groups of keys are merged; a list or a null replaces what is inherited."""
    return parent | {
        key: _merged(parent[key], value)
        if isinstance(value, dict) and isinstance(parent.get(key), dict)
        else value
        for key, value in child.items()
    }
