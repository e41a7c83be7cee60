"""The ways in which a part fails."""

from fractions import Fraction
from typing import Annotated, Any

from mkdocs_safety_case.model import quantities
from mkdocs_safety_case.model.claims import NO_CLAIM
from mkdocs_safety_case.model.fields import (
    SCALAR,
    Credit,
    Description,
    Fields,
    Flag,
    Share,
    Statement,
    Text,
    from_text,
    optional,
    read_flag,
    required,
)
from mkdocs_safety_case.model.spelling import tag_form


def _read_detected(text: str) -> Fraction:
    if any(letter.isdigit() for letter in text):
        return quantities.SHARE.read(text)
    return Fraction(100 if read_flag(text) else 0)


class FailureMode(Fields):
    """One way in which a part fails. With no `share`, it completes the component's mode of that name."""

    name: Text = required("The failure.")
    share: Share | None = optional(
        "Its share of all failures of the part. Give it for every mode, or for none."
    )
    dangerous: Flag = optional("Whether it is dangerous; yes if not given.", True)
    detected: Annotated[Fraction, from_text(_read_detected), SCALAR] = optional(
        "Yes, no, or the share that is detected.", Fraction(0)
    )
    fault_exclusion: Credit = optional("Why this failure is excluded.", NO_CLAIM)
    effect: Description = optional("What it does to the function.", NO_CLAIM)
    detection: Statement = optional("How it is found. It earns no DC without `detected`.", NO_CLAIM)
    reaction: Description = optional("What the machine or the operator then does.", NO_CLAIM)
    extra: dict[str, Any] = optional("Your own fields.", {})


class Fault(FailureMode):
    """A row of a table in `faults/`."""

    tag: Text = optional("The part that fails; several are parted by `;`.", "")
    component: Text = optional("With no `tag`: the component, wherever it is used.", "")
    subsystem: Text = optional("With `tag`: only its use in this subsystem.", "")

    @property
    def subject(self) -> str:
        return of_tag(self.tag, self.subsystem) if self.tag else of_component(self.component)


def of_component(component_id: str) -> str:
    return f"component {component_id}"


def of_tag(tag: str, subsystem_id: str = "") -> str:
    return f"part {tag_form(tag)}" + (f" in {subsystem_id}" if subsystem_id else "")


def has_shares(modes: tuple[FailureMode, ...]) -> bool:
    return any(mode.share is not None for mode in modes)
