"""The list of commands, and the one place where an error becomes an exit status."""

import contextlib
import io
import signal
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from mkdocs_safety_case.cli.authoring import init, new, schema, template
from mkdocs_safety_case.cli.checking import check, explain
from mkdocs_safety_case.cli.comparing import diff
from mkdocs_safety_case.cli.exporting import export
from mkdocs_safety_case.cli.importing import import_
from mkdocs_safety_case.cli.looking_up import parts, table
from mkdocs_safety_case.cli.releasing import selftest, snapshot, verify
from mkdocs_safety_case.cli.reviewing import review, tested
from mkdocs_safety_case.cli.terminal import say
from mkdocs_safety_case.cli.translating import translate
from mkdocs_safety_case.model.errors import SafetyCaseError, UsageError
from mkdocs_safety_case.model.memory import collect_less_often
from mkdocs_safety_case.model.messages import msg
from mkdocs_safety_case.model.version import VERSION
from mkdocs_safety_case.publishing.files import is_in_use

# In the order of the help.
_COMMANDS: tuple[Callable[..., None], ...] = (
    *(init, new, import_, check, explain, parts, table, tested, review, diff, translate),
    *(snapshot, verify, export, selftest, template, schema),
)


def application() -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["--help", "-h"]},
    )
    app.callback()(_options)
    for command in _COMMANDS:
        app.command(command.__name__.removesuffix("_"))(command)
    return app


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(VERSION)
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Keep the functional safety case of an earth-moving machine (ISO 19014-2)."""


def run(arguments: list[str]) -> int:
    """Runs one command, and returns its exit status."""
    try:
        application()(arguments, prog_name="safety-case")
    except SystemExit as end:
        return int(end.code or 0)
    except (SafetyCaseError, OSError) as error:
        problem = error.message if isinstance(error, SafetyCaseError) else str(error)
        if is_in_use(error):
            problem = msg(
                "{fault}. Close the file in the program that has it open, and try again.", fault=problem
            )
        say(msg("Error: {problem}", problem=problem), aside=True)
        return 2 if isinstance(error, UsageError) else 1
    return 0


def main() -> None:
    collect_less_often()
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
