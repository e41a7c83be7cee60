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
    KEY_BY_KEY,
    NOT_INHERITED,
    REQUIRED,
    Stacking,
    administrative,
    claim,
    design,
    editorial,
    requirement,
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

    table: Text = administrative("table", "The table's id.", REQUIRED)
    by: Reason = administrative("by", "Who compared it with the printed standard.", REQUIRED)
    date: Date = administrative("date", "When.", REQUIRED)
    edition: Reason = administrative("edition", "The edition it was compared with.", REQUIRED)
    hash: Text = administrative(
        "hash", "The table's content; the confirmation lapses when that changes.", REQUIRED
    )


class Dismissal(Fields):
    """A failure mode of the generic chart that this machine need not cover."""

    failure_mode: Text = claim("failure mode", "The failure mode.", REQUIRED)
    reason: Reason = claim("reason", "Why not.", REQUIRED)


class Answer(Fields):
    """An outside document for items of the conformity index, or why they do not apply."""

    items: Many[Ref] = claim("items", "Their ids, as the index prints them.", REQUIRED)
    title: Text = editorial("title", "The document's title.", "")
    number: Statement = claim("number", "Its number.", NO_CLAIM)
    revision: Text = claim("revision", "Its revision.", "")
    not_applicable: Reason = claim(
        "not applicable", "Instead of a document: why they do not apply.", NO_CLAIM
    )


class DocumentStyle(Fields):
    """What identifies the machine's documents, and their look."""

    number: Text = administrative("number", "The document number.", "", stacking=NOT_INHERITED)
    revision: Text = administrative("revision", "Its revision.", "", stacking=NOT_INHERITED)
    logo: Ref | None = administrative("logo", "An image for the cover and the header.")
    paper: Annotated[str, one_of(["a4", "letter"])] = administrative("paper", "The size of a sheet.", "a4")


class Fitted(PartData):
    """One physical part of the machine. Each use of its tag takes these data."""

    tag: Text = design(
        "tag", "Its mark on the schematic.", REQUIRED, stacking=Stacking(in_model=lambda _, base: base)
    )
    name: Text = editorial(
        "name", "Its name; the component's title if not given.", "", listed=False, rests_on=("component",)
    )
    component: Ref | None = design("component", "The component that gives its data.")
    use_case: Text | None = design(
        "use case", "Which use case of a vendor's device.", rests_on=("component",)
    )
    location: Text = editorial("location", "Where it is on the machine.", "", listed=False)
    extra: dict[str, Any] = editorial("extra", "Your own fields.", {}, stacking=KEY_BY_KEY, listed=False)


class Machine(Record):
    """One machine, described in `machine.md`."""

    kind = "machine"
    based_on: Ref | None = design(
        "based on",
        "Another machine, of which this model has all that it does not state.",
        stacking=NOT_INHERITED,
    )
    without: Many[Ref] = design(
        "without", "The ids and tags of the base that this model does not have.", (), stacking=NOT_INHERITED
    )
    rule_set: Annotated[str, one_of("12")] | None = requirement(
        "rule set", "The checks that apply; 1 if not given."
    )
    manufacturer: Text = editorial("manufacturer", "Who makes it.", "")
    notice: Text = editorial(
        "notice", "A line shown at the top of every page, such as a confidentiality mark.", ""
    )
    language: Language = administrative("language", "That the case is written in; en if not given.", ENGLISH)
    languages: Many[Language] = administrative("languages", "Those of further operator's manuals.", ())
    document: DocumentStyle | None = administrative(
        "document", "The number, revision, logo and paper of its documents."
    )
    intended_use: Description = requirement("intended use", "What it is for.", NO_CLAIM)
    limits: Description = design(
        "limits", "Its limits of use, such as load, speed, slope and climate.", NO_CLAIM
    )
    modes: Many[Text] = requirement(
        "modes", "Its operating modes, the one with the highest priority first.", ()
    )
    form: Text | None = requirement("form", "A machine form of the generic chart.")
    risk_method: Text | None = requirement(
        "risk method",
        "iso-15998-2, iso-19014-1, iso-13849-1, iec-62061, generic, or the id of your own risk graph.",
    )
    rating: Annotated[str, one_of(["table", "pfhd"])] = design(
        "rating", "How a subsystem gets its level.", "table"
    )
    interpolate_dc: Flag = design("interpolate DC", "Interpolate the PFHd between DC columns.", False)
    border_tolerance: Flag = design(
        "border tolerance", "A DCavg or MTTFd within 5 % under a border counts as in that band.", False
    )
    mission_time: MissionTime = design(
        "mission time", "The time in use; 20 years if not given.", Fraction(20)
    )
    days_per_year: DaysPerYear | None = design("days per year", "Working days.")
    hours_per_day: HoursPerDay | None = design("hours per day", "Operating hours on a working day.")
    fitted: Many[Fitted] = design(
        "fitted",
        "The physical parts, one for each tag, with their total operations.",
        (),
        stacking=NOT_INHERITED,
    )
    functions: Many[Ref] = design(
        "functions", "Functions of the library that this machine has.", (), stacking=_one_for_each("id")
    )
    require_reviews: Flag = requirement(
        "require reviews", "A function without a current, independent review is an error.", False
    )
    require_verifications: Flag = requirement(
        "require verifications", "A function without passed, evidenced verification is an error.", False
    )
    dismissed: Many[Dismissal] = claim(
        "dismissed",
        "Gaps against the generic chart that do not apply.",
        (),
        stacking=_one_for_each("failure_mode"),
    )
    conformity: Many[Answer] = claim(
        "conformity",
        "What answers the items of the conformity index that this file cannot.",
        (),
        stacking=ADDED_TO_BASE,
    )
    confirmed_tables: Many[Confirmation] = administrative(
        "confirmed tables", "Tables compared with the printed standard.", (), stacking=ADDED_TO_BASE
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
