"""The level that a function's subsystems achieve."""

from collections.abc import Iterable
from dataclasses import replace

from mkdocs_safety_case.assessment.achieved.designed import assess_designed, channel_keys
from mkdocs_safety_case.assessment.achieved.groups import Members, assess_parallel, assess_series, flattened
from mkdocs_safety_case.assessment.achieved.single_units import assess_bought_in, assess_excluded
from mkdocs_safety_case.assessment.achieved.timing import check_response
from mkdocs_safety_case.assessment.parts.merging import as_one_part
from mkdocs_safety_case.assessment.parts.part_data import as_fitted, check_suitability, uncounted
from mkdocs_safety_case.assessment.results.subsystem_results import (
    CHANNEL_TITLES,
    ChannelResult,
    PartResult,
    SubsystemResult,
)
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Reference
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.hardware import Part, Subsystem
from mkdocs_safety_case.model.messages import AND, listed, msg

_KIND_KEYS = ("category", "declared", "component", "series", "parallel", "fault_exclusion")
# Keys that only a design of parts is checked by. Elsewhere, ignoring them could hide a limit.
_DESIGN_KEYS = (
    "hsr",
    "test_rate",
    "diagnostic_interval",
    "fault_reaction_time",
    "ote",
    "operator_switched",
    "blocks",
    "alternative_architecture",
)
_EMPTY = Subsystem.model_construct(id="")


def chain_of(function: Function) -> Subsystem:
    """The function's subsystems, as one series."""
    return _EMPTY.model_copy(update={"id": function.id, "origin": function.origin})


def assess_chain(context: Context) -> SubsystemResult:
    """Rates the function's subsystems, and then all of them in series."""
    function = context.function
    sheet = Worksheet(context.tables, function.id)
    members = _members(function.subsystems, context)
    chain = assess_series(chain_of(function), members, context, sheet)
    check_response(function, sheet)
    lone = [each.id for each in flattened(members) if each.category and not each.category.has_diagnostics]
    if function.fail_operational and lone:
        name, ids = function.id, listed(lone)
        problem = msg("{id} is fail-operational, but one fault in {ids} loses it.", id=name, ids=ids)
        remedy = msg("Add a second channel or a test channel.")
        sheet.report(Code.NOT_FAULT_TOLERANT, function.at("fail_operational"), problem, remedy)
    return sheet.result(chain)


def _members(items: Iterable[Subsystem | Reference], context: Context) -> Members:
    return tuple(
        context.known.get(item.id)
        or assess_subsystem(context.trials.get(item.id) or context.case.get(Subsystem, item), context)
        for item in items
    )


def assess_subsystem(subsystem: Subsystem, context: Context) -> SubsystemResult:
    """Finds out what kind of subsystem it is, and rates it as that."""
    sheet = Worksheet(context.tables, subsystem.id)
    kinds = [key for key in _KIND_KEYS if getattr(subsystem, key)]
    if not kinds and context.case.component_of(subsystem):
        kinds = ["component"]
    if len(kinds) != 1:
        _report_unclear_kind(subsystem, kinds, sheet)
        return sheet.result(SubsystemResult(subsystem, "invalid"))
    _check_unused_keys(subsystem, kinds[0], sheet)
    if subsystem.category:
        return assess_designed(subsystem, subsystem.category, context, sheet)
    if subsystem.series:
        return assess_series(subsystem, _members(subsystem.series, context), context, sheet)
    if subsystem.parallel:
        return assess_parallel(subsystem, _members(subsystem.parallel, context), sheet)
    if subsystem.fault_exclusion:
        return assess_excluded(subsystem, context, sheet)
    return assess_bought_in(subsystem, context, sheet)


def _report_unclear_kind(subsystem: Subsystem, kinds: list[str], sheet: Worksheet) -> None:
    if kinds:
        said = [msg("{subsystem} has {keys}.", subsystem=subsystem.id, keys=listed(kinds, AND))]
    else:
        said = [msg("{subsystem} says nothing of what it is.", subsystem=subsystem.id)]
    said += [msg("Give exactly one of: {keys}; or the tag of a fitted component.", keys=listed(_KIND_KEYS))]
    if not kinds and subsystem.tag:
        said += [msg("No component is fitted as {tag}.", tag=subsystem.tag)]
    sheet.report(Code.INVALID_SUBSYSTEM, subsystem.at(), *said)


def _check_unused_keys(subsystem: Subsystem, kind: str, sheet: Worksheet) -> None:
    name, category = subsystem.id, subsystem.category
    if subsystem.technology and kind != "fault_exclusion":
        message = msg("Here technology would not be checked. Give it on each part of {id} instead.", id=name)
        sheet.report(Code.INVALID_SUBSYSTEM, subsystem.at("technology"), message, about="technology")
    if category:
        for key in CHANNEL_TITLES:
            if getattr(subsystem, key) and key not in channel_keys(category):
                problem = msg(
                    "Category {category} has no {key}, so that of {id} is not counted.",
                    category=category,
                    key=key,
                    id=name,
                )
                remedy = msg("Remove it, or change the category.")
                sheet.report(Code.IGNORED_VALUE, subsystem.at(key), problem, remedy, about=key)
        return
    keys = _DESIGN_KEYS if kind == "fault_exclusion" else (*CHANNEL_TITLES, *_DESIGN_KEYS)
    allowed = {"operator_switched"} if kind == "parallel" else set()
    for key in (key for key in keys if key in subsystem.model_fields_set - allowed):
        problem = msg(
            "{key} belongs to a subsystem with a category, and {id} has {kind}.", key=key, id=name, kind=kind
        )
        sheet.report(Code.INVALID_SUBSYSTEM, subsystem.at(key), problem, msg("Move or remove it."), about=key)


def listed_chain(context: Context) -> SubsystemResult:
    """Lists the subsystems and parts of an exempt function, and rates none of them."""
    function = context.function
    sheet = Worksheet(context.tables, function.id)
    # No exemption covers a response that is known to come too late.
    check_response(function, sheet)
    members = tuple(_listed(item, context) for item in function.subsystems)
    return sheet.result(SubsystemResult(chain_of(function), "exempt", members=members))


def _listed(item: Subsystem | Reference, context: Context) -> SubsystemResult:
    subsystem = context.case.get(Subsystem, item)
    sheet = Worksheet(context.tables, subsystem.id)
    members = tuple(_listed(each, context) for each in subsystem.series + subsystem.parallel)
    channels = []
    for key, title in CHANNEL_TITLES.items():
        written = enumerate(getattr(subsystem, key))
        if parts := tuple(_listed_part(part, key, at, context, sheet) for at, part in written):
            channels.append(ChannelResult(key, title, parts))
    result = SubsystemResult(subsystem, "exempt", channels=tuple(channels), members=members)
    if result.is_one_unit:
        unit = _listed_part(as_one_part(subsystem), "", 0, context, sheet)
        declared = subsystem.declared or (unit.component.declared if unit.component else None)
        result = replace(result, unit=unit, component=unit.component, declared=declared)
    return sheet.result(result)


def _listed_part(written: Part, key: str, position: int, context: Context, sheet: Worksheet) -> PartResult:
    part = as_fitted(written, context, sheet)
    check_suitability(part, written, context, sheet, counted=False)
    result = uncounted(part, written, key, position, context, sheet)
    return replace(result, mttfd_working=msg("Not calculated"))
