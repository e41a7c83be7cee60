"""Words, numbers and dates in one language. What is not translated is marked, and stays as it is."""

import datetime
from fractions import Fraction
from functools import cached_property

from babel import Locale
from babel.dates import format_date
from babel.numbers import format_decimal

from mkdocs_safety_case.assessment.languages.translator import PLACEHOLDER, Translator, english_word
from mkdocs_safety_case.assessment.parts.manual import in_whole_units
from mkdocs_safety_case.assessment.parts.schedule import workshop_hours
from mkdocs_safety_case.model.languages.tags import ENGLISH

_UNTRANSLATED = "△ "
# gettext has no plural for a fraction, and most languages treat one like this.
_LIKE_A_FRACTION = 2


class Phrasebook:
    def __init__(self, translator: Translator) -> None:
        self.translator = translator

    @cached_property
    def locale(self) -> Locale:
        return Locale.parse(self.translator.language, sep="-")

    def text(self, text: str) -> str:
        translated = self.translator.text(text)
        return _UNTRANSLATED + text if translated is None else translated

    def word(self, name: str, n: int | Fraction = 1, **values: str) -> str:
        count = int(n) if n == int(n) else _LIKE_A_FRACTION
        form = self.translator.word(name, count) or _UNTRANSLATED + english_word(name, count)
        if "{n}" in form:
            values["n"] = format_decimal(int(n * 100) / 100, locale=self.locale)
        return PLACEHOLDER.sub(lambda found: values[found[0][1:-1]], form)

    def interval(self, years: Fraction, hours: int | None) -> str:
        """Rounded down to what a workshop would use."""
        if (calendar := in_whole_units(years)) is None:
            return self.word("too_often")
        count, unit = calendar
        every = self.word(unit) if count == 1 else self.word(f"{unit}s", count)
        return self.word("or_hours", workshop_hours(hours), interval=every) if hours else every

    def date(self, day: datetime.date) -> str:
        """Plain English has the day first, as our spelling is British."""
        locale = "en_GB" if self.translator.language == ENGLISH else self.locale
        return format_date(day, "long", locale)
