"""What must be said of a model beside its base, and beside the other models."""

from collections.abc import Iterable, Iterator

from mkdocs_safety_case.assessment.assurance.tested_design import Designs
from mkdocs_safety_case.assessment.results.function_results import HazardResult
from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.hazards import Hazard
from mkdocs_safety_case.model.spelling import did_you_mean, key_form
from mkdocs_safety_case.model.verifications import Verification
from mkdocs_safety_case.standards.built_in_tables import built_in_ids


def findings_as_a_model(model: MachineResult, base: MachineResult) -> Iterator[Finding]:
    machine = model.machine
    for key, flag in (
        ("rule_set", "on_rule_set_2"),
        ("require_reviews",) * 2,
        ("require_verifications",) * 2,
    ):
        if getattr(base.machine, flag) and not getattr(machine, flag):
            message = (
                f"{key} is laxer here than in the base, {base.id}. Remove it, or give the reason in a waiver."
            )
            yield Code.LAXER_THAN_BASE.at(machine.at(key), message, machine.id)
    for name, result in model.verifications.items():
        if name in base.verifications and base.verifications[name].outcome == "failed" != result.outcome:
            message = f"{name} failed on {base.id}. Say in a waiver why that cannot happen on this model."
            yield Code.FAILED_ON_BASE.at(result.verification.at("result"), message, name)
    for name in (name for name in model.hazards if name in base.hazards):
        if losses := list(_losses(model.hazards[name], base.hazards[name])):
            message = (
                f"{name} replaces the whole hazard of {base.id}, and {'; '.join(losses)}. "
                "If it is another hazard, give it another id; else mend that, or waive it."
            )
            yield Code.HAZARD_WEAKENED.at(model.hazards[name].hazard.at(), message, name)
    known = [*built_in_ids(), *base.tables.ids]
    for table in model.case.table_records:
        if table.id not in (*known, *model.tables_used):
            message = f"The table {table.id} replaces none, and no hazard uses it."
            yield Code.MATCHES_NOTHING.at(
                table.at("id"), message + (did_you_mean(table.id, known) or " Correct its id."), table.id
            )


def _losses(ours: HazardResult, theirs: HazardResult) -> Iterator[str]:
    if ours.hazard.at() == theirs.hazard.at():
        return
    if ours.level and theirs.level and ours.level < theirs.level:
        yield f"requires {ours.level} in place of {theirs.level}"
    if lacking := sorted(_situations(theirs.hazard) - _situations(ours.hazard)):
        yield f"lacks the scenario of {' and of '.join(lacking)}"
    if (
        ours.hazard.title
        and theirs.hazard.title
        and key_form(ours.hazard.title) != key_form(theirs.hazard.title)
    ):
        yield f"is no longer '{theirs.hazard.title}'"


def _situations(hazard: Hazard) -> set[str]:
    return {
        ", ".join(filter(None, (each.person or "any person", each.use_case))) for each in hazard.scenarios
    }


def may_have_failed(case: MachineCase) -> bool:
    """Whether one of its own verifications may have; it saves assessing a machine that is not asked for."""
    return case.may_hide_a_failure or any(
        each.result == "failed"
        or any(test.outcome == "failed" for test in case.test_reports.get(each.id, ()))
        for each in case.all_of(Verification)
        if not case.inherits(each)
    )


def failures_elsewhere(machine: MachineResult, others: Iterable[MachineResult]) -> Iterator[Finding]:
    """A test that failed on one model has failed on each that has the same design. A base's is inherited."""
    lineage, ours = [each.machine.id for each in machine.case.lineage], Designs.of_machine(machine)
    for other in (
        each for each in others if each.case.platform == machine.case.platform and each.id not in lineage
    ):
        if other.case.may_hide_a_failure:
            message = f"{other.id} cannot be read, and may hold a failed test of this design. Mend its files."
            yield Code.VERIFICATION_FAILED.at(machine.machine.at(), message, machine.id)
        for name, result in other.verifications.items():
            record, here = result.verification, machine.verifications.get(name)
            if (
                result.outcome != "failed"
                or (here and here.outcome == "failed")
                or other.case.inherits(record)
            ):
                continue
            if ours.is_built_like(other, record):
                for target in machine.case.uses(record):
                    message = (
                        f"{name} failed on {other.id}, and {target.id} is the same there. "
                        "Mend the cause, and verify again."
                    )
                    yield Code.VERIFICATION_FAILED.at(target.at(), message, target.id)
