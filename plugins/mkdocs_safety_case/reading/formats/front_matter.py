"""Splits a record's file into front matter and body."""

import re
from dataclasses import dataclass

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.messages import msg
from mkdocs_safety_case.model.origin import Location

_CONFLICT = re.compile(r"^(<{7}|>{7})( .*)?$", re.MULTILINE)
_OPENING = re.compile(r"\s*?^ {0,3}---[^\S\n]*\n", re.MULTILINE)
_CLOSING = re.compile(r"^(---|\.\.\.)[^\S\n]*$\n?", re.MULTILINE)


@dataclass(frozen=True)
class Sections:
    """A record's file, split into its front matter and its body."""

    front_matter: str
    front_matter_line: int
    body: str
    body_line: int


def has_front_matter(text: str) -> bool:
    return _OPENING.match(text) is not None


def refuse_conflict_markers(text: str, file: str) -> None:
    if conflict := _CONFLICT.search(text):
        message = msg(
            "This is a git conflict marker. Finish the merge: keep one version and delete the markers."
        )
        raise Code.UNREADABLE_FILE.error(Location.within(file, text, conflict.start()), message)


def split(text: str, file: str) -> Sections:
    refuse_conflict_markers(text, file)
    opening = _OPENING.match(text)
    if opening is None:
        message = msg(
            "The file has no front matter. Begin it with a line of three hyphens (---), the keys, and "
            "another such line. Notes belong in a README.md."
        )
        raise Code.UNREADABLE_FILE.error(Location(file), message)
    first_line = text.count("\n", 0, opening.end()) + 1
    closing = _CLOSING.search(text, opening.end())
    if closing is None:
        message = msg("The front matter is not closed. Add a line of three hyphens (---) after the last key.")
        raise Code.UNREADABLE_FILE.error(Location(file, first_line - 1), message)
    body_line = text.count("\n", 0, closing.start()) + 2
    return Sections(text[opening.end() : closing.start()], first_line, text[closing.end() :], body_line)
