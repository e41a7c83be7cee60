"""What every record has: an id, a body, waivers and a review stamp."""

from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

from pydantic import Field, InstanceOf
from pydantic.json_schema import SkipJsonSchema

from mkdocs_safety_case.model.claims import NO_CLAIM
from mkdocs_safety_case.model.fields import (
    BODY_KEY,
    Date,
    Fields,
    Id,
    Many,
    Reason,
    Reference,
    Text,
    one_of,
    optional,
    required,
)
from mkdocs_safety_case.model.origin import Location


@dataclass(frozen=True, slots=True)
class Body:
    """The Markdown below the front matter, with the files and the ids that it links to."""

    text: str
    location: Location
    files: tuple[Reference, ...] = ()
    mentions: tuple[Reference, ...] = ()


class Task(Fields):
    """A maintenance, test or inspection task for the operator's manual."""

    task: Text = required("What to do.")
    interval: Reason = optional("How often, in the manual's words.", NO_CLAIM)
    by: Annotated[str, one_of(["operator", "service"])] = optional("Who does it.", "service")


class Waiver(Fields):
    """Accepts a warning on this record, or on what is written in place in it."""

    code: Text = required("The warning's code.")
    justification: Reason = optional("Why it is acceptable.", NO_CLAIM)
    record: Text = optional("In `machine.md` only: a record of the base or the library that it is for.", "")


class Stamp(Fields):
    """Written by `safety-case review`."""

    by: Text = required("The reviewer.")
    date: Date = required("The day of the review.")
    hash: Text = required("The format version, and the SHA-256 of all that was reviewed.")
    covers: Many[Text] = optional("A short hash of each item, to name what changes.", ())


class Record(Fields):
    """The keys of a machine, function, hazard, subsystem, component, verification or table."""

    kind: ClassVar[str]

    id: Id = required("Unique within the machine and the library.")
    title: Text = optional("A short name.", "")
    author: Many[Text] = optional("Who wrote it; the reviewer should be someone else.", ())
    waivers: Many[Waiver] = optional("Warnings accepted, each with its reason.", ())
    review: Stamp | None = optional("The review stamp.")
    extra: dict[str, Any] = optional("Your own fields; shown, never calculated with.", {})
    body: SkipJsonSchema[InstanceOf[Body] | None] = Field(default=None, validation_alias=BODY_KEY, repr=False)

    @property
    def name(self) -> str:
        return self.title or self.id

    @property
    def label(self) -> str:
        """Unlike the id, it tells a machine from a record."""
        return f"{self.kind} {self.id}"

    @property
    def has_own_file(self) -> bool:
        """It is neither written in place in another record, nor an entry of a table."""
        return self.origin.is_whole_file

    @property
    def markdown(self) -> str:
        return self.body.text if self.body else ""

    def waives(self, code: str) -> bool:
        return any(waiver.code == code and waiver.justification.justified for waiver in self.waivers)

    def files(self) -> tuple[Reference, ...]:
        return self.body.files if self.body else ()

    def pictures(self) -> tuple[Reference, ...]:
        """Those of the operator's manual and the covers. They are neither evidence nor design."""
        return ()

    def links(self) -> "list[Link]":
        """What this record holds in place or names by id, each with the kinds it may be."""
        return []


Link = tuple[Record | Reference, tuple[str, ...]]
