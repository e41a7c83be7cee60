"""Which planned tests the names in a JUnit report speak of. A pass must be exact, and a failure need not."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

from mkdocs_safety_case.assessment.analysis.planned_tests import words_of
from mkdocs_safety_case.model.case import TestOutcome

_Words = list[str]
# What may follow an id. After anything else the name goes on, and may be that of another test.
_END_OF_AN_ID = re.compile(r"__|[\[\](),:;]| - ")
_PIECE = re.compile(r"\d+|[A-Z]+(?![^\W\dA-Z_])|[^\W\d_][^\W\dA-Z_]*")


def outcomes_by_id(report: Iterable[TestOutcome], ids: Sequence[str]) -> dict[str, set[str]]:
    outcomes = defaultdict(set)
    for ran in report:
        name = f"{ran.class_name} {ran.name}"
        for found in (*_ending(name, ids), *(_within(name, ids) if ran.outcome != "passed" else ())):
            outcomes[found].add(ran.outcome)
    return outcomes


def _words(text: str) -> _Words:
    return words_of(text.casefold())


def _pieces(text: str) -> _Words:
    """As in sf_1_energy, sf1_energy and SF1Energy."""
    return [piece.casefold() for piece in _PIECE.findall(text)]


def _longest_first(ids: Sequence[str], split: Callable[[str], _Words]) -> list[tuple[_Words, str]]:
    return sorted(((split(each), each) for each in ids), key=lambda pair: -len(pair[0]))


def _ending(name: str, ids: Sequence[str]) -> Iterator[str]:
    forms = _longest_first(ids, _words)
    for words in map(_words, _END_OF_AN_ID.split(name)):
        yield from [each for form, each in forms if words[-len(form) :] == form][:1]


def _within(name: str, ids: Sequence[str]) -> Iterator[str]:
    for split in (_words, _pieces):
        words, forms = split(name), _longest_first(ids, split)
        for start in range(len(words)):
            yield from [each for form, each in forms if words[start : start + len(form)] == form][:1]
