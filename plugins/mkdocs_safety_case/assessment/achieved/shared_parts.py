"""One physical part in two channels of a subsystem."""

from collections.abc import Iterator

from mkdocs_safety_case.assessment.achieved.category_conditions import Design
from mkdocs_safety_case.assessment.results.subsystems import ChannelResult, PartResult
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.spelling import tag_form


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
