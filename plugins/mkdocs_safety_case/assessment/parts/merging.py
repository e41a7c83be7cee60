"""A part's data from up to three places: its component, its entry under `fitted`, and its use.

What depends on the use is the upper place's to say; what the part is, is not.
"""

from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

from mkdocs_safety_case.assessment.parts.mode_analysis import Analysis, analysis_of, denies_all_detection
from mkdocs_safety_case.assessment.worksheet import Worksheet
from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.claims import Says
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.denials_kept import denials_kept
from mkdocs_safety_case.model.display import percent
from mkdocs_safety_case.model.failure_modes import has_shares
from mkdocs_safety_case.model.hardware import LIFETIME_KEYS, Part, PartData, Subsystem
from mkdocs_safety_case.model.trials import is_tried
from mkdocs_safety_case.standards.formulas import DEFAULT_DANGEROUS_SHARE, dangerous_shares


def layered_claims(upper: PartData, lower: PartData) -> dict[str, object]:
    values = denials_kept(lower, lambda key: is_tried(upper, key))
    if upper.hsr and lower.hsr:
        values["hsr"] = upper.hsr.over(lower.hsr, denials_stand=not is_tried(upper, "hsr"))
    return values


P = TypeVar("P", bound=PartData)
# To give one key of a group replaces the whole group below.
_GROUPS = (("nop", "cycle_time"), ("dc", "dc_measure", "failure_modes", "dc_justification"))
_DENYING = (Says.NO, Says.NO_IN_OTHER_WORDS, Says.DENIAL)
_DATA_KEYS = frozenset(PartData.known_keys())


class SupposedPart(Part):
    """A part that the advice tries out. It has all its data already, and is nobody's to check."""


def places_of(written: Part, case: MachineCase) -> list[PartData]:
    """From the use down to the component."""
    return [place for place in (written, case.fitted_for(written), case.component_of(written)) if place]


def as_one_part(subsystem: Subsystem) -> Part:
    """A subsystem that is one unit, as if it were written in a channel."""
    keys = {key: getattr(subsystem, key) for key in ("origin", "tag", "component", "use_case")}
    return Part.model_construct(name=subsystem.title, **keys)


def merged(written: Part, case: MachineCase, sheet: Worksheet) -> Part:
    if isinstance(written, SupposedPart):
        return written
    component, fitted = case.component_of(written), case.fitted_for(written)
    part = written
    if below := fitted or component:
        sources = [f"the component {component.id}"] if component else []
        if fitted and component:
            _warn_of_overruling(fitted, component, sources[0], sheet)
            below = _laid_over(fitted, component, sources[0], sheet)
        if fitted:
            sources.insert(0, f"the fitted part {fitted.tag}")
        # Under rule set 1 a use has always been free to overrule its component.
        if fitted or case.machine.on_rule_set_2:
            _warn_of_overruling(written, below, " or ".join(sources), sheet)
        name = written.name or (fitted.name if fitted else "") or (component.name if component else "")
        part = _laid_over(written, below, " or ".join(sources), sheet).model_copy(update={"name": name})
    if part.software and not part.complex:
        part = part.model_copy(update={"complex": True})
    return _with_failure_modes(part, analysis_of(written, case, sheet), sheet)


def _laid_over(upper: P, lower: PartData, lower_name: str, sheet: Worksheet) -> P:
    # Modes with no shares give no DC, and so replace none.
    own = upper.model_fields_set - (
        {"failure_modes"} if upper.failure_modes and not has_shares(upper.failure_modes) else set()
    )
    replaced = own.union(*(group for group in _GROUPS if own & set(group[:3])))
    # A tried lifetime is that of another part, whatever the component says.
    replaced |= {*LIFETIME_KEYS, "fault_exclusion"} if is_tried(upper, *LIFETIME_KEYS) else set()
    values = {key: getattr(lower, key) for key in (lower.model_fields_set & _DATA_KEYS) - replaced}
    values |= {"tasks": lower.tasks + upper.tasks, "complex": upper.complex or lower.complex}
    values |= layered_claims(upper, lower)
    if upper.mission_time and lower.mission_time and not is_tried(upper, "mission_time"):
        values["mission_time"] = min(upper.mission_time, lower.mission_time)
    if upper.source and lower.source and lower.source.justified:
        values["source"] = replace(lower.source, text=f"{lower.source}; {upper.source}", reason="")
    if (
        upper.software
        and lower.software
        and upper.software.level > lower.software.level
        and not is_tried(upper, "software")
    ):
        values["software"] = lower.software
        message = (
            f"The software of {lower_name} has level {lower.software.level}, and one use cannot raise that. "
            "Correct it there, or remove this."
        )
        sheet.report(Code.IGNORED_VALUE, upper.at("software"), message)
    for key in (*LIFETIME_KEYS, "technology"):
        if key in own and getattr(lower, key) not in (None, getattr(upper, key)) and not is_tried(upper, key):
            message = f"{key} differs from that of {lower_name}. Give it in one place."
            sheet.report(Code.INVALID_PART, upper.at(key), message)
    _check_dangerous_share(upper, lower, lower_name, sheet)
    return upper.model_copy(update=values)


def _warn_of_overruling(upper: PartData, lower: PartData, lower_name: str, sheet: Worksheet) -> None:
    for key in ("well_tried", "fault_exclusion"):
        denial = getattr(lower, key)
        if getattr(upper, key) and denial is not None and denial.says in _DENYING:
            message = f"{key} is claimed here, and {lower_name} says '{denial.text}'. Correct one of them."
            sheet.report(Code.OVERRULED, upper.at(key), message)
    if has_shares(lower.failure_modes) and (upper.dc or upper.dc_measure):
        message = (
            f"This DC takes the place of the one that the failure modes of {lower_name} give. "
            "Complete its failure_modes here, with what this use detects."
        )
        sheet.report(Code.OVERRULED, upper.at("dc" if upper.dc else "dc_measure"), message)


def has_own_source(upper: PartData, lower: PartData) -> bool:
    if not (upper.source and upper.source.justified):
        return False
    return not lower.source or upper.source.text.casefold() not in lower.source.text.casefold().split("; ")


def _check_dangerous_share(upper: PartData, lower: PartData, lower_name: str, sheet: Worksheet) -> None:
    """ISO 19014-2, 7.2.4: the data sheet that gives the higher share is no source for a lower one."""
    if upper.dangerous is None or not (lower.dangerous or lower.mttf or lower.mtbf or lower.b10):
        return
    share = lower.dangerous or DEFAULT_DANGEROUS_SHARE
    if upper.dangerous < share and not has_own_source(upper, lower) and not (lower.mttfd or lower.b10d):
        message = (
            f"The dangerous share is under the {percent(share)} of {lower_name}. "
            "That needs a source of its own here, such as an FMEA."
        )
        sheet.report(Code.INVALID_PART, upper.at("dangerous"), message)


def _share_of_the_modes(analysis: Analysis) -> Fraction:
    """Failure modes lower those of the place below only with a source of their own."""
    share, below = Fraction(0), None
    for modes, place in analysis.stages:
        _, dangerous = dangerous_shares(modes)
        share = dangerous if place and below and has_own_source(place, below) else max(share, dangerous)
        below = place
    return min(share, Fraction(100))


def _with_failure_modes(part: Part, analysis: Analysis, sheet: Worksheet) -> Part:
    """Only modes that give the DC stay in the part's data."""
    if not analysis.gives_dc and (part.dc or part.dc_measure) and denies_all_detection(analysis.modes):
        message = (
            f"{part.label} claims a DC, and {analysis.modes[0].at()} says that none of its "
            "dangerous failures is detected. Correct one of them."
        )
        sheet.report(Code.OVERRULED, part.at("dc" if part.dc else "dc_measure"), message)
    if analysis.modes:
        part = part.model_copy(update={"failure_modes": analysis.modes if analysis.gives_dc else ()})
    if not (part.mttf or part.mtbf or part.b10):
        return part
    least = _share_of_the_modes(analysis)
    stated = DEFAULT_DANGEROUS_SHARE if part.dangerous is None else part.dangerous
    if least <= stated:
        return part
    working = f"Its failure modes give more than {percent(stated)}"
    sheet.step(f"Dangerous share of {part.label}", working, percent(least), "ISO/TS 15998-2, G.2")
    if part.dangerous is not None:
        message = (
            f"{part.label}: its failure modes give a dangerous share of {percent(least)}, "
            f"so the {percent(stated)} under 'dangerous' is not used. Correct one of them."
        )
        sheet.report(Code.IGNORED_VALUE, part.at("dangerous"), message)
    return part.model_copy(update={"dangerous": least})
