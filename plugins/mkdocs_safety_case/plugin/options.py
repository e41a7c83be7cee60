"""The plugin's options, held to what the commands accept."""

import contextlib
from pathlib import Path

from mkdocs.config import config_options
from mkdocs.config.base import Config
from mkdocs.exceptions import PluginError

from mkdocs_safety_case.model.errors import UsageError
from mkdocs_safety_case.model.messages import msg
from mkdocs_safety_case.publishing.diagrams.engine import ENGINES
from mkdocs_safety_case.reading.layout import DEFAULT_CASES, DEFAULT_TEMPLATES
from mkdocs_safety_case.reading.mkdocs_config import (
    HEADROOM_MODES,
    PATH_OPTIONS,
    fault_of_option,
    is_left_empty,
)


class Options(Config):  # type: ignore[no-untyped-call]
    """What mkdocs.yml may set under `safety-case`."""

    cases_dir = config_options.Type(str, default=DEFAULT_CASES)
    templates_dir = config_options.Type(str, default=DEFAULT_TEMPLATES)
    audience = config_options.Choice(("all", "operator"), default="all")
    engine = config_options.Choice(ENGINES, default="embedded")
    headroom = config_options.Choice(HEADROOM_MODES, default="auto")
    cache_dir = config_options.Type(str, default=".cache/safety-case")
    pdf_font = config_options.Optional(config_options.Type((str, list)))


def settle(options: Options, project: Path, config_file: str | None) -> None:
    """Gives empty folder options their defaults, and stops the build at an option that is wrong."""
    # MkDocs gives null its default. An empty name would mean the whole project.
    options.cases_dir = options.cases_dir or DEFAULT_CASES
    options.templates_dir = options.templates_dir or DEFAULT_TEMPLATES
    for key in PATH_OPTIONS:
        if options[key] and (problem := fault_of_option(key, options[key], project)):
            raise PluginError(str(problem))
    # MkDocs may have had its settings from a pipe or a program.
    with contextlib.suppress(UsageError):
        if config_file and is_left_empty("audience", Path(config_file)):
            message = msg("audience comes from a variable that is empty. Set it to all or operator.")
            raise PluginError(str(message))
