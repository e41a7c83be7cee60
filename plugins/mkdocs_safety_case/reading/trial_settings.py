"""Reads each `--set NAME.KEY=VALUE`, and tries them one after the other."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from mkdocs_safety_case.model.case import Case, MachineCase
from mkdocs_safety_case.model.errors import UsageError
from mkdocs_safety_case.model.findings import InputError
from mkdocs_safety_case.model.hardware import Component, Part, Subsystem
from mkdocs_safety_case.model.machine import Fitted
from mkdocs_safety_case.model.messages import Message, formula, msg, sentences
from mkdocs_safety_case.model.spelling import suggestion
from mkdocs_safety_case.model.trials import place_of
from mkdocs_safety_case.reading.trial_edits import CHANNELS, KINDS, Edit, Plan, add_edit

_SETTING = re.compile(r"(?P<path>=?[^=]*\.[^=]+?)\s*=\s*(?P<text>.*)", re.DOTALL)
# These say what a record is, or what people did with it.
_FIXED = {"id", "tag", "based_on", "review", "confirmed_tables", "waivers", "exempt"}
# These choose what the case is made of, so they come first, whatever the order on the command line.
_CHOOSING = (
    ("functions", "without", "fitted"),
    ("subsystems", "hazards"),
    ("series", "parallel"),
    CHANNELS,
    ("tag",),
    ("component",),
    ("use_case",),
)


@dataclass(frozen=True, eq=False)
class _Setting:
    """One `--set`. `owner` is the machine that it is limited to, with its models."""

    text: str
    owner: str | None
    name: str
    edit: Edit


def with_settings(texts: Sequence[str], case: Case, load: Callable[[Mapping[str, Plan]], Case]) -> Case:
    """The case with all settings made. Each is planned on the case as those before it have left it."""
    machines = _by_id(case)
    waiting = [_parsed(text, number, machines) for number, text in enumerate(texts, 1)]
    plans: dict[str, Plan] = defaultdict(Plan)
    while waiting:
        refusals = []
        for setting in sorted(waiting, key=lambda each: _turn_of(each, machines)):
            if (reason := _planned(setting, machines, plans)) is None:
                break
            refusals.append(_refusal(setting.text, reason))
        else:
            raise refusals[0]
        waiting.remove(setting)
        case = load(plans)
        # A later setting may mend what this one leaves open, as a use case does for a device.
        machines |= {name: each for name, each in _by_id(case).items() if each.readable}
    return case


def _refusal(setting: str, reason: Message) -> UsageError:
    return UsageError(formula("--set {setting}: {reason}", setting=setting, reason=reason))


def _by_id(case: Case) -> dict[str, MachineCase]:
    return {each.machine.id: each for machine in case.machines for each in machine.lineage}


def _turn_of(setting: _Setting, machines: Mapping[str, MachineCase]) -> tuple[int, ...]:
    """The order of settings: a component before the parts that use it, and all machines before one."""
    keys = setting.edit.keys
    keys = keys[2:] if keys[0] in CHANNELS and keys[2:] else keys
    stage = next((at for at, choosing in enumerate(_CHOOSING) if keys[0] in choosing), len(_CHOOSING))
    is_component = any(isinstance(each.records.get(setting.name), Component) for each in machines.values())
    return stage, not is_component, setting.edit.narrowness


def _planned(
    setting: _Setting, machines: Mapping[str, MachineCase], plans: dict[str, Plan]
) -> Message | None:
    """Adds the setting to the plans. If it fits no machine, this gives the reason."""
    owner = machines[setting.owner] if setting.owner else None
    chosen = [
        case
        for case in machines.values()
        if owner is None or any(each.machine.id == setting.owner for each in case.lineage)
    ]
    faults, found = [], False
    for case in chosen:
        try:
            base = None if case is owner else owner
            found |= add_edit(setting.name, setting.edit, case, plans[case.machine.id], base)
        except InputError as error:
            faults.append(error.finding.sentence)
    return None if found else faults[0] if faults else _unknown(setting.name, chosen)


def _parsed(setting: str, number: int, machines: Mapping[str, MachineCase]) -> _Setting:
    """Splits a setting. A name may hold dots too, so the key starts at the first word that is one."""
    if (found := _SETTING.fullmatch(setting.strip())) is None:
        raise _refusal(setting, msg("write it as NAME.KEY=VALUE, such as Y1.dc=90%."))
    words = found["path"].split(".")
    keys = [re.sub(r"[ -]", "_", word.strip().casefold()) for word in words]
    known = {key for kind in (*KINDS, Part, Fitted) for key in kind.known_keys()}
    start = next((at for at, key in enumerate(keys) if at and key in known), len(keys) - 1)
    if keys[start] in _FIXED:
        raise _refusal(setting, msg("'{key}' cannot be tried.", key=keys[start]))
    name, edit = ".".join(words[:start]), Edit(tuple(keys[start:]), found["text"], place_of(number))
    owner, _, rest = name.partition("/")
    if rest and owner in machines:
        return _Setting(setting, owner, rest, replace(edit, narrowness=len(machines[owner].lineage)))
    return _Setting(setting, None, name, edit)


def _unknown(name: str, machines: list[MachineCase]) -> Message:
    names = [each for case in machines for each in (case.machine.id, *case.records)]
    for subsystem in (each for case in machines for each in case.all_of(Subsystem)):
        names += [subsystem.tag, *(part.tag for part in subsystem.parts)]
    unknown = msg("no machine, record or tag in use is called '{name}'.", name=name)
    return sentences(unknown, suggestion(name, filter(None, names)))
