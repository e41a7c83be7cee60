"""Whether a part suits its environment, and follows the safety principles (ISO 19014-2, 7.1, Table 3).

Neither has to be stated. What is stated against a part counts.
"""

from mkdocs_safety_case.assessment.parts.merging import places_of
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet
from mkdocs_safety_case.model.claims.claim import Says
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.hardware import Part
from mkdocs_safety_case.model.origin import Location


def check_suitability(
    part: Part, written: Part, context: Context, sheet: Worksheet, *, counted: bool
) -> None:
    def source_of(key: str) -> Location:
        places = places_of(written, context.case)
        return next(place for place in places if getattr(place, key) == getattr(part, key)).at(key)

    principles, evidence = part.safety_principles, part.environment_evidence
    if principles is not None and principles.is_denial:
        consequence = "Every category needs them" if counted else "That casts doubt on leaving it uncounted"
        message = (
            f"{part.label} does not follow the safety principles: '{principles.text}'. "
            f"{consequence}. Change the part, or how it is used."
        )
        sheet.report(Code.SAFETY_PRINCIPLES_DENIED, source_of("safety_principles"), message, as_error=counted)
    if evidence is not None and (evidence.is_denial or evidence.says is Says.POSTPONEMENT):
        message = (
            f"{part.label} is not shown to withstand its environment: '{evidence.text}'. "
            "Test it to ISO 19014-3, and cite the report."
        )
        sheet.report(Code.ENVIRONMENT_NOT_SHOWN, source_of("environment_evidence"), message)
