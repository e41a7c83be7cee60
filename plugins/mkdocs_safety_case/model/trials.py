"""Tells a value that `--set` gave from one that is written in a file."""

from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.origin import Location

NO_FILE = "--set"


def place_of(number: int) -> Location:
    """The location of a setting, by its place on the command line."""
    return Location(NO_FILE, number)


def is_tried(fields: Fields, *names: str) -> bool:
    """Whether `--set` gave one of these keys. Only reading and `layers.py` may ask; no rule does."""
    return any(name in fields.model_fields_set and fields.at(name).file == NO_FILE for name in names)
