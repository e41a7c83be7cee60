"""Finds the files and the ids that a record's Markdown body links to."""

import re
from functools import cache
from typing import TYPE_CHECKING
from urllib.parse import unquote, urlsplit

from mkdocs_safety_case.model.fields import Reference
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.model.record import Body

if TYPE_CHECKING:
    from markdown_it import MarkdownIt

MENTION = re.compile(r"\[\[(?:(diagram|summary) )?(\w[^\s\[\]<>]*)\]\]")


@cache
def markdown_parser() -> "MarkdownIt":
    """The parser for records' bodies. It shows HTML as text, so a body can run nothing."""
    from markdown_it import MarkdownIt

    return MarkdownIt("commonmark", {"html": False}).enable(["table", "strikethrough"])


def local_file(address: str) -> str | None:
    """The file that a link names, or None for a web address or an anchor."""
    if re.match(r"[a-zA-Z][a-zA-Z0-9+.-]+:|//", address):
        return None
    return unquote(urlsplit(address).path) or None


def read_body(text: str, start: Location) -> Body | None:
    if not text.strip():
        return None
    files, mentions, images = [], [], []
    line = 0
    for block in markdown_parser().parse(text) if "[" in text else ():
        line = block.map[0] if block.map else line
        for token in block.children or ():
            if token.type in ("softbreak", "hardbreak"):
                line += 1
            location = start.on_line(start.line + line)
            if name := local_file(str(token.attrs.get("src") or token.attrs.get("href") or "")):
                files.append(Reference(name, location))
                if token.type == "image":
                    images.append(files[-1])
            if token.type == "text":
                mentions += [Reference(match[2], location) for match in MENTION.finditer(token.content)]
    return Body(text, start, tuple(files), tuple(mentions), tuple(images))
