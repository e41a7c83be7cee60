"""A function's logic diagram: its subsystems in series and in parallel, each in a box."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.subsystem_results import ChannelResult, PartResult, SubsystemResult
from mkdocs_safety_case.model.display import figure, percent, rate
from mkdocs_safety_case.model.hardware import ROLES
from mkdocs_safety_case.publishing.addresses import Addresses, address
from mkdocs_safety_case.publishing.diagrams import svg
from mkdocs_safety_case.publishing.diagrams.canvas import LAYOUT, Box, Canvas, Point
from mkdocs_safety_case.publishing.diagrams.engine import Diagram
from mkdocs_safety_case.publishing.diagrams.svg import LINE_HEIGHT, text_width, wrap
from mkdocs_safety_case.publishing.verdicts import kind_text

BLOCK_WIDTH = 166
LEAD = 24
_COLUMN_GAP = 32
_STACK_GAP = 16
_ROW_GAP = 44
_CAPTION = 16
_TEST_ROLES = {"input": "Test input", "logic": "Test equipment", "output": "Test output"}
Columns = list[list[PartResult]]


@dataclass(frozen=True, slots=True)
class _Stack:
    """The boxes of one column: in series from the top down, or all in parallel."""

    boxes: list[Box]
    is_parallel: bool

    @property
    def entries(self) -> list[Point]:
        return [box.left for box in (self.boxes if self.is_parallel else self.boxes[:1])]

    @property
    def exits(self) -> list[Point]:
        return [box.right for box in (self.boxes if self.is_parallel else self.boxes[-1:])]


Stacks = list[_Stack]


def block_height(lines: tuple[str, ...]) -> float:
    return math.ceil(len(lines) * LINE_HEIGHT / 2) * 2 + 12


def _block_lines(result: PartResult, shows_dc: bool) -> tuple[str, ...]:
    part = result.part
    role = (
        _TEST_ROLES.get(part.role or "")
        if result.channel == "test_channel"
        else (part.role or "").capitalize()
    )
    heading = " · ".join(filter(None, [role, part.tag if part.name else ""]))
    name = part.label if part.qty == 1 else f"{part.qty} × {part.label}"
    if result.excluded:
        figures = "Fault excluded"
    elif result.mttfd is None:
        figures = result.mttfd_working or "No valid data"
    else:
        figures = f"MTTFd {figure(result.mttfd)} y"
        if shows_dc:
            figures += f" · DC {percent(result.dc)}"
    room = BLOCK_WIDTH - 10
    fitting = (figures,) if text_width(figures) <= BLOCK_WIDTH else tuple(figures.split(" · "))
    block = wrap(f"In parallel: {result.block}", room, 2) if result.block else ()
    return (*wrap(heading, room, 2), *wrap(name, room), *fitting, *block)


def _columns(channel: ChannelResult) -> Columns:
    """A part with no role follows the one before it; with no roles at all, parts fill the columns."""
    parts = channel.parts
    roles = [result.part.role for result in parts if result.part.role]
    if not roles:
        depth = math.ceil(len(parts) / len(ROLES))
        return [list(parts[index * depth : (index + 1) * depth]) for index in range(len(ROLES))]
    columns: Columns = [[] for _ in ROLES]
    role = roles[0]
    for result in parts:
        role = result.part.role or role
        columns[ROLES.index(role)].append(result)
    return columns


def _with_blocks_apart(columns: Columns) -> list[Columns]:
    """For each role, its parts in series and then each block that starts in it, as columns of their own."""
    roles: list[Columns] = [[[result for result in column if not result.block]] for column in columns]
    blocks: dict[str, list[PartResult]] = {}
    for role, column in zip(roles, columns, strict=True):
        for result in (result for result in column if result.block):
            if result.block not in blocks:
                role.append(blocks.setdefault(result.block, []))
            blocks[result.block].append(result)
    return [[column for column in role if column] for role in roles]


def _grids(channels: list[ChannelResult]) -> list[Columns]:
    """As many columns for each channel, so that the roles line up."""
    rows = [_with_blocks_apart(_columns(channel)) for channel in channels]
    widths = [max(map(len, role)) for role in zip(*rows, strict=True)]
    return [
        [
            role[index] if index < len(role) else []
            for role, width in zip(row, widths, strict=True)
            for index in range(width)
        ]
        for row in rows
    ]


def draw_channels(result: SubsystemResult, link_of: Callable[[PartResult], str]) -> Canvas:
    channels = [channel for channel in result.channels if channel.parts]
    grids = _grids(channels)
    canvas = Canvas(width=2 * LEAD + len(grids[0]) * (BLOCK_WIDTH + _COLUMN_GAP) - _COLUMN_GAP)
    rows: list[Stacks] = []
    first_gap = _CAPTION if len(channels) > 1 else 0
    for channel, grid in zip(channels, grids, strict=True):
        top = canvas.height + (_ROW_GAP if rows else first_gap)
        if len(channels) > 1:
            canvas.boxes.append(Box(LEAD, top - _CAPTION, 120, _CAPTION - 2, (channel.title,), "sc-caption"))
        rows.append(_draw_row(grid, top, link_of, canvas))
    functional = [row for channel, row in zip(channels, rows, strict=True) if channel.key != "test_channel"]
    _draw_ends(functional or rows, canvas)
    if result.kind == "exempt":
        # No monitoring has been shown for it.
        return canvas
    if len(functional) == 2 and not result.subsystem.operator_switched:
        _draw_cross_monitoring(*functional, canvas=canvas)
    elif len(rows) > len(functional) > 0:
        _draw_monitoring(*rows, canvas=canvas)
    return canvas


def _draw_row(columns: Columns, top: float, link_of: Callable[[PartResult], str], canvas: Canvas) -> Stacks:
    texts = [
        [_block_lines(result, result.channel != "test_channel") for result in column] for column in columns
    ]
    heights = [max(map(block_height, level)) for level in itertools.zip_longest(*texts, fillvalue=())]
    tops = list(itertools.accumulate((height + _STACK_GAP for height in heights), initial=top))
    stacks = []
    for index, column in enumerate(columns):
        x = LEAD + index * (BLOCK_WIDTH + _COLUMN_GAP)
        stack = [
            Box(
                x,
                tops[depth],
                BLOCK_WIDTH,
                heights[depth],
                texts[index][depth],
                "sc-excluded" if result.excluded else "sc-block",
                link_of(result),
            )
            for depth, result in enumerate(column)
        ]
        is_parallel = any(result.block for result in column)
        for upper, lower in () if is_parallel else itertools.pairwise(stack):
            canvas.connect(upper.bottom, lower.top)
        canvas.boxes += stack
        stacks += [_Stack(stack, is_parallel)] if stack else []
    for before, after in itertools.pairwise(stacks):
        for start, end in itertools.product(before.exits, after.entries):
            canvas.connect(*_elbow(start, end, end[0] - _COLUMN_GAP / 2))
    canvas.height = tops[-1] - _STACK_GAP
    return stacks


def _elbow(start: Point, end: Point, x: float) -> list[Point]:
    return [start, (x, start[1]), (x, end[1]), end]


def _draw_ends(rows: list[Stacks], canvas: Canvas) -> None:
    canvas.entry, canvas.exit = rows[0][0].entries[0][1], rows[0][-1].exits[0][1]
    for row in rows:
        for end in row[0].entries:
            canvas.connect(*_elbow((0, canvas.entry), end, LEAD / 2 - 2))
        for start in row[-1].exits:
            canvas.connect(*_elbow(start, (canvas.width, canvas.exit), canvas.width - LEAD / 2), arrows=0)


def _between(upper: Box, lower: Box) -> list[Point]:
    """Down to a level above the lower row's caption, across, and down again to the right of that caption."""
    level = lower.y - _ROW_GAP + 14
    start, end = upper.bottom[0] + 30, lower.top[0] + 30
    return [(start, upper.bottom[1]), (start, level), (end, level), (end, lower.y)]


def _logic_of(row: Stacks) -> list[Box]:
    return row[(len(row) - 1) // 2].boxes


def _draw_cross_monitoring(first: Stacks, second: Stacks, *, canvas: Canvas) -> None:
    lower = _logic_of(second)[0]
    upper = next((stack.boxes for stack in first if stack.boxes[0].x == lower.x), _logic_of(first))[-1]
    canvas.connect(*_between(upper, lower), arrows=2, dashed=True)
    caption_y = lower.y - _ROW_GAP + (8 if upper.x == lower.x else 15)
    canvas.boxes.append(Box(lower.top[0] - 58, caption_y, 88, 14, ("cross monitoring",), "sc-caption"))


def _draw_monitoring(functional: Stacks, test: Stacks, *, canvas: Canvas) -> None:
    equipment = _logic_of(test)[0]
    stems = [_between(stack.boxes[-1], equipment) for stack in functional]
    *_, junction, tip = stems[0]
    reach = [stem[1][0] for stem in stems] + [junction[0]]
    for stem in stems:
        canvas.connect(*stem[:2], arrows=0, dashed=True)
    canvas.connect((min(reach), junction[1]), (max(reach), junction[1]), arrows=0, dashed=True)
    canvas.connect(junction, tip, dashed=True)
    canvas.boxes.append(Box(junction[0] + 5, junction[1] + 2, 62, 14, ("monitoring",), "sc-caption"))


# A longer series goes on in the next row, so that the text stays legible on a page.
_ROW_WIDTH = 700
_GAP = 20
_PADDING = 12


def logic_diagram(function: FunctionResult, addresses: Addresses) -> Diagram:
    members = function.chain.members
    if members:
        canvas = _series([_draw(member, function.id, addresses) for member in members])
    else:
        canvas = Canvas(boxes=[Box(0, 0, BLOCK_WIDTH, 20, ("There are no subsystems.",), "sc-caption")])
    description = " Then ".join(map(_in_words, members))
    return Diagram(canvas.source(), LAYOUT, f"Logic diagram of {function.id}", description)


def _status(result: SubsystemResult) -> str:
    if result.kind == "exempt":
        return f"{kind_text(result)} · not rated"
    outcome = "left out" if result.excluded else f"level {result.level}" if result.level else "✗ no level"
    is_alternative = result.category and result.subsystem.alternative_architecture
    return f"{kind_text(result)}{', alternative architecture' if is_alternative else ''} · {outcome}"


def _in_words(result: SubsystemResult) -> str:
    inside = [
        f"{channel.title}: {', '.join(part.part.label for part in channel.parts)}."
        for channel in result.channels
    ]
    inside += [
        f"In parallel: {', '.join(part.part.tag for part in block.parts)}."
        for channel in result.channels
        for block in channel.blocks
    ]
    inside += [f"({_in_words(member)})" for member in result.members]
    return " ".join([f"{result.name}, {_status(result)}.", *inside])


def _draw(result: SubsystemResult, function_id: str, addresses: Addresses) -> Canvas:
    link = addresses.within(function_id, addresses.anchor(result.subsystem))
    members = [_draw(member, function_id, addresses) for member in result.members]
    if members:
        is_parallel = result.subsystem.parallel and not result.subsystem.series
        content = _parallel(members) if is_parallel else _padded(_series(members))
    elif result.parts:
        content = draw_channels(result, lambda part: addresses.of_part(function_id, result, part))
    else:
        content = _single_block(
            result, address(addresses.page_of(result.component)) if result.component else link
        )
    return _framed(content, result, link)


def _single_block(result: SubsystemResult, link: str) -> Canvas:
    lines = svg.wrap(result.component.name if result.component else result.name, BLOCK_WIDTH - 10)
    if result.excluded:
        lines += ("Fault excluded",)
    if result.pfhd:
        lines += (f"PFHd {rate(result.pfhd)}",)
    block = Box(
        LEAD,
        0,
        BLOCK_WIDTH,
        block_height(lines),
        lines,
        "sc-excluded" if result.excluded else "sc-block",
        link,
    )
    canvas = Canvas(BLOCK_WIDTH + 2 * LEAD, block.height, block.left[1], block.left[1], [block])
    canvas.connect((0, canvas.entry), block.left)
    canvas.connect(block.right, (canvas.width, canvas.exit), arrows=0)
    return canvas


def _framed(content: Canvas, result: SubsystemResult, link: str) -> Canvas:
    room = content.width - 20
    title = result.id if result.name == result.id else f"{result.id}: {result.name}"
    lines = (*svg.wrap(title, room, 3), *svg.wrap(_status(result), room))
    top = block_height(lines)
    height = top + content.height + _PADDING
    style = "sc-group" if result.level or result.excluded or result.kind == "exempt" else "sc-failed"
    canvas = Canvas(content.width, height, content.entry + top, content.exit + top)
    canvas.boxes.append(Box(0, 0, content.width, height, (), style))
    canvas.boxes.append(Box(10, 4, room, top - 10, lines, "sc-title", link))
    canvas.place(content, 0, top)
    return canvas


def _padded(content: Canvas) -> Canvas:
    canvas = Canvas(content.width + 2 * _PADDING, entry=content.entry, exit=content.exit)
    canvas.place(content, _PADDING, 0)
    canvas.connect((0, canvas.entry), (_PADDING, canvas.entry), arrows=0)
    canvas.connect((canvas.width - _PADDING, canvas.exit), (canvas.width, canvas.exit), arrows=0)
    return canvas


def _parallel(branches: list[Canvas]) -> Canvas:
    width = max(branch.width for branch in branches) + 2 * LEAD
    canvas = Canvas(width, entry=branches[0].entry, exit=branches[0].exit)
    split, join = LEAD / 2, width - LEAD / 2
    for branch in branches:
        top = canvas.height and canvas.height + _PADDING
        canvas.place(branch, LEAD, top)
        entry, leaving = top + branch.entry, top + branch.exit
        canvas.connect((0, canvas.entry), (split, canvas.entry), (split, entry), (LEAD, entry), arrows=0)
        canvas.connect(
            (LEAD + branch.width, leaving),
            (join, leaving),
            (join, canvas.exit),
            (width, canvas.exit),
            arrows=0,
        )
    return canvas


def _series(members: list[Canvas]) -> Canvas:
    canvas = Canvas(entry=members[0].entry)
    margin = _GAP / 2
    x, top, end = margin, 0.0, (0.0, canvas.entry)
    for member in members:
        route = [(x - margin, end[1])]
        if x > margin and x + member.width > _ROW_WIDTH:
            x, top = margin, canvas.height + _GAP + 4
            route = [
                (end[0] + margin, end[1]),
                (end[0] + margin, top - _GAP / 2 - 2),
                (0, top - _GAP / 2 - 2),
            ]
        canvas.place(member, x, top)
        canvas.connect(end, *route, (x - margin, top + member.entry), (x, top + member.entry), arrows=0)
        end = (x + member.width, top + member.exit)
        x += member.width + _GAP
    canvas.width, canvas.exit = canvas.width + margin, end[1]
    canvas.connect(end, (canvas.width, canvas.exit), arrows=0)
    return canvas
