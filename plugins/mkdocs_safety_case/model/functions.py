"""Safety functions."""

from typing import Annotated

from mkdocs_safety_case.model.claims import NO_CLAIM
from mkdocs_safety_case.model.fields import (
    Credit,
    Description,
    Duration,
    Fields,
    Flag,
    Many,
    Reason,
    Ref,
    Reference,
    Statement,
    Text,
    one_of,
)
from mkdocs_safety_case.model.hardware import SubsystemOrId
from mkdocs_safety_case.model.hazards import HazardOrId, Person
from mkdocs_safety_case.model.keys import REQUIRED, claim, design, editorial, requirement
from mkdocs_safety_case.model.record import Link, Record, Task
from mkdocs_safety_case.model.verifications import ChecklistItem

REDUCTIONS = ("redundant-control", "advance-warning", "disablement", "countering", "interlock")


class Reduction(Fields):
    """Another measure that lowers this function's share of a hazard."""

    hazard: Ref = requirement("hazard", "One of this function's hazards.", REQUIRED)
    person: Person | None = requirement("person", "Only this person's scenarios; all if not given.")
    kind: Annotated[str, one_of(REDUCTIONS)] = claim("kind", "What the other measure is.", REQUIRED)
    function: Ref | None = design("function", "For a redundant control or an interlock: the other function.")
    measure: Statement = claim("measure", "For the other kinds: the measure.", NO_CLAIM)
    independence: Credit = claim("independence", "Why the two cannot fail together.", NO_CLAIM)
    positive_disable: Credit = claim(
        "positive disable", "For countering or an interlock: how the control is disabled.", NO_CLAIM
    )


class NotApplicable(Fields):
    """A checklist item that has no bearing on this function."""

    item: ChecklistItem = claim("item", "The item.", REQUIRED)
    reason: Reason = claim("reason", "Why not.", REQUIRED)


class Exemption(Fields):
    """An existing system that is kept unchanged (ISO 19014-2, 5.2)."""

    standard: Statement = claim("standard", "The earlier standard that it was developed to.", REQUIRED)
    usage: Credit = claim(
        "usage", "How its use in the field shows the risk to be as low as is practicable.", REQUIRED
    )
    design: Statement = design(
        "design", "What identifies the design, such as its drawing and revision.", REQUIRED
    )
    verification: Ref = claim(
        "verification", "Its validation, tied to that design by `safety-case tested`.", REQUIRED
    )


class Instruction(Fields):
    """A passage of the operator's manual. What it has is shown in this order."""

    warning: Text = editorial("warning", "A warning.", "")
    text: Text = editorial("text", "A paragraph.", "")
    steps: Many[Text] = editorial("steps", "Numbered steps.", ())
    picture: Ref | None = editorial("picture", "An image file.")
    caption: Text = editorial("caption", "The words under the picture.", "")


class Function(Record):
    """A safety function."""

    kind = "function"
    hazards: Many[HazardOrId] = requirement("hazards", "By id or in place. They give the MPLr.", ())
    subsystems: Many[SubsystemOrId] = design(
        "subsystems", "By id or in place, in series. They give the MPLa.", ()
    )
    safe_state: Description = requirement("safe state", "The state that removes the hazard.", NO_CLAIM)
    type: Text = requirement("type", "What kind of function, such as a stop or an interlock.", "")
    trigger: Text = requirement("trigger", "What sets it off.", "")
    reaction: Text = requirement("reaction", "What it then does.", "")
    failure: Annotated[str, one_of(["on-demand", "uncommanded"])] | None = requirement(
        "failure", "The failure it guards against."
    )
    modes: Many[Text] = requirement("modes", "The operating modes in which it is active.", ())
    demand_rate: Description = requirement("demand rate", "How often it is called on.", NO_CLAIM)
    fault_behaviour: Description = requirement(
        "fault behaviour", "What the machine does once a fault is detected.", NO_CLAIM
    )
    restart: Description = requirement(
        "restart", "How the machine returns to work from the safe state.", NO_CLAIM
    )
    interfaces: Description = requirement(
        "interfaces", "What it exchanges with other functions and machines.", NO_CLAIM
    )
    response_time: Duration | None = design("response time", "From the trigger to the safe state.")
    response_time_assessment: Statement = claim(
        "response time assessment", "Why that is quick enough.", NO_CLAIM
    )
    process_safety_time: Duration | None = requirement("process safety time", "From a failure to the harm.")
    fail_operational: Flag = requirement("fail operational", "It must go on working after a fault.", False)
    mutes: Many[Ref] = design("mutes", "Functions that it mutes or interferes with.", ())
    muting_assessment: Credit = claim(
        "muting assessment", "The assessment that shows a different level for muting.", NO_CLAIM
    )
    conflicts_with: Many[Ref] = requirement(
        "conflicts with", "Functions whose safe state conflicts with this one's.", ()
    )
    reductions: Many[Reduction] = claim("reductions", "Other measures that share the risk.", ())
    exempt: Exemption | None = claim("exempt", "For an existing system, in place of an MPLa.")
    not_applicable: Many[NotApplicable] = claim("not applicable", "Checklist items that do not apply.", ())
    operator: Description = editorial(
        "operator", "The function in the operator's words, for the manual.", NO_CLAIM
    )
    instructions: Many[Instruction] = editorial(
        "instructions", "Warnings, steps and pictures that follow `operator`.", ()
    )
    tasks: Many[Task] = editorial("tasks", "Tasks for the operator's manual.", ())

    def pictures(self) -> tuple[Reference, ...]:
        return tuple(each.picture for each in self.instructions if each.picture)

    def links(self) -> list[Link]:
        partners = [reduction.function for reduction in self.reductions if reduction.function]
        return [
            *((hazard, ("hazard",)) for hazard in self.hazards),
            *((subsystem, ("subsystem",)) for subsystem in self.subsystems),
            *((other, ("function",)) for other in (*self.mutes, *self.conflicts_with, *partners)),
        ]
