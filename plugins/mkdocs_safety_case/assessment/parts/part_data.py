"""One use of a part: its MTTFd and its DC, or its exclusion."""

from fractions import Fraction

from mkdocs_safety_case.assessment.parts.dc import part_dc
from mkdocs_safety_case.assessment.parts.identity import as_fitted, require_tag
from mkdocs_safety_case.assessment.parts.merging import SupposedPart, places_of
from mkdocs_safety_case.assessment.parts.mttfd import Lifetime, part_lifetime, wear_limit
from mkdocs_safety_case.assessment.parts.suitability import check_suitability
from mkdocs_safety_case.assessment.results.subsystems import PartResult
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.display import given
from mkdocs_safety_case.model.hardware import LIFETIME_KEYS, Part
from mkdocs_safety_case.model.quantities import BareYears
from mkdocs_safety_case.model.spelling import did_you_mean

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
    return PartResult(part, component, channel, position, mttfd, working, dc, dc_working, t10d, rate)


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
