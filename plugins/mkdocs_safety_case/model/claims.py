"""Text that claims something, and the denials and placeholders that claim nothing."""

import re
from dataclasses import dataclass

_AFFIRMATION = re.compile(r"true|yes|y|on|ok|x|1|ja|да|✓|✔")
_DENIAL_WORDS = (
    r"false|no|none|null|nil|n/a|n\.a|na|not met|not yet|not done|not applicable|not claimed"
    r"|unknown|open|pending|nein|нет"
)
# "No, see later" denies; "No shared wiring" and "No. 4711" justify.
_DENIAL = re.compile(rf"(?:{_DENIAL_WORDS})(?:\s*[,:;(].*|\s+[-–—].*)?|n|off|0")
_PLACEHOLDER = re.compile(r"[\W_]*|x{2,}|(?:to[ -]?do|tbd|tbc|fixme)\b.*")
_DECORATION = " .!?-–—−_*~…\"'“”‘’„«»()[]<>"


@dataclass(frozen=True, slots=True)
class Claim:
    """True when it claims something. Only words other than a bare yes justify it."""

    text: str
    made: bool
    justified: bool

    def __bool__(self) -> bool:
        return self.made

    def __str__(self) -> str:
        return self.text


NO_CLAIM = Claim("", made=False, justified=False)


def _core_of(text: str) -> str:
    return " ".join(text.casefold().split()).strip(_DECORATION)


def read_claim(text: str) -> Claim:
    core = _core_of(text)
    if _AFFIRMATION.fullmatch(core):
        return Claim(text, made=True, justified=False)
    made = not (_DENIAL.fullmatch(core) or _PLACEHOLDER.fullmatch(core))
    return Claim(text, made=made, justified=made)


def read_description(text: str) -> Claim:
    """A description earns no credit, so "Off" or "None" is an answer. Only a placeholder is not."""
    given = not _PLACEHOLDER.fullmatch(_core_of(text))
    return Claim(text, made=given, justified=given)
