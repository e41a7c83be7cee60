"""Hazards and the scenarios that give their required level."""

from typing import Annotated, Any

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
    TextOrKeys,
    one_of,
)
from mkdocs_safety_case.model.keys import REQUIRED, editorial, requirement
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

    name: Text = editorial("name", "The use case.", "")
    use_case: Share = requirement("use case", "Its share of the machine's time.", REQUIRED)
    hazard_time: Share = requirement("hazard time", "The share of it in which the hazard exists.", REQUIRED)
    presence: Share = requirement("presence", "The share of that in which the person is present.", REQUIRED)


class Control(Fields):
    """Derives the controllability."""

    ac: Annotated[str, one_of(["AC0", "AC1"])] = requirement(
        "alternative control", "AC1: there is an alternative control.", REQUIRED
    )
    aw: Text | None = requirement("awareness", "Awareness of the hazard, AW0 to AW3.")
    ar: Text | None = requirement("ability to react", "Ability to react, AR0 to AR3.")


class Scenario(Fields):
    """Who is harmed and how likely that is: a stated `mplr`, or the parameters of one method."""

    person: Person | None = requirement("person", "Who is at risk.")
    use_case: Text = requirement("use case", "What the machine is being used for.", "")
    rationale: Reason = requirement("rationale", "Why these parameters.", NO_CLAIM)
    mplr: LevelName | None = requirement("MPLr", "A level taken from elsewhere.")
    source: Statement = requirement("source", "Where a stated `mplr` comes from.", NO_CLAIM)
    expected_mplr: LevelName | None = requirement(
        "expected MPLr", "Your own result for these parameters. The higher level holds."
    )
    method: Text | None = requirement("method", "Overrides the machine's `risk_method`.")
    severity: Text | None = requirement("severity", "S0 to S3, as the method has them; n/a in iso-15998-2.")
    frequency: Text | None = requirement(
        "frequency", "F1 or F2; in iso-15998-2 also a share of time, or n/a."
    )
    avoidance: Text | None = requirement("avoidance", "P1 or P2.")
    exposure: TextOrKeys[Text, Many[ExposureShares]] | None = requirement(
        "exposure", "iso-19014-1: E0 to E2, a share of time, or a list of use cases."
    )
    controllability: TextOrKeys[Text, Control] | None = requirement(
        "controllability", "iso-19014-1: C0 to C3, or `ac`, `aw` and `ar`."
    )
    se: Text | None = requirement("Se", "iec-62061: severity, 1 to 4.")
    fr: Count | None = requirement("Fr", "iec-62061: frequency, 2 to 5.")
    pr: Count | None = requirement("Pr", "iec-62061: probability, 1 to 5.")
    av: Count | None = requirement("Av", "iec-62061: avoidance, 1, 3 or 5.")
    condition_applies: Flag | None = requirement(
        "condition applies", "Answers the condition on the generic chart's cell."
    )
    parameters: dict[str, Text] = requirement("parameters", "The parameters of your own risk graph.", {})
    extra: dict[str, Any] = editorial("extra", "Your own fields; shown, never calculated with.", {})


class Hazard(Record):
    """What can go wrong."""

    kind = "hazard"
    failure_mode: Text | None = requirement("failure mode", "A failure mode of the generic chart.")
    function: Many[Ref] = requirement(
        "function", "Functions that guard it, by id or title, if they do not name it.", ()
    )
    scenarios: Many[Scenario] = requirement("scenarios", "The highest level of these is required.", ())


HazardOrId = TextOrKeys[Ref, Hazard]
