"""The types of the values in a record, each read from the raw text, and the base of all records."""

import datetime
import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Annotated, Any, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    InstanceOf,
    PlainValidator,
    WithJsonSchema,
    model_validator,
)
from pydantic.json_schema import SkipJsonSchema
from pydantic_core import core_schema

from mkdocs_safety_case.model import quantities
from mkdocs_safety_case.model.claims import (
    Claim,
    read_claim,
    read_description,
    read_evidence,
    read_principles,
    read_reason,
    read_statement,
)
from mkdocs_safety_case.model.levels import Level
from mkdocs_safety_case.model.origin import NOWHERE, Location, Origin, RawMapping, RawText
from mkdocs_safety_case.model.spelling import find_choice, is_safe_id, not_a_choice

T = TypeVar("T")
# No key that a user types can collide with these: keys are folded to lower case.
ORIGIN_KEY = "Origin"
BODY_KEY = "Body"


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
    def known_keys(cls) -> list[str]:
        return [name for name, field in cls.model_fields.items() if field.validation_alias is None]


def optional(description: str, default: object = None) -> Any:
    return Field(default=default, description=description)


def required(description: str) -> Any:
    return Field(description=description)


def from_text(read: Callable[[str], object], *, needs_line: bool = False) -> PlainValidator:
    # A case repeats the same few values thousands of times.
    read = read if needs_line else lru_cache(maxsize=1024)(read)

    def validate(value: object) -> object:
        if not isinstance(value, str):
            raise ValueError(
                "One value is expected here, not a list or a group of keys. "
                "If it is text with a colon or brackets, put it in straight quotes."
            )
        return read(value)

    return _FromText(validate)


class _FromText(PlainValidator):
    def __get_pydantic_core_schema__(self, source_type: Any, handler: Any) -> Any:
        """pydantic would work out twice for each key how to serialise it, which slows every start."""
        if source_type in (str, bool, int):
            return core_schema.no_info_plain_validator_function(self.func)  # type: ignore[arg-type]
        return super().__get_pydantic_core_schema__(source_type, handler)


def one_of(choices: Iterable[str], prefixes: tuple[str, ...] = (), **synonyms: str) -> "_Choice":
    return _Choice(tuple(choices), prefixes, tuple(synonyms.items()))


@dataclass(frozen=True)
class _Choice:
    choices: tuple[str, ...]
    prefixes: tuple[str, ...]
    synonyms: tuple[tuple[str, str], ...]

    def read(self, text: str) -> str:
        synonyms = dict(self.synonyms)
        found = find_choice(text, [*self.choices, *synonyms], self.prefixes)
        if found is None:
            raise ValueError(not_a_choice(text, self.choices))
        return synonyms.get(found, found)

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        return from_text(self.read).__get_pydantic_core_schema__(source, handler)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        # Editors complete the list, and must not reject the other spellings that we accept.
        return {"anyOf": [{"enum": list(map(str, self.choices))}, {"type": ["string", "number"]}]}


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
        raise ValueError(
            f"'{text}' is unsafe as a file name or address. Use up to 80 letters and digits with "
            "- _ or . between them, and no name that Windows reserves, such as CON."
        )
    return name


def read_flag(text: str) -> bool:
    found = find_choice(text, ("true", "yes", "y", "on", "1", "false", "no", "n", "off", "0"))
    if found is None:
        raise ValueError(f"'{text}' is neither yes nor no.")
    return found in ("true", "yes", "y", "on", "1")


def _read_count(text: str) -> int:
    number = quantities.NUMBER.read(text)
    if number.denominator != 1:
        raise ValueError(f"'{text}' is not a whole number.")
    return int(number)


def _read_date(text: str) -> datetime.date:
    if year_first := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[T ][\d:.+Z-]+)?", text.strip()):
        year, month, day = map(int, year_first.groups())
    elif year_last := re.fullmatch(r"(\d\d?)([-/.])(\d\d?)\2(\d{4})", text.strip()):
        day, month, year = int(year_last[1]), int(year_last[3]), int(year_last[4])
        if year_last[2] != "." and day != month and max(day, month) <= 12:
            raise ValueError(
                f"'{text}' is ambiguous: day and month could be either way round. Write YYYY-MM-DD."
            )
        if month > 12:
            day, month = month, day
    else:
        raise ValueError(f"'{text}' is not a date. Write YYYY-MM-DD.")
    try:
        return datetime.date(year, month, day)
    except ValueError:
        raise ValueError(f"'{text}' is not a day of the calendar. Write YYYY-MM-DD.") from None


def _as_list(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


class _OrJustOne:
    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        listed = handler(schema)
        return {"anyOf": [listed, listed["items"]]}


SCALAR = WithJsonSchema({"type": ["string", "number", "boolean"]})
Many = Annotated[tuple[T, ...], BeforeValidator(_as_list), _OrJustOne()]
Text = Annotated[str, from_text(lambda text: str(text).strip()), SCALAR]
Id = Annotated[str, from_text(_read_id), SCALAR]
Ref = Annotated[Reference, from_text(_read_reference, needs_line=True), SCALAR]
Credit = Annotated[Claim, from_text(lambda text: read_claim(str(text).strip())), SCALAR]
Principles = Annotated[Claim, from_text(lambda text: read_principles(str(text).strip())), SCALAR]
Evidence = Annotated[Claim, from_text(lambda text: read_evidence(str(text).strip())), SCALAR]
Statement = Annotated[Claim, from_text(lambda text: read_statement(str(text).strip())), SCALAR]
Reason = Annotated[Claim, from_text(lambda text: read_reason(str(text).strip())), SCALAR]
Description = Annotated[Claim, from_text(lambda text: read_description(str(text).strip())), SCALAR]
Flag = Annotated[bool, from_text(read_flag), SCALAR]
Count = Annotated[int, from_text(_read_count), SCALAR]
Date = Annotated[datetime.date, from_text(_read_date), SCALAR]
LevelName = Annotated[Level, one_of(Level, ("mplr", "mpl", "plr", "pl", "agpl"))]
Lifetime = Annotated[Fraction, from_text(quantities.read_lifetime), SCALAR]
MissionTime = Annotated[Fraction, from_text(quantities.MISSION_TIME.read), SCALAR]
Rate = Annotated[Fraction, from_text(quantities.RATE.read), SCALAR]
Cycles = Annotated[Fraction, from_text(quantities.CYCLES.read), SCALAR]
CyclesPerYear = Annotated[Fraction, from_text(quantities.CYCLES_PER_YEAR.read), SCALAR]
Share = Annotated[Fraction, from_text(quantities.SHARE.read), SCALAR]
Duration = Annotated[Fraction, from_text(quantities.DURATION.read), SCALAR]
CycleTime = Annotated[Fraction, from_text(quantities.CYCLE_TIME.read), SCALAR]
DaysPerYear = Annotated[Fraction, from_text(quantities.DAYS_PER_YEAR.read), SCALAR]
HoursPerDay = Annotated[Fraction, from_text(quantities.HOURS_PER_DAY.read), SCALAR]
Number = Annotated[Fraction, from_text(quantities.NUMBER.read), SCALAR]


def text_or_keys(value: object) -> str:
    """Tells the two forms of a key apart. The tags cannot be mistaken for keys or positions."""
    return "Text" if isinstance(value, str) else "Keys"
