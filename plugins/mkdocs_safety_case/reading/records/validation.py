"""Raw values to typed records, with each fault turned into a finding at its line."""

from typing import Any, TypeVar

from pydantic import ValidationError

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.origin import Location, RawMapping, RawText
from mkdocs_safety_case.model.spelling import did_you_mean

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
        advice = did_you_mean(key, known) or f" The keys are: {', '.join(known)}."
        own = " Your own fields go under 'extra:'." if "extra" in known else ""
        return Code.UNKNOWN_KEY.at(location, f"'{key}' is not a key here.{advice}{own}")
    if fault["type"] == "missing":
        return Code.MISSING_KEY.at(location, f"'{fault['loc'][-1]}' is required. Add it here.")
    if fault["type"] == "value_error":
        return Code.INVALID_VALUE.at(location, f"{key}: {fault['ctx']['error']}")
    return Code.INVALID_VALUE.at(location, f"{key}: keys and values are expected here, as in {{key: value}}.")
