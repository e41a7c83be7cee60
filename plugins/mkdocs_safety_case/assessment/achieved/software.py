"""A subsystem is no better than its software (ISO 19014-2, 5.1)."""

from collections.abc import Iterable
from dataclasses import replace

from mkdocs_safety_case.assessment.achieved.category_conditions import Design
from mkdocs_safety_case.assessment.results.subsystem_results import PartResult, Rating
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet, level_text, subject_of
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.levels import Level, lowest
from mkdocs_safety_case.model.messages import msg


def software_evidence(design: Design, context: Context, sheet: Worksheet) -> None:
    """Asks of each complex part that its software is shown to have the MPLr."""
    mplr, function = context.mplr, context.function
    if mplr is None or mplr is Level.QM:
        return
    for part in (result.part for result in design.parts if result.part.complex):
        if part.software and part.software.level < mplr:
            lack = msg("It has {level}.", level=part.software.level)
        elif not (part.software and part.software.source.justified):
            lack = msg("Give the level and source under 'software'.")
        else:
            continue
        need = msg(
            "{part} is complex, and {function} needs its software at {mplr} to ISO 19014-4.",
            part=part.label,
            function=function.id,
            mplr=mplr,
        )
        here = part.at("complex")
        sheet.report(Code.SOFTWARE_EVIDENCE, here, need, lack, only_in=function, about=subject_of(part))


def lowest_stated(parts: Iterable[PartResult], context: Context) -> Level:
    """The lowest software level of these parts. A use that states none has the lowest of the other uses."""
    levels = [Level.E]
    for part in (result.part for result in parts):
        if part.software:
            levels.append(part.software.level)
        elif (physical := context.physical(part)) and physical.lowest_software:
            levels.append(physical.lowest_software)
    return min(levels)


def software_cap(design: Design, context: Context) -> Level:
    """The level that the software allows. Of two channels the better counts, if all its levels are stated."""
    known = [each for each in design.channels if all(r.part.software for r in each.parts if r.part.complex)]
    if design.category.is_redundant and known:
        return max(lowest_stated(channel.parts, context) for channel in known)
    return lowest_stated(design.parts, context)


def capped(rating: Rating, cap: Level, sheet: Worksheet) -> Rating:
    if cap is Level.E:
        return rating
    most = None if cap is Level.QM else cap
    level, other = lowest([rating.level, most]), lowest([rating.other_level, most])
    if level != rating.level:
        working = msg("The software has level {level}", level=cap)
        sheet.step(msg("Cap by software"), working, level_text(level), "ISO 19014-2, 5.1")
    return replace(rating, level=level, other_level=other)
