"""The operator's manual in one language."""

import datetime
import unicodedata
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from pathlib import Path

from babel import Locale
from babel.dates import format_date
from babel.numbers import format_decimal

from mkdocs_safety_case.assessment.parts.maintenance import (
    NO_INTERVAL,
    ListedPart,
    Manual,
    ScheduledTask,
    in_whole_units,
    place_in_schedule,
    workshop_hours,
)
from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.assessment.translator import (
    PLACEHOLDER,
    Translator,
    english_word,
    has_a_name,
    missing_texts,
    texts_of,
)
from mkdocs_safety_case.model.fields import Reference
from mkdocs_safety_case.model.functions import Function, Instruction
from mkdocs_safety_case.model.languages import ENGLISH, WORDS
from mkdocs_safety_case.model.messages import verbatim
from mkdocs_safety_case.model.spelling import natural_order
from mkdocs_safety_case.publishing.addresses import Addresses, address, numbered, safe_name

_UNTRANSLATED = "△ "
# gettext has no plural for a fraction, and most languages treat one like this.
_LIKE_A_FRACTION = 2


class Phrasebook:
    """Words, numbers and dates in one language. What is not translated is marked."""

    def __init__(self, translator: Translator) -> None:
        self.translator = translator

    @cached_property
    def locale(self) -> Locale:
        return Locale.parse(self.translator.language, sep="-")

    def text(self, text: str) -> str:
        """One of the author's texts."""
        translated = self.translator.text(text)
        return _UNTRANSLATED + text if translated is None else translated

    def word(self, name: str, n: int | Fraction = 1, **values: str) -> str:
        """One of the manual's fixed words, in its form for the number `n`."""
        count = int(n) if n == int(n) else _LIKE_A_FRACTION
        form = self.translator.word(name, count) or _UNTRANSLATED + english_word(name, count)
        if "{n}" in form:
            values["n"] = format_decimal(int(n * 100) / 100, locale=self.locale)
        return PLACEHOLDER.sub(lambda found: values[found[0][1:-1]], form)

    def interval(self, years: Fraction, hours: int | None) -> str:
        """How often a part is replaced, rounded down to what a workshop would use."""
        if (calendar := in_whole_units(years)) is None:
            return self.word("too_often")
        count, unit = calendar
        every = self.word(unit) if count == 1 else self.word(f"{unit}s", count)
        return self.word("or_hours", workshop_hours(hours), interval=every) if hours else every

    def date(self, day: datetime.date) -> str:
        """A date in words. Plain English has the day first, as our spelling is British."""
        locale = "en_GB" if self.translator.language == ENGLISH else self.locale
        return format_date(day, "long", locale)


_LEFT_TO_RIGHT = "\u200e"
_IMAGES = (".png", ".jpg", ".jpeg", ".gif", ".svg", ".webp", ".avif", ".bmp")


@dataclass
class PlacedTask(ScheduledTask):
    """A task, with the location of the part that it replaces."""

    location: str = ""


class Edition:
    """The manual in one language. It gives translated copies of the functions, parts and tasks."""

    def __init__(self, result: MachineResult, manual: Manual, language: str, rows_per_page: int) -> None:
        self.language = language
        self.is_original = language == result.machine.language
        self.phrasebook = Phrasebook(Translator.of(result.case, language))
        self.word, self.text = self.phrasebook.word, self.phrasebook.text
        self.title = self.word("title")
        self.machine_name = self.text(result.machine.title) or result.id
        self.notice = self.text(result.machine.notice)
        self._home = Addresses(result).manual
        self.path = self._home if self.is_original else f"{self._home}{language}/"
        self.file_stem = "operator-manual" if self.is_original else f"operator-manual.{language}"
        self._result, self._manual, self._rows_per_page = result, manual, rows_per_page

    @property
    def direction(self) -> str:
        return self.phrasebook.locale.text_direction

    def code(self, text: str) -> str:
        """Keeps an id or a part number in order among right-to-left words: 1000 234, not 234 1000."""
        return f"{_LEFT_TO_RIGHT}{text}{_LEFT_TO_RIGHT}" if text and self.direction == "rtl" else text

    @property
    def language_name(self) -> str:
        """The language, as its own speakers call it."""
        return self.phrasebook.locale.display_name or self.language

    @cached_property
    def missing(self) -> list[str]:
        texts = [] if self.is_original else list(texts_of(self._result, self._manual))
        return missing_texts(self.phrasebook.translator, texts)

    @property
    def model_translated(self) -> tuple[int, int]:
        """How many of our fixed words are as we ship them, and how many there are."""
        return len(self.phrasebook.translator.model_translated_words()), len(WORDS)

    def rows(self) -> dict[str, object]:
        """The lists that its pages share out. A task keeps its number in the JSON, for its anchor."""
        replaced = {id(part.replacement): part for part in self._manual.parts}
        return {
            "functions": [self._function(result.function) for result in self._result.functions.values()],
            "parts": sorted(map(self._part, self._manual.parts), key=_by_name),
            "tasks": [(number, self._task(task, replaced.get(id(task)))) for number, task in self._schedule],
        }

    @cached_property
    def _schedule(self) -> list[tuple[int, ScheduledTask]]:
        hours = self._result.machine.hours_per_year
        return sorted(enumerate(self._manual.tasks, 1), key=lambda pair: place_in_schedule(pair[1], hours))

    def _function(self, function: Function) -> Function:
        if self.is_original:
            return function
        operator = function.operator
        texts = {
            "title": self.text(function.title),
            "operator": replace(operator, text=self.text(operator.text)) if operator else operator,
            "instructions": tuple(map(self._instruction, function.instructions)),
        }
        return function.model_copy(update=texts)

    def _instruction(self, each: Instruction) -> Instruction:
        texts = {key: self.text(getattr(each, key)) for key in ("warning", "text", "caption")}
        return each.model_copy(update={**texts, "steps": tuple(map(self.text, each.steps))})

    def _part(self, part: ListedPart) -> ListedPart:
        name = self.text(part.name) if has_a_name(part) else part.name
        return replace(part, name=name, location=self.text(part.location))

    def _task(self, task: ScheduledTask, replaced: ListedPart | None) -> PlacedTask:
        location = ""
        if replaced and task.years is not None:
            part = self._part(replaced)
            name = f"{part.name} ({self.code(part.tag)})" if part.tag and part.tag != part.name else part.name
            words, location = self.word("replace", part=name), part.location
            interval = self.phrasebook.interval(task.years, task.hours)
        else:
            # These are the author's own words.
            words, has_interval = self.text(str(task.task)), task.interval != NO_INTERVAL
            interval = self.text(str(task.interval)) if has_interval else self.word("no_interval")
        translated = replace(task, task=verbatim(words), interval=verbatim(interval))
        return PlacedTask(**vars(translated), location=location)

    @cached_property
    def _anchors(self) -> dict[str, int]:
        """The row of each function and task, by its anchor."""
        functions, start = self._result.functions, len(self._result.functions) + len(self._manual.parts)
        tasks = {f"task-{number}": row for row, (number, _) in enumerate(self._schedule, start)}
        return {f"function-{name}": row for row, name in enumerate(functions)} | tasks

    def entry(self, anchor: str) -> str:
        return address(numbered(self.path, self._anchors[anchor] // self._rows_per_page + 1), anchor)

    def picture(self, file: Reference) -> str:
        """A picture's address, which is empty if the file is missing."""
        path = self._picture_path(file)
        return path and address(path)

    def _picture_path(self, file: Reference) -> str:
        """Where a picture is published. A report that is named by mistake must not reach the operators."""
        found = self._result.case.attachments.get(file)
        if found is None or (found.print_fault and found.path.suffix.casefold() not in _IMAGES):
            return ""
        return f"{self._home}pictures/{found.sha256[:12]}/{safe_name(found.path.name)}"

    def files(self) -> dict[str, Path]:
        """Its pictures, by their path in the site."""
        pictures = [file for each in self._result.functions.values() for file in each.function.pictures()]
        attachments = self._result.case.attachments
        return {path: attachments[file].path for file in pictures if (path := self._picture_path(file))}


def _by_name(part: ListedPart) -> tuple[object, ...]:
    return natural_order(unicodedata.normalize("NFKD", part.name.casefold())), natural_order(part.tag)
