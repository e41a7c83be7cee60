"""A PO file as it was read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.origin import Location

# An entry's context, which is empty for a user's text, and its source text.
Key = tuple[str, str]


@dataclass(frozen=True, slots=True)
class Entry:
    """`is_fuzzy` is gettext's mark for a translation that needs work."""

    forms: tuple[str, ...]
    is_fuzzy: bool
    location: Location


def english_plural(count: int) -> int:
    return int(count != 1)


@dataclass(frozen=True)
class Catalog:
    """With a `fault`, it has no entries."""

    entries: Mapping[Key, Entry] = field(default_factory=dict)
    plural: Callable[[int], int] = english_plural
    fault: Finding | None = None


@dataclass(frozen=True)
class Catalogs:
    """Those of one language. `file` is where the project's own is, or would be."""

    file: str
    own: Catalog | None = None
    shipped: Catalog | None = None


def in_one_line(text: str) -> str:
    """So that wrapping a text anew outdates no translation."""
    return " ".join(filter(None, text.replace("\n", " ").replace("\t", " ").split(" ")))
