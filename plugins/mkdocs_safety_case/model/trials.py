"""A value that is tried with `--set`, and is in no file."""

from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.origin import Location

NO_FILE = "--set"


def place_of(number: int) -> Location:
    """Findings name the setting by its place on the command line."""
    return Location(NO_FILE, number)


def is_tried(fields: Fields, *keys: str) -> bool:
    places = fields.origin.key_locations
    for key in keys:
        if key in places and places[key].file == NO_FILE and key in fields.model_fields_set:
            return True
    return False
