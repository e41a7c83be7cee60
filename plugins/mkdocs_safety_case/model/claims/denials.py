"""Tells a denial and a postponement from a reason that merely holds a "no"."""

import re
from collections.abc import Collection
from itertools import pairwise, takewhile

from mkdocs_safety_case.model.claims.vocabulary import Clause, readings_of
from mkdocs_safety_case.model.claims.words import Word

_NEGATIONS = {Word.NO, Word.NOT, Word.NOT_APPLICABLE}
_UNDETECTED = re.compile(
    r"(?:\w+ ){0,2}?(?:(?:not|no|never|cannot be|nicht|keine?|non|pas(?: de)?|aucune|ej|ingen)[ -]|un|in|o)"
    r"(?:detect|diagnos|found|erk[ae]nn|entdeck|détect|upptäck|detekt)",
    re.IGNORECASE,
)
_NOT_FOLLOWED = re.compile(
    r"^\W*(?:[^\W\d]+ ){0,4}?(?:not|never|\w+n't|nicht|non|pas|ej|inte) (?:\w+ ){0,2}?"
    r"(?:follow|appl|observ|adher|respect|eingehalten|angew[ae]nd|befolgt|beachtet|suivi|följ|tillämp)",
    re.IGNORECASE,
)
_BETWEEN = (Word.FILLER, Word.YET)


def denies(text: str) -> bool:
    """As in: "Not tested" denies. "No shared wiring" does not."""
    return any(map(_denies, readings_of(text)))


def postpones(text: str) -> bool:
    return any(map(_postpones, readings_of(text)))


def admits_failure(text: str) -> bool:
    """As in: "Not met", as against "not needed"."""
    return any(map(_admits_failure, readings_of(text)))


def hedges(text: str) -> bool:
    """It starts with a word such as "but" or "if"."""
    return any(clauses[0][0] is Word.HEDGE for clauses in readings_of(text))


def starts_with_no(text: str) -> bool:
    """Its first clause is a no, and nothing else."""
    return any(set(clauses[0]) <= _NEGATIONS for clauses in readings_of(text))


def is_bare_answer(text: str) -> bool:
    """As in: "No", "n/a" or "not done", with nothing that says why."""
    return any(_is_bare(set(_joined(clauses))) for clauses in readings_of(text))


def _is_bare(words: set[Word | None]) -> bool:
    """As a reason, "it has none" says what the machine lacks. "It is not done" says nothing."""
    if words <= _NEGATIONS:
        return True
    is_about_work = Word.FAILED in words or (Word.DONE in words and bool(words & _NEGATIONS))
    return is_about_work and words <= {*_NEGATIONS, *_BETWEEN, Word.DONE, Word.FAILED}


def _denies(clauses: list[Clause]) -> bool:
    opening = _known_start(clauses[0])
    return (
        _is_only_negation(clauses[0])
        or _is_only_negation(_joined(clauses))
        or Word.NOT_APPLICABLE in opening
        or _follows(opening, Word.NOT, {Word.NEEDED})
        or _follows(opening, Word.NO, {Word.QUALITY})
        or _says_none_was_done(opening)
        or any(map(_says_it_failed, clauses))
    )


def _admits_failure(clauses: list[Clause]) -> bool:
    opening = _known_start(clauses[0])
    if Word.NOT_APPLICABLE in opening:
        return False
    lacks = _follows(opening, Word.NO, {Word.TOPIC, Word.QUALITY}) and _denies(clauses[:1])
    return lacks or any(map(_says_it_failed, clauses))


def _says_it_failed(clause: Clause) -> bool:
    return (
        Word.DENIED in clause
        or _follows(clause, Word.NOT, {Word.DONE, Word.QUALITY})
        or _stands_among_known(clause, Word.FAILED)
    )


def _postpones(clauses: list[Clause]) -> bool:
    first = clauses[0]
    if None not in first and Word.ROUTINE not in first and first[0] is Word.WILL:
        return True
    if any(None not in words and Word.UNDECIDED in words for words in (first, _joined(clauses))):
        return True
    return any(
        Word.DEFERRED in clause
        or (clause[-1] is Word.PENDING and not _NEGATIONS.intersection(clause))
        or (Word.ROUTINE not in clause and _stands_among_known(clause, Word.PENDING))
        or (Word.YET in clause and _denies([clause]))
        or (Word.ROUTINE not in clause and _follows(clause, Word.WILL, {Word.DONE}))
        or (Word.ROUTINE not in clause and _stands_among_known(clause, Word.LATER))
        for clause in clauses
    )


def _joined(clauses: list[Clause]) -> Clause:
    return [word for clause in clauses for word in clause]


def _known_start(clause: Clause) -> Clause:
    return list(takewhile(lambda word: word is not None, clause))


def _is_only_negation(clause: Clause) -> bool:
    """Every word is known, so it names nothing that could be a reason. "Never failed" is no denial."""
    return None not in clause and bool(_NEGATIONS.intersection(clause)) and Word.FAILED not in clause


def _follows(clause: Clause, first: Word, then: Collection[Word]) -> bool:
    words = [word for word in clause if word not in _BETWEEN]
    return any(word is first and after in then for word, after in pairwise(words))


def _says_none_was_done(opening: Clause) -> bool:
    """As in: "No EMC test was done on it". With no topic between, it is "no confirmed failures"."""
    others: Clause = [word for word in opening if word is not Word.TOPIC]
    return _follows(opening, Word.NO, {Word.TOPIC}) and _follows(others, Word.NO, {Word.DONE})


def _stands_among_known(clause: Clause, kind: Word) -> bool:
    """As in: "Test failed at 200 MHz", but neither "failed sensors are detected" nor "it never failed"."""
    known = _known_start(clause)
    if kind not in known:
        return False
    position = known.index(kind)
    ends_there = position == len(clause) - 1
    return (ends_there or position + 1 < len(known)) and not _NEGATIONS.intersection(known[:position])


def says_undetected(text: str) -> bool:
    """For a failure mode's `detection` only: "No signal for 20 ms" is one, and "Not detected" is none."""
    return _UNDETECTED.match(text.strip()) is not None


def says_not_followed(text: str) -> bool:
    """For `safety_principles` only."""
    return _NOT_FOLLOWED.search(text) is not None
