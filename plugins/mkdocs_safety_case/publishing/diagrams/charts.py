"""The risk graph with a hazard's paths marked, and the bar chart of failure rates."""

import itertools
from collections.abc import Sequence
from functools import lru_cache

from markupsafe import Markup, escape

from mkdocs_safety_case.assessment.achieved.margins import FailureShare
from mkdocs_safety_case.model.messages import Argument, PerHour, formula, listed, msg, plural
from mkdocs_safety_case.model.tables import Status, Table
from mkdocs_safety_case.publishing.diagrams import svg

_ROW = 20
_MOST_BARS = 20
Path = tuple[str, ...]


def _text(x: float, y: float, text: Argument, anchor: str = "middle", *, bold: bool = False) -> str:
    weight = ' font-weight="bold"' if bold else ""
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}"{weight}>{escape(text)}</text>'


def _branch(route: str, taken: bool) -> str:
    look = f'class="sc-taken" stroke="{svg.MARK}" stroke-width="3"' if taken else f'stroke="{svg.INK}"'
    return f'<path d="{route}" fill="none" {look}/>'


@lru_cache(maxsize=1000)
def risk_graph(table: Table, paths: frozenset[Path]) -> Markup:
    """Draws a risk table as a tree with `paths` marked. Its last parameter gives the columns."""
    *axes, columns = table.parameters.values()
    names = list(table.parameters)
    step = max(svg.text_width(text) for text in (*names[:-1], *itertools.chain(*axes), "S1")) + 34
    cell = max(svg.text_width(text) for text in (*columns, "QM*")) + 22
    rows = list(itertools.product(*axes))
    left, top = 14 + step * len(axes), 2 * _ROW

    def middle(prefix: Path) -> float:
        below = [index for index, row in enumerate(rows) if row[: len(prefix)] == prefix]
        return top + ((below[0] + below[-1]) / 2 + 0.5) * _ROW

    shapes = [_text(14 + step * (depth + 0.5), 14, name) for depth, name in enumerate(names[:-1])]
    shapes.append(_text(left + cell * len(columns) / 2, 14, names[-1]))
    shapes += [_text(left + cell * (index + 0.5), top - 6, name) for index, name in enumerate(columns)]
    shapes.append(_branch(f"M2 {middle(()):.0f}h12", True))
    for depth in range(len(axes)):
        for prefix in dict.fromkeys(row[: depth + 1] for row in rows):
            x, y = 14 + step * depth, middle(prefix)
            taken = any(path[: depth + 1] == prefix for path in paths)
            shapes.append(_branch(f"M{x:.0f} {middle(prefix[:-1]):.0f}V{y:.0f}h{step:.0f}", taken))
            shapes.append(_text(x + step / 2, y - 4, prefix[-1], bold=taken))
    for (row_number, row), (column_number, column) in itertools.product(enumerate(rows), enumerate(columns)):
        found, taken = table.cell(*row, column), (*row, column) in paths
        x, y = left + cell * column_number, top + _ROW * row_number
        look = (
            f'class="sc-taken" fill="{svg.PAPER}" stroke="{svg.MARK}" stroke-width="3"'
            if taken
            else f'fill="none" stroke="{svg.INK}"'
        )
        shapes.append(
            f'<rect x="{x + 1:.0f}" y="{y + 1}" width="{cell - 3:.0f}" height="{_ROW - 3}" {look}/>'
        )
        label = f"{found.text}*" if found.status is Status.CONSERVATIVE else found.text
        shapes.append(_text(x + cell / 2, y + 14, label, bold=taken))
    words = (
        msg("{path} gives {result}", path=listed(p, " "), result=table.cell(*p).text) for p in sorted(paths)
    )
    description = listed(words, "; ")
    title = formula("{table}: {paths}", table=table.title, paths=description)
    width = left + max(cell * len(columns), (cell * len(columns) + svg.text_width(names[-1])) / 2) + 4
    return svg.inline("".join(shapes), width, top + _ROW * len(rows) + 4, title, description)


def share_chart(shares: Sequence[FailureShare]) -> Markup:
    """Draws a bar for each part's share of the failure rate. The last parts of a long list share one."""
    bars = [(listed(filter(None, [s.part.part.tag, s.part.part.label]), " "), [s]) for s in shares]
    if len(bars) > _MOST_BARS:
        rest = list(shares[_MOST_BARS - 1 :])
        bars[_MOST_BARS - 1 :] = [(plural("{count} other part", "{count} other parts", len(rest)), rest)]
    percents = [float(sum(each.percent for each in group)) for _, group in bars]
    shapes, words = [], []
    for index, ((name, group), percent) in enumerate(zip(bars, percents, strict=True)):
        y, length = index * 17, max(1.0, percent / max(percents) * 230)
        share, rate = f"{percent:.1f}", PerHour(sum(each.per_hour for each in group))
        shapes += [
            _text(240, y + 12, svg.wrap(str(name), 236, 1)[0], "end"),
            f'<rect class="sc-bar" x="246" y="{y + 2}" width="{length:.0f}" height="12" fill="{svg.MARK}"/>',
            _text(252 + length, y + 12, formula("{share} % ({rate} /h)", share=share, rate=rate), "start"),
        ]
        words.append(formula("{part}: {share} %", part=name, share=share))
    title = msg("Share of the dangerous failure rate, by part")
    return svg.inline("".join(shapes), 610, len(bars) * 17 + 2, title, listed(words, "; "))
