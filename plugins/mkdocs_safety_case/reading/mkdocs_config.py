"""The plugin's options in a project's mkdocs.yml, read as MkDocs reads them but without it."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import yaml
from yaml.reader import ReaderError
from yaml_env_tag import construct_env_tag

from mkdocs_safety_case.model.errors import UsageError
from mkdocs_safety_case.model.messages import Message, formula, listed, msg, sentences
from mkdocs_safety_case.reading.file_names import SPELL_EXACTLY, FileNames, misspelling

Reader = Callable[[Path], bytes]
_CONFIG_NAMES = ("mkdocs.yml", "mkdocs.yaml", "properdocs.yml", "properdocs.yaml")
HEADROOM_MODES = ("auto", "always", "never")
PATH_OPTIONS = ("cases_dir", "templates_dir", "pdf_font")


class _Loader(yaml.SafeLoader):
    """Reads mkdocs.yml, and imports or runs nothing for the tags of other plugins, such as !!python/name."""


class _LeftEmpty(str):
    """An !ENV whose variable is set to nothing. For MkDocs that is null, and not the fallback."""


def _from_environment(loader: yaml.SafeLoader, node: yaml.Node) -> object:
    value = construct_env_tag(loader, node)
    nodes = (node.value[:-1] or node.value) if isinstance(node.value, list) else [node]
    return _LeftEmpty() if value is None and any(os.environ.get(n.value) == "" for n in nodes) else value


_Loader.add_constructor("!ENV", _from_environment)
_Loader.add_multi_constructor("", lambda loader, tag, node: node)


def config_in(folder: Path) -> Path | None:
    return next((folder / name for name in _CONFIG_NAMES if (folder / name).is_file()), None)


def plugin_options(project: Path) -> dict[str, str]:
    """The options that name a folder. One that is null or empty has its default, and is left out."""
    return {key: value for key, value in _checked_paths(project).items() if key != "pdf_font"}


def configured_fonts(project: Path) -> list[Path]:
    """The files that `pdf_font` names."""
    option = _checked_paths(project).get("pdf_font", [])
    return [project / name for name in (option if isinstance(option, list) else [option])]


def configured_headroom(project: Path) -> str:
    """The option `headroom`, which exports and snapshots follow too."""
    config = config_in(project)
    mode = _our_options(config).get("headroom") if config else None
    if mode is not None and mode not in HEADROOM_MODES:
        message = msg(
            "{file}: headroom must be one of: {modes}.", file=str(config), modes=listed(HEADROOM_MODES)
        )
        raise UsageError(message)
    return str(mode or "auto")


def _checked_paths(project: Path) -> dict[str, Any]:
    config = config_in(project)
    paths = paths_in(config) if config else {}
    for key, value in paths.items():
        if problem := fault_of_option(key, value, project):
            raise UsageError(formula("{file}: {problem}", file=str(config), problem=problem))
    return paths


def paths_in(config: Path, read: Reader = Path.read_bytes) -> dict[str, Any]:
    options = _our_options(config, read)
    return {key: options[key] for key in PATH_OPTIONS if options.get(key) not in (None, "", [])}


def is_left_empty(key: str, config: Path) -> bool:
    return isinstance(_our_options(config).get(key), _LeftEmpty)


def _our_options(config: Path, read: Reader = Path.read_bytes) -> dict[Any, Any]:
    """The options of our plugin. An entry that is switched off counts only if there is no other."""
    found = sorted(_entries(_settings(config, (), read), enabled=True), key=lambda entry: not entry[0])
    return found[0][1] if found else {}


def _entries(holder: dict[Any, Any], *, enabled: bool) -> Iterator[tuple[bool, dict[Any, Any]]]:
    """Each entry of our plugin, and whether it is on. Material's group plugin holds a list of its own."""
    plugins = holder.get("plugins")
    for entry in plugins if isinstance(plugins, list) else [plugins]:
        for name, given in entry.items() if isinstance(entry, dict) else [(entry, None)]:
            options = given if isinstance(given, dict) else {}
            if name == "safety-case":
                yield enabled and options.get("enabled") is not False, options
            elif name in ("group", "material/group") and options is not holder:
                yield from _entries(options, enabled=enabled and options.get("enabled") is True)


def fault_of_option(key: str, value: object, project: Path) -> Message | None:
    """What is wrong with an option that names a path, in a sentence that names the option."""
    for typed in value if key == "pdf_font" and isinstance(value, list) else [value]:
        if not isinstance(typed, str) or "\0" in typed:
            return msg("{key} must be a path. Put it in straight quotes.", key=key)
        path = Path(os.path.normpath(project / typed))
        found = FileNames(project).on_disk(path) if path.is_relative_to(project) else None
        if found and (slip := misspelling(path, found)):
            problem = msg("{key} has '{wrong}' for '{right}'.", key=key, wrong=slip[0], right=slip[1])
            return sentences(problem, SPELL_EXACTLY)
    return None


def _settings(config: Path, heirs: tuple[str, ...], read: Reader) -> dict[Any, Any]:
    """A file's settings, laid over those that it inherits. `heirs` are the files that led to it."""
    file = str(config)
    try:
        settings = yaml.load(read(config), _Loader)
    except OSError as error:
        message = msg("{file} cannot be read: {reason}.", file=file, reason=str(error.strerror))
        raise UsageError(message) from None
    except ReaderError:
        raise UsageError(msg("{file} cannot be read as text. Save it as UTF-8.", file=file)) from None
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        file += f":{mark.line + 1}" if mark else ""
        reason = str(getattr(error, "problem", error))
        raise UsageError(msg("{file} cannot be read: {reason}.", file=file, reason=reason)) from None
    if not isinstance(settings, dict) or "INHERIT" not in settings:
        return settings if isinstance(settings, dict) else {}
    heirs = (*heirs, os.path.realpath(config))
    parent = Path(os.path.normpath(config.parent / str(settings["INHERIT"])))
    if not parent.is_file():
        message = msg("{file}: INHERIT names {parent}, which is not a file.", file=file, parent=str(parent))
        raise UsageError(message)
    if os.path.realpath(parent) in heirs:
        message = msg("{file}: INHERIT leads in a circle, back to {parent}.", file=file, parent=str(parent))
        raise UsageError(message)
    return _merged(_settings(parent, heirs, read), settings)


def _merged(parent: dict[Any, Any], child: dict[Any, Any]) -> dict[Any, Any]:
    """Groups of keys are merged; a list or a null replaces what is inherited."""
    return parent | {
        key: _merged(parent[key], value)
        if isinstance(value, dict) and isinstance(parent.get(key), dict)
        else value
        for key, value in child.items()
    }
