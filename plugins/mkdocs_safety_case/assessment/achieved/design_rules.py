"""The checks on a design beyond its category's conditions. An error removes its level."""

from collections.abc import Callable
from fractions import Fraction

from mkdocs_safety_case.assessment.achieved.category_conditions import Design
from mkdocs_safety_case.assessment.results.subsystems import PartResult
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet
from mkdocs_safety_case.model.claims import Claim
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.display import duration
from mkdocs_safety_case.model.hardware import Part
from mkdocs_safety_case.model.levels import Category, Level

DAY_IN_SECONDS = 24 * 3600


def _parts(design: Design) -> list[PartResult]:
    return [result for channel in design.channels for result in channel.parts]


def _justified(claim: Claim | None) -> bool:
    return claim is not None and claim.justified


def one_part_in_both_channels(design: Design, context: Context, sheet: Worksheet) -> None:
    if not design.category.is_redundant:
        return
    first = {result.part.tag.casefold() for result in design.channels[0].parts}
    for part in (result.part for result in design.channels[1].parts):
        if part.tag and part.tag.casefold() in first:
            message = (
                f"The part tagged {part.tag} is in both channels of {design.subsystem.id}. "
                "Make it a subsystem of its own, in series."
            )
            sheet.report(Code.COMMON_CAUSE, part.at("tag"), message)


def warning_as_output(design: Design, context: Context, sheet: Worksheet) -> None:
    subsystem, mplr = design.subsystem, context.mplr
    if subsystem.ote != "warning" or mplr is None or mplr <= Level.C:
        return
    if mplr is Level.E or not subsystem.operator_reaction.justified:
        remedy = "" if mplr is Level.E else ", or justify the operator's time to react in operator_reaction"
        message = (
            f"{subsystem.id} only warns of a fault, and {context.function.id} needs {mplr}. "
            f"Let it reach the safe state{remedy}."
        )
        sheet.report(Code.WARNING_AS_OUTPUT, subsystem.at("ote"), message, context.function)


def operator_switching(design: Design, context: Context, sheet: Worksheet) -> None:
    subsystem = design.subsystem
    if subsystem.operator_switched and (
        design.category is not Category.THREE or subsystem.ability_to_react != "AR3"
    ):
        message = (
            f"The operator switches the channels of {subsystem.id}. "
            "That counts only as category 3, and only if "
            "the reaction is natural (ability_to_react: AR3). Show that, or add cross monitoring."
        )
        sheet.report(Code.OPERATOR_SWITCHING, subsystem.at("operator_switched"), message)


def diagnostics_of_two_channels(design: Design, context: Context, sheet: Worksheet) -> None:
    interval = design.subsystem.diagnostic_interval
    if design.category.is_redundant and interval is not None and interval >= DAY_IN_SECONDS:
        message = (
            f"{design.subsystem.id} is tested every {duration(interval)}. Test it at intervals under 24 h."
        )
        sheet.report(Code.DIAGNOSTICS_TOO_SLOW, design.subsystem.at("diagnostic_interval"), message)


def diagnostics_of_one_channel(design: Design, context: Context, sheet: Worksheet) -> None:
    subsystem, function = design.subsystem, context.function
    if not design.category.is_tested:
        return
    interval, reaction, limit = (
        subsystem.diagnostic_interval,
        subsystem.fault_reaction_time,
        function.process_safety_time,
    )
    known = [time for time in (interval, reaction) if time is not None]
    total = sum(known, Fraction(0))
    if known and limit is not None and total >= limit:
        message = (
            f"{subsystem.id} takes {duration(total)} to find a "
            "fault and react, and the process safety time of "
            f"{function.id} is {duration(limit)}. Test or react sooner."
        )
        sheet.report(Code.DIAGNOSTICS_TOO_SLOW, subsystem.at("fault_reaction_time"), message, function)
    elif (subsystem.test_rate == "on-demand" or known) and (reaction is None or limit is None):
        message = (
            f"The test of {subsystem.id} counts only if the safe state comes before the hazard. "
            f"Give its fault_reaction_time, and the process_safety_time of {function.id}."
        )
        sheet.report(Code.TIMING_NOT_GIVEN, subsystem.at("test_rate"), message, function)
    elif known and limit is not None:
        working = f"{' + '.join(map(duration, known))} is under the process safety time, {duration(limit)}"
        sheet.step("Time to find a fault and react", working, duration(total), "ISO/TS 15998-2, E.3.6")


def fail_operational_response(design: Design, context: Context, sheet: Worksheet) -> None:
    function = context.function
    assessed = function.process_safety_time is not None or function.response_time_assessment.justified
    if (
        function.fail_operational
        and design.category.is_tested
        and not (function.response_time is not None and assessed)
    ):
        message = (
            f"{function.id} is fail-operational and uses category {design.category}. "
            "Give its response_time, with a process_safety_time or a response_time_assessment."
        )
        sheet.report(Code.RESPONSE_TIME, function.at("fail_operational"), message, function)


def software_evidence(design: Design, context: Context, sheet: Worksheet) -> None:
    mplr = context.mplr
    if mplr is None or mplr is Level.QM:
        return
    for part in (result.part for result in _parts(design)):
        if part.complex and not (
            part.software and part.software.source.justified and part.software.level >= mplr
        ):
            message = (
                f"{part.label} is complex, and {context.function.id} "
                f"needs its software at {mplr} to ISO 19014-4. "
                "Give the level and source under 'software'."
            )
            sheet.report(Code.SOFTWARE_EVIDENCE, part.at("complex"), message, context.function)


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
    untold = [r.part for r in _parts(design) if r.part.well_tried and not r.part.well_tried.justified]
    _report_parts(
        Code.UNJUSTIFIED_CLAIM,
        untold,
        "well_tried",
        "Say why these are well-tried, in place of 'yes': ",
        sheet,
    )
    stated = [r.part for channel in design.functional for r in channel.parts if r.part.dc and not r.excluded]
    bare = [part for part in stated if not part.dc_measure and not _justified(part.dc_justification)]
    _report_parts(
        Code.UNJUSTIFIED_CLAIM, bare, "dc", "Add a dc_measure or a dc_justification for the DC of: ", sheet
    )


def missing_sources(design: Design, context: Context, sheet: Worksheet) -> None:
    unsourced = [r.part for r in _parts(design) if not r.excluded and not _justified(r.part.source)]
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
    one_part_in_both_channels,
    warning_as_output,
    operator_switching,
    diagnostics_of_two_channels,
    diagnostics_of_one_channel,
    fail_operational_response,
    software_evidence,
    unusual_technology,
    unjustified_claims,
    missing_sources,
)
