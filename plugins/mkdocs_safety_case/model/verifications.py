"""Verifications, and the checklist of what no calculation shows."""

from typing import Annotated

from pydantic import Field, InstanceOf
from pydantic.json_schema import SkipJsonSchema

from mkdocs_safety_case.model.fields import Date, Fields, Many, Ref, Reference, Text, one_of
from mkdocs_safety_case.model.keys import REQUIRED, administrative, claim
from mkdocs_safety_case.model.messages import msg
from mkdocs_safety_case.model.record import Link, Record

# Item: (what has to be shown, clause of ISO 19014-2)
CHECKLIST = {
    "environment": (msg("Works in the expected environment"), "7.1"),
    "fault-analysis": (msg("Faults were analysed"), "7.1, 7.2.1"),
    "systematic-failures": (msg("Systematic failures are controlled"), "7.1"),
    "safety-principles": (msg("Safety principles are followed"), "7.5.1"),
    "interaction": (msg("Other functions do not disturb it"), "7.1"),
    "fpga-asic": (msg("FPGA and ASIC design is assessed"), "7.1"),
    "conflicting-signals": (msg("Conflicting signals are handled"), "6.2"),
    "loss-of-energy": (msg("Loss of energy is handled"), "6.2"),
    "synchronisation": (msg("Loss of synchronisation is handled"), "6.2"),
}
# Under rule set 2 these apply to every function (7.1, 7.2.1).
ALWAYS_APPLICABLE = ("environment", "fault-analysis")
# After a function's id and a slash, it stands for all its planned tests.
ALL_TESTS = "*"
# Starts the label of a stamp's item for the design that an exemption names.
EXEMPT_DESIGN = "the exempt design of "
ChecklistItem = Annotated[str, one_of(CHECKLIST)]
_SYNONYMS = {"pass": "passed", "fail": "failed", "planned": "open", "pending": "open"}
Outcome = Annotated[str, one_of(["passed", "failed", "open"], (), **_SYNONYMS)]


class Junit(Fields):
    """Takes the result from a JUnit XML file."""

    file: Ref = claim("file", "The report.", REQUIRED)
    tests: Many[Text] = claim("tests", "Test names, alone or as `class.name`; every test if not given.", ())


class CarryOver(Fields):
    """A result that was kept after the design changed (ISO 19014-2, 5.2)."""

    by: Text = administrative("by", "Who decided that.", REQUIRED)
    date: Date = administrative("date", "When.", REQUIRED)
    reason: Text = administrative("reason", "Why the result still holds.", REQUIRED)
    changes: Many[Text] = administrative("changes", "What had changed.", ())


class DesignStamp(Fields):
    """Written by `safety-case tested`."""

    machine: Text = administrative("machine", "In the library: the machine that it holds for.", "")
    by: Text = administrative("by", "Who tied the result to the design.", REQUIRED)
    date: Date = administrative("date", "When.", REQUIRED)
    hash: Text = administrative(
        "hash", "The format version, and the SHA-256 of the design and of this stamp's lists.", REQUIRED
    )
    reports: Many[Text] = administrative("reports", "A short hash of each evidence file.", ())
    superseded: Many[Text] = administrative("superseded", "The same for the reports of earlier designs.", ())
    carried_over: Many[CarryOver] = administrative(
        "carried over", "Each time that the result was kept after a change.", ()
    )
    covers: Many[Text] = administrative("covers", "A short hash of each item, to name what changes.", ())


class Verification(Record):
    """A test, analysis or inspection, with its evidence."""

    kind = "verification"
    verifies: Many[Ref] = claim(
        "verifies",
        "The functions, hazards, subsystems, components or planned tests that it checks.",
        REQUIRED,
    )
    covers: Many[ChecklistItem] = claim(
        "covers", "The checklist items that it closes for those functions.", ()
    )
    method: Annotated[str, one_of(["test", "analysis", "inspection"])] | None = claim(
        "method", "How it is checked."
    )
    result: Outcome | None = claim("result", "Open if not given. With `junit`, the worse of the two counts.")
    date: Date | None = claim("date", "When it was done.")
    by: Text = claim("by", "Who did it.", "")
    evidence: Many[Ref] = claim("evidence", "Files in the project.", ())
    junit: Junit | None = claim("JUnit", "A test report that gives the result.")
    tested: Many[DesignStamp] = administrative("tested", "The design that the result holds for.", ())

    # The planned tests that it names, with their functions if named too. `verifies` then has only records.
    planned: SkipJsonSchema[tuple[InstanceOf[Reference], ...]] = Field(
        default=(), validation_alias="Planned", repr=False
    )

    def names_only_single_tests_of(self, function_id: str) -> bool:
        names = {each.id for each in self.planned if each.id.partition("/")[0] == function_id}
        return bool(names) and not names & {function_id, f"{function_id}/{ALL_TESTS}"}

    def files(self) -> tuple[Reference, ...]:
        return self.evidence_files + super().files()

    @property
    def evidence_files(self) -> tuple[Reference, ...]:
        return self.evidence + ((self.junit.file,) if self.junit else ())

    def links(self) -> list[Link]:
        return [(target, ("function", "hazard", "subsystem", "component")) for target in self.verifies]
