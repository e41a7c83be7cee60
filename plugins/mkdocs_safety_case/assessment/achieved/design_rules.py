"""The checks on a design beyond its category's conditions. An error removes its level."""

from collections.abc import Callable, Iterator

from mkdocs_safety_case.assessment.achieved import edition_2023, software, timing
from mkdocs_safety_case.assessment.achieved.category_conditions import Design
from mkdocs_safety_case.assessment.results.subsystem_results import ChannelResult, PartResult
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet
from mkdocs_safety_case.model.claims import Claim
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.display import duration, given, percent
from mkdocs_safety_case.model.hardware import AlternativeArchitecture, Part, Subsystem
from mkdocs_safety_case.model.levels import Category, Level
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.model.spelling import tag_form
from mkdocs_safety_case.standards.formulas import DAY_IN_SECONDS, dc_from_hsr


def is_justified_alternative(design: Design) -> bool:
    stated = design.subsystem.alternative_architecture
    return stated is not None and not any(_needs(stated, design.category))


def check_alternative(design: Design, context: Context, sheet: Worksheet) -> None:
    subsystem, category = design.subsystem, design.category
    if (stated := subsystem.alternative_architecture) is None:
        return
    if needs := list(_needs(stated, category)):
        message = f"The alternative architecture of {subsystem.id} needs {', and '.join(needs)}."
        sheet.report(Code.INVALID_ARCHITECTURE, subsystem.at("alternative_architecture"), message)
    else:
        working = f"HFT {stated.hft or 0} is stated, and {category.hft} is needed; see {stated.analysis}"
        sheet.step("Alternative architecture", working, f"as category {category}", "ISO 19014-2, 7.5.1")


def _needs(stated: AlternativeArchitecture, category: Category) -> Iterator[str]:
    if not stated.justification.justified:
        yield f"a 'justification' of why it equals category {category}"
    if not stated.analysis.justified:
        yield "the 'analysis' that shows it"
    if int(stated.hft or 0) < category.hft:
        yield f"an 'hft' of at least {category.hft}, as category {category} has"


def check_switching(subsystem: Subsystem, sheet: Worksheet) -> None:
    # To rate the operator's ability to react says that the operator has to.
    implied = subsystem.ability_to_react and "operator_switched" not in subsystem.model_fields_set
    if not (subsystem.operator_switched or implied):
        return
    if subsystem.ability_to_react != "AR3" or subsystem.category not in (None, Category.THREE):
        message = (
            f"The operator switches the channels of {subsystem.id}. "
            "That counts only as category 3 or as parallel branches, and only if "
            "the reaction is natural (ability_to_react: AR3). Show that, or add cross monitoring."
        )
        key = "ability_to_react" if implied else "operator_switched"
        sheet.report(Code.OPERATOR_SWITCHING, subsystem.at(key), message)


def _in_both(first: ChannelResult, second: ChannelResult) -> Iterator[tuple[PartResult, PartResult]]:
    by_tag: dict[str, list[PartResult]] = {}
    for result in first.parts:
        by_tag.setdefault(tag_form(result.part.tag), []).append(result)
    for other in second.parts:
        if form := tag_form(other.part.tag):
            yield from ((one, other) for one in by_tag.get(form, ()))


def _is_redundant_inside(pair: tuple[PartResult, PartResult]) -> bool:
    """One use claims it, and the other does not deny it (ISO 19014-2, 7.5.1)."""
    claims = [each.part.internal_redundancy for each in pair if each.part.internal_redundancy is not None]
    return bool(claims) and all(claims)


def one_part_in_both_channels(design: Design, context: Context, sheet: Worksheet) -> None:
    if not design.category.is_redundant:
        return
    subsystem = design.subsystem
    single = [pair for pair in _in_both(*design.channels) if not _is_redundant_inside(pair)]
    counted = [second.part for first, second in single if not (first.excluded and second.excluded)]
    for part in counted:
        message = (
            f"The part tagged {part.tag} is in both channels of {subsystem.id}. "
            "Make it a subsystem of its own, "
            "in series; or, if it has two monitored channels inside, claim 'internal_redundancy'."
        )
        sheet.report(Code.COMMON_CAUSE, part.at("tag"), message)
    shared = {tag_form(first.part.tag) for first, _ in single}
    for channel in design.channels if not counted else ():
        if all(tag_form(result.part.tag) in shared for result in channel.parts):
            message = (
                f"{channel.title} of {subsystem.id} has no part of its own, so it is no second channel. "
                "Add its parts."
            )
            sheet.report(Code.COMMON_CAUSE, subsystem.at(channel.key), message)


def test_channel_of_its_own(design: Design, context: Context, sheet: Worksheet) -> None:
    """SP Report 2011:81, 4.1.3. The logic may be shared, as in example A.5 of ISO 19014-2."""
    if not design.category.is_tested:
        return
    subsystem, (functional, test) = design.subsystem, design.channels
    pairs = list(_in_both(functional, test))
    shared = {tag_form(tester.part.tag) for _, tester in pairs}
    own = [result for result in test.parts if tag_form(result.part.tag) not in shared]
    counted = [(used, tester) for used, tester in pairs if not (used.excluded and tester.excluded)]
    if not own or (counted and all(result.excluded for result in own)):
        message = (
            f"The test channel of {subsystem.id} has no counted part of its own. "
            "Add what tests and switches off."
        )
        sheet.report(Code.COMMON_CAUSE, subsystem.at("test_channel"), message)
        return
    strict = context.machine.on_rule_set_2
    for used, tester in counted:
        if _is_output(used, functional, strict) and _is_output(tester, test, True, used):
            message = (
                f"The part tagged {tester.part.tag} is the output of both channels of {subsystem.id}. "
                "The test channel needs an output of its own; give each part its 'role'."
            )
            sheet.report(Code.COMMON_CAUSE, tester.part.at("tag"), message)


def _is_output(
    result: PartResult, channel: ChannelResult, strict: bool, same_part: PartResult | None = None
) -> bool:
    """With no role, the last counted part is taken for it; if `strict`, any that is not electronic."""
    part = result.part
    if part.role:
        return part.role == "output"
    if same_part and same_part.part.role:
        return same_part.part.role == "output"
    if strict and not (part.complex or part.technology == "electronic"):
        return True
    counted = [each for each in channel.parts if each is result or not each.excluded]
    return result is counted[-1] and not any(each.part.role == "output" for each in counted)


_Doubts = Iterator[tuple[Location, str]]


def warn_of_doubts(design: Design, context: Context, sheet: Worksheet) -> None:
    if context.machine.on_rule_set_2:
        of_shape = () if is_justified_alternative(design) else _of_channels(design)
        for location, message in (*of_shape, *_of_test_rate(design), *_of_parts(design, context.machine)):
            sheet.report(Code.DESIGN_IN_DOUBT, location, message)


def _of_channels(design: Design) -> _Doubts:
    subsystem, first, last = design.subsystem, design.channels[0], design.channels[-1]
    if design.category.is_redundant:
        for one, other in ((first, last), (last, first)):
            counted = {r.part.role for r in one.parts if not (r.excluded or r.part.internal_redundancy)}
            roles = {result.part.role for result in other.parts}
            for role in ("input", "output"):
                if role in counted and not roles & {role, None}:
                    message = (
                        f"{other.title} of {subsystem.id} has no {role}, so one fault in that of the other "
                        "may lose the function. Add it, or put the single one in series."
                    )
                    yield subsystem.at(other.key), message
    elif design.category.is_tested and subsystem.ote != "warning":
        shared = {tag_form(result.part.tag) for result in first.parts} - {""}
        own = {result.part.role for result in last.parts if tag_form(result.part.tag) not in shared}
        if own == {"input"} and not any(result.part.role == "output" for result in last.parts):
            message = (
                f"Of its own, the test channel of {subsystem.id} has only sensors. "
                "Add the output that reaches the safe state."
            )
            yield subsystem.at("test_channel"), message


def _of_test_rate(design: Design) -> _Doubts:
    subsystem, rate = design.subsystem, design.subsystem.test_rate
    if design.category.is_redundant and not isinstance(rate, str | None) and rate < 1:
        message = (
            f"{subsystem.id} is tested less often than it is demanded. Find its faults by the next demand."
        )
        yield subsystem.at("test_rate"), message


def _of_parts(design: Design, machine: Machine) -> _Doubts:
    for result in design.parts:
        part = result.part
        if result.excluded and part.technology == "electronic":
            message = (
                f"{part.label} is electronic, and excluded as a whole. "
                "That cannot hold if it has a processor."
            )
            yield part.at("fault_exclusion"), message
        if (
            part.cycle_time
            and machine.hours_per_day
            and machine.hours_per_day * 3600 < part.cycle_time < DAY_IN_SECONDS
        ):
            message = (
                f"The cycle of {part.label}, {duration(part.cycle_time)}, is read as operating hours, "
                "and so as less than once a day. If it is by the clock, give its nop."
            )
            yield part.at("cycle_time"), message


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
        sheet.report(Code.WARNING_AS_OUTPUT, subsystem.at("ote"), message, only_in=context.function)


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
    one_part_in_both_channels,
    test_channel_of_its_own,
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
    warn_of_doubts,
    edition_2023.note_design,
)
