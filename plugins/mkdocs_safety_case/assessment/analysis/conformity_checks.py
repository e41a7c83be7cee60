"""What the items of the conformity index ask of a machine, by the names that their lists use."""

from collections.abc import Callable, Iterator

from mkdocs_safety_case.assessment.analysis.validation import plan_of
from mkdocs_safety_case.assessment.analysis.worksheets import assessed_subsystems, fault_sheets
from mkdocs_safety_case.assessment.assurance.provenance import unconfirmed
from mkdocs_safety_case.assessment.results.functions import FunctionResult
from mkdocs_safety_case.assessment.results.machines import MachineResult
from mkdocs_safety_case.assessment.results.subsystems import PartResult, SubsystemResult
from mkdocs_safety_case.model.spelling import tag_form

# Each kind of gap, with the records that have it.
_Gaps = Iterator[tuple[str, list[str]]]


def _parts(subsystem: SubsystemResult) -> list[PartResult]:
    return [subsystem.unit] if subsystem.unit else subsystem.parts


def _any_function(test: Callable[[FunctionResult], object]) -> Callable[[MachineResult], bool]:
    return lambda machine: any(map(test, machine.functions.values()))


def _any_subsystem(test: Callable[[SubsystemResult], object]) -> Callable[[MachineResult], bool]:
    return lambda machine: any(map(test, assessed_subsystems(machine)))


def _any_part(test: Callable[[PartResult], object]) -> Callable[[MachineResult], bool]:
    return _any_subsystem(lambda subsystem: any(map(test, _parts(subsystem))))


ARISES = {
    "muting": _any_function(lambda each: each.function.mutes),
    "exempt": _any_function(lambda each: each.function.exempt),
    "conflicts": _any_function(lambda each: each.function.conflicts_with),
    "fail-operational": _any_function(lambda each: each.function.fail_operational),
    "designed": _any_subsystem(lambda each: each.category),
    "diagnostics": _any_subsystem(lambda each: each.category and each.category.has_diagnostics),
    "tested": _any_subsystem(lambda each: each.category and each.category.is_tested),
    "redundancy": _any_subsystem(lambda each: each.ccf),
    "parallel": _any_subsystem(
        lambda each: each.kind == "parallel" or each.subsystem.operator_switched or each.subsystem.blocks
    ),
    "alternative": _any_subsystem(lambda each: each.subsystem.alternative_architecture),
    "hsr": _any_subsystem(lambda each: each.hsr or each.subsystem.hsr),
    "bought-in": _any_subsystem(lambda each: each.kind == "bought-in"),
    "software": _any_part(lambda each: each.part.complex or each.part.technology == "electronic"),
    "programs": _any_part(lambda each: each.part.software),
    "well-tried": _any_part(lambda each: each.part.well_tried),
    "exclusions": _any_part(
        lambda each: each.excluded or any(mode.fault_exclusion for mode in each.part.failure_modes)
    ),
}


def _functions_where(machine: MachineResult, test: Callable[[FunctionResult], object]) -> list[str]:
    return [name for name, each in machine.functions.items() if not each.exempt and test(each)]


def _subsystems_where(machine: MachineResult, test: Callable[[PartResult], object]) -> list[str]:
    return list({each.id: None for each in assessed_subsystems(machine) if any(map(test, _parts(each)))})


def _levels(machine: MachineResult) -> _Gaps:
    yield "Not met", _functions_where(machine, lambda each: not each.met)
    yield (
        "Errors",
        _functions_where(
            machine, lambda each: each.met and any(f.is_error for f in machine.findings_on(each.function))
        ),
    )
    yield (
        "An unconfirmed table",
        _functions_where(machine, lambda each: unconfirmed(each.basis, machine.confirmations)),
    )


def _specification(machine: MachineResult) -> _Gaps:
    assessed = _functions_where(machine, lambda _: True)
    for key in ("trigger", "reaction", "safe_state"):
        names = [name for name in assessed if not getattr(machine.functions[name].function, key)]
        yield f"No {key.replace('_', ' ')}", names


def _reviews(machine: MachineResult) -> _Gaps:
    reviews = {name: machine.review_of(each.function) for name, each in machine.functions.items()}
    yield "No current review", _functions_where(machine, lambda each: reviews[each.id].state != "reviewed")
    yield "Reviewed by an author", _functions_where(machine, lambda each: reviews[each.id].by_author)


def _validation(machine: MachineResult) -> _Gaps:
    yield (
        "Open planned tests",
        _functions_where(machine, lambda each: _has_open_tests(each, machine)),
    )


def _has_open_tests(result: FunctionResult, machine: MachineResult) -> bool:
    """With no verification the plan need not be made: a function with a subsystem always has a test."""
    if result.function.subsystems and not machine.trace.verified_by.get(result.id):
        return True
    return any(line.state != "covered" for line in plan_of(result.id, machine))


def _part_conditions(machine: MachineResult) -> _Gaps:
    yield (
        "Parts with no environment",
        _subsystems_where(machine, lambda each: not each.part.operating_environment),
    )
    yield "Parts with no stress level", _subsystems_where(machine, lambda each: not each.part.stress_level)


def _tags(machine: MachineResult) -> _Gaps:
    yield (
        "Parts with no mark",
        _subsystems_where(machine, lambda each: not (each.excluded or tag_form(each.part.tag))),
    )


def _fault_analysis(machine: MachineResult) -> _Gaps:
    sheets = fault_sheets(machine)
    yield "Parts with no analysis", [sheet.subsystem.id for sheet in sheets if sheet.unanalysed]
    yield (
        "Failure modes with no effect",
        [sheet.subsystem.id for sheet in sheets if any(part.lacking_effects for part in sheet.parts)],
    )


def _both_failures(machine: MachineResult) -> _Gaps:
    def is_one_sided(result: FunctionResult) -> bool:
        others = (machine.functions[each.id].function for each in result.function.conflicts_with)
        return any(
            {result.function.failure, other.failure} != {"on-demand", "uncommanded"} for other in others
        )

    yield "Not both kinds of failure", _functions_where(machine, is_one_sided)


def _intended_use(machine: MachineResult) -> _Gaps:
    yield "No intended use", [] if machine.machine.intended_use else [machine.id]


CHECKS: dict[str, Callable[[MachineResult], _Gaps]] = {
    "levels": _levels,
    "specification": _specification,
    "reviews": _reviews,
    "validation": _validation,
    "part-conditions": _part_conditions,
    "tags": _tags,
    "fault-analysis": _fault_analysis,
    "both-failures": _both_failures,
    "intended-use": _intended_use,
}
