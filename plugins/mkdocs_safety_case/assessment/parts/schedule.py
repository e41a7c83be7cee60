"""The order and the round figures of a workshop's schedule."""

import re
from fractions import Fraction

from mkdocs_safety_case.assessment.parts.manual import NO_INTERVAL, ScheduledTask, in_whole_units

# From this many operating hours, an interval is a multiple of that.
_STEPS = ((10000, 1000), (1000, 500), (250, 250), (50, 50), (10, 10), (0, 1))
_USUAL_HOURS_A_YEAR = 2000
_IN_A_YEAR = {"year": 1, "month": 12, "week": 52, "day": 365}
# Only the order of the groups rests on these, so a word that is missing does no harm.
_UNITS = {
    "year": r"year|annual|jahr|jähr|\bans?\b|ann[uoi]|año|anual|jaar|år|rok|\blata?\b|год|лет|年",
    "month": r"month|monat|mois|mens|\bmes|maand|månad|miesi|месяц|месяч|月",
    "week": r"week|woche|wöch|semai|hebdo|settiman|seman|wek|veck|tydz|tygod|недел|周|週",
    "day": r"day|daily|tag|täg|jour|quotid|giorn|día|diari|dag|dzie|\bdni|день|днев|дней|日|天",
}
_NUMBER = re.compile(r"\d+(?:[ ,.'\u00a0\u202f]\d{3})*")


def workshop_hours(hours: int) -> int:
    """Rounded down."""
    step = next(step for start, step in _STEPS if hours >= start)
    return hours // step * step


def place_in_schedule(task: ScheduledTask, hours_per_year: Fraction | None) -> tuple[str, Fraction, str]:
    """The operator's work first, and the most frequent first. What has no figure, such as a shift, leads."""
    year = hours_per_year or Fraction(_USUAL_HOURS_A_YEAR)
    if task.years is not None:
        count, unit = in_whole_units(task.years) or (0, "day")
        return task.by, count * year / _IN_A_YEAR[unit], f"{workshop_hours(task.hours or 0):09}"
    text = task.interval.casefold()
    number = _NUMBER.search(text)
    # In "500 hours or yearly" the number has its own unit.
    words = " ".join(text[number.end() :].split()[:1]) if number else text
    unit = next((unit for unit, pattern in _UNITS.items() if re.search(pattern, words)), "")
    count = int(re.sub(r"\D", "", number[0])[:9]) if number else int(bool(unit))
    hours = count * (year / _IN_A_YEAR[unit] if unit else Fraction(1))
    return task.by, Fraction(10**12) if task.interval == NO_INTERVAL else hours, text
