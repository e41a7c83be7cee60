"""The checks on a design beyond its category's conditions. An error removes its level."""

from collections.abc import Callable

from mkdocs_safety_case.assessment.achieved import doubts, edition_2023, shared_parts, software, timing
from mkdocs_safety_case.assessment.achieved.architecture import check_alternative
from mkdocs_safety_case.assessment.achieved.category_conditions import Design
from mkdocs_safety_case.assessment.achieved.switching import check_switching
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet
from mkdocs_safety_case.model.claims.claim import Claim
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.display import given, percent
from mkdocs_safety_case.model.hardware import Part
from mkdocs_safety_case.model.levels import Category, Level
from mkdocs_safety_case.standards.scores import dc_from_hsr


def _justified(claim: Claim | None) -> bool:
    return claim is not None and claim.justified


def warning_as_output(design: Design, context: Context, sheet: Worksheet) -> None:
    subsystem, mplr = design.subsystem, context.mplr
    if subsystem.ote != "warning" or mplr is None or mplr <= Level.C:
        return
    can_react = subsystem.operator_reaction.justified and subsystem.ability_to_react != "AR0"
    if mplr is Level.E or not can_react:
        remedy = "" if mplr is Level.E else ", or justify the operator's time to react in operator_reaction"
        message = (
            f"{subsystem.id} only warns of a fault, and {context.function.id} needs {mplr}. "
            f"Let it reach the safe state{remedy}."
        )
        sheet.report(Code.WARNING_AS_OUTPUT, subsystem.at("ote"), message, context.function)


def switching_by_the_operator(design: Design, context: Context, sheet: Worksheet) -> None:
    if design.category.is_redundant or design.subsystem.operator_switched:
        check_switching(design.subsystem, sheet)


def hsr_in_doubt(design: Design, context: Context, sheet: Worksheet) -> None:
    subsystem, score = design.subsystem, design.hsr
    if score is None or design.category is not Category.TWO_M:
        return
    set_aside = sum(line.points for line in score.lines if line.state == "not applicable")
    if set_aside > 50:
        message = (
            f"{subsystem.id} sets {given(set_aside)} of the 100 HSR points aside. "
            "Check that none of those criteria is simply not met."
        )
        sheet.report(Code.HSR_IN_DOUBT, subsystem.at("hsr"), message)
    if not dc_from_hsr(sheet, score.total):
        own = [r.part for r in design.channels[0].parts if r.dc and r.part.technology == "hydraulic"]
        message = (
            f"The HSR score of {percent(score.total)} earns no DC. "
            "Check the DC of their own that is claimed for: "
        )
        _report_parts(Code.HSR_IN_DOUBT, own, "", message, sheet)


def unusual_technology(design: Design, context: Context, sheet: Worksheet) -> None:
    technologies = {result.part.technology for channel in design.functional for result in channel.parts}
    technology, category = technologies.pop(), design.category.value[0]
    if technologies or technology is None or design.category is Category.B:
        return
    if sheet.cell("technologies", category, technology).text == "no":
        message = (
            f"All parts of {design.subsystem.id} are {technology}, which "
            f"is not listed for category {category}. Check the category."
        )
        sheet.report(Code.UNUSUAL_TECHNOLOGY, design.subsystem.at("category"), message)


def _report_parts(code: Code, parts: list[Part], key: str, message: str, sheet: Worksheet) -> None:
    if parts:
        sheet.report(
            code, parts[0].at(key), message + ", ".join(dict.fromkeys(part.label for part in parts)) + "."
        )


def unjustified_claims(design: Design, context: Context, sheet: Worksheet) -> None:
    untold = [r.part for r in design.parts if r.part.well_tried and not r.part.well_tried.justified]
    _report_parts(
        Code.UNJUSTIFIED_CLAIM,
        untold,
        "well_tried",
        "Say why these are well-tried, after the 'yes': ",
        sheet,
    )
    untold = [
        r.part
        for r in design.parts
        if r.part.internal_redundancy and not _justified(r.part.internal_redundancy)
    ]
    _report_parts(
        Code.UNJUSTIFIED_CLAIM,
        untold,
        "internal_redundancy",
        "Say how these are redundant, after the 'yes': ",
        sheet,
    )
    relied_on = [r for r in design.parts if r.block or r.channel != "test_channel"]
    stated = [r.part for r in relied_on if r.part.dc and not r.excluded]
    bare = [part for part in stated if not part.dc_measure and not _justified(part.dc_justification)]
    _report_parts(
        Code.UNJUSTIFIED_CLAIM, bare, "dc", "Add a dc_measure or a dc_justification for the DC of: ", sheet
    )


def missing_sources(design: Design, context: Context, sheet: Worksheet) -> None:
    unsourced = [r.part for r in design.parts if not r.excluded and not _justified(r.part.source)]
    typical = [part for part in unsourced if part.typical]
    _report_parts(
        Code.MISSING_SOURCE,
        typical,
        "typical",
        "Add a source that shows the conditions for a typical value to hold for: ",
        sheet,
    )
    others = [part for part in unsourced if not part.typical]
    _report_parts(Code.MISSING_SOURCE, others, "", "Add the source of the lifetime of: ", sheet)


RULES: tuple[Callable[[Design, Context, Worksheet], None], ...] = (
    shared_parts.one_part_in_both_channels,
    shared_parts.test_channel_of_its_own,
    check_alternative,
    warning_as_output,
    switching_by_the_operator,
    timing.diagnostics_of_two_channels,
    timing.diagnostics_of_one_channel,
    timing.fail_operational_response,
    software.software_evidence,
    hsr_in_doubt,
    unusual_technology,
    unjustified_claims,
    missing_sources,
    doubts.warn_of_doubts,
    edition_2023.note_design,
)
