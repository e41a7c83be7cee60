"""Checks a project's own table for holes, and against the table that it replaces."""

import itertools
import math
from collections.abc import Iterator

from mkdocs_safety_case.model import quantities
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import one_of
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.levels import Level
from mkdocs_safety_case.model.messages import Message, listed, msg
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.model.spelling import find_choice
from mkdocs_safety_case.model.tables import (
    BLANK,
    OTHER_MEASURES,
    RECALLED,
    Status,
    Table,
    TableRecord,
    cells_of,
    exact,
)
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.reading.records.validation import reason_of
from mkdocs_safety_case.standards import generic
from mkdocs_safety_case.standards.built_in_tables import GENERIC, RISK_GRAPHS, built_in, built_in_ids

# Tables whose first parameter is a free list, and those in which it is a number.
_OPEN_ROWS = ("typical", "dc-measures", "typical-hydraulic", "pfhd", "hsr-dc", GENERIC)
_NUMBERED_ROWS = ("typical-hydraulic", "pfhd", "hsr-dc")
_ONE_OF_TWO_COLUMNS = ("typical", "hsr-dc")
_MAY_HAVE_BLANKS = ("rating", "pfhd", "sff", "declared", *_ONE_OF_TWO_COLUMNS)
_LEVEL_TABLES = ("rating", "parallel", "declared", "sff", "reductions")
_MAY_HAVE_ZERO = ("dc-measures", "iso-19014-1-exposure", "ccf", "hsr", "hsr-dc")
_Fault = tuple[Location, Message]
_Rows = dict[tuple[str, ...], Location]


def read_own_table(record: TableRecord, findings: list[Finding]) -> Table | None:
    parameters = {axis.name: axis.values for axis in record.parameters}
    faults = list(_parameter_faults(record, parameters))
    if not faults:
        rows, lines = _read_rows(record, parameters, faults)
    if not faults:
        exceptions = {key: group.status for group in record.exceptions for key in group.cells}
        # A copy of one of ours is not sourced while its source still says that it was recalled.
        is_recalled = record.status is Status.SOURCED and RECALLED in record.source.text.casefold()
        status = Status.UNCONFIRMED if is_recalled else record.status
        cells = cells_of(record.id, record.parameters[-1].values, rows, status, exceptions)
        note, source = record.markdown.strip(), record.source.text
        table = Table(record.id, record.name, source, status, note, parameters, cells, own=True)
        faults += [
            (record.at("exceptions"), msg("There is no cell {cell}.", cell=" ".join(key)))
            for key in exceptions
            if key not in cells
        ]
        faults += _content_faults(table, lines)
    findings += [Code.INVALID_TABLE.at(location, message, record.id) for location, message in faults]
    if faults:
        return None
    if _is_risk_graph(record.id):
        findings += _inversions(table, lines)
    return table


def _is_risk_graph(table_id: str) -> bool:
    return table_id in RISK_GRAPHS or table_id not in built_in_ids()


def _parameter_faults(record: TableRecord, parameters: dict[str, tuple[str, ...]]) -> Iterator[_Fault]:
    here = record.at("parameters")
    if not record.source.justified:
        yield record.at("source"), msg("Say where the table's values come from.")
    if not parameters or len(parameters) < len(record.parameters):
        yield here, msg("Give at least one parameter, and each once.")
    if any(not values or len(set(values)) < len(values) for values in parameters.values()):
        yield here, msg("Give each parameter at least one value, and each value once.")
    if math.prod(map(len, parameters.values())) > limits.YAML_VALUES:
        yield here, msg("The table would have more than {limit} cells.", limit=limits.YAML_VALUES)
    if record.id not in built_in_ids():
        return
    original = built_in(record.id).parameters
    if list(parameters) != list(original):
        names = listed(original)
        yield here, msg("To replace the built-in table, keep its parameters: {names}.", names=names)
        return
    for index, (name, values) in enumerate(original.items()):
        free = record.id in RISK_GRAPHS or (index == 0 and record.id in _OPEN_ROWS) or name == "failure_mode"
        if (not free or name == "class") and parameters[name] != values:
            message = msg(
                "To replace the built-in table, keep the values of {name}: {values}.",
                name=name,
                values=listed(values),
            )
            yield here, message
    if record.id in _NUMBERED_ROWS and not _ascending(next(iter(parameters.values()))):
        yield here, msg("The rows must be plain numbers above zero, in ascending order.")


def _ascending(texts: tuple[str, ...]) -> bool:
    try:
        numbers = [quantities.NUMBER.read(text) for text in texts]
        return numbers == sorted(set(map(exact, texts)))
    except ValueError:
        return False


def _read_rows(
    record: TableRecord, parameters: dict[str, tuple[str, ...]], faults: list[_Fault]
) -> tuple[list[list[str]], _Rows]:
    *axes, columns = parameters.values()
    rows = []
    lines: _Rows = {}
    for row in record.rows:
        location = row[0].location if row else record.at("rows")
        texts = [cell.id for cell in row]
        key = tuple(
            find_choice(text, axis) if text not in axis else text
            for text, axis in zip(texts, axes, strict=False)
        )
        known = tuple(filter(None, key))
        if len(known) < len(axes) or known in lines:
            message = msg("The row must begin with one listed value of each parameter, and stand once.")
            faults.append((location, message))
            continue
        lines[known] = location
        if len(texts) != len(axes) + len(columns):
            message = msg("The row needs one cell for each of {columns}.", columns=listed(columns))
            faults.append((location, message))
            continue
        try:
            rows.append([*known, *(_cell_text(record.id, text) for text in texts[len(axes) :])])
        except ValueError as error:
            faults.append((location, reason_of(error)))
    if holes := [" ".join(key) for key in itertools.product(*axes) if key not in lines]:
        message = msg("The table has a hole. Add the rows for: {rows}.", rows=listed(holes[:20], "; "))
        faults.append((record.at("rows"), message))
    return rows, lines


def _cell_text(table_id: str, text: str) -> str:
    """A cell's text in its usual spelling. Raises ValueError if this table cannot hold it."""
    if text == BLANK:
        if table_id not in _MAY_HAVE_BLANKS:
            raise ValueError(msg("The table has a hole: this table can have no empty cell."))
        return text
    if table_id == GENERIC:
        if not generic.CELL.fullmatch(text):
            message = msg("'{text}' must be a level, n/a, or of the form 'b or c if condition'.", text=text)
            raise ValueError(message)
        return text
    if _is_risk_graph(table_id):
        choices = [*Level, OTHER_MEASURES]
    elif table_id in _LEVEL_TABLES:
        choices = list(Level)[1:]
    elif table_id in ("technologies", "iso-19014-1-controllability"):
        choices = sorted({cell.text for cell in built_in(table_id).cells.values()})
    elif text == "0" and table_id in _MAY_HAVE_ZERO:
        return text
    else:
        quantities.NUMBER.read(text)
        try:
            exact(text)
        except ValueError:
            message = msg(
                "Write '{text}' with a decimal point and no other marks, such as 1.5e-7.", text=text
            )
            raise ValueError(message) from None
        return text
    return str(one_of(choices).read(text))


def _content_faults(table: Table, lines: _Rows) -> Iterator[_Fault]:
    for row, location in lines.items():
        blank = [column for column in table.columns if table.cell(*row, column).is_blank]
        if table.id in _ONE_OF_TWO_COLUMNS and len(blank) != 1:
            yield location, msg("Fill one of the row's two cells, and put - in the other.")
        if table.id == "rating" and any(
            not built_in("rating").cell(*row, column).is_blank for column in blank
        ):
            yield location, msg("The table has a hole: fill each cell that the built-in table fills.")
    if table.id in ("ccf", "hsr") and sum(cell.number for cell in table.cells.values()) != 100:
        yield next(iter(lines.values())), msg("The points must add up to 100.")
    if table.id.endswith(("-bands", "-exposure")):
        borders = [table.cells[key].number for key in itertools.product(*table.parameters.values())]
        if borders != sorted(set(borders), reverse=table.id == "pfhd-bands"):
            yield next(iter(lines.values())), msg("The borders must follow the order of the bands.")


def _inversions(table: Table, lines: _Rows) -> Iterator[Finding]:
    """Warns where a worse parameter of a risk graph gives a lower level."""
    for key, cell in table.cells.items():
        for index, values in enumerate(table.parameters.values()):
            position = values.index(key[index])
            milder = table.cell(*key[:index], values[max(position - 1, 0)], *key[index + 1 :])
            if cell.level and milder.level and cell.level < milder.level:
                worse, better = " ".join(key), " ".join(milder.key)
                message = msg(
                    "{cell} gives {level}, but the milder {other} gives {other_level}. Check both cells.",
                    cell=worse,
                    level=cell.text,
                    other=better,
                    other_level=milder.text,
                )
                yield Code.TABLE_NOT_MONOTONIC.at(lines[key[:-1]], message, table.id, about=(worse, better))
