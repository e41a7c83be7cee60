"""The claims of a part in which a no from its component or fitted part stands, whatever a use says."""

from mkdocs_safety_case.model.denials_kept import denials_kept
from mkdocs_safety_case.model.hardware import PartData
from mkdocs_safety_case.model.trials import is_tried


def layered_claims(upper: PartData, lower: PartData) -> dict[str, object]:
    values = denials_kept(lower, lambda key: is_tried(upper, key))
    if upper.hsr and lower.hsr:
        values["hsr"] = upper.hsr.over(lower.hsr, denials_stand=not is_tried(upper, "hsr"))
    return values
