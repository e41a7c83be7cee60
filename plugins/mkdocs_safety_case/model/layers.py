"""Lays one set of keys over another: for a use, a fitted part, a model and a trial alike.

Each key declares how it behaves here, in its `Stacking`, `group`, `instead_of` and `rests_on`.
"""

from dataclasses import replace
from enum import Enum, auto
from functools import cache
from typing import Any, TypeVar

from mkdocs_safety_case.model.failure_modes import has_shares
from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.hardware import DENIAL_STANDS, Component, Part, PartData
from mkdocs_safety_case.model.keys import CLAIM, Group, Key
from mkdocs_safety_case.model.machine import Fitted
from mkdocs_safety_case.model.trials import NO_FILE, is_tried

F = TypeVar("F", bound=Fields)


class Layer(Enum):
    """What the upper keys are to the lower ones."""

    # A use over its fitted part, or that over its component. Both describe the same part.
    USE = auto()
    # A model's machine.md or fitted part over its base's.
    MODEL = auto()
    # One `--set` over what is written in the same place.
    SETTING = auto()


def laid_over(upper: F, lower: Fields, layer: Layer) -> F:
    """`upper`, with what it takes from `lower`."""
    keys = PartData.declared_keys() if layer is Layer.USE else upper.declared_keys()
    given = _stated(upper, layer)
    kept = lower.model_fields_set - _displaced(upper, lower, layer) - {"origin"}
    if layer is Layer.USE:
        kept &= keys.keys()
    values: dict[str, Any] = {name: getattr(lower, name) for name in kept - given}
    if layer is not Layer.USE:
        lines = {name: lower.at(name) for name in values} | upper.origin.key_locations
        caveat = upper.origin.caveat or lower.origin.caveat
        values["origin"] = replace(upper.origin, key_locations=lines, caveat=caveat)
    for name in (kept | given) & keys.keys() if layer is not Layer.SETTING else ():
        stacking = keys[name].stacking
        in_use = stacking.when_tried if stacking.in_use and is_tried(upper, name) else stacking.in_use
        if join := in_use if layer is Layer.USE else stacking.in_model:
            above = getattr(upper, name)
            below = getattr(lower, name) if name in kept else type(upper).model_fields[name].default
            if above is not None and below is not None:
                values[name] = join(above, below)
    return upper.model_copy(update=values)


def _displaced(upper: Fields, lower: Fields, layer: Layer) -> set[str]:
    """The keys of `lower` that do not count under `upper`, whether or not that gives them itself."""
    keys = upper.declared_keys()
    given = [keys[name] for name in _stated(upper, layer) if name in keys]
    if layer is Layer.SETTING:
        return {name for key in given for name in rivals_of(key.name, lower)}
    # A use cannot give its part another lifetime.
    groups = tuple(
        key.group for key in given if key.group and not (layer is Layer.USE and key.stacking.must_agree)
    )
    gone = set(_among(groups))
    if layer is Layer.USE:
        # The reason for a DC goes with that DC. A model keeps it, and is warned.
        return gone | _resting_on(tuple(gone)) | set_aside_by(upper)
    gone |= {name for name, key in keys.items() if not key.stacking.inherited}
    lifetimes = _among((Group.LIFETIME,))
    if is_tried(upper, "component"):
        # What the model gives itself is stacked on its base's as usual.
        left = of_the_old_part() - lifetimes - upper.model_fields_set
        gone |= {name for name in left if not _is_standing_denial(lower, keys[name])}
    return gone | lifetimes if _is_another_component(upper, lower) else gone


def contradictions(use: PartData, lower: PartData) -> list[str]:
    """The keys in which a use or a fitted part says that the part is another than the place below says."""
    keys, both = PartData.declared_keys(), use.model_fields_set & lower.model_fields_set
    shared = [name for name in keys if name in both and keys[name].stacking.must_agree]
    differing = [name for name in shared if getattr(lower, name) not in (None, getattr(use, name))]
    return [name for name in differing if name not in set_aside_by(use)]


def claims_left_behind(model: Fitted, base: Fitted) -> list[str]:
    """The claims that rest on something that a model changes, and that it does not make again."""
    keys, given = Fitted.declared_keys(), model.model_fields_set
    changed = [
        keys[name]
        for name in given & keys.keys() - {"component"}
        if getattr(model, name) not in (None, getattr(base, name))
    ]
    changed += [keys["component"]] if _is_another_component(model, base) else []
    claims = (name for name in Fitted.keys_in(CLAIM) if name not in given)
    return [name for name in claims if any(key.is_among(keys[name].rests_on) for key in changed)]


def _stated(upper: Fields, layer: Layer) -> set[str]:
    """In a use, failure modes with no shares only complete those below. They give no DC, and replace none."""
    modes = getattr(upper, "failure_modes", ()) if layer is Layer.USE else ()
    return (
        upper.model_fields_set - {"failure_modes"}
        if modes and not has_shares(modes)
        else upper.model_fields_set
    )


def _is_standing_denial(fields: Fields, key: Key) -> bool:
    claim = getattr(fields, key.name)
    return key.stacking is DENIAL_STANDS and claim is not None and claim.is_denial


def _is_another_component(upper: Fields, lower: Fields) -> bool:
    new, old = (getattr(each, "component", None) for each in (upper, lower))
    return new is not None and (old is None or old.id != new.id)


@cache
def _hardware_keys() -> dict[str, Key]:
    return {**Component.declared_keys(), **Part.declared_keys()}


@cache
def _among(names_or_groups: tuple[str, ...]) -> frozenset[str]:
    return frozenset(name for name, key in _hardware_keys().items() if key.is_among(names_or_groups))


@cache
def _resting_on(names: tuple[str, ...]) -> frozenset[str]:
    return frozenset(name for name, key in _hardware_keys().items() if set(names) & set(key.rests_on))


def of_the_old_part() -> set[str]:
    """The keys that say nothing of a part once it has another component."""
    return {name for name, key in Fitted.declared_keys().items() if "component" in key.rests_on}


def rivals_of(name: str, written: Fields | None = None) -> set[str]:
    """The keys that a setting removes from the place where it is made."""
    if (key := _hardware_keys().get(name)) is None:
        return set()
    rivals = _other_ways(key)
    if key.group is Group.COVERAGE:
        # A DC and its measure may both be set. Failure modes stay, since they give the dangerous share too.
        stays = name == "failure_modes" or (written is not None and is_tried(written, "dc", "dc_measure"))
        return set() if stays else rivals - {"failure_modes"}
    return rivals


def set_aside_by(fields: Fields) -> set[str]:
    """The keys below `fields` that no longer count, because a setting there stands for a changed part."""
    gone: set[str] = set()
    for name, place in fields.origin.key_locations.items():
        if (
            place.file == NO_FILE
            and name in _stated(fields, Layer.USE)
            and (key := _hardware_keys().get(name))
        ):
            gone |= _other_ways(key) - _among(key.rests_on)
            gone |= {name} if key.stacking.must_agree else set()
    return gone


def _other_ways(key: Key) -> set[str]:
    return set(_among((*key.instead_of, *filter(None, [key.group])))) - {key.name}
