"""A part's DC: a number, a named measure, or its failure modes."""

from fractions import Fraction

from mkdocs_safety_case.assessment.worksheet import Worksheet
from mkdocs_safety_case.model.claims import Claim, Says, denies
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.display import given
from mkdocs_safety_case.model.hardware import Part
from mkdocs_safety_case.model.spelling import find_choice, not_a_choice
from mkdocs_safety_case.standards.formulas import HIGHEST_DC, dangerous_shares
from mkdocs_safety_case.standards.names import name_of

FROM_HSR = "From the HSR score"
_NO_CREDIT = (Fraction(0), "")


def part_dc(part: Part, hsr_dc: Fraction | None, sheet: Worksheet) -> tuple[Fraction, str]:
    if part.failure_modes:
        dc, working = _from_failure_modes(part, sheet)
    elif part.dc_measure:
        dc, working = _from_measure(part, part.dc_measure, sheet)
    elif part.dc is not None:
        dc, working = part.dc, "As given"
    elif hsr_dc is not None and part.technology == "hydraulic":
        dc, working = hsr_dc, FROM_HSR
    else:
        dc, working = Fraction(0), "None claimed"
    if dc and denies_detection(part.dc_justification):
        message = (
            f"The DC of {part.label} is not counted: '{part.dc_justification}' reads as a denial. "
            "Say how faults are detected, or remove the DC."
        )
        sheet.report(Code.CLAIM_NOT_COUNTED, part.at("dc_justification"), message)
        return Fraction(0), "Not counted, since its justification denies it"
    return (HIGHEST_DC, f"{working}; counted as 99 %") if dc > HIGHEST_DC else (dc, working)


def denies_detection(justification: Claim | None) -> bool:
    """An answer such as "n/a" only leaves the justification out."""
    if justification is None or justification.says not in (Says.DENIAL, Says.POSTPONEMENT):
        return False
    return denies(justification.text)


def _from_failure_modes(part: Part, sheet: Worksheet) -> tuple[Fraction, str]:
    here = part.at("failure_modes")
    total = sum((mode.share or 0 for mode in part.failure_modes), Fraction(0))
    if part.dc is not None or part.dc_measure:
        sheet.report(
            Code.INVALID_PART, here, f"{part.label} has failure_modes and also a dc or dc_measure. Keep one."
        )
        return _NO_CREDIT
    if total > 100:
        sheet.report(
            Code.INVALID_PART,
            here,
            f"The failure modes of {part.label} add up to {given(total)} %. Correct them.",
        )
        return _NO_CREDIT
    if total < 100:
        message = (
            f"The failure modes of {part.label} add up to {given(total)} %, "
            "so the rest counts as dangerous and undetected. List them all."
        )
        sheet.report(Code.FAILURE_MODES_INCOMPLETE, here, message)
    detected, dangerous = dangerous_shares(part.failure_modes)
    if not dangerous:
        return Fraction(0), "No dangerous failure mode remains to be detected"
    return detected / dangerous * 100, f"Detected {given(detected)} % / dangerous {given(dangerous)} %"


def _from_measure(part: Part, name: str, sheet: Worksheet) -> tuple[Fraction, str]:
    measure = find_choice(name, sheet.rows("dc-measures"))
    if measure is None:
        sheet.report(
            Code.INVALID_PART,
            part.at("dc_measure"),
            f"{part.label}: {not_a_choice(name, sheet.rows('dc-measures'))}",
        )
        return _NO_CREDIT
    least, most = (sheet.cell("dc-measures", measure, end).number for end in ("from", "to"))
    if least == most and (part.dc is None or min(part.dc, HIGHEST_DC) <= most):
        return most if part.dc is None else part.dc, f"By {name_of(measure)}"
    if part.dc is not None and least <= min(part.dc, HIGHEST_DC) <= most:
        return part.dc, f"By {name_of(measure)} ({given(least)} to {given(most)} %)"
    allowed = f"at most {given(most)} %" if least == most else f"{given(least)} to {given(most)} %"
    sheet.report(
        Code.INVALID_PART,
        part.at("dc_measure"),
        f"{part.label}: {measure} earns {allowed}. Give a dc within that.",
    )
    return _NO_CREDIT
