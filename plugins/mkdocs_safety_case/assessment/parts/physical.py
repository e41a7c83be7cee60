"""Gathers the machine's physical parts by tag, before any function is assessed."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from mkdocs_safety_case.assessment.parts.lifetimes import stated_operations, total_of
from mkdocs_safety_case.assessment.parts.merging import as_one_part, merged
from mkdocs_safety_case.assessment.results.subsystem_results import Operations, PartUse, PhysicalPart
from mkdocs_safety_case.assessment.worksheet import UnusableError, Worksheet
from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.hardware import (
    DENIAL_STANDS,
    LIFETIME_KEYS,
    Criteria,
    Part,
    PartData,
    Subsystem,
)
from mkdocs_safety_case.model.layers import set_aside_by
from mkdocs_safety_case.model.machine import Fitted, Machine
from mkdocs_safety_case.model.messages import AND, Message, formula, listed, msg
from mkdocs_safety_case.model.spelling import key_form, natural_order, tag_form
from mkdocs_safety_case.standards.built_in_tables import Tables

_Written = tuple[Subsystem, Part]
_UNDER_FITTED = msg("under 'fitted'")


def physical_parts(case: MachineCase, tables: Tables, in_use: Iterable[Subsystem]) -> dict[str, PhysicalPart]:
    """One part for each tag that the subsystems use, by the form of the tag."""
    written: dict[str, list[_Written]] = defaultdict(list)
    for subsystem in in_use:
        for part in [as_one_part(subsystem)] if subsystem.is_one_unit and subsystem.tag else subsystem.parts:
            if form := tag_form(part.tag):
                written[form].append((subsystem, part))
    return {form: _gather(written[form], case, tables) for form in sorted(written, key=natural_order)}


def unused_fitted_parts(case: MachineCase, parts: Mapping[str, PhysicalPart]) -> Iterator[Finding]:
    if unused := [entry for form, entry in case.fitted.items() if form not in parts]:
        tags = [entry.tag for entry in unused]
        message = msg(
            "No function uses these fitted parts: {tags}. Check their tags, or delete them.",
            tags=listed(tags),
        )
        yield Code.UNUSED_RECORD.at(unused[0].at("tag"), message, case.machine.id, about=tuple(tags))


def similar_tags(machine: Machine, parts: Mapping[str, PhysicalPart]) -> Iterator[Finding]:
    """Warns of tags that may be one part, such as Y1 beside Y01, Y-1, Y1:2 or =A2-Y1.

    Two full designations, such as =A1-Y1 and =A2-Y1, are two parts.
    """
    groups = defaultdict(list)
    for form, part in parts.items() if machine.on_rule_set_2 else ():
        plain = re.sub(r"\(.*\)|:.*", "", form)
        own = plain.rpartition("-")[2] if _is_in_full(form) else plain
        groups[re.sub(r"(?<!\d)0+(?=\d)|[-+=_]", "", own)].append((form, part))
    for group in groups.values():
        if len(group) > 1 and not all(_is_in_full(form) for form, _ in group):
            use, tags = group[-1][1].uses[0], tuple(part.tag for _, part in group)
            message = msg(
                "The tags {tags} are counted as different parts. If they are one, spell them alike.",
                tags=listed(tags, AND),
            )
            yield Code.SIMILAR_TAGS.at(use.part.at("tag"), message, use.subsystem.id, about=tags)


def _is_in_full(form: str) -> bool:
    return form.startswith(("=", "+")) and "-" in form


def _gather(written: list[_Written], case: MachineCase, tables: Tables) -> PhysicalPart:
    """The one part behind all uses of a tag, with its total of operations."""
    fitted = case.fitted_for(written[0][1])
    unclear: list[Message] = []

    def operations(data: PartData, where: Message) -> Operations | None:
        try:
            return stated_operations(data, case.machine)
        except UnusableError as error:
            unclear.append(
                msg("its operations {where} are not known ({reason})", where=where, reason=error.reason)
            )
            return None

    under_fitted = operations(fitted, _UNDER_FITTED) if fitted else None
    uses = []
    for subsystem, part in written:
        # Faults in the data are reported when the use itself is assessed.
        data = merged(part, case, Worksheet(tables, subsystem.id))
        own = operations(part if under_fitted else data, _in(subsystem))
        uses.append(PartUse(subsystem, data, case.component_of(part), own))
    stated = [use.operations for use in uses if use.operations]
    of_uses = total_of(stated)
    total = under_fitted if under_fitted and (of_uses is None or of_uses.nop <= under_fitted.nop) else of_uses
    wears = any(use.counts_operations for use in uses)
    is_of_the_uses = wears and total is not under_fitted
    differ = len({each.nop for each in stated}) > 1
    # What a component says of its own operations is not said again by each use.
    repeated = {subsystem.id for subsystem, part in written if part.nop or part.cycle_time}
    return PhysicalPart(
        fitted.tag if fitted else written[0][1].tag,
        fitted,
        tuple(uses),
        total,
        conflicts=(
            *_conflicts(written, uses, fitted),
            *(unclear if wears and (fitted or len(uses) > 1) else ()),
        ),
        differences=tuple(_differences(uses)),
        summed=is_of_the_uses and (differ or under_fitted is not None),
        alike=is_of_the_uses and not differ and len(repeated) > 1,
    )


def _in(subsystem: Subsystem) -> Message:
    return msg("in {subsystem}", subsystem=subsystem.id)


def _conflicts(written: list[_Written], uses: list[PartUse], fitted: Fitted | None) -> Iterator[Message]:
    """What shows that the uses of a tag cannot be one part."""
    # By the name that was written, so that two use cases of one device are one component.
    components: dict[Message | str, Message] = {
        part.component.id: _in(subsystem) for subsystem, part in written if part.component
    }
    if fitted and fitted.component:
        components[fitted.component.id] = _UNDER_FITTED
        declaring = [each for each, _ in written if each.declared and "component" not in set_aside_by(each)]
        components |= {msg("one declared in place"): _in(each) for each in declaring[:1]}
    if len(components) > 1:
        named = (formula("{name} {where}", name=name, where=where) for name, where in components.items())
        yield msg("its component is {components}", components=listed(named, AND))
    for key in ("technology", "b10", "mttf"):
        yield from _differing(key, {_value(use.part, key): use for use in uses if _value(use.part, key)})


def _value(part: Part, key: str) -> object:
    return part.mttf or part.mtbf if key == "mttf" else getattr(part, key)


def _differing(what: Message | str, by_value: Mapping[Any, PartUse]) -> Iterator[Message]:
    names = list(dict.fromkeys(use.subsystem.id for use in by_value.values()))
    if len(by_value) > 1 and len(names) == 1:
        yield msg("its {what} differs within {subsystem}", what=what, subsystem=names[0])
    elif len(by_value) > 1:
        yield msg("its {what} differs between {subsystems}", what=what, subsystems=listed(names[:4], AND))


def _denials(uses: list[PartUse]) -> Iterator[tuple[Message | str, list[PartUse]]]:
    """Each claim whose no holds for the whole part, with the uses that deny it."""
    for name in Criteria.known_keys():
        denying = [use for use in uses if use.part.hsr and use.part.hsr.denies(name)]
        yield msg("HSR criterion {letter}", letter=name.upper()), denying
    for name in sorted(name for name, key in Part.declared_keys().items() if key.stacking is DENIAL_STANDS):
        yield name, [use for use in uses if getattr(getattr(use.part, name), "is_denial", False)]


def _differences(uses: list[PartUse]) -> Iterator[Message]:
    """What the uses of a tag say differently, though they may still be one part."""
    lifetimes = {
        (key, key_form(value) if isinstance(value, str) else value): use
        for use in uses
        for key in LIFETIME_KEYS
        if (value := getattr(use.part, key))
    }
    software = {use.part.software.level: use for use in uses if use.part.software}
    declared = {
        (stated.pl, stated.agpl, stated.sil, stated.asil, stated.pfhd): use
        for use in uses
        if (stated := use.subsystem.declared)
    }
    yield from _differing(msg("lifetime"), lifetimes)
    yield from _differing(msg("software level"), software)
    yield from _differing(msg("declaration"), declared)
    for what, denying in _denials(uses) if len(uses) > 1 else ():
        if 0 < len(denying) < len(uses):
            yield msg(
                "its {claim} is denied in {subsystem}, and not in every use",
                claim=what,
                subsystem=denying[0].subsystem.id,
            )
    bought = [use.subsystem.id for use in uses if use.is_bought_in]
    if bought and (others := [use.subsystem.id for use in uses if not use.is_bought_in]):
        yield msg("it is bought in as a whole in {one}, and not in {other}", one=bought[0], other=others[0])
