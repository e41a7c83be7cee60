"""What every record has: an id, a body, waivers and a review stamp."""

from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

from pydantic import Field, InstanceOf
from pydantic.json_schema import SkipJsonSchema

from mkdocs_safety_case.model.claims import NO_CLAIM
from mkdocs_safety_case.model.fields import BODY_KEY, Date, Fields, Id, Many, Reason, Reference, Text, one_of
from mkdocs_safety_case.model.keys import (
    ADDED_TO_BASE,
    KEY_BY_KEY,
    NOT_INHERITED,
    REQUIRED,
    administrative,
    claim,
    design,
    editorial,
)
from mkdocs_safety_case.model.messages import Message, msg
from mkdocs_safety_case.model.origin import Location

KIND_NAMES = {
    "machine": msg("machine"),
    "function": msg("function"),
    "hazard": msg("hazard"),
    "subsystem": msg("subsystem"),
    "component": msg("component"),
    "verification": msg("verification"),
    "table": msg("table"),
}


@dataclass(frozen=True, slots=True)
class Body:
    """The Markdown below the front matter, with the files and the ids that it links to."""

    text: str
    location: Location
    files: tuple[Reference, ...] = ()
    mentions: tuple[Reference, ...] = ()
    # The files that it shows, and does not only link to.
    images: tuple[Reference, ...] = ()


class Task(Fields):
    """A maintenance, test or inspection task for the operator's manual."""

    task: Text = editorial("task", "What to do.", REQUIRED)
    interval: Reason = editorial("interval", "How often, in the manual's words.", NO_CLAIM)
    by: Annotated[str, one_of(["operator", "service"])] = editorial("by", "Who does it.", "service")


class Waiver(Fields):
    """Accepts a warning on this record, or on what is written in place in it."""

    code: Text = claim("code", "The warning's code.", REQUIRED)
    justification: Reason = claim("justification", "Why it is acceptable.", NO_CLAIM)
    record: Text = claim(
        "record", "In `machine.md` only: a record of the base or the library that it is for.", ""
    )


class Stamp(Fields):
    """Written by `safety-case review`."""

    by: Text = administrative("by", "The reviewer.", REQUIRED)
    date: Date = administrative("date", "The day of the review.", REQUIRED)
    hash: Text = administrative(
        "hash", "The format version, and the SHA-256 of all that was reviewed.", REQUIRED
    )
    covers: Many[Text] = administrative("covers", "A short hash of each item, to name what changes.", ())


class Record(Fields):
    """The keys of a machine, function, hazard, subsystem, component, verification or table."""

    kind: ClassVar[str]

    id: Id = design("id", "Unique within the machine and the library.", REQUIRED, stacking=NOT_INHERITED)
    title: Text = editorial("title", "A short name.", "", stacking=NOT_INHERITED, listed=False)
    author: Many[Text] = editorial(
        "author",
        "Who wrote it; the reviewer should be someone else.",
        (),
        stacking=NOT_INHERITED,
        listed=False,
    )
    waivers: Many[Waiver] = claim(
        "waivers", "Warnings accepted, each with its reason.", (), stacking=ADDED_TO_BASE
    )
    review: Stamp | None = administrative("review", "The review stamp.", stacking=NOT_INHERITED)
    extra: dict[str, Any] = editorial(
        "extra", "Your own fields; shown, never calculated with.", {}, stacking=KEY_BY_KEY, listed=False
    )
    body: SkipJsonSchema[InstanceOf[Body] | None] = Field(default=None, validation_alias=BODY_KEY, repr=False)

    @property
    def name(self) -> str:
        return self.title or self.id

    @property
    def kind_name(self) -> Message:
        return KIND_NAMES[self.kind]

    @property
    def label(self) -> str:
        """Its name in stamps, such as `function SF-1`. Unlike the id, it tells a machine from a record."""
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
        """The pictures of the operator's manual and the covers. They are neither evidence nor design."""
        return ()

    def links(self) -> "list[Link]":
        """What this record holds in place or names by id, each with the kinds it may be."""
        return []


Link = tuple[Record | Reference, tuple[str, ...]]
