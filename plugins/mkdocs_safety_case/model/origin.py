"""Where a value was written, and raw values that remember it."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mkdocs_safety_case.model.messages import Message
else:
    # The messages import this module, and pydantic looks up the names in Origin's annotations.
    Message = object


@dataclass(frozen=True, slots=True)
class Location:
    """A line of a file, or a row of a sheet. `file` is relative to the path that was loaded."""

    file: str
    line: int = 1
    sheet: str | None = None

    def __str__(self) -> str:
        if self.sheet is not None:
            return f"{self.file}, sheet {self.sheet}, row {self.line}"
        return f"{self.file}:{self.line}"

    @classmethod
    def within(cls, file: str, text: str, position: int) -> "Location":
        """The line of a position in a file's text."""
        return cls(file, text.count("\n", 0, position) + 1)

    def on_line(self, line: int) -> "Location":
        return replace(self, line=line)


class RawText(str):
    """A value exactly as typed."""

    location: Location

    @classmethod
    def at(cls, text: str, location: Location) -> "RawText":
        raw = cls(text)
        raw.location = location
        return raw


class RawMapping(dict[str, Any]):
    """Keys and raw values, with the line of each key."""

    def __init__(self, location: Location, caveat: "Message | None" = None) -> None:
        super().__init__()
        self.location = location
        self.key_locations: dict[str, Location] = {}
        # Set during validation, so that an unknown key can be compared with the known ones.
        self.model: type[Any] | None = None
        self.caveat = caveat

    @classmethod
    def of(cls, key: str, value: object, location: Location) -> "RawMapping":
        raw = cls(location)
        raw.put(key, value)
        return raw

    def put(self, key: str, value: object, location: Location | None = None) -> None:
        self[key] = value
        self.key_locations[key] = location or self.location

    def put_under(self, group: str, key: str, value: object) -> None:
        if group not in self:
            self.put(group, RawMapping(self.location))
        self[group].put(key, value, self.location)


@dataclass(frozen=True, slots=True)
class Origin:
    """Where a group of keys was written, and each key in it."""

    location: Location
    key_locations: dict[str, Location]
    is_whole_file: bool = False
    # Of a workbook's row: how what was read may differ from what its author sees.
    caveat: "Message | None" = None


NOWHERE = Origin(Location(""), {})
