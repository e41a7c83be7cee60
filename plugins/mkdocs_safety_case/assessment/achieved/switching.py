"""Two channels or branches that the operator changes between (ISO 19014-2, 7.6)."""

from mkdocs_safety_case.assessment.worksheet import Worksheet
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.hardware import Subsystem
from mkdocs_safety_case.model.levels import Category


def check_switching(subsystem: Subsystem, sheet: Worksheet) -> None:
    # To rate the operator's ability to react says that the operator has to.
    implied = subsystem.ability_to_react and "operator_switched" not in subsystem.model_fields_set
    if not (subsystem.operator_switched or implied):
        return
    if subsystem.ability_to_react != "AR3" or subsystem.category not in (None, Category.THREE):
        message = (
            f"The operator switches the channels of {subsystem.id}. "
            "That counts only as category 3 or as parallel branches, and only if "
            "the reaction is natural (ability_to_react: AR3). Show that, or add cross monitoring."
        )
        key = "ability_to_react" if implied else "operator_switched"
        sheet.report(Code.OPERATOR_SWITCHING, subsystem.at(key), message)
