"""Numbers with units, read exactly from text. What could mean two things is refused."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from mkdocs_safety_case.model.messages import OR, Message, listed, msg, sentences

HOURS_PER_YEAR = 8760
_LONGEST_TEXT = 80
_LARGEST_EXPONENT = 24

_PLAIN_SIGNS = str.maketrans("−–‑’", "---'")
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
_RAISED = re.compile(f"[{_SUPERSCRIPTS}]+")
_LOWERED = str.maketrans(_SUPERSCRIPTS, "0123456789-+")
_QUANTITY = re.compile(
    r"""(?P<sign>[-+]?)
    (?: 10\s?\^\s?(?P<bare_power>[-+]?[0-9]+)
      | (?P<digits>[.,]?[0-9](?:[0-9.,']|\s(?=[0-9]{3}))*)
        (?: \s?[eEеЕ](?P<exponent>[-+]?[0-9]+)
          | \s?[×xXх*·⋅∙]\s?10\s?(?:\^\s?|(?=[-+]))(?P<power>[-+]?[0-9]+) )? )
    \s?(?P<unit>.*)""",
    re.VERBOSE,
)
_GROUPED = re.compile(
    r"(?P<whole>[1-9][0-9]{0,2}(?P<mark>[ ',.])[0-9]{3}(?:(?P=mark)[0-9]{3})*)"
    r"(?:(?!(?P=mark))[.,](?P<decimals>[0-9]+))?"
)
# A line end, a tab or a wide gap stands between two numbers, never between thousands.
_GAP = re.compile(r"[0-9](?:\s{2,}|[^\S \xa0\u2007\u2009\u202f])[0-9]")
_DECIMAL = re.compile(r"[0-9]*[.,][0-9]+|[0-9]+")
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_ONE_GROUP = re.compile(r"\A\s*([1-9][0-9]{0,2})[.,]([0-9]{3})(?=\s*[^\W\d]*\s*\Z)")


def _ambiguous(problem: Message, large: str, small: str) -> ValueError:
    return ValueError(sentences(problem, msg("Write {large} or {small}.", large=large, small=small)))


def _read_digits(digits: str, *, may_be_thousands: bool) -> Fraction:
    if may_be_thousands and _EITHER_WAY.fullmatch(digits):
        whole, decimals = re.split("[.,]", digits)
        as_decimal = f"{whole}.{decimals}".rstrip("0").rstrip(".")
        unmistakable = f"{as_decimal}0" if _EITHER_WAY.fullmatch(as_decimal) else as_decimal
        problem = msg("'{text}' is ambiguous: the mark could separate thousands or decimals.", text=digits)
        raise _ambiguous(problem, whole + decimals, unmistakable)
    if _DECIMAL.fullmatch(digits):
        return Fraction(digits.replace(",", "."))
    if grouped := _GROUPED.fullmatch(digits):
        whole = grouped["whole"].replace(grouped["mark"], "")
        return Fraction(f"{whole}.{grouped['decimals'] or 0}")
    raise ValueError(msg("'{text}' is not a number: thousands come in groups of three digits.", text=digits))


def split_quantity(text: str, *, may_be_thousands: bool = True) -> tuple[Fraction, str]:
    """The number and the unit of a text such as `3 × 10⁻⁷ /h`."""
    tidy = " ".join(text.translate(_PLAIN_SIGNS).split())
    if _GAP.search(text):
        message = msg(
            "'{text}' is written as two numbers, on two lines or apart. Keep one.", text=tidy[:_LONGEST_TEXT]
        )
        raise ValueError(message)
    tidy = _RAISED.sub(lambda raised: "^" + raised[0].translate(_LOWERED), tidy)
    match = _QUANTITY.fullmatch(tidy) if len(tidy) <= _LONGEST_TEXT else None
    if match is None:
        raise ValueError(msg("'{text}' is not a number.", text=text[:_LONGEST_TEXT]))
    power = match["bare_power"] or match["exponent"] or match["power"]
    if abs(int(power or 0)) > _LARGEST_EXPONENT:
        raise ValueError(msg("'{text}' is out of range.", text=text))
    number = _read_digits(match["digits"] or "1", may_be_thousands=may_be_thousands and not power)
    if power:
        number *= Fraction(10) ** int(power)
    return -number if match["sign"] == "-" else number, match["unit"]


def _unit_form(unit: str) -> str:
    return re.sub(r"[\s^.]", "", re.sub(r"\bper\b", "/", unit.casefold()))


@dataclass(frozen=True)
class Kind:
    """A kind of quantity: its units, each with its factor to the unit we calculate in."""

    name: Message
    example: Message | str
    units: Mapping[str, Fraction]
    most: int | Fraction = 10**15
    zero_allowed: bool = False
    # A whole number has no decimals, so a mark before three digits separates thousands.
    whole: bool = False

    def factor_of(self, unit: str) -> Fraction | None:
        return self.units.get(_unit_form(unit))

    def read(self, text: str) -> Fraction:
        """The value that a text gives, in the unit that we calculate in. Raises ValueError if in doubt."""
        plain = _ONE_GROUP.sub(r"\1\2", text) if self.whole else text
        number, unit = split_quantity(plain, may_be_thousands=self.most >= 1000)
        factor = self.factor_of(unit)
        if factor is None and not unit:
            raise self._refusal(msg("In '{text}', a unit is missing.", text=text))
        if factor is None:
            problem = msg(
                "In '{text}', '{unit}' is not a unit of {kind}.", text=text, unit=unit, kind=self.name
            )
            raise self._refusal(problem)
        value = number * factor
        if value < 0 and self.zero_allowed:
            raise ValueError(msg("'{text}' must be zero or more.", text=text))
        if value <= 0 and not self.zero_allowed:
            raise ValueError(msg("'{text}' must be above zero.", text=text))
        if value > self.most:
            raise self._refusal(msg("'{text}' is too large for {kind}.", text=text, kind=self.name))
        if self is SHARE and not unit and 0 < value <= 1:
            problem = msg("'{text}' is ambiguous: it could be a fraction or a percentage.", text=text)
            raise _ambiguous(problem, f"{float(value * 100):g} %", f"{float(value):g} %")
        return value

    def accepts(self, text: str) -> bool:
        try:
            self.read(text)
        except ValueError:
            return False
        return True

    def _refusal(self, problem: Message) -> ValueError:
        return ValueError(sentences(problem, msg("Write, for example, {example}.", example=self.example)))


def _units(names: str, factor: int | Fraction = 1) -> dict[str, Fraction]:
    return dict.fromkeys(names.split("|"), Fraction(factor))


# Not j, which is years in German and days in French.
_YEARS = "|a|y|yr|yrs|year|years|jahr|jahre|jahren|an|ans|années|anni|años|jaar|år|lat|lata|год|года|лет|年"
HOUR_WORDS = "h|hr|hrs|hour|hours|std|stunden|heures|ore|horas|uur|timmar|godz|ч|часов|小时|時間"
_CYCLES = (
    "x|×|cycles|operations|ops|zyklen|schaltspiele|schaltungen|cicli|ciclos|cycli|cykler|cykli|циклов|次|回"
)
_PER_YEAR = "pa|/a|/y|/yr|/year|/jahr|/an|/år|/год|/年"
_TIMES = {
    **_units("ms|мс", Fraction(1, 1000)),
    **_units("s|sec|second|seconds|с"),
    **_units("min|minute|minutes|мин", 60),
    **_units(HOUR_WORDS, 3600),
    **_units("d|day|days", 86400),
}

_LIFETIMES = _units(_YEARS) | _units(HOUR_WORDS, Fraction(1, HOURS_PER_YEAR))
LIFETIME = Kind(msg("a lifetime"), listed(["150 years", "1314000 h"], OR), _LIFETIMES)
# Hours are refused: operating hours read as calendar hours would hide replacement tasks.
MISSION_TIME = Kind(msg("a mission time"), "20 years", _units(_YEARS), most=100)
_RATES = _units("|/h|1/h|h-1|/hr|/hour") | _units("fit", Fraction(1, 10**9))
RATE = Kind(msg("a failure rate"), listed(["3e-7 /h", "450 FIT"], OR), _RATES, most=Fraction(1, 10))
CYCLES = Kind(msg("a number of cycles"), "2e6 cycles", _units(f"|{_CYCLES}"), whole=True)
CYCLES_PER_YEAR = Kind(
    msg("cycles per year"),
    "20000 per year",
    _units(f"|a-1|{_CYCLES}")
    | {what + per: Fraction(1) for what in ("", "1", *_CYCLES.split("|")) for per in _PER_YEAR.split("|")},
)
SHARE = Kind(msg("a share"), "90 %", _units("|%|percent"), most=100, zero_allowed=True)
DURATION = Kind(msg("a time"), "200 ms", _TIMES, zero_allowed=True)
CYCLE_TIME = Kind(msg("a time"), "30 s", _TIMES | _units(""))
DAYS_PER_YEAR = Kind(msg("days per year"), "220", _units("|d|day|days|d/a|days/year"), most=366)
HOURS_PER_DAY = Kind(msg("hours per day"), "8", _units(f"|{HOUR_WORDS}|h/d|hours/day"), most=24)
NUMBER = Kind(msg("a plain number"), "4", _units(""))


class BareYears(Fraction):
    """A lifetime that was written with no unit, and so might have been meant in hours."""


def read_lifetime(text: str) -> Fraction:
    years = LIFETIME.read(text)
    return years if split_quantity(text)[1] else BareYears(years)
