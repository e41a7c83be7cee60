"""A vendor's device as a component, in the use case that a part or subsystem names."""

import re
from collections import defaultdict
from collections.abc import Iterable

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Reference
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.hardware import Component
from mkdocs_safety_case.model.messages import formula, listed, msg, sentences
from mkdocs_safety_case.model.origin import RawMapping, RawText
from mkdocs_safety_case.model.quantities import RATE
from mkdocs_safety_case.model.spelling import find_choice
from mkdocs_safety_case.reading.formats.vdma import Device, UseCase
from mkdocs_safety_case.reading.records.validation import invalid_value, validate

# Element: key. Of several, the first is used.
_LIFETIMES = {
    "MTTF_d": "mttfd",
    "B10d": "b10d",
    "Lambda_d": "lambda_d",
    "MTTF": "mttf",
    "MTBF": "mtbf",
    "B10": "b10",
}


class Catalogue:
    """The devices of all libraries. Devices that share an identifier pool their use cases."""

    def __init__(self, devices: Iterable[Device]) -> None:
        self.choices: dict[str, list[tuple[Device, UseCase]]] = defaultdict(list)
        for device in devices:
            self.choices[device.id] += [(device, use_case) for use_case in device.use_cases]

    def __contains__(self, device_id: str) -> bool:
        return bool(self.choices.get(device_id))

    def component(
        self, reference: Reference, use_case: str | None, findings: list[Finding]
    ) -> Component | None:
        """The component for one use case of a device, or None with an error that lists the use cases."""
        choices = self.choices[reference.id]
        chosen = [number for number, (_, case) in enumerate(choices, 1) if _is_named(case, number, use_case)]
        if use_case and len(chosen) > 1:
            chosen = [each for each in chosen if _spells(use_case, choices[each - 1][1].label)] or chosen
        if len(chosen) != 1:
            lines = [
                formula(
                    "{n}: {case} ({name}, {data})", n=n, case=case.label, name=device.name, data=case.summary
                )
                for n, (device, case) in enumerate(choices, 1)
            ]
            problem = msg("{id} has several use cases.", id=reference.id)
            if use_case:
                problem = msg("{id} has no single use case '{use_case}'.", id=reference.id, use_case=use_case)
            advice = msg(
                "Set use_case to the words or the number of one of these. {cases}.", cases=listed(lines, "; ")
            )
            findings.append(Code.USE_CASE_NEEDED.at(reference.location, sentences(problem, advice)))
            return None
        device, case = choices[chosen[0] - 1]
        number = f"/{chosen[0]}" if len(choices) > 1 else ""
        return _as_component(device, case, reference.id + number, findings)


def _spells(text: str, label: str) -> bool:
    return find_choice(text, [label]) is not None


def _is_named(case: UseCase, number: int, wanted: str | None) -> bool:
    if wanted is None:
        return True
    if wanted.isdecimal():
        return wanted == str(number)
    return _spells(wanted, case.label) or all(
        find_choice(words, case.constraints) for words in wanted.split(" / ")
    )


def _as_component(
    device: Device, use_case: UseCase, component_id: str, findings: list[Finding]
) -> Component | None:
    raw = RawMapping(use_case.location)
    values = {name: _with_decimal_point(value) for name, value in use_case.values.items()}
    for name in (*_LIFETIMES, "PFH_d", "RDF", "TM_T1"):
        if "," in values.get(name, ""):
            text = values[name]
            reason = msg("'{text}' is not a number. In a VDMA file the comma is the decimal mark.", text=text)
            findings.append(invalid_value(text.location, name, reason))
            return None
    # It becomes a value of the record, which stamps hash, so it is no message.
    source = f"{device.source}, use case {use_case.label}" if use_case.label else device.source
    if values.keys() & {"PL", "SILCL", "PFH_d"}:
        declared = RawMapping(use_case.location)
        # The PL is the cap; the SIL serves only where there is no PL.
        level = {"pl": values["PL"]} if "PL" in values else {"sil": values.get("SILCL", "")}
        _fill(declared, {**level, "pfhd": values.get("PFH_d"), "source": source})
        raw.put("declared", declared)
    else:
        given = next((name for name in _LIFETIMES if name in values), None)
        if given:
            _fill(raw, {_LIFETIMES[given]: _with_unit(given, values[given])})
        # B10d and MTTF_d are the dangerous figures already; dividing by RDF again would overstate them.
        if given in ("MTTF", "MTBF", "B10") and "RDF" in values:
            _fill(raw, {"dangerous": f"{values['RDF']} %"})
        _fill(raw, {"source": source, "role": use_case.role})
    _fill(raw, {"id": "device", "title": device.name, "mission_time": values.get("TM_T1")})
    _fill(raw, {"manufacturer": device.manufacturer, "part_number": device.part_number})
    component = validate(Component, raw, findings)
    # The id holds a slash, which no id that a user types may.
    return component and component.model_copy(update={"id": component_id})


def _with_decimal_point(value: RawText) -> RawText:
    """A number with a point for its decimal comma. An exponent keeps the point from meaning thousands."""
    number = re.fullmatch(r"(\d*|\d{1,3}(?:[. ]\d{3})+),(\d+)(\s?[eE][-+]?\d+)?([^.,]*)", value)
    if number is None:
        return value
    whole, decimals, exponent, rest = number.groups("")
    needs_exponent = len(decimals) == 3 and not exponent and not re.search(r"\d", rest)
    text = f"{re.sub('[. ]', '', whole)}.{decimals}{'e0' if needs_exponent else exponent}{rest}"
    return RawText.at(text, value.location)


def _with_unit(element: str, value: RawText) -> str:
    if element == "Lambda_d":
        # The file names no unit. Per hour is the safer reading, so FIT is taken only where that cannot be.
        return value if RATE.accepts(value) else f"{value} FIT"
    return value if element.startswith("B10") else RawText.at(f"{value} years", value.location)


def _fill(raw: RawMapping, values: dict[str, str | None]) -> None:
    for key, value in values.items():
        if value:
            raw.put(key, value, value.location if isinstance(value, RawText) else None)
