"""The functional safety case of an earth-moving machine, kept as Markdown.

>>> assessment = assess(load_case("safety_cases"))  # doctest: +SKIP

The names listed here are the public API; the packages below are internal.
"""

from mkdocs_safety_case.assessment.assessor import assess
from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.machine_results import Assessment, MachineResult
from mkdocs_safety_case.assessment.results.subsystem_results import SubsystemResult
from mkdocs_safety_case.model.case import Case
from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.model.findings import Finding, Severity
from mkdocs_safety_case.model.levels import Level
from mkdocs_safety_case.model.version import VERSION as __version__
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
