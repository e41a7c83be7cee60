"""What a workbook's number format adds to a value: a unit, a prefix, a percentage or leading zeros."""

import itertools
import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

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
