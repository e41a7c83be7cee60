"""A record's values as text that reads back to exactly the same values."""

import re
from decimal import Decimal, localcontext
from fractions import Fraction

from mkdocs_safety_case.model.claims import Claim
from mkdocs_safety_case.model.fields import Fields, Reference
from mkdocs_safety_case.model.keys import Key, Unit
from mkdocs_safety_case.model.quantities import HOURS_PER_YEAR, BareYears

Written = str | list["Written"] | dict[str, "Written"]


def as_written(fields: Fields) -> dict[str, Written]:
    """The keys that were given, as they could be typed. A default would pass for a statement."""
    given = [key for key in fields.declared_keys().values() if key.name in fields.model_fields_set]
    values = ((key, getattr(fields, key.name)) for key in given)
    return {key.name: _written(value, key.unit) for key, value in values if value is not None}


def descriptions_of(fields: Fields) -> list[tuple[Key, Claim | str]]:
    """The keys that are listed with a part, with their values. A claim stays one, so that a no is seen."""
    given = ((key, getattr(fields, key.name)) for key in fields.declared_keys().values() if key.listed)
    return [
        (key, value if isinstance(value, Claim) else on_one_line(_written(value, key.unit)))
        for key, value in given
        if key.name in fields.model_fields_set and value is not None
    ]


def on_one_line(value: object) -> str:
    """Written values, or extra fields, for a reader."""
    if isinstance(value, dict):
        return "; ".join(f"{key}: {on_one_line(item)}" for key, item in value.items())
    return ", ".join(map(on_one_line, value)) if isinstance(value, list) else str(value)


def _written(value: object, unit: Unit | None) -> Written:
    match value:
        case Fields():
            return as_written(value)
        case dict():
            return {str(name): _written(item, unit) for name, item in value.items()}
        case tuple() | list():
            return [_written(item, unit) for item in value]
        case Reference():
            return value.id
        case Claim():
            return value.text
        case bool():
            return "yes" if value else "no"
        case Fraction():
            return _quantity(value, unit.symbol if unit else "")
    return str(value)


def _quantity(value: Fraction, unit: str) -> str:
    # A lifetime that lacked its unit must still lack it, or its finding would be gone.
    unit = "" if isinstance(value, BareYears) else unit
    if unit == "years" and Fraction(_decimal(value)) != value:
        value, unit = value * HOURS_PER_YEAR, "h"
    digits = f"{_decimal(value):e}" if unit == "/h" else f"{_decimal(value):f}"
    # Three decimals could be taken for thousands.
    digits += "0" if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", digits) else ""
    return f"{digits} {unit}".strip()


def _decimal(value: Fraction) -> Decimal:
    with localcontext(prec=100):
        return (Decimal(value.numerator) / value.denominator).normalize()
