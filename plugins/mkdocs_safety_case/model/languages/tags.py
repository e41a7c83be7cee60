"""The names of languages, such as de or pt-BR."""

import re
from typing import Annotated

from mkdocs_safety_case.model.fields import SCALAR, from_text

ENGLISH = "en"
_TAG = re.compile(r"([a-z]{2,3})(?:[-_]([a-z]{4}))?(?:[-_]([a-z]{2}|\d{3}))?", re.IGNORECASE | re.ASCII)


def read_language(text: str) -> str:
    """As the web spells it."""
    if text.strip() == ENGLISH:
        return ENGLISH
    # Only now, since most cases need no locale data.
    from babel import Locale, UnknownLocaleError

    advice = f"'{text}' is not the code of a language. Write one such as de, sv, pt-BR or zh-Hant."
    if (found := _TAG.fullmatch(text.strip())) is None:
        raise ValueError(advice)
    language, script, region = found.groups("")
    tag = "-".join(filter(None, (language.lower(), script.title(), region.upper())))
    try:
        Locale.parse(tag, sep="-")
    except (UnknownLocaleError, ValueError):
        raise ValueError(advice) from None
    return tag


Language = Annotated[str, from_text(read_language), SCALAR]


def is_east_asian(language: str) -> bool:
    return language.partition("-")[0] in ("zh", "ja", "ko")
