"""What two groups of subsystems have in common."""

from collections.abc import Iterable

from mkdocs_safety_case.assessment.results.subsystems import SubsystemResult


class Contents:
    """The subsystems and parts of a branch or a function."""

    def __init__(self, members: Iterable[SubsystemResult]) -> None:
        subsystems = [result for member in members for result in member.walk()]
        parts = [part for result in subsystems for part in result.parts]
        tags = [result.part.tag for result in parts] + [result.subsystem.tag for result in subsystems]
        self.subsystems = {result.id for result in subsystems}
        self.tags = {tag.casefold(): tag for tag in tags if tag}
        self.components = {result.component.id for result in parts if result.component}
        untagged = [result for result in parts if not result.part.tag]
        self.untagged_components = {result.component.id for result in untagged if result.component}
        self.untagged_names = {result.part.label for result in untagged}
        self.untagged_names |= {s.component.name for s in subsystems if s.component and not s.subsystem.tag}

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
