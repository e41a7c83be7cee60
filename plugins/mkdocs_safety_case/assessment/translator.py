"""Gives a text in one language, or says that it cannot."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from mkdocs_safety_case.assessment.parts.maintenance import NO_INTERVAL, ListedPart, Manual, manual_of
from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.languages import (
    CONTEXT,
    ENGLISH,
    WORDS,
    Catalog,
    Catalogs,
    Entry,
    Forms,
    english_plural,
    in_one_line,
)
from mkdocs_safety_case.model.spelling import count_of


def has_a_name(part: ListedPart) -> bool:
    """Else its tag or its component's id stands for one."""
    return part.name not in (part.tag, part.component and part.component.id)


def texts_of(machine: MachineResult, manual: Manual) -> dict[str, str]:
    """Each with a hint for the translator."""
    texts: dict[str, str] = {}
    for text, hint in _texts(machine, manual):
        if any(letter.isalpha() for letter in text):
            texts.setdefault(in_one_line(text), hint)
    return texts


def _texts(machine: MachineResult, manual: Manual) -> Iterator[tuple[str, str]]:
    yield machine.machine.title, "The machine's name"
    yield machine.machine.notice, "A line at the top of every page"
    for name, result in machine.functions.items():
        function = result.function
        yield function.title, f"The name of the safety function {name}"
        yield function.operator.text if function.operator else "", f"What the operator is told of {name}"
        for each in function.instructions:
            yield each.warning, f"A warning, of {name}"
            yield each.text, f"A paragraph, of {name}"
            yield from ((step, f"A numbered step, of {name}") for step in each.steps)
            yield each.caption, f"The words under a picture, of {name}"
    for part in manual.parts:
        yield part.name if has_a_name(part) else "", "The name of a part"
        yield part.location, "Where a part is on the machine"
    for task in (task for task in manual.tasks if task.years is None):
        yield task.task, "A task of maintenance or inspection"
        yield task.interval if task.interval != NO_INTERVAL else "", "How often a task is done"


PLACEHOLDER = re.compile(r"\{\w+\}|%\(\w+\)[sd]|%[sd]\b|\[\[[^\]]+\]\]")


def wrong_placeholders(source: str, entry: Entry) -> list[str]:
    """Those that a form drops or adds."""
    needed = set(PLACEHOLDER.findall(source))
    return sorted({each for form in entry.forms if form for each in needed ^ set(PLACEHOLDER.findall(form))})


def is_current(message: Forms, entry: Entry | None, catalog: Catalog) -> bool:
    """French has a plural for millions, which no manual needs."""
    if entry is None or entry.is_fuzzy or wrong_placeholders(message[0], entry):
        return False
    needed = max(map(catalog.plural, range(200))) + 1 if len(message) > 1 else 1
    return len(entry.forms) >= needed and all(entry.forms[:needed])


@dataclass(frozen=True)
class Translator:
    language: str
    source_language: str
    catalogs: Catalogs

    @classmethod
    def of(cls, case: MachineCase, language: str) -> "Translator":
        return cls(language, case.machine.language, case.catalogs.get(language, Catalogs("")))

    def entry_for(self, text: str, context: str = "") -> Entry | None:
        """In the project's own file, current or not."""
        own = self.catalogs.own
        return own.entries.get((context, in_one_line(text))) if own else None

    def text(self, text: str) -> str | None:
        if self.language == self.source_language or not any(letter.isalpha() for letter in text):
            return text
        entry = self.entry_for(text)
        return entry.forms[0] if entry and is_current((text,), entry, Catalog()) else None

    def word(self, name: str, count: int = 1) -> str | None:
        """With its placeholders still in it. Past 100, only the last two digits choose a plural."""
        message = WORDS[name]
        for catalog in filter(None, (self.catalogs.own, self.catalogs.shipped)):
            entry = catalog.entries.get((CONTEXT, message[0]))
            if entry and is_current(message, entry, catalog):
                return entry.forms[
                    catalog.plural(count if count < 200 else 100 + count % 100) if len(message) > 1 else 0
                ]
            if entry and any(entry.forms):
                # Somebody doubts ours, or has begun to correct it.
                return None
        return english_word(name, count) if self.language.partition("-")[0] == ENGLISH else None

    def model_translated_words(self) -> list[str]:
        """Those that are as we ship them."""
        shipped = Translator(self.language, self.source_language, Catalogs("", None, self.catalogs.shipped))
        return [name for name in WORDS if self.catalogs.shipped and self.word(name) == shipped.word(name)]


def english_word(name: str, count: int) -> str:
    return WORDS[name][english_plural(count) if len(WORDS[name]) > 1 else 0]


_NUMBER = re.compile(r"(?:(?<!\w)[-−–](?=\d))?\d+(?:[.,٫]\d+|[ '’\u00a0\u202f٬]\d{3}(?!\d))*")
_MOST_NAMED = 3


def translation_findings(machine: MachineResult) -> Iterator[Finding]:
    texts = list(texts_of(machine, manual_of(machine))) if machine.case.catalogs else []
    for language, catalogs in machine.case.catalogs.items():
        translator = Translator.of(machine.case, language)
        if catalogs.own and catalogs.own.fault:
            yield catalogs.own.fault
        theirs = texts if language != machine.machine.language else []
        yield from _of_entries(translator, theirs, machine.id)
        if missing := missing_texts(translator, theirs):
            named = ", ".join(
                f"'{text if len(text) < 40 else text[:36] + ' ...'}'" for text in missing[:_MOST_NAMED]
            )
            message = (
                f"The manual in {language} lacks a current translation of {count_of(len(missing), 'text')}: "
                f"{named}{', and more' if missing[_MOST_NAMED:] else ''}. "
                f"Run 'safety-case translate', and complete {catalogs.file}."
            )
            here = machine.machine.at("language" if language == machine.machine.language else "languages")
            yield Code.TRANSLATION_MISSING.at(here, message, machine.id)


def missing_texts(translator: Translator, texts: list[str]) -> list[str]:
    ours = [message[0] for name, message in WORDS.items() if translator.word(name) is None]
    return [*(text for text in texts if translator.text(text) is None), *ours]


def _of_entries(translator: Translator, texts: list[str], machine_id: str) -> Iterator[Finding]:
    keys = [*((text, "") for text in texts), *((message[0], CONTEXT) for message in WORDS.values())]
    for text, context in keys:
        entry = translator.entry_for(text, context)
        if entry is None or entry.is_fuzzy or not entry.forms[0]:
            continue
        if wrong := wrong_placeholders(text, entry):
            message = f"This translation drops or adds {', '.join(wrong)}, and is not used. Correct it."
            yield Code.TRANSLATION_MISSING.at(entry.location, message, machine_id)
        elif not (context and _is_as_shipped(text, entry, translator)):
            then = numbers_in(text, translator.source_language)
            now = max((numbers_in(form, translator.language) for form in entry.forms), key=len)
            if sorted(then) != sorted(now):
                message = (
                    f"The source has the numbers {'; '.join(then) or 'none'}, and its translation "
                    f"{'; '.join(now) or 'none'}. Each is read with its language's marks, "
                    "and shown with a decimal point. Correct it, or waive this in machine.md."
                )
                yield Code.TRANSLATION_NUMBERS.at(entry.location, message, machine_id)


def _is_as_shipped(text: str, entry: Entry, translator: Translator) -> bool:
    shipped = translator.catalogs.shipped
    return shipped is not None and set(entry.forms) <= set(shipped.entries[CONTEXT, text].forms)


def numbers_in(text: str, language: str) -> list[str]:
    """As a reader of that language takes them: 1,500 is not the same in German."""
    from babel import Locale
    from babel.numbers import get_decimal_symbol

    decimal = get_decimal_symbol(Locale.parse(language, sep="-"))

    def mark(found: re.Match[str]) -> str:
        return "" if found[1] not in (decimal, "٫") and len(found[2]) == 3 else "."

    numbers = []
    for written in _NUMBER.findall(unicodedata.normalize("NFKC", text)):
        digits = "".join(str(int(letter)) if letter.isdecimal() else letter for letter in written)
        numbers.append(re.sub(r"^\D", "-", re.sub(r"(?<=\d)(\D)(?=(\d+))", mark, digits)))
    return numbers
