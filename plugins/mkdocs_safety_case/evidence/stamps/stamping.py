"""Writes stamps and table confirmations into front matter, leaving every other byte alone."""

import datetime
import json
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import yaml

from mkdocs_safety_case.evidence.stamps.tying import require_words
from mkdocs_safety_case.model.claims import read_reason
from mkdocs_safety_case.model.errors import SafetyCaseError, UsageError
from mkdocs_safety_case.model.messages import listed, msg
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.model.record import Stamp
from mkdocs_safety_case.model.spelling import key_form
from mkdocs_safety_case.model.tables import Table
from mkdocs_safety_case.model.verifications import DesignStamp
from mkdocs_safety_case.publishing.reports.text_reports import indented
from mkdocs_safety_case.reading.formats import front_matter
from mkdocs_safety_case.reading.formats.decoding import decode
from mkdocs_safety_case.reading.formats.yaml_reader import read_yaml

# The text to put in place of some lines: first line, line after the last (both from 0), new lines.
_Edit = tuple[int, int, list[str]]
_LINES = re.compile(r"[^\r\n]*(?:\r{0,2}\n|\r)|[^\r\n]+")


def quoted(text: str) -> str:
    return json.dumps(" ".join(text.split()), ensure_ascii=False)


def review_lines(stamp: Stamp) -> list[str]:
    lines = [f"by: {quoted(stamp.by)}", f"date: {stamp.date}", f"hash: {stamp.hash}"]
    return [*lines, *_list_of("covers", stamp.covers)]


def design_lines(stamp: DesignStamp) -> list[str]:
    lines = [f"machine: {quoted(stamp.machine)}"] if stamp.machine else []
    lines += [f"by: {quoted(stamp.by)}", f"date: {stamp.date}", f"hash: {quoted(stamp.hash)}"]
    lines += [*_list_of("reports", stamp.reports), *_list_of("superseded", stamp.superseded)]
    if stamp.carried_over:
        lines.append("carried_over:")
    for entry in stamp.carried_over:
        about = [f"by: {quoted(entry.by)}", f"date: {entry.date}", f"reason: {quoted(entry.reason)}"]
        lines += indented(_as_item([*about, *_list_of("changes", entry.changes)]))
    return [*lines, *_list_of("covers", stamp.covers)]


def _list_of(key: str, texts: Sequence[str]) -> list[str]:
    return [f"{key}:", *(f"  - {quoted(text)}" for text in texts)] if texts else []


def _as_item(lines: list[str]) -> list[str]:
    return [f"- {lines[0]}", *indented(lines[1:])]


def with_design_stamps(path: Path, stamps: Sequence[DesignStamp]) -> bytes:
    blocks = [design_lines(stamp) for stamp in stamps]
    lines = blocks[0] if len(blocks) == 1 else [line for block in blocks for line in _as_item(block)]
    return with_block(path, "tested", lines)


def with_block(path: Path, name: str, content: list[str]) -> bytes:
    """The file with these lines under the key `name`; without lines, the key is removed."""
    stamp = [f"{name}:", *indented(content)] if content else []

    def edit(lines: list[str], key: Any, value: Any) -> _Edit:
        if key is None:
            return len(lines), len(lines), stamp
        start, end = key.start_mark.line, _last_line(value) + 1
        return start, end, [*_comments_in(lines[start:end]), *stamp]

    return _edited(path, name, edit)


def with_confirmation(path: Path, table: Table, by: str, edition: str, date: datetime.date) -> bytes:
    """A machine.md with the table entered under `confirmed_tables`."""
    require_words("--by", by)
    if not read_reason(edition).made:
        raise UsageError(msg("--edition needs the edition of the standard that the table was compared with."))
    entry = (
        f"{{table: {table.id}, by: {quoted(by)}, date: {date}, "
        f"edition: {quoted(edition)}, hash: {quoted(table.digest)}}}"
    )

    def edit(lines: list[str], key: Any, value: Any) -> _Edit:
        if key is None:
            return len(lines), len(lines), ["confirmed_tables:", f"  - {entry}"]
        if isinstance(value, yaml.SequenceNode) and not value.flow_style:
            # A lapsed confirmation of the same table is replaced; the others stay as they are.
            indent = " " * (value.start_mark.column - key.start_mark.column)
            old = next((item for item in value.value if _names_table(item, table.id)), None)
            start, end = (old.start_mark.line, _last_line(old) + 1) if old else (_last_line(value) + 1,) * 2
            return start, end, [*_comments_in(lines[start:end]), f"{indent}- {entry}"]
        if value.value:
            advice = msg("write confirmed_tables as a list with one '- ' line for each table, and try again.")
            raise SafetyCaseError(listed([str(path), advice], ": "))
        line = key.start_mark.line
        return line, line + 1, [*_comments_in(lines[line : line + 1]), "confirmed_tables:", f"  - {entry}"]

    return _edited(path, "confirmed_tables", edit)


def _names_table(item: Any, table_id: str) -> bool:
    return any(
        key_form(key.value) == "table" and key_form(value.value) == key_form(table_id)
        for key, value in item.value
    )


def _last_line(node: Any) -> int:
    """The line on which a value ends. A block's own end mark lies beyond the comments that follow it."""
    if isinstance(node, yaml.ScalarNode) or node.flow_style:
        end = node.end_mark
        return int(end.line - 1 if end.column == 0 else end.line)
    return _last_line(node.value[-1][1] if isinstance(node, yaml.MappingNode) else node.value[-1])


def _comments_in(lines: list[str]) -> list[str]:
    unquoted = (
        re.sub(r'"(?:[^"\\]|\\.)*"', '""', line) if not line.lstrip().startswith("#") else line
        for line in lines
    )
    return [comment[1] for line in unquoted if (comment := re.search(r"(?:^|\s)(#.*)", line))]


def _edited(path: Path, name: str, edit: Callable[[list[str], Any, Any], _Edit]) -> bytes:
    """The file after one edit of the key `name`, in its own encoding and with its own line ends."""
    file = str(path)
    decoded = decode(path.read_bytes(), file)
    before = front_matter.split(decoded.text, file)
    document: Any = yaml.compose(before.front_matter, yaml.BaseLoader)
    if document.flow_style:
        advice = msg("write the front matter with one key on each line, not in braces, and try again.")
        raise SafetyCaseError(listed([file, advice], ": "))
    key, value = next((pair for pair in document.value if key_form(pair[0].value) == name), (None, None))
    start, end, new = edit(before.front_matter.split("\n")[:-1], key, value)
    lines = _LINES.findall(decoded.raw)
    offset, indent = before.front_matter_line - 1, " " * document.value[0][0].start_mark.column
    line_end = lines[offset - 1][len(lines[offset - 1].rstrip("\r\n")) :]
    lines[offset + start : offset + end] = [indent + line + line_end for line in new]
    try:
        content = decoded.mark + "".join(lines).encode(decoded.encoding)
    except UnicodeEncodeError:
        message = msg(
            "{file} is in {encoding}, which cannot hold that name. Save it as UTF-8 first.",
            file=file,
            encoding=decoded.encoding,
        )
        raise SafetyCaseError(message) from None
    if _all_but(name, decode(content, file).text, file) != _all_but(name, decoded.text, file):
        reason = msg("'{key}' cannot be written without changing something else in it", key=name)
        raise SafetyCaseError(msg("{file} was not changed: {reason}.", file=file, reason=reason))
    return content


def _all_but(name: str, text: str, file: str) -> object:
    sections = front_matter.split(text, file)
    values = read_yaml(sections.front_matter, Location(file), [])
    return {key: value for key, value in values.items() if key != name}, sections.body
