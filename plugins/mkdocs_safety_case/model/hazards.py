"""Hazards and the scenarios that give their required level."""

from typing import Annotated, Any

from pydantic import Discriminator, Tag

from mkdocs_safety_case.model.claims import NO_CLAIM
from mkdocs_safety_case.model.fields import (
    Count,
    Fields,
    Flag,
    LevelName,
    Many,
    Reason,
    Ref,
    Share,
    Statement,
    Text,
    one_of,
    text_or_keys,
)
from mkdocs_safety_case.model.keys import EDITORIAL, REQUIREMENT, optional, required
from mkdocs_safety_case.model.record import Record

Person = Annotated[str, one_of(["operator", "bystander", "traffic", "maintainer", "co-worker"])]
RISK_PARAMETERS = (
    "severity",
    "frequency",
    "avoidance",
    "exposure",
    "controllability",
    "se",
    "fr",
    "pr",
    "av",
)


class ExposureShares(Fields):
    """One use case's part of the exposure: the product of the three shares."""

    name: Text = optional("name", "The use case.", EDITORIAL, "")
    use_case: Share = required("use case", "Its share of the machine's time.", REQUIREMENT)
    hazard_time: Share = required("hazard time", "The share of it in which the hazard exists.", REQUIREMENT)
    presence: Share = required("presence", "The share of that in which the person is present.", REQUIREMENT)


class Control(Fields):
    """Derives the controllability."""

    ac: Annotated[str, one_of(["AC0", "AC1"])] = required(
        "alternative control", "AC1: there is an alternative control.", REQUIREMENT
    )
    aw: Text | None = optional("awareness", "Awareness of the hazard, AW0 to AW3.", REQUIREMENT)
    ar: Text | None = optional("ability to react", "Ability to react, AR0 to AR3.", REQUIREMENT)


class Scenario(Fields):
    """Who is harmed and how likely that is: a stated `mplr`, or the parameters of one method."""

    person: Person | None = optional("person", "Who is at risk.", REQUIREMENT)
    use_case: Text = optional("use case", "What the machine is being used for.", REQUIREMENT, "")
    rationale: Reason = optional("rationale", "Why these parameters.", REQUIREMENT, NO_CLAIM)
    mplr: LevelName | None = optional("MPLr", "A level taken from elsewhere.", REQUIREMENT)
    source: Statement = optional("source", "Where a stated `mplr` comes from.", REQUIREMENT, NO_CLAIM)
    expected_mplr: LevelName | None = optional(
        "expected MPLr", "Your own result for these parameters. The higher level holds.", REQUIREMENT
    )
    method: Text | None = optional("method", "Overrides the machine's `risk_method`.", REQUIREMENT)
    severity: Text | None = optional(
        "severity", "S0 to S3, as the method has them; n/a in iso-15998-2.", REQUIREMENT
    )
    frequency: Text | None = optional(
        "frequency", "F1 or F2; in iso-15998-2 also a share of time, or n/a.", REQUIREMENT
    )
    avoidance: Text | None = optional("avoidance", "P1 or P2.", REQUIREMENT)
    exposure: (
        Annotated[
            Annotated[Text, Tag("Text")] | Annotated[Many[ExposureShares], Tag("Keys")],
            Discriminator(text_or_keys),
        ]
        | None
    ) = optional("exposure", "iso-19014-1: E0 to E2, a share of time, or a list of use cases.", REQUIREMENT)
    controllability: (
        Annotated[Annotated[Text, Tag("Text")] | Annotated[Control, Tag("Keys")], Discriminator(text_or_keys)]
        | None
    ) = optional("controllability", "iso-19014-1: C0 to C3, or `ac`, `aw` and `ar`.", REQUIREMENT)
    se: Text | None = optional("Se", "iec-62061: severity, 1 to 4.", REQUIREMENT)
    fr: Count | None = optional("Fr", "iec-62061: frequency, 2 to 5.", REQUIREMENT)
    pr: Count | None = optional("Pr", "iec-62061: probability, 1 to 5.", REQUIREMENT)
    av: Count | None = optional("Av", "iec-62061: avoidance, 1, 3 or 5.", REQUIREMENT)
    condition_applies: Flag | None = optional(
        "condition applies", "Answers the condition on the generic chart's cell.", REQUIREMENT
    )
    parameters: dict[str, Text] = optional(
        "parameters", "The parameters of your own risk graph.", REQUIREMENT, {}
    )
    extra: dict[str, Any] = optional("extra", "Your own fields; shown, never calculated with.", EDITORIAL, {})


class Hazard(Record):
    """What can go wrong."""

    kind = "hazard"
    failure_mode: Text | None = optional("failure mode", "A failure mode of the generic chart.", REQUIREMENT)
    function: Many[Ref] = optional(
        "function", "Functions that guard it, by id or title, if they do not name it.", REQUIREMENT, ()
    )
    scenarios: Many[Scenario] = optional(
        "scenarios", "The highest level of these is required.", REQUIREMENT, ()
    )


HazardOrId = Annotated[
    Annotated[Ref, Tag("Text")] | Annotated[Hazard, Tag("Keys")], Discriminator(text_or_keys)
]
