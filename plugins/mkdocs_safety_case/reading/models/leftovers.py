"""What a model states to no effect. A mistyped id or tag would leave the base's data in force, unseen."""

from collections.abc import Collection, Iterator, Mapping

from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.spelling import did_you_mean, tag_form
from mkdocs_safety_case.reading.in_use import tags_in
from mkdocs_safety_case.reading.linking import Scope


def leftovers(
    scope: Scope, base: MachineCase, used: Mapping[str, Record], gone_tags: Collection[str]
) -> Iterator[Finding]:
    tags, name = tags_in(used.values()), base.machine.id
    # A parts list or bill of materials that is read where it lies has many rows that no function uses.
    adopted = scope.folder.column_files
    for form, entry in scope.fitted.items():
        if form not in base.fitted and form not in tags and entry.at().file not in adopted:
            hint = did_you_mean(entry.tag, [part.tag for part in base.fitted.values()])
            message = f"{name} has no fitted part {entry.tag}, and no function here uses that tag."
            yield Code.MATCHES_NOTHING.at(entry.at("tag"), message + (hint or " Correct it, or remove it."))
    for leaving in scope.folder.machine.without if scope.folder.machine else ():
        form = tag_form(leaving.id)
        if form in gone_tags and form in tags and form not in scope.fitted:
            message = (
                f"{leaving.id} is left out, but is still used at {tags[form].at('tag')}. "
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
