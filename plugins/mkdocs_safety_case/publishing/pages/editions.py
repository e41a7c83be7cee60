"""The operator's manual in one language."""

from dataclasses import dataclass
from pathlib import Path

from mkdocs_safety_case.assessment.parts.manual import Manual
from mkdocs_safety_case.assessment.results.machines import MachineResult
from mkdocs_safety_case.publishing.addresses import Addresses


@dataclass
class Edition:
    result: MachineResult
    manual: Manual
    language: str
    rows_per_page: int

    @property
    def path(self) -> str:
        return Addresses(self.result).manual

    @property
    def title(self) -> str:
        return "Operator's manual"

    def rows(self) -> dict[str, object]:
        """The lists that its pages share out."""
        return {
            "functions": [result.function for result in self.result.functions.values()],
            "parts": self.manual.parts,
            "tasks": list(enumerate(self.manual.tasks, 1)),
        }

    def files(self) -> dict[str, Path]:
        """Its pictures, by their path in the site."""
        return {}


def editions_of(result: MachineResult, manual: Manual, rows_per_page: int) -> list[Edition]:
    return [Edition(result, manual, result.machine.language, rows_per_page)]
