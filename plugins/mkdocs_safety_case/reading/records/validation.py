"""Raw values to typed records, with each fault turned into a finding at its line."""

from typing import Any, TypeVar

from pydantic import ValidationError

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.messages import Message, formula, listed, msg, sentences, verbatim
from mkdocs_safety_case.model.origin import Location, RawMapping, RawText
from mkdocs_safety_case.model.spelling import suggestion

F = TypeVar("F", bound=Fields)


def validate(model: type[F], raw: RawMapping, findings: list[Finding]) -> F | None:
    try:
        return model.model_validate(raw)
    except ValidationError as faults:
        findings.extend(_finding(fault, raw) for fault in faults.errors())
        return None


def invalid_values(model: type[Fields], raw: RawMapping) -> list[Finding]:
    """What is wrong with the keys that are given, whatever others are missing."""
    findings: list[Finding] = []
    validate(model, raw, findings)
    return [finding for finding in findings if finding.code == Code.INVALID_VALUE.text]


def invalid_value(location: Location, key: str, reason: Message) -> Finding:
    """The error for a value under a key, or under a column's heading."""
    return Code.INVALID_VALUE.at(location, formula("{key}: {reason}", key=key, reason=reason), about=key)


def reason_of(error: ValueError) -> Message:
    """The message that one of our validators raised, or else a library's own text."""
    return error.args[0] if error.args and isinstance(error.args[0], Message) else verbatim(str(error))


def key_advice(typed: str, known: list[str]) -> Message:
    return suggestion(typed, known) or msg("The keys are: {keys}.", keys=listed(known))


def _follow(path: tuple[Any, ...], raw: RawMapping) -> tuple[RawMapping, str, Location]:
    """The innermost group of keys on a path, the key in it, and the line."""
    value: Any = raw
    group, key, location = raw, "", raw.location
    for step in path:
        if isinstance(value, RawMapping) and step in value:
            group, key, location, value = value, step, value.key_locations[step], value[step]
        elif isinstance(value, list) and isinstance(step, int):
            value = value[step]
            if isinstance(value, RawText | RawMapping):
                location = value.location
    return group, key, location


def _finding(fault: Any, raw: RawMapping) -> Finding:
    group, key, location = _follow(fault["loc"], raw)
    if fault["type"] == "extra_forbidden" and group.model:
        known = group.model.known_keys()
        own = msg("Your own fields go under 'extra:'.") if "extra" in known else None
        message = sentences(msg("'{key}' is not a key here.", key=key), key_advice(key, known), own)
        return Code.UNKNOWN_KEY.at(location, message, about=key)
    if fault["type"] == "missing":
        key = fault["loc"][-1]
        return Code.MISSING_KEY.at(location, msg("'{key}' is required. Add it here.", key=key), about=key)
    if fault["type"] == "value_error":
        return invalid_value(location, key, reason_of(fault["ctx"]["error"]))
    return invalid_value(location, key, msg("keys and values are expected here, as in {{key: value}}."))
