"""One use of a part: its MTTFd and its DC, or its exclusion."""

import re
from fractions import Fraction

from mkdocs_safety_case.assessment.parts.dc import part_dc
from mkdocs_safety_case.assessment.parts.lifetimes import Lifetime, part_lifetime, wear_limit
from mkdocs_safety_case.assessment.parts.merging import SupposedPart, merged, places_of
from mkdocs_safety_case.assessment.results.subsystem_results import PartResult, PhysicalPart
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet, subject_of
from mkdocs_safety_case.model.claims import Says
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.hardware import LIFETIME_KEYS, Part
from mkdocs_safety_case.model.messages import AND, NO_MESSAGE, Given, listed, msg
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.model.quantities import BareYears
from mkdocs_safety_case.model.spelling import suggestion, tag_form

_SEVERAL_TAGS = re.compile(r"[,;&]|\d\s+(?:and|und|\+|/)\s|^(\D+)\d+\s*[/+ ]\s*\1\d+$|\d\s*(?:\.\.|…)")
_PROBABLY_HOURS = 10_000


def assess_part(
    written: Part, channel: str, position: int, hsr_dc: Fraction | None, context: Context, sheet: Worksheet
) -> PartResult:
    """The figures of a part in a channel. `hsr_dc` is for a hydraulic part that has no DC of its own."""
    part = as_fitted(written, context, sheet)
    refuse_bought_in(written, context, sheet)
    check_suitability(part, written, context, sheet, counted=not part.fault_exclusion)
    has_data = _check_data_is_given_once(written, part, context, sheet)
    if part.fault_exclusion:
        _check_exclusion(part, sheet)
        return uncounted(part, written, channel, position, context, sheet)
    require_tag(part, part.label, context, sheet)
    _check_unit(written, part, context, sheet)
    life = part_lifetime(part, context, sheet) if has_data else Lifetime(None)
    coverage, rate = part_dc(part, hsr_dc, sheet), part.qty / life.mttfd if life.mttfd else Fraction(0)
    return PartResult(part, context.case.component_of(written), channel, position, *life, *coverage, rate)


def uncounted(
    part: Part, written: Part, channel: str, position: int, context: Context, sheet: Worksheet
) -> PartResult:
    """An excluded part, or a bought-in unit: it is in no sum, but may wear out."""
    component, t10d = context.case.component_of(written), wear_limit(part, context, sheet)
    working = msg("Fault exclusion") if part.fault_exclusion else NO_MESSAGE
    return PartResult(part, component, channel, position, None, working, t10d)


def as_fitted(written: Part, context: Context, sheet: Worksheet) -> Part:
    """The part with the data of its component and of `fitted`, and what its other uses say against it."""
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
    if not written.component or context.case.fitted_for(written):
        return
    name, fitted = written.component.id, context.case.fitted.values()
    if tags := listed([each.tag for each in fitted if each.component and each.component.id == name][:10]):
        problem = msg("{id} is fitted as {tags}, and this use has none of those tags.", id=name, tags=tags)
        remedy = msg("Correct its tag, or add it to 'fitted'.")
        here = written.at("tag" if written.tag else "component")
        sheet.report(Code.NOT_FITTED, here, problem, remedy, about=subject_of(written, name))


def _report_disagreements(part: Part, physical: PhysicalPart, context: Context, sheet: Worksheet) -> None:
    """Reports where the uses of one tag differ, and how their operations were added up."""
    here, tag = part.at("tag"), physical.tag
    if reasons := listed(physical.conflicts or physical.differences, "; "):
        problem = msg("The tag {tag} is one physical part, but {reasons}.", tag=tag, reasons=reasons)
        if physical.conflicts:
            remedy = msg("State it once under 'fitted' in machine.md, or give each part its own tag.")
            sheet.report(Code.TAG_CONFLICT, here, problem, remedy, about=part.tag)
        else:
            remedy = msg("Make them agree, or say in a waiver why that depends on the function.")
            sheet.report(Code.PART_DATA_DIFFER, here, problem, remedy, about=part.tag)
    if physical.operations is None:
        return
    nop, remedy = Given(physical.operations.nop), msg("State its total under 'fitted' in machine.md.")
    if physical.summed:
        problem = msg(
            "The uses of {tag} come to {nop} operations a year, and each is calculated with that.",
            tag=tag,
            nop=nop,
        )
        sheet.report(Code.OPERATIONS_SUMMED, here, problem, remedy, about=part.tag)
    elif physical.alike and context.machine.on_rule_set_2:
        problem = msg(
            "Each use of {tag} gives {nop} operations a year, taken as the total and not added.",
            tag=tag,
            nop=nop,
        )
        sheet.report(Code.OPERATIONS_ALIKE, here, problem, remedy, about=part.tag)


def check_suitability(
    part: Part, written: Part, context: Context, sheet: Worksheet, *, counted: bool
) -> None:
    """Reports a part that is said not to follow the safety principles, or not to bear its environment."""
    name, principles, evidence = part.label, part.safety_principles, part.environment_evidence
    if principles is not None and principles.is_denial:
        text, here = principles.text, _line_of("safety_principles", part, written, context)
        problem = msg("{part} does not follow the safety principles: '{text}'.", part=name, text=text)
        why = (
            msg("Every category needs them.") if counted else msg("That casts doubt on leaving it uncounted.")
        )
        said = problem, why, msg("Change the part, or how it is used.")
        sheet.report(Code.SAFETY_PRINCIPLES_DENIED, here, *said, about=subject_of(part), as_error=counted)
    if evidence is not None and (evidence.is_denial or evidence.says is Says.POSTPONEMENT):
        here, text = _line_of("environment_evidence", part, written, context), evidence.text
        problem = msg("{part} is not shown to withstand its environment: '{text}'.", part=name, text=text)
        remedy = msg("Test it to ISO 19014-3, and cite the report.")
        sheet.report(Code.ENVIRONMENT_NOT_SHOWN, here, problem, remedy, about=subject_of(part))


def _line_of(key: str, part: Part, written: Part, context: Context) -> Location:
    """Where the value that counts is written: in the use, the fitted part or the component."""
    places = places_of(written, context.case)
    return next(place for place in places if getattr(place, key) == getattr(part, key)).at(key)


def require_tag(part: Part, name: str, context: Context, sheet: Worksheet) -> None:
    """Asks for one tag. Without it, one part in two channels or two functions would go unseen."""
    if not context.machine.on_rule_set_2 or isinstance(part, SupposedPart):
        return
    if not tag_form(part.tag):
        remedy = msg("Under rule set 2, give each counted part its mark on the schematic.")
        sheet.report_part(Code.TAG_MISSING, part, "tag", msg("{part} has no tag.", part=name), remedy)
    elif _SEVERAL_TAGS.search(part.tag):
        remedy = msg("Write each part by itself, with its own.")
        problem = msg("'{tag}' looks like several tags.", tag=part.tag)
        sheet.report_part(Code.TAG_MISSING, part, "tag", problem, remedy)


def refuse_bought_in(written: Part, context: Context, sheet: Worksheet) -> None:
    if (component := context.case.component_of(written)) and component.declared:
        key = "component" if written.component else "tag"
        problem = msg("{component} is a bought-in subsystem, not a part.", component=component.id)
        remedy = msg("Name it in a subsystem's own '{key}'.", key=key)
        sheet.report_part(Code.INVALID_PART, written, key, problem, remedy)


def _check_exclusion(part: Part, sheet: Worksheet) -> None:
    if part.complex:
        problem = msg("{part} is complex, so its faults cannot be excluded as a whole.", part=part.label)
        remedy = msg("Give its lifetime, and exclude single failure_modes.")
        sheet.report_part(Code.INVALID_FAULT_EXCLUSION, part, "fault_exclusion", problem, remedy)
    elif part.fault_exclusion and not part.fault_exclusion.justified:
        problem = msg("The fault exclusion of {part} needs a justification.", part=part.label)
        remedy = msg("Say why it cannot fail.")
        sheet.report_part(Code.INVALID_FAULT_EXCLUSION, part, "fault_exclusion", problem, remedy)


def _check_data_is_given_once(written: Part, part: Part, context: Context, sheet: Worksheet) -> bool:
    case, keys = context.case, [key for key in LIFETIME_KEYS if getattr(part, key) is not None]
    if part.fault_exclusion:
        # One use of a component may be excluded though the component has data.
        places = places_of(written, case)
        excluder = next(number for number, place in enumerate(places) if place.fault_exclusion)
        if any(getattr(place, key) is not None for place in places[: excluder + 1] for key in keys):
            keys.append("fault_exclusion")
    if len(keys) > 1:
        message = msg("{part} has {keys}. Keep one of them.", part=part.label, keys=listed(keys, AND))
        sheet.report_part(Code.INVALID_PART, part, "", message)
    elif not keys and not part.fault_exclusion:
        said = [msg("{part} has no lifetime.", part=part.label)]
        said += [msg("Give one of {keys}, or a justified fault_exclusion.", keys=listed(LIFETIME_KEYS))]
        if part.tag and case.fitted and not case.fitted_for(part):
            tags = (entry.tag for entry in case.fitted.values())
            said += [msg("No part is fitted as {tag}.", tag=part.tag), suggestion(part.tag, tags)]
        sheet.report_part(Code.INVALID_PART, part, "", *said)
    return len(keys) == 1


def _check_unit(written: Part, part: Part, context: Context, sheet: Worksheet) -> None:
    """Reports a lifetime that has no unit: always under rule set 2, and else if it looks like hours."""
    name, strict = part.label, context.machine.on_rule_set_2
    for key in () if isinstance(part, SupposedPart) else ("mttfd", "mttf", "mtbf"):
        if isinstance(value := getattr(part, key), BareYears) and (strict or value >= _PROBABLY_HOURS):
            here = _line_of(key, part, written, context)
            if strict:
                problem = msg("The {key} of {part} has no unit.", key=key, part=name)
            else:
                problem = msg(
                    "The {key} of {part} is read as years, but looks like hours.", key=key, part=name
                )
            remedy = msg("Write {number} years or {number} h.", number=Given(value))
            code = Code.UNIT_MISSING if strict else Code.PROBABLY_HOURS
            sheet.report(code, here, problem, remedy, about=subject_of(part, key))
