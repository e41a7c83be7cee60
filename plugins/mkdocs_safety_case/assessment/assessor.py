"""Assesses every machine of a case."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from mkdocs_safety_case.assessment.achieved.advice import advise
from mkdocs_safety_case.assessment.achieved.chain import assess_chain, chain_of, listed_chain
from mkdocs_safety_case.assessment.achieved.edition_2023 import notes_on_function
from mkdocs_safety_case.assessment.analysis.conformity import answer_findings
from mkdocs_safety_case.assessment.analysis.validation_plan import validation_findings
from mkdocs_safety_case.assessment.assurance.claim_rules import with_claims_weighed
from mkdocs_safety_case.assessment.assurance.exemptions import exempt_functions
from mkdocs_safety_case.assessment.assurance.outcomes import (
    assess_verification,
    checklist_of,
    verification_findings,
)
from mkdocs_safety_case.assessment.assurance.platforms import (
    failures_elsewhere,
    findings_as_a_model,
    may_have_failed,
)
from mkdocs_safety_case.assessment.assurance.provenance import (
    confirmations_in_force,
    provenance_findings,
    unseen_cells,
)
from mkdocs_safety_case.assessment.assurance.reviews import review_findings, review_states
from mkdocs_safety_case.assessment.assurance.tested_design import Designs
from mkdocs_safety_case.assessment.assurance.tracing import gaps, trace_of
from mkdocs_safety_case.assessment.assurance.waivers import apply_waivers
from mkdocs_safety_case.assessment.parts.physical import physical_parts, similar_tags, unused_fitted_parts
from mkdocs_safety_case.assessment.required.generic_chart import check_coverage, mixed_methods
from mkdocs_safety_case.assessment.required.required_levels import requirements_of
from mkdocs_safety_case.assessment.required.scenarios import assess_hazard
from mkdocs_safety_case.assessment.required.specification import specification_findings
from mkdocs_safety_case.assessment.results.function_results import FunctionResult, HazardResult, Requirement
from mkdocs_safety_case.assessment.results.machine_results import Assessment, MachineResult
from mkdocs_safety_case.assessment.results.subsystem_results import SubsystemResult
from mkdocs_safety_case.assessment.translator import translation_findings
from mkdocs_safety_case.assessment.worksheet import Context, level_text
from mkdocs_safety_case.model.case import Case, MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding, in_order
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.hardware import Subsystem
from mkdocs_safety_case.model.hazards import Hazard
from mkdocs_safety_case.model.levels import Level, reaches
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.messages import AND, listed, msg, verbatim
from mkdocs_safety_case.model.verifications import Verification
from mkdocs_safety_case.standards.built_in_tables import Tables


def _assess_function(
    context: Context, requirement: Requirement, hazards: Mapping[str, HazardResult], *, exempt: bool = False
) -> FunctionResult:
    """The level that a function achieves, with advice if that is too low."""
    function = context.function
    own_hazards = tuple({item.id: hazards[item.id] for item in function.hazards}.values())
    if exempt:
        return FunctionResult(function, requirement, listed_chain(context), own_hazards, exempt=True)
    result = FunctionResult(function, requirement, assess_chain(context), own_hazards)
    if result.met or result.mplr is None or not function.subsystems:
        return result
    return replace(result, advice=advise(result.chain, result.mplr, context))


def _findings_of(result: FunctionResult, machine: Machine) -> Iterator[Finding]:
    function = result.function
    yield from result.requirement.findings
    for subsystem in result.subsystems:
        yield from subsystem.findings
    yield from result.chain.findings
    if not result.exempt:
        yield from _verdict(result, machine.rating)
    if machine.on_rule_set_2:
        yield from notes_on_function(result)
    described = {"safe_state": function.safe_state, "operator": function.operator}
    if missing := [key for key, text in described.items() if not text.justified]:
        keys = (msg("operator (its text for the manual)") if key == "operator" else key for key in missing)
        message = msg("Add to {function}: {keys}.", function=function.id, keys=listed(keys, AND))
        yield Code.MISSING_DESCRIPTION.at(function.at(), message, function.id)


def _verdict(result: FunctionResult, rating: str) -> Iterator[Finding]:
    """Reports a function that is not met, or that the other rating would not meet."""
    name, here, mplr = result.id, result.function.at("subsystems"), result.mplr
    levels = {"function": verbatim(name), "mplr": level_text(mplr), "mpla": level_text(result.mpla)}
    if not result.met:
        if mplr is None:
            message = msg(
                "{function} has no MPLr, so it cannot be shown to meet one. "
                "Mend its hazards, or those of what it mutes.",
                function=name,
            )
        elif not result.function.subsystems:
            message = msg(
                "{function} needs {mplr} and has no subsystems. Add them.", function=name, mplr=mplr
            )
        else:
            message = msg(
                "{function} needs {mplr} and achieves {mpla}. "
                "Run 'safety-case explain {function}' for what would help.",
                **levels,
            )
        yield Code.LEVEL_NOT_MET.at(here, message, name)
    elif result.mpla and mplr is not Level.QM and not reaches(result.chain.other_level, mplr):
        message = msg(
            "{function} reaches {mpla} by {rating}, but {other_level} by {other_rating}, and needs {mplr}. "
            "Add margin, or justify the rating in a waiver.",
            **levels,
            rating=rating,
            other_level=level_text(result.chain.other_level),
            other_rating="pfhd" if rating == "table" else "table",
        )
        yield Code.OTHER_RATING_MISSES.at(here, message, name)


def assess(case: Case) -> Assessment:
    """Calculates every level and applies every rule. It reads no file of the case."""
    results: dict[str, MachineResult] = {}
    platforms = {each.platform for each in (*case.machines, *case.related) if each.machine.based_on}
    platforms &= {each.platform for each in case.machines}
    failing = [
        each
        for each in (*case.machines, *case.related)
        if each.platform in platforms and may_have_failed(each)
    ]
    for each in (each for machine in (*case.machines, *failing) for each in reversed(machine.lineage)):
        if each.machine.id not in results:
            of_its_files = [finding for finding in case.findings if each.is_concerned_by(finding)]
            base = results[each.base.machine.id] if each.base else None
            result = _assess_machine(each, of_its_files, base) if each.readable else _without_credit(each)
            results[each.machine.id] = result
    others = [results[each.machine.id] for each in failing]
    machines = tuple(_with_failures_of(others, results[each.machine.id]) for each in case.machines)
    elsewhere = [f for f in case.findings if not any(machine.is_concerned_by(f) for machine in case.machines)]
    return Assessment(case, machines, in_order([*elsewhere, *findings_of_all(machines)]))


def _with_failures_of(others: list[MachineResult], machine: MachineResult) -> MachineResult:
    found = in_order(failures_elsewhere(machine, others)) if others and machine.case.readable else ()
    if not found:
        return machine
    return replace(machine, findings=in_order([*machine.findings, *found]), failed_elsewhere=found)


def findings_of_all(machines: Iterable[MachineResult]) -> list[Finding]:
    """Each finding once. One that only models have names them, since it may point at a base's file."""
    holders: dict[Finding, list[MachineResult]] = defaultdict(list)
    for machine in machines:
        for finding in machine.findings:
            holders[finding].append(machine)
    return [
        replace(finding, models=tuple(each.id for each in having))
        if all(each.base for each in having)
        else finding
        for finding, having in holders.items()
    ]


def _without_credit(case: MachineCase) -> MachineResult:
    """The result of a machine with an unreadable file. That might change any level, so none is given."""
    functions = {
        function.id: FunctionResult(
            function, Requirement(None, None), SubsystemResult(chain_of(function), "invalid")
        )
        for function in case.all_of(Function)
    }
    return MachineResult(case, Tables(), functions)


def _assess_machine(case: MachineCase, findings: list[Finding], base: MachineResult | None) -> MachineResult:
    """Runs every step for one machine, in order: claims, parts, hazards, functions and evidence."""
    case, claim_findings = with_claims_weighed(case)
    machine, tables, trace = case.machine, Tables(case.own_tables), trace_of(case)
    parts = physical_parts(
        case, tables, (each for each in case.all_of(Subsystem) if each.id in trace.functions)
    )
    hazards = {hazard.id: assess_hazard(hazard, machine, tables) for hazard in case.all_of(Hazard)}
    designs = Designs(case, parts, trace, base)
    verifications = {
        record.id: assess_verification(record, case, designs, base) for record in case.all_of(Verification)
    }

    def failed_verifications(function_id: str) -> list[str]:
        return [v.id for v in trace.verifications_in(function_id) if verifications[v.id].outcome == "failed"]

    exempt, lapses = exempt_functions(case, trace, verifications, designs, base)
    requirements = requirements_of(case, tables, parts, hazards, failed_verifications, exempt)
    functions = {
        function.id: _assess_function(
            Context(case, tables, parts, function, requirements[function.id].level),
            requirements[function.id],
            hazards,
            exempt=function.id in exempt,
        )
        for function in case.all_of(Function)
    }
    checklists = {
        name: checklist_of(result.function, trace.verified_by.get(name, []), verifications, machine)
        for name, result in functions.items()
    } | dict.fromkeys(exempt, ())
    coverage, coverage_findings = check_coverage(machine, hazards, tables)
    confirmations = confirmations_in_force(machine, tables)
    result = MachineResult(
        case,
        tables,
        functions,
        hazards,
        verifications,
        checklists,
        tuple(coverage),
        confirmations,
        trace,
        parts,
        base=base,
    )
    result = replace(result, reviews=review_states(result))
    findings = [
        *findings,
        *claim_findings,
        *lapses,
        *specification_findings(case),
        *unused_fitted_parts(case, parts),
        *similar_tags(machine, parts),
        *(finding for hazard in hazards.values() for finding in hazard.findings),
        *(finding for function in functions.values() for finding in _findings_of(function, machine)),
        *coverage_findings,
        *mixed_methods(machine, hazards),
        *provenance_findings(result),
        *unseen_cells(result),
        *gaps(result),
        *verification_findings(result),
        *validation_findings(result),
        *answer_findings(result),
        *(translation_findings(result) if case.catalogs else ()),
        *review_findings(result),
        *(findings_as_a_model(result, base) if base else ()),
    ]
    remaining, waived = apply_waivers(in_order(findings), result)
    return replace(result, findings=in_order(remaining), waived=tuple(waived))
