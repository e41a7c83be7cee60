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
)
from mkdocs_safety_case.model.hardware import PartData
from mkdocs_safety_case.model.keys import (
    ADDED_TO_BASE,
    ADMINISTRATIVE,
    CLAIM,
    DESIGN,
    EDITORIAL,
    KEY_BY_KEY,
    NOT_INHERITED,
    REQUIREMENT,
    Stacking,
    optional,
    required,
)
from mkdocs_safety_case.model.languages import ENGLISH, Language
from mkdocs_safety_case.model.record import Link, Record

# What the machine is for. No level depends on them, but a reviewer's judgement does.
USE = ("intended_use", "limits")
# The settings that a review stamp of format v1 always covers. That format is fixed, and so is this list.
SETTINGS = (
    "form",
    "risk_method",
    "rating",
    "interpolate_dc",
    "mission_time",
    "days_per_year",
    "hours_per_day",
)


def _one_for_each(name: str) -> Stacking:
    """A model's entries come after its base's, and replace those with the same value of `name`."""
    return Stacking(
        in_model=lambda model, base: tuple({getattr(each, name): each for each in base + model}.values())
    )


class Confirmation(Fields):
    """Written by `safety-case table ID --confirm`."""

    table: Text = required("table", "The table's id.", ADMINISTRATIVE)
    by: Reason = required("by", "Who compared it with the printed standard.", ADMINISTRATIVE)
    date: Date = required("date", "When.", ADMINISTRATIVE)
    edition: Reason = required("edition", "The edition it was compared with.", ADMINISTRATIVE)
    hash: Text = required(
        "hash", "The table's content; the confirmation lapses when that changes.", ADMINISTRATIVE
    )


class Dismissal(Fields):
    """A failure mode of the generic chart that this machine need not cover."""

    failure_mode: Text = required("failure mode", "The failure mode.", CLAIM)
    reason: Reason = required("reason", "Why not.", CLAIM)


class Answer(Fields):
    """An outside document for items of the conformity index, or why they do not apply."""

    items: Many[Ref] = required("items", "Their ids, as the index prints them.", CLAIM)
    title: Text = optional("title", "The document's title.", EDITORIAL, "")
    number: Statement = optional("number", "Its number.", CLAIM, NO_CLAIM)
    revision: Text = optional("revision", "Its revision.", CLAIM, "")
    not_applicable: Reason = optional(
        "not applicable", "Instead of a document: why they do not apply.", CLAIM, NO_CLAIM
    )


class DocumentStyle(Fields):
    """What identifies the machine's documents, and their look."""

    number: Text = optional("number", "The document number.", ADMINISTRATIVE, "", stacking=NOT_INHERITED)
    revision: Text = optional("revision", "Its revision.", ADMINISTRATIVE, "", stacking=NOT_INHERITED)
    logo: Ref | None = optional("logo", "An image for the cover and the header.", ADMINISTRATIVE)
    paper: Annotated[str, one_of(["a4", "letter"])] = optional(
        "paper", "The size of a sheet.", ADMINISTRATIVE, "a4"
    )


class Fitted(PartData):
    """One physical part of the machine. Each use of its tag takes these data."""

    tag: Text = required(
        "tag", "Its mark on the schematic.", DESIGN, stacking=Stacking(in_model=lambda _, base: base)
    )
    name: Text = optional(
        "name",
        "Its name; the component's title if not given.",
        EDITORIAL,
        "",
        listed=False,
        rests_on=("component",),
    )
    component: Ref | None = optional("component", "The component that gives its data.", DESIGN)
    use_case: Text | None = optional(
        "use case", "Which use case of a vendor's device.", DESIGN, rests_on=("component",)
    )
    location: Text = optional("location", "Where it is on the machine.", EDITORIAL, "", listed=False)
    extra: dict[str, Any] = optional(
        "extra", "Your own fields.", EDITORIAL, {}, stacking=KEY_BY_KEY, listed=False
    )


class Machine(Record):
    """One machine, described in `machine.md`."""

    kind = "machine"
    based_on: Ref | None = optional(
        "based on",
        "Another machine, of which this model has all that it does not state.",
        DESIGN,
        stacking=NOT_INHERITED,
    )
    without: Many[Ref] = optional(
        "without",
        "The ids and tags of the base that this model does not have.",
        DESIGN,
        (),
        stacking=NOT_INHERITED,
    )
    rule_set: Annotated[str, one_of("12")] | None = optional(
        "rule set", "The checks that apply; 1 if not given.", REQUIREMENT
    )
    manufacturer: Text = optional("manufacturer", "Who makes it.", EDITORIAL, "")
    notice: Text = optional(
        "notice", "A line shown at the top of every page, such as a confidentiality mark.", EDITORIAL, ""
    )
    language: Language = optional(
        "language", "That the case is written in; en if not given.", ADMINISTRATIVE, ENGLISH
    )
    languages: Many[Language] = optional(
        "languages", "Those of further operator's manuals.", ADMINISTRATIVE, ()
    )
    document: DocumentStyle | None = optional(
        "document", "The number, revision, logo and paper of its documents.", ADMINISTRATIVE
    )
    intended_use: Description = optional("intended use", "What it is for.", REQUIREMENT, NO_CLAIM)
    limits: Description = optional(
        "limits", "Its limits of use, such as load, speed, slope and climate.", DESIGN, NO_CLAIM
    )
    modes: Many[Text] = optional(
        "modes", "Its operating modes, the one with the highest priority first.", REQUIREMENT, ()
    )
    form: Text | None = optional("form", "A machine form of the generic chart.", REQUIREMENT)
    risk_method: Text | None = optional(
        "risk method",
        "iso-15998-2, iso-19014-1, iso-13849-1, iec-62061, generic, or the id of your own risk graph.",
        REQUIREMENT,
    )
    rating: Annotated[str, one_of(["table", "pfhd"])] = optional(
        "rating", "How a subsystem gets its level.", DESIGN, "table"
    )
    interpolate_dc: Flag = optional(
        "interpolate DC", "Interpolate the PFHd between DC columns.", DESIGN, False
    )
    border_tolerance: Flag = optional(
        "border tolerance",
        "A DCavg or MTTFd within 5 % under a border counts as in that band.",
        DESIGN,
        False,
    )
    mission_time: MissionTime = optional(
        "mission time", "The time in use; 20 years if not given.", DESIGN, Fraction(20)
    )
    days_per_year: DaysPerYear | None = optional("days per year", "Working days.", DESIGN)
    hours_per_day: HoursPerDay | None = optional("hours per day", "Operating hours on a working day.", DESIGN)
    fitted: Many[Fitted] = optional(
        "fitted",
        "The physical parts, one for each tag, with their total operations.",
        DESIGN,
        (),
        stacking=NOT_INHERITED,
    )
    functions: Many[Ref] = optional(
        "functions",
        "Functions of the library that this machine has.",
        DESIGN,
        (),
        stacking=_one_for_each("id"),
    )
    require_reviews: Flag = optional(
        "require reviews", "A function without a current, independent review is an error.", REQUIREMENT, False
    )
    require_verifications: Flag = optional(
        "require verifications",
        "A function without passed, evidenced verification is an error.",
        REQUIREMENT,
        False,
    )
    dismissed: Many[Dismissal] = optional(
        "dismissed",
        "Gaps against the generic chart that do not apply.",
        CLAIM,
        (),
        stacking=_one_for_each("failure_mode"),
    )
    conformity: Many[Answer] = optional(
        "conformity",
        "What answers the items of the conformity index that this file cannot.",
        CLAIM,
        (),
        stacking=ADDED_TO_BASE,
    )
    confirmed_tables: Many[Confirmation] = optional(
        "confirmed tables",
        "Tables compared with the printed standard.",
        ADMINISTRATIVE,
        (),
        stacking=ADDED_TO_BASE,
    )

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
