"""Compares a model with its base, and passes a failed test on to the models of the same design."""

from collections.abc import Iterable, Iterator

from mkdocs_safety_case.assessment.assurance.tested_design import Designs
from mkdocs_safety_case.assessment.results.function_results import HazardResult
from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.hazards import Hazard
from mkdocs_safety_case.model.messages import Message, listed, msg, sentences
from mkdocs_safety_case.model.spelling import key_form, suggestion
from mkdocs_safety_case.model.verifications import Verification
from mkdocs_safety_case.standards.built_in_tables import built_in_ids


def findings_as_a_model(model: MachineResult, base: MachineResult) -> Iterator[Finding]:
    """Reports where a model is laxer than its base, or replaces nothing of it."""
    machine = model.machine
    for key in ("rule_set", "require_reviews", "require_verifications"):
        flag = "on_rule_set_2" if key == "rule_set" else key
        if getattr(base.machine, flag) and not getattr(machine, flag):
            message = msg(
                "{key} is laxer here than in the base, {base}. Remove it, or give the reason in a waiver.",
                key=key,
                base=base.id,
            )
            yield Code.LAXER_THAN_BASE.at(machine.at(key), message, machine.id, about=key)
    for name, result in model.verifications.items():
        if name in base.verifications and base.verifications[name].outcome == "failed" != result.outcome:
            message = msg(
                "{id} failed on {base}. Say in a waiver why that cannot happen on this model.",
                id=name,
                base=base.id,
            )
            yield Code.FAILED_ON_BASE.at(result.verification.at("result"), message, name)
    for name in (name for name in model.hazards if name in base.hazards):
        if losses := listed(_losses(model.hazards[name], base.hazards[name]), "; "):
            message = msg(
                "{hazard} replaces the whole hazard of {base}, and {losses}. "
                "If it is another hazard, give it another id; else mend that, or waive it.",
                hazard=name,
                base=base.id,
                losses=losses,
            )
            yield Code.HAZARD_WEAKENED.at(model.hazards[name].hazard.at(), message, name)
    known = [*built_in_ids(), *base.tables.ids]
    for table in model.case.table_records:
        if table.id not in (*known, *model.tables_used):
            problem = msg("The table {table} replaces none, and no hazard uses it.", table=table.id)
            message = sentences(problem, suggestion(table.id, known) or msg("Correct its id."))
            yield Code.MATCHES_NOTHING.at(table.at("id"), message, table.id)


def _losses(ours: HazardResult, theirs: HazardResult) -> Iterator[Message]:
    """What a model's hazard lacks of the base's hazard that it replaces."""
    if ours.hazard.at() == theirs.hazard.at():
        return
    if ours.level and theirs.level and ours.level < theirs.level:
        yield msg("requires {level} in place of {base_level}", level=ours.level, base_level=theirs.level)
    if lacking := sorted(_situations(theirs.hazard) - _situations(ours.hazard), key=str):
        yield msg("lacks the scenario of {persons}", persons=listed(lacking, msg(" and of ")))
    title, old_title = ours.hazard.title, theirs.hazard.title
    if title and old_title and key_form(title) != key_form(old_title):
        yield msg("is no longer '{title}'", title=old_title)


def _situations(hazard: Hazard) -> set[Message]:
    anyone = msg("any person")
    return {listed(filter(None, (each.person or anyone, each.use_case))) for each in hazard.scenarios}


def may_have_failed(case: MachineCase) -> bool:
    """Whether one of its own verifications may have failed. If not, it need not be assessed for others."""
    return case.may_hide_a_failure or any(
        each.result == "failed"
        or any(test.outcome == "failed" for test in case.test_reports.get(each.id, ()))
        for each in case.all_of(Verification)
        if not case.inherits(each)
    )


def failures_elsewhere(machine: MachineResult, others: Iterable[MachineResult]) -> Iterator[Finding]:
    """A test that failed on one model has failed on each that has the same design. A base's is inherited."""
    lineage, ours = [each.machine.id for each in machine.case.lineage], Designs.of_machine(machine)
    for other in others:
        if other.case.platform != machine.case.platform or other.id in lineage:
            continue
        if other.case.may_hide_a_failure:
            message = msg(
                "{model} cannot be read, and may hold a failed test of this design. Mend its files.",
                model=other.id,
            )
            yield Code.VERIFICATION_FAILED.at(machine.machine.at(), message, machine.id, about=other.id)
        for name, result in other.verifications.items():
            record, here = result.verification, machine.verifications.get(name)
            is_new = result.outcome == "failed" and not (here and here.outcome == "failed")
            if is_new and not other.case.inherits(record) and ours.is_built_like(other, record):
                for target in machine.case.uses(record):
                    message = msg(
                        "{verification} failed on {model}, and {record} is the same there. "
                        "Mend the cause, and verify again.",
                        verification=name,
                        model=other.id,
                        record=target.id,
                    )
                    yield Code.VERIFICATION_FAILED.at(target.at(), message, target.id, about=(other.id, name))
