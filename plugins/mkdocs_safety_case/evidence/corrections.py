"""What a snapshot of an earlier release lacks, beyond the figures in its results.json."""

import html
import re
from collections.abc import Iterator

from mkdocs_safety_case.assessment.parts.manual import ListedPart, manual_of
from mkdocs_safety_case.assessment.results.machines import Assessment, MachineResult
from mkdocs_safety_case.evidence.bags import Bag
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding, Severity
from mkdocs_safety_case.model.spelling import tag_form
from mkdocs_safety_case.publishing.reports.results_json import Json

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
