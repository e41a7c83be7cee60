"""What is missing or doubtful in the translations of a machine's manuals."""

import re
import unicodedata
from collections.abc import Iterator

from mkdocs_safety_case.assessment.languages.texts import texts_of
from mkdocs_safety_case.assessment.languages.translator import Translator, wrong_placeholders
from mkdocs_safety_case.assessment.parts.manual import manual_of
from mkdocs_safety_case.assessment.results.machines import MachineResult
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.languages.catalogs import Entry
from mkdocs_safety_case.model.languages.words import CONTEXT, WORDS
from mkdocs_safety_case.model.spelling import count_of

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
