"""Keys, choices and ids as people type them."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from mkdocs_safety_case.model.messages import NO_MESSAGE, Message, listed, msg, sentences

_LOOK_ALIKES = str.maketrans("авсекмнорѕтх", "abcekmhopstx")
_TAG_LOOK_ALIKES = _LOOK_ALIKES | str.maketrans("у", "y")
_NO_TAG = re.compile(r"[\W_]*|xx+|tb[dc]|todo|n/a|none")
_SEPARATORS = re.compile(r"[\s_.\-\u2010-\u2015]+")
_DOUBLED = re.compile(r"(.)\1")
_SHORTEST_WORD, _LONGEST_SYMBOL, _LONG_WORD = 4, 5, 8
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


def suggestion(text: str, known: Iterable[str]) -> Message:
    """Names the one word of which `text` is a slip of the pen, or else is empty.

    Likeness is not enough: `mttf` is like `mttfd`, and `S1` like `S2`, and to follow such advice would
    change a result.
    """
    typed, words = _pieces(text[:100]), {word: _pieces(word) for word in known}
    same = [
        word
        for word, pieces in words.items()
        if "".join(pieces) == "".join(typed) and _digits(pieces) == _digits(typed)
    ]
    meant = same or [word for word, pieces in words.items() if _is_mistyped(typed, pieces)]
    is_clear = len(meant) == 1 and not text.startswith("-")
    return msg("Did you mean '{word}'?", word=meant[0]) if is_clear else NO_MESSAGE


def _pieces(text: str) -> list[str]:
    """Its words and numbers, the latter without leading zeros."""
    return [piece.lstrip("0") or "0" for piece in re.findall(r"\d+|[^\W\d_]+", text.casefold())]


def _digits(pieces: list[str]) -> list[str]:
    return [piece for piece in pieces if piece.isdigit()]


def _is_mistyped(typed: list[str], meant: list[str]) -> bool:
    """Whether the two differ only by a stray digit, or by a slip in one word."""
    if typed[:-1] == meant and len(meant) == 1:
        # A stray digit after a name that has none.
        return len(meant[0]) > 1 and meant[0].isalpha() and len(typed[-1]) == 1 and typed[-1].isdigit()
    if len(typed) != len(meant):
        return False
    differing = [(one, other) for one, other in zip(typed, meant, strict=True) if one != other]
    if len(differing) != 1:
        return False
    ((one, other),) = differing
    # Another number is another thing.
    return one.isalpha() and other.isalpha() and _is_slip(one, other)


def _is_slip(typed: str, meant: str) -> bool:
    """Whether one word is a typing error for the other. In a short symbol each letter counts: mttr, mttf."""
    if len(meant) < _SHORTEST_WORD:
        return False
    swapped = (meant[:at] + meant[at + 1] + meant[at] + meant[at + 2 :] for at in range(len(meant) - 1))
    if typed in swapped or f"{typed}s" == meant or _DOUBLED.sub(r"\1", typed) == _DOUBLED.sub(r"\1", meant):
        return True
    if len(meant) <= _LONGEST_SYMBOL:
        return False
    if typed == f"{meant}s":
        return True
    # One letter more, less or other; but not the first or last, where a prefix or an ending sits.
    # In a word of middling length another letter is often another word: paused is not passed.
    edits = [(1, 0), (0, 1), *([(1, 1)] if len(meant) >= _LONG_WORD else [])]
    return any(
        typed[:at] == meant[:at] and typed[at + extra :] == meant[at + lacking :] != ""
        for at in range(1, len(meant))
        for extra, lacking in edits
    )


def not_a_choice(text: str, choices: Iterable[str]) -> Message:
    known = list(choices)
    refusal = msg("'{text}' is not one of: {choices}.", text=text, choices=listed(known))
    return sentences(refusal, suggestion(text, known))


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


@lru_cache(maxsize=20_000)
def natural_order(text: str) -> tuple[tuple[str, ...], str]:
    """A sort key that puts SF-2 before SF-10."""
    pieces = re.split(r"(\d+)", text.casefold())
    return tuple(piece.zfill(12) if piece.isdigit() else piece for piece in pieces), text
