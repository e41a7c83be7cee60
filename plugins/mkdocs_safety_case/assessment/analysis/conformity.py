"""Where each item of the conformity index is answered. It declares no conformity."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from mkdocs_safety_case.assessment.analysis.conformity_checks import ARISES, CHECKS
from mkdocs_safety_case.assessment.results.machines import MachineResult
from mkdocs_safety_case.model.claims.claim import read_statement
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding, Severity
from mkdocs_safety_case.model.machine import Answer
from mkdocs_safety_case.standards.requirements import Item, requirement_named

State = Literal["open", "in this file", "outside document", "not applicable", "nothing recorded"]
_FAILED = "Failed"


@dataclass(frozen=True, slots=True)
class Gap:
    """What is open, and the ids of the records or the tags that it is open for."""

    text: str
    names: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class IndexLine:
    item: Item
    state: State
    answers: tuple[Answer, ...] = ()
    gaps: tuple[Gap, ...] = ()


def _fault_of(answer: Answer, item: Item, machine: MachineResult) -> str:
    if answer.not_applicable.text:
        if not item.may_not_apply:
            return "it applies to every machine, or the case itself shows whether it does"
        if item.applies_with and ARISES[item.applies_with](machine):
            return f"it is set aside, and the machine's parts have {item.applies_with}"
        if answer.number.text or answer.revision:
            return "it has both a document and 'not_applicable'"
        return "" if answer.not_applicable.justified else "'not_applicable' needs a reason"
    # A revision may be 0, 1 or X, which elsewhere are a no, a tick and a placeholder.
    revision = re.fullmatch(r"\w", answer.revision) or read_statement(answer.revision).justified
    return "" if answer.number.justified and revision else "its document needs a number and a revision"


def answer_findings(machine: MachineResult) -> Iterator[Finding]:
    for answer in machine.machine.conformity:
        for name in answer.items:
            if (item := requirement_named(name.id)) and (fault := _fault_of(answer, item, machine)):
                message = f"The item {item.id} of the conformity index stays open: {fault}."
                yield Code.DOCUMENT_INCOMPLETE.at(answer.at(), message, machine.id)


class Index:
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
            return IndexLine(item, "open", answers, (Gap("No function is assessed"),))
        if item.arises and not ARISES[item.arises](self._machine):
            return IndexLine(item, "outside document" if documents else "nothing recorded", documents)
        gaps = list(self._gaps(item))
        if gaps and (item.calculated or not documents or any(gap.text == _FAILED for gap in gaps)):
            missing = [Gap(f"Not named: {item.outside}")] if item.outside and not answers else []
            return IndexLine(item, "open", answers, (*gaps, *missing))
        if answers:
            return IndexLine(
                item, "outside document" if documents else "not applicable", answers, tuple(gaps)
            )
        if item.outside:
            return IndexLine(item, "open", (), (Gap(f"Not named: {item.outside}"),))
        return IndexLine(item, "in this file")

    def _gaps(self, item: Item) -> Iterator[Gap]:
        machine = self._machine
        if item.check:
            if item.check not in self._checked:
                self._checked[item.check] = [
                    Gap(text, tuple(names)) for text, names in CHECKS[item.check](machine) if names
                ]
            yield from self._checked[item.check]
        failed = [
            name
            for name, each in machine.verifications.items()
            if each.outcome == "failed" and item.checklist in each.verification.covers
        ]
        if failed:
            yield Gap(_FAILED, tuple(failed))
        unclosed = [
            name
            for name, lines in machine.checklists.items()
            if item.checklist and any(each.item == item.checklist and each.state == "open" for each in lines)
        ]
        if unclosed:
            yield Gap("No evidence", tuple(unclosed))
        for code in item.codes:
            for is_waived, words in ((False, "Finding"), (True, "Waived warning")):
                if names := self._found.get((code, is_waived)):
                    yield Gap(f"{words} {code}", tuple(dict.fromkeys(names)))
