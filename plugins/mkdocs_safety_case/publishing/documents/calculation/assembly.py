"""Puts the sheets of one machine together."""

import datetime
from collections.abc import Iterator

from mkdocs_safety_case.assessment.results.machines import MachineResult
from mkdocs_safety_case.publishing.documents.calculation.about import ABOUT, add_about
from mkdocs_safety_case.publishing.documents.calculation.blocks import BLOCKS
from mkdocs_safety_case.publishing.documents.calculation.categories import CATEGORIES
from mkdocs_safety_case.publishing.documents.calculation.channels import CHANNELS
from mkdocs_safety_case.publishing.documents.calculation.coverage import LEFT_OUT
from mkdocs_safety_case.publishing.documents.calculation.failure_modes import MODES
from mkdocs_safety_case.publishing.documents.calculation.functions import FUNCTIONS, add_functions
from mkdocs_safety_case.publishing.documents.calculation.groups import GROUPS, MEMBERS
from mkdocs_safety_case.publishing.documents.calculation.inputs import INPUTS
from mkdocs_safety_case.publishing.documents.calculation.operations import OPERATIONS
from mkdocs_safety_case.publishing.documents.calculation.parts import PARTS
from mkdocs_safety_case.publishing.documents.calculation.ratings import PFHD, RATINGS
from mkdocs_safety_case.publishing.documents.calculation.scores import CCF, HSR
from mkdocs_safety_case.publishing.documents.calculation.sources import Sources
from mkdocs_safety_case.publishing.documents.calculation.units import BOUGHT_IN, EXCLUSIONS
from mkdocs_safety_case.publishing.documents.calculation.writing import written
from mkdocs_safety_case.publishing.pages.publication import Publication

_ORDER = [
    *(ABOUT, FUNCTIONS, LEFT_OUT, INPUTS, CCF, HSR),
    *(OPERATIONS, MODES, PARTS, BLOCKS, CHANNELS, CATEGORIES, PFHD, RATINGS),
    *(BOUGHT_IN, EXCLUSIONS, MEMBERS, GROUPS),
]


def calculation_of(machine: MachineResult, revision: str, draft: str, moment: datetime.datetime) -> bytes:
    """`draft` is the reason why it is one."""
    sources = Sources(machine)
    add_functions(sources)
    add_about(sources.book, machine.machine, revision, draft)
    title = f"DRAFT, NOT FOR RELEASE. {machine.machine.name}" if draft else machine.machine.name
    return written(sources.book, [*_ORDER, *sources.tables.layouts], title, moment)


def calculations(publication: Publication, moment: datetime.datetime) -> Iterator[tuple[str, bytes]]:
    for machine in publication.assessment.machines:
        content = calculation_of(machine, str(publication.revision), publication.draft, moment)
        yield f"{machine.id}-calculation.xlsx", content
