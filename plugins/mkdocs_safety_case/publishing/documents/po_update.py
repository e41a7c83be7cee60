"""A language's PO file, brought up to date. A translation that is out of use is kept at its end."""

import datetime
import difflib
import io
import re
from collections.abc import Mapping

from babel.messages import catalog as po
from babel.messages.pofile import write_po

from mkdocs_safety_case.model.languages import CONTEXT, WORDS, Catalog, Forms
from mkdocs_safety_case.model.messages import Message, msg
from mkdocs_safety_case.reading.formats.po_files import forms_of, key_of, parse_po, plural_of

_HEADER = (
    msg("The texts of the operator's manual. 'safety-case translate' updates this file."),
    msg(
        'An entry that is empty or marked fuzzy ("needs work") is not used. '
        "Keep each {{placeholder}} as it is."
    ),
)
_OF_OURS = msg("Fixed words of the manual")
_MODEL_TRANSLATED = msg("Fixed words of the manual, first filled in by a language model. Check them.")
# Babel would fill these with its examples, or with the clock.
_UNFILLED = re.compile(
    r'^"(?:[\w-]+: .*(?:EMAIL@ADDRESS|LL@li.org|YEAR-MO-DA)|POT-Creation-Date|Generated-By).*\n', re.MULTILINE
)


def updated_po(
    text: str, file: str, language: str, texts: Mapping[str, Message | str], shipped: Catalog | None
) -> str:
    """The file's new content. `text` is its present one, and `texts` are the user's, each with a hint."""
    old = parse_po(text, file, language)
    spare = {key_of(each): each for each in (*old.obsolete.values(), *old) if each.id and _has_work(each)}
    new = _with_header_of(old, language, is_new=not text.strip())
    translated = {
        source: forms_of(each)[0]
        for (context, source), each in spare.items()
        if not context and any(forms_of(each))
    }
    for source, hint in texts.items():
        _add(new, (source,), None, spare.pop(("", source), None) or _suggested(source, translated), hint)
    form_for = plural_of(new, text, file)
    counts = [next((n for n in range(1, 200) if form_for(n) == form), 100) for form in range(new.num_plurals)]
    for message in WORDS.values():
        entry = shipped.entries.get((CONTEXT, message[0])) if shipped else None
        earlier = spare.pop((CONTEXT, message[0]), None)
        if earlier is None and entry and shipped:
            # The file may count its plural forms otherwise than ours does.
            forms = [entry.forms[shipped.plural(count)] for count in counts] if message[1:] else entry.forms
            earlier = po.Message("", forms)
        _add(new, message, CONTEXT, earlier, _MODEL_TRANSLATED if entry else _OF_OURS)
    new.obsolete.update(spare.items())
    output = io.BytesIO()
    write_po(output, new, width=0, no_location=True, include_previous=True)
    return _UNFILLED.sub("", output.getvalue().decode()).rstrip() + "\n"


def _has_work(message: po.Message) -> bool:
    return any(forms_of(message)) or bool(message.user_comments)


def _with_header_of(old: po.Catalog, language: str, *, is_new: bool) -> po.Catalog:
    new = po.Catalog(fuzzy=False, creation_date=datetime.datetime.fromtimestamp(0, datetime.UTC))
    new.mime_headers = old.mime_headers
    new.locale, new.charset = language.replace("-", "_"), "utf-8"
    new.project, new.version = ("Operator's", "manual") if is_new else (old.project, old.version)
    new.header_comment = "\n".join(f"# {line}" for line in _HEADER) if is_new else old.header_comment
    return new


def _suggested(source: str, translated: Mapping[str, str]) -> po.Message | None:
    """The translation of a like text, marked as needing work."""
    for earlier in difflib.get_close_matches(source, translated, n=1):
        return po.Message(source, translated[earlier], flags=["fuzzy"], previous_id=earlier)
    return None


def _add(
    new: po.Catalog, message: Forms, context: str | None, earlier: po.Message | None, hint: Message | str
) -> None:
    forms = forms_of(earlier) if earlier else ()
    count = new.num_plurals if message[1:] else 1
    padded = (*forms, *[""] * count)[:count]
    added = new.add(
        message if message[1:] else message[0],
        padded if message[1:] else padded[0],
        auto_comments=[str(hint)],
        user_comments=earlier.user_comments if earlier else (),
        previous_id=earlier.previous_id if earlier else (),
        context=context,
    )
    # Babel takes "50 % of" for a format, and Poedit would then refuse its translation.
    added.flags = (added.flags - {"python-format"}) | ({"fuzzy"} if earlier and earlier.fuzzy else set())
