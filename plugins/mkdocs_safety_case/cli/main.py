"""The list of commands, and the one place where an error becomes an exit status."""

import contextlib
import io
import os
import signal
import sys
from typing import Annotated

import typer

from mkdocs_safety_case.cli import (
    authoring,
    checking,
    exporting,
    history,
    importing,
    parts,
    releasing,
    stamps,
    tables,
    templates,
    translating,
)
from mkdocs_safety_case.cli.terminal import say
from mkdocs_safety_case.model.errors import SafetyCaseError, UsageError
from mkdocs_safety_case.model.memory import collect_less_often
from mkdocs_safety_case.model.version import VERSION
from mkdocs_safety_case.publishing.files import is_in_use

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)
for command in (
    authoring.init,
    authoring.new,
    importing.import_,
    checking.check,
    checking.explain,
    parts.parts,
    tables.table,
    stamps.tested,
    stamps.review,
    history.diff,
    translating.translate,
    releasing.snapshot,
    releasing.verify,
    exporting.export,
    releasing.selftest,
    templates.template,
    authoring.schema,
):
    app.command(command.__name__.rstrip("_"))(command)


def _print_version(asked: bool) -> None:
    if asked:
        say(VERSION)
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Keep the functional safety case of an earth-moving machine (ISO 19014-2)."""


def run(arguments: list[str]) -> int:
    try:
        app(arguments, prog_name="safety-case")
    except SystemExit as end:
        return int(end.code or 0)
    except (SafetyCaseError, OSError) as error:
        advice = (
            ". Close the file in the program that has it open, and try again." if is_in_use(error) else ""
        )
        say(f"Error: {error}{advice}", aside=True)
        return 2 if isinstance(error, UsageError) else 1
    return 0


def main() -> None:
    collect_less_often()
    # Looking for pydantic's plugins reads the metadata of every installed package.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write a redirected report in its code page, and fail on other letters.
            stream.reconfigure(
                encoding=stream.encoding if stream.isatty() else "utf-8", errors="backslashreplace"
            )
    with contextlib.suppress(ValueError):
        # As an exception, so that half-written files are removed on the way out.
        signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    sys.exit(run(sys.argv[1:]))
