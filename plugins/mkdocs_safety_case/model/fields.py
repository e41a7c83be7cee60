"""The types of the values in a record, each read from the raw text, and the base of all records."""

import datetime
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, lru_cache
from typing import Annotated, Any, TypeVar, get_args

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    InstanceOf,
    Tag,
    model_validator,
)
from pydantic.json_schema import SkipJsonSchema
from pydantic_core import core_schema

from mkdocs_safety_case.model import claims
from mkdocs_safety_case.model.claims import Claim
from mkdocs_safety_case.model.keys import Group, Key, Role, Unit
from mkdocs_safety_case.model.levels import Level
from mkdocs_safety_case.model.messages import Message, msg, verbatim
from mkdocs_safety_case.model.origin import NOWHERE, Location, Origin, RawMapping, RawText
from mkdocs_safety_case.model.quantities import (
    CYCLE_TIME,
    CYCLES,
    CYCLES_PER_YEAR,
    DAYS_PER_YEAR,
    DURATION,
    HOURS_PER_DAY,
    LIFETIME,
    MISSION_TIME,
    NUMBER,
    RATE,
    SHARE,
    read_lifetime,
)
from mkdocs_safety_case.model.spelling import find_choice, is_safe_id, not_a_choice

T = TypeVar("T")
K = TypeVar("K")
# No key that a user types can collide with these: keys are folded to lower case.
ORIGIN_KEY = "Origin"
BODY_KEY = "Body"
_ONE_VALUE = msg(
    "One value is expected here, not a list or a group of keys. "
    "If it is text with a colon or brackets, put it in straight quotes."
)


class Fields(BaseModel):
    """A group of keys that remembers where each was written."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)
    origin: SkipJsonSchema[InstanceOf[Origin]] = Field(
        default=NOWHERE, validation_alias=ORIGIN_KEY, repr=False
    )

    @model_validator(mode="before")
    @classmethod
    def _keep_origin(cls, data: object) -> object:
        if not isinstance(data, RawMapping):
            return data
        data.model = cls
        return {**data, ORIGIN_KEY: Origin(data.location, data.key_locations, BODY_KEY in data, data.caveat)}

    def at(self, key: str = "") -> Location:
        """The line of a key, or of the group where the key is absent."""
        return self.origin.key_locations.get(key, self.origin.location)

    @classmethod
    def declared_keys(cls) -> Mapping[str, Key]:
        """The keys that a user may write, in order."""
        return _declared_keys(cls)

    @classmethod
    def known_keys(cls) -> list[str]:
        return list(cls.declared_keys())

    @classmethod
    def keys_in(cls, kind: Group | Role) -> tuple[str, ...]:
        return tuple(name for name, key in cls.declared_keys().items() if kind in (key.group, key.role))


@cache
def _declared_keys(model: type[Fields]) -> dict[str, Key]:
    keys = {}
    for name, field in model.model_fields.items():
        if field.validation_alias is None:
            key = next((each for each in field.metadata if isinstance(each, Key)), None)
            if key is None:
                raise TypeError(
                    f"Declare {model.__name__}.{name} with the function of its role, such as `design`."
                )
            keys[name] = replace(key, name=name, unit=_unit_in([*field.metadata, field.annotation]))
    return keys


def label_of(name: str) -> Message:
    """What a reader sees for a key of any record. If that is not one label, it is the key in words."""
    models: list[type[Fields]] = [Fields]
    for model in models:
        models += model.__subclasses__()
    labels = {key.label for model in models if (key := model.declared_keys().get(name))}
    return labels.pop() if len(labels) == 1 else verbatim(name.replace("_", " "))


def _unit_in(types: Iterable[object]) -> Unit | None:
    units = (each if isinstance(each, Unit) else _unit_in(get_args(each)) for each in types)
    return next(filter(None, units), None)


class FromText:
    """Makes a field read its value from the text as typed. Editors are offered its `choices`, if any."""

    def __init__(
        self, read: Callable[[str], object], choices: tuple[str, ...] = (), *, needs_line: bool = False
    ) -> None:
        # A case repeats the same few values thousands of times.
        self.read = read if needs_line else lru_cache(maxsize=1024)(read)
        self.choices = choices

    def _validate(self, value: object) -> object:
        if not isinstance(value, str):
            raise ValueError(_ONE_VALUE)
        return self.read(value)

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        return core_schema.no_info_plain_validator_function(self._validate)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        if not self.choices:
            return {"type": ["string", "number", "boolean"]}
        # Editors complete the list, and must not reject the other spellings that we accept.
        return {"anyOf": [{"enum": list(map(str, self.choices))}, {"type": ["string", "number"]}]}


def one_of(choices: Iterable[str], prefixes: tuple[str, ...] = (), **synonyms: str) -> FromText:
    """Makes a field take one of a list of words, in any of the usual spellings."""
    words = tuple(choices)

    def read(text: str) -> str:
        found = find_choice(text, [*words, *synonyms], prefixes)
        if found is None:
            raise ValueError(not_a_choice(text, words))
        return synonyms.get(found, found)

    return FromText(read, words)


def _trimmed(read: Callable[[str], object]) -> FromText:
    return FromText(lambda text: read(text.strip()))


@dataclass(frozen=True, slots=True)
class Reference:
    """The id of another record, or the name of a file."""

    id: str
    location: Location


def _read_reference(text: str) -> Reference:
    location = text.location if isinstance(text, RawText) else NOWHERE.location
    return Reference(unicodedata.normalize("NFC", text.strip()), location)


def _read_id(text: str) -> str:
    name = unicodedata.normalize("NFC", text.strip())
    if not is_safe_id(name):
        message = msg(
            "'{text}' is unsafe as a file name or address. Use up to 80 letters and digits with "
            "- _ or . between them, and no name that Windows reserves, such as CON.",
            text=text,
        )
        raise ValueError(message)
    return name


def read_flag(text: str) -> bool:
    if find_choice(text, ("true", "yes", "y", "on", "1")):
        return True
    if find_choice(text, ("false", "no", "n", "off", "0")):
        return False
    raise ValueError(msg("'{text}' is neither yes nor no.", text=text))


def _read_count(text: str) -> int:
    number = NUMBER.read(text)
    if number.denominator != 1:
        raise ValueError(msg("'{text}' is not a whole number.", text=text))
    return int(number)


def _read_date(text: str) -> datetime.date:
    if year_first := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[T ][\d:.+Z-]+)?", text.strip()):
        year, month, day = map(int, year_first.groups())
    elif year_last := re.fullmatch(r"(\d\d?)([-/.])(\d\d?)\2(\d{4})", text.strip()):
        day, month, year = int(year_last[1]), int(year_last[3]), int(year_last[4])
        if year_last[2] != "." and day != month and max(day, month) <= 12:
            message = msg(
                "'{text}' is ambiguous: day and month could be either way round. Write YYYY-MM-DD.", text=text
            )
            raise ValueError(message)
        if month > 12:
            day, month = month, day
    else:
        raise ValueError(msg("'{text}' is not a date. Write YYYY-MM-DD.", text=text))
    try:
        return datetime.date(year, month, day)
    except ValueError:
        raise ValueError(msg("'{text}' is not a day of the calendar. Write YYYY-MM-DD.", text=text)) from None


def _as_list(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


class _OrJustOne:
    """Tells editors that one item may stand for a list."""

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        listed = handler(schema)
        return {"anyOf": [listed, listed["items"]]}


def _form_of(value: object) -> str:
    """Tells the two forms of a key apart. The tags cannot be mistaken for keys or positions."""
    return "Text" if isinstance(value, str) else "Keys"


Many = Annotated[tuple[T, ...], BeforeValidator(_as_list), _OrJustOne()]
TextOrKeys = Annotated[Annotated[T, Tag("Text")] | Annotated[K, Tag("Keys")], Discriminator(_form_of)]
Text = Annotated[str, _trimmed(str)]
Id = Annotated[str, FromText(_read_id)]
Ref = Annotated[Reference, FromText(_read_reference, needs_line=True)]
Credit = Annotated[Claim, _trimmed(claims.read_claim)]
Principles = Annotated[Claim, _trimmed(claims.read_principles)]
Evidence = Annotated[Claim, _trimmed(claims.read_evidence)]
Statement = Annotated[Claim, _trimmed(claims.read_statement)]
Reason = Annotated[Claim, _trimmed(claims.read_reason)]
Description = Annotated[Claim, _trimmed(claims.read_description)]
Flag = Annotated[bool, FromText(read_flag)]
Count = Annotated[int, FromText(_read_count)]
Date = Annotated[datetime.date, FromText(_read_date)]
LevelName = Annotated[Level, one_of(Level, ("mplr", "mpl", "plr", "pl", "agpl"))]
YEARS, PER_HOUR, PERCENT, SECONDS = msg("years"), msg("per hour"), verbatim("%"), verbatim("s")
Lifetime = Annotated[Fraction, FromText(read_lifetime), Unit("years", YEARS, LIFETIME)]
MissionTime = Annotated[Fraction, FromText(MISSION_TIME.read), Unit("years", YEARS, MISSION_TIME)]
Rate = Annotated[Fraction, FromText(RATE.read), Unit("/h", PER_HOUR, RATE)]
Cycles = Annotated[Fraction, FromText(CYCLES.read), Unit("", msg("cycles"), CYCLES)]
CyclesPerYear = Annotated[Fraction, FromText(CYCLES_PER_YEAR.read), Unit("", msg("a year"), CYCLES_PER_YEAR)]
Share = Annotated[Fraction, FromText(SHARE.read), Unit("%", PERCENT, SHARE)]
Duration = Annotated[Fraction, FromText(DURATION.read), Unit("s", SECONDS, DURATION)]
CycleTime = Annotated[Fraction, FromText(CYCLE_TIME.read), Unit("s", SECONDS, CYCLE_TIME)]
DaysPerYear = Annotated[Fraction, FromText(DAYS_PER_YEAR.read)]
HoursPerDay = Annotated[Fraction, FromText(HOURS_PER_DAY.read)]
Number = Annotated[Fraction, FromText(NUMBER.read)]
