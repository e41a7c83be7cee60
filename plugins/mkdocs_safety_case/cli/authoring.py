"""Help with writing records: `init`, `new`, `schema` and `template`."""

from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from mkdocs_safety_case.cli.selection import PathOption, chosen, folders_of, layout_of, wrong_choice
from mkdocs_safety_case.cli.terminal import say
from mkdocs_safety_case.model.errors import SafetyCaseError, UsageError
from mkdocs_safety_case.model.levels import Level
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.messages import listed, msg
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.schema import json_schema
from mkdocs_safety_case.model.spelling import is_safe_id, not_a_choice
from mkdocs_safety_case.publishing.files import write_file
from mkdocs_safety_case.publishing.reports.results_json import dumps
from mkdocs_safety_case.reading.layout import (
    DEFAULT_CASES,
    DEFAULT_TEMPLATES,
    LIBRARY,
    MACHINE_FILE,
    child_named,
)
from mkdocs_safety_case.reading.linking import with_nested
from mkdocs_safety_case.reading.mkdocs_config import plugin_options
from mkdocs_safety_case.reading.records.folders import RECORD_FOLDERS
from mkdocs_safety_case.standards import generic
from mkdocs_safety_case.standards.built_in_tables import GENERIC, Lookup, Tables

_SCAFFOLD = Path(__file__).with_name("scaffold")
_FIRST_PARTS = """\
  - {tag: S1, name: Park brake switch, b10d: 2e6, nop: 5000, source: Illustrative value}
  - {tag: Y1, name: Park brake valve, mttfd: 150 years, source: Illustrative value}"""
_NO_PARTS = "#  - {tag: Y1, component: CP-01, nop: 50000, location: Rear frame}"
_DEFAULT_METHOD = "iso-15998-2"
_UNHEARD = 'rationale: "Illustrative: people are seldom downhill of it, but may not hear it move"'
_IN_TIME = 'rationale: "Illustrative: people are seldom downhill of it, and it starts slowly"'
# Each gives level c, which the example achieves.
_FIRST_SCENARIOS = {
    "iso-15998-2": f"severity: S2\nfrequency: F1\navoidance: P2\n{_UNHEARD}",
    "iso-19014-1": f"severity: S2\nexposure: E1\ncontrollability: C3\n{_UNHEARD}",
    "iso-13849-1": f"severity: S2\nfrequency: F1\navoidance: P1\n{_IN_TIME}",
    "iec-62061": f"se: 3\nfr: 3\npr: 3\nav: 3\n{_IN_TIME}",
    GENERIC: "mplr: c  # the chart gives a level once machine.md has a form\nsource: Illustrative value",
}
_SUPERSEDED = msg(
    "The generic chart and the risk graph iso-15998-2 are from ISO/TS 15998-2, which ISO 19014 has "
    "superseded.\nTake the chart as a cross-check of your own risk assessment."
)


class Kind(StrEnum):
    """The kinds of record that `new` can write."""

    MACHINE = "machine"
    FUNCTION = "function"
    HAZARD = "hazard"
    SUBSYSTEM = "subsystem"
    COMPONENT = "component"
    VERIFICATION = "verification"


def _scaffold(name: str, **values: str) -> str:
    return (_SCAFFOLD / name).read_text(encoding="utf-8").format(**values)


def _write_new(files: dict[Path, str]) -> None:
    if taken := listed(str(path) for path in files if path.exists() or path.is_symlink()):
        raise SafetyCaseError(msg("Nothing was written, because this exists already: {paths}", paths=taken))
    for path, text in files.items():
        write_file(path, text, overwrite=False)
        say(msg("Wrote {path}", path=str(path)))


def _machine_file(machine_id: str, form: str | None, fitted: str, method: str = _DEFAULT_METHOD) -> str:
    return _scaffold(
        "machine.md",
        id=machine_id,
        title=machine_id.replace("-", " ").capitalize(),
        form=f"form: {form}" if form else "# form: wheel-loader",
        fitted=fitted,
        method=method,
        other_methods=", ".join(other for other in Tables().risk_methods if other != method),
    )


def _first_function(method: str, form: str | None) -> str:
    # The chart gives a level only for a machine form.
    if method == GENERIC and form is not None:
        line = "    failure_mode: parked-movement  # of the generic chart, which is superseded\n"
        return _scaffold("first-function.md", failure_mode=line, scenario="")
    keys = "".join(f"\n        {line}" for line in _FIRST_SCENARIOS[method].splitlines())
    return _scaffold("first-function.md", failure_mode="", scenario=keys)


def _model_file(machine_id: str, base: str, path: Path | None) -> str:
    known = [folder.machine.id for folder in folders_of(layout_of(path).cases)[1] if folder.machine]
    if base not in known:
        raise wrong_choice("--based-on", base, known)
    return _scaffold("model.md", id=machine_id, base=base)


def _generic_hazards(form: str) -> Iterator[tuple[str, str]]:
    """The name and the text of a file for each hazard that the generic chart gives this form."""
    for mode, title in generic.FAILURE_MODES.items():
        cells = {
            person: generic.generic_level(Lookup(Tables()), form, mode, person) for person in generic.PERSONS
        }
        scenarios = [
            f"  - {{person: {person}, method: generic}}  # {cell.level(None)}"
            + (f"; answer '{cell.condition}' with condition_applies" if cell.condition else "")
            for person, cell in cells.items()
            if cell.level(None) is not Level.QM
        ]
        if scenarios:
            text = _scaffold("generic-hazard.md", mode=mode, title=str(title), scenarios="\n".join(scenarios))
            yield f"HZ-{mode}.md", text


def init(
    folder: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="By default the current folder.", show_default=False)
    ] = Path(),
    form: Annotated[
        str | None,
        typer.Option("--form", metavar="FORM", help="Lay out this machine form's generic hazards."),
    ] = None,
    risk_method: Annotated[
        str,
        typer.Option("--risk-method", "--method", metavar="METHOD", help=f"{', '.join(_FIRST_SCENARIOS)}."),
    ] = _DEFAULT_METHOD,
) -> None:
    """Write a project that builds at once."""
    form = chosen(form, Tables()[GENERIC].row_names, "--form") if form else None
    method = chosen(risk_method, _FIRST_SCENARIOS, "--risk-method")
    machine = folder / DEFAULT_CASES / (form or "my-machine")
    files = {
        folder / "mkdocs.yml": _scaffold("mkdocs.yml"),
        machine / MACHINE_FILE: _machine_file(machine.name, form, _FIRST_PARTS, method),
        machine / "functions" / "SF-01.md": _first_function(method, form),
    }
    files |= {machine / "hazards" / name: text for name, text in (_generic_hazards(form) if form else ())}
    optional = {
        folder / "docs" / "index.md": _scaffold("index.md"),
        folder / ".gitignore": "/site/\n/.cache/\n/.venv/\n",
    }
    _write_new(files | {path: text for path, text in optional.items() if not path.exists()})
    say(msg("The risk method is {method}.", method=method), _SUPERSEDED)
    say(msg("Next, in that folder: 'safety-case check', then 'mkdocs serve'."))


def new(
    kind: Annotated[
        Kind,
        typer.Argument(
            metavar="KIND", help="machine, function, hazard, subsystem, component or verification."
        ),
    ],
    record_id: Annotated[str, typer.Argument(metavar="ID", help="The new record's id.")],
    path: PathOption = None,
    machine: Annotated[
        str | None, typer.Option(metavar="ID", help="The machine to add it to, or 'library'.")
    ] = None,
    based_on: Annotated[
        str | None, typer.Option(metavar="ID", help="For a machine: make it a model of this one.")
    ] = None,
) -> None:
    """Write a commented record to fill in."""
    if not is_safe_id(record_id):
        advice = msg("Use letters and digits with - _ or . between them.")
        raise UsageError(msg("'{id}' is unsafe as a file name.", id=record_id), advice)
    if kind is Kind.MACHINE:
        if based_on is None:
            text = _machine_file(record_id, None, _NO_PARTS)
        else:
            text = _model_file(record_id, based_on, path)
        _write_new({layout_of(path).cases / record_id / MACHINE_FILE: text})
        return
    if based_on is not None:
        message = msg("--based-on is for a machine. A model replaces a record by writing one with its id.")
        raise UsageError(message)
    library, machines = folders_of(path)
    by_id = {folder.machine.id if folder.machine else folder.path.name: folder for folder in machines}
    by_id[LIBRARY] = library
    target = by_id.get(machine) if machine else machines[0] if len(machines) == 1 else None
    if target is None:
        raise UsageError(msg("Say with --machine where it belongs: {choices}.", choices=listed(by_id)))
    # A model may replace a record of the library.
    is_model = target.machine is not None and target.machine.based_on is not None
    neighbours = [library, *machines] if target is library else [target] if is_model else [library, target]
    written = [record for folder in neighbours for record in folder.records]
    for record in (nested for outer in written for nested in with_nested(outer)):
        if record.id.casefold() == record_id.casefold():
            place = record.at("id")
            message = msg("Nothing was written, because {id} exists already at {at}.", id=record.id, at=place)
            raise SafetyCaseError(message)
    folder = child_named(target.path, f"{kind}s") or target.path / f"{kind}s"
    _write_new({folder / f"{record_id}.md": _scaffold(f"{kind}.md", id=record_id)})


def schema(
    kind: Annotated[
        Kind | None, typer.Argument(metavar="[KIND]", help="One kind of record; by default any.")
    ] = None,
    output: Annotated[Path | None, typer.Option(metavar="FILE", help="Write it to this file.")] = None,
) -> None:
    """Print the JSON Schema that gives editors completion and help."""
    models: list[type[Record]] = [Machine, *RECORD_FOLDERS.values()]
    text = dumps(json_schema([model for model in models if kind in (None, model.kind)]))
    if output:
        write_file(output, text)
    else:
        say(text.rstrip())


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
        say(*names)
        return
    found = next((each for each in (name.casefold(), f"{name.casefold()}.html") if each in names), None)
    found = found or next((each for each in names if each.rpartition(".")[0] == name.casefold()), None)
    if found is None:
        raise UsageError(not_a_choice(name, names))
    project = layout_of(path).project
    target = project / str(plugin_options(project).get("templates_dir", DEFAULT_TEMPLATES)) / found
    if target.exists():
        advice = msg("To start afresh, rename or delete it.")
        raise SafetyCaseError(msg("{path} exists already.", path=str(target)), advice)
    write_file(target, (BUILT_IN / found).read_text(encoding="utf-8"))
    say(msg("Wrote {path}. It now takes the place of ours, and gets no later correction.", path=str(target)))
