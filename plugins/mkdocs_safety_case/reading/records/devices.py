"""Chooses the use case of a vendor's device that a part or subsystem names."""

from collections import defaultdict
from collections.abc import Iterable

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Reference
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.hardware import Component
from mkdocs_safety_case.model.spelling import find_choice
from mkdocs_safety_case.reading.formats.vdma import Device, UseCase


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
        choices = self.choices[reference.id]
        chosen = [number for number, (_, case) in enumerate(choices, 1) if _is_named(case, number, use_case)]
        if use_case and len(chosen) > 1:
            chosen = [
                number for number in chosen if _spells(use_case, choices[number - 1][1].label)
            ] or chosen
        if len(chosen) != 1:
            listed = "; ".join(
                f"{number}: {case.label} ({device.name}, {case.summary})"
                for number, (device, case) in enumerate(choices, 1)
            )
            problem = f"has no single use case '{use_case}'" if use_case else "has several use cases"
            message = (
                f"{reference.id} {problem}. "
                f"Set use_case to the words or the number of one of these. {listed}."
            )
            findings.append(Code.USE_CASE_NEEDED.at(reference.location, message))
            return None
        device, case = choices[chosen[0] - 1]
        return device.component(case, reference.id + (f"/{chosen[0]}" if len(choices) > 1 else ""), findings)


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
