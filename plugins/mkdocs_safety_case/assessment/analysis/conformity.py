"""Where each item of the conformity index is answered. It declares no conformity."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

from mkdocs_safety_case.assessment.analysis.fault_analysis import (
    FaultSheet,
    assessed_subsystems,
    fault_sheets,
)
from mkdocs_safety_case.assessment.analysis.validation_plan import plan_of
from mkdocs_safety_case.assessment.assurance.provenance import unconfirmed
from mkdocs_safety_case.assessment.required.specification import cover_both_failures
from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.assessment.results.subsystem_results import PartResult, SubsystemResult
from mkdocs_safety_case.model.claims import read_statement
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding, Severity
from mkdocs_safety_case.model.machine import Answer
from mkdocs_safety_case.model.messages import Message, msg
from mkdocs_safety_case.model.spelling import tag_form
from mkdocs_safety_case.standards.requirements import Item, requirement_named

State = Literal["open", "in this file", "outside document", "not applicable", "nothing recorded"]
# Gives the ids of a machine's records that something is true of.
_Search = Callable[[MachineResult], list[str]]


def _any_function(test: Callable[[FunctionResult], object]) -> _Search:
    return lambda machine: [name for name, each in machine.functions.items() if test(each)]


def _assessed_function(test: Callable[[FunctionResult, MachineResult], object]) -> _Search:
    return lambda machine: [f.id for f in machine.functions.values() if not f.exempt and test(f, machine)]


def _any_subsystem(test: Callable[[SubsystemResult], object]) -> _Search:
    return lambda machine: list({each.id: None for each in assessed_subsystems(machine) if test(each)})


def _any_part(test: Callable[[PartResult], object]) -> _Search:
    return _any_subsystem(lambda subsystem: any(map(test, subsystem.parts_or_unit)))


def _any_sheet(test: Callable[[FaultSheet], object]) -> _Search:
    return lambda machine: [sheet.subsystem.id for sheet in fault_sheets(machine) if test(sheet)]


# Whether the machine has the thing that an item is about.
ARISES = {
    "muting": _any_function(lambda each: each.function.mutes),
    "exempt": _any_function(lambda each: each.function.exempt),
    "conflicts": _any_function(lambda each: each.function.conflicts_with),
    "fail-operational": _any_function(lambda each: each.function.fail_operational),
    "designed": _any_subsystem(lambda each: each.category),
    "diagnostics": _any_subsystem(lambda each: each.category and each.category.has_diagnostics),
    "tested": _any_subsystem(lambda each: each.category and each.category.is_tested),
    "redundancy": _any_subsystem(lambda each: each.ccf),
    "parallel": _any_subsystem(
        lambda each: each.kind == "parallel" or each.subsystem.operator_switched or each.subsystem.blocks
    ),
    "alternative": _any_subsystem(lambda each: each.subsystem.alternative_architecture),
    "hsr": _any_subsystem(lambda each: each.hsr or each.subsystem.hsr),
    "bought-in": _any_subsystem(lambda each: each.kind == "bought-in"),
    "software": _any_part(lambda each: each.part.complex or each.part.technology == "electronic"),
    "programs": _any_part(lambda each: each.part.software),
    "well-tried": _any_part(lambda each: each.part.well_tried),
    "exclusions": _any_part(lambda each: each.has_an_exclusion),
}


def _is_met_with_errors(result: FunctionResult, machine: MachineResult) -> bool:
    return result.met and any(finding.is_error for finding in machine.findings_on(result.function))


def _is_one_sided(result: FunctionResult, machine: MachineResult) -> bool:
    others = (machine.functions[each.id].function for each in result.function.conflicts_with)
    return not all(cover_both_failures(result.function, other) for other in others)


def _has_open_tests(result: FunctionResult, machine: MachineResult) -> bool:
    # With no verification the plan need not be made: a function with a subsystem always has a test.
    if result.function.subsystems and not machine.trace.verified_by.get(result.id):
        return True
    return any(line.state != "covered" for line in plan_of(result.id, machine))


# What can leave an item open, by the name that the item gives under `check`: each gap, and who has it.
CHECKS: dict[str, dict[Message, _Search]] = {
    "levels": {
        msg("Not met"): _assessed_function(lambda each, _: not each.met),
        msg("Errors"): _assessed_function(_is_met_with_errors),
        msg("An unconfirmed table"): _assessed_function(
            lambda each, machine: unconfirmed(each.basis, machine.confirmations)
        ),
    },
    "specification": {
        msg("No trigger"): _assessed_function(lambda each, _: not each.function.trigger),
        msg("No reaction"): _assessed_function(lambda each, _: not each.function.reaction),
        msg("No safe state"): _assessed_function(lambda each, _: not each.function.safe_state),
    },
    "reviews": {
        msg("No current review"): _assessed_function(
            lambda each, machine: machine.review_of(each.function).state != "reviewed"
        ),
        msg("Reviewed by an author"): _assessed_function(
            lambda each, machine: machine.review_of(each.function).by_author
        ),
    },
    "validation": {msg("Open planned tests"): _assessed_function(_has_open_tests)},
    "part-conditions": {
        msg("Parts with no environment"): _any_part(lambda each: not each.part.operating_environment),
        msg("Parts with no stress level"): _any_part(lambda each: not each.part.stress_level),
    },
    "tags": {
        msg("Parts with no mark"): _any_part(lambda each: not (each.excluded or tag_form(each.part.tag)))
    },
    "fault-analysis": {
        msg("Parts with no analysis"): _any_sheet(lambda each: each.unanalysed),
        msg("Failure modes with no effect"): _any_sheet(lambda s: any(p.lacking_effects for p in s.parts)),
    },
    "both-failures": {msg("Not both kinds of failure"): _assessed_function(_is_one_sided)},
    "intended-use": {msg("No intended use"): lambda each: [] if each.machine.intended_use else [each.id]},
}


@dataclass(frozen=True, slots=True)
class Gap:
    """What is open, and the ids of the records or the tags that it is open for."""

    text: Message
    names: tuple[str, ...] = ()
    # No document makes up for a failed verification.
    is_failure: bool = False


@dataclass(frozen=True, slots=True)
class IndexLine:
    """One item of the index, with its answers and what is still open."""

    item: Item
    state: State
    answers: tuple[Answer, ...] = ()
    gaps: tuple[Gap, ...] = ()


def _fault_of(answer: Answer, item: Item, machine: MachineResult) -> Message | None:
    """Why an answer does not close its item, if it does not."""
    if answer.not_applicable.text:
        if not item.may_not_apply:
            return msg("it applies to every machine, or the case itself shows whether it does")
        if item.applies_with and ARISES[item.applies_with](machine):
            return msg("it is set aside, and the machine's parts have {feature}", feature=item.applies_with)
        if answer.number.text or answer.revision:
            return msg("it has both a document and 'not_applicable'")
        return None if answer.not_applicable.justified else msg("'not_applicable' needs a reason")
    # A revision may be 0, 1 or X, which elsewhere are a no, a tick and a placeholder.
    revision = re.fullmatch(r"\w", answer.revision) or read_statement(answer.revision).justified
    return None if answer.number.justified and revision else msg("its document needs a number and a revision")


def answer_findings(machine: MachineResult) -> Iterator[Finding]:
    for answer in machine.machine.conformity:
        for name in answer.items:
            if (item := requirement_named(name.id)) and (fault := _fault_of(answer, item, machine)):
                message = msg(
                    "The item {item} of the conformity index stays open: {reason}.",
                    item=item.id,
                    reason=fault,
                )
                about = (item.id, answer.number.text) if answer.number.text else item.id
                yield Code.DOCUMENT_INCOMPLETE.at(answer.at(), message, machine.id, about=about)


class Index:
    """The conformity index of one machine."""

    def __init__(self, machine: MachineResult) -> None:
        self._machine = machine
        self._answers: dict[str, list[Answer]] = defaultdict(list)
        for answer in machine.machine.conformity:
            for item in filter(None, (requirement_named(name.id) for name in answer.items)):
                known = self._answers[item.id]
                # A model's own answers come first, and take the place of its base's.
                if not known or known[0].at().file == answer.at().file:
                    known.append(answer)
        self._found: dict[tuple[str, bool], list[str]] = defaultdict(list)
        findings = [(each, False) for each in machine.findings if each.severity is not Severity.NOTE]
        for finding, is_waived in (*findings, *((each.finding, True) for each in machine.waived)):
            self._found[finding.code, is_waived].append(finding.record or machine.id)
        self._checked: dict[str, list[Gap]] = {}

    def line_of(self, item: Item) -> IndexLine:
        written = self._answers.get(item.id, [])
        answers = () if any(_fault_of(answer, item, self._machine) for answer in written) else tuple(written)
        documents = tuple(answer for answer in answers if not answer.not_applicable)
        if item.sections and not (self._machine.case.readable and self._machine.functions):
            return IndexLine(item, "open", answers, (Gap(msg("No function is assessed")),))
        if item.arises and not ARISES[item.arises](self._machine):
            return IndexLine(item, "outside document" if documents else "nothing recorded", documents)
        gaps = tuple(self._gaps(item))
        if item.outside and not answers:
            return IndexLine(
                item, "open", (), (*gaps, Gap(msg("Not named: {document}", document=item.outside)))
            )
        if gaps and (item.calculated or not documents or any(gap.is_failure for gap in gaps)):
            return IndexLine(item, "open", answers, gaps)
        if answers:
            return IndexLine(item, "outside document" if documents else "not applicable", answers, gaps)
        return IndexLine(item, "in this file")

    def _gaps(self, item: Item) -> Iterator[Gap]:
        machine = self._machine
        if item.check:
            if item.check not in self._checked:
                gaps = (Gap(text, tuple(search(machine))) for text, search in CHECKS[item.check].items())
                self._checked[item.check] = [gap for gap in gaps if gap.names]
            yield from self._checked[item.check]
        failed = [
            name
            for name, each in machine.verifications.items()
            if each.outcome == "failed" and item.checklist in each.verification.covers
        ]
        if failed:
            yield Gap(msg("Failed"), tuple(failed), is_failure=True)
        unclosed = [
            name
            for name, lines in machine.checklists.items()
            if item.checklist and any(each.item == item.checklist and each.state == "open" for each in lines)
        ]
        if unclosed:
            yield Gap(msg("No evidence"), tuple(unclosed))
        for code in item.codes:
            if names := self._found.get((code, False)):
                yield Gap(msg("Finding {code}", code=code), tuple(dict.fromkeys(names)))
            if names := self._found.get((code, True)):
                yield Gap(msg("Waived warning {code}", code=code), tuple(dict.fromkeys(names)))
