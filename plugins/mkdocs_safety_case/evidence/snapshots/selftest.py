"""Runs the published worked examples on this installation."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from mkdocs_safety_case.assessment.assessor import assess
from mkdocs_safety_case.evidence.snapshots.release import release_identity
from mkdocs_safety_case.model.messages import msg
from mkdocs_safety_case.publishing.reports.results_json import Json, results_json
from mkdocs_safety_case.publishing.reports.text_reports import columns
from mkdocs_safety_case.reading.loader import load_case

EXAMPLES = Path(__file__).with_name("examples")
# The sources round their figures, and give PFHd to two digits.
_PERCENT, _PFHD_PERCENT = 2, 6


@dataclass(frozen=True)
class Comparison:
    """One published figure of an example, beside the one that is calculated here."""

    source: str
    example: str
    figure: str
    published: object
    calculated: object

    @property
    def agrees(self) -> bool:
        if isinstance(self.published, int | float) and not isinstance(self.published, bool):
            allowed = self.published * ((_PFHD_PERCENT if self.figure.endswith("pfhd") else _PERCENT) / 100)
            return (
                isinstance(self.calculated, int | float) and abs(self.calculated - self.published) <= allowed
            )
        return self.published == self.calculated


def _figures(expected: Json, got: Json, prefix: str = "") -> Iterator[tuple[str, object, object]]:
    for key, published in expected.items():
        if isinstance(published, dict):
            subsystem: Json = next((each for each in got.get("subsystems", ()) if each["id"] == key), {})
            yield from _figures(published, subsystem, f"{key} ")
        else:
            yield prefix + key, published, got.get(key)


def run_examples(examples: Path = EXAMPLES) -> list[Comparison]:
    comparisons = []
    for file in sorted(examples.glob("*/expected.json")):
        results = results_json(assess(load_case(file.parent, project=file.parent)))
        functions = {each["id"]: each for machine in results["machines"] for each in machine["functions"]}
        for name, expected in json.loads(file.read_text(encoding="utf-8")).items():
            figures = _figures(expected, functions.get(name, {}))
            comparisons += [Comparison(file.parent.name, name, *figure) for figure in figures]
    return comparisons


def passes(comparisons: list[Comparison]) -> bool:
    return bool(comparisons) and all(comparison.agrees for comparison in comparisons)


def selftest_report(comparisons: list[Comparison]) -> str:
    """The report as text. It names no computer and no time, so that a snapshot can hold it."""
    examples = {(each.source, each.example) for each in comparisons}
    failed = {(each.source, each.example) for each in comparisons if not each.agrees}
    rows: list[tuple[object, ...]] = [
        (msg("Source"), msg("Example"), msg("Figure"), msg("Published"), msg("Calculated"), msg("Result"))
    ]
    for each in comparisons:
        calculated = f"{each.calculated:.4g}" if isinstance(each.calculated, float) else each.calculated
        result = msg("ok") if each.agrees else msg("FAILED")
        rows.append((each.source, each.example, each.figure, each.published, calculated, result))
    identity = release_identity()
    title = msg(
        "Self-test of mkdocs-safety-case {version}, calculation {calculation}",
        version=identity["version"],
        calculation=identity["calculation"],
    )
    rule = msg(
        "Levels must be equal. "
        "Figures may differ by {most}%, and PFHd by {pfhd}%, as the sources round them.",
        most=_PERCENT,
        pfhd=_PFHD_PERCENT,
    )
    total = msg("{passed} passed, {failed} failed", passed=len(examples) - len(failed), failed=len(failed))
    return "".join(f"{line}\n" for line in (title, rule, "", *columns(rows), "", total))
