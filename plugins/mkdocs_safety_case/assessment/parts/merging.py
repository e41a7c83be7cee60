"""A part's data from up to three places: its component, its entry under `fitted`, and its use.

What depends on the use is the upper place's to say; what the part is, is not.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import TypeVar

from mkdocs_safety_case.assessment.parts.mode_analysis import Analysis, analysis_of, denies_all_detection
from mkdocs_safety_case.assessment.worksheet import Worksheet, subject_of
from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.claims import Says
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.failure_modes import has_shares
from mkdocs_safety_case.model.hardware import Part, PartData, Subsystem
from mkdocs_safety_case.model.layers import Layer, contradictions, laid_over
from mkdocs_safety_case.model.messages import OR, Message, Percent, listed, msg
from mkdocs_safety_case.standards.formulas import DEFAULT_DANGEROUS_SHARE, dangerous_shares

P = TypeVar("P", bound=PartData)
_DENYING = (Says.NO, Says.NO_IN_OTHER_WORDS, Says.DENIAL)
# The code of a finding, the key of the upper place that it points at, and what it says.
_Clashes = Iterator[tuple[Code, str, Message]]


class SupposedPart(Part):
    """A part that the advice tries out. It has all its data already, and is nobody's to check."""


def places_of(written: Part, case: MachineCase) -> list[PartData]:
    """The places that give a part's data, from its use down to its component."""
    return [place for place in (written, case.fitted_for(written), case.component_of(written)) if place]


def as_one_part(subsystem: Subsystem) -> Part:
    """A subsystem that is one unit, as if it were written in a channel."""
    keys = {key: getattr(subsystem, key) for key in ("origin", "tag", "component", "use_case")}
    return Part.model_construct(name=subsystem.title, **keys)


def merged(written: Part, case: MachineCase, sheet: Worksheet) -> Part:
    """One use with all its data. Where the places contradict each other, that is reported on `sheet`."""
    if isinstance(written, SupposedPart):
        return written
    component, fitted = case.component_of(written), case.fitted_for(written)

    def checked_over(upper: P, lower: PartData, below: Message) -> P:
        """Lays one place over the next, which `below` names, and reports where the two clash."""
        both = laid_over(upper, lower, Layer.USE)
        # Under rule set 1 a use has always been free to overrule its component.
        overruled = _overrulings(upper, lower, below) if fitted or case.machine.on_rule_set_2 else ()
        for code, key, message in (*overruled, *_forbidden_changes(upper, lower, both, below)):
            about = subject_of(written, key if upper is written else f"fitted.{key}")
            sheet.report(code, upper.at(key), message, about=about)
        return both

    part = written
    if lower := fitted or component:
        places = [msg("the fitted part {tag}", tag=fitted.tag)] if fitted else []
        places += [msg("the component {id}", id=component.id)] if component else []
        if fitted and component:
            lower = checked_over(fitted, component, places[-1])
        name = written.name or (fitted.name if fitted else "") or (component.name if component else "")
        part = checked_over(written, lower, listed(places, OR)).model_copy(update={"name": name})
    if part.software and not part.complex:
        part = part.model_copy(update={"complex": True})
    return _with_failure_modes(part, analysis_of(written, case, sheet), sheet)


def _forbidden_changes(upper: PartData, lower: PartData, both: PartData, below: Message) -> _Clashes:
    """What the upper place says differently, and may not. `both` is the one laid over the other."""
    if upper.software and lower.software and both.software is not upper.software:
        message = msg(
            "The software of {place} has level {level}, and one use cannot raise that. "
            "Correct it there, or remove this.",
            place=below,
            level=lower.software.level,
        )
        yield Code.IGNORED_VALUE, "software", message
    for key in contradictions(upper, lower):
        message = msg("{key} differs from that of {place}. Give it in one place.", key=key, place=below)
        yield Code.INVALID_PART, key, message
    if share := _share_lowered_without_source(upper, lower):
        message = msg(
            "The dangerous share is under the {share} of {place}. "
            "That needs a source of its own here, such as an FMEA.",
            share=Percent(share),
            place=below,
        )
        yield Code.INVALID_PART, "dangerous", message


def _overrulings(upper: PartData, lower: PartData, below: Message) -> _Clashes:
    """What the upper place claims against the word of the lower one. It counts, with a warning."""
    for key in ("well_tried", "fault_exclusion"):
        denial = getattr(lower, key)
        if getattr(upper, key) and denial is not None and denial.says in _DENYING:
            message = msg(
                "{key} is claimed here, and {place} says '{denial}'. Correct one of them.",
                key=key,
                place=below,
                denial=denial.text,
            )
            yield Code.OVERRULED, key, message
    if has_shares(lower.failure_modes) and (upper.dc or upper.dc_measure):
        message = msg(
            "This DC takes the place of the one that the failure modes of {place} give. "
            "Complete its failure_modes here, with what this use detects.",
            place=below,
        )
        yield Code.OVERRULED, "dc" if upper.dc else "dc_measure", message


def has_own_source(upper: PartData, lower: PartData) -> bool:
    """Whether the upper place names a source that the lower one does not."""
    if not (upper.source and upper.source.justified):
        return False
    return not lower.source or upper.source.text.casefold() not in lower.source.text.casefold().split("; ")


def _share_lowered_without_source(upper: PartData, lower: PartData) -> Fraction | None:
    """The lower place's dangerous share, if the upper one gives less on the same data sheet (7.2.4)."""
    if upper.dangerous is None or not (lower.dangerous or lower.mttf or lower.mtbf or lower.b10):
        return None
    share = lower.dangerous or DEFAULT_DANGEROUS_SHARE
    is_lowered = upper.dangerous < share and not (lower.mttfd or lower.b10d)
    return share if is_lowered and not has_own_source(upper, lower) else None


def _share_of_the_modes(analysis: Analysis) -> Fraction:
    """The dangerous share by the failure modes. A place lowers it only with a source of its own."""
    share, below = Fraction(0), None
    for modes, place in analysis.stages:
        _, dangerous = dangerous_shares(modes)
        share = dangerous if place and below and has_own_source(place, below) else max(share, dangerous)
        below = place
    return min(share, Fraction(100))


def _with_failure_modes(part: Part, analysis: Analysis, sheet: Worksheet) -> Part:
    """The part with the failure modes that give its DC, and with no lower dangerous share than theirs."""
    if not analysis.gives_dc and (part.dc or part.dc_measure) and denies_all_detection(analysis.modes):
        message = msg(
            "{part} claims a DC, and {place} says that none of its "
            "dangerous failures is detected. Correct one of them.",
            part=part.label,
            place=analysis.modes[0].at(),
        )
        here = part.at("dc" if part.dc else "dc_measure")
        sheet.report(Code.OVERRULED, here, message, about=subject_of(part, "detected"))
    if analysis.modes:
        part = part.model_copy(update={"failure_modes": analysis.modes if analysis.gives_dc else ()})
    if not (part.mttf or part.mtbf or part.b10):
        return part
    least = _share_of_the_modes(analysis)
    stated = DEFAULT_DANGEROUS_SHARE if part.dangerous is None else part.dangerous
    if least <= stated:
        return part
    working = msg("Its failure modes give more than {share}", share=Percent(stated))
    sheet.step(
        msg("Dangerous share of {part}", part=part.label), working, Percent(least), "ISO/TS 15998-2, G.2"
    )
    if part.dangerous is not None:
        message = msg(
            "{part}: its failure modes give a dangerous share of {share}, "
            "so the {stated} under 'dangerous' is not used. Correct one of them.",
            part=part.label,
            share=Percent(least),
            stated=Percent(stated),
        )
        sheet.report_part(Code.IGNORED_VALUE, part, "dangerous", message)
    return part.model_copy(update={"dangerous": least})
