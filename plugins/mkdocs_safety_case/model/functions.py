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
    optional,
    required,
)
from mkdocs_safety_case.model.hardware import SubsystemOrId
from mkdocs_safety_case.model.hazards import HazardOrId, Person
from mkdocs_safety_case.model.record import Link, Record, Task
from mkdocs_safety_case.model.verifications import ChecklistItem

REDUCTIONS = ("redundant-control", "advance-warning", "disablement", "countering", "interlock")


class Reduction(Fields):
    """Another measure that lowers this function's share of a hazard."""

    hazard: Ref = required("One of this function's hazards.")
    person: Person | None = optional("Only this person's scenarios; all if not given.")
    kind: Annotated[str, one_of(REDUCTIONS)] = required("What the other measure is.")
    function: Ref | None = optional("For a redundant control or an interlock: the other function.")
    measure: Statement = optional("For the other kinds: the measure.", NO_CLAIM)
    independence: Credit = optional("Why the two cannot fail together.", NO_CLAIM)
    positive_disable: Credit = optional(
        "For countering or an interlock: how the control is disabled.", NO_CLAIM
    )


class NotApplicable(Fields):
    """A checklist item that has no bearing on this function."""

    item: ChecklistItem = required("The item.")
    reason: Reason = required("Why not.")


class Exemption(Fields):
    """An existing system that is kept unchanged (ISO 19014-2, 5.2)."""

    standard: Statement = required("The earlier standard that it was developed to.")
    usage: Credit = required("How its use in the field shows the risk to be as low as is practicable.")
    design: Statement = required("What identifies the design, such as its drawing and revision.")
    verification: Ref = required("Its validation, tied to that design by `safety-case tested`.")


class Instruction(Fields):
    """A passage of the operator's manual. What it has is shown in this order."""

    warning: Text = optional("A warning.", "")
    text: Text = optional("A paragraph.", "")
    steps: Many[Text] = optional("Numbered steps.", ())
    picture: Ref | None = optional("An image file.")
    caption: Text = optional("The words under the picture.", "")


class Function(Record):
    """A safety function."""

    kind = "function"
    hazards: Many[HazardOrId] = optional("By id or in place. They give the MPLr.", ())
    subsystems: Many[SubsystemOrId] = optional("By id or in place, in series. They give the MPLa.", ())
    safe_state: Description = optional("The state that removes the hazard.", NO_CLAIM)
    type: Text = optional("What kind of function, such as a stop or an interlock.", "")
    trigger: Text = optional("What sets it off.", "")
    reaction: Text = optional("What it then does.", "")
    failure: Annotated[str, one_of(["on-demand", "uncommanded"])] | None = optional(
        "The failure it guards against."
    )
    modes: Many[Text] = optional("The operating modes in which it is active.", ())
    demand_rate: Description = optional("How often it is called on.", NO_CLAIM)
    fault_behaviour: Description = optional("What the machine does once a fault is detected.", NO_CLAIM)
    restart: Description = optional("How the machine returns to work from the safe state.", NO_CLAIM)
    interfaces: Description = optional("What it exchanges with other functions and machines.", NO_CLAIM)
    response_time: Duration | None = optional("From the trigger to the safe state.")
    response_time_assessment: Statement = optional("Why that is quick enough.", NO_CLAIM)
    process_safety_time: Duration | None = optional("From a failure to the harm.")
    fail_operational: Flag = optional("It must go on working after a fault.", False)
    mutes: Many[Ref] = optional("Functions that it mutes or interferes with.", ())
    muting_assessment: Credit = optional("The assessment that shows a different level for muting.", NO_CLAIM)
    conflicts_with: Many[Ref] = optional("Functions whose safe state conflicts with this one's.", ())
    reductions: Many[Reduction] = optional("Other measures that share the risk.", ())
    exempt: Exemption | None = optional("For an existing system, in place of an MPLa.")
    not_applicable: Many[NotApplicable] = optional("Checklist items that do not apply.", ())
    operator: Description = optional("The function in the operator's words, for the manual.", NO_CLAIM)
    instructions: Many[Instruction] = optional("Warnings, steps and pictures that follow `operator`.", ())
    tasks: Many[Task] = optional("Tasks for the operator's manual.", ())

    def pictures(self) -> tuple[Reference, ...]:
        return tuple(each.picture for each in self.instructions if each.picture)

    def links(self) -> list[Link]:
        partners = [reduction.function for reduction in self.reductions if reduction.function]
        return [
            *((hazard, ("hazard",)) for hazard in self.hazards),
            *((subsystem, ("subsystem",)) for subsystem in self.subsystems),
            *((other, ("function",)) for other in (*self.mutes, *self.conflicts_with, *partners)),
        ]
