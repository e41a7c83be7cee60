"""A structure other than the designated one of its category (ISO 19014-2, 7.5.1). It earns nothing."""

from collections.abc import Iterator

from mkdocs_safety_case.assessment.achieved.category_conditions import Design
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.hardware import AlternativeArchitecture
from mkdocs_safety_case.model.levels import Category


def is_justified_alternative(design: Design) -> bool:
    stated = design.subsystem.alternative_architecture
    return stated is not None and not any(_needs(stated, design.category))


def check_alternative(design: Design, context: Context, sheet: Worksheet) -> None:
    subsystem, category = design.subsystem, design.category
    if (stated := subsystem.alternative_architecture) is None:
        return
    if needs := list(_needs(stated, category)):
        message = f"The alternative architecture of {subsystem.id} needs {', and '.join(needs)}."
        sheet.report(Code.INVALID_ARCHITECTURE, subsystem.at("alternative_architecture"), message)
    else:
        working = f"HFT {stated.hft or 0} is stated, and {category.hft} is needed; see {stated.analysis}"
        sheet.step("Alternative architecture", working, f"as category {category}", "ISO 19014-2, 7.5.1")


def _needs(stated: AlternativeArchitecture, category: Category) -> Iterator[str]:
    if not stated.justification.justified:
        yield f"a 'justification' of why it equals category {category}"
    if not stated.analysis.justified:
        yield "the 'analysis' that shows it"
    if int(stated.hft or 0) < category.hft:
        yield f"an 'hft' of at least {category.hft}, as category {category} has"
