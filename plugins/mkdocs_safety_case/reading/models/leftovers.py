"""What a model states to no effect. A mistyped id or tag would leave the base's data in force, unseen."""

from collections.abc import Collection, Iterator, Mapping

from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.failure_modes import has_shares
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.hardware import Part, Subsystem
from mkdocs_safety_case.model.machine import Fitted
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.spelling import did_you_mean, tag_form
from mkdocs_safety_case.model.trials import is_tried
from mkdocs_safety_case.reading.in_use import uses_by_tag
from mkdocs_safety_case.reading.linking import Scope

_DC = ("dc", "dc_measure", "failure_modes")
# What a use may state for itself, and with which keys it does.
_OF_THE_USE = dict.fromkeys(_DC, _DC) | {
    key: (key,)
    for key in ("well_tried", "fault_exclusion", "internal_redundancy", "dangerous", "role", "use_case")
}
_NOT_OF_A_UNIT = (*_DC, "mttfd", "mttf", "mtbf", "lambda_d", "fault_exclusion")


def leftovers(
    scope: Scope, base: MachineCase, used: Mapping[str, Record], gone_tags: Collection[str]
) -> Iterator[Finding]:
    tags, name = uses_by_tag(used.values()), base.machine.id
    # A parts list or bill of materials that is read where it lies has many rows that no function uses.
    adopted = scope.folder.column_files
    for form, entry in scope.fitted.items():
        if form not in base.fitted and form not in tags and entry.at().file not in adopted:
            hint = did_you_mean(entry.tag, [part.tag for part in base.fitted.values()])
            message = f"{name} has no fitted part {entry.tag}, and no function here uses that tag."
            yield Code.MATCHES_NOTHING.at(entry.at("tag"), message + (hint or " Correct it, or remove it."))
        yield from _overruled(entry, base.fitted.get(form), tags.get(form, []))
    for leaving in scope.folder.machine.without if scope.folder.machine else ():
        form = tag_form(leaving.id)
        if form in gone_tags and form in tags and form not in scope.fitted:
            message = (
                f"{leaving.id} is left out, but is still used at {tags[form][0].at('tag')}. "
                "Leave out or replace what uses it, or give the tag anew under 'fitted'."
            )
            yield Code.UNKNOWN_REFERENCE.at(leaving.location, message)
    for record in scope.folder.records:
        is_idle = (
            record.kind in ("component", "subsystem")
            and record.id not in used
            and record.at().file not in adopted
        )
        if is_idle and record.id not in base.records and not record.waives(Code.UNUSED_RECORD.text):
            hint = did_you_mean(
                record.id, [each.id for each in base.records.values() if each.kind == record.kind]
            )
            message = f"{name} has no {record.kind} {record.id} to replace, and no function here uses it."
            advice = hint or " Correct its id, use it, or move it to the library."
            yield Code.MATCHES_NOTHING.at(record.at("id"), message + advice)


def _overruled(entry: Fitted, old: Fitted | None, uses: list[Part | Subsystem]) -> Iterator[Finding]:
    """The base's functions are not in view when a model is written, so what they overrule must be said."""

    def overrules(use: Part | Subsystem, key: str) -> bool:
        if isinstance(use, Subsystem) and key != "use_case":
            return key in _NOT_OF_A_UNIT
        if key == "failure_modes" and not has_shares(entry.failure_modes):
            return False
        states_it = use.model_fields_set.intersection(_OF_THE_USE.get(key, ()))
        return any(not is_tried(use, each) for each in states_it) and getattr(use, key) != getattr(entry, key)

    for key in sorted(entry.model_fields_set.intersection([*_OF_THE_USE, *_NOT_OF_A_UNIT])):
        blocking = [use for use in uses if overrules(use, key)]
        if blocking and (old is None or getattr(old, key) != getattr(entry, key)):
            why = (
                "is one unit, which has no such key"
                if isinstance(blocking[0], Subsystem) and key != "use_case"
                else "states its own"
            )
            message = (
                f"The {key} of {entry.tag} has no effect at {blocking[0].at('tag')}, since that use {why}. "
                "Replace that subsystem or its component in this model, and remove the key here."
            )
            code = Code.MATCHES_NOTHING if len(blocking) == len(uses) else Code.IGNORED_VALUE
            yield code.at(entry.at(key), message)
