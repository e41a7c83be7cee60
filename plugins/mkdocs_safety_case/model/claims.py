"""Reads whether a user's text claims something, gives a reason, denies it or puts it off."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cache, lru_cache
from itertools import pairwise, takewhile

from mkdocs_safety_case.model.claim_words import IN_EVERY_LANGUAGE, LANGUAGES, Word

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
    """The word lists of one language, ready for looking words up."""

    def __init__(self, lists: Mapping[Word, str]) -> None:
        # By the first word, or its stem with a *: the words that must follow, and the entry's kind.
        self._entries: dict[str, list[tuple[list[str], Word]]] = {}
        for kind, entries in (*lists.items(), *IN_EVERY_LANGUAGE.items()):
            for entry in entries.casefold().split(","):
                first, *rest = entry.split() if entry.isascii() else _entry_words(entry)
                self._entries.setdefault(first, []).append((rest, kind))

    def entries_at(self, word: str) -> list[tuple[list[str], Word]]:
        return [entry for form in _forms(word) for entry in self._entries.get(form, ())]

    def kinds(self, words: Sequence[str]) -> Clause:
        """The part that each word plays. The longest entry wins, so "not applicable" is one word."""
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


def _entry_words(entry: str) -> list[str]:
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
def _languages_warning_of(word: str) -> frozenset[_Vocabulary]:
    return frozenset(
        vocabulary
        for vocabulary in _vocabularies()
        if any(kind not in _SAY_NOTHING_ALONE for _, kind in vocabulary.entries_at(word))
    )


def _readings_of(text: str) -> Iterator[list[Clause]]:
    """The text's clauses, once for each language in which one of its words could deny or postpone."""
    clauses = [words for clause in _CLAUSE_END.split(folded(text)) if (words := _WORD.findall(clause))]
    for vocabulary in {each for words in clauses for word in words for each in _languages_warning_of(word)}:
        yield [vocabulary.kinds(words) for words in clauses]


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
    """Whether a text denies. "Not tested" does, and "No shared wiring" does not."""
    return any(map(_denies, _readings_of(text)))


def postpones(text: str) -> bool:
    return any(map(_postpones, _readings_of(text)))


def _is_bare_answer(clauses: list[Clause]) -> bool:
    """Whether it gives no reason, like "n/a" or "it is not done". "It has none" does give one."""
    words = set(_joined(clauses))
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
    """Whether it says that something failed. "Not met" does, and "not needed" does not."""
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
    """Whether it negates, and has no unknown word that could be a reason. "Never failed" is no denial."""
    return None not in clause and bool(_NEGATIONS.intersection(clause)) and Word.FAILED not in clause


def _follows(clause: Clause, first: Word, then: Collection[Word]) -> bool:
    """Whether a word of `then` comes straight after `first`, apart from fillers."""
    words = [word for word in clause if word not in _BETWEEN]
    return any(word is first and after in then for word, after in pairwise(words))


def _says_none_was_done(opening: Clause) -> bool:
    """True for "No EMC test was done on it", but not for "no confirmed failures", which has no topic."""
    others: Clause = [word for word in opening if word is not Word.TOPIC]
    return _follows(opening, Word.NO, {Word.TOPIC}) and _follows(others, Word.NO, {Word.DONE})


def _stands_among_known(clause: Clause, kind: Word) -> bool:
    """True for "Test failed at 200 MHz", but not for "failed sensors are detected" or "it never failed"."""
    known = _known_start(clause)
    if kind not in known:
        return False
    position = known.index(kind)
    ends_there = position == len(clause) - 1
    return (ends_there or position + 1 < len(known)) and not _NEGATIONS.intersection(known[:position])


def says_undetected(text: str) -> bool:
    """Whether a failure mode's `detection` denies. "Not detected" does; "No signal for 20 ms" does not."""
    return _UNDETECTED.match(text.strip()) is not None


_YES_WORDS = "|".join(word for lists in LANGUAGES.values() for word in lists[Word.YES].split(", "))
# With no mark after them, "si" and "tak" also begin "if" and "as in".
_YES = re.compile(
    rf"(?!(?:si|tak) +\w)(?:{_YES_WORDS})"
    r"(?:$|(?:\s*[,;:.!，、。：；–—]|\s*-+\s|\s)[\s,;:.–—-]*(?P<reason>.*))",
    re.IGNORECASE | re.DOTALL,
)
_TICK = re.compile(rf"true|y|on|ok|x|1|✓|✔|{_YES_WORDS}")
# "No, see later" denies; "No shared wiring" and "No. 4711" justify.
_REST = r"(?:\s*[,:;(].*|\s+[-–—].*)?"
_PLAIN_NO = re.compile(
    rf"(?:false|no|none|null|nil|n/a|n\.a|na|not met|not done|not applicable|not claimed|nein|нет)"
    rf"{_REST}|n|off|0|"
)
_PLAINLY_OPEN = re.compile(rf"(?:not yet|unknown|open|pending){_REST}")
_PLACEHOLDER = re.compile(r"[\W_]*|x{2,}|(?:to[ -]?do(?! (?:el|lo|es|está)\b)|tbd|tbc|fixme)\b.*")
_UNANSWERED = re.compile(rf"(?:{_YES_WORDS}|y) ?(?:/|or) ?\w{{1,4}}")
_DECORATION = " .!?-–—−_*~…\"'“”‘’„«»()[]<>"


class Says(Enum):
    """How a text was read."""

    YES = auto()
    YES_BUT = auto()  # a yes whose reason reads as a denial
    SOMETHING = auto()  # words that neither say yes nor deny
    NO = auto()  # a no that could never be taken for a claim
    NO_IN_OTHER_WORDS = auto()
    BLANK = auto()  # a placeholder
    DENIAL = auto()
    POSTPONEMENT = auto()


@dataclass(frozen=True, slots=True)
class Claim:
    """A user's text, with how it was read. It is true when it claims something.

    Only words other than a bare yes justify it. `earns` marks the text of a key that gives credit, which
    under rule set 2 must start with a yes.
    """

    text: str
    made: bool
    justified: bool
    says: Says = Says.SOMETHING
    reason: str = ""
    earns: bool = False

    def __bool__(self) -> bool:
        return self.made

    def __str__(self) -> str:
        return self.reason or self.text

    @property
    def starts_with_yes(self) -> bool:
        return self.says in (Says.YES, Says.YES_BUT)

    @property
    def is_blank(self) -> bool:
        """Empty, or a dash."""
        return not self.text.strip(" -–—−")

    @property
    def is_denial(self) -> bool:
        """It says no, in words. A dash in a table only says nothing."""
        return self.says in (Says.NO, Says.NO_IN_OTHER_WORDS, Says.DENIAL) and bool(_core_of(self.text))

    def withdrawn(self) -> "Claim":
        return replace(self, made=False, justified=False)


NO_CLAIM = Claim("", made=False, justified=False, says=Says.BLANK)


def _core_of(text: str) -> str:
    return folded(text).strip(_DECORATION)


def _unmade(text: str, says: Says) -> Claim:
    return Claim(text, made=False, justified=False, says=says)


def _is_undecided(text: str) -> bool:
    core = _core_of(text)
    asks = folded(text).rstrip(" )").endswith("?")
    return asks or bool(_UNANSWERED.fullmatch(core)) or postpones(text)


def _after_yes(text: str, reason: str) -> Claim:
    if not _core_of(reason) and "?" not in reason:
        return Claim(text, made=True, justified=False, says=Says.YES)
    if _is_undecided(reason) or _PLACEHOLDER.fullmatch(_core_of(reason)):
        return _unmade(text, Says.POSTPONEMENT)
    hedges = any(clauses[0][0] is Word.HEDGE for clauses in _readings_of(reason))
    says = Says.YES_BUT if denies(reason) or hedges else Says.YES
    # Pages print only the reason, unless that would hide that a yes was given against it.
    shown = reason[:1].upper() + reason[1:] if reason.split()[0].islower() else reason
    return Claim(text, made=True, justified=True, says=says, reason=shown if says is Says.YES else "")


def read_statement(text: str) -> Claim:
    """A source, a measure or an assessment. One that is denied or put off is not there."""
    core = _core_of(text)
    if _PLAIN_NO.fullmatch(core) and not (core == "" and "?" in text):
        return _unmade(text, Says.NO)
    if _PLACEHOLDER.fullmatch(core) or _PLAINLY_OPEN.fullmatch(core):
        return _unmade(text, Says.BLANK)
    if not _UNANSWERED.fullmatch(core) and (yes := _YES.fullmatch(text)):
        return _after_yes(text, yes["reason"] or "")
    if _is_undecided(text):
        return _unmade(text, Says.POSTPONEMENT)
    if _TICK.fullmatch(core):
        return Claim(text, made=True, justified=False)
    if denies(text):
        starts_with_no = any(set(clauses[0]) <= _NEGATIONS for clauses in _readings_of(text))
        return _unmade(text, Says.NO_IN_OTHER_WORDS if starts_with_no else Says.DENIAL)
    return Claim(text, made=True, justified=True)


def read_claim(text: str) -> Claim:
    """A statement that earns credit, or lowers a requirement."""
    return replace(read_statement(text), earns=True)


def read_principles(text: str) -> Claim:
    """Reads `safety_principles`, where "not applied" denies. In another claim it may be the very reason."""
    claim = read_claim(text)
    is_denied = not claim.starts_with_yes and _NOT_FOLLOWED.search(text)
    return replace(_unmade(text, Says.DENIAL), earns=True) if is_denied else claim


def read_evidence(text: str) -> Claim:
    """Reads evidence, where "failed salt spray test" denies. In a measure, "failed sensors ..." does not."""
    return _unmade(text, Says.DENIAL) if _core_of(text).startswith("failed ") else read_statement(text)


def read_reason(text: str) -> Claim:
    """Why something does not apply. Negation is natural here, so only an empty answer is no reason."""
    core = _core_of(text)
    is_bare = any(map(_is_bare_answer, _readings_of(text)))
    if _PLACEHOLDER.fullmatch(core) or core in ("n", "off", "0") or is_bare:
        return _unmade(text, Says.BLANK)
    if _is_undecided(text):
        return _unmade(text, Says.POSTPONEMENT)
    return Claim(text, made=True, justified=not _TICK.fullmatch(core))


def read_exemption(text: str) -> Claim:
    """A reason to set a criterion aside. One that is not met cannot be (ISO 19014-2, 7.4.2)."""
    reason = read_reason(text)
    is_denied = reason and any(map(_admits_failure, _readings_of(text)))
    return _unmade(text, Says.DENIAL) if is_denied else reason


def read_description(text: str) -> Claim:
    """A description earns no credit, so "Off" or "None" is an answer. Only a placeholder is not."""
    given = not _PLACEHOLDER.fullmatch(_core_of(text))
    return Claim(text, made=given, justified=given)
