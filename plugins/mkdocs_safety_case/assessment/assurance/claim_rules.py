"""Reads every claim of a machine by its rule set, once, before anything is calculated with it."""

import operator
from dataclasses import replace
from typing import Any, TypeVar

from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.claims import Claim, Says
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.hardware import Criteria
from mkdocs_safety_case.model.record import Record

F = TypeVar("F", bound=Fields)


def with_claims_weighed(case: MachineCase) -> tuple[MachineCase, list[Finding]]:
    """Under rule set 2 a claim with no yes is withdrawn here, so that no later rule can count it."""
    machine = case.machine
    scales = _Scales(machine.on_rule_set_2)
    records = {name: scales.weighed(record, name) for name, record in case.records.items()}
    fitted = {form: scales.weighed(entry, machine.id) for form, entry in case.fitted.items()}
    faults = {
        subject: tuple(scales.weighed(row, machine.id) for row in rows)
        for subject, rows in case.faults.items()
    }
    if machine.rule_set is None:
        message = (
            f"{machine.id} is on rule set 1. "
            "Add 'rule_set: 2' for the stricter checks; see 'Upgrading' in the manual."
        )
        scales.findings.append(Code.RULE_SET_1.at(machine.at(), message, machine.id))
    return replace(case, records=records, fitted=fitted, faults=faults), scales.findings


class _Scales:
    def __init__(self, needs_yes: bool) -> None:
        self.needs_yes = needs_yes
        self.findings: list[Finding] = []

    def weighed(self, fields: F, record_id: str) -> F:
        """The same object, unless a claim in it is withdrawn."""
        changes: dict[str, Any] = {}
        for key in fields.model_fields_set:
            value = getattr(fields, key)
            now: object
            if isinstance(value, Claim):
                now = self._claim(value, fields, key, record_id) if value.earns else value
            elif isinstance(value, tuple):
                items = tuple(self._group(item, record_id) for item in value)
                now = value if all(map(operator.is_, items, value)) else items
            elif key == "blocks":
                now = {name: self._claim(claim, fields, key, record_id) for name, claim in value.items()}
            else:
                now = self._group(value, record_id)
            if now is not value:
                changes[key] = now
        return fields.model_copy(update=changes) if changes else fields

    def _group(self, value: Any, record_id: str) -> Any:
        # A record written in place is weighed under its own id.
        return (
            self.weighed(value, record_id)
            if isinstance(value, Fields) and not isinstance(value, Record)
            else value
        )

    def _claim(self, claim: Claim, holder: Fields, key: str, record_id: str) -> Claim:
        if fault := self._fault(claim):
            code, problem = fault
            name = key.upper() if isinstance(holder, Criteria) else key
            self.findings.append(code.at(holder.at(key), f"{name}: '{claim.text}' {problem}", record_id))
        return claim.withdrawn() if self.needs_yes and claim and not claim.starts_with_yes else claim

    def _fault(self, claim: Claim) -> tuple[Code, str] | None:
        how = "Once it holds, write 'yes, ' and the reason; if it does not, write 'no'."
        match claim.says:
            case Says.YES_BUT:
                return (
                    Code.CLAIM_IN_DOUBT,
                    "counts as a yes, but goes on like a denial. Reword it, or write 'no'.",
                )
            case Says.NO_IN_OTHER_WORDS:
                return Code.CLAIM_READ_AS_NO, "is read as a no, and earns nothing."
            case Says.DENIAL:
                return Code.CLAIM_NOT_COUNTED, f"reads as a denial, and earns nothing. {how}"
            case Says.POSTPONEMENT:
                return Code.CLAIM_NOT_COUNTED, f"reads as not settled yet, and earns nothing. {how}"
            case Says.BLANK if self.needs_yes:
                return Code.CLAIM_NOT_COUNTED, f"earns nothing. {how}"
            case Says.SOMETHING if self.needs_yes:
                example = f"yes, {claim.text}" if claim.justified else "yes, and the reason"
                return (
                    Code.CLAIM_NOT_COUNTED,
                    f"earns nothing under rule set 2. If it holds, write '{example}'.",
                )
        return None
