"""What each `--set NAME.KEY=VALUE` changes in each machine of a case."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from mkdocs_safety_case.model.case import Case, MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.errors import UsageError
from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.findings import InputError
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.hardware import LIFETIME_KEYS, Component, Part, Subsystem
from mkdocs_safety_case.model.hazards import Hazard
from mkdocs_safety_case.model.machine import Fitted, Machine
from mkdocs_safety_case.model.spelling import did_you_mean, tag_form
from mkdocs_safety_case.model.trials import place_of
from mkdocs_safety_case.reading.models.settings import OF_THE_OLD_PART
from mkdocs_safety_case.reading.trials.edits import Edit, edited, rivals_of

_SETTING = re.compile(r"(?P<path>=?[^=]*\.[^=]+?)\s*=\s*(?P<text>.*)", re.DOTALL)
_KINDS = (Machine, Function, Hazard, Subsystem, Component)
# These say what a record is, or what people did with it.
_FIXED = {"id", "tag", "based_on", "review", "confirmed_tables", "waivers", "exempt"}
# What the part is goes to its entry under `fitted`; what depends on its use, to each use.
_OF_THE_PART = {*LIFETIME_KEYS, "nop", "cycle_time", "dangerous", "mission_time", "technology", "software"}
_OF_THE_PART |= {"complex", "source", "component", "use_case", "name", "location"}
_CHANNELS = ("channel", "second_channel", "test_channel")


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


def with_settings(settings: Sequence[str], case: Case, load: Callable[[Mapping[str, Plan]], Case]) -> Case:
    """One setting may bring in a record that another is meant for, so they are planned until none does."""
    machines = _by_id(case)
    while True:
        plans, unplaced = _plans_for(settings, machines)
        tried = load(plans)
        grown = {
            name: replace(
                machines[name],
                records={**after.records, **machines[name].records},
                devices={**after.devices, **machines[name].devices},
            )
            for name, after in _by_id(tried).items()
            if name in machines and after.records.keys() - machines[name].records.keys()
        }
        if grown and len(settings) > 1:
            machines |= grown
        elif unplaced:
            raise UsageError(unplaced[0])
        else:
            return tried


def _by_id(case: Case) -> dict[str, MachineCase]:
    return {each.machine.id: each for machine in case.machines for each in machine.lineage}


def _plans_for(
    settings: Sequence[str], machines: dict[str, MachineCase]
) -> tuple[dict[str, Plan], list[str]]:
    """By machine, and why a setting fits none. A name without a machine's id is meant in each that has it."""
    plans: dict[str, Plan] = defaultdict(Plan)
    unplaced = []
    for number, setting in enumerate(settings, 1):
        name, edit = _parsed(setting, number)
        owner, _, rest = name.partition("/")
        chosen, name = (
            ([machines[owner]], rest) if rest and owner in machines else (list(machines.values()), name)
        )
        faults, found = [], False
        for machine in chosen:
            try:
                found |= _add(name, edit, machine, plans[machine.machine.id])
            except InputError as error:
                faults.append(error.finding.message)
        if not found:
            reason = faults[0] if faults else _unknown(name, chosen)
            unplaced.append(f"--set {setting}: {reason}")
    return plans, unplaced


def _parsed(setting: str, number: int) -> tuple[str, Edit]:
    """A name may hold dots too, so the key starts at the first word that is one."""
    if (found := _SETTING.fullmatch(setting.strip())) is None:
        raise UsageError(f"--set {setting}: write it as NAME.KEY=VALUE, such as Y1.dc=90%.")
    words = found["path"].split(".")
    keys = [re.sub(r"[ -]", "_", word.strip().casefold()) for word in words]
    known = {key for kind in (*_KINDS, Part, Fitted) for key in kind.known_keys()}
    start = next((at for at, key in enumerate(keys) if at and key in known), len(keys) - 1)
    if keys[start] in _FIXED:
        raise UsageError(f"--set {setting}: '{keys[start]}' cannot be tried.")
    return ".".join(words[:start]), Edit(tuple(keys[start:]), found["text"], place_of(number))


def _unknown(name: str, machines: list[MachineCase]) -> str:
    names = [each for case in machines for each in (case.machine.id, *case.records)]
    for subsystem in (each for case in machines for each in case.all_of(Subsystem)):
        names += [subsystem.tag, *(part.tag for part in subsystem.parts)]
    return f"no machine, record or tag in use is called '{name}'.{did_you_mean(name, filter(None, names))}"


def _add(name: str, edit: Edit, case: MachineCase, plan: Plan) -> bool:
    """Each edit is tried out here, so that a fault is the setting's and not the case's."""
    if name == case.machine.id:
        edited(case.machine, edit)
        plan.machine.append(edit)
    elif record := case.records.get(name):
        if not isinstance(record, _KINDS) or record.id in case.devices.values():
            message = "Only the design can be tried. For a vendor's device, name its tag."
            raise Code.INVALID_VALUE.error(edit.location, message)
        edit = _seeded(edit, record, case) if isinstance(record, Subsystem) else edit
        edited(record, edit)
        plan.records[name].append(edit)
    elif uses := list(_uses_of(name, case)):
        _add_for_tag(uses, edit, case, plan)
    else:
        return False
    return True


def _uses_of(tag: str, case: MachineCase) -> Iterator[_Use]:
    for subsystem in case.all_of(Subsystem) if tag_form(tag) else ():
        if subsystem.is_one_unit and tag_form(subsystem.tag) == tag_form(tag):
            yield _Use(subsystem, (), subsystem)
        for channel in _CHANNELS:
            for number, part in enumerate(getattr(subsystem, channel), 1):
                if tag_form(part.tag) == tag_form(tag):
                    yield _Use(subsystem, (channel, str(number)), part)


def _add_for_tag(uses: list[_Use], edit: Edit, case: MachineCase, plan: Plan) -> None:
    key, tag = edit.keys[0], uses[0].written.tag
    if key not in _OF_THE_PART:
        edits = [_seeded(replace(edit, keys=use.keys + edit.keys), use.subsystem, case) for use in uses]
        for use, each in zip(uses, edits, strict=True):
            edited(use.subsystem, each)
        for use, each in zip(uses, edits, strict=True):
            plan.records[use.subsystem.id].append(each)
        return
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
            plan.records[use.subsystem.id].insert(0, Edit((*use.keys, name), "", edit.location))
    plan.fitted[tag][:0] = [Edit((each,), "", edit.location) for each in sorted(old)]
    plan.fitted[tag].append(edit)


def _seeded(edit: Edit, subsystem: Subsystem, case: MachineCase) -> Edit:
    """One key of a group that comes from the component leaves the group's other keys as they are."""
    match edit.keys:
        case (channel, number, key, _, *_) if channel in _CHANNELS and number.isdecimal():
            parts = getattr(subsystem, channel)[int(number[:9]) - 1 :]
            return replace(edit, seed=_group_below(key, parts[0], case)) if parts else edit
        case ("declared", _, *_):
            return replace(edit, seed=_group_below("declared", subsystem, case))
    return edit


def _group_below(key: str, user: Part | Subsystem, case: MachineCase) -> Fields | None:
    values = (getattr(place, key, None) for place in (user, case.fitted_for(user), case.component_of(user)))
    return next((each for each in values if isinstance(each, Fields)), None)
