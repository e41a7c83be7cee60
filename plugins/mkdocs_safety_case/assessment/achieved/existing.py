"""The subsystems of an exempt function (ISO 19014-2, 5.2): listed for the manual, and not rated."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from mkdocs_safety_case.assessment.achieved.chain import chain_of
from mkdocs_safety_case.assessment.achieved.timing import check_response
from mkdocs_safety_case.assessment.parts.identity import as_fitted
from mkdocs_safety_case.assessment.parts.merging import as_one_part
from mkdocs_safety_case.assessment.parts.part_data import uncounted
from mkdocs_safety_case.assessment.parts.suitability import check_suitability
from mkdocs_safety_case.assessment.results.subsystems import (
    CHANNEL_TITLES,
    ChannelResult,
    PartResult,
    SubsystemResult,
)
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet
from mkdocs_safety_case.model.fields import Reference
from mkdocs_safety_case.model.hardware import Part, Subsystem


def listed_chain(context: Context) -> SubsystemResult:
    function = context.function
    sheet = Worksheet(context.tables, function.id)
    # No exemption covers a response that is known to come too late.
    check_response(function, sheet)
    members = _members(function.subsystems, context)
    return sheet.result(SubsystemResult(chain_of(function), "exempt", members=members))


def _members(items: Iterable[Subsystem | Reference], context: Context) -> tuple[SubsystemResult, ...]:
    return tuple(_listed(context.case.get(Subsystem, item), context) for item in items)


def _listed(subsystem: Subsystem, context: Context) -> SubsystemResult:
    sheet = Worksheet(context.tables, subsystem.id)
    members = _members(subsystem.series + subsystem.parallel, context)
    channels = []
    for key, title in CHANNEL_TITLES.items():
        written = enumerate(getattr(subsystem, key))
        if parts := tuple(_part(part, key, position, context, sheet) for position, part in written):
            channels.append(ChannelResult(key, title, parts, Fraction(0), None, None))
    result = SubsystemResult(subsystem, "exempt", channels=tuple(channels), members=members)
    if result.is_one_unit:
        unit = _part(as_one_part(subsystem), "", 0, context, sheet)
        declared = subsystem.declared or (unit.component.declared if unit.component else None)
        result = replace(result, unit=unit, component=unit.component, declared=declared)
    return sheet.result(result)


def _part(written: Part, channel: str, position: int, context: Context, sheet: Worksheet) -> PartResult:
    part = as_fitted(written, context, sheet)
    check_suitability(part, written, context, sheet, counted=False)
    return replace(
        uncounted(part, written, channel, position, context, sheet), mttfd_working="Not calculated"
    )
