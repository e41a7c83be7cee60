"""How wide text is, where a long word may break, and which way it runs. Widths are in ems."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from math import fsum

BREAK = "\u200b"
_HAN_AND_KANA = "\u3041-\u30ff\u3400-\u9fff"
# A line may break between any two Chinese or Japanese letters.
WORD = re.compile(f"[{_HAN_AND_KANA}]|[^ \t\n{BREAK}{_HAN_AND_KANA}]+")
_PIECE = re.compile(r"[^-/\\_.,]+[-/\\_.,]?|.")
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff]")
# A full stop ends it only before Latin text.
_SENTENCE = re.compile(r".+?(?=[.;] [A-Za-z]|\Z)", re.DOTALL)
_SPACE = 0.3
_CODE_LETTER = 0.5


class Lettering:
    """Typst lets a word that is too long run over its neighbour, or off the sheet."""

    def __init__(self, widths: Mapping[str, float]) -> None:
        self._widths = widths
        self.width = lru_cache(maxsize=50_000)(self._width)
        self.extent = lru_cache(maxsize=20_000)(self._extent)

    def _width(self, word: str, is_code: bool = False) -> float:
        least = _CODE_LETTER if is_code else 0
        return fsum(max(least, self._widths.get(letter) or _guessed_width(letter)) for letter in word)

    def _extent(self, text: str, is_code: bool = False) -> tuple[float, float]:
        """The widest word, and the whole on one line."""
        words = [self.width(word, is_code) for word in WORD.findall(text)]
        return max(words, default=0), fsum(words) + _SPACE * text.strip().count(" ")

    def fitted(self, text: str, room: float, is_code: bool = False) -> str:
        """Only a word that is wider than the room gets breaks, since they hinder a search for it."""
        if self.extent(text, is_code)[0] <= room:
            return text
        return WORD.sub(lambda word: self._broken(word[0], room, is_code), text)

    def _broken(self, word: str, room: float, is_code: bool) -> str:
        result, used = [], 0.0
        for piece in _PIECE.findall(word):
            for part in [piece] if self.width(piece, is_code) <= room else piece:
                width = self.width(part, is_code)
                if used and used + width > room and not unicodedata.category(part[0]).startswith("M"):
                    result.append(BREAK)
                    used = 0
                result.append(part)
                used += width
        return "".join(result)


def _guessed_width(letter: str) -> float:
    if unicodedata.category(letter) in ("Mn", "Cf"):
        return 0
    return 0.7 if _RIGHT_TO_LEFT.match(letter) else 1


def runs_right_to_left(text: str) -> bool | None:
    """By its first letter, as HTML's dir="auto" decides; None if it has no letter."""
    kinds = (unicodedata.bidirectional(letter) for letter in text)
    return next((kind != "L" for kind in kinds if kind in ("L", "R", "AL")), None)


def isolated(text: str) -> str:
    """In a line that runs left to right, a phrase that runs the other way keeps its own order."""
    if text.isascii() or not _RIGHT_TO_LEFT.search(text):
        return text
    return _SENTENCE.sub(lambda sentence: _with_its_phrase_isolated(sentence[0]), text)


def _with_its_phrase_isolated(sentence: str) -> str:
    """The phrase reaches to the sentence's end, or else to its last such letter, if most of it is in them."""
    letters = [found.start() for found in _RIGHT_TO_LEFT.finditer(sentence)]
    for end in (len(sentence.rstrip()), letters[-1] + 1) if letters else ():
        phrase = sentence[letters[0] : end]
        if len(letters) == len(phrase.replace(" ", "")):
            break
        if 2 * len(letters) > sum(map(str.isalpha, phrase)):
            return f"{sentence[: letters[0]]}\u2067{phrase}\u2069{sentence[end:]}"
    return sentence
