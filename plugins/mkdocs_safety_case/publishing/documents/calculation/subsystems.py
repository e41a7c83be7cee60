"""Gives each subsystem its rows once, however many functions use it."""

from collections.abc import Hashable, Iterator
from fractions import Fraction

from mkdocs_safety_case.assessment.results.subsystems import SubsystemResult
from mkdocs_safety_case.publishing.documents.calculation.categories import add_design, limit_for
from mkdocs_safety_case.publishing.documents.calculation.coverage import leave_out, why_not_covered
from mkdocs_safety_case.publishing.documents.calculation.grid import Row
from mkdocs_safety_case.publishing.documents.calculation.groups import add_group
from mkdocs_safety_case.publishing.documents.calculation.parts import Parts
from mkdocs_safety_case.publishing.documents.calculation.ratings import add_rating
from mkdocs_safety_case.publishing.documents.calculation.scores import Scores
from mkdocs_safety_case.publishing.documents.calculation.sources import Sources
from mkdocs_safety_case.publishing.documents.calculation.units import add_bought_in, add_exclusion


class Subsystems:
    def __init__(self, sources: Sources) -> None:
        self.book, self.parts, self.scores = sources.book, Parts(sources), Scores(sources)
        self.rows: dict[Hashable, Row | None] = {}

    def row_of(self, result: SubsystemResult, process_safety_time: Fraction | None) -> Row | None:
        """That of its level. None, if the formulas do not cover it or something in it."""
        members = [] if result.kind == "exempt" else list(result.members)
        rows = [self.row_of(member, process_safety_time) for member in members]
        limit, errors = limit_for(result.subsystem, process_safety_time), _errors_of(result)
        key = result.id, limit, errors, tuple(rows)
        if key not in self.rows:
            reasons = why_not_covered(result)
            if lacking := [member.id for member, row in zip(members, rows, strict=True) if row is None]:
                reasons.append(f"Its level is not calculated, since it rests on {', '.join(lacking)}.")
            for reason in reasons:
                leave_out(self.book, result.id, reason)
            self.rows[key] = None if reasons else self._add(result, process_safety_time)
        return self.rows[key]

    def _add(self, result: SubsystemResult, process_safety_time: Fraction | None) -> Row:
        if result.category:
            limit = limit_for(result.subsystem, process_safety_time)
            return add_rating(self.book, add_design(self.parts, self.scores, result, result.category, limit))
        if result.declared:
            return add_bought_in(self.parts, result, result.declared)
        if result.kind == "excluded":
            return add_exclusion(self.parts, result)
        members = _opened(result) if result.kind == "series" else result.members
        rows = [self.row_of(member, process_safety_time) for member in members]
        return add_group(self.book, result, list(filter(None, rows)))


def _errors_of(result: SubsystemResult) -> tuple[str, ...]:
    """They may differ from one function to the next."""
    return tuple(finding.message for finding in result.findings if finding.is_error)


def _opened(series: SubsystemResult) -> Iterator[SubsystemResult]:
    for member in series.members:
        yield from _opened(member) if member.kind == "series" else [member]
