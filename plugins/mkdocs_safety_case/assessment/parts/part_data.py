"""A part with its component's data, its MTTFd and its DC."""

from fractions import Fraction

from mkdocs_safety_case.assessment.parts.dc import part_dc
from mkdocs_safety_case.assessment.parts.mttfd import part_lifetime
from mkdocs_safety_case.assessment.results.subsystems import PartResult
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet
from mkdocs_safety_case.model.claims import read_claim
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.hardware import LIFETIME_KEYS, Component, Part, PartData

# A part that gives one key of a group replaces the component's whole group.
_GROUPS = (("nop", "cycle_time"), ("dc", "dc_measure", "failure_modes", "dc_justification"))
_DATA_KEYS = frozenset(PartData.known_keys())


def with_component(part: Part, component: Component | None, sheet: Worksheet) -> Part:
    """What depends on the use is the part's to say; what the component is, is not."""
    if component is None:
        return part
    own = part.model_fields_set
    replaced = own.union(*(group for group in _GROUPS if own & set(group[:3])))
    values = {key: getattr(component, key) for key in (component.model_fields_set & _DATA_KEYS) - replaced}
    values |= {"name": part.name or component.name, "tasks": component.tasks + part.tasks}
    values["complex"] = part.complex or component.complex
    if part.mission_time and component.mission_time:
        values["mission_time"] = min(part.mission_time, component.mission_time)
    if part.source and component.source:
        values["source"] = (
            read_claim(f"{component.source}; {part.source}") if component.source.justified else part.source
        )
    for key in (*LIFETIME_KEYS, "technology"):
        if key in own and getattr(component, key) not in (None, getattr(part, key)):
            message = f"{key} differs from that of the component {component.id}. Give it in one place."
            sheet.report(Code.INVALID_PART, part.at(key), message)
    if component.declared:
        message = (
            f"{component.id} is a bought-in subsystem, not a part. Name it in a subsystem's own 'component'."
        )
        sheet.report(Code.INVALID_PART, part.at("component"), message)
    return part.model_copy(update=values)


def _check_data_is_given_once(written: Part, part: Part, sheet: Worksheet) -> bool:
    given = [key for key in LIFETIME_KEYS if getattr(part, key) is not None]
    # One use of a component may be excluded though the component has data.
    excluder = written if written.fault_exclusion else part
    contradicts = bool(excluder.fault_exclusion) and any(getattr(excluder, key) is not None for key in given)
    if len(given) > 1 or contradicts:
        keys = " and ".join([*given, "fault_exclusion"] if contradicts else given)
        sheet.report(Code.INVALID_PART, part.at(), f"{part.label} has {keys}. Keep one of them.")
        return False
    if not given and not part.fault_exclusion:
        message = (
            f"{part.label} has no lifetime. "
            f"Give one of {', '.join(LIFETIME_KEYS)}, or a justified fault_exclusion."
        )
        sheet.report(Code.INVALID_PART, part.at(), message)
    return bool(given)


def assess_part(
    written: Part, channel: str, position: int, hsr_dc: Fraction | None, context: Context, sheet: Worksheet
) -> PartResult:
    """`hsr_dc` is the DC of a hydraulic part that has none of its own."""
    component = context.case.component_of(written)
    part = with_component(written, component, sheet)
    mttfd, working, t10d = None, "", None
    if _check_data_is_given_once(written, part, sheet):
        # An excluded part needs no valid lifetime, but one that wears must still be replaced.
        notes = Worksheet(sheet.tables, sheet.record_id) if part.fault_exclusion else sheet
        mttfd, working, t10d = part_lifetime(part, context.machine, notes)
    if part.fault_exclusion:
        if not part.fault_exclusion.justified:
            message = f"The fault exclusion of {part.label} needs a justification. Say why it cannot fail."
            sheet.report(Code.INVALID_FAULT_EXCLUSION, part.at("fault_exclusion"), message)
        return PartResult(
            part, component, channel, position, None, "Fault exclusion", Fraction(0), "", t10d, Fraction(0)
        )
    dc, dc_working = part_dc(part, hsr_dc, sheet)
    rate = part.qty / mttfd if mttfd else Fraction(0)
    return PartResult(part, component, channel, position, mttfd, working, dc, dc_working, t10d, rate)
