"""Parts, components and subsystems."""

from fractions import Fraction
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
    optional,
    required,
    text_or_keys,
)
from mkdocs_safety_case.model.levels import Category
from mkdocs_safety_case.model.record import Link, Record, Task
from mkdocs_safety_case.model.spelling import find_choice

ROLES = ("input", "logic", "output")
TECHNOLOGIES = ("mechanical", "pneumatic", "hydraulic", "electrical", "electronic")
LIFETIME_KEYS = ("mttfd", "mttf", "mtbf", "lambda_d", "b10d", "b10", "typical")
Technology = Annotated[str, one_of(TECHNOLOGIES)]
Hft = Annotated[str, one_of("012", ("hft",))]
CategoryName = Annotated[Category, one_of(Category, ("category", "cat", "kat"))]


def _read_test_rate(text: str) -> str | Fraction:
    if any(letter.isdigit() for letter in text):
        return quantities.NUMBER.read(text)
    found = find_choice(text, ("on-demand", "continuous"))
    if found is None:
        raise ValueError(f"'{text}' is not on-demand, continuous or a number of tests per demand.")
    return found


class Software(Fields):
    """Evidence that a part's software meets ISO 19014-4."""

    level: LevelName = required("The level that the software was developed to.")
    source: Statement = optional("The assessment or certificate.", NO_CLAIM)


class Criteria(Fields):
    """The criteria A to I of hydraulic system robustness, each with its justification."""

    a: Credit = optional("Generous dimensions.", NO_CLAIM)
    b: Credit = optional("Spools cannot stick or spin.", NO_CLAIM)
    c: Credit = optional("Harmful hydraulic input is handled.", NO_CLAIM)
    d: Credit = optional("A second energy source, or safe without energy.", NO_CLAIM)
    e: Credit = optional("Faults develop gradually.", NO_CLAIM)
    f: Credit = optional("Hoses are protected from bursting.", NO_CLAIM)
    g: Credit = optional("The oil is kept clean.", NO_CLAIM)
    h: Credit = optional("Air or viscosity cannot cause cavitation.", NO_CLAIM)
    i: Credit = optional("Air or viscosity cannot hinder pressure transfer.", NO_CLAIM)


def _as_exemptions(criteria: Criteria) -> Criteria:
    given = criteria.model_fields_set.intersection(Criteria.known_keys())
    return criteria.model_copy(update={key: read_exemption(getattr(criteria, key).text) for key in given})


class Hsr(Fields):
    """Hydraulic system robustness."""

    met: Criteria | None = optional(
        "Criteria that the part meets; in a subsystem, that every hydraulic part does."
    )
    not_applicable: Annotated[Criteria, AfterValidator(_as_exemptions)] | None = optional(
        "Criteria with no bearing on the hazard, each with the reason."
    )

    def claims_on(self, criterion: str) -> tuple[Claim, Claim]:
        """That it is met, and that it does not apply."""
        key = criterion.lower()
        return getattr(self.met, key, NO_CLAIM), getattr(self.not_applicable, key, NO_CLAIM)

    def speaks_of(self, criterion: str) -> bool:
        return any(claim.text for claim in self.claims_on(criterion))

    def denies(self, criterion: str) -> bool:
        return any(claim.is_denial for claim in self.claims_on(criterion))

    def over(self, lower: "Hsr", *, denials_stand: bool) -> "Hsr":
        """Criterion by criterion. Even without `denials_stand`, only meeting one lifts its denial."""
        met, set_aside = {}, {}
        for name in Criteria.known_keys():
            stands = lower.denies(name) and (denials_stand or not self.claims_on(name)[0])
            place = self if self.speaks_of(name) and not stands else lower
            met[name], set_aside[name] = place.claims_on(name)
        groups = {"met": met, "not_applicable": set_aside}
        return self.model_copy(
            update={key: Criteria().model_copy(update=each) for key, each in groups.items()}
        )


class PartData(Fields):
    """The keys that a part, a fitted part and a component share."""

    mttfd: Lifetime | None = optional("Mean time to dangerous failure.")
    mttf: Lifetime | None = optional("Mean time to failure; divided by `dangerous`.")
    mtbf: Lifetime | None = optional("Mean time between failures; divided by `dangerous`.")
    lambda_d: Rate | None = optional("Dangerous failure rate, per hour or in FIT.")
    b10d: Cycles | None = optional("Cycles until 10 % have failed dangerously.")
    b10: Cycles | None = optional("Cycles until 10 % have failed; divided by `dangerous`.")
    typical: Text | None = optional("A row of the table `typical`.")
    fault_exclusion: Credit | None = optional("Why all faults of the part are excluded.")
    dangerous: Share | None = optional(
        "Dangerous share of failures: 50 % if not given; less needs a `source`."
    )
    nop: CyclesPerYear | None = optional("Operations per year.")
    cycle_time: CycleTime | None = optional("Time between operations, instead of `nop`.")
    mission_time: MissionTime | None = optional("The maker's limit on the time in use.")
    source: Statement | None = optional("Where the lifetime data come from.")
    dc: Share | None = optional("Diagnostic coverage: 0 if not given, at most 99 %.")
    dc_measure: Text | None = optional("A row of the table `dc-measures`.")
    dc_justification: Statement | None = optional("How faults are detected.")
    failure_modes: Many[FailureMode] = optional(
        "Its fault analysis. With shares it gives the DC, instead of `dc`.", ()
    )
    role: Annotated[str, one_of(ROLES)] | None = optional("Its place in the diagram.")
    technology: Technology | None = optional("What kind of part it is.")
    well_tried: Credit | None = optional("Why it is well-tried in this use.")
    complex: Flag = optional("A microprocessor, PLC or ASIC. A part with `software` is one.", False)
    software: Software | None = optional("Evidence for its software, whose level caps the subsystem's.")
    internal_redundancy: Credit | None = optional("Why no single fault in it loses both channels.")
    operating_environment: Description | None = optional("The heat, damp, dirt and vibration where it is.")
    stress_level: Description | None = optional("How hard it is loaded, against its rating.")
    environment_evidence: Evidence | None = optional("Evidence for ISO 19014-3.")
    safety_principles: Principles | None = optional(
        "The safety principles that it follows. A no leaves no level."
    )
    hsr: Hsr | None = optional("The criteria of hydraulic system robustness, for this part.")
    tasks: Many[Task] = optional("Tasks for the operator's manual.", ())


class Part(PartData):
    """One part of a channel."""

    name: Text = optional("Its name; the component's title if not given.", "")
    component: Ref | None = optional("The component that gives its data.")
    use_case: Text | None = optional("Which use case of a vendor's device.")
    tag: Text = optional("Its mark on the schematic. One tag is one physical part, in the whole machine.", "")
    qty: Count = optional("How many, in series.", 1)
    block: Text = optional("Parts of one channel with the same name here are in parallel.", "")
    extra: dict[str, Any] = optional("Your own fields.", {})

    @property
    def label(self) -> str:
        return self.name or self.tag or (self.component.id if self.component else "Unnamed part")


class Declared(Fields):
    """What the maker declares of a bought-in subsystem. Of several levels the lowest counts."""

    pl: LevelName | None = optional("Level to ISO 13849-1 or ISO 19014.")
    agpl: LevelName | None = optional("Level to ISO 25119.")
    sil: Annotated[str, one_of("1234", ("silcl", "sil"))] | None = optional("SIL to IEC 61508 or IEC 62061.")
    asil: Annotated[str, one_of("ABCD", ("asil",))] | None = optional("ASIL to ISO 26262.")
    pfhd: Rate | None = optional("Can lower the level, never raise it.")
    source: Statement = optional("The certificate or data sheet.", NO_CLAIM)
    environment: Statement = optional("Evidence for ISO 19014-3.", NO_CLAIM)
    mission_time: MissionTime | None = optional("The maker's limit on the time in use.")
    sff: Share | None = optional("Safe failure fraction; caps the level.")
    hft: Hft | None = optional("Hardware fault tolerance; 0 if not given.")
    element_type: Annotated[str, one_of("AB", ("type",))] | None = optional("Element type; B if not given.")


class Component(Record, PartData):
    """A kind of part, or a bought-in subsystem, that functions share."""

    kind = "component"
    manufacturer: Text = optional("Who makes it.", "")
    part_number: Text = optional("The maker's number, or yours.", "")
    declared: Declared | None = optional("Instead of a part's data, for a bought-in subsystem.")
    evidence: Many[Ref] = optional("Data sheets and certificates in the project.", ())

    def files(self) -> tuple[Reference, ...]:
        return self.evidence + super().files()


class Ccf(Fields):
    """Measures against common cause failure. Each is claimed by its justification."""

    separation: Credit = optional("Signal paths are kept apart.", NO_CLAIM)
    diversity: Credit = optional("The channels differ in technology or principle.", NO_CLAIM)
    overload: Credit = optional("Protected against too much voltage, current or pressure.", NO_CLAIM)
    well_tried: Credit = optional("The parts are well-tried.", NO_CLAIM)
    fmea: Credit = optional("Common causes were analysed.", NO_CLAIM)
    training: Credit = optional("Designers and maintainers know the common causes.", NO_CLAIM)
    emc: Credit = optional("Immune to interference; fluids are kept clean.", NO_CLAIM)
    environment: Credit = optional("Withstands heat, shock, vibration and damp.", NO_CLAIM)


class AlternativeArchitecture(Fields):
    """A structure that is not the designated one of its category."""

    justification: Credit = optional("Why it has the properties of the category.", NO_CLAIM)
    analysis: Statement = optional("The FMEA, fault tree or other analysis that shows it.", NO_CLAIM)
    hft: Hft | None = optional("Its hardware fault tolerance; 0 if not given.")


class Subsystem(Record):
    """Has one of: `category`, `declared` or `component`, `series`, `parallel`, `fault_exclusion`."""

    kind = "subsystem"
    category: CategoryName | None = optional("The architecture.")
    channel: Many[Part] = optional("The functional channel's parts.", ())
    second_channel: Many[Part] = optional("In categories 3 and 4.", ())
    test_channel: Many[Part] = optional("In categories 2 and 2M.", ())
    test_rate: Annotated[str | Fraction, from_text(_read_test_rate), SCALAR] | None = optional(
        "on-demand, continuous, or the number of tests per demand."
    )
    ccf: Ccf | None = optional("Measures between the channels, or between parallel branches.")
    hsr: Hsr | None = optional("Hydraulic system robustness.")
    blocks: dict[str, Credit] = optional("For each `block` of its parts: why one of them is enough.", {})
    alternative_architecture: AlternativeArchitecture | None = optional(
        "Where it departs from the category's designated architecture."
    )
    ote: Annotated[str, one_of(["safe-state", "warning"])] = optional(
        "What the test equipment's output does.", "safe-state"
    )
    operator_reaction: Credit = optional("With `ote: warning`: why the operator has time to react.", NO_CLAIM)
    operator_switched: Flag = optional(
        "The operator changes channels or branches; no cross monitoring.", False
    )
    ability_to_react: Annotated[str, one_of(["AR0", "AR1", "AR2", "AR3"])] | None = optional(
        "With `operator_switched`: AR3 is a natural reaction."
    )
    diagnostic_interval: Duration | None = optional("Longest time between tests.")
    fault_reaction_time: Duration | None = optional("From a detected fault to the safe state.")
    declared: Declared | None = optional("A bought-in subsystem's declaration.")
    component: Ref | None = optional("A component that holds the declaration.")
    use_case: Text | None = optional("Which use case of a vendor's device.")
    environment: Statement = optional("Evidence for ISO 19014-3, if the declaration has none.", NO_CLAIM)
    tag: Text = optional(
        "A bought-in subsystem's mark on the schematic; enough alone, if it is `fitted`.", ""
    )
    series: "Many[SubsystemOrId]" = optional("Subsystems that must all work.", ())
    parallel: "Many[SubsystemOrId]" = optional("Branches of which one is enough.", ())
    independence: Credit = optional("Why the parallel branches cannot fail together.", NO_CLAIM)
    fault_exclusion: Credit = optional("Why a purely mechanical subsystem cannot fail.", NO_CLAIM)
    technology: Technology | None = optional("Must be mechanical for a `fault_exclusion`.")
    safety_factor: Number | None = optional("Must be above 1 for a `fault_exclusion`.")
    tasks: Many[Task] = optional("Tasks for the operator's manual.", ())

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
