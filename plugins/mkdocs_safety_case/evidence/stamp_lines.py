"""Stamps as lines of YAML."""

import json
from collections.abc import Sequence

from mkdocs_safety_case.model.record import Stamp
from mkdocs_safety_case.model.verifications import DesignStamp


def quoted(text: str) -> str:
    return json.dumps(" ".join(text.split()), ensure_ascii=False)


def review_lines(stamp: Stamp) -> list[str]:
    return [
        f"by: {quoted(stamp.by)}",
        f"date: {stamp.date}",
        f"hash: {stamp.hash}",
        *_list_of("covers", stamp.covers),
    ]


def design_lines(stamp: DesignStamp) -> list[str]:
    lines = [f"machine: {quoted(stamp.machine)}"] if stamp.machine else []
    lines += [f"by: {quoted(stamp.by)}", f"date: {stamp.date}", f"hash: {quoted(stamp.hash)}"]
    lines += [*_list_of("reports", stamp.reports), *_list_of("superseded", stamp.superseded)]
    if stamp.carried_over:
        lines.append("carried_over:")
    for entry in stamp.carried_over:
        about = [f"by: {quoted(entry.by)}", f"date: {entry.date}", f"reason: {quoted(entry.reason)}"]
        lines += indented(as_item([*about, *_list_of("changes", entry.changes)]))
    return [*lines, *_list_of("covers", stamp.covers)]


def _list_of(key: str, texts: Sequence[str]) -> list[str]:
    return [f"{key}:", *(f"  - {quoted(text)}" for text in texts)] if texts else []


def indented(lines: list[str]) -> list[str]:
    return [f"  {line}" for line in lines]


def as_item(lines: list[str]) -> list[str]:
    return [f"- {lines[0]}", *indented(lines[1:])]
