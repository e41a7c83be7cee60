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
from mkdocs_safety_case.assessment.results.machine_results import Assessment, MachineResult
from mkdocs_safety_case.evidence.archives.bags import MOST_MEGABYTES, Bag, is_safe_path, open_bag, sha256_of
from mkdocs_safety_case.evidence.snapshots.enclosed_sources import assess_sources
from mkdocs_safety_case.evidence.snapshots.release import SNAPSHOT_FORMAT, blocking_findings, release_identity
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.model.findings import Finding, Severity
from mkdocs_safety_case.model.spelling import tag_form
from mkdocs_safety_case.publishing.reports.results_json import Json, results_json

_TASK_ROW = re.compile(r"<td>Replace: ([^<]*)</td>\s*<td>([^<]*)</td>")


def missing_replacements(bag: Bag, enclosed: Json, assessment: Assessment) -> Iterator[str]:
    """Release 0.1 kept its replacement tasks out of the results, so they are looked for in its manual."""
    listed = [
        each.get("id") for each in enclosed["machines"] if isinstance(each, dict) and "replacements" in each
    ]
    for machine in (machine for machine in assessment.machines if machine.id not in listed):
        manual = _manual_pages(bag, machine)
        for part in manual_of(machine).parts:
            if (task := part.replacement) and task.interval not in (
                stated := _intervals(manual, part, task.interval)
            ):
                then = "; ".join(stated) or "no task"
                yield f"manual / {machine.id} / {task.task}: enclosed {then}, recalculated {task.interval}"


def _manual_pages(bag: Bag, machine: MachineResult) -> str:
    folder = f"data/site/safety/{machine.id}/operator-manual/"
    return "".join(
        (bag.read(name) or b"").decode(errors="replace") for name in bag.names if name.startswith(folder)
    )


def _intervals(manual: str, part: ListedPart, right: str) -> list[str]:
    """Those at which the manual has the part replaced."""
    rows = [(html.unescape(name), html.unescape(when)) for name, when in _TASK_ROW.findall(manual)]
    if not rows:
        # A project's own template may lay the tasks out in any way.
        return [right] if right in html.unescape(manual) else []
    form = tag_form(part.tag)
    return [
        when
        for name, when in rows
        if (tag_form(name).endswith(f"({form})") if form else name.startswith(part.name))
    ]


def new_warnings(enclosed: Json, assessment: Assessment) -> list[str]:
    findings = enclosed.get("findings")
    known = (
        [(f.get("code"), f.get("record")) for f in findings if isinstance(f, dict)]
        if isinstance(findings, list)
        else []
    )
    return [
        str(finding)
        for finding in assessment.findings
        if finding.severity is Severity.WARNING and (finding.code, finding.record) not in known
    ]


def is_of_a_later_check(finding: Finding, enclosed: Json) -> bool:
    """A release from before there was a validation plan is not undone by that plan's open tests."""
    has_plan = any(isinstance(each, dict) and "validation_plan" in each for each in enclosed["machines"])
    return finding.code == Code.VALIDATION_OPEN.text and not has_plan


_VERDICT = ("met", "mpla", "mplr")


@dataclass(frozen=True)
class SnapshotCheck:
    """`assessment` is what this release calculates from the enclosed sources."""

    digest: str
    about: Json
    file_faults: list[str]
    differences: list[str]
    assessment: Assessment | None
    # What this release warns of, and the one that made the snapshot did not.
    new_warnings: list[str] = field(default_factory=list)

    @property
    def same_release(self) -> bool:
        return bool(self.about.get("product") == release_identity())

    @property
    def outcome(self) -> str:
        """intact, tampered, or recalculated: the files are intact, and another release's results differ."""
        if self.file_faults or (self.differences and (self.same_release or self.assessment is None)):
            return "tampered"
        return "recalculated" if self.differences else "intact"


def _read_json(bag: Bag, name: str) -> Json:
    try:
        data = json.loads(bag.read(f"data/{name}") or b"")
    except (ValueError, RecursionError):
        return {}
    return data if isinstance(data, dict) else {}


def verify_snapshot(path: Path, most_megabytes: int = MOST_MEGABYTES) -> SnapshotCheck:
    """Only data files are unpacked and read. No template, configuration or program in it is used."""
    with open_bag(path, most_megabytes) as bag, tempfile.TemporaryDirectory() as scratch:
        faults, about, enclosed = (
            bag.faults(),
            _read_json(bag, "snapshot.json"),
            _read_json(bag, "results.json"),
        )
        if not faults and isinstance(about.get("format"), int) and about["format"] > SNAPSHOT_FORMAT:
            raise SafetyCaseError(
                f"{path} has format {about['format']}, which needs a later release of safety-case."
            )
        root, folder = about.get("root"), Path(scratch, "sources").resolve()
        bag.unpack("data/sources/", folder)
        usable = isinstance(root, str) and (root == "." or is_safe_path(root)) and (folder / root).is_dir()
        if not (
            usable and isinstance(enclosed.get("machines"), list) and isinstance(about.get("product"), dict)
        ):
            problem = "nothing can be recalculated: snapshot.json, results.json or the sources are unusable"
            return SnapshotCheck(sha256_of(path), about, faults, [problem], None)
        released = [str(each.get("id")) for each in enclosed["machines"] if isinstance(each, dict)]
        assessment = assess_sources(folder, str(root), released)
        lacking = list(missing_replacements(bag, enclosed, assessment))
    strict = about["product"] == release_identity()
    differences = [str(finding) for finding in assessment.case.findings if finding.is_error]
    differences += _differences(enclosed, json.loads(json.dumps(results_json(assessment))), "results", strict)
    differences += lacking
    if not about.get("draft"):
        blocking = [
            each
            for each in blocking_findings(assessment.machines)
            if strict or not is_of_a_later_check(each, enclosed)
        ]
        differences += [f"it is marked as a release, but: {finding}" for finding in blocking]
    warnings = [] if strict else new_warnings(enclosed, assessment)
    return SnapshotCheck(sha256_of(path), about, faults, differences, assessment, warnings)


def _differences(enclosed: Any, now: Any, where: str, strict: bool) -> Iterator[str]:
    """Another release may word findings differently and add keys, so those count only if `strict`."""
    if isinstance(enclosed, dict) and isinstance(now, dict):
        keys = now.keys() | enclosed.keys() if strict else enclosed.keys() - {"findings", "waivers", "format"}
        for key in sorted(
            keys | ({"functions", *_VERDICT} & now.keys()), key=lambda key: (key not in _VERDICT, key)
        ):
            yield from _differences(
                enclosed.get(key),
                now.get(key),
                f"{where} {key}" if key not in ("machines", "functions", "subsystems") else where,
                strict,
            )
    elif _is_by_id(enclosed) and _is_by_id(now):
        before, after = ({item["id"]: item for item in items} for items in (enclosed, now))
        for name in sorted(before.keys() | after.keys()):
            yield from _differences(before.get(name), after.get(name), f"{where} / {name}", strict)
    elif not (
        enclosed == now
        or (isinstance(enclosed, float) and isinstance(now, float) and math.isclose(enclosed, now))
    ):
        lists = isinstance(enclosed, list) and isinstance(now, list)
        yield f"{where}: " + (
            "the lists differ" if lists else f"enclosed {_brief(enclosed)}, recalculated {_brief(now)}"
        )


def _is_by_id(items: Any) -> bool:
    if not isinstance(items, list) or not all(
        isinstance(item, dict) and isinstance(item.get("id"), str) for item in items
    ):
        return False
    return len({item["id"] for item in items}) == len(items)


def _brief(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, list | dict):
        return "present"
    return "none" if value is None else json.dumps(value).strip('"')[:100]
