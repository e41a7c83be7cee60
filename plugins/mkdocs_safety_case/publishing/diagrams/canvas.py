"""Boxes and lines at fixed places, written as DOT.

Graphviz's own ranking can swap channels and cannot wrap a long series, so a logic diagram is
placed on a grid and Graphviz draws it where it stands.
"""

import itertools
from dataclasses import dataclass, field, replace
from functools import cache

import graphviz

from mkdocs_safety_case.publishing.diagrams.svg import ALARM, FONT_SIZE, INK, PAPER


def node(
    name: str, lines: tuple[str, ...], width: float, height: float, link: str, style: str, end: str = "\\n"
) -> str:
    """A box as a line of DOT. `end` aligns the text, and `link` is percent-encoded already."""
    # Graphviz reads backslashes and entities in a label.
    text = "".join(graphviz.escape(line).replace("&", "&amp;") + end for line in lines).replace('"', '\\"')
    href = f' href="{link}"' if link else ""
    return f'{name} [label="{text}" width={width / 72:.3f} height={height / 72:.3f}{href} {style}]'


def digraph(statements: list[str], **settings: str) -> str:
    *opening, closing = _empty_graph(**settings)
    return "".join([*opening, "\n".join(statements), "\n", closing])


@cache
def _empty_graph(**settings: str) -> tuple[str, ...]:
    font = {"fontname": "Helvetica", "fontsize": str(FONT_SIZE)}
    return tuple(
        graphviz.Digraph(
            graph_attr={"bgcolor": "transparent", **settings},
            node_attr={"shape": "box", "fixedsize": "true", "color": INK, **font},
            edge_attr={"color": INK, "arrowsize": "0.6"},
        )
    )


LAYOUT = "nop2"
_ARROW = 6
_STYLES = {
    "sc-block": f'style=filled fillcolor="{PAPER}"',
    "sc-excluded": "style=dashed",
    "sc-group": 'color="#90a4ae"',
    "sc-failed": f'color="{ALARM}" penwidth=2',
    "sc-title": "shape=plaintext margin=0",
    "sc-caption": "shape=plaintext margin=0",
}
Point = tuple[float, float]


@dataclass(frozen=True, slots=True)
class Box:
    """A rectangle with lines of text, placed by its top left corner, in points."""

    x: float
    y: float
    width: float
    height: float
    lines: tuple[str, ...]
    style: str
    link: str = ""

    @property
    def left(self) -> Point:
        return self.x, self.y + self.height / 2

    @property
    def right(self) -> Point:
        return self.x + self.width, self.y + self.height / 2

    @property
    def top(self) -> Point:
        return self.x + self.width / 2, self.y

    @property
    def bottom(self) -> Point:
        return self.x + self.width / 2, self.y + self.height


@dataclass(frozen=True, slots=True)
class Line:
    """A route through points. With one arrow it points at the last, and with two at both ends."""

    points: list[Point]
    arrows: int = 1
    dashed: bool = False


@dataclass
class Canvas:
    """A piece of a logic diagram. The signal enters on the left at `entry`, and leaves at `exit`."""

    width: float = 0
    height: float = 0
    entry: float = 0
    exit: float = 0
    boxes: list[Box] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)

    def connect(self, *points: Point, arrows: int = 1, dashed: bool = False) -> None:
        distinct = [point for point, _ in itertools.groupby(points)]
        if len(distinct) > 1:
            self.lines.append(Line(distinct, arrows, dashed))

    def place(self, other: "Canvas", x: float, y: float) -> None:
        """Copies another canvas into this one, which grows to hold it."""
        self.boxes += [replace(box, x=box.x + x, y=box.y + y) for box in other.boxes]
        self.lines += [replace(each, points=[(a + x, b + y) for a, b in each.points]) for each in other.lines]
        self.width, self.height = max(self.width, x + other.width), max(self.height, y + other.height)

    def source(self) -> str:
        statements = []
        for number, box in enumerate(self.boxes):
            end = "\\n" if box.style in ("sc-block", "sc-excluded") else "\\l"
            centre = _position((box.x + box.width / 2, box.y + box.height / 2))
            style = f'pos="{centre}" class="{box.style}" {_STYLES[box.style]}'
            statements.append(node(f"n{number}", box.lines, box.width, box.height, box.link, style, end))
        for line in self.lines:
            direction, style = ("none", "forward", "both")[line.arrows], "dashed" if line.dashed else "solid"
            statements.append(f'n0 -> n0 [pos="{_spline(line)}" dir={direction} style={style}]')
        return digraph(statements)


def _position(point: Point) -> str:
    return f"{point[0]:.1f},{-point[1]:.1f}"


def _short_of(tip: Point, before: Point) -> Point:
    length = abs(tip[0] - before[0]) + abs(tip[1] - before[1])
    share = min(_ARROW + 1, length) / length
    return tip[0] + (before[0] - tip[0]) * share, tip[1] + (before[1] - tip[1]) * share


def _spline(line: Line) -> str:
    """Straight segments as Bézier curves, cut short for the arrowheads."""
    points, tips = list(line.points), []
    if line.arrows == 2:
        tips.append(f"s,{_position(points[0])}")
        points[0] = _short_of(points[0], points[1])
    if line.arrows:
        tips.append(f"e,{_position(points[-1])}")
        points[-1] = _short_of(points[-1], points[-2])
    corners = [_position(point) for point in points]
    return " ".join(
        [*tips, corners[0], *(f"{start} {end} {end}" for start, end in itertools.pairwise(corners))]
    )
