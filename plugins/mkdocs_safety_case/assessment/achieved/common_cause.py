"""What two groups of subsystems have in common."""

from collections.abc import Iterable

from mkdocs_safety_case.assessment.results.subsystems import PartResult, SubsystemResult
from mkdocs_safety_case.model.spelling import tag_form


def _components(results: list[PartResult]) -> set[str]:
    """Two use cases of a vendor's device, `FILE/DEVICE/1` and `/2`, are one component."""
    ids = (result.component.id for result in results if result.component)
    return {name.rpartition("/")[0] if name.count("/") > 1 else name for name in ids}


class Contents:
    """The subsystems and parts of a branch or a function."""

    def __init__(self, members: Iterable[SubsystemResult]) -> None:
        subsystems = [result for member in members for result in member.walk()]
        parts = [part for result in subsystems for part in result.parts]
        units = [result.unit for result in subsystems if result.unit]
        tags = [result.part.tag for result in parts] + [result.subsystem.tag for result in subsystems]
        self.subsystems = {result.id for result in subsystems}
        self.tags = {tag_form(tag): tag for tag in tags if tag_form(tag)}
        self.components = _components(parts + units)
        untagged = [result for result in parts + units if not tag_form(result.part.tag)]
        self.untagged_components = _components(untagged)
        self.untagged_names = {result.part.name for result in untagged if result.part.name}
        self.untagged_names |= {result.part.label for result in parts if not tag_form(result.part.tag)}

    def shared_with(self, other: "Contents") -> list[str]:
        """Two uses of a component count as one part, unless tags tell them apart."""
        components = self.untagged_components & other.components | other.untagged_components & self.components
        return [
            *(f"the subsystem {name}" for name in sorted(self.subsystems & other.subsystems)),
            *(f"the part tagged {self.tags[tag]}" for tag in sorted(self.tags.keys() & other.tags.keys())),
            *(
                f"the component {name} (if these are two parts, give each its own tag)"
                for name in sorted(components)
            ),
        ]
