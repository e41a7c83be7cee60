"""The claims of a part in which a no from its component or fitted part stands, whatever a use says."""

from mkdocs_safety_case.model.hardware import Criteria, Hsr, PartData


def layered_claims(upper: PartData, lower: PartData) -> dict[str, object]:
    values: dict[str, object] = {
        key: claim
        for key in ("safety_principles", "environment_evidence")
        if (claim := getattr(lower, key)) is not None and claim.is_denial
    }
    if upper.hsr and lower.hsr:
        values["hsr"] = _criterion_by_criterion(upper.hsr, lower.hsr)
    return values


def _criterion_by_criterion(upper: Hsr, lower: Hsr) -> Hsr:
    met, set_aside = {}, {}
    for name in Criteria.known_keys():
        is_denied_below = any(claim.is_denial for claim in lower.claims_on(name))
        place = upper if upper.speaks_of(name) and not is_denied_below else lower
        met[name], set_aside[name] = place.claims_on(name)
    groups = {"met": met, "not_applicable": set_aside}
    return upper.model_copy(update={key: Criteria().model_copy(update=each) for key, each in groups.items()})
