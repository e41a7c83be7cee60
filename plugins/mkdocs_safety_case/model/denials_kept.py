"""The noes of a part's data that outlast what is laid over them."""

from collections.abc import Callable

from mkdocs_safety_case.model.hardware import PartData


def denials_kept(lower: PartData, is_lifted: Callable[[str], object]) -> dict[str, object]:
    return {
        key: claim
        for key in ("safety_principles", "environment_evidence")
        if (claim := getattr(lower, key)) is not None and claim.is_denial and not is_lifted(key)
    }
