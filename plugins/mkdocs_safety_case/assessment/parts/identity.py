"""Holds one use of a part against all that the machine says of the same physical part."""

import re

from mkdocs_safety_case.assessment.parts.merging import SupposedPart, merged
from mkdocs_safety_case.assessment.results.parts import PhysicalPart
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.display import given
from mkdocs_safety_case.model.hardware import Part
from mkdocs_safety_case.model.spelling import tag_form

_SEVERAL_TAGS = re.compile(r"[,;&]|\d\s+(?:and|und|\+|/)\s|^(\D+)\d+\s*[/+ ]\s*\1\d+$|\d\s*(?:\.\.|…)")


def as_fitted(written: Part, context: Context, sheet: Worksheet) -> Part:
    """With the data of its component and of `fitted`, and with what its other uses say against it."""
    part, physical = merged(written, context.case, sheet), context.physical(written)
    _warn_if_not_fitted(written, context, sheet)
    if physical is None:
        return part
    _report_disagreements(part, physical, context, sheet)
    # Only what can lower a level is taken from another use, so adding a function raises none.
    if physical.complex and not part.complex:
        part = part.model_copy(update={"complex": True})
    if physical.electronic and not part.technology:
        part = part.model_copy(update={"technology": "electronic"})
    return part


def _warn_if_not_fitted(written: Part, context: Context, sheet: Worksheet) -> None:
    """A forgotten or mistyped tag would leave the use without the fitted part's operations."""
    case = context.case
    if written.component and case.fitted and not case.fitted_for(written):
        name = written.component.id
        if tags := [
            entry.tag for entry in case.fitted.values() if entry.component and entry.component.id == name
        ]:
            message = (
                f"{name} is fitted as {', '.join(tags[:10])}, and this use has none of those tags. "
                "Correct its tag, or add it to 'fitted'."
            )
            sheet.report(Code.NOT_FITTED, written.at("tag" if written.tag else "component"), message)


def _report_disagreements(part: Part, physical: PhysicalPart, context: Context, sheet: Worksheet) -> None:
    here, tag = part.at("tag"), physical.tag
    if physical.conflicts:
        message = (
            f"The tag {tag} is one physical part, but {'; '.join(physical.conflicts)}. "
            "State it once under 'fitted' in machine.md, or give each part its own tag."
        )
        sheet.report(Code.TAG_CONFLICT, here, message)
    elif physical.differences:
        message = (
            f"The tag {tag} is one physical part, but {'; '.join(physical.differences)}. "
            "Make them agree, or say in a waiver why that depends on the function."
        )
        sheet.report(Code.PART_DATA_DIFFER, here, message)
    if physical.operations is None:
        return
    nop, remedy = given(physical.operations.nop), "State its total under 'fitted' in machine.md."
    if physical.summed:
        message = (
            f"The uses of {tag} come to {nop} operations a year, and each is calculated with that. {remedy}"
        )
        sheet.report(Code.OPERATIONS_SUMMED, here, message)
    elif physical.alike and context.machine.on_rule_set_2:
        message = (
            f"Each use of {tag} gives {nop} operations a year, taken as the total and not added. {remedy}"
        )
        sheet.report(Code.OPERATIONS_ALIKE, here, message)


def require_tag(part: Part, name: str, context: Context, sheet: Worksheet) -> None:
    """Without tags, one part in two channels or two functions would go unseen."""
    if not context.machine.on_rule_set_2 or isinstance(part, SupposedPart):
        return
    if not tag_form(part.tag):
        message = f"{name} has no tag. Under rule set 2, give each counted part its mark on the schematic."
        sheet.report(Code.TAG_MISSING, part.at("tag"), message)
    elif _SEVERAL_TAGS.search(part.tag):
        message = f"'{part.tag}' looks like several tags. Write each part by itself, with its own."
        sheet.report(Code.TAG_MISSING, part.at("tag"), message)
