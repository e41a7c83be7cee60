"""Runs the published worked examples on this installation."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mkdocs_safety_case.assessment.assessor import assess
from mkdocs_safety_case.evidence.snapshots.release import release_identity
from mkdocs_safety_case.publishing.reports.results_json import results_json
from mkdocs_safety_case.publishing.reports.text_reports import columns
from mkdocs_safety_case.reading.loader import load_case

EXAMPLES = Path(__file__).with_name("examples")
# The sources round their figures, and give PFHd to two digits.
_TOLERANCE, _PFHD_TOLERANCE = 0.02, 0.06


@dataclass(frozen=True)
class Comparison:
    source: str
    example: str
    figure: str
    published: object
    calculated: object

    @property
    def agrees(self) -> bool:
        if type(self.published) in (int, float) and isinstance(self.published, int | float):
            tolerance = _PFHD_TOLERANCE if self.figure.endswith("pfhd") else _TOLERANCE
            return (
                isinstance(self.calculated, int | float)
                and abs(self.calculated - self.published) <= self.published * tolerance
            )
        return self.published == self.calculated


def _figures(
    expected: dict[str, Any], got: dict[str, Any], prefix: str = ""
) -> Iterator[tuple[str, object, object]]:
    for key, published in expected.items():
        if isinstance(published, dict):
            subsystem: dict[str, Any] = next(
                (each for each in got.get("subsystems", ()) if each["id"] == key), {}
            )
            yield from _figures(published, subsystem, f"{key} ")
        else:
            yield prefix + key, published, got.get(key)


def run_examples(examples: Path = EXAMPLES) -> list[Comparison]:
    comparisons = []
    for file in sorted(examples.glob("*/expected.json")):
        results = results_json(assess(load_case(file.parent, project=file.parent)))
        functions = {
            function["id"]: function for machine in results["machines"] for function in machine["functions"]
        }
        for name, expected in json.loads(file.read_text(encoding="utf-8")).items():
            comparisons += [
                Comparison(file.parent.name, name, *figure)
                for figure in _figures(expected, functions.get(name, {}))
            ]
    return comparisons


def passes(comparisons: list[Comparison]) -> bool:
    return bool(comparisons) and all(comparison.agrees for comparison in comparisons)


def selftest_report(comparisons: list[Comparison]) -> str:
    """It names no machine and no time, so that a snapshot can hold it."""
    examples = {(each.source, each.example) for each in comparisons}
    failed = {(each.source, each.example) for each in comparisons if not each.agrees}
    rows = [
        (
            c.source,
            c.example,
            c.figure,
            c.published,
            f"{c.calculated:.4g}" if isinstance(c.calculated, float) else c.calculated,
            "ok" if c.agrees else "FAILED",
        )
        for c in comparisons
    ]
    return "\n".join(
        [
            "Self-test of mkdocs-safety-case {version}, calculation {calculation}".format(
                **release_identity()
            ),
            (
                f"Levels must be equal. Figures may differ by {_TOLERANCE:.0%}, "
                f"and PFHd by {_PFHD_TOLERANCE:.0%}, as the sources round them."
            ),
            "",
            *columns([("Source", "Example", "Figure", "Published", "Calculated", "Result"), *rows]),
            "",
            f"{len(examples) - len(failed)} passed, {len(failed)} failed\n",
        ]
    )
