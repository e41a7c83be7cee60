"""YAML to raw text values with their lines. YAML's own guesses at numbers and flags are not used."""

import re
from collections.abc import Iterator
from typing import Any

import yaml

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding, InputError
from mkdocs_safety_case.model.messages import Message, msg
from mkdocs_safety_case.model.origin import Location, RawMapping, RawText
from mkdocs_safety_case.model.spelling import key_form
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.standards.built_in_tables import YAML_LOADER

_IN_TYPOGRAPHIC_QUOTES = re.compile("[“„‘‚][^“”„]*[”“’‘]")
_CLOSE_COMMENT = re.compile(r" #[^\s#]")
_SPACED_NUMBER = re.compile(r"(\d+(?: \d+)+)\D{0,12}")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_TYPOGRAPHIC_QUOTES = msg('Typographic quotes do not quote in YAML. Use straight ones: "like this".')
_TOO_DEEP = msg("The nesting is deeper than the limit of {levels} levels.", levels=limits.NESTING)
_NOT_KEYS = msg(
    "The front matter must be keys and values, such as 'id: SF-01', with a space after the colon."
)


def read_yaml(
    text: str,
    start: Location,
    findings: list[Finding],
    *,
    own_keys: bool = False,
    if_not_keys: Message = _NOT_KEYS,
) -> RawMapping:
    """Reads keys and values from a text whose first line is at `start`.

    Faults that do not stop the reading go to `findings`. With `own_keys`, keys stay as they were typed.
    """
    reader = _Reader(text, start, findings)
    try:
        document = reader.document(own_keys=own_keys)
    except yaml.YAMLError as error:
        raise reader.explain(error) from None
    if not isinstance(document, RawMapping):
        raise Code.UNREADABLE_FILE.error(start, if_not_keys)
    return document


class _Reader:
    """Builds values from the event stream, so that limits apply before anything is built."""

    def __init__(self, text: str, start: Location, findings: list[Finding]) -> None:
        self.events: Iterator[Any] = iter(YAML_LOADER(text).get_event, None)
        self.lines = text.split("\n")
        self.has_hash_sign = "#" in text
        self.start = start
        self.findings = findings
        self.anchors: dict[str, tuple[object, int, int]] = {}
        self.locations: dict[int, Location] = {}
        self.values = 0
        self.deepest = 0

    def document(self, *, own_keys: bool) -> object:
        next(self.events)
        if not isinstance(next(self.events), yaml.DocumentStartEvent):
            return None
        value = self.value(next(self.events), 0, own_keys=own_keys)
        next(self.events)
        if not isinstance(after := next(self.events), yaml.StreamEndEvent):
            raise Code.UNREADABLE_FILE.error(self.where(after), msg("Nothing may follow --- on its line."))
        return value

    def where(self, event: Any) -> Location:
        line = event.start_mark.line
        return self.locations.get(line) or self.locations.setdefault(line, self.below_start(line))

    def below_start(self, lines: int) -> Location:
        """The location of a later line of the text. All lines of a workbook's cell are in its row."""
        return self.start if self.start.sheet else Location(self.start.file, self.start.line + lines)

    def rest_of_line(self, event: Any) -> str:
        mark = event.end_mark
        return self.lines[mark.line][mark.column : mark.column + 80] if mark.line < len(self.lines) else ""

    def count(self, event: Any, values: int, depth: int) -> None:
        self.values += values
        if depth > self.deepest:
            self.deepest = depth
        if depth > limits.NESTING:
            raise Code.LIMIT_EXCEEDED.error(self.where(event), _TOO_DEEP)
        if self.values > limits.YAML_VALUES:
            message = msg(
                "With its aliases expanded the file is past the limit of {limit} values.",
                limit=limits.YAML_VALUES,
            )
            raise Code.LIMIT_EXCEEDED.error(self.where(event), message)

    def value(self, event: Any, depth: int, *, own_keys: bool) -> object:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                message = msg(
                    "*{anchor} names no earlier anchor. If it is text, put it in straight quotes.",
                    anchor=str(event.anchor),
                )
                raise Code.UNREADABLE_FILE.error(self.where(event), message)
            value, size, height = self.anchors[event.anchor]
            self.count(event, size, depth + height)
            return value
        if event.tag is not None and not event.tag.endswith(":str"):
            message = msg("A value cannot begin with ! unless it is in straight quotes.")
            raise Code.UNREADABLE_FILE.error(self.where(event), message)
        before = self.values
        self.count(event, 1, depth)
        if isinstance(event, yaml.ScalarEvent):
            value = self.scalar(event)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self.sequence(depth + 1, own_keys=own_keys)
        else:
            value = self.mapping(event, depth + 1, own_keys=own_keys)
        if event.anchor:
            self.anchors[event.anchor] = (value, self.values - before, self.deepest - depth)
        return value

    def scalar(self, event: Any) -> RawText | None:
        text, location = event.value, self.where(event)
        if event.end_mark.line > event.start_mark.line and (number := _SPACED_NUMBER.fullmatch(text)):
            # YAML folds lines with spaces, which would pass for thousands separators.
            lines = self.lines[event.start_mark.line : event.end_mark.line + 1]
            text = text if any(number[1] in line for line in lines) else text.replace(" ", "\n", 1)
        if event.style:
            if _UNPRINTABLE.search(text):
                message = msg("In double quotes a backslash makes a control character. Use single quotes.")
                self.findings.append(Code.INVALID_VALUE.at(location, message))
        elif text in ("~", "null"):
            return None
        elif _IN_TYPOGRAPHIC_QUOTES.fullmatch(text):
            self.findings.append(Code.INVALID_VALUE.at(location, _TYPOGRAPHIC_QUOTES))
        elif self.has_hash_sign and _CLOSE_COMMENT.match(self.rest_of_line(event)):
            message = msg(
                "The text ends at '{text}', because # starts a comment. Put it in straight quotes.", text=text
            )
            self.findings.append(Code.TEXT_CUT_AT_COMMENT.at(location, message, about=(location.file, text)))
        return RawText.at(text, location) if text.strip() else None

    def sequence(self, depth: int, *, own_keys: bool) -> list[object]:
        items = []
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            if (item := self.value(event, depth, own_keys=own_keys)) is not None:
                items.append(item)
        return items

    def mapping(self, start: Any, depth: int, *, own_keys: bool) -> RawMapping:
        mapping = RawMapping(self.where(start))
        seen: dict[str, Location] = {}
        previous: object = None
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            location = self.where(event)
            if not isinstance(event, yaml.ScalarEvent) or _UNPRINTABLE.search(event.value):
                message = msg(
                    "A key must be plain text. If this is text in braces, put it in straight quotes."
                )
                raise Code.UNREADABLE_FILE.error(location, message)
            key = event.value if own_keys else key_form(event.value)
            value = self.value(next(self.events), depth, own_keys=own_keys or key == "extra")
            if value is None and start.flow_style and not self.rest_of_line(event).lstrip().startswith(":"):
                self.findings.append(Code.INVALID_VALUE.at(location, _split_at_comma(previous, event.value)))
            elif key in seen:
                message = msg(
                    "'{key}' is already given on line {line}. Keep one of them.",
                    key=event.value,
                    line=seen[key].line,
                )
                self.findings.append(Code.DUPLICATE_KEY.at(location, message))
            else:
                seen[key] = location
                if value is not None:
                    mapping.put(key, value, location)
            previous = value
        return mapping

    def explain(self, error: yaml.YAMLError) -> InputError:
        """Turns an error of the YAML parser into advice that a user can follow."""
        marks = [getattr(error, name, None) for name in ("problem_mark", "context_mark")]
        numbers = [min(mark.line, len(self.lines) - 1) for mark in marks if mark] or [0]
        problem = f"{getattr(error, 'context', None) or ''} {getattr(error, 'problem', error)}".strip()
        if "nesting depth" in problem:
            return Code.LIMIT_EXCEEDED.error(self.below_start(numbers[0]), _TOO_DEEP)
        for number in numbers:
            if cause := _likely_cause(self.lines[number], problem):
                return Code.UNREADABLE_FILE.error(self.below_start(number), cause)
        unclosed = any(words in problem for words in ("flow", "quoted scalar", "simple key"))
        message = msg(
            "The YAML cannot be read ({problem}). Check the indentation, that brackets and quotes are "
            "closed and that a space follows each colon; put text with symbols in straight quotes.",
            problem=problem,
        )
        return Code.UNREADABLE_FILE.error(self.below_start(numbers[-1 if unclosed else 0]), message)


def _split_at_comma(before: object, after: str) -> Message:
    if isinstance(before, str) and before[-1:].isdigit() and after[:1].isdigit():
        number = f"{before},{after}"
        return msg(
            "Inside braces YAML splits '{number}' at the comma. Put the number in straight quotes.",
            number=number,
        )
    return msg(
        "'{text}' has no value. Inside braces YAML splits text at a comma: put such text "
        "in straight quotes, and put a space after each colon.",
        text=after,
    )


def _likely_cause(line: str, problem: str) -> Message | None:
    if "\t" in line:
        return msg("The line holds a tab, which YAML does not allow here. Use spaces.")
    if re.search(r"(^|[:\-\[,])\s*[“„‘‚«]", line):
        return _TYPOGRAPHIC_QUOTES
    if re.search(r"(^ *|[:-])\xa0", line):
        return msg("The line has a non-breaking space where YAML needs an ordinary one. Retype its spaces.")
    if "mapping values are not allowed" in problem and re.search(r":\s.*:(\s|$)", line):
        return msg("The text holds a colon, which YAML reads as a new key. Put the text in straight quotes.")
    if "escape" in problem or "hexdecimal" in problem:
        return msg("In double quotes a backslash starts an escape. Use single quotes.")
    return None
