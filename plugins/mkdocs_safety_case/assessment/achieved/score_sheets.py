"""The CCF and HSR sheets of a subsystem."""

from collections.abc import Iterable
from fractions import Fraction

from mkdocs_safety_case.assessment.achieved.hsr_by_part import judged_by_parts
from mkdocs_safety_case.assessment.results.subsystems import Score, ScoreLine
from mkdocs_safety_case.assessment.worksheet import Worksheet
from mkdocs_safety_case.model.claims.claim import Says
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.display import given
from mkdocs_safety_case.model.hardware import Ccf, Criteria, Hsr, Part, Subsystem
from mkdocs_safety_case.standards.scores import hsr_score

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
