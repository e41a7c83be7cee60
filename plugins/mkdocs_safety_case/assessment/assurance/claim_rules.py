"""Reads every claim of a machine by its rule set, once, before anything is calculated with it."""

import operator
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeVar

from mkdocs_safety_case.assessment.required.reductions import reduction_subject
from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.claims import Claim, Says
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.functions import Reduction
from mkdocs_safety_case.model.hardware import Criteria, Part
from mkdocs_safety_case.model.messages import Message, msg, sentences
from mkdocs_safety_case.model.record import Record

F = TypeVar("F", bound=Fields)
_Path = tuple[str, ...]


def with_claims_weighed(case: MachineCase) -> tuple[MachineCase, list[Finding]]:
    """The case without the claims that its rule set does not count, so that no later rule can count them."""
    machine = case.machine
    reader = _ClaimReader(machine.on_rule_set_2)
    records = {name: reader.weighed(record, name) for name, record in case.records.items()}
    fitted = {form: reader.weighed(entry, machine.id, (entry.tag,)) for form, entry in case.fitted.items()}
    faults = {
        subject: tuple(reader.weighed(row, machine.id, (subject, row.name)) for row in rows)
        for subject, rows in case.faults.items()
    }
    if machine.rule_set is None:
        message = msg(
            "{machine} is on rule set 1. "
            "Add 'rule_set: 2' for the stricter checks; see 'Upgrading' in the manual.",
            machine=machine.id,
        )
        reader.findings.append(Code.RULE_SET_1.at(machine.at(), message, machine.id))
    return replace(case, records=records, fitted=fitted, faults=faults), reader.findings


class _ClaimReader:
    """Walks through records, and reports the claims that earn nothing or are in doubt."""

    def __init__(self, needs_yes: bool) -> None:
        self.needs_yes = needs_yes
        self.findings: list[Finding] = []

    def weighed(self, fields: F, record_id: str, path: _Path = ()) -> F:
        """The same object, unless a claim in it is withdrawn. `path` leads to it from its record."""
        changes: dict[str, Any] = {}
        for key in fields.model_fields_set:
            now = value = getattr(fields, key)
            if isinstance(value, Claim):
                now = self._claim(value, fields, key, record_id, (*path, key)) if value.earns else value
            elif isinstance(value, str | Fraction):
                continue
            elif isinstance(value, tuple) and any(map(_is_group, value)):
                items = tuple(
                    self.weighed(item, record_id, (*path, *_name_of(item, key))) if _is_group(item) else item
                    for item in value
                )
                now = value if all(map(operator.is_, items, value)) else items
            elif key == "blocks":
                now = {
                    name: self._claim(claim, fields, key, record_id, (*path, key, name))
                    for name, claim in value.items()
                }
            elif _is_group(value):
                now = self.weighed(value, record_id, (*path, key))
            if now is not value:
                changes[key] = now
        return fields.model_copy(update=changes) if changes else fields

    def _claim(self, claim: Claim, holder: Fields, key: str, record_id: str, about: _Path) -> Claim:
        if fault := self._fault(claim, key.upper() if isinstance(holder, Criteria) else key):
            self.findings.append(fault[0].at(holder.at(key), fault[1], record_id, about=about))
        return claim.withdrawn() if self.needs_yes and claim and not claim.starts_with_yes else claim

    def _fault(self, claim: Claim, key: str) -> tuple[Code, Message] | None:
        said = {"key": key, "text": claim.text}
        match claim.says:
            case Says.YES_BUT:
                return Code.CLAIM_IN_DOUBT, msg(
                    "{key}: '{text}' counts as a yes, but goes on like a denial. Reword it, or write 'no'.",
                    **said,
                )
            case Says.NO_IN_OTHER_WORDS:
                return Code.CLAIM_READ_AS_NO, msg(
                    "{key}: '{text}' is read as a no, and earns nothing.", **said
                )
            case Says.DENIAL:
                problem = msg("{key}: '{text}' reads as a denial, and earns nothing.", **said)
            case Says.POSTPONEMENT:
                problem = msg("{key}: '{text}' reads as not settled yet, and earns nothing.", **said)
            case Says.BLANK if self.needs_yes:
                problem = msg("{key}: '{text}' earns nothing.", **said)
            case Says.SOMETHING if self.needs_yes:
                return Code.CLAIM_NOT_COUNTED, msg(
                    "{key}: '{text}' earns nothing under rule set 2. If it holds, write 'yes, {reason}'.",
                    reason=claim.text if claim.justified else msg("and the reason"),
                    **said,
                )
            case _:
                return None
        advice = msg("Once it holds, write 'yes, ' and the reason; if it does not, write 'no'.")
        return Code.CLAIM_NOT_COUNTED, sentences(problem, advice)


def _is_group(value: object) -> bool:
    # A record written in place is weighed under its own id.
    return isinstance(value, Fields) and not isinstance(value, Record)


def _name_of(item: Fields, key: str) -> _Path:
    """What tells an item from the others in the list under `key`."""
    if isinstance(item, Part):
        return (item.tag,) if item.tag else (key, item.label)
    if isinstance(item, Reduction):
        return key, *reduction_subject(item)
    return key, getattr(item, "name", "")
