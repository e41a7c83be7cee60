"""Where a value was written, and raw values that remember it."""

from dataclasses import dataclass, replace
from typing import Any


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

    def __init__(self, location: Location) -> None:
        super().__init__()
        self.location = location
        self.key_locations: dict[str, Location] = {}
        # Set during validation, so that an unknown key can be compared with the known ones.
        self.model: type[Any] | None = None
        self.caveat = ""

    def put(self, key: str, value: object, location: Location) -> None:
        self[key] = value
        self.key_locations[key] = location


@dataclass(frozen=True, slots=True)
class Origin:
    location: Location
    key_locations: dict[str, Location]
    is_whole_file: bool = False
    # Of a workbook's row: how what was read may differ from what its author sees.
    caveat: str = ""


NOWHERE = Origin(Location(""), {})
