"""One use of a part: its MTTFd and its DC, or its exclusion."""

import re
from fractions import Fraction

from mkdocs_safety_case.assessment.parts.dc import FROM_HSR, part_dc
from mkdocs_safety_case.assessment.parts.lifetimes import Lifetime, part_lifetime, wear_limit
from mkdocs_safety_case.assessment.parts.merging import SupposedPart, merged, places_of
from mkdocs_safety_case.assessment.results.subsystem_results import PartResult, PhysicalPart
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet
from mkdocs_safety_case.model.claims import Says
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.display import given
from mkdocs_safety_case.model.hardware import LIFETIME_KEYS, Part
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.model.quantities import BareYears
from mkdocs_safety_case.model.spelling import did_you_mean, tag_form


def check_suitability(
    part: Part, written: Part, context: Context, sheet: Worksheet, *, counted: bool
) -> None:
    def source_of(key: str) -> Location:
        places = places_of(written, context.case)
        return next(place for place in places if getattr(place, key) == getattr(part, key)).at(key)

    principles, evidence = part.safety_principles, part.environment_evidence
    if principles is not None and principles.is_denial:
        consequence = "Every category needs them" if counted else "That casts doubt on leaving it uncounted"
        message = (
            f"{part.label} does not follow the safety principles: '{principles.text}'. "
            f"{consequence}. Change the part, or how it is used."
        )
        sheet.report(Code.SAFETY_PRINCIPLES_DENIED, source_of("safety_principles"), message, as_error=counted)
    if evidence is not None and (evidence.is_denial or evidence.says is Says.POSTPONEMENT):
        message = (
            f"{part.label} is not shown to withstand its environment: '{evidence.text}'. "
            "Test it to ISO 19014-3, and cite the report."
        )
        sheet.report(Code.ENVIRONMENT_NOT_SHOWN, source_of("environment_evidence"), message)


_SEVERAL_TAGS = re.compile(r"[,;&]|\d\s+(?:and|und|\+|/)\s|^(\D+)\d+\s*[/+ ]\s*\1\d+$|\d\s*(?:\.\.|…)")


def as_fitted(written: Part, context: Context, sheet: Worksheet) -> Part:
    """With the data of its component and of `fitted`, and with what its other uses say against it."""
    part, physical = merged(written, context.case, sheet), context.physical(written)
    _warn_if_not_fitted(written, context, sheet)
    if physical is None:
        return part
    _report_disagreements(part, physical, context, sheet)
    # Only what can lower a level is taken from another use, so adding a function raises none.
    if physical.complex and not part.complex:
        part = part.model_copy(update={"complex": True})
    if physical.electronic and not part.technology:
        part = part.model_copy(update={"technology": "electronic"})
    return part


def _warn_if_not_fitted(written: Part, context: Context, sheet: Worksheet) -> None:
    """A forgotten or mistyped tag would leave the use without the fitted part's operations."""
    case = context.case
    if written.component and case.fitted and not case.fitted_for(written):
        name = written.component.id
        if tags := [
            entry.tag for entry in case.fitted.values() if entry.component and entry.component.id == name
        ]:
            message = (
                f"{name} is fitted as {', '.join(tags[:10])}, and this use has none of those tags. "
                "Correct its tag, or add it to 'fitted'."
            )
            sheet.report(Code.NOT_FITTED, written.at("tag" if written.tag else "component"), message)


def _report_disagreements(part: Part, physical: PhysicalPart, context: Context, sheet: Worksheet) -> None:
    here, tag = part.at("tag"), physical.tag
    if physical.conflicts:
        message = (
            f"The tag {tag} is one physical part, but {'; '.join(physical.conflicts)}. "
            "State it once under 'fitted' in machine.md, or give each part its own tag."
        )
        sheet.report(Code.TAG_CONFLICT, here, message)
    elif physical.differences:
        message = (
            f"The tag {tag} is one physical part, but {'; '.join(physical.differences)}. "
            "Make them agree, or say in a waiver why that depends on the function."
        )
        sheet.report(Code.PART_DATA_DIFFER, here, message)
    if physical.operations is None:
        return
    nop, remedy = given(physical.operations.nop), "State its total under 'fitted' in machine.md."
    if physical.summed:
        message = (
            f"The uses of {tag} come to {nop} operations a year, and each is calculated with that. {remedy}"
        )
        sheet.report(Code.OPERATIONS_SUMMED, here, message)
    elif physical.alike and context.machine.on_rule_set_2:
        message = (
            f"Each use of {tag} gives {nop} operations a year, taken as the total and not added. {remedy}"
        )
        sheet.report(Code.OPERATIONS_ALIKE, here, message)


def require_tag(part: Part, name: str, context: Context, sheet: Worksheet) -> None:
    """Without tags, one part in two channels or two functions would go unseen."""
    if not context.machine.on_rule_set_2 or isinstance(part, SupposedPart):
        return
    if not tag_form(part.tag):
        message = f"{name} has no tag. Under rule set 2, give each counted part its mark on the schematic."
        sheet.report(Code.TAG_MISSING, part.at("tag"), message)
    elif _SEVERAL_TAGS.search(part.tag):
        message = f"'{part.tag}' looks like several tags. Write each part by itself, with its own."
        sheet.report(Code.TAG_MISSING, part.at("tag"), message)


_PROBABLY_HOURS = 10_000
_ZERO = Fraction(0)


def assess_part(
    written: Part, channel: str, position: int, hsr_dc: Fraction | None, context: Context, sheet: Worksheet
) -> PartResult:
    """`hsr_dc` is the DC of a hydraulic part that has none of its own."""
    part = as_fitted(written, context, sheet)
    refuse_bought_in(written, context, sheet)
    check_suitability(part, written, context, sheet, counted=not part.fault_exclusion)
    has_data = _check_data_is_given_once(written, part, context, sheet)
    if part.fault_exclusion:
        _check_exclusion(part, sheet)
        return uncounted(part, written, channel, position, context, sheet)
    require_tag(part, part.label, context, sheet)
    _check_unit(written, part, context, sheet)
    mttfd, working, t10d = part_lifetime(part, context, sheet) if has_data else Lifetime(None)
    dc, dc_working = part_dc(part, hsr_dc, sheet)
    rate = part.qty / mttfd if mttfd else _ZERO
    component = context.case.component_of(written)
    figures = (mttfd, working, dc, dc_working, t10d, rate)
    return PartResult(part, component, channel, position, *figures, dc_from_hsr=dc_working == FROM_HSR)


def uncounted(
    part: Part, written: Part, channel: str, position: int, context: Context, sheet: Worksheet
) -> PartResult:
    """An excluded part, or a bought-in unit: it is in no sum, but may wear out."""
    component, t10d = context.case.component_of(written), wear_limit(part, context, sheet)
    working = "Fault exclusion" if part.fault_exclusion else ""
    return PartResult(part, component, channel, position, None, working, _ZERO, "", t10d, _ZERO)


def refuse_bought_in(written: Part, context: Context, sheet: Worksheet) -> None:
    component = context.case.component_of(written)
    if component and component.declared:
        key = "component" if written.component else "tag"
        message = (
            f"{component.id} is a bought-in subsystem, not a part. Name it in a subsystem's own '{key}'."
        )
        sheet.report(Code.INVALID_PART, written.at(key), message)


def _check_exclusion(part: Part, sheet: Worksheet) -> None:
    if part.complex:
        message = (
            f"{part.label} is complex, so its faults cannot be excluded as a whole. "
            "Give its lifetime, and exclude single failure_modes."
        )
    elif part.fault_exclusion and not part.fault_exclusion.justified:
        message = f"The fault exclusion of {part.label} needs a justification. Say why it cannot fail."
    else:
        return
    sheet.report(Code.INVALID_FAULT_EXCLUSION, part.at("fault_exclusion"), message)


def _check_data_is_given_once(written: Part, part: Part, context: Context, sheet: Worksheet) -> bool:
    keys = [key for key in LIFETIME_KEYS if getattr(part, key) is not None]
    if part.fault_exclusion:
        # One use of a component may be excluded though the component has data.
        places = places_of(written, context.case)
        excluder = next(number for number, place in enumerate(places) if place.fault_exclusion)
        if any(getattr(place, key) is not None for place in places[: excluder + 1] for key in keys):
            keys.append("fault_exclusion")
    if len(keys) > 1:
        sheet.report(
            Code.INVALID_PART, part.at(), f"{part.label} has {' and '.join(keys)}. Keep one of them."
        )
    elif not keys and not part.fault_exclusion:
        message = (
            f"{part.label} has no lifetime. "
            f"Give one of {', '.join(LIFETIME_KEYS)}, or a justified fault_exclusion."
        )
        if part.tag and context.case.fitted and not context.case.fitted_for(part):
            tags = (entry.tag for entry in context.case.fitted.values())
            message += f" No part is fitted as {part.tag}.{did_you_mean(part.tag, tags)}"
        sheet.report(Code.INVALID_PART, part.at(), message)
    return len(keys) == 1


def _check_unit(written: Part, part: Part, context: Context, sheet: Worksheet) -> None:
    for key in ("mttfd", "mttf", "mtbf"):
        value = getattr(part, key)
        if not isinstance(value, BareYears) or isinstance(part, SupposedPart):
            continue
        if value < _PROBABLY_HOURS and not context.machine.on_rule_set_2:
            continue
        here = next(place for place in places_of(written, context.case) if getattr(place, key)).at(key)
        remedy = f"Write {given(value)} years or {given(value)} h."
        if context.machine.on_rule_set_2:
            sheet.report(Code.UNIT_MISSING, here, f"The {key} of {part.label} has no unit. {remedy}")
        else:
            message = f"The {key} of {part.label} is read as years, but looks like hours. {remedy}"
            sheet.report(Code.PROBABLY_HOURS, here, message)
