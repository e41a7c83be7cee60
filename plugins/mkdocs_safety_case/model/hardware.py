"""Parts, components and subsystems."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Annotated, Any

from pydantic import AfterValidator, Discriminator, Tag

from mkdocs_safety_case.model import quantities
from mkdocs_safety_case.model.claims import NO_CLAIM, Claim, read_exemption
from mkdocs_safety_case.model.failure_modes import FailureMode
from mkdocs_safety_case.model.fields import (
    SCALAR,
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
    from_text,
    one_of,
    text_or_keys,
)
from mkdocs_safety_case.model.keys import (
    CLAIM,
    DESIGN,
    EDITORIAL,
    MUST_AGREE,
    REQUIREMENT,
    THE_PART,
    Group,
    Stacking,
    optional,
    required,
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

    level: LevelName = required("level", "The level that the software was developed to.", CLAIM)
    source: Statement = optional("source", "The assessment or certificate.", CLAIM, NO_CLAIM)


class Criteria(Fields):
    """The criteria A to I of hydraulic system robustness, each with its justification."""

    a: Credit = optional("A", "Generous dimensions.", CLAIM, NO_CLAIM)
    b: Credit = optional("B", "Spools cannot stick or spin.", CLAIM, NO_CLAIM)
    c: Credit = optional("C", "Harmful hydraulic input is handled.", CLAIM, NO_CLAIM)
    d: Credit = optional("D", "A second energy source, or safe without energy.", CLAIM, NO_CLAIM)
    e: Credit = optional("E", "Faults develop gradually.", CLAIM, NO_CLAIM)
    f: Credit = optional("F", "Hoses are protected from bursting.", CLAIM, NO_CLAIM)
    g: Credit = optional("G", "The oil is kept clean.", CLAIM, NO_CLAIM)
    h: Credit = optional("H", "Air or viscosity cannot cause cavitation.", CLAIM, NO_CLAIM)
    i: Credit = optional("I", "Air or viscosity cannot hinder pressure transfer.", CLAIM, NO_CLAIM)


def _as_exemptions(criteria: Criteria) -> Criteria:
    """Reads each text again, as a reason why the criterion does not apply."""
    given = criteria.model_fields_set.intersection(Criteria.known_keys())
    return criteria.model_copy(update={key: read_exemption(getattr(criteria, key).text) for key in given})


class Hsr(Fields):
    """Hydraulic system robustness."""

    met: Criteria | None = optional(
        "met", "Criteria that the part meets; in a subsystem, that every hydraulic part does.", CLAIM
    )
    not_applicable: Annotated[Criteria, AfterValidator(_as_exemptions)] | None = optional(
        "not applicable", "Criteria with no bearing on the hazard, each with the reason.", CLAIM
    )

    def claims_on(self, criterion: str) -> tuple[Claim, Claim]:
        """The two claims on one criterion: that it is met, and that it does not apply."""
        key = criterion.lower()
        return getattr(self.met, key, NO_CLAIM), getattr(self.not_applicable, key, NO_CLAIM)

    def speaks_of(self, criterion: str) -> bool:
        return any(claim.text for claim in self.claims_on(criterion))

    def denies(self, criterion: str) -> bool:
        return any(claim.is_denial for claim in self.claims_on(criterion))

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

    mttfd: Lifetime | None = optional("MTTFd", "Mean time to dangerous failure.", DESIGN, **_LIFETIME)
    mttf: Lifetime | None = optional(
        "MTTF", "Mean time to failure; divided by `dangerous`.", DESIGN, **_LIFETIME
    )
    mtbf: Lifetime | None = optional(
        "MTBF", "Mean time between failures; divided by `dangerous`.", DESIGN, **_LIFETIME
    )
    lambda_d: Rate | None = optional("λd", "Dangerous failure rate, per hour or in FIT.", DESIGN, **_LIFETIME)
    b10d: Cycles | None = optional("B10d", "Cycles until 10 % have failed dangerously.", DESIGN, **_LIFETIME)
    b10: Cycles | None = optional(
        "B10", "Cycles until 10 % have failed; divided by `dangerous`.", DESIGN, **_LIFETIME
    )
    typical: Text | None = optional("typical value", "A row of the table `typical`.", DESIGN, **_LIFETIME)
    fault_exclusion: Credit | None = optional(
        "fault exclusion",
        "Why all faults of the part are excluded.",
        CLAIM,
        instead_of=(Group.LIFETIME, "declared"),
    )
    dangerous: Share | None = optional(
        "dangerous share",
        "Dangerous share of failures: 50 % if not given; less needs a `source`.",
        CLAIM,
        same_in_each_use=True,
    )
    nop: CyclesPerYear | None = optional(
        "operations a year", "Operations per year.", DESIGN, group=Group.OPERATIONS, same_in_each_use=True
    )
    cycle_time: CycleTime | None = optional(
        "cycle time",
        "Time between operations, instead of `nop`.",
        DESIGN,
        group=Group.OPERATIONS,
        same_in_each_use=True,
    )
    mission_time: MissionTime | None = optional(
        "mission time",
        "The maker's limit on the time in use.",
        DESIGN,
        stacking=Stacking(in_use=min),
        **_OF_THE_PART,
    )
    source: Statement | None = optional(
        "source",
        "Where the lifetime data come from.",
        CLAIM,
        stacking=Stacking(in_use=_both_sources, when_tried=_both_sources),
        rests_on=(*THE_PART, "dangerous"),
        same_in_each_use=True,
    )
    dc: Share | None = optional(
        "DC", "Diagnostic coverage: 0 if not given, at most 99 %.", CLAIM, **_COVERAGE
    )
    dc_measure: Text | None = optional("DC measure", "A row of the table `dc-measures`.", CLAIM, **_COVERAGE)
    dc_justification: Statement | None = optional(
        "DC justification", "How faults are detected.", CLAIM, rests_on=("dc", "dc_measure")
    )
    failure_modes: Many[FailureMode] = optional(
        "failure modes",
        "Its fault analysis. With shares it gives the DC, instead of `dc`.",
        CLAIM,
        (),
        group=Group.COVERAGE,
    )
    role: Annotated[str, one_of(ROLES)] | None = optional("role", "Its place in the diagram.", DESIGN)
    technology: Technology | None = optional(
        "technology", "What kind of part it is.", DESIGN, stacking=MUST_AGREE, **_OF_THE_PART
    )
    well_tried: Credit | None = optional("well-tried", "Why it is well-tried in this use.", CLAIM)
    complex: Flag = optional(
        "complex",
        "A microprocessor, PLC or ASIC. A part with `software` is one.",
        DESIGN,
        False,
        stacking=Stacking(in_use=max, when_tried=max),
        same_in_each_use=True,
    )
    software: Software | None = optional(
        "software",
        "Evidence for its software, whose level caps the subsystem's.",
        CLAIM,
        stacking=Stacking(in_use=_lower_level),
        same_in_each_use=True,
    )
    internal_redundancy: Credit | None = optional(
        "redundant inside", "Why no single fault in it loses both channels.", CLAIM
    )
    operating_environment: Description | None = optional(
        "operating environment", "The heat, damp, dirt and vibration where it is.", REQUIREMENT, listed=True
    )
    stress_level: Description | None = optional(
        "stress", "How hard it is loaded, against its rating.", CLAIM, listed=True
    )
    environment_evidence: Evidence | None = optional(
        "evidence for ISO 19014-3",
        "Evidence for ISO 19014-3.",
        CLAIM,
        stacking=DENIAL_STANDS,
        rests_on=(*THE_PART, "operating_environment", "stress_level"),
        listed=True,
    )
    safety_principles: Principles | None = optional(
        "safety principles",
        "The safety principles that it follows. A no leaves no level.",
        CLAIM,
        stacking=DENIAL_STANDS,
        listed=True,
    )
    hsr: Hsr | None = optional(
        "HSR", "The criteria of hydraulic system robustness, for this part.", CLAIM, stacking=_BY_CRITERION
    )
    tasks: Many[Task] = optional(
        "tasks", "Tasks for the operator's manual.", EDITORIAL, (), stacking=_ALL_TASKS, listed=False
    )


LIFETIME_KEYS = PartData.keys_in(Group.LIFETIME)


class Part(PartData):
    """One part of a channel."""

    name: Text = optional(
        "name", "Its name; the component's title if not given.", EDITORIAL, "", listed=False, **_OF_THE_PART
    )
    component: Ref | None = optional(
        "component",
        "The component that gives its data.",
        DESIGN,
        instead_of=("declared", "use_case"),
        same_in_each_use=True,
    )
    use_case: Text | None = optional(
        "use case", "Which use case of a vendor's device.", DESIGN, **_OF_THE_PART
    )
    tag: Text = optional(
        "tag", "Its mark on the schematic. One tag is one physical part, in the whole machine.", DESIGN, ""
    )
    qty: Count = optional("quantity", "How many, in series.", DESIGN, 1)
    block: Text = optional(
        "block", "Parts of one channel with the same name here are in parallel.", DESIGN, ""
    )
    extra: dict[str, Any] = optional("extra", "Your own fields.", EDITORIAL, {}, listed=False)

    @property
    def label(self) -> str:
        return self.name or self.tag or (self.component.id if self.component else "Unnamed part")


class Declared(Fields):
    """What the maker declares of a bought-in subsystem. Of several levels the lowest counts."""

    pl: LevelName | None = optional("PL", "Level to ISO 13849-1 or ISO 19014.", CLAIM)
    agpl: LevelName | None = optional("AgPL", "Level to ISO 25119.", CLAIM)
    sil: Annotated[str, one_of("1234", ("silcl", "sil"))] | None = optional(
        "SIL", "SIL to IEC 61508 or IEC 62061.", CLAIM
    )
    asil: Annotated[str, one_of("ABCD", ("asil",))] | None = optional("ASIL", "ASIL to ISO 26262.", CLAIM)
    pfhd: Rate | None = optional("PFHd", "Can lower the level, never raise it.", CLAIM)
    source: Statement = optional("source", "The certificate or data sheet.", CLAIM, NO_CLAIM)
    environment: Statement = optional("environment", "Evidence for ISO 19014-3.", CLAIM, NO_CLAIM)
    mission_time: MissionTime | None = optional(
        "mission time", "The maker's limit on the time in use.", DESIGN
    )
    sff: Share | None = optional("SFF", "Safe failure fraction; caps the level.", CLAIM)
    hft: Hft | None = optional("HFT", "Hardware fault tolerance; 0 if not given.", CLAIM)
    element_type: Annotated[str, one_of("AB", ("type",))] | None = optional(
        "element type", "Element type; B if not given.", CLAIM
    )


class Component(Record, PartData):
    """A kind of part, or a bought-in subsystem, that functions share."""

    kind = "component"
    manufacturer: Text = optional("manufacturer", "Who makes it.", DESIGN, "")
    part_number: Text = optional("part number", "The maker's number, or yours.", DESIGN, "")
    declared: Declared | None = optional(
        "declared",
        "Instead of a part's data, for a bought-in subsystem.",
        DESIGN,
        instead_of=(Group.LIFETIME, "fault_exclusion", "component"),
    )
    evidence: Many[Ref] = optional("evidence", "Data sheets and certificates in the project.", CLAIM, ())

    def files(self) -> tuple[Reference, ...]:
        return self.evidence + super().files()


class Ccf(Fields):
    """Measures against common cause failure. Each is claimed by its justification."""

    separation: Credit = optional("separation", "Signal paths are kept apart.", CLAIM, NO_CLAIM)
    diversity: Credit = optional(
        "diversity", "The channels differ in technology or principle.", CLAIM, NO_CLAIM
    )
    overload: Credit = optional(
        "overload", "Protected against too much voltage, current or pressure.", CLAIM, NO_CLAIM
    )
    well_tried: Credit = optional("well-tried", "The parts are well-tried.", CLAIM, NO_CLAIM)
    fmea: Credit = optional("FMEA", "Common causes were analysed.", CLAIM, NO_CLAIM)
    training: Credit = optional(
        "training", "Designers and maintainers know the common causes.", CLAIM, NO_CLAIM
    )
    emc: Credit = optional("EMC", "Immune to interference; fluids are kept clean.", CLAIM, NO_CLAIM)
    environment: Credit = optional(
        "environment", "Withstands heat, shock, vibration and damp.", CLAIM, NO_CLAIM
    )


class AlternativeArchitecture(Fields):
    """A structure that is not the designated one of its category."""

    justification: Credit = optional(
        "justification", "Why it has the properties of the category.", CLAIM, NO_CLAIM
    )
    analysis: Statement = optional(
        "analysis", "The FMEA, fault tree or other analysis that shows it.", CLAIM, NO_CLAIM
    )
    hft: Hft | None = optional("HFT", "Its hardware fault tolerance; 0 if not given.", CLAIM)


class Subsystem(Record):
    """Has one of: `category`, `declared` or `component`, `series`, `parallel`, `fault_exclusion`."""

    kind = "subsystem"
    category: CategoryName | None = optional("category", "The architecture.", DESIGN)
    channel: Many[Part] = optional("channel", "The functional channel's parts.", DESIGN, ())
    second_channel: Many[Part] = optional("second channel", "In categories 3 and 4.", DESIGN, ())
    test_channel: Many[Part] = optional("test channel", "In categories 2 and 2M.", DESIGN, ())
    test_rate: Annotated[str | Fraction, from_text(_read_test_rate), SCALAR] | None = optional(
        "test rate", "on-demand, continuous, or the number of tests per demand.", DESIGN
    )
    ccf: Ccf | None = optional("CCF", "Measures between the channels, or between parallel branches.", CLAIM)
    hsr: Hsr | None = optional("HSR", "Hydraulic system robustness.", CLAIM)
    blocks: dict[str, Credit] = optional(
        "blocks", "For each `block` of its parts: why one of them is enough.", CLAIM, {}
    )
    alternative_architecture: AlternativeArchitecture | None = optional(
        "alternative architecture", "Where it departs from the category's designated architecture.", CLAIM
    )
    ote: Annotated[str, one_of(["safe-state", "warning"])] = optional(
        "test output", "What the test equipment's output does.", DESIGN, "safe-state"
    )
    operator_reaction: Credit = optional(
        "operator reaction", "With `ote: warning`: why the operator has time to react.", CLAIM, NO_CLAIM
    )
    operator_switched: Flag = optional(
        "operator switched", "The operator changes channels or branches; no cross monitoring.", DESIGN, False
    )
    ability_to_react: Annotated[str, one_of(["AR0", "AR1", "AR2", "AR3"])] | None = optional(
        "ability to react", "With `operator_switched`: AR3 is a natural reaction.", CLAIM
    )
    diagnostic_interval: Duration | None = optional(
        "diagnostic interval", "Longest time between tests.", DESIGN
    )
    fault_reaction_time: Duration | None = optional(
        "fault reaction time", "From a detected fault to the safe state.", DESIGN
    )
    declared: Declared | None = optional("declared", "A bought-in subsystem's declaration.", DESIGN)
    component: Ref | None = optional("component", "A component that holds the declaration.", DESIGN)
    use_case: Text | None = optional("use case", "Which use case of a vendor's device.", DESIGN)
    environment: Statement = optional(
        "environment", "Evidence for ISO 19014-3, if the declaration has none.", CLAIM, NO_CLAIM
    )
    tag: Text = optional(
        "tag", "A bought-in subsystem's mark on the schematic; enough alone, if it is `fitted`.", DESIGN, ""
    )
    series: "Many[SubsystemOrId]" = optional("series", "Subsystems that must all work.", DESIGN, ())
    parallel: "Many[SubsystemOrId]" = optional("parallel", "Branches of which one is enough.", DESIGN, ())
    independence: Credit = optional(
        "independence", "Why the parallel branches cannot fail together.", CLAIM, NO_CLAIM
    )
    fault_exclusion: Credit = optional(
        "fault exclusion", "Why a purely mechanical subsystem cannot fail.", CLAIM, NO_CLAIM
    )
    technology: Technology | None = optional(
        "technology", "Must be mechanical for a `fault_exclusion`.", DESIGN
    )
    safety_factor: Number | None = optional(
        "safety factor", "Must be above 1 for a `fault_exclusion`.", CLAIM
    )
    tasks: Many[Task] = optional("tasks", "Tasks for the operator's manual.", EDITORIAL, ())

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


SubsystemOrId = Annotated[
    Annotated[Ref, Tag("Text")] | Annotated[Subsystem, Tag("Keys")], Discriminator(text_or_keys)
]
