"""The ways in which a part fails."""

from fractions import Fraction
from typing import Annotated, Any

from mkdocs_safety_case.model import quantities
from mkdocs_safety_case.model.claims import NO_CLAIM
from mkdocs_safety_case.model.fields import (
    PERCENT,
    Credit,
    Description,
    Fields,
    Flag,
    FromText,
    Share,
    Statement,
    Text,
    read_flag,
)
from mkdocs_safety_case.model.keys import REQUIRED, Unit, claim, design, editorial
from mkdocs_safety_case.model.spelling import tag_form


def _read_detected(text: str) -> Fraction:
    if any(letter.isdigit() for letter in text):
        return quantities.SHARE.read(text)
    return Fraction(100 if read_flag(text) else 0)


class FailureMode(Fields):
    """One way in which a part fails. With no `share`, it completes the component's mode of that name."""

    name: Text = claim("name", "The failure.", REQUIRED)
    share: Share | None = claim(
        "share", "Its share of all failures of the part. Give it for every mode, or for none."
    )
    dangerous: Flag = claim("dangerous", "Whether it is dangerous; yes if not given.", True)
    detected: Annotated[Fraction, FromText(_read_detected), Unit("%", PERCENT)] = claim(
        "detected", "Yes, no, or the share that is detected.", Fraction(0)
    )
    fault_exclusion: Credit = claim("fault exclusion", "Why this failure is excluded.", NO_CLAIM)
    effect: Description = claim("effect", "What it does to the function.", NO_CLAIM)
    detection: Statement = claim("detection", "How it is found. It earns no DC without `detected`.", NO_CLAIM)
    reaction: Description = claim("reaction", "What the machine or the operator then does.", NO_CLAIM)
    extra: dict[str, Any] = editorial("extra", "Your own fields.", {})


class Fault(FailureMode):
    """A row of a table in `faults/`."""

    tag: Text = design("tag", "The part that fails; several are parted by `;`.", "")
    component: Text = design("component", "With no `tag`: the component, wherever it is used.", "")
    subsystem: Text = design("subsystem", "With `tag`: only its use in this subsystem.", "")

    @property
    def subject(self) -> str:
        return of_tag(self.tag, self.subsystem) if self.tag else of_component(self.component)


def of_component(component_id: str) -> str:
    """The name under which a component's rows of the FMEA are kept."""
    return f"component {component_id}"


def of_tag(tag: str, subsystem_id: str = "") -> str:
    """The name under which the FMEA rows of a tag, or of one use of it, are kept."""
    return f"part {tag_form(tag)}" + (f" in {subsystem_id}" if subsystem_id else "")


def has_shares(modes: tuple[FailureMode, ...]) -> bool:
    return any(mode.share is not None for mode in modes)
