"""Gives a text in one language, or says that it cannot."""

import re
from dataclasses import dataclass

from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.languages.catalogs import Catalog, Catalogs, Entry, english_plural, in_one_line
from mkdocs_safety_case.model.languages.tags import ENGLISH
from mkdocs_safety_case.model.languages.words import CONTEXT, WORDS, Message

PLACEHOLDER = re.compile(r"\{\w+\}|%\(\w+\)[sd]|%[sd]\b|\[\[[^\]]+\]\]")


def wrong_placeholders(source: str, entry: Entry) -> list[str]:
    """Those that a form drops or adds."""
    needed = set(PLACEHOLDER.findall(source))
    return sorted({each for form in entry.forms if form for each in needed ^ set(PLACEHOLDER.findall(form))})


def is_current(message: Message, entry: Entry | None, catalog: Catalog) -> bool:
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
