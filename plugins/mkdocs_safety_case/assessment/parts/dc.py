"""A part's DC: a number, a named measure, or its failure modes."""

from fractions import Fraction
from typing import NamedTuple

from mkdocs_safety_case.assessment.worksheet import Worksheet
from mkdocs_safety_case.model.claims import Claim, Says, denies
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.hardware import Part
from mkdocs_safety_case.model.messages import NO_MESSAGE, Given, Message, formula, msg
from mkdocs_safety_case.model.spelling import find_choice, not_a_choice
from mkdocs_safety_case.standards.formulas import HIGHEST_DC, dangerous_shares
from mkdocs_safety_case.standards.names import name_of


class Coverage(NamedTuple):
    """A part's DC with its working."""

    dc: Fraction = Fraction(0)
    working: Message = NO_MESSAGE
    from_hsr: bool = False


def part_dc(part: Part, hsr_dc: Fraction | None, sheet: Worksheet) -> Coverage:
    """The DC that counts. `hsr_dc` is that of a hydraulic part that has none of its own."""
    if part.failure_modes:
        found = _from_failure_modes(part, sheet)
    elif part.dc_measure:
        found = _from_measure(part, part.dc_measure, sheet)
    elif part.dc is not None:
        found = Coverage(part.dc, msg("As given"))
    elif hsr_dc is not None and part.technology == "hydraulic":
        found = Coverage(hsr_dc, msg("From the HSR score"), from_hsr=True)
    else:
        return Coverage(working=msg("None claimed"))
    if found.dc and denies_detection(part.dc_justification):
        name, text = part.label, str(part.dc_justification)
        problem = msg("The DC of {part} is not counted: '{text}' reads as a denial.", part=name, text=text)
        remedy = msg("Say how faults are detected, or remove the DC.")
        sheet.report_part(Code.CLAIM_NOT_COUNTED, part, "dc_justification", problem, remedy)
        return Coverage(working=msg("Not counted, since its justification denies it"))
    if found.dc > HIGHEST_DC:
        return Coverage(HIGHEST_DC, msg("{working}; counted as 99 %", working=found.working))
    return found


def denies_detection(justification: Claim | None) -> bool:
    """Whether it says that faults are not found. An answer such as "n/a" only leaves it out."""
    if justification is None or justification.says not in (Says.DENIAL, Says.POSTPONEMENT):
        return False
    return denies(justification.text)


def _from_failure_modes(part: Part, sheet: Worksheet) -> Coverage:
    if part.dc is not None or part.dc_measure:
        message = msg("{part} has failure_modes and also a dc or dc_measure. Keep one.", part=part.label)
        sheet.report_part(Code.INVALID_PART, part, "failure_modes", message)
        return Coverage()
    name, total = part.label, Given(sum(mode.share or 0 for mode in part.failure_modes))
    if total.value > 100:
        message = msg("The failure modes of {part} add up to {sum} %. Correct them.", part=name, sum=total)
        sheet.report_part(Code.INVALID_PART, part, "failure_modes", message)
        return Coverage()
    if total.value < 100:
        message = msg(
            "The failure modes of {part} add up to {sum} %, "
            "so the rest counts as dangerous and undetected. List them all.",
            part=name,
            sum=total,
        )
        sheet.report_part(Code.FAILURE_MODES_INCOMPLETE, part, "failure_modes", message)
    detected, dangerous = dangerous_shares(part.failure_modes)
    if not dangerous:
        return Coverage(working=msg("No dangerous failure mode remains to be detected"))
    working = msg("Detected {found} % / dangerous {total} %", found=Given(detected), total=Given(dangerous))
    return Coverage(detected / dangerous * 100, working)


def _from_measure(part: Part, name: str, sheet: Worksheet) -> Coverage:
    if measure := find_choice(name, sheet.rows("dc-measures")):
        least, most = (sheet.cell("dc-measures", measure, end).number for end in ("from", "to"))
        if least == most and (part.dc is None or min(part.dc, HIGHEST_DC) <= most):
            dc = most if part.dc is None else part.dc
            return Coverage(dc, msg("By {measure}", measure=name_of(measure)))
        span = msg("{least} to {most} %", least=Given(least), most=Given(most))
        if part.dc is not None and least <= min(part.dc, HIGHEST_DC) <= most:
            return Coverage(part.dc, msg("By {measure} ({range})", measure=name_of(measure), range=span))
        span = msg("at most {most} %", most=Given(most)) if least == most else span
        problem = msg("{measure} earns {range}. Give a dc within that.", measure=measure, range=span)
    else:
        problem = not_a_choice(name, sheet.rows("dc-measures"))
    message = formula("{part}: {problem}", part=part.label, problem=problem)
    sheet.report_part(Code.INVALID_PART, part, "dc_measure", message)
    return Coverage()
