"""Text that claims something, gives a reason, or says nothing."""

import re
from dataclasses import dataclass, replace
from enum import Enum, auto

from mkdocs_safety_case.model.claims import denials
from mkdocs_safety_case.model.claims.vocabulary import folded
from mkdocs_safety_case.model.claims.words import LANGUAGES, Word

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
    """True when it claims something. Only words other than a bare yes justify it.

    `earns` marks the text of a key that gives credit, which under rule set 2 must start with a yes.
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


def _nothing(text: str, says: Says) -> Claim:
    return Claim(text, made=False, justified=False, says=says)


def _is_undecided(text: str) -> bool:
    core = _core_of(text)
    asks = folded(text).rstrip(" )").endswith("?")
    return asks or bool(_UNANSWERED.fullmatch(core)) or denials.postpones(text)


def _after_yes(text: str, reason: str) -> Claim:
    if not _core_of(reason) and "?" not in reason:
        return Claim(text, made=True, justified=False, says=Says.YES)
    if _is_undecided(reason) or _PLACEHOLDER.fullmatch(_core_of(reason)):
        return _nothing(text, Says.POSTPONEMENT)
    says = Says.YES_BUT if denials.denies(reason) or denials.hedges(reason) else Says.YES
    # Pages print only the reason, unless that would hide that a yes was given against it.
    shown = reason[:1].upper() + reason[1:] if reason.split()[0].islower() else reason
    return Claim(text, made=True, justified=True, says=says, reason=shown if says is Says.YES else "")


def read_statement(text: str) -> Claim:
    """A source, a measure or an assessment. One that is denied or put off is not there."""
    core = _core_of(text)
    if _PLAIN_NO.fullmatch(core) and not (core == "" and "?" in text):
        return _nothing(text, Says.NO)
    if _PLACEHOLDER.fullmatch(core) or _PLAINLY_OPEN.fullmatch(core):
        return _nothing(text, Says.BLANK)
    if not _UNANSWERED.fullmatch(core) and (yes := _YES.fullmatch(text)):
        return _after_yes(text, yes["reason"] or "")
    if _is_undecided(text):
        return _nothing(text, Says.POSTPONEMENT)
    if _TICK.fullmatch(core):
        return Claim(text, made=True, justified=False)
    if denials.denies(text):
        return _nothing(text, Says.NO_IN_OTHER_WORDS if denials.starts_with_no(text) else Says.DENIAL)
    return Claim(text, made=True, justified=True)


def read_claim(text: str) -> Claim:
    """A statement that earns credit, or lowers a requirement."""
    return replace(read_statement(text), earns=True)


def read_principles(text: str) -> Claim:
    """Here "not applied" denies. Of a voltage, in another claim, it may be the very reason."""
    claim = read_claim(text)
    is_denied = not claim.starts_with_yes and denials.says_not_followed(text)
    return replace(_nothing(text, Says.DENIAL), earns=True) if is_denied else claim


def read_evidence(text: str) -> Claim:
    """Here "failed salt spray test" denies. As a measure, "failed sensors are detected" does not."""
    return _nothing(text, Says.DENIAL) if _core_of(text).startswith("failed ") else read_statement(text)


def read_reason(text: str) -> Claim:
    """Why something does not apply. Negation is natural here, so only an empty answer is no reason."""
    core = _core_of(text)
    if _PLACEHOLDER.fullmatch(core) or core in ("n", "off", "0") or denials.is_bare_answer(text):
        return _nothing(text, Says.BLANK)
    if _is_undecided(text):
        return _nothing(text, Says.POSTPONEMENT)
    return Claim(text, made=True, justified=not _TICK.fullmatch(core))


def read_exemption(text: str) -> Claim:
    """A reason to set a criterion aside. One that is not met cannot be (ISO 19014-2, 7.4.2)."""
    reason = read_reason(text)
    return _nothing(text, Says.DENIAL) if reason and denials.admits_failure(text) else reason


def read_description(text: str) -> Claim:
    """A description earns no credit, so "Off" or "None" is an answer. Only a placeholder is not."""
    given = not _PLACEHOLDER.fullmatch(_core_of(text))
    return Claim(text, made=given, justified=given)
