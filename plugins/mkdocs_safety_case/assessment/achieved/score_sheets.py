"""The CCF and HSR sheets of a subsystem: what is claimed, and how many points that earns."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from mkdocs_safety_case.assessment.parts.merging import places_of
from mkdocs_safety_case.assessment.parts.part_data import as_fitted
from mkdocs_safety_case.assessment.results.subsystem_results import PartAnswer, Score, ScoreLine
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet, subject_of
from mkdocs_safety_case.model.claims import NO_CLAIM, Claim, Says
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.hardware import Ccf, Criteria, Hsr, Part, Subsystem
from mkdocs_safety_case.model.messages import Argument, ByPlace, Given, Message, formula, listed, msg
from mkdocs_safety_case.standards.formulas import hsr_score
from mkdocs_safety_case.standards.names import name_of

ADD_REASON = msg("Add the reason after the 'yes'.")


def ccf_sheet(subsystem: Subsystem, sheet: Worksheet) -> Score:
    claims, lines = subsystem.ccf or Ccf(), []
    for name in sheet.rows("ccf"):
        lines.append(_line(Ccf, name, sheet.cell("ccf", name, "points").number, getattr(claims, name)))
    if bare := listed(ByPlace(name, name_of(name)) for name in _unjustified(lines)):
        problem = msg("{id} claims CCF {measures} without a justification.", id=subsystem.id, measures=bare)
        sheet.report(Code.UNJUSTIFIED_CLAIM, subsystem.at("ccf"), problem, ADD_REASON, about="ccf")
    return Score(tuple(lines), _points(lines, "claimed"))


def hsr_sheet(subsystem: Subsystem, written: list[Part], context: Context, sheet: Worksheet) -> Score | None:
    """The score that the subsystem and its parts earn together; None if they give none, or no valid one."""
    parts = []
    if any(place.hsr for part in written for place in places_of(part, context.case)):
        # Faults in the data are reported when the part itself is assessed.
        parts = [as_fitted(part, context, Worksheet(context.tables, "")) for part in written]
    if not (subsystem.hsr or parts):
        return None
    hsr, here, lines = subsystem.hsr or Hsr(), subsystem.at("hsr"), []
    for name in sheet.rows("hsr"):
        met, set_aside = hsr.claims_on(name)
        line = _line(Criteria, name, sheet.cell("hsr", name, "points").number, met)
        if met and set_aside:
            sheet.report(Code.INVALID_HSR, here, *_in_both_lists(name, subsystem.id), about=name)
            return None
        if set_aside.says in (Says.DENIAL, Says.POSTPONEMENT):
            problem = msg(
                "HSR criterion {criterion} of {subsystem} is not set aside: '{text}' is no reason.",
                criterion=name,
                subsystem=subsystem.id,
                text=str(set_aside),
            )
            remedy = msg("Say why it has no bearing on the hazard.")
            place = (hsr.not_applicable or hsr).at(name.lower())
            sheet.report(Code.CLAIM_NOT_COUNTED, place, problem, remedy, about=("hsr", name))
        lines.append(replace(line, state="not applicable", claim=set_aside) if set_aside else line)
    lines = [_judged_by_parts(line, subsystem, parts, sheet) for line in lines]
    if bare := listed(_unjustified(lines)):
        problem = msg("{id} claims HSR {criteria} without a justification.", id=subsystem.id, criteria=bare)
        sheet.report(Code.UNJUSTIFIED_CLAIM, here, problem, ADD_REASON, about="hsr")
    t, q = _points(lines, "claimed"), _points(lines, "not applicable")
    if q == 100:
        problem = msg("No HSR criterion of {id} applies, so there is no score.", id=subsystem.id)
        sheet.report(Code.INVALID_HSR, here, problem, msg("Remove 'hsr', or assess the criteria."))
        return None
    working = formula("t / (100 − q) × 100 = {t} / (100 − {q}) × 100", t=Given(t), q=Given(q))
    return Score(tuple(lines), hsr_score(t, q), working)


def _line(claims: type[Ccf | Criteria], name: str, points: Fraction, claim: Claim) -> ScoreLine:
    meaning = claims.declared_keys()[name.lower()].help
    return ScoreLine(name, meaning, points, "claimed" if claim else "not claimed", claim)


def _points(lines: Iterable[ScoreLine], state: str) -> Fraction:
    return sum((line.points for line in lines if line.state == state), Fraction(0))


def _unjustified(lines: Iterable[ScoreLine]) -> list[str]:
    return [line.name for line in lines if line.claim and not line.claim.justified]


def _in_both_lists(criterion: str, owner: str) -> tuple[Message, Message]:
    problem = msg("HSR criterion {name} of {id} is both met and not applicable.", name=criterion, id=owner)
    return problem, msg("Keep it in one list.")


def tag_and_name(part: Part) -> str:
    return f"{part.tag} {part.name}" if part.tag and part.name else part.label


def _judged_by_parts(line: ScoreLine, subsystem: Subsystem, parts: list[Part], sheet: Worksheet) -> ScoreLine:
    """Corrects what the subsystem says of a criterion by what its parts say, if any of them speaks of it."""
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
    name, (met, set_aside) = tag_and_name(part), (part.hsr or Hsr()).claims_on(criterion)
    if met and set_aside:
        said = _in_both_lists(criterion, name)
        sheet.report(Code.INVALID_HSR, (part.hsr or part).at(), *said, about=subject_of(part, criterion))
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
    why = msg("it is not shown for {parts}", parts=listed(lost_by) or msg("any hydraulic part"))
    said: dict[str, Argument] = {"id": subsystem.id, "name": line.name, "why": why}
    if line.state == "not applicable":
        problem = msg("{id} sets aside HSR criterion {name}, and that is not counted: {why}.", **said)
    else:
        problem = msg("{id} claims HSR criterion {name}, and that is not counted: {why}.", **said)
    remedy = msg("State it under each part's 'hsr', or remove it here.")
    sheet.report(Code.HSR_LOST_BY_PART, subsystem.at("hsr"), problem, remedy, about=line.name)
