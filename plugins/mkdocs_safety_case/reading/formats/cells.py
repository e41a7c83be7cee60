"""Reads one cell of a workbook as its author sees it, with its number format and its fonts."""

import itertools
import re
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache
from typing import Any
from xml.etree.ElementTree import Element

from mkdocs_safety_case.reading.formats.rows import Cell, Doubt

_TOKEN = re.compile(r'"[^"]*"?|\\.|[_*].|\[[^\]]*\]|general|standard|e[-+]|.', re.IGNORECASE | re.DOTALL)
_PLACEHOLDERS = ("0", "#", "?", "@", "general", "standard")
_NUMBER_SIGNS = (".", ",", "/", "e+", "e-")
# The words that undo a format's division by a thousand, or by a million.
_MULTIPLES = {
    1: re.compile(r"(k|tsd\.?|thousands?|тыс\.?)", re.IGNORECASE),
    2: re.compile(r"(m(?![a-z])|mio\.?|mill\.?|million(en|s)?|млн\.?)", re.IGNORECASE),
}


@dataclass(frozen=True)
class _Section:
    """One part of a number format. `digits` are its tokens from the first placeholder to the last."""

    before: str
    digits: tuple[str, ...]
    after: str
    percent: bool
    thousands: int
    conditional: bool


def _printed(token: str) -> str:
    if token[0] == '"':
        return token.strip('"')
    if token[0] == "[":
        return token[2:-1].partition("-")[0] if token.startswith("[$") else ""
    return {"\\": token[1:], "_": "", "*": ""}.get(token[0], token)


def _section(tokens: list[str]) -> _Section:
    places = [index for index, token in enumerate(tokens) if token.casefold() in _PLACEHOLDERS]
    first, end = (places[0], places[-1] + 1) if places else (len(tokens), len(tokens))
    rest = tokens[end:]
    thousands = next((count for count, token in enumerate(rest) if token != ","), len(rest))
    return _Section(
        "".join(_printed(token) for token in tokens[:first] if token != "."),
        tuple(tokens[first:end]),
        "".join(_printed(token) for token in rest[thousands:] if token != "."),
        "%" in tokens,
        thousands,
        any(re.match(r"\[[<>=]", token) for token in tokens),
    )


@lru_cache(maxsize=256)
def _sections(number_format: str) -> list[_Section]:
    """A format's parts for positive numbers, negative ones, zero and text, as far as it has them."""
    groups: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format or "General"):
        if token == ";":
            groups.append([])
        else:
            groups[-1].append(token)
    return list(map(_section, groups))


def _text_shown(text: str, number_format: str) -> str:
    section = _sections(number_format)[-1]
    return f"{section.before}{text}{section.after}" if section.digits == ("@",) else text


def _number_cell(value: int | float, number_format: str, name: str) -> Cell:
    """A number with its unit. It is not rounded as on screen: 89.6 shown as 90 would earn a higher band."""
    number = Decimal(f"{value:.15g}") if isinstance(value, float) else Decimal(value)
    sections = _sections(number_format)
    section, doubt = sections[0], None
    if section.conditional and len({(s.before, s.after, s.thousands, s.percent) for s in sections[:3]}) > 1:
        doubt = Doubt.CHANGING_UNIT
    elif _splits_digits(section.digits):
        doubt = Doubt.SPLIT_DIGITS
    digits = f"{(number * 100).normalize() if section.percent else number:f}"
    unit = re.sub(r"^[(\[](.*)[)\]]$", r"\1", section.after.strip())
    if section.thousands:
        word = _MULTIPLES[section.thousands].match(unit) if section.thousands in _MULTIPLES else None
        unit = unit[word.end() :].strip() if word else unit
        doubt = doubt if word else Doubt.DIVIDED
    after = f" {unit}" if section.thousands or section.percent else section.after
    text = f"{section.before}{_in_pattern(digits, section)}{after}"
    # With an exponent, the point cannot be taken for a thousands separator.
    exact = f"{digits}e0" if re.fullmatch(r"\d+\.\d{3}", digits) else digits
    is_shown = section.digits or section.before.strip()
    return Cell(
        (text if section.digits else section.before).strip() or digits,
        name,
        quantity=f"{section.before}{exact} {unit}".strip() if section.digits else "",
        stored=(value, number_format),
        why_no_quantity=doubt,
        why_unseen=None if is_shown else Doubt.SHOWS_NOTHING,
    )


def _splits_digits(tokens: tuple[str, ...]) -> bool:
    """Whether text stands between the digits, other than a mark between thousands."""
    for index, token in enumerate(tokens):
        if token.casefold() not in (*_PLACEHOLDERS, *_NUMBER_SIGNS) and (mark := _printed(token)):
            following = itertools.takewhile(lambda each: each != ".", tokens[index:])
            in_thousands = sum(each in ("0", "#", "?") for each in following) % 3 == 0
            if "/" not in tokens and (mark.strip(" \xa0'’.,") or not in_thousands):
                return True
    return False


def _in_pattern(digits: str, section: _Section) -> str:
    """A whole number as an id or part number shows it, as in 000 or 0000-000."""
    if not digits.isdigit() or "0" not in section.digits or {*_NUMBER_SIGNS, "E+", "E-"} & {*section.digits}:
        return digits
    shown = ""
    for token in reversed(section.digits):
        if token in ("0", "#", "?"):
            digits, shown = digits[:-1], (digits[-1:] or ("0" if token == "0" else "")) + shown
        else:
            shown = _printed(token) + shown
    return (digits + shown).strip()


_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ufffe\uffff]")
_RAISED = str.maketrans("0123456789-−–+", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁻⁺")


@dataclass(frozen=True, slots=True)
class Run:
    """A stretch of text in one font. With none of its own, `struck` is None, and the cell's font holds."""

    text: str
    struck: bool | None = None
    position: str = "baseline"


def runs_of(string: Element) -> list[Run]:
    """The runs of a string in a workbook. openpyxl would drop their fonts, and undo only half an escape."""
    runs = [Run(plain.text or "") for plain in string.iterfind("{*}t")]
    for run in string.iterfind("{*}r"):
        text, font = run.findtext("{*}t") or "", run.find("{*}rPr")
        if font is None:
            runs.append(Run(text))
            continue
        strike, position = font.find("{*}strike"), font.find("{*}vertAlign")
        struck = strike is not None and strike.get("val") not in ("0", "false")
        runs.append(Run(text, struck, "baseline" if position is None else position.get("val", "")))
    return runs


def cell_of(cell: Any, name: str, *, lacks_result: bool) -> Cell:
    """Our cell for one of openpyxl's, which holds a list of runs in place of any string."""
    value, font_is_struck = cell.value, bool(cell.font.strike)
    number_format = cell.number_format or ""
    if cell.data_type == "e" or lacks_result:
        why = Doubt.NO_RESULT if lacks_result else Doubt.ERROR
        unusable = Cell(name=name, why_unusable=why, culprit=str(value))
        return Cell(name=name, struck="formula") if font_is_struck else unusable
    if isinstance(value, list | str):
        runs = [Run(value)] if isinstance(value, str) else value
        return _text_cell(runs, font_is_struck, number_format, name)
    if isinstance(value, bool):
        shown = Cell("yes" if value else "no", name)
    elif isinstance(value, int | float):
        shown = _number_cell(value, number_format, name)
    else:
        shown = Cell(str(value).removesuffix(" 00:00:00"), name, why_no_quantity=Doubt.DATE)
    return Cell(name=name, struck=shown.text) if font_is_struck else shown


def _text_cell(runs: list[Run], font_is_struck: bool, number_format: str, name: str) -> Cell:
    live = struck = raised = ""
    for run in runs:
        text = _unescaped(run.text)
        if font_is_struck if run.struck is None else run.struck:
            struck += text
        elif run.position == "superscript" and re.fullmatch(r"[-−–+]?\d*\s*", text):
            live += text.translate(_RAISED)
        else:
            if run.position != "baseline" and live[-1:].isdigit() and text.strip():
                raised = text.strip()
            live += text
    live = live.strip()
    cell = Cell(live and _text_shown(live, number_format).strip(), name, struck.strip())
    if control := _CONTROL.search(live):
        return replace(
            cell, text="", why_unusable=Doubt.CONTROL_CHARACTER, culprit=f"U+{ord(control[0]):04X}"
        )
    return replace(cell, why_no_quantity=Doubt.RAISED_TEXT, culprit=raised) if raised else cell


def _unescaped(text: str) -> str:
    if "_x" in text:
        # An escape is one unit of UTF-16, so two may make one letter.
        units = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
        text = units.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")
    return re.sub(r"\r\n?", "\n", text)
