"""Parts, components and subsystems."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Annotated, Any

from pydantic import AfterValidator

from mkdocs_safety_case.model import quantities
from mkdocs_safety_case.model.claims import NO_CLAIM, Claim, read_exemption
from mkdocs_safety_case.model.failure_modes import FailureMode
from mkdocs_safety_case.model.fields import (
    Count,
    Credit,
    Cycles,
    CyclesPerYear,
    CycleTime,
    Description,
    Duration,
    Evidence,
    Fields,
    Flag,
    FromText,
    LevelName,
    Lifetime,
    Many,
    MissionTime,
    Number,
    Principles,
    Rate,
    Ref,
    Reference,
    Share,
    Statement,
    Text,
    TextOrKeys,
    one_of,
)
from mkdocs_safety_case.model.keys import (
    MUST_AGREE,
    REQUIRED,
    THE_PART,
    Group,
    Stacking,
    claim,
    design,
    editorial,
    requirement,
)
from mkdocs_safety_case.model.levels import Category
from mkdocs_safety_case.model.messages import msg
from mkdocs_safety_case.model.record import Link, Record, Task
from mkdocs_safety_case.model.spelling import find_choice

ROLES = ("input", "logic", "output")
TECHNOLOGIES = ("mechanical", "pneumatic", "hydraulic", "electrical", "electronic")
Technology = Annotated[str, one_of(TECHNOLOGIES)]
Hft = Annotated[str, one_of("012", ("hft",))]
CategoryName = Annotated[Category, one_of(Category, ("category", "cat", "kat"))]


def _read_test_rate(text: str) -> str | Fraction:
    if any(letter.isdigit() for letter in text):
        return quantities.NUMBER.read(text)
    found = find_choice(text, ("on-demand", "continuous"))
    if found is None:
        raise ValueError(
            msg("'{text}' is not on-demand, continuous or a number of tests per demand.", text=text)
        )
    return found


class Software(Fields):
    """Evidence that a part's software meets ISO 19014-4."""

    level: LevelName = claim("level", "The level that the software was developed to.", REQUIRED)
    source: Statement = claim("source", "The assessment or certificate.", NO_CLAIM)


class Criteria(Fields):
    """The criteria A to I of hydraulic system robustness, each with its justification."""

    a: Credit = claim("A", "Generous dimensions.", NO_CLAIM)
    b: Credit = claim("B", "Spools cannot stick or spin.", NO_CLAIM)
    c: Credit = claim("C", "Harmful hydraulic input is handled.", NO_CLAIM)
    d: Credit = claim("D", "A second energy source, or safe without energy.", NO_CLAIM)
    e: Credit = claim("E", "Faults develop gradually.", NO_CLAIM)
    f: Credit = claim("F", "Hoses are protected from bursting.", NO_CLAIM)
    g: Credit = claim("G", "The oil is kept clean.", NO_CLAIM)
    h: Credit = claim("H", "Air or viscosity cannot cause cavitation.", NO_CLAIM)
    i: Credit = claim("I", "Air or viscosity cannot hinder pressure transfer.", NO_CLAIM)


def _as_exemptions(criteria: Criteria) -> Criteria:
    """Reads each text again, as a reason why the criterion does not apply."""
    given = criteria.model_fields_set.intersection(Criteria.known_keys())
    return criteria.model_copy(update={key: read_exemption(getattr(criteria, key).text) for key in given})


class Hsr(Fields):
    """Hydraulic system robustness."""

    met: Criteria | None = claim(
        "met", "Criteria that the part meets; in a subsystem, that every hydraulic part does."
    )
    not_applicable: Annotated[Criteria, AfterValidator(_as_exemptions)] | None = claim(
        "not applicable", "Criteria with no bearing on the hazard, each with the reason."
    )

    def claims_on(self, criterion: str) -> tuple[Claim, Claim]:
        """The two claims on one criterion: that it is met, and that it does not apply."""
        key = criterion.lower()
        return getattr(self.met, key, NO_CLAIM), getattr(self.not_applicable, key, NO_CLAIM)

    def speaks_of(self, criterion: str) -> bool:
        return any(each.text for each in self.claims_on(criterion))

    def denies(self, criterion: str) -> bool:
        return any(each.is_denial for each in self.claims_on(criterion))

    def over(self, lower: "Hsr", *, denials_stand: bool) -> "Hsr":
        """Lays these criteria over `lower`, one by one. Without `denials_stand`, meeting one lifts its no."""
        met, set_aside = {}, {}
        for name in Criteria.known_keys():
            stands = lower.denies(name) and (denials_stand or not self.claims_on(name)[0])
            place = self if self.speaks_of(name) and not stands else lower
            met[name], set_aside[name] = place.claims_on(name)
        groups = {"met": met, "not_applicable": set_aside}
        return self.model_copy(
            update={key: Criteria().model_copy(update=each) for key, each in groups.items()}
        )


def _both_sources(upper: Claim, lower: Claim) -> Claim:
    return (
        replace(lower, text=f"{lower}; {upper}", reason="") if upper and lower and lower.justified else upper
    )


def _lower_level(upper: Software, lower: Software) -> Software:
    return lower if upper.level > lower.level else upper


# A use cannot lift a no. A model can, but only by making that very claim.
DENIAL_STANDS = Stacking(
    in_use=lambda upper, lower: lower if lower.is_denial else upper,
    in_model=lambda model, base: base if base.is_denial and not model else model,
)
_lifting = partial(Hsr.over, denials_stand=False)
_BY_CRITERION = Stacking(partial(Hsr.over, denials_stand=True), in_model=_lifting, when_tried=_lifting)
_ALL_TASKS = Stacking(lambda upper, lower: lower + upper, when_tried=lambda upper, lower: lower + upper)
_OF_THE_PART: dict[str, Any] = {"rests_on": ("component",), "same_in_each_use": True}
_LIFETIME = _OF_THE_PART | {
    "group": Group.LIFETIME,
    "stacking": MUST_AGREE,
    "instead_of": ("fault_exclusion", "declared"),
}
# What is detected depends on the circuit, so a DC outlasts a change of the part.
_COVERAGE: dict[str, Any] = {"group": Group.COVERAGE, "rests_on": ()}


class PartData(Fields):
    """The keys that a part, a fitted part and a component share."""

    mttfd: Lifetime | None = design("MTTFd", "Mean time to dangerous failure.", **_LIFETIME)
    mttf: Lifetime | None = design("MTTF", "Mean time to failure; divided by `dangerous`.", **_LIFETIME)
    mtbf: Lifetime | None = design("MTBF", "Mean time between failures; divided by `dangerous`.", **_LIFETIME)
    lambda_d: Rate | None = design("λd", "Dangerous failure rate, per hour or in FIT.", **_LIFETIME)
    b10d: Cycles | None = design("B10d", "Cycles until 10 % have failed dangerously.", **_LIFETIME)
    b10: Cycles | None = design("B10", "Cycles until 10 % have failed; divided by `dangerous`.", **_LIFETIME)
    typical: Text | None = design("typical value", "A row of the table `typical`.", **_LIFETIME)
    fault_exclusion: Credit | None = claim(
        "fault exclusion", "Why all faults of the part are excluded.", instead_of=(Group.LIFETIME, "declared")
    )
    dangerous: Share | None = claim(
        "dangerous share",
        "Dangerous share of failures: 50 % if not given; less needs a `source`.",
        same_in_each_use=True,
    )
    nop: CyclesPerYear | None = design(
        "operations a year", "Operations per year.", group=Group.OPERATIONS, same_in_each_use=True
    )
    cycle_time: CycleTime | None = design(
        "cycle time",
        "Time between operations, instead of `nop`.",
        group=Group.OPERATIONS,
        same_in_each_use=True,
    )
    mission_time: MissionTime | None = design(
        "mission time", "The maker's limit on the time in use.", stacking=Stacking(in_use=min), **_OF_THE_PART
    )
    source: Statement | None = claim(
        "source",
        "Where the lifetime data come from.",
        stacking=Stacking(in_use=_both_sources, when_tried=_both_sources),
        rests_on=(*THE_PART, "dangerous"),
        same_in_each_use=True,
    )
    dc: Share | None = claim("DC", "Diagnostic coverage: 0 if not given, at most 99 %.", **_COVERAGE)
    dc_measure: Text | None = claim("DC measure", "A row of the table `dc-measures`.", **_COVERAGE)
    dc_justification: Statement | None = claim(
        "DC justification", "How faults are detected.", rests_on=("dc", "dc_measure")
    )
    failure_modes: Many[FailureMode] = claim(
        "failure modes",
        "Its fault analysis. With shares it gives the DC, instead of `dc`.",
        (),
        group=Group.COVERAGE,
    )
    role: Annotated[str, one_of(ROLES)] | None = design("role", "Its place in the diagram.")
    technology: Technology | None = design(
        "technology", "What kind of part it is.", stacking=MUST_AGREE, **_OF_THE_PART
    )
    well_tried: Credit | None = claim("well-tried", "Why it is well-tried in this use.")
    complex: Flag = design(
        "complex",
        "A microprocessor, PLC or ASIC. A part with `software` is one.",
        False,
        stacking=Stacking(in_use=max, when_tried=max),
        same_in_each_use=True,
    )
    software: Software | None = claim(
        "software",
        "Evidence for its software, whose level caps the subsystem's.",
        stacking=Stacking(in_use=_lower_level),
        same_in_each_use=True,
    )
    internal_redundancy: Credit | None = claim(
        "redundant inside", "Why no single fault in it loses both channels."
    )
    operating_environment: Description | None = requirement(
        "operating environment", "The heat, damp, dirt and vibration where it is.", listed=True
    )
    stress_level: Description | None = claim(
        "stress", "How hard it is loaded, against its rating.", listed=True
    )
    environment_evidence: Evidence | None = claim(
        "evidence for ISO 19014-3",
        "Evidence for ISO 19014-3.",
        stacking=DENIAL_STANDS,
        rests_on=(*THE_PART, "operating_environment", "stress_level"),
        listed=True,
    )
    safety_principles: Principles | None = claim(
        "safety principles",
        "The safety principles that it follows. A no leaves no level.",
        stacking=DENIAL_STANDS,
        listed=True,
    )
    hsr: Hsr | None = claim(
        "HSR", "The criteria of hydraulic system robustness, for this part.", stacking=_BY_CRITERION
    )
    tasks: Many[Task] = editorial(
        "tasks", "Tasks for the operator's manual.", (), stacking=_ALL_TASKS, listed=False
    )


LIFETIME_KEYS = PartData.keys_in(Group.LIFETIME)


class Part(PartData):
    """One part of a channel."""

    name: Text = editorial(
        "name", "Its name; the component's title if not given.", "", listed=False, **_OF_THE_PART
    )
    component: Ref | None = design(
        "component",
        "The component that gives its data.",
        instead_of=("declared", "use_case"),
        same_in_each_use=True,
    )
    use_case: Text | None = design("use case", "Which use case of a vendor's device.", **_OF_THE_PART)
    tag: Text = design(
        "tag", "Its mark on the schematic. One tag is one physical part, in the whole machine.", ""
    )
    qty: Count = design("quantity", "How many, in series.", 1)
    block: Text = design("block", "Parts of one channel with the same name here are in parallel.", "")
    extra: dict[str, Any] = editorial("extra", "Your own fields.", {}, listed=False)

    @property
    def label(self) -> str:
        return self.name or self.tag or (self.component.id if self.component else "Unnamed part")


class Declared(Fields):
    """What the maker declares of a bought-in subsystem. Of several levels the lowest counts."""

    pl: LevelName | None = claim("PL", "Level to ISO 13849-1 or ISO 19014.")
    agpl: LevelName | None = claim("AgPL", "Level to ISO 25119.")
    sil: Annotated[str, one_of("1234", ("silcl", "sil"))] | None = claim(
        "SIL", "SIL to IEC 61508 or IEC 62061."
    )
    asil: Annotated[str, one_of("ABCD", ("asil",))] | None = claim("ASIL", "ASIL to ISO 26262.")
    pfhd: Rate | None = claim("PFHd", "Can lower the level, never raise it.")
    source: Statement = claim("source", "The certificate or data sheet.", NO_CLAIM)
    environment: Statement = claim("environment", "Evidence for ISO 19014-3.", NO_CLAIM)
    mission_time: MissionTime | None = design("mission time", "The maker's limit on the time in use.")
    sff: Share | None = claim("SFF", "Safe failure fraction; caps the level.")
    hft: Hft | None = claim("HFT", "Hardware fault tolerance; 0 if not given.")
    element_type: Annotated[str, one_of("AB", ("type",))] | None = claim(
        "element type", "Element type; B if not given."
    )


class Component(Record, PartData):
    """A kind of part, or a bought-in subsystem, that functions share."""

    kind = "component"
    manufacturer: Text = design("manufacturer", "Who makes it.", "")
    part_number: Text = design("part number", "The maker's number, or yours.", "")
    declared: Declared | None = design(
        "declared",
        "Instead of a part's data, for a bought-in subsystem.",
        instead_of=(Group.LIFETIME, "fault_exclusion", "component"),
    )
    evidence: Many[Ref] = claim("evidence", "Data sheets and certificates in the project.", ())

    def files(self) -> tuple[Reference, ...]:
        return self.evidence + super().files()


class Ccf(Fields):
    """Measures against common cause failure. Each is claimed by its justification."""

    separation: Credit = claim("separation", "Signal paths are kept apart.", NO_CLAIM)
    diversity: Credit = claim("diversity", "The channels differ in technology or principle.", NO_CLAIM)
    overload: Credit = claim("overload", "Protected against too much voltage, current or pressure.", NO_CLAIM)
    well_tried: Credit = claim("well-tried", "The parts are well-tried.", NO_CLAIM)
    fmea: Credit = claim("FMEA", "Common causes were analysed.", NO_CLAIM)
    training: Credit = claim("training", "Designers and maintainers know the common causes.", NO_CLAIM)
    emc: Credit = claim("EMC", "Immune to interference; fluids are kept clean.", NO_CLAIM)
    environment: Credit = claim("environment", "Withstands heat, shock, vibration and damp.", NO_CLAIM)


class AlternativeArchitecture(Fields):
    """A structure that is not the designated one of its category."""

    justification: Credit = claim("justification", "Why it has the properties of the category.", NO_CLAIM)
    analysis: Statement = claim("analysis", "The FMEA, fault tree or other analysis that shows it.", NO_CLAIM)
    hft: Hft | None = claim("HFT", "Its hardware fault tolerance; 0 if not given.")


class Subsystem(Record):
    """Has one of: `category`, `declared` or `component`, `series`, `parallel`, `fault_exclusion`."""

    kind = "subsystem"
    category: CategoryName | None = design("category", "The architecture.")
    channel: Many[Part] = design("channel", "The functional channel's parts.", ())
    second_channel: Many[Part] = design("second channel", "In categories 3 and 4.", ())
    test_channel: Many[Part] = design("test channel", "In categories 2 and 2M.", ())
    test_rate: Annotated[str | Fraction, FromText(_read_test_rate)] | None = design(
        "test rate", "on-demand, continuous, or the number of tests per demand."
    )
    ccf: Ccf | None = claim("CCF", "Measures between the channels, or between parallel branches.")
    hsr: Hsr | None = claim("HSR", "Hydraulic system robustness.")
    blocks: dict[str, Credit] = claim(
        "blocks", "For each `block` of its parts: why one of them is enough.", {}
    )
    alternative_architecture: AlternativeArchitecture | None = claim(
        "alternative architecture", "Where it departs from the category's designated architecture."
    )
    ote: Annotated[str, one_of(["safe-state", "warning"])] = design(
        "test output", "What the test equipment's output does.", "safe-state"
    )
    operator_reaction: Credit = claim(
        "operator reaction", "With `ote: warning`: why the operator has time to react.", NO_CLAIM
    )
    operator_switched: Flag = design(
        "operator switched", "The operator changes channels or branches; no cross monitoring.", False
    )
    ability_to_react: Annotated[str, one_of(["AR0", "AR1", "AR2", "AR3"])] | None = claim(
        "ability to react", "With `operator_switched`: AR3 is a natural reaction."
    )
    diagnostic_interval: Duration | None = design("diagnostic interval", "Longest time between tests.")
    fault_reaction_time: Duration | None = design(
        "fault reaction time", "From a detected fault to the safe state."
    )
    declared: Declared | None = design("declared", "A bought-in subsystem's declaration.")
    component: Ref | None = design("component", "A component that holds the declaration.")
    use_case: Text | None = design("use case", "Which use case of a vendor's device.")
    environment: Statement = claim(
        "environment", "Evidence for ISO 19014-3, if the declaration has none.", NO_CLAIM
    )
    tag: Text = design(
        "tag", "A bought-in subsystem's mark on the schematic; enough alone, if it is `fitted`.", ""
    )
    series: "Many[SubsystemOrId]" = design("series", "Subsystems that must all work.", ())
    parallel: "Many[SubsystemOrId]" = design("parallel", "Branches of which one is enough.", ())
    independence: Credit = claim("independence", "Why the parallel branches cannot fail together.", NO_CLAIM)
    fault_exclusion: Credit = claim(
        "fault exclusion", "Why a purely mechanical subsystem cannot fail.", NO_CLAIM
    )
    technology: Technology | None = design("technology", "Must be mechanical for a `fault_exclusion`.")
    safety_factor: Number | None = claim("safety factor", "Must be above 1 for a `fault_exclusion`.")
    tasks: Many[Task] = editorial("tasks", "Tasks for the operator's manual.", ())

    @property
    def parts(self) -> tuple[Part, ...]:
        return self.channel + self.second_channel + self.test_channel

    @property
    def is_one_unit(self) -> bool:
        """It is one physical thing, not made of parts or of other subsystems."""
        return not (self.category or self.parts or self.series or self.parallel)

    def links(self) -> list[Link]:
        users: list[Part | Subsystem] = [self, *self.parts]
        return [
            *((member, ("subsystem",)) for member in self.series + self.parallel),
            *((user.component, ("component",)) for user in users if user.component),
        ]


SubsystemOrId = TextOrKeys[Ref, Subsystem]
