"""A model's machine.md and fitted parts, laid over its base's."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.denials_kept import denials_kept
from mkdocs_safety_case.model.failure_modes import has_shares
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.hardware import LIFETIME_KEYS
from mkdocs_safety_case.model.machine import DocumentStyle, Fitted, Machine
from mkdocs_safety_case.model.trials import is_tried

F = TypeVar("F", Machine, Fitted)
_NEVER_INHERITED = {"id", "title", "author", "review", "based_on", "without", "fitted"}
# Each gives one figure in several ways, so one key of the model replaces them all.
_ALTERNATIVES = (LIFETIME_KEYS, ("nop", "cycle_time"), ("dc", "dc_measure", "failure_modes"))
OF_THE_OLD_PART = (
    "source",
    "dangerous",
    "well_tried",
    "fault_exclusion",
    "internal_redundancy",
    "software",
    "failure_modes",
    "stress_level",
    "environment_evidence",
    "safety_principles",
    "hsr",
)


def machine_of(model: Machine, base: Machine, left_out: Collection[str]) -> Machine:
    functions = {entry.id: entry for entry in (*base.functions, *model.functions) if entry.id not in left_out}
    dismissed = {entry.failure_mode: entry for entry in (*base.dismissed, *model.dismissed)}
    return _laid_over(
        model,
        base,
        _NEVER_INHERITED,
        functions=tuple(functions.values()),
        dismissed=tuple(dismissed.values()),
        waivers=model.waivers + base.waivers,
        conformity=model.conformity + base.conformity,
        confirmed_tables=model.confirmed_tables + base.confirmed_tables,
        document=_document_of(model, base),
        body=model.body or base.body,
    )


def _document_of(model: Machine, base: Machine) -> DocumentStyle | None:
    """The look is the maker's, but a number is one document's."""
    if base.document is None:
        return model.document
    own = model.document or DocumentStyle()
    keys = {"logo", "paper"} - own.model_fields_set
    return own.model_copy(update={key: getattr(base.document, key) for key in keys})


def fitted_of(
    own: Mapping[str, Fitted], of_base: Mapping[str, Fitted], findings: list[Finding]
) -> dict[str, Fitted]:
    fitted = {**of_base, **own}
    for form in own.keys() & of_base.keys():
        entry, old = own[form], of_base[form]
        given = entry.model_fields_set
        dropped = {key for keys in _ALTERNATIVES if given.intersection(keys) for key in keys}
        if _is_another_component(entry, old):
            dropped.update(LIFETIME_KEYS)
        if is_tried(entry, "component"):
            dropped.update((*OF_THE_OLD_PART, "use_case", "technology", "mission_time", "name"))
        fitted[form] = _laid_over(entry, old, dropped, tag=old.tag, **_denials_kept(entry, old))
        if entry.failure_modes and has_shares(old.failure_modes) and not has_shares(entry.failure_modes):
            message = (
                f"This list takes the place of that of {entry.tag} at {old.at()}, whose shares are lost. "
                "Give the shares again, or complete that list with rows in faults/."
            )
            findings.append(Code.OVERRULED.at(entry.at("failure_modes"), message))
        if kept := [
            key for key in _left_behind(entry, old) if key not in given and getattr(fitted[form], key)
        ]:
            message = (
                f"{entry.tag} is changed here, but keeps what {old.at()} says of the old one: "
                f"{', '.join(kept)}. State that again here, "
                f"or list {entry.tag} under 'without' to start afresh."
            )
            findings.append(Code.KEPT_FROM_BASE.at(entry.at("tag"), message))
    return fitted


def _denials_kept(entry: Fitted, old: Fitted) -> dict[str, object]:
    """A model lifts its base's no only by making that very claim."""
    kept = denials_kept(old, lambda key: getattr(entry, key))
    if entry.hsr and old.hsr:
        kept["hsr"] = entry.hsr.over(old.hsr, denials_stand=False)
    return kept


def _is_another_component(entry: Fitted, old: Fitted) -> bool:
    return entry.component is not None and (old.component is None or old.component.id != entry.component.id)


def _left_behind(entry: Fitted, old: Fitted) -> Iterator[str]:
    """The keys that vouch for what the model has changed."""

    def changes(*keys: str) -> bool:
        return any(getattr(entry, key) not in (None, getattr(old, key)) for key in keys)

    if _is_another_component(entry, old) or changes(*LIFETIME_KEYS):
        yield from OF_THE_OLD_PART
    else:
        yield from ["source"] if changes("dangerous") else ()
        yield from ["environment_evidence"] if changes("operating_environment", "stress_level") else ()
    if changes("dc", "dc_measure"):
        yield "dc_justification"


def _laid_over(upper: F, lower: F, dropped: Collection[str], **joined: Any) -> F:
    keys = lower.model_fields_set - upper.model_fields_set - {"origin", *dropped}
    lines = {key: lower.at(key) for key in keys} | upper.origin.key_locations
    origin = replace(upper.origin, key_locations=lines, caveat=upper.origin.caveat or lower.origin.caveat)
    values = {key: getattr(lower, key) for key in keys} | {
        "origin": origin,
        "extra": lower.extra | upper.extra,
    }
    return upper.model_copy(update=values | joined)
