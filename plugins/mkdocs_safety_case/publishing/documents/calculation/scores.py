"""The CCF and HSR scores, with an input cell for each measure and criterion."""

from mkdocs_safety_case.assessment.results.subsystems import Score
from mkdocs_safety_case.model.hardware import Ccf, Criteria
from mkdocs_safety_case.publishing.documents.calculation.coverage import leave_out
from mkdocs_safety_case.publishing.documents.calculation.expressions import settled
from mkdocs_safety_case.publishing.documents.calculation.grid import AGREEMENT, Column, Entry, Layout, Row
from mkdocs_safety_case.publishing.documents.calculation.inputs import STATE, UNCHANGED, state_formula
from mkdocs_safety_case.publishing.documents.calculation.sources import Sources

_SUBSYSTEM, _ORIGINAL = Column("subsystem", "Subsystem", "", 22), Column("original", "In the case", "", 36)
_ANSWERS = {"claimed": "yes", "not claimed": "no", "not applicable": "n/a"}
CCF = Layout(
    "CCF",
    "Measures against common cause failure: yes or no. Each scores in full or not at all.",
    [
        _SUBSYSTEM,
        *(Column(name, name) for name in Ccf.known_keys()),
        Column("score", "Score (points)", "ISO 13849-1, Annex F", compared=True),
        AGREEMENT,
        STATE,
        _ORIGINAL,
    ],
)
HSR = Layout(
    "HSR",
    "Hydraulic system robustness: yes, no or n/a. Its DC counts in category 2M only.",
    [
        _SUBSYSTEM,
        *(Column(name.upper(), name.upper(), "", 6) for name in Criteria.known_keys()),
        Column("met", "Points met, t"),
        Column("aside", "Points not applicable, q"),
        Column("score", "Score (%)", "ISO 19014-2, 7.4.2", compared=True),
        AGREEMENT,
        Column("dc", "DC earned (%)", "ISO 19014-2, Table 2"),
        STATE,
        _ORIGINAL,
    ],
)


class Scores:
    def __init__(self, sources: Sources) -> None:
        self.sources = sources
        self.rows: dict[tuple[Layout, str], Row] = {}

    def ccf(self, subsystem: str, score: Score) -> Row:
        if (CCF, subsystem) not in self.rows:
            row = self._answers(CCF, subsystem, score, ("yes", "no"))
            row.compare("score", settled(self._points("ccf", score, "yes")), score.total)
        return self.rows[CCF, subsystem]

    def hsr(self, subsystem: str, score: Score) -> Row:
        if (HSR, subsystem) not in self.rows:
            row = self._answers(HSR, subsystem, score, ("yes", "no", "n/a"))
            for key, state in (("met", "claimed"), ("aside", "not applicable")):
                points = sum(line.points for line in score.lines if line.state == state)
                row.calculate(key, settled(self._points("hsr", score, _ANSWERS[state])), points)
            row.compare("score", settled("{met}/(100-{aside})*100"), score.total)
            earned = [
                f"IF({{score}}>{each.at('over')},{each.at('axis0')},0)"
                if each.cells["from"] == "-"
                else f"IF({{score}}>={each.at('from')},{each.at('axis0')},0)"
                for each in self.sources.tables.rows["hsr-dc"].values()
            ]
            row.calculate("dc", f"MAX({','.join(earned)})")
            if by_part := [line.name for line in score.lines if line.answers]:
                what = f"The tool judged HSR {', '.join(by_part)} part by part. Its answers are the inputs."
                leave_out(self.sources.book, subsystem, what)
        return self.rows[HSR, subsystem]

    def _answers(self, layout: Layout, subsystem: str, score: Score, choices: tuple[str, ...]) -> Row:
        answers = {line.name: _ANSWERS[line.state] for line in score.lines}
        row = self.sources.book.add(layout, subsystem=subsystem, original=" ".join(answers.values()))
        row.cells |= {name: Entry(answer, choices) for name, answer in answers.items()}
        cells = [f"{{{name}}}" for name in answers]
        known = "+".join(f'EXACT({cells[0]}:{cells[-1]},"{each}")' for each in choices)
        same = '&" "&'.join(cells) + "={original}"
        row.calculate("state", state_formula(f"SUMPRODUCT({known})={len(cells)}", same), UNCHANGED)
        self.rows[layout, subsystem] = row
        return row

    def _points(self, table: str, score: Score, answer: str) -> str:
        points = {line.name: self.sources.tables.at(table, line.name, "points") for line in score.lines}
        return "+".join(f'({{{name}}}="{answer}")*{cell}' for name, cell in points.items())
