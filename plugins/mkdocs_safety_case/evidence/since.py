"""What a snapshot says of the changes since an earlier release."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from mkdocs_safety_case.assessment.results.machines import Assessment
from mkdocs_safety_case.evidence.comparison import compare_release
from mkdocs_safety_case.evidence.impact_report import as_json, sections_of
from mkdocs_safety_case.model.errors import UsageError
from mkdocs_safety_case.publishing.pages.changes import Changes


@dataclass(frozen=True)
class EarlierRelease:
    """`name` identifies it for good, as a branch's name would not."""

    name: str
    assessment: Assessment
    corrections: Sequence[str] = ()


def changes_since(earlier: EarlierRelease, now: Assessment) -> tuple[dict[str, Changes], str]:
    """For each machine's page, and as the JSON of `diff`."""
    before = {machine.id: machine for machine in earlier.assessment.machines}
    if not any(machine.id in before for machine in now.machines):
        raise UsageError(f"--since: {earlier.name} has none of these machines. Name another release.")
    compared = [compare_release(before.get(machine.id), machine) for machine in now.machines]
    # A line on another machine must not get into this one's snapshot.
    corrections = {
        each.id: [line for line in earlier.corrections if _machine_of(line) == each.id] for each in compared
    }
    pages = {
        each.id: Changes(earlier.name, each.id not in before, sections_of(each), corrections[each.id])
        for each in compared
    }
    lines = [line for of_one in corrections.values() for line in of_one]
    return pages, as_json(compared, earlier.name, "this snapshot", lines) + "\n"


def _machine_of(difference: str) -> str:
    return re.split("[ :]", difference.partition(" / ")[2])[0]
