"""The checks on a design beyond its category's conditions. An error removes its level."""

from collections.abc import Callable, Iterator

from mkdocs_safety_case.assessment.achieved import edition_2023, software, timing
from mkdocs_safety_case.assessment.achieved.category_conditions import Design
from mkdocs_safety_case.assessment.results.subsystem_results import ChannelResult, PartResult
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet
from mkdocs_safety_case.model.claims import Claim
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.hardware import AlternativeArchitecture, Part, Subsystem
from mkdocs_safety_case.model.levels import Category, Level
from mkdocs_safety_case.model.messages import Given, Message, Percent, Seconds, listed, msg
from mkdocs_safety_case.model.spelling import tag_form
from mkdocs_safety_case.standards.formulas import DAY_IN_SECONDS, dc_from_hsr
from mkdocs_safety_case.standards.names import name_of


def _check_alternative(design: Design, context: Context, sheet: Worksheet) -> None:
    subsystem, category = design.subsystem, design.category
    if (stated := subsystem.alternative_architecture) is None:
        return
    if needs := listed(_needs(stated, category), msg(", and ")):
        message = msg("The alternative architecture of {id} needs {needs}.", id=subsystem.id, needs=needs)
        sheet.report(Code.INVALID_ARCHITECTURE, subsystem.at("alternative_architecture"), message)
    else:
        hft, least, see = stated.hft or 0, category.hft, str(stated.analysis)
        working = msg("HFT {hft} is stated, and {least} is needed; see {see}", hft=hft, least=least, see=see)
        result = msg("as category {category}", category=category)
        sheet.step(msg("Alternative architecture"), working, result, "ISO 19014-2, 7.5.1")


def _needs(stated: AlternativeArchitecture, category: Category) -> Iterator[Message]:
    """What an alternative architecture still lacks."""
    if not stated.justification.justified:
        yield msg("a 'justification' of why it equals category {category}", category=category)
    if not stated.analysis.justified:
        yield msg("the 'analysis' that shows it")
    if int(stated.hft or 0) < category.hft:
        yield msg(
            "an 'hft' of at least {hft}, as category {category} has", hft=category.hft, category=category
        )


def check_switching(subsystem: Subsystem, sheet: Worksheet) -> None:
    """Refuses channels or branches that the operator switches, unless that reaction is natural."""
    # To rate the operator's ability to react says that the operator has to.
    implied = subsystem.ability_to_react and "operator_switched" not in subsystem.model_fields_set
    is_allowed = subsystem.ability_to_react == "AR3" and subsystem.category in (None, Category.THREE)
    if (subsystem.operator_switched or implied) and not is_allowed:
        message = msg(
            "The operator switches the channels of {subsystem}. "
            "That counts only as category 3 or as parallel branches, and only if "
            "the reaction is natural (ability_to_react: AR3). Show that, or add cross monitoring.",
            subsystem=subsystem.id,
        )
        key = "ability_to_react" if implied else "operator_switched"
        sheet.report(Code.OPERATOR_SWITCHING, subsystem.at(key), message)


def _in_both(first: ChannelResult, second: ChannelResult) -> Iterator[tuple[PartResult, PartResult]]:
    """Each pair of uses that have one tag."""
    by_tag: dict[str, list[PartResult]] = {}
    for result in first.parts:
        by_tag.setdefault(tag_form(result.part.tag), []).append(result)
    for other in second.parts:
        if form := tag_form(other.part.tag):
            yield from ((one, other) for one in by_tag.get(form, ()))


def _is_redundant_inside(pair: tuple[PartResult, PartResult]) -> bool:
    """Whether one use claims `internal_redundancy` and the other does not deny it (ISO 19014-2, 7.5.1)."""
    claims = [each.part.internal_redundancy for each in pair if each.part.internal_redundancy is not None]
    return bool(claims) and all(claims)


def _one_part_in_both_channels(design: Design, context: Context, sheet: Worksheet) -> None:
    if not design.category.is_redundant:
        return
    subsystem = design.subsystem
    single = [pair for pair in _in_both(*design.channels) if not _is_redundant_inside(pair)]
    counted = [second.part for first, second in single if not (first.excluded and second.excluded)]
    for part in counted:
        problem = msg("The part tagged {tag} is in both channels of {id}.", tag=part.tag, id=subsystem.id)
        remedy = msg(
            "Make it a subsystem of its own, in series; "
            "or, if it has two monitored channels inside, claim 'internal_redundancy'."
        )
        sheet.report_part(Code.COMMON_CAUSE, part, "tag", problem, remedy)
    shared = {tag_form(first.part.tag) for first, _ in single}
    for channel in design.channels if not counted else ():
        if all(tag_form(result.part.tag) in shared for result in channel.parts):
            message = msg(
                "{channel} of {subsystem} has no part of its own, so it is no second channel. Add its parts.",
                channel=channel.title,
                subsystem=subsystem.id,
            )
            sheet.report(Code.COMMON_CAUSE, subsystem.at(channel.key), message, about=channel.key)


def _test_channel_of_its_own(design: Design, context: Context, sheet: Worksheet) -> None:
    """The test channel may share the logic, but not the output (SP 2011:81, 4.1.3; ISO 19014-2, A.5)."""
    if not design.category.is_tested:
        return
    subsystem, (functional, test) = design.subsystem, design.channels
    pairs = list(_in_both(functional, test))
    shared = {tag_form(tester.part.tag) for _, tester in pairs}
    own = [result for result in test.parts if tag_form(result.part.tag) not in shared]
    counted = [(used, tester) for used, tester in pairs if not (used.excluded and tester.excluded)]
    if not own or (counted and all(result.excluded for result in own)):
        problem = msg("The test channel of {id} has no counted part of its own.", id=subsystem.id)
        remedy = msg("Add what tests and switches off.")
        sheet.report(Code.COMMON_CAUSE, subsystem.at("test_channel"), problem, remedy, about="test_channel")
        return
    strict = context.machine.on_rule_set_2
    for used, tester in counted:
        if _is_output(used, functional, strict) and _is_output(tester, test, True, used):
            tag, name = tester.part.tag, subsystem.id
            problem = msg("The part tagged {tag} is the output of both channels of {id}.", tag=tag, id=name)
            remedy = msg("The test channel needs an output of its own; give each part its 'role'.")
            sheet.report_part(Code.COMMON_CAUSE, tester.part, "tag", problem, remedy)


def _is_output(
    result: PartResult, channel: ChannelResult, strict: bool, same_part: PartResult | None = None
) -> bool:
    """With no role, the last counted part is taken as the output; if `strict`, any that is not electronic."""
    part = result.part
    if part.role:
        return part.role == "output"
    if same_part and same_part.part.role:
        return same_part.part.role == "output"
    if strict and not (part.complex or part.technology == "electronic"):
        return True
    counted = [each for each in channel.parts if each is result or not each.excluded]
    return result is counted[-1] and not any(each.part.role == "output" for each in counted)


def _design_in_doubt(design: Design, context: Context, sheet: Worksheet) -> None:
    """Rule set 2's warnings on a design that meets the letter of its category."""
    if not context.machine.on_rule_set_2:
        return
    subsystem = design.subsystem
    stated, rate = subsystem.alternative_architecture, subsystem.test_rate
    if stated is None or any(_needs(stated, design.category)):
        _channels_in_doubt(design, sheet)
    if design.category.is_redundant and not isinstance(rate, str | None) and rate < 1:
        problem = msg("{subsystem} is tested less often than it is demanded.", subsystem=subsystem.id)
        remedy = msg("Find its faults by the next demand.")
        sheet.report(Code.DESIGN_IN_DOUBT, subsystem.at("test_rate"), problem, remedy, about="test_rate")
    hours = context.machine.hours_per_day
    for part in (result.part for result in design.parts):
        if part.fault_exclusion and part.technology == "electronic":
            problem = msg("{part} is electronic, and excluded as a whole.", part=part.label)
            doubt = msg("That cannot hold if it has a processor.")
            sheet.report_part(Code.DESIGN_IN_DOUBT, part, "fault_exclusion", problem, doubt)
        if part.cycle_time and hours and hours * 3600 < part.cycle_time < DAY_IN_SECONDS:
            message = msg(
                "The cycle of {part}, {time}, is read as operating hours, "
                "and so as less than once a day. If it is by the clock, give its nop.",
                part=part.label,
                time=Seconds(part.cycle_time),
            )
            sheet.report_part(Code.DESIGN_IN_DOUBT, part, "cycle_time", message)


def _channels_in_doubt(design: Design, sheet: Worksheet) -> None:
    """Warns of a channel that seems to lack its input or its output."""
    subsystem, first, last = design.subsystem, design.channels[0], design.channels[-1]
    if design.category.is_redundant:
        for one, other in ((first, last), (last, first)):
            counted = {r.part.role for r in one.parts if not (r.excluded or r.part.internal_redundancy)}
            roles = {result.part.role for result in other.parts}
            for role, name in (("input", msg("input")), ("output", msg("output"))):
                if role in counted and not roles & {role, None}:
                    message = msg(
                        "{channel} of {subsystem} has no {role}, so one fault in that of the other "
                        "may lose the function. Add it, or put the single one in series.",
                        channel=other.title,
                        subsystem=subsystem.id,
                        role=name,
                    )
                    here = subsystem.at(other.key)
                    sheet.report(Code.DESIGN_IN_DOUBT, here, message, about=(other.key, role))
    elif design.category.is_tested and subsystem.ote != "warning":
        shared = {tag_form(result.part.tag) for result in first.parts} - {""}
        own = {result.part.role for result in last.parts if tag_form(result.part.tag) not in shared}
        if own == {"input"} and not any(result.part.role == "output" for result in last.parts):
            problem = msg("Of its own, the test channel of {id} has only sensors.", id=subsystem.id)
            remedy = msg("Add the output that reaches the safe state.")
            sheet.report(Code.DESIGN_IN_DOUBT, subsystem.at(last.key), problem, remedy, about=last.key)


def _warning_as_output(design: Design, context: Context, sheet: Worksheet) -> None:
    """Above level c, a test channel that only warns needs an operator who can react; at e it never counts."""
    subsystem, function, mplr = design.subsystem, context.function, context.mplr
    if subsystem.ote != "warning" or mplr is None or mplr <= Level.C:
        return
    if mplr is Level.E:
        remedy = msg("Let it reach the safe state.")
    elif not subsystem.operator_reaction.justified or subsystem.ability_to_react == "AR0":
        remedy = msg(
            "Let it reach the safe state, or justify the operator's time to react in operator_reaction."
        )
    else:
        return
    name, user = subsystem.id, function.id
    problem = msg("{id} only warns of a fault, and {user} needs {mplr}.", id=name, user=user, mplr=mplr)
    sheet.report(Code.WARNING_AS_OUTPUT, subsystem.at("ote"), problem, remedy, only_in=function)


def _switching_by_the_operator(design: Design, context: Context, sheet: Worksheet) -> None:
    if design.category.is_redundant or design.subsystem.operator_switched:
        check_switching(design.subsystem, sheet)


def _hsr_in_doubt(design: Design, context: Context, sheet: Worksheet) -> None:
    subsystem, score = design.subsystem, design.hsr
    if score is None or design.category is not Category.TWO_M:
        return
    set_aside = sum(line.points for line in score.lines if line.state == "not applicable")
    if set_aside > 50:
        fact = msg("{id} sets {sum} of the 100 HSR points aside.", id=subsystem.id, sum=Given(set_aside))
        remedy = msg("Check that none of those criteria is simply not met.")
        sheet.report(Code.HSR_IN_DOUBT, subsystem.at("hsr"), fact, remedy, about="hsr")
    own = [r.part for r in design.channels[0].parts if r.dc and r.part.technology == "hydraulic"]
    if not dc_from_hsr(sheet, score.total) and own:
        fact = msg("The HSR score of {score} earns no DC.", score=Percent(score.total))
        remedy = msg("Check the DC of their own that is claimed for: {parts}.", parts=_labels(own))
        sheet.report(Code.HSR_IN_DOUBT, own[0].at(), fact, remedy, about="dc")


def _unusual_technology(design: Design, context: Context, sheet: Worksheet) -> None:
    technologies = {result.part.technology for channel in design.functional for result in channel.parts}
    technology, category = technologies.pop(), design.category.value[0]
    if technologies or technology is None or design.category is Category.B:
        return
    if sheet.cell("technologies", category, technology).text == "no":
        message = msg(
            "All parts of {id} are {technology}, which is not listed for category {category}. "
            "Check the category.",
            id=design.subsystem.id,
            technology=name_of(technology),
            category=category,
        )
        sheet.report(Code.UNUSUAL_TECHNOLOGY, design.subsystem.at("category"), message)


def _unjustified_claims(design: Design, context: Context, sheet: Worksheet) -> None:
    parts, code = [result.part for result in design.parts], Code.UNJUSTIFIED_CLAIM
    if bare := [part for part in parts if part.well_tried and not part.well_tried.justified]:
        message = msg("Say why these are well-tried, after the 'yes': {parts}.", parts=_labels(bare))
        sheet.report(code, bare[0].at("well_tried"), message, about="well_tried")
    if bare := [p for p in parts if p.internal_redundancy and not p.internal_redundancy.justified]:
        message = msg("Say how these are redundant, after the 'yes': {parts}.", parts=_labels(bare))
        sheet.report(code, bare[0].at("internal_redundancy"), message, about="internal_redundancy")
    relied_on = [r.part for r in design.parts if not r.excluded and (r.block or r.channel != "test_channel")]
    if bare := [p for p in relied_on if p.dc and not p.dc_measure and not _justified(p.dc_justification)]:
        message = msg("Add a dc_measure or a dc_justification for the DC of: {parts}.", parts=_labels(bare))
        sheet.report(code, bare[0].at("dc"), message, about="dc")


def _missing_sources(design: Design, context: Context, sheet: Worksheet) -> None:
    unsourced = [r.part for r in design.parts if not r.excluded and not _justified(r.part.source)]
    if typical := [part for part in unsourced if part.typical]:
        message = msg(
            "Add a source that shows the conditions for a typical value to hold for: {parts}.",
            parts=_labels(typical),
        )
        sheet.report(Code.MISSING_SOURCE, typical[0].at("typical"), message, about="typical")
    if others := [part for part in unsourced if not part.typical]:
        message = msg("Add the source of the lifetime of: {parts}.", parts=_labels(others))
        sheet.report(Code.MISSING_SOURCE, others[0].at(), message, about="source")


def _justified(claim: Claim | None) -> bool:
    return claim is not None and claim.justified


def _labels(parts: list[Part]) -> Message:
    return listed(dict.fromkeys(part.label for part in parts))


RULES: tuple[Callable[[Design, Context, Worksheet], None], ...] = (
    _one_part_in_both_channels,
    _test_channel_of_its_own,
    _check_alternative,
    _warning_as_output,
    _switching_by_the_operator,
    timing.diagnostics_of_two_channels,
    timing.diagnostics_of_one_channel,
    timing.fail_operational_response,
    software.software_evidence,
    _hsr_in_doubt,
    _unusual_technology,
    _unjustified_claims,
    _missing_sources,
    _design_in_doubt,
    edition_2023.note_design,
)
