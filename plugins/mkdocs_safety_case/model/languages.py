"""Languages, their translations, and our own words in the operator's manual."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Annotated

from mkdocs_safety_case.model.fields import FromText
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.messages import msg
from mkdocs_safety_case.model.origin import Location

ENGLISH = "en"
_TAG = re.compile(r"([a-z]{2,3})(?:[-_]([a-z]{4}))?(?:[-_]([a-z]{2}|\d{3}))?", re.IGNORECASE | re.ASCII)


def read_language(text: str) -> str:
    """A language's code as the web spells it, such as pt-BR."""
    if text.strip() == ENGLISH:
        return ENGLISH
    # Only now, since most cases need no locale data.
    from babel import Locale, UnknownLocaleError

    advice = msg(
        "'{text}' is not the code of a language. Write one such as de, sv, pt-BR or zh-Hant.", text=text
    )
    if (found := _TAG.fullmatch(text.strip())) is None:
        raise ValueError(advice)
    language, script, region = found.groups("")
    tag = "-".join(filter(None, (language.lower(), script.title(), region.upper())))
    try:
        Locale.parse(tag, sep="-")
    except (UnknownLocaleError, ValueError):
        raise ValueError(advice) from None
    return tag


Language = Annotated[str, FromText(read_language)]


def is_east_asian(language: str) -> bool:
    return language.partition("-")[0] in ("zh", "ja", "ko")


# An entry's context, which is empty for a user's text, and its source text.
Key = tuple[str, str]


@dataclass(frozen=True, slots=True)
class Entry:
    """The translation of one text. `is_fuzzy` is gettext's mark for one that needs work."""

    forms: tuple[str, ...]
    is_fuzzy: bool
    location: Location


def english_plural(count: int) -> int:
    return int(count != 1)


@dataclass(frozen=True)
class Catalog:
    """The translations in one PO file. With a `fault`, it has no entries."""

    entries: Mapping[Key, Entry] = field(default_factory=dict)
    plural: Callable[[int], int] = english_plural
    fault: Finding | None = None


@dataclass(frozen=True)
class Catalogs:
    """The project's and our catalog of one language. `file` is where the project's is, or would be."""

    file: str
    own: Catalog | None = None
    shipped: Catalog | None = None


def in_one_line(text: str) -> str:
    """A text without its line breaks, so that wrapping it anew outdates no translation."""
    return " ".join(filter(None, text.replace("\n", " ").replace("\t", " ").split(" ")))


# Sets them apart from a user's text of the same words.
CONTEXT = "mkdocs-safety-case"
# With a second form, a message has a plural that follows {n}.
Forms = tuple[str, ...]
# The English is the id in users' PO files, so it must not change.
WORDS: dict[str, Forms] = {
    "title": ("Operator's manual",),
    "introduction": (
        "This section of the manual lists the machine's safety functions, the parts they rely on, "
        "and the work that keeps them effective.",
    ),
    "functions": ("Safety functions",),
    "warning": ("WARNING",),
    "parts": ("Safety-related parts",),
    "do_not_alter": ("Do not alter, bypass or remove these parts.",),
    "approved_parts": (
        "Replace them only with parts that the manufacturer has approved. "
        "Any other change can stop a safety function from working.",
    ),
    "part": ("Part",),
    "mark": ("Mark",),
    "location": ("Location",),
    "part_number": ("Part number",),
    "needed_for": ("Needed for",),
    "schedule": ("Maintenance, tests and inspections",),
    "operator": ("Work for the operator",),
    "service": ("Work for service personnel",),
    "no_interval": ("Interval not given",),
    "replace": ("Replace: {part}",),
    "year": ("Every year",),
    "month": ("Every month",),
    "day": ("Every day",),
    "years": ("Every {n} year", "Every {n} years"),
    "months": ("Every {n} month", "Every {n} months"),
    "days": ("Every {n} day", "Every {n} days"),
    "or_hours": (
        "{interval} or {n} operating hour, whichever comes first",
        "{interval} or {n} operating hours, whichever comes first",
    ),
    "too_often": ("More often than once a day",),
    "mission_time": (
        "The safety functions were assessed for {n} year of use.",
        "The safety functions were assessed for {n} years of use.",
    ),
    "after_mission_time": (
        "After that, have the safety-related parts replaced, "
        "or have the machine assessed again by its manufacturer.",
    ),
    "draft": ("DRAFT, not for release",),
    "untranslated": ("The texts marked with △ are not translated. Do not give this manual to operators.",),
    "contents": ("Contents",),
    "page": ("Page",),
    "revision": ("revision {revision}",),
}
