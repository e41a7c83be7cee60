"""gettext's PO files, through Babel. Its parser passes over much, so the lines are checked first."""

import gettext
import re
import unicodedata
from collections.abc import Callable

from babel.messages import catalog as po
from babel.messages.pofile import PoFileError, PoFileParser, unescape

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import InputError
from mkdocs_safety_case.model.languages import Catalog, Entry, Key, in_one_line
from mkdocs_safety_case.model.messages import Message, formula, msg, sentences
from mkdocs_safety_case.model.origin import Location

_LINE = re.compile(r'(?:(?:msgctxt|msgid|msgid_plural|msgstr(?:\[\d\])?) +)?"(?:[^"\\]|\\.)*"|#.*|')
_CONTROL = re.compile(r"[\x00-\x1f]")


class _Messages(po.Catalog):
    """A catalog that refuses a second entry for one text, which Babel would drop without a word."""

    file = ""

    def __setitem__(self, id: str | tuple[str, ...] | list[str], message: po.Message) -> None:
        if id and (first := self.get(id, message.context)):
            text = msg("This text has an entry at line {line} too. Keep one.", line=first.lineno or 1)
            raise Code.DUPLICATE_ID.error(Location(self.file, message.lineno or 1), text)
        super().__setitem__(id, message)


def key_of(message: po.Message) -> Key:
    return message.context or "", in_one_line(message.id if isinstance(message.id, str) else message.id[0])


def _as_shown(form: str) -> str:
    """A translation without control characters. One that shows nothing, such as a thin space, is empty."""
    text = _CONTROL.sub(" ", form).strip()
    return text if any(unicodedata.category(letter)[0] in "LNPS" for letter in text) else ""


def forms_of(message: po.Message) -> tuple[str, ...]:
    return (message.string or "",) if isinstance(message.string, str | None) else tuple(message.string)


def parse_po(text: str, file: str, language: str) -> po.Catalog:
    """Reads a PO file strictly. Its header may differ from `language` only in region or script."""
    lines = [line.strip() for line in text.split("\n")]
    for number, line in enumerate(lines, 1):
        if not _LINE.fullmatch(line):
            raise _unreadable(
                file, number, msg("Each text needs a quote at both ends, and \\ before any within.")
            )
    messages = _Messages(locale=language.replace("-", "_"), fuzzy=False)
    messages.file = file
    parser = PoFileParser(messages, abort_invalid=True)
    try:
        parser.parse("" if line.startswith("#~|") else line for line in lines)
    except PoFileError as error:
        # Babel gives its reason only as text, with the line added.
        reason = formula("{reason}.", reason=str(error).rpartition(" on ")[0])
        raise _unreadable(file, error.lineno + 1, reason) from None
    except (ValueError, LookupError, AssertionError):
        raise _unreadable(file, parser.offset + 1, msg("This entry is not whole, or not valid.")) from None
    stated = (messages.locale_identifier or language).replace("_", "-")
    if re.split("[-@.]", stated)[0].casefold() != language.partition("-")[0]:
        message = msg(
            "The file's header says that it is in {stated}, and its name {language}. Correct one.",
            stated=stated,
            language=language,
        )
        raise Code.INVALID_VALUE.error(Location(file, _line_of("Language:", lines)), message)
    for each in messages:
        _take_back_previous_text(each)
    return messages


def _take_back_previous_text(message: po.Message) -> None:
    """Restores a fuzzy entry's earlier text (#|), which Babel reads as a translator's comment."""
    previous = [line for line in message.user_comments if line.startswith("| ")]
    message.user_comments = [line for line in message.user_comments if line not in previous]
    if previous and message.fuzzy:
        message.previous_id = ["".join(unescape(line[line.find('"') :]) for line in previous)]


def _unreadable(file: str, line: int, reason: Message) -> InputError:
    message = sentences(msg("This is not a line of a PO file."), reason)
    return Code.UNREADABLE_FILE.error(Location(file, line), message)


def _line_of(header: str, lines: list[str]) -> int:
    return next((number for number, line in enumerate(lines, 1) if header in line), 1)


def plural_of(messages: po.Catalog, text: str, file: str) -> Callable[[int], int]:
    try:
        form_for = gettext.c2py(messages.plural_expr)
        if all(0 <= form_for(count) < messages.num_plurals for count in range(200)):
            return form_for
    except (ValueError, ArithmeticError):
        pass
    here = Location(file, _line_of("Plural-Forms", text.split("\n")))
    message = msg("Plural-Forms cannot be used. Delete the line to get the usual ones.")
    raise Code.INVALID_VALUE.error(here, message)


def read_catalog(text: str, file: str, language: str) -> Catalog:
    messages = parse_po(text, file, language)
    entries = {
        key_of(each): Entry(
            tuple(map(_as_shown, forms_of(each))), each.fuzzy, Location(file, each.lineno or 1)
        )
        for each in messages
        if each.id
    }
    return Catalog(entries, plural_of(messages, text, file))
