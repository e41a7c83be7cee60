"""A machine and its settings."""

from fractions import Fraction
from typing import Annotated, Any

from mkdocs_safety_case.model.claims import NO_CLAIM
from mkdocs_safety_case.model.fields import (
    Date,
    DaysPerYear,
    Description,
    Fields,
    Flag,
    HoursPerDay,
    Many,
    MissionTime,
    Reason,
    Ref,
    Reference,
    Statement,
    Text,
    one_of,
    optional,
    required,
)
from mkdocs_safety_case.model.hardware import PartData
from mkdocs_safety_case.model.languages import ENGLISH, Language
from mkdocs_safety_case.model.record import Link, Record

# What the machine is for. No level depends on them, but a reviewer's judgement does.
USE = ("intended_use", "limits")
# The keys that a function's result can depend on.
SETTINGS = (
    "form",
    "risk_method",
    "rating",
    "interpolate_dc",
    "mission_time",
    "days_per_year",
    "hours_per_day",
)


class Confirmation(Fields):
    """Written by `safety-case table ID --confirm`."""

    table: Text = required("The table's id.")
    by: Reason = required("Who compared it with the printed standard.")
    date: Date = required("When.")
    edition: Reason = required("The edition it was compared with.")
    hash: Text = required("The table's content; the confirmation lapses when that changes.")


class Dismissal(Fields):
    """A failure mode of the generic chart that this machine need not cover."""

    failure_mode: Text = required("The failure mode.")
    reason: Reason = required("Why not.")


class Answer(Fields):
    """An outside document for items of the conformity index, or why they do not apply."""

    items: Many[Ref] = required("Their ids, as the index prints them.")
    title: Text = optional("The document's title.", "")
    number: Statement = optional("Its number.", NO_CLAIM)
    revision: Text = optional("Its revision.", "")
    not_applicable: Reason = optional("Instead of a document: why they do not apply.", NO_CLAIM)


class DocumentStyle(Fields):
    """What identifies the machine's documents, and their look."""

    number: Text = optional("The document number.", "")
    revision: Text = optional("Its revision.", "")
    logo: Ref | None = optional("An image for the cover and the header.")
    paper: Annotated[str, one_of(["a4", "letter"])] = optional("The size of a sheet.", "a4")


class Fitted(PartData):
    """One physical part of the machine. Each use of its tag takes these data."""

    tag: Text = required("Its mark on the schematic.")
    name: Text = optional("Its name; the component's title if not given.", "")
    component: Ref | None = optional("The component that gives its data.")
    use_case: Text | None = optional("Which use case of a vendor's device.")
    location: Text = optional("Where it is on the machine.", "")
    extra: dict[str, Any] = optional("Your own fields.", {})


class Machine(Record):
    """One machine, described in `machine.md`."""

    kind = "machine"
    based_on: Ref | None = optional("Another machine, of which this model has all that it does not state.")
    without: Many[Ref] = optional("The ids and tags of the base that this model does not have.", ())
    rule_set: Annotated[str, one_of("12")] | None = optional("The checks that apply; 1 if not given.")
    manufacturer: Text = optional("Who makes it.", "")
    notice: Text = optional("A line shown at the top of every page, such as a confidentiality mark.", "")
    language: Language = optional("That the case is written in; en if not given.", ENGLISH)
    languages: Many[Language] = optional("Those of further operator's manuals.", ())
    document: DocumentStyle | None = optional("The number, revision, logo and paper of its documents.")
    intended_use: Description = optional("What it is for.", NO_CLAIM)
    limits: Description = optional("Its limits of use, such as load, speed, slope and climate.", NO_CLAIM)
    modes: Many[Text] = optional("Its operating modes, the one with the highest priority first.", ())
    form: Text | None = optional("A machine form of the generic chart.")
    risk_method: Text | None = optional(
        "iso-15998-2, iso-19014-1, iso-13849-1, iec-62061, generic, or the id of your own risk graph."
    )
    rating: Annotated[str, one_of(["table", "pfhd"])] = optional("How a subsystem gets its level.", "table")
    interpolate_dc: Flag = optional("Interpolate the PFHd between DC columns.", False)
    border_tolerance: Flag = optional(
        "A DCavg or MTTFd within 5 % under a border counts as in that band.", False
    )
    mission_time: MissionTime = optional("The time in use; 20 years if not given.", Fraction(20))
    days_per_year: DaysPerYear | None = optional("Working days.")
    hours_per_day: HoursPerDay | None = optional("Operating hours on a working day.")
    fitted: Many[Fitted] = optional("The physical parts, one for each tag, with their total operations.", ())
    functions: Many[Ref] = optional("Functions of the library that this machine has.", ())
    require_reviews: Flag = optional("A function without a current, independent review is an error.", False)
    require_verifications: Flag = optional(
        "A function without passed, evidenced verification is an error.", False
    )
    dismissed: Many[Dismissal] = optional("Gaps against the generic chart that do not apply.", ())
    conformity: Many[Answer] = optional(
        "What answers the items of the conformity index that this file cannot.", ()
    )
    confirmed_tables: Many[Confirmation] = optional("Tables compared with the printed standard.", ())

    @property
    def on_rule_set_2(self) -> bool:
        return self.rule_set == "2"

    @property
    def hours_per_year(self) -> Fraction | None:
        return self.days_per_year * self.hours_per_day if self.days_per_year and self.hours_per_day else None

    @property
    def manual_languages(self) -> tuple[str, ...]:
        """Its own first."""
        return tuple(dict.fromkeys((self.language, *self.languages)))

    def pictures(self) -> tuple[Reference, ...]:
        return (self.document.logo,) if self.document and self.document.logo else ()

    def links(self) -> list[Link]:
        return [(function, ("function",)) for function in self.functions]
