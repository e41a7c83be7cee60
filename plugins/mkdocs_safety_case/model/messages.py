"""What the product says, kept as data until it is shown.

    msg("{tag} lasts {mttfd}. Use a longer-lived part.", tag=part.tag, mttfd=Years(mttfd))

The first argument is a whole sentence in English, and is its id for gettext, so it must be a literal.
To decide something, look at the facts or compare messages; never look at their text.
"""

import datetime
import gettext
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from mkdocs_safety_case.model import display
from mkdocs_safety_case.model.origin import Location

_ROLES = ("design", "claim", "requirement", "editorial", "administrative")
_MARKERS = ("msg", "unfilled", "_error", "_warning", "_note", *_ROLES)
# The functions that mark a sentence for gettext, each with the positions of its English forms.
KEYWORDS = {"plural": (1, 2), **dict.fromkeys(_MARKERS, (1,))}
# Babel takes one sentence from each call, so the help of the keys needs a second pass.
HELP_KEYWORDS = dict.fromkeys(_ROLES, (2,))


@dataclass(frozen=True, slots=True)
class Audience:
    """Whom a message is shown to: their language, and whether they read a page or a terminal."""

    language: gettext.NullTranslations
    on_page: bool = False


TERMINAL = Audience(gettext.NullTranslations())
PAGE = Audience(TERMINAL.language, on_page=True)


class Message:
    """Words and figures that are not text yet. `str` gives them in English, as the terminal prints them.

    Never change one. They are not frozen, since a large case makes so many that `check` would feel it.
    """

    __slots__ = ()

    def shown(self, audience: Audience) -> str:
        raise NotImplementedError

    def __str__(self) -> str:
        return self.shown(TERMINAL)


# A `str` is a name, or the user's own text, and is never translated. A `Fraction` must say what it is.
Argument = Message | str | int | datetime.date | Location


def shown(value: Argument, audience: Audience) -> str:
    return value.shown(audience) if isinstance(value, Message) else str(value)


@dataclass(slots=True)
class Sentence(Message):
    """A text with named placeholders, and their values. Write it with `msg`, `plural` or `formula`."""

    template: str
    arguments: Mapping[str, Argument]
    translatable: bool = True
    # The English for several, and how many there are.
    several: tuple[str, int] | None = None

    def shown(self, audience: Audience) -> str:
        template = self.template
        if self.several:
            template = audience.language.ngettext(template, *self.several)
        elif self.translatable:
            template = audience.language.gettext(template)
        if audience is TERMINAL:
            # `format` takes `str` of each argument.
            return template.format_map(self.arguments)
        return template.format_map({name: shown(value, audience) for name, value in self.arguments.items()})

    def __hash__(self) -> int:
        return hash((self.template, frozenset(self.arguments.items())))


@dataclass(slots=True, unsafe_hash=True)
class Series(Message):
    """Items with a separator between them. Without items it is false, and shows nothing."""

    items: tuple[Argument, ...]
    separator: Message | str

    def shown(self, audience: Audience) -> str:
        return shown(self.separator, audience).join([shown(item, audience) for item in self.items])

    def __bool__(self) -> bool:
        return bool(self.items)


@dataclass(slots=True, unsafe_hash=True)
class ByPlace(Message):
    """The terminal gives the key that one must type, where a page gives its name."""

    in_terminal: Argument
    on_page: Argument

    def shown(self, audience: Audience) -> str:
        return shown(self.on_page if audience.on_page else self.in_terminal, audience)


def msg(template: str, /, **arguments: Argument) -> Message:
    """A whole sentence, or a label that stands alone. Write a literal brace twice."""
    return Sentence(template, arguments)


def plural(one: str, several: str, count: int, /, **arguments: Argument) -> Message:
    """A sentence whose form follows a number, which it can name as {count}."""
    return Sentence(one, {"count": count, **arguments}, several=(several, count))


def unfilled(template: str, /) -> str:
    """Marks a text for gettext that becomes a `Sentence` only later, when its arguments are known."""
    return template


def formula(template: str, /, **arguments: Argument) -> Message:
    """Symbols and punctuation around its arguments, with no word to translate."""
    return Sentence(template, arguments, translatable=False)


def verbatim(text: Argument) -> Message:
    """A name or a text of the user's, where a message is expected."""
    return Series((text,) if text != "" else (), "")


def listed(items: Iterable[Argument], separator: Message | str = ", ") -> Message:
    return Series(tuple(items), separator)


def sentences(*messages: Message | None) -> Message:
    """One after the other, less those that are empty."""
    return Series(tuple(filter(None, messages)), " ")


NO_MESSAGE = listed(())
AND, OR = msg(" and "), msg(" or ")


@dataclass(slots=True, eq=False)
class Figure(Message):
    """A calculated number, rounded down. Two figures of one kind are equal if they round alike."""

    value: Fraction | int

    def rounded(self) -> str:
        return display.figure(self.value)

    def shown(self, audience: Audience) -> str:
        return self.rounded()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Figure) and type(self) is type(other) and self.rounded() == other.rounded()

    def __hash__(self) -> int:
        return hash(self.rounded())


class Given(Figure):
    """An input, with the digits that it was given with."""

    def rounded(self) -> str:
        return display.given(self.value)


class Term(Figure):
    """A term of a sum, rounded to the nearest."""

    def rounded(self) -> str:
        return display.term(Fraction(self.value))


class PerHour(Figure):
    """A failure rate, rounded up."""

    def rounded(self) -> str:
        return display.rate(Fraction(self.value))


class Percent(Figure):
    """A share, with its sign."""

    def rounded(self) -> str:
        return display.percent(self.value)


class Seconds(Figure):
    """A time in ms, s or h."""

    def rounded(self) -> str:
        return display.duration(Fraction(self.value))


class Years(Figure):
    """A lifetime, with its unit."""

    def shown(self, audience: Audience) -> str:
        # gettext counts in whole numbers, and a fraction takes the form for several.
        count = int(self.value) if self.value.denominator == 1 else 2
        return plural("{number} year", "{number} years", count, number=self.rounded()).shown(audience)
