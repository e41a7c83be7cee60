"""A record's meaning, apart from how it is written. Review stamps of format 1 hash this form.

A value at its default is left out, so that a key added in a later release outdates no stamp.
"""

import hashlib
import json
from fractions import Fraction

from mkdocs_safety_case.model.claims.claim import Claim
from mkdocs_safety_case.model.fields import Fields, Reference
from mkdocs_safety_case.model.record import Body, Record

Plain = str | list["Plain"] | dict[str, "Plain"]
_NOT_MEANING = frozenset(
    {"origin", "review", "tested", "confirmed_tables", "language", "languages", "document"}
)


def meaning_of(fields: Fields) -> dict[str, Plain]:
    defaults = type(fields).model_fields
    return {
        key: plain(value)
        for key in defaults
        if key in fields.model_fields_set and key not in _NOT_MEANING
        if (value := getattr(fields, key)) != defaults[key].default
    }


def plain(value: object) -> Plain:
    if isinstance(value, Record | Reference):
        # A record counts under its own id, whether it is written in place or in a file.
        return value.id
    if isinstance(value, Fields):
        return meaning_of(value)
    if isinstance(value, Body):
        return "\n".join(line.rstrip() for line in value.text.strip().split("\n"))
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    if isinstance(value, Fraction):
        return f"{value.numerator}/{value.denominator}"
    return " ".join((value.text if isinstance(value, Claim) else str(value)).split())


def digest_of(value: Plain) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()
