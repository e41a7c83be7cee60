"""A part's failure modes, from its component up to its use, with the rows of faults/ at each step."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from mkdocs_safety_case.assessment.worksheet import Worksheet
from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.claims import Says, says_undetected
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.failure_modes import FailureMode, has_shares, of_component, of_tag
from mkdocs_safety_case.model.hardware import Part, PartData
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.model.spelling import did_you_mean, key_form
from mkdocs_safety_case.model.trials import is_tried

Modes = tuple[FailureMode, ...]
_COMPLETED = frozenset(FailureMode.known_keys()) - {"name", "share", "extra"}


@dataclass(frozen=True, slots=True)
class Analysis:
    """`stages` are the lists with shares on the way up, each with its place; a table is none."""

    modes: Modes = ()
    gives_dc: bool = False
    stages: tuple[tuple[Modes, PartData | None], ...] = ()


NO_ANALYSIS = Analysis()


def analysis_of(written: Part, case: MachineCase, sheet: Worksheet) -> Analysis:
    """`sheet` is that of the subsystem."""
    component, fitted = case.component_of(written), case.fitted_for(written)
    if not (case.faults or any(place and place.failure_modes for place in (written, fitted, component))):
        return NO_ANALYSIS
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
                message = (
                    f"This DC takes the place of the one that {modes[0].at()} gives. Remove one of them."
                )
                sheet.report(
                    Code.OVERRULED, place.at("dc" if place.dc is not None else "dc_measure"), message
                )
            gives_dc = False
        if has_shares(own) and has_shares(rows):
            message = f"The failure modes of {written.label} have shares at {own[0].at()} too. Keep one list."
            sheet.report(Code.INVALID_PART, rows[0].at(), message)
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
        if place and is_tried(place, "dc", "dc_measure"):
            gives_dc = False
    modes = tuple(_checked(mode, written, case, sheet) for mode in modes)
    if made_safe and gives_dc and any(mode.detected for mode in modes):
        message = (
            f"This calls failures of {written.label} safe that the list below it calls dangerous, which "
            "raises its DC. Correct one of them, or say in a waiver why they are safe here."
        )
        sheet.report(Code.OVERRULED, made_safe[0], message)
    return Analysis(modes, gives_dc, tuple(stages))


def _says_no(mode: FailureMode) -> bool:
    return "detected" in mode.model_fields_set and not mode.detected


def denies_all_detection(modes: Modes) -> bool:
    dangerous = [mode for mode in modes if mode.dangerous and not mode.fault_exclusion]
    return bool(dangerous) and all(map(_says_no, dangerous))


def _unless_denied(
    mode: FailureMode, undetected: Mapping[str, FailureMode], part: Part, sheet: Worksheet
) -> FailureMode:
    if not (mode.detected and (denial := undetected.get(key_form(mode.name)))):
        return mode
    message = (
        f"'{mode.name}' of {part.label} is not counted as detected, since {denial.at()} says that it is not. "
        "Correct one of them, or leave 'detected' out there."
    )
    sheet.report(Code.OVERRULED, mode.at("detected"), message)
    return mode.model_copy(update={"detected": Fraction(0)})


def _made_safe(below: Modes, modes: Modes, listed: Modes) -> list[Location]:
    def safe_share(each: Modes) -> Fraction:
        return Fraction(sum(mode.share or 0 for mode in each if not mode.dangerous))

    if not has_shares(below) or safe_share(modes) <= safe_share(below):
        return []
    return [mode.at("dangerous") for mode in listed if not mode.dangerous][:1]


def _check_list(modes: Modes, part: Part, sheet: Worksheet) -> None:
    seen: set[str] = set()
    for mode in modes:
        if mode.share is None and has_shares(modes):
            message = f"'{mode.name}' of {part.label} has no share. Give one for every mode, or for none."
            sheet.report(Code.INVALID_PART, mode.at(), message)
        elif mode.share is None and key_form(mode.name) in seen:
            sheet.report(
                Code.INVALID_PART, mode.at(), f"'{mode.name}' of {part.label} is listed twice. Keep one."
            )
        seen.add(key_form(mode.name))


def _completed(below: Modes, additions: Modes, part: Part, sheet: Worksheet) -> Modes:
    names = [key_form(mode.name) for mode in below]
    modes = list(below)
    for addition in additions:
        if names.count(key_form(addition.name)) == 1:
            position = names.index(key_form(addition.name))
            keys = {key: getattr(addition, key) for key in addition.model_fields_set & _COMPLETED}
            extra = below[position].extra | addition.extra
            modes[position] = below[position].model_copy(
                update=keys | {"extra": extra, "origin": addition.origin}
            )
        elif has_shares(below):
            hint = did_you_mean(addition.name, [mode.name for mode in below])
            message = (
                f"{part.label} has no single failure mode '{addition.name}' at {below[0].at()} to complete."
            )
            sheet.report(
                Code.INVALID_PART, addition.at(), message + (hint or " Correct the name, or add it there.")
            )
        else:
            modes.append(addition)
    return tuple(modes)


def _checked(mode: FailureMode, part: Part, case: MachineCase, sheet: Worksheet) -> FailureMode:
    name = f"'{mode.name}' of {part.label}"
    if mode.fault_exclusion and not mode.fault_exclusion.justified:
        message = f"The exclusion of {name} needs a justification. Say why it cannot occur."
        sheet.report(Code.INVALID_FAULT_EXCLUSION, mode.at("fault_exclusion"), message)
    if not (mode.detected and mode.dangerous and not mode.fault_exclusion):
        return mode
    detection = mode.detection
    says_no = detection.says in (Says.NO, Says.NO_IN_OTHER_WORDS) or says_undetected(detection.text)
    if not detection.is_blank and (says_no or not detection):
        message = f"{name} is not counted as detected: its detection is '{detection.text}'."
    elif case.machine.on_rule_set_2 and not detection.justified:
        message = f"{name} is not counted as detected. Say under 'detection' how it is found."
    else:
        return mode
    sheet.report(Code.CLAIM_NOT_COUNTED, mode.at("detection" if detection.text else "detected"), message)
    return mode.model_copy(update={"detected": Fraction(0)})
