"""The results as JSON. Keys are only ever added within a format."""

import json
from dataclasses import fields
from fractions import Fraction
from typing import Any

from mkdocs_safety_case.assessment.analysis.validation_plan import plan_of
from mkdocs_safety_case.assessment.assurance.provenance import unconfirmed
from mkdocs_safety_case.assessment.parts.maintenance import manual_of
from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.machine_results import Assessment, MachineResult
from mkdocs_safety_case.assessment.results.subsystem_results import SubsystemResult
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.messages import Message

FORMAT = 1
Json = dict[str, Any]


def _number(value: Fraction | None) -> float | None:
    return None if value is None else float(value)


def _subsystem(result: SubsystemResult) -> Json:
    ccf = result.ccf.total if result.ccf else None
    return {
        "id": result.id,
        "category": result.category,
        "mttfd": _number(result.mttfd),
        "dcavg": _number(result.dcavg),
        "ccf": int(ccf) if ccf is not None and ccf.denominator == 1 else _number(ccf),
        "hsr": _number(result.hsr.total if result.hsr else None),
        "pfhd": _number(result.pfhd),
        "level": result.level,
    }


def function_json(result: FunctionResult, machine: MachineResult) -> Json:
    return {
        "id": result.id,
        "title": result.function.name,
        "mplr": result.mplr,
        "mplr_overall": result.requirement.overall,
        "mpla": result.mpla,
        "met": result.met,
        "exempt": result.exempt,
        "fault_excluded": result.chain.excluded,
        "pfhd": _number(result.pfhd),
        "unconfirmed_tables": unconfirmed(result.basis, machine.confirmations),
        "review": machine.review_of(result.function).state if machine.case.readable else None,
        "subsystems": [_subsystem(subsystem) for subsystem in result.subsystems],
    }


def finding_json(finding: Finding) -> Json:
    return {
        "severity": finding.severity,
        "code": finding.code,
        "message": finding.message,
        "file": finding.location.file,
        "line": finding.location.line,
        "sheet": finding.location.sheet,
        "record": finding.record,
        "clause": finding.clause or None,
        "models": list(finding.models),
    }


def _machine(machine: MachineResult) -> Json:
    manual = manual_of(machine)
    return {
        "id": machine.id,
        "based_on": machine.machine.based_on and machine.machine.based_on.id,
        "rule_set": int(machine.machine.rule_set or 1),
        "functions": [function_json(result, machine) for result in machine.functions.values()],
        "parts": [
            {
                "id": part.tag,
                "component": part.component and part.component.id,
                "nop": _number(part.operations.nop if part.operations else None),
                "functions": machine.resting_on(part),
            }
            for part in machine.parts.values()
        ],
        "replacements": [
            {"id": task.task, "years": _number(task.years), "functions": task.functions}
            for task in manual.tasks
            if task.years
        ],
        "verifications": [
            {"id": name, "outcome": result.outcome, "carried_over": bool(result.carried_over)}
            for name, result in machine.verifications.items()
        ],
        "validation_plan": [
            {"id": line.test.id, "state": line.state}
            for name in machine.functions
            for line in plan_of(name, machine)
        ],
        "waivers": [finding_json(w.finding) | {"justification": w.justification} for w in machine.waived],
    }


def results_json(assessment: Assessment) -> Json:
    return {
        "format": FORMAT,
        "machines": [_machine(machine) for machine in assessment.machines],
        "findings": [finding_json(finding) for finding in assessment.findings],
    }


def dumps(data: object) -> str:
    """Writes JSON. A message becomes its English text, and a dataclass becomes an object."""

    def plain(value: Any) -> object:
        if isinstance(value, Message):
            return str(value)
        return {field.name: getattr(value, field.name) for field in fields(value)}

    return json.dumps(data, indent=1, default=plain) + "\n"
