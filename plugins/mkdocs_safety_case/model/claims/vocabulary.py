"""Splits a text into clauses, and names the kind of each word in each language that it may be in."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, lru_cache

from mkdocs_safety_case.model.claims.words import IN_EVERY_LANGUAGE, LANGUAGES, Word

# None stands for a word that is in no list.
Clause = list[Word | None]
# Chinese and Japanese have no spaces, so each of their letters is a word.
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff"
_WORD = re.compile(rf"[{_UNSPACED}]|[^\W_{_UNSPACED}]+")
_CLAUSE_END = re.compile(r"[,;:!?()\[\]、。–—]|\s-+\s|(?<=\w{3})\.\s")
_SAY_NOTHING_ALONE = (Word.TOPIC, Word.FILLER, Word.DONE, Word.QUALITY, Word.NEEDED, Word.ROUTINE, Word.YET)


def folded(text: str) -> str:
    plain = unicodedata.normalize("NFKC", text).casefold().replace("ё", "е")
    return " ".join(re.sub(r"(?:(?<=\bcan)|n)['’]t\b", " not", plain).split())


class _Vocabulary:
    def __init__(self, lists: Mapping[Word, str]) -> None:
        # By the first word, or its stem with a *: the words that must follow, and the entry's kind.
        self._entries: dict[str, list[tuple[list[str], Word]]] = {}
        for kind, entries in (*lists.items(), *IN_EVERY_LANGUAGE.items()):
            for entry in entries.casefold().split(","):
                first, *rest = entry.split() if entry.isascii() else _spelt(entry)
                self._entries.setdefault(first, []).append((rest, kind))

    def entries_at(self, word: str) -> list[tuple[list[str], Word]]:
        return [entry for form in _forms(word) for entry in self._entries.get(form, ())]

    def kinds(self, words: Sequence[str]) -> Clause:
        """The longest entry wins, so that "not applicable" is one."""
        kinds: Clause = []
        position = 0
        while position < len(words):
            word, position = words[position], position + 1
            fitting = [
                (rest, kind)
                for rest, kind in self.entries_at(word)
                if _begins_with(words[position : position + len(rest)], rest)
            ]
            if fitting:
                rest, kind = max(fitting, key=lambda entry: len(entry[0]))
                kinds.append(kind)
                position += len(rest)
            else:
                kinds.append(Word.TOPIC if word.isdigit() else None)
        return kinds


def _spelt(entry: str) -> list[str]:
    return re.findall(rf"(?:{_WORD.pattern})\*?", entry)


@lru_cache(maxsize=4096)
def _forms(word: str) -> tuple[str, ...]:
    return (word, *(f"{word[:length]}*" for length in range(min(len(word), 20), 2, -1)))


def _begins_with(words: Sequence[str], entry: Sequence[str]) -> bool:
    return len(words) == len(entry) and all(e in _forms(w) for w, e in zip(words, entry, strict=True))


@cache
def _vocabularies() -> list[_Vocabulary]:
    return [_Vocabulary(lists) for lists in LANGUAGES.values()]


@lru_cache(maxsize=20_000)
def _alerted_by(word: str) -> frozenset[_Vocabulary]:
    return frozenset(
        vocabulary
        for vocabulary in _vocabularies()
        if any(kind not in _SAY_NOTHING_ALONE for _, kind in vocabulary.entries_at(word))
    )


def readings_of(text: str) -> Iterator[list[Clause]]:
    """The text's clauses, once for each language in which one of its words could deny or postpone."""
    clauses = [words for clause in _CLAUSE_END.split(folded(text)) if (words := _WORD.findall(clause))]
    for vocabulary in {each for words in clauses for word in words for each in _alerted_by(word)}:
        yield [vocabulary.kinds(words) for words in clauses]
