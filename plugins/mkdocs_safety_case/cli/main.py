"""The list of commands, and the one place where an error becomes an exit status."""

import contextlib
import gc
import importlib
import io
import keyword
import os
import signal
import sys
from typing import Annotated

import typer

from mkdocs_safety_case.model.errors import SafetyCaseError, UsageError
from mkdocs_safety_case.model.memory import collect_less_often
from mkdocs_safety_case.model.messages import msg
from mkdocs_safety_case.model.version import VERSION
from mkdocs_safety_case.publishing.files import is_in_use

# Each with its module, in the order of the help.
_COMMANDS = {
    "init": "authoring",
    "new": "authoring",
    "import": "importing",
    "check": "checking",
    "explain": "checking",
    "parts": "looking_up",
    "table": "looking_up",
    "tested": "reviewing",
    "review": "reviewing",
    "diff": "comparing",
    "translate": "translating",
    "snapshot": "releasing",
    "verify": "releasing",
    "export": "exporting",
    "selftest": "releasing",
    "template": "authoring",
    "schema": "authoring",
}


def application(only: str = "") -> typer.Typer:
    """The program with all commands, or with `only` one: loading the others would slow its start."""
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["--help", "-h"]},
    )
    app.callback()(_options)
    for name in [only] if only in _COMMANDS else _COMMANDS:
        module = importlib.import_module(f"{__package__}.{_COMMANDS[name]}")
        app.command(name)(getattr(module, f"{name}_" if keyword.iskeyword(name) else name))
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
    # It loads most of the product, which is quicker once `main` has tuned the garbage collector.
    from mkdocs_safety_case.cli.terminal import say

    try:
        application(*arguments[:1])(arguments, prog_name="safety-case")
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
    if sys.argv[1:2] == ["check"]:
        # It makes next to no garbage.
        gc.disable()
    # Looking for pydantic's plugins would load the metadata of every installed package.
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
