"""The functional safety case of an earth-moving machine, kept as Markdown.

>>> assessment = assess(load_case("safety_cases"))  # doctest: +SKIP

The names listed here are the public API; the packages below are internal.
"""

import importlib
from typing import TYPE_CHECKING

from mkdocs_safety_case.model.version import VERSION as __version__

if TYPE_CHECKING:
    from mkdocs_safety_case.assessment.assessor import assess
    from mkdocs_safety_case.assessment.results.function_results import FunctionResult
    from mkdocs_safety_case.assessment.results.machine_results import Assessment, MachineResult
    from mkdocs_safety_case.assessment.results.subsystem_results import SubsystemResult
    from mkdocs_safety_case.model.case import Case
    from mkdocs_safety_case.model.errors import SafetyCaseError
    from mkdocs_safety_case.model.findings import Finding, Severity
    from mkdocs_safety_case.model.levels import Level
    from mkdocs_safety_case.reading.loader import load_case

__all__ = [
    "Assessment",
    "Case",
    "Finding",
    "FunctionResult",
    "Level",
    "MachineResult",
    "SafetyCaseError",
    "Severity",
    "SubsystemResult",
    "__version__",
    "assess",
    "load_case",
]
# Loaded when first asked for, since the processes that only draw diagrams import this package too.
_HOMES = {
    "assess": "assessment.assessor",
    "FunctionResult": "assessment.results.function_results",
    "Assessment": "assessment.results.machine_results",
    "MachineResult": "assessment.results.machine_results",
    "SubsystemResult": "assessment.results.subsystem_results",
    "Case": "model.case",
    "SafetyCaseError": "model.errors",
    "Finding": "model.findings",
    "Severity": "model.findings",
    "Level": "model.levels",
    "load_case": "reading.loader",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
