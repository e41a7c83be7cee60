"""The CCF and HSR sheets of a subsystem."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from mkdocs_safety_case.assessment.parts.merging import places_of
from mkdocs_safety_case.assessment.parts.part_data import as_fitted
from mkdocs_safety_case.assessment.results.subsystem_results import PartAnswer, Score, ScoreLine
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet
from mkdocs_safety_case.model.claims import NO_CLAIM, Claim, Says
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.display import given
from mkdocs_safety_case.model.hardware import Ccf, Criteria, Hsr, Part, Subsystem
from mkdocs_safety_case.standards.formulas import hsr_score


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


_CCF_MEANINGS = {name: str(field.description) for name, field in Ccf.model_fields.items()}
_HSR_MEANINGS = {name.upper(): str(field.description) for name, field in Criteria.model_fields.items()}


def _points(lines: Iterable[ScoreLine], state: str) -> Fraction:
    return sum((line.points for line in lines if line.state == state), Fraction(0))


def _warn_of_bare_claims(lines: list[ScoreLine], key: str, subsystem: Subsystem, sheet: Worksheet) -> None:
    if bare := [line.name for line in lines if line.claim and not line.claim.justified]:
        message = (
            f"{subsystem.id} claims {key.upper()} {', '.join(bare)} without a justification. "
            "Add the reason after the 'yes'."
        )
        sheet.report(Code.UNJUSTIFIED_CLAIM, subsystem.at(key), message)


def ccf_sheet(subsystem: Subsystem, sheet: Worksheet) -> Score:
    claims = subsystem.ccf or Ccf()
    lines = []
    for name in sheet.rows("ccf"):
        claim, points = getattr(claims, name), sheet.cell("ccf", name, "points").number
        lines.append(
            ScoreLine(name, _CCF_MEANINGS[name], points, "claimed" if claim else "not claimed", claim)
        )
    _warn_of_bare_claims(lines, "ccf", subsystem, sheet)
    return Score(tuple(lines), _points(lines, "claimed"))


def hsr_sheet(subsystem: Subsystem, parts: list[Part], sheet: Worksheet) -> Score | None:
    hsr, lines = subsystem.hsr or Hsr(), []
    for name in sheet.rows("hsr"):
        met, set_aside = hsr.claims_on(name)
        points = sheet.cell("hsr", name, "points").number
        if met and set_aside:
            message = (
                f"HSR criterion {name} of {subsystem.id} is both met and not applicable. Keep it in one list."
            )
            sheet.report(Code.INVALID_HSR, subsystem.at("hsr"), message)
            return None
        if set_aside.says in (Says.DENIAL, Says.POSTPONEMENT):
            message = (
                f"HSR criterion {name} of {subsystem.id} is not set aside: '{set_aside}' is no reason. "
                "Say why it has no bearing on the hazard."
            )
            sheet.report(Code.CLAIM_NOT_COUNTED, (hsr.not_applicable or hsr).at(name.lower()), message)
        if set_aside:
            lines.append(ScoreLine(name, _HSR_MEANINGS[name], points, "not applicable", set_aside))
        else:
            lines.append(
                ScoreLine(name, _HSR_MEANINGS[name], points, "claimed" if met else "not claimed", met)
            )
    lines = [judged_by_parts(line, subsystem, parts, sheet) for line in lines]
    _warn_of_bare_claims(lines, "hsr", subsystem, sheet)
    t, q = _points(lines, "claimed"), _points(lines, "not applicable")
    if q == 100:
        message = (
            f"No HSR criterion of {subsystem.id} applies, so there is no score. "
            "Remove 'hsr', or assess the criteria."
        )
        sheet.report(Code.INVALID_HSR, subsystem.at("hsr"), message)
        return None
    return Score(
        tuple(lines), hsr_score(t, q), f"t / (100 − q) × 100 = {given(t)} / (100 − {given(q)}) × 100"
    )
