"""A part's failure modes, from its component up to its use, with the rows of faults/ at each step."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from mkdocs_safety_case.assessment.worksheet import Worksheet, subject_of
from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.claims import Says, says_undetected
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.failure_modes import FailureMode, has_shares, of_component, of_tag
from mkdocs_safety_case.model.hardware import Part, PartData
from mkdocs_safety_case.model.layers import set_aside_by
from mkdocs_safety_case.model.messages import Message, msg
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.model.spelling import key_form, suggestion

Modes = tuple[FailureMode, ...]
_COMPLETED = frozenset(FailureMode.known_keys()) - {"name", "share", "extra"}


@dataclass(frozen=True, slots=True)
class Analysis:
    """The failure modes of one use, and whether they give its DC.

    `stages` are the lists with shares, from the component up, each with its place. A table has no place.
    """

    modes: Modes = ()
    gives_dc: bool = False
    stages: tuple[tuple[Modes, PartData | None], ...] = ()


def analysis_of(written: Part, case: MachineCase, sheet: Worksheet) -> Analysis:
    """Gathers the failure modes of one use from all places. `sheet` is that of its subsystem."""
    component, fitted = case.component_of(written), case.fitted_for(written)
    if not (case.faults or any(place and place.failure_modes for place in (written, fitted, component))):
        return Analysis()
    steps = [
        (component, of_component(component.id if component else "")),
        (fitted, of_tag(written.tag)),
        (written, of_tag(written.tag, sheet.record_id)),
    ]
    modes: Modes = ()
    stages: list[tuple[Modes, PartData | None]] = []
    gives_dc = False
    undetected: dict[str, FailureMode] = {}
    made_safe: list[Location] = []
    for place, subject in steps:
        own, rows = place.failure_modes if place else (), case.faults.get(subject, ())
        if place and (place.dc is not None or place.dc_measure):
            if gives_dc and stages[-1][1] is None and not has_shares(own):
                message = msg(
                    "This DC takes the place of the one that {place} gives. Remove one of them.",
                    place=modes[0].at(),
                )
                here = place.at("dc" if place.dc is not None else "dc_measure")
                sheet.report(Code.OVERRULED, here, message, about=subject_of(written, "faults"))
            gives_dc = False
        if has_shares(own) and has_shares(rows):
            message = msg(
                "The failure modes of {part} have shares at {place} too. Keep one list.",
                part=written.label,
                place=own[0].at(),
            )
            sheet.report(Code.INVALID_PART, rows[0].at(), message, about=subject_of(written, "failure_modes"))
        for listed, source in ((own, place), (rows, None)):
            if listed:
                _check_list(listed, written, sheet)
                below = modes
                modes = listed if has_shares(listed) else _completed(modes, listed, written, sheet)
                modes = tuple(_unless_denied(mode, undetected, written, sheet) for mode in modes)
                # A component cannot know what a machine detects, so its no binds nobody.
                if subject != steps[0][1]:
                    undetected |= {key_form(mode.name): mode for mode in listed if _says_no(mode)}
                if not (source and (has_shares(listed) or (source.source and source.source.justified))):
                    made_safe += _made_safe(below, modes, listed)
                gives_dc = gives_dc or has_shares(listed)
                stages += [(modes, source)] if has_shares(modes) else []
        if place and "failure_modes" in set_aside_by(place):
            gives_dc = False
    modes = tuple(_checked(mode, written, case, sheet) for mode in modes)
    if made_safe and gives_dc and any(mode.detected for mode in modes):
        message = msg(
            "This calls failures of {part} safe that the list below it calls dangerous, which "
            "raises its DC. Correct one of them, or say in a waiver why they are safe here.",
            part=written.label,
        )
        sheet.report(Code.OVERRULED, made_safe[0], message, about=subject_of(written, "dangerous"))
    return Analysis(modes, gives_dc, tuple(stages))


def _says_no(mode: FailureMode) -> bool:
    return "detected" in mode.model_fields_set and not mode.detected


def denies_all_detection(modes: Modes) -> bool:
    """Whether the analysis says of every dangerous mode that it is not detected."""
    dangerous = [mode for mode in modes if mode.dangerous and not mode.fault_exclusion]
    return bool(dangerous) and all(map(_says_no, dangerous))


def _unless_denied(
    mode: FailureMode, undetected: Mapping[str, FailureMode], part: Part, sheet: Worksheet
) -> FailureMode:
    """The mode, but not as detected if a place below says that it is not."""
    if not (mode.detected and (denial := undetected.get(key_form(mode.name)))):
        return mode
    message = msg(
        "{mode} is not counted as detected, since {place} says that it is not. "
        "Correct one of them, or leave 'detected' out there.",
        mode=_named(mode, part),
        place=denial.at(),
    )
    sheet.report(Code.OVERRULED, mode.at("detected"), message, about=subject_of(part, mode.name))
    return mode.model_copy(update={"detected": Fraction(0)})


def _made_safe(below: Modes, modes: Modes, listed: Modes) -> list[Location]:
    """Where a list calls more failures safe than the list below it does, if it does."""

    def safe_share(each: Modes) -> Fraction:
        return Fraction(sum(mode.share or 0 for mode in each if not mode.dangerous))

    if not has_shares(below) or safe_share(modes) <= safe_share(below):
        return []
    return [mode.at("dangerous") for mode in listed if not mode.dangerous][:1]


def _check_list(modes: Modes, part: Part, sheet: Worksheet) -> None:
    """Reports a list that gives shares for only some modes, or that has none and repeats a name."""
    seen: set[str] = set()
    for mode in (mode for mode in modes if mode.share is None):
        here, about, name = mode.at(), subject_of(part, mode.name), _named(mode, part)
        if has_shares(modes):
            message = msg("{mode} has no share. Give one for every mode, or for none.", mode=name)
            sheet.report(Code.INVALID_PART, here, message, about=about)
        elif key_form(mode.name) in seen:
            message = msg("{mode} is listed twice. Keep one.", mode=name)
            sheet.report(Code.INVALID_PART, here, message, about=about)
        seen.add(key_form(mode.name))


def _named(mode: FailureMode, part: Part) -> Message:
    return msg("'{mode}' of {part}", mode=mode.name, part=part.label)


def _completed(below: Modes, additions: Modes, part: Part, sheet: Worksheet) -> Modes:
    """The modes below, with what a list without shares adds to them by name."""
    names = [key_form(mode.name) for mode in below]
    modes = list(below)
    for addition in additions:
        if names.count(key_form(addition.name)) == 1:
            position = names.index(key_form(addition.name))
            keys = {key: getattr(addition, key) for key in addition.model_fields_set & _COMPLETED}
            keys |= {"extra": below[position].extra | addition.extra, "origin": addition.origin}
            modes[position] = below[position].model_copy(update=keys)
        elif has_shares(below):
            message = msg(
                "{part} has no single failure mode '{mode}' at {place} to complete.",
                part=part.label,
                mode=addition.name,
                place=below[0].at(),
            )
            hint = suggestion(addition.name, [mode.name for mode in below])
            said = message, hint or msg("Correct the name, or add it there.")
            sheet.report(Code.INVALID_PART, addition.at(), *said, about=subject_of(part, addition.name))
        else:
            modes.append(addition)
    return tuple(modes)


def _checked(mode: FailureMode, part: Part, case: MachineCase, sheet: Worksheet) -> FailureMode:
    """The mode, but not as detected unless its detection counts."""
    name, about = _named(mode, part), subject_of(part, mode.name)
    if mode.fault_exclusion and not mode.fault_exclusion.justified:
        message = msg("The exclusion of {mode} needs a justification. Say why it cannot occur.", mode=name)
        sheet.report(Code.INVALID_FAULT_EXCLUSION, mode.at("fault_exclusion"), message, about=about)
    if not (mode.detected and mode.dangerous and not mode.fault_exclusion):
        return mode
    detection = mode.detection
    says_no = detection.says in (Says.NO, Says.NO_IN_OTHER_WORDS) or says_undetected(detection.text)
    if not detection.is_blank and (says_no or not detection):
        message = msg(
            "{mode} is not counted as detected: its detection is '{text}'.", mode=name, text=detection.text
        )
    elif case.machine.on_rule_set_2 and not detection.justified:
        message = msg("{mode} is not counted as detected. Say under 'detection' how it is found.", mode=name)
    else:
        return mode
    here = mode.at("detection" if detection.text else "detected")
    sheet.report(Code.CLAIM_NOT_COUNTED, here, message, about=about)
    return mode.model_copy(update={"detected": Fraction(0)})
