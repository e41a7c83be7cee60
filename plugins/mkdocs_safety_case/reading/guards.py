"""Gives each function the hazards that name it under `function`."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Reference
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.hazards import Hazard
from mkdocs_safety_case.model.messages import msg
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.spelling import key_form, natural_order

# The id of the function that each name under `function` was found to mean.
Guards = dict[Reference, str]


def guards_among(records: Iterable[Record], hazards: Iterable[Record], known: Guards) -> Guards:
    """Finds the function that each name means: by id, or else by a title that only one function has."""
    functions = [record for record in records if isinstance(record, Function)]
    ids = {function.id.casefold(): function.id for function in functions}
    titles = defaultdict(list)
    for function in functions:
        titles[key_form(function.title)].append(function.id)
    guards = {}
    for name in (name for hazard in hazards if isinstance(hazard, Hazard) for name in hazard.function):
        found = [ids[name.id.casefold()]] if name.id.casefold() in ids else titles[key_form(name.id)]
        if len(found) == 1:
            guards[name] = found[0]
    return guards | known


def unguarded(records: Iterable[Record], guards: Guards) -> tuple[tuple[str, Reference], ...]:
    """Each hazard's id with a name under `function` that means no single function."""
    hazards = (record for record in records if isinstance(record, Hazard))
    return tuple((hazard.id, name) for hazard in hazards for name in hazard.function if name not in guards)


def library_guards(records: Mapping[str, Record], findings: list[Finding]) -> Guards:
    guards = guards_among(records.values(), records.values(), {})
    for _, name in unguarded(records.values(), guards):
        message = msg(
            "The library has no single function with the id or title '{name}'. Correct it; "
            "if the function is a machine's own, move the hazard to that machine.",
            name=name.id,
        )
        findings.append(Code.UNKNOWN_REFERENCE.at(name.location, message))
    return guards


def functions_with_hazards(records: Mapping[str, Record], guards: Guards) -> dict[str, Record]:
    """Copies of the functions that hazards name, with those hazards added."""
    links: dict[str, dict[str, Reference]] = defaultdict(dict)
    for hazard in (record for record in records.values() if isinstance(record, Hazard)):
        for name in (name for name in hazard.function if name in guards):
            links[guards[name]][hazard.id] = Reference(hazard.id, name.location)
    linked: dict[str, Record] = {}
    for function_id, hazards in links.items():
        if isinstance(function := records.get(function_id), Function):
            # In the order of their ids, so that sorting a table outdates no review.
            new = sorted(hazards.keys() - {item.id for item in function.hazards}, key=natural_order)
            every = (*function.hazards, *(hazards[name] for name in new))
            linked[function_id] = function.model_copy(update={"hazards": every})
    return linked
