"""A subsystem is no better than its software (ISO 19014-2, 5.1)."""

from collections.abc import Iterable
from dataclasses import replace

from mkdocs_safety_case.assessment.achieved.category_conditions import Design
from mkdocs_safety_case.assessment.results.subsystem_results import PartResult, Rating
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet, level_text
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.levels import Level, lowest


def software_evidence(design: Design, context: Context, sheet: Worksheet) -> None:
    mplr = context.mplr
    if mplr is None or mplr is Level.QM:
        return
    for part in (result.part for result in design.parts if result.part.complex):
        if not (part.software and part.software.source.justified and part.software.level >= mplr):
            message = (
                f"{part.label} is complex, and {context.function.id} "
                f"needs its software at {mplr} to ISO 19014-4. "
            )
            if part.software and part.software.level < mplr:
                message += f"It has {part.software.level}."
            else:
                message += "Give the level and source under 'software'."
            sheet.report(Code.SOFTWARE_EVIDENCE, part.at("complex"), message, only_in=context.function)


def lowest_stated(parts: Iterable[PartResult], context: Context) -> Level:
    """A use that states no level has the lowest that another use of the same part does."""
    levels = [Level.E]
    for part in (result.part for result in parts):
        if part.software:
            levels.append(part.software.level)
        elif (physical := context.physical(part)) and physical.lowest_software:
            levels.append(physical.lowest_software)
    return min(levels)


def software_cap(design: Design, context: Context) -> Level:
    """Of two channels the better one counts. One with software of no stated level is not the better."""
    if design.category.is_redundant:
        known = [
            channel
            for channel in design.channels
            if all(result.part.software for result in channel.parts if result.part.complex)
        ]
        if known:
            return max(lowest_stated(channel.parts, context) for channel in known)
    return lowest_stated(design.parts, context)


def capped(rating: Rating, cap: Level, sheet: Worksheet) -> Rating:
    most = None if cap is Level.QM else cap
    level, other = lowest([rating.level, most]), lowest([rating.other_level, most])
    if level != rating.level:
        sheet.step("Cap by software", f"The software has level {cap}", level_text(level), "ISO 19014-2, 5.1")
    return replace(rating, level=level, other_level=other)
