"""What one `--set` changes in one machine."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.hardware import LIFETIME_KEYS, Component, Part, Subsystem
from mkdocs_safety_case.model.hazards import Hazard
from mkdocs_safety_case.model.machine import Fitted, Machine
from mkdocs_safety_case.model.spelling import tag_form
from mkdocs_safety_case.reading.models.settings import OF_THE_OLD_PART
from mkdocs_safety_case.reading.trials.edits import Edit, edited, rivals_of

KINDS = (Machine, Function, Hazard, Subsystem, Component)
# What the part is goes to its entry under `fitted`; what depends on its use, to each use.
_OF_THE_PART = {*LIFETIME_KEYS, "nop", "cycle_time", "dangerous", "mission_time", "technology", "software"}
_OF_THE_PART |= {"complex", "source", "component", "use_case", "name", "location"}
CHANNELS = ("channel", "second_channel", "test_channel")


@dataclass
class Plan:
    """The edits of one machine, in order: its own, its records' by id, and its fitted parts' by tag."""

    machine: list[Edit] = field(default_factory=list)
    records: dict[str, list[Edit]] = field(default_factory=lambda: defaultdict(list))
    fitted: dict[str, list[Edit]] = field(default_factory=lambda: defaultdict(list))


@dataclass(frozen=True)
class _Use:
    subsystem: Subsystem
    keys: tuple[str, ...]
    written: Part | Subsystem


def add_edit(name: str, edit: Edit, case: MachineCase, plan: Plan, base: MachineCase | None = None) -> bool:
    """Whether the machine has that name. `base` is the one of its bases that the edit was given for.

    Each edit is tried out here, so that a fault is the setting's and not the case's.
    """
    if name == case.machine.id:
        edited(case.machine, edit)
        plan.machine.append(edit)
    elif name in case.devices.values() or any(name == device for device, _ in case.devices):
        raise Code.INVALID_VALUE.error(edit.location, "For a vendor's device, name its tag.")
    elif record := case.records.get(name):
        if not isinstance(record, KINDS):
            raise Code.INVALID_VALUE.error(edit.location, "Only the design can be tried.")
        if base and _replaces(name, case, base) and not _takes_over(edit, plan.records.get(name, [])):
            return False
        edit = _seeded(edit, record, case) if isinstance(record, Subsystem) else edit
        edited(record, edit)
        plan.records[name].append(edit)
    elif uses := list(_uses_of(name, case)):
        if edit.keys[0] not in _OF_THE_PART:
            _add_to_uses(uses, edit, case, plan)
        elif not (base and any(_uses_of(name, base))) or _takes_over(
            edit, plan.fitted.get(uses[0].written.tag, [])
        ):
            _add_to_fitted(uses, edit, case, plan)
    else:
        return False
    return True


def _replaces(name: str, model: MachineCase, base: MachineCase) -> bool:
    """The model has a record of its own in place of the base's."""
    return name in base.records and model.homes.get(name) != base.homes.get(name, base.machine.id)


def _takes_over(edit: Edit, planned: list[Edit]) -> bool:
    """A wider setting is planned as the model's own, and would hide this one of its base."""
    key = edit.keys[0]
    rivals = {"component"} if key == "use_case" else rivals_of(key, Fitted.model_construct())
    return any(
        each.narrowness <= edit.narrowness and (each.keys[0] in rivals or _overlap(each.keys, edit.keys))
        for each in planned
    )


def _overlap(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    return one[: len(other)] == other[: len(one)]


def _uses_of(tag: str, case: MachineCase) -> Iterator[_Use]:
    for subsystem in case.all_of(Subsystem) if tag_form(tag) else ():
        if subsystem.is_one_unit and tag_form(subsystem.tag) == tag_form(tag):
            yield _Use(subsystem, (), subsystem)
        for channel in CHANNELS:
            for number, part in enumerate(getattr(subsystem, channel), 1):
                if tag_form(part.tag) == tag_form(tag):
                    yield _Use(subsystem, (channel, str(number)), part)


def _add_to_uses(uses: list[_Use], edit: Edit, case: MachineCase, plan: Plan) -> None:
    edits = [_seeded(replace(edit, keys=use.keys + edit.keys), use.subsystem, case) for use in uses]
    for use, each in zip(uses, edits, strict=True):
        edited(use.subsystem, each)
    for use, each in zip(uses, edits, strict=True):
        plan.records[use.subsystem.id].append(each)


def _add_to_fitted(uses: list[_Use], edit: Edit, case: MachineCase, plan: Plan) -> None:
    key, tag = edit.keys[0], uses[0].written.tag
    edit = replace(edit, seed=_group_below(key, uses[0].written, case))
    edited(Fitted.model_construct(tag=tag), edit)
    # Nothing that vouched for the old part may vouch for another.
    old = (
        {*LIFETIME_KEYS, *OF_THE_OLD_PART, "technology", "mission_time", "name"}
        if key == "component"
        else set()
    )
    gone = {key, *rivals_of(key, Fitted.model_construct())} - {"fault_exclusion"} | old
    for use in uses:
        for name in sorted(gone & use.written.model_fields_set):
            plan.records[use.subsystem.id].append(replace(edit, keys=(*use.keys, name), text="", seed=None))
    plan.fitted[tag] += [replace(edit, keys=(each,), text="", seed=None) for each in sorted(old)]
    plan.fitted[tag].append(edit)


def _seeded(edit: Edit, subsystem: Subsystem, case: MachineCase) -> Edit:
    """One key of a group that comes from the component leaves the group's other keys as they are."""
    match edit.keys:
        case (channel, number, key, _, *_) if channel in CHANNELS and number.isdecimal():
            parts = getattr(subsystem, channel)[int(number[:9]) - 1 :]
            return replace(edit, seed=_group_below(key, parts[0], case)) if parts else edit
        case ("declared", _, *_):
            return replace(edit, seed=_group_below("declared", subsystem, case))
    return edit


def _group_below(key: str, user: Part | Subsystem, case: MachineCase) -> Fields | None:
    values = (getattr(place, key, None) for place in (user, case.fitted_for(user), case.component_of(user)))
    return next((each for each in values if isinstance(each, Fields)), None)
