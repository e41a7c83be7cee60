"""Keys, choices and ids as people type them."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

_LOOK_ALIKES = str.maketrans("авсекмнорѕтх", "abcekmhopstx")
_TAG_LOOK_ALIKES = _LOOK_ALIKES | str.maketrans("у", "y")
_NO_TAG = re.compile(r"[\W_]*|xx+|tb[dc]|todo|n/a|none")
_SEPARATORS = re.compile(r"[\s_.\-\u2010-\u2015]+")
_SAFE_ID = re.compile(r"\w([\w.\-]{0,78}\w)?")
_RESERVED_ID = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?|index\..*", re.IGNORECASE)


@lru_cache(maxsize=4096)
def key_form(text: str) -> str:
    """`Safe state` and `safe-state` are both `safe_state`."""
    return _SEPARATORS.sub("_", text.strip().casefold())


@lru_cache(maxsize=4096)
def _choice_form(text: str) -> str:
    plain = unicodedata.normalize("NFKC", text).casefold().translate(_LOOK_ALIKES)
    return _SEPARATORS.sub("", plain)


def find_choice(text: str, choices: Iterable[str], prefixes: Iterable[str] = ()) -> str | None:
    """The choice that `text` spells, in any case, with or without one of the prefixes."""
    if text.lstrip().startswith(("-", ".")):
        # Without its separator, -1 would pass as 1.
        return None
    typed = _choice_form(text)
    spellings = {typed, *(typed.removeprefix(prefix) for prefix in prefixes)}
    return next((choice for choice in choices if _choice_form(choice) in spellings), None)


def did_you_mean(text: str, known: Iterable[str]) -> str:
    """A sentence, with its leading space, that names the nearest known word; or nothing."""
    by_form = {word.casefold(): word for word in known}
    nearest = difflib.get_close_matches(text.casefold()[:100], by_form, n=1)
    return f" Did you mean '{by_form[nearest[0]]}'?" if nearest else ""


def not_a_choice(text: str, choices: Iterable[str]) -> str:
    listed = list(choices)
    return f"'{text}' is not one of: {', '.join(listed)}.{did_you_mean(text, listed)}"


@lru_cache(maxsize=20_000)
def tag_form(tag: str) -> str:
    """`-Y1`, `y1` and `Y 1` are one tag. A placeholder is no tag, and gives an empty text."""
    plain = "".join(unicodedata.normalize("NFKC", tag).casefold().split())
    visible = "".join(letter for letter in plain if unicodedata.category(letter) != "Cf")
    form = re.sub("[\u2010-\u2015\u2212]", "-", visible).lstrip("-")
    return "" if _NO_TAG.fullmatch(form) else form.translate(_TAG_LOOK_ALIKES)


def is_safe_id(text: str) -> bool:
    """Whether the id can be a folder name on every system."""
    return bool(_SAFE_ID.fullmatch(text)) and not _RESERVED_ID.fullmatch(text)


def natural_order(text: str) -> tuple[list[str], str]:
    """A sort key that puts SF-2 before SF-10."""
    pieces = re.split(r"(\d+)", text.casefold())
    return [piece.zfill(12) if piece.isdigit() else piece for piece in pieces], text


def count_of(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
