"""One cell of a workbook, as its author sees it."""

import itertools
import re
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache
from typing import Any
from xml.etree.ElementTree import Element

from mkdocs_safety_case.reading.formats.rows import Cell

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
    """`digits` are the tokens from the first placeholder to the last."""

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
    """For positive numbers, negative ones, zero and text, as far as they are given."""
    groups: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format or "General"):
        if token == ";":
            groups.append([])
        else:
            groups[-1].append(token)
    return list(map(_section, groups))


def text_shown(text: str, number_format: str) -> str:
    section = _sections(number_format)[-1]
    return f"{section.before}{text}{section.after}" if section.digits == ("@",) else text


def number_cell(value: int | float, number_format: str, name: str) -> Cell:
    """The number is never rounded as it is for display: 89.6 shown as 90 would earn a band too many."""
    number = Decimal(f"{value:.15g}") if isinstance(value, float) else Decimal(value)
    sections = _sections(number_format)
    section, doubt = sections[0], ""
    if section.conditional and len({(s.before, s.after, s.thousands, s.percent) for s in sections[:3]}) > 1:
        doubt = "has a format whose unit depends on its value. Give it one unit"
    elif _splits_digits(section.digits):
        doubt = "has a format that puts text between its digits. Give it a plain one"
    digits = f"{(number * 100).normalize() if section.percent else number:f}"
    unit = re.sub(r"^[(\[](.*)[)\]]$", r"\1", section.after.strip())
    if section.thousands:
        word = _MULTIPLES[section.thousands].match(unit) if section.thousands in _MULTIPLES else None
        unit = unit[word.end() :].strip() if word else unit
        if not word:
            doubt = "is shown divided by a thousand or more. Give it a format that shows all of it"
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
        why_unseen="" if is_shown else "has a format that shows nothing",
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
    """openpyxl would drop the fonts, and undo only half of each escape."""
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
    """`cell` is openpyxl's, with a list of runs in place of any string."""
    value, font_is_struck = cell.value, bool(cell.font.strike)
    number_format = cell.number_format or ""
    if cell.data_type == "e" or lacks_result:
        why = (
            "holds a formula with no stored value. Open the workbook in a spreadsheet and save it"
            if lacks_result
            else f"holds the error {value}. Mend the formula"
        )
        return Cell(name=name, struck="formula") if font_is_struck else Cell(name=name, why_unusable=why)
    if isinstance(value, list | str):
        runs = [Run(value)] if isinstance(value, str) else value
        return _text_cell(runs, font_is_struck, number_format, name)
    if isinstance(value, bool):
        shown = Cell("yes" if value else "no", name)
    elif isinstance(value, int | float):
        shown = number_cell(value, number_format, name)
    else:
        why = "holds a date or a time of day. Format it as a number, and type the value again"
        shown = Cell(str(value).removesuffix(" 00:00:00"), name, why_no_quantity=why)
    return Cell(name=name, struck=shown.text) if font_is_struck else shown


def _text_cell(runs: list[Run], font_is_struck: bool, number_format: str, name: str) -> Cell:
    live = struck = doubt = ""
    for run in runs:
        text = _unescaped(run.text)
        if font_is_struck if run.struck is None else run.struck:
            struck += text
        elif run.position == "superscript" and re.fullmatch(r"[-−–+]?\d*\s*", text):
            live += text.translate(_RAISED)
        else:
            if run.position != "baseline" and live[-1:].isdigit() and text.strip():
                doubt = (
                    f"has a raised or lowered '{text.strip()}' after its number. Move that to another cell"
                )
            live += text
    live = live.strip()
    cell = Cell(live and text_shown(live, number_format).strip(), name, struck.strip(), why_no_quantity=doubt)
    if control := _CONTROL.search(live):
        why = f"holds the control character U+{ord(control[0]):04X}. Type it again"
        return replace(cell, text="", why_unusable=why)
    return cell


def _unescaped(text: str) -> str:
    if "_x" in text:
        # An escape is one unit of UTF-16, so two may make one letter.
        units = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
        text = units.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")
    return re.sub(r"\r\n?", "\n", text)
