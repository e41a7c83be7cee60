"""Gives the texts of the operator's manual in each language, and reports missing or faulty translations."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from mkdocs_safety_case.assessment.parts.maintenance import ListedPart, Manual, manual_of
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
from mkdocs_safety_case.model.messages import Message, formula, listed, msg, plural


def has_a_name(part: ListedPart) -> bool:
    """Whether the part has a name of its own, and not only its tag or its component's id."""
    return part.name not in (part.tag, part.component and part.component.id)


def texts_of(machine: MachineResult, manual: Manual) -> dict[str, Message]:
    """The user's texts in the manual, each with a hint for the translator."""
    texts: dict[str, Message] = {}
    for text, hint in _texts(machine, manual):
        if any(letter.isalpha() for letter in text):
            texts.setdefault(in_one_line(text), hint)
    return texts


def _texts(machine: MachineResult, manual: Manual) -> Iterator[tuple[str, Message]]:
    yield machine.machine.title, msg("The machine's name")
    yield machine.machine.notice, msg("A line at the top of every page")
    for name, result in machine.functions.items():
        function = result.function
        yield function.title, msg("The name of the safety function {id}", id=name)
        if function.operator:
            yield function.operator.text, msg("What the operator is told of {id}", id=name)
        for each in function.instructions:
            yield each.warning, msg("A warning, of {id}", id=name)
            yield each.text, msg("A paragraph, of {id}", id=name)
            yield from ((step, msg("A numbered step, of {id}", id=name)) for step in each.steps)
            yield each.caption, msg("The words under a picture, of {id}", id=name)
    for part in manual.parts:
        yield part.name if has_a_name(part) else "", msg("The name of a part")
        yield part.location, msg("Where a part is on the machine")
    for task in (each.written for each in manual.tasks if each.written):
        yield task.task, msg("A task of maintenance or inspection")
        yield task.interval.text if task.interval else "", msg("How often a task is done")


PLACEHOLDER = re.compile(r"\{\w+\}|%\(\w+\)[sd]|%[sd]\b|\[\[[^\]]+\]\]")


def _wrong_placeholders(source: str, entry: Entry) -> list[str]:
    """The placeholders that a translation drops or adds."""
    needed = set(PLACEHOLDER.findall(source))
    return sorted({each for form in entry.forms if form for each in needed ^ set(PLACEHOLDER.findall(form))})


def _is_current(message: Forms, entry: Entry | None, catalog: Catalog) -> bool:
    """Whether a translation may be used. It need not have the plural that French has for millions."""
    if entry is None or entry.is_fuzzy or _wrong_placeholders(message[0], entry):
        return False
    needed = max(map(catalog.plural, range(200))) + 1 if len(message) > 1 else 1
    return len(entry.forms) >= needed and all(entry.forms[:needed])


@dataclass(frozen=True)
class Translator:
    """Looks texts up in one language. It gives None where there is no current translation."""

    language: str
    source_language: str
    catalogs: Catalogs

    @classmethod
    def of(cls, case: MachineCase, language: str) -> "Translator":
        return cls(language, case.machine.language, case.catalogs.get(language, Catalogs("")))

    def entry_for(self, text: str, context: str = "") -> Entry | None:
        """The entry in the project's own file, current or not."""
        own = self.catalogs.own
        return own.entries.get((context, in_one_line(text))) if own else None

    def text(self, text: str) -> str | None:
        if self.language == self.source_language or not any(letter.isalpha() for letter in text):
            return text
        entry = self.entry_for(text)
        return entry.forms[0] if entry and _is_current((text,), entry, Catalog()) else None

    def word(self, name: str, count: int = 1) -> str | None:
        """One of our words, with its placeholders. Past 100, the last two digits choose the plural."""
        message = WORDS[name]
        for catalog in filter(None, (self.catalogs.own, self.catalogs.shipped)):
            entry = catalog.entries.get((CONTEXT, message[0]))
            if entry and _is_current(message, entry, catalog):
                return entry.forms[
                    catalog.plural(count if count < 200 else 100 + count % 100) if len(message) > 1 else 0
                ]
            if entry and any(entry.forms):
                # Somebody doubts ours, or has begun to correct it.
                return None
        return english_word(name, count) if self.language.partition("-")[0] == ENGLISH else None

    def model_translated_words(self) -> list[str]:
        """Our words that are still as we ship them, translated by a language model."""
        shipped = Translator(self.language, self.source_language, Catalogs("", None, self.catalogs.shipped))
        return [name for name in WORDS if self.catalogs.shipped and self.word(name) == shipped.word(name)]


def english_word(name: str, count: int) -> str:
    return WORDS[name][english_plural(count) if len(WORDS[name]) > 1 else 0]


_NUMBER = re.compile(r"(?:(?<!\w)[-−–](?=\d))?\d+(?:[.,٫]\d+|[ '’\u00a0\u202f٬]\d{3}(?!\d))*")
_MOST_NAMED = 3


def translation_findings(machine: MachineResult) -> Iterator[Finding]:
    texts = list(texts_of(machine, manual_of(machine)))
    for language, catalogs in machine.case.catalogs.items():
        translator = Translator.of(machine.case, language)
        if catalogs.own and catalogs.own.fault:
            yield catalogs.own.fault
        theirs = texts if language != machine.machine.language else []
        yield from _of_entries(translator, theirs, machine.id)
        if missing := missing_texts(translator, theirs):
            shortened = (text if len(text) < 40 else f"{text[:36]} ..." for text in missing[:_MOST_NAMED])
            named = listed(formula("'{text}'", text=text) for text in shortened)
            message = plural(
                "The manual in {language} lacks a current translation of {count} text: {texts}. "
                "Run 'safety-case translate', and complete {file}.",
                "The manual in {language} lacks a current translation of {count} texts: {texts}. "
                "Run 'safety-case translate', and complete {file}.",
                len(missing),
                language=language,
                texts=msg("{texts}, and more", texts=named) if missing[_MOST_NAMED:] else named,
                file=catalogs.file,
            )
            here = machine.machine.at("language" if language == machine.machine.language else "languages")
            yield Code.TRANSLATION_MISSING.at(here, message, machine.id, about=language)


def missing_texts(translator: Translator, texts: list[str]) -> list[str]:
    ours = [message[0] for name, message in WORDS.items() if translator.word(name) is None]
    return [*(text for text in texts if translator.text(text) is None), *ours]


def _of_entries(translator: Translator, texts: list[str], machine_id: str) -> Iterator[Finding]:
    keys = [*((text, "") for text in texts), *((message[0], CONTEXT) for message in WORDS.values())]
    for text, context in keys:
        entry = translator.entry_for(text, context)
        if entry is None or entry.is_fuzzy or not entry.forms[0]:
            continue
        about = (translator.language, text, context) if context else (translator.language, text)
        if wrong := listed(_wrong_placeholders(text, entry)):
            message = msg("This translation drops or adds {names}, and is not used. Correct it.", names=wrong)
            yield Code.TRANSLATION_MISSING.at(entry.location, message, machine_id, about=about)
        elif not (context and _is_as_shipped(text, entry, translator)):
            then = numbers_in(text, translator.source_language)
            now = max((numbers_in(form, translator.language) for form in entry.forms), key=len)
            if sorted(then) != sorted(now):
                message = msg(
                    "The source has the numbers {source}, and its translation {translation}. "
                    "Each is read with its language's marks, and shown with a decimal point. "
                    "Correct it, or waive this in machine.md.",
                    source=listed(then, "; ") or msg("none"),
                    translation=listed(now, "; ") or msg("none"),
                )
                yield Code.TRANSLATION_NUMBERS.at(entry.location, message, machine_id, about=about)


def _is_as_shipped(text: str, entry: Entry, translator: Translator) -> bool:
    shipped = translator.catalogs.shipped
    return shipped is not None and set(entry.forms) <= set(shipped.entries[CONTEXT, text].forms)


def numbers_in(text: str, language: str) -> list[str]:
    """The numbers of a text, as a reader of that language takes them: in German, 1,500 is 1.5."""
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
