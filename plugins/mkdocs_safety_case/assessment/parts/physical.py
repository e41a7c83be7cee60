"""Gathers the machine's physical parts by tag, before any function is assessed."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from mkdocs_safety_case.assessment.parts.lifetimes import UnusableError, stated_operations, total_of
from mkdocs_safety_case.assessment.parts.merging import as_one_part, merged
from mkdocs_safety_case.assessment.results.subsystem_results import Operations, PartUse, PhysicalPart
from mkdocs_safety_case.assessment.worksheet import Worksheet
from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.hardware import LIFETIME_KEYS, Criteria, Part, PartData, Subsystem
from mkdocs_safety_case.model.machine import Fitted, Machine
from mkdocs_safety_case.model.spelling import key_form, natural_order, tag_form
from mkdocs_safety_case.model.trials import is_tried
from mkdocs_safety_case.standards.built_in_tables import Tables

_Written = tuple[Subsystem, Part]


def physical_parts(case: MachineCase, tables: Tables, in_use: Iterable[Subsystem]) -> dict[str, PhysicalPart]:
    written: dict[str, list[_Written]] = defaultdict(list)
    for subsystem in in_use:
        for part in [as_one_part(subsystem)] if subsystem.is_one_unit and subsystem.tag else subsystem.parts:
            if form := tag_form(part.tag):
                written[form].append((subsystem, part))
    return {form: _gather(written[form], case, tables) for form in sorted(written, key=natural_order)}


def unused_fitted_parts(case: MachineCase, parts: Mapping[str, PhysicalPart]) -> Iterator[Finding]:
    if unused := [entry for form, entry in case.fitted.items() if form not in parts]:
        tags = ", ".join(entry.tag for entry in unused)
        message = f"No function uses these fitted parts: {tags}. Check their tags, or delete them."
        yield Code.UNUSED_RECORD.at(unused[0].at("tag"), message, case.machine.id)


def similar_tags(machine: Machine, parts: Mapping[str, PhysicalPart]) -> Iterator[Finding]:
    """Such as Y1 beside Y01, Y-1, Y1:2 or =A2-Y1. Two full designations, =A1-Y1 and =A2-Y1, are two parts."""
    groups = defaultdict(list)
    for form, part in parts.items() if machine.on_rule_set_2 else ():
        plain = re.sub(r"\(.*\)|:.*", "", form)
        own = plain.rpartition("-")[2] if _is_in_full(form) else plain
        groups[re.sub(r"(?<!\d)0+(?=\d)|[-+=_]", "", own)].append((form, part))
    for group in groups.values():
        if len(group) > 1 and not all(_is_in_full(form) for form, _ in group):
            use, tags = group[-1][1].uses[0], " and ".join(part.tag for _, part in group)
            message = f"The tags {tags} are counted as different parts. If they are one, spell them alike."
            yield Code.SIMILAR_TAGS.at(use.part.at("tag"), message, use.subsystem.id)


def _is_in_full(form: str) -> bool:
    return form.startswith(("=", "+")) and "-" in form


def _gather(written: list[_Written], case: MachineCase, tables: Tables) -> PhysicalPart:
    fitted = case.fitted_for(written[0][1])
    unclear: list[str] = []

    def operations(data: PartData, where: str) -> Operations | None:
        try:
            return stated_operations(data, case.machine)
        except UnusableError as error:
            unclear.append(f"its operations {where} are not known ({str(error).partition('. ')[0]})")
            return None

    under_fitted = operations(fitted, "under 'fitted'") if fitted else None
    uses = []
    for subsystem, part in written:
        # Faults in the data are reported when the use itself is assessed.
        data = merged(part, case, Worksheet(tables, subsystem.id))
        own = operations(part if under_fitted else data, f"in {subsystem.id}")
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


def _conflicts(written: list[_Written], uses: list[PartUse], fitted: Fitted | None) -> Iterator[str]:
    # By the name that was written, so that two use cases of one device are one component.
    components = {part.component.id: f"in {subsystem.id}" for subsystem, part in written if part.component}
    if fitted and fitted.component:
        components[fitted.component.id] = "under 'fitted'"
        if declaring := next(
            (
                subsystem
                for subsystem, _ in written
                if subsystem.declared and not is_tried(subsystem, "declared")
            ),
            None,
        ):
            components["one declared in place"] = f"in {declaring.id}"
    if len(components) > 1:
        yield "its component is " + " and ".join(f"{name} {where}" for name, where in components.items())
    for key in ("technology", "b10", "mttf"):
        values = {_value(use.part, key): use.subsystem.id for use in uses if _value(use.part, key)}
        if len(values) > 1:
            yield f"its {key} differs {_between(values.values())}"


def _value(part: Part, key: str) -> object:
    return part.mttf or part.mtbf if key == "mttf" else getattr(part, key)


def _between(subsystems: Iterable[str]) -> str:
    names = list(dict.fromkeys(subsystems))
    return f"within {names[0]}" if len(names) == 1 else f"between {' and '.join(names[:4])}"


def _denials_of(part: Part) -> set[str]:
    claims = {"safety_principles": part.safety_principles, "environment_evidence": part.environment_evidence}
    denied = {key for key, claim in claims.items() if claim is not None and claim.is_denial}
    if part.hsr:
        denied |= {f"HSR criterion {name.upper()}" for name in Criteria.known_keys() if part.hsr.denies(name)}
    return denied


def _differences(uses: list[PartUse]) -> Iterator[str]:
    lifetimes = {
        (key, key_form(value) if isinstance(value, str) else value): use.subsystem.id
        for use in uses
        for key in LIFETIME_KEYS
        if (value := getattr(use.part, key))
    }
    software = {use.part.software.level: use.subsystem.id for use in uses if use.part.software}
    declared = {
        (stated.pl, stated.agpl, stated.sil, stated.asil, stated.pfhd): use.subsystem.id
        for use in uses
        if (stated := use.subsystem.declared)
    }
    for what, values in (("lifetime", lifetimes), ("software level", software), ("declaration", declared)):
        if len(values) > 1:
            yield f"its {what} differs {_between(values.values())}"
    denials = [_denials_of(use.part) for use in uses]
    for what in sorted(set[str]().union(*denials)):
        denying = [use.subsystem.id for use, denied in zip(uses, denials, strict=True) if what in denied]
        if len(denying) < len(uses):
            yield f"its {what} is denied in {denying[0]}, and not in every use"
    bought = [use for use in uses if use.is_bought_in]
    if bought and (others := [use.subsystem.id for use in uses if not use.is_bought_in]):
        yield f"it is bought in as a whole in {bought[0].subsystem.id}, and not in {others[0]}"
