"""Checks a snapshot: its files against its manifests, and its results against its sources."""

import html
import json
import math
import re
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mkdocs_safety_case.assessment.parts.maintenance import ListedPart, manual_of
from mkdocs_safety_case.assessment.results.machine_results import Assessment
from mkdocs_safety_case.evidence.archives.bags import MOST_MEGABYTES, Bag, is_safe_path, open_bag, sha256_of
from mkdocs_safety_case.evidence.snapshots.enclosed_sources import assess_sources
from mkdocs_safety_case.evidence.snapshots.release import SNAPSHOT_FORMAT, blocking_findings, release_identity
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.model.findings import Finding, Severity
from mkdocs_safety_case.model.messages import Argument, Message, msg, verbatim
from mkdocs_safety_case.model.spelling import tag_form
from mkdocs_safety_case.publishing.reports.results_json import Json, dumps, results_json

_VERDICT = ("met", "mpla", "mplr")
_TASK_ROW_OF_0_1 = re.compile(r"<td>Replace: ([^<]*)</td>\s*<td>([^<]*)</td>")
# The id of the machine that it is about, if of one alone, and what differs.
_Difference = tuple[str, Message]


@dataclass(frozen=True)
class SnapshotCheck:
    """What `verify` finds. `assessment` is what this release calculates from the enclosed sources."""

    digest: str
    about: Json
    file_faults: list[Message]
    differences: list[_Difference]
    assessment: Assessment | None
    # What this release warns of, and the one that made the snapshot did not.
    new_warnings: list[Finding] = field(default_factory=list)

    @property
    def outcome(self) -> str:
        """intact, tampered, or recalculated: the files are intact, and another release's results differ."""
        is_same_release = self.about.get("product") == release_identity()
        if self.file_faults or (self.differences and (is_same_release or self.assessment is None)):
            return "tampered"
        return "recalculated" if self.differences else "intact"


def verify_snapshot(path: Path, most_megabytes: int = MOST_MEGABYTES) -> SnapshotCheck:
    """Checks a snapshot. Only its data is read: no template, configuration or program in it is used."""
    with open_bag(path, most_megabytes) as bag, tempfile.TemporaryDirectory() as scratch:
        faults = bag.faults()
        about, enclosed = _read_json(bag, "snapshot.json"), _read_json(bag, "results.json")
        if not faults and isinstance(number := about.get("format"), int) and number > SNAPSHOT_FORMAT:
            message = msg(
                "{path} has format {number}, which needs a later release of safety-case.",
                path=str(path),
                number=number,
            )
            raise SafetyCaseError(message)
        root, folder = about.get("root"), Path(scratch, "sources").resolve()
        bag.unpack("data/sources/", folder)
        usable = isinstance(root, str) and (root == "." or is_safe_path(root)) and (folder / root).is_dir()
        has_results = isinstance(enclosed.get("machines"), list) and isinstance(about.get("product"), dict)
        if not (usable and has_results):
            problem = msg(
                "nothing can be recalculated: snapshot.json, results.json or the sources are unusable"
            )
            return SnapshotCheck(sha256_of(path), about, faults, [("", problem)], None)
        machines = _objects_in(enclosed["machines"])
        assessment = assess_sources(folder, str(root), [str(each.get("id")) for each in machines])
        lacking = list(_missing_replacements(bag, machines, assessment))
    strict = about["product"] == release_identity()
    differences = [("", verbatim(str(each))) for each in assessment.case.findings if each.is_error]
    differences += _differences(enclosed, json.loads(dumps(results_json(assessment))), "results", "", strict)
    differences += lacking
    if not about.get("draft"):
        has_plan = strict or any("validation_plan" in each for each in machines)
        differences += _against_release(assessment, has_plan)
    known = [(each.get("code"), each.get("record")) for each in _objects_in(enclosed.get("findings"))]
    warnings = [
        f for f in assessment.findings if f.severity is Severity.WARNING and (f.code, f.record) not in known
    ]
    return SnapshotCheck(sha256_of(path), about, faults, differences, assessment, [] if strict else warnings)


def _against_release(assessment: Assessment, has_plan: bool) -> Iterator[_Difference]:
    """What refuses a release now. One from before there was a validation plan is not undone by that plan."""
    for machine in assessment.machines:
        for each in blocking_findings([machine]):
            if has_plan or each.code != Code.VALIDATION_OPEN.text:
                line = msg("it is marked as a release, but: {finding}", finding=str(each))
                # A line that tells of another model's failure is not about this machine alone.
                yield "" if each in machine.failed_elsewhere else machine.id, line


def _read_json(bag: Bag, name: str) -> Json:
    try:
        data = json.loads(bag.read(f"data/{name}") or b"")
    except (ValueError, RecursionError):
        return {}
    return data if isinstance(data, dict) else {}


def _objects_in(items: object) -> list[Json]:
    return [item for item in items if isinstance(item, dict)] if isinstance(items, list) else []


def _differences(enclosed: Any, now: Any, where: str, machine: str, strict: bool) -> Iterator[_Difference]:
    """Compares two JSON values. Another release may reword findings and add keys; those need `strict`."""
    if isinstance(enclosed, dict) and isinstance(now, dict):
        keys = now.keys() | enclosed.keys() if strict else enclosed.keys() - {"findings", "waivers", "format"}
        keys |= {"functions", *_VERDICT} & now.keys()
        for key in sorted(keys, key=lambda key: (key not in _VERDICT, key)):
            inner = where if key in ("machines", "functions", "subsystems") else f"{where} {key}"
            yield from _differences(enclosed.get(key), now.get(key), inner, machine, strict)
    elif (before := _by_id(enclosed)) is not None and (after := _by_id(now)) is not None:
        for name in sorted(before.keys() | after.keys()):
            inner = f"{where} / {name}"
            yield from _differences(before.get(name), after.get(name), inner, machine or name, strict)
    elif enclosed == now or (
        isinstance(enclosed, float) and isinstance(now, float) and math.isclose(enclosed, now)
    ):
        return
    elif isinstance(enclosed, list) and isinstance(now, list):
        yield machine, msg("{where}: the lists differ", where=where)
    else:
        yield machine, _then_and_now(where, _brief(enclosed), _brief(now))


def _then_and_now(where: Argument, then: Argument, now: Argument) -> Message:
    return msg("{where}: enclosed {then}, recalculated {now}", where=where, then=then, now=now)


def _by_id(items: Any) -> dict[str, Json] | None:
    """The items of a list by their ids, if each has an id of its own."""
    found = {item["id"]: item for item in _objects_in(items) if isinstance(item.get("id"), str)}
    return found if isinstance(items, list) and len(found) == len(items) else None


def _brief(value: Any) -> Argument:
    if isinstance(value, bool):
        return msg("yes") if value else msg("no")
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, list | dict):
        return msg("present")
    return msg("none") if value is None else json.dumps(value).strip('"')[:100]


def _missing_replacements(bag: Bag, enclosed: list[Json], assessment: Assessment) -> Iterator[_Difference]:
    """Checks the replacement tasks of release 0.1, which stored them only in the pages of its manual."""
    in_results = [each.get("id") for each in enclosed if "replacements" in each]
    for machine in (machine for machine in assessment.machines if machine.id not in in_results):
        folder = f"data/site/safety/{machine.id}/operator-manual/"
        pages = (bag.read(name) or b"" for name in bag.names if name.startswith(folder))
        manual = "".join(page.decode(errors="replace") for page in pages)
        for part in manual_of(machine).parts:
            if task := part.replacement:
                stated = _intervals(manual, part, str(task.interval))
                if str(task.interval) not in stated:
                    where = msg("manual / {machine} / {task}", machine=machine.id, task=task.task)
                    yield machine.id, _then_and_now(where, "; ".join(stated) or msg("no task"), task.interval)


def _intervals(manual: str, part: ListedPart, right: str) -> list[str]:
    """The intervals at which a stored manual has the part replaced."""
    rows = [(html.unescape(name), html.unescape(when)) for name, when in _TASK_ROW_OF_0_1.findall(manual)]
    if not rows:
        # A project's own template may lay the tasks out in any way.
        return [right] if right in html.unescape(manual) else []
    form = tag_form(part.tag)
    return [
        when
        for name, when in rows
        if (tag_form(name).endswith(f"({form})") if form else name.startswith(part.name))
    ]
