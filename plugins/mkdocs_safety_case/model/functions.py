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
from mkdocs_safety_case.model.keys import CLAIM, DESIGN, EDITORIAL, REQUIREMENT, optional, required
from mkdocs_safety_case.model.record import Link, Record, Task
from mkdocs_safety_case.model.verifications import ChecklistItem

REDUCTIONS = ("redundant-control", "advance-warning", "disablement", "countering", "interlock")


class Reduction(Fields):
    """Another measure that lowers this function's share of a hazard."""

    hazard: Ref = required("hazard", "One of this function's hazards.", REQUIREMENT)
    person: Person | None = optional("person", "Only this person's scenarios; all if not given.", REQUIREMENT)
    kind: Annotated[str, one_of(REDUCTIONS)] = required("kind", "What the other measure is.", CLAIM)
    function: Ref | None = optional(
        "function", "For a redundant control or an interlock: the other function.", DESIGN
    )
    measure: Statement = optional("measure", "For the other kinds: the measure.", CLAIM, NO_CLAIM)
    independence: Credit = optional("independence", "Why the two cannot fail together.", CLAIM, NO_CLAIM)
    positive_disable: Credit = optional(
        "positive disable", "For countering or an interlock: how the control is disabled.", CLAIM, NO_CLAIM
    )


class NotApplicable(Fields):
    """A checklist item that has no bearing on this function."""

    item: ChecklistItem = required("item", "The item.", CLAIM)
    reason: Reason = required("reason", "Why not.", CLAIM)


class Exemption(Fields):
    """An existing system that is kept unchanged (ISO 19014-2, 5.2)."""

    standard: Statement = required("standard", "The earlier standard that it was developed to.", CLAIM)
    usage: Credit = required(
        "usage", "How its use in the field shows the risk to be as low as is practicable.", CLAIM
    )
    design: Statement = required(
        "design", "What identifies the design, such as its drawing and revision.", DESIGN
    )
    verification: Ref = required(
        "verification", "Its validation, tied to that design by `safety-case tested`.", CLAIM
    )


class Instruction(Fields):
    """A passage of the operator's manual. What it has is shown in this order."""

    warning: Text = optional("warning", "A warning.", EDITORIAL, "")
    text: Text = optional("text", "A paragraph.", EDITORIAL, "")
    steps: Many[Text] = optional("steps", "Numbered steps.", EDITORIAL, ())
    picture: Ref | None = optional("picture", "An image file.", EDITORIAL)
    caption: Text = optional("caption", "The words under the picture.", EDITORIAL, "")


class Function(Record):
    """A safety function."""

    kind = "function"
    hazards: Many[HazardOrId] = optional("hazards", "By id or in place. They give the MPLr.", REQUIREMENT, ())
    subsystems: Many[SubsystemOrId] = optional(
        "subsystems", "By id or in place, in series. They give the MPLa.", DESIGN, ()
    )
    safe_state: Description = optional(
        "safe state", "The state that removes the hazard.", REQUIREMENT, NO_CLAIM
    )
    type: Text = optional("type", "What kind of function, such as a stop or an interlock.", REQUIREMENT, "")
    trigger: Text = optional("trigger", "What sets it off.", REQUIREMENT, "")
    reaction: Text = optional("reaction", "What it then does.", REQUIREMENT, "")
    failure: Annotated[str, one_of(["on-demand", "uncommanded"])] | None = optional(
        "failure", "The failure it guards against.", REQUIREMENT
    )
    modes: Many[Text] = optional("modes", "The operating modes in which it is active.", REQUIREMENT, ())
    demand_rate: Description = optional("demand rate", "How often it is called on.", REQUIREMENT, NO_CLAIM)
    fault_behaviour: Description = optional(
        "fault behaviour", "What the machine does once a fault is detected.", REQUIREMENT, NO_CLAIM
    )
    restart: Description = optional(
        "restart", "How the machine returns to work from the safe state.", REQUIREMENT, NO_CLAIM
    )
    interfaces: Description = optional(
        "interfaces", "What it exchanges with other functions and machines.", REQUIREMENT, NO_CLAIM
    )
    response_time: Duration | None = optional("response time", "From the trigger to the safe state.", DESIGN)
    response_time_assessment: Statement = optional(
        "response time assessment", "Why that is quick enough.", CLAIM, NO_CLAIM
    )
    process_safety_time: Duration | None = optional(
        "process safety time", "From a failure to the harm.", REQUIREMENT
    )
    fail_operational: Flag = optional(
        "fail operational", "It must go on working after a fault.", REQUIREMENT, False
    )
    mutes: Many[Ref] = optional("mutes", "Functions that it mutes or interferes with.", DESIGN, ())
    muting_assessment: Credit = optional(
        "muting assessment", "The assessment that shows a different level for muting.", CLAIM, NO_CLAIM
    )
    conflicts_with: Many[Ref] = optional(
        "conflicts with", "Functions whose safe state conflicts with this one's.", REQUIREMENT, ()
    )
    reductions: Many[Reduction] = optional("reductions", "Other measures that share the risk.", CLAIM, ())
    exempt: Exemption | None = optional("exempt", "For an existing system, in place of an MPLa.", CLAIM)
    not_applicable: Many[NotApplicable] = optional(
        "not applicable", "Checklist items that do not apply.", CLAIM, ()
    )
    operator: Description = optional(
        "operator", "The function in the operator's words, for the manual.", EDITORIAL, NO_CLAIM
    )
    instructions: Many[Instruction] = optional(
        "instructions", "Warnings, steps and pictures that follow `operator`.", EDITORIAL, ()
    )
    tasks: Many[Task] = optional("tasks", "Tasks for the operator's manual.", EDITORIAL, ())

    def pictures(self) -> tuple[Reference, ...]:
        return tuple(each.picture for each in self.instructions if each.picture)

    def links(self) -> list[Link]:
        partners = [reduction.function for reduction in self.reductions if reduction.function]
        return [
            *((hazard, ("hazard",)) for hazard in self.hazards),
            *((subsystem, ("subsystem",)) for subsystem in self.subsystems),
            *((other, ("function",)) for other in (*self.mutes, *self.conflicts_with, *partners)),
        ]
