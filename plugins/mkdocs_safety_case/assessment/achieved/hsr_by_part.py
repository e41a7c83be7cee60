"""An HSR criterion scores only if every hydraulic part meets it (ISO 19014-2, 7.4.2)."""

from collections.abc import Iterable
from dataclasses import replace

from mkdocs_safety_case.assessment.parts.identity import as_fitted
from mkdocs_safety_case.assessment.parts.merging import places_of
from mkdocs_safety_case.assessment.results.subsystems import PartAnswer, ScoreLine
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet
from mkdocs_safety_case.model.claims.claim import NO_CLAIM, Claim
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.hardware import Hsr, Part, Subsystem


def parts_to_ask(written: list[Part], context: Context) -> list[Part]:
    """With all their data; none, if no part speaks of any criterion."""
    if not any(place.hsr for part in written for place in places_of(part, context.case)):
        return []
    # Faults in the data are reported when the part itself is assessed.
    return [as_fitted(part, context, Worksheet(context.tables, "")) for part in written]


def name_of(part: Part) -> str:
    return f"{part.tag} {part.name}" if part.tag and part.name else part.label


def judged_by_parts(line: ScoreLine, subsystem: Subsystem, parts: list[Part], sheet: Worksheet) -> ScoreLine:
    """`line` is what the subsystem itself says."""
    speakers = [part for part in parts if part.hsr and part.hsr.speaks_of(line.name)]
    if not speakers:
        return line
    asked = [part for part in parts if _may_be_hydraulic(part) or part in speakers]
    answers = tuple(_answer(part, line.name, sheet) for part in asked)
    states = {answer.state for answer in answers}
    hydraulic = {each.state for part, each in zip(asked, answers, strict=True) if _may_be_hydraulic(part)}
    is_denied = any(claim.text and not claim for claim in (subsystem.hsr or Hsr()).claims_on(line.name))
    line = replace(line, answers=answers)
    if line.state == "not applicable" and "not met" not in states:
        return line
    if states <= {"met", "not applicable"} and hydraulic and not is_denied:
        is_met = "met" in hydraulic
        return replace(line, state="claimed" if is_met else "not applicable", claim=_together(answers))
    lost = replace(line, state="not claimed", claim=line.claim.withdrawn())
    if line.claim:
        _report_loss(line, lost.lost_by, subsystem, sheet)
    return lost


def _may_be_hydraulic(part: Part) -> bool:
    return part.technology in ("hydraulic", None)


def _answer(part: Part, criterion: str, sheet: Worksheet) -> PartAnswer:
    met, set_aside = (part.hsr or Hsr()).claims_on(criterion)
    name = name_of(part)
    if met and set_aside:
        message = f"HSR criterion {criterion} of {name} is both met and not applicable. Keep it in one list."
        sheet.report(Code.INVALID_HSR, (part.hsr or part).at(), message)
    if met.text and not met:
        return PartAnswer(name, "not met", met)
    if set_aside.text and not set_aside.justified:
        return PartAnswer(name, "not met", set_aside)
    if set_aside:
        return PartAnswer(name, "not applicable", set_aside)
    return PartAnswer(name, "met", met) if met else PartAnswer(name, "not stated", NO_CLAIM)


def _together(answers: Iterable[PartAnswer]) -> Claim:
    claims = {answer.part: answer.claim for answer in answers}
    text = "; ".join(f"{name}: {claim}" for name, claim in claims.items())
    return Claim(text, made=True, justified=all(answer.claim.justified for answer in answers))


def _report_loss(line: ScoreLine, lost_by: list[str], subsystem: Subsystem, sheet: Worksheet) -> None:
    said = "sets aside" if line.state == "not applicable" else "claims"
    message = (
        f"{subsystem.id} {said} HSR criterion {line.name}, and that is not counted: it is not shown for "
        f"{', '.join(lost_by) or 'any hydraulic part'}. State it under each part's 'hsr', or remove it here."
    )
    sheet.report(Code.HSR_LOST_BY_PART, subsystem.at("hsr"), message)
