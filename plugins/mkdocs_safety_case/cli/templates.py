"""`template`."""

from typing import Annotated

import typer

from mkdocs_safety_case.cli.selection import PathOption, cases_path
from mkdocs_safety_case.cli.terminal import say
from mkdocs_safety_case.model.errors import SafetyCaseError, UsageError
from mkdocs_safety_case.model.spelling import not_a_choice
from mkdocs_safety_case.publishing.files import write_file
from mkdocs_safety_case.reading.layout import DEFAULT_TEMPLATES, find_layout
from mkdocs_safety_case.reading.settings import plugin_options


def template(
    name: Annotated[
        str | None,
        typer.Argument(metavar="[NAME]", help="Such as manual or document.typ. Without it, list them."),
    ] = None,
    path: PathOption = None,
) -> None:
    """Copy a built-in template into the project, to change it."""
    from mkdocs_safety_case.publishing.pages.templating import BUILT_IN

    names = sorted(file.name for file in BUILT_IN.iterdir() if file.is_file())
    if name is None:
        say(names)
        return
    found = next((each for each in (name.casefold(), f"{name.casefold()}.html") if each in names), None)
    found = found or next((each for each in names if each.rpartition(".")[0] == name.casefold()), None)
    if found is None:
        raise UsageError(not_a_choice(name, names))
    project = find_layout(cases_path(path)).project
    target = project / str(plugin_options(project).get("templates_dir", DEFAULT_TEMPLATES)) / found
    if target.exists():
        raise SafetyCaseError(f"{target} exists already. To start afresh, rename or delete it.")
    write_file(target, (BUILT_IN / found).read_text(encoding="utf-8"))
    say(f"Wrote {target}. It now takes the place of ours, and gets no later correction.")
