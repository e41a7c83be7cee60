"""A function's logic diagram: its subsystems in series and in parallel, each in a box."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

from mkdocs_safety_case.assessment.results.function_results import FunctionResult
from mkdocs_safety_case.assessment.results.subsystem_results import ChannelResult, PartResult, SubsystemResult
from mkdocs_safety_case.model.hardware import ROLES
from mkdocs_safety_case.model.messages import (
    Argument,
    Figure,
    Message,
    Percent,
    PerHour,
    formula,
    listed,
    msg,
    sentences,
)
from mkdocs_safety_case.publishing.addresses import Addresses, address
from mkdocs_safety_case.publishing.diagrams.canvas import LAYOUT, Box, Canvas, Point
from mkdocs_safety_case.publishing.diagrams.engine import Diagram
from mkdocs_safety_case.publishing.diagrams.svg import LINE_HEIGHT, text_width, wrap
from mkdocs_safety_case.publishing.verdicts import kind_text

_BLOCK_WIDTH = 166
_LEAD = 24
_COLUMN_GAP = 32
_STACK_GAP = 16
_ROW_GAP = 44
_CAPTION = 16
# A longer series goes on in the next row, so that the text stays legible on a page.
_ROW_WIDTH = 700
_GAP = 20
_PADDING = 12
_ROLES = {"input": msg("Input"), "logic": msg("Logic"), "output": msg("Output")}
_TEST_ROLES = {"input": msg("Test input"), "logic": msg("Test equipment"), "output": msg("Test output")}
_EXCLUDED = msg("Fault excluded")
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


def _caption(x: float, y: float, width: float, text: Argument, height: float = 14) -> Box:
    return Box(x, y, width, height, (str(text),), "sc-caption")


def _block_height(lines: tuple[str, ...]) -> float:
    return math.ceil(len(lines) * LINE_HEIGHT / 2) * 2 + 12


def _block_lines(result: PartResult) -> tuple[str, ...]:
    """The text in a part's box: its role and tag, its name, its figures, and its parallel block."""
    part, tests = result.part, result.channel == "test_channel"
    role = (_TEST_ROLES if tests else _ROLES).get(part.role or "")
    heading = listed(filter(None, [role, part.tag if part.name else ""]), " · ")
    name = part.label if part.qty == 1 else formula("{qty} × {part}", qty=part.qty, part=part.label)
    if result.mttfd is None:
        figures = [_EXCLUDED if result.excluded else result.mttfd_working or msg("No valid data")]
    else:
        figures = [msg("MTTFd {years} y", years=Figure(result.mttfd))]
        figures += [] if tests else [formula("DC {dc}", dc=Percent(result.dc))]
    in_one_line, room = str(listed(figures, " · ")), _BLOCK_WIDTH - 10
    fitting = [in_one_line] if text_width(in_one_line) <= _BLOCK_WIDTH else map(str, figures)
    block = wrap(str(msg("In parallel: {block}", block=result.block)), room, 2) if result.block else ()
    return (*wrap(str(heading), room, 2), *wrap(str(name), room), *fitting, *block)


def _columns(channel: ChannelResult) -> Columns:
    """A channel's parts by role. One with none follows the one before it; if none has one, they spread."""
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
    """The columns of each channel. All have as many, so that the roles line up."""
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
    """Draws a subsystem's channels one below the other, with the monitoring between them."""
    channels = [channel for channel in result.channels if channel.parts]
    grids = _grids(channels)
    canvas = Canvas(width=2 * _LEAD + len(grids[0]) * (_BLOCK_WIDTH + _COLUMN_GAP) - _COLUMN_GAP)
    rows: list[Stacks] = []
    first_gap = _CAPTION if len(channels) > 1 else 0
    for channel, grid in zip(channels, grids, strict=True):
        top = canvas.height + (_ROW_GAP if rows else first_gap)
        if len(channels) > 1:
            canvas.boxes.append(_caption(_LEAD, top - _CAPTION, 120, channel.title))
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
    """Draws one channel, and gives the columns that have a part."""
    texts = [list(map(_block_lines, column)) for column in columns]
    heights = [max(map(_block_height, level)) for level in itertools.zip_longest(*texts, fillvalue=())]
    tops = list(itertools.accumulate((height + _STACK_GAP for height in heights), initial=top))
    stacks = []
    for index, column in enumerate(columns):
        x = _LEAD + index * (_BLOCK_WIDTH + _COLUMN_GAP)
        stack = [
            Box(x, y, _BLOCK_WIDTH, height, lines, _style(result), link_of(result))
            for result, lines, y, height in zip(column, texts[index], tops, heights, strict=False)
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


def _style(result: PartResult | SubsystemResult) -> str:
    return "sc-excluded" if result.excluded else "sc-block"


def _elbow(start: Point, end: Point, x: float) -> list[Point]:
    return [start, (x, start[1]), (x, end[1]), end]


def _draw_ends(rows: list[Stacks], canvas: Canvas) -> None:
    canvas.entry, canvas.exit = rows[0][0].entries[0][1], rows[0][-1].exits[0][1]
    for row in rows:
        for end in row[0].entries:
            canvas.connect(*_elbow((0, canvas.entry), end, _LEAD / 2 - 2))
        for start in row[-1].exits:
            canvas.connect(*_elbow(start, (canvas.width, canvas.exit), canvas.width - _LEAD / 2), arrows=0)


def _between(upper: Box, lower: Box) -> list[Point]:
    """The route from a box to one in the row below, which passes that row's caption on the right."""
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
    canvas.boxes.append(_caption(lower.top[0] - 58, caption_y, 88, msg("cross monitoring")))


def _draw_monitoring(functional: Stacks, test: Stacks, *, canvas: Canvas) -> None:
    equipment = _logic_of(test)[0]
    stems = [_between(stack.boxes[-1], equipment) for stack in functional]
    *_, junction, tip = stems[0]
    reach = [stem[1][0] for stem in stems] + [junction[0]]
    for stem in stems:
        canvas.connect(*stem[:2], arrows=0, dashed=True)
    canvas.connect((min(reach), junction[1]), (max(reach), junction[1]), arrows=0, dashed=True)
    canvas.connect(junction, tip, dashed=True)
    canvas.boxes.append(_caption(junction[0] + 5, junction[1] + 2, 62, msg("monitoring")))


def logic_diagram(function: FunctionResult, addresses: Addresses) -> Diagram:
    members = function.chain.members
    if members:
        canvas = _series([_draw(member, function.id, addresses) for member in members])
    else:
        canvas = Canvas(boxes=[_caption(0, 0, _BLOCK_WIDTH, msg("There are no subsystems."), height=20)])
    title = msg("Logic diagram of {function}", function=function.id)
    return Diagram(canvas.source(), LAYOUT, title, listed(map(_in_words, members), msg(" Then ")))


def _status(result: SubsystemResult) -> Message:
    """The subsystem's kind and the level that it reaches."""
    kind: Argument = kind_text(result)
    if result.kind == "exempt":
        return msg("{kind} · not rated", kind=kind)
    if result.category and result.subsystem.alternative_architecture:
        kind = msg("{category}, alternative architecture", category=kind)
    if result.excluded:
        return msg("{kind} · left out", kind=kind)
    if result.level:
        return msg("{kind} · level {level}", kind=kind, level=result.level)
    return msg("{kind} · ✗ no level", kind=kind)


def _in_words(result: SubsystemResult) -> Message:
    """Describes a subsystem for those who cannot see the diagram."""
    words = [formula("{name}, {status}.", name=result.name, status=_status(result))]
    for channel in result.channels:
        parts = listed(each.part.label for each in channel.parts)
        words.append(formula("{channel}: {parts}.", channel=channel.title, parts=parts))
    for block in (block for channel in result.channels for block in channel.blocks):
        words.append(msg("In parallel: {tags}.", tags=listed(each.part.tag for each in block.parts)))
    return sentences(*words, *(formula("({member})", member=_in_words(each)) for each in result.members))


def _draw(result: SubsystemResult, function_id: str, addresses: Addresses) -> Canvas:
    link = addresses.within(function_id, addresses.anchor(result.subsystem))
    members = [_draw(member, function_id, addresses) for member in result.members]
    if members:
        is_parallel = result.subsystem.parallel and not result.subsystem.series
        content = _parallel(members) if is_parallel else _padded(_series(members))
    elif result.parts:
        content = draw_channels(result, lambda part: addresses.of_part(function_id, result, part))
    else:
        page = address(addresses.page_of(result.component)) if result.component else link
        content = _single_block(result, page)
    return _framed(content, result, link)


def _single_block(result: SubsystemResult, link: str) -> Canvas:
    """Draws a subsystem that has no parts of its own, such as a bought-in one."""
    lines = wrap(result.component.name if result.component else result.name, _BLOCK_WIDTH - 10)
    if result.excluded:
        lines += (str(_EXCLUDED),)
    if result.pfhd:
        lines += (str(formula("PFHd {rate}", rate=PerHour(result.pfhd))),)
    block = Box(_LEAD, 0, _BLOCK_WIDTH, _block_height(lines), lines, _style(result), link)
    canvas = Canvas(_BLOCK_WIDTH + 2 * _LEAD, block.height, block.left[1], block.left[1], [block])
    canvas.connect((0, canvas.entry), block.left)
    canvas.connect(block.right, (canvas.width, canvas.exit), arrows=0)
    return canvas


def _framed(content: Canvas, result: SubsystemResult, link: str) -> Canvas:
    """Puts a frame around a subsystem, with its name and status at the top."""
    room = content.width - 20
    title = result.id if result.name == result.id else f"{result.id}: {result.name}"
    lines = (*wrap(title, room, 3), *wrap(str(_status(result)), room))
    top = _block_height(lines)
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
    width = max(branch.width for branch in branches) + 2 * _LEAD
    canvas = Canvas(width, entry=branches[0].entry, exit=branches[0].exit)
    split, join = _LEAD / 2, width - _LEAD / 2
    for branch in branches:
        top = canvas.height and canvas.height + _PADDING
        canvas.place(branch, _LEAD, top)
        entry, leaving = top + branch.entry, top + branch.exit
        canvas.connect(*_elbow((0, canvas.entry), (_LEAD, entry), split), arrows=0)
        canvas.connect(*_elbow((_LEAD + branch.width, leaving), (width, canvas.exit), join), arrows=0)
    return canvas


def _series(members: list[Canvas]) -> Canvas:
    canvas = Canvas(entry=members[0].entry)
    margin = _GAP / 2
    x, top, end = margin, 0.0, (0.0, canvas.entry)
    for member in members:
        route = [(x - margin, end[1])]
        if x > margin and x + member.width > _ROW_WIDTH:
            x, top = margin, canvas.height + _GAP + 4
            turn, back = end[0] + margin, top - _GAP / 2 - 2
            route = [(turn, end[1]), (turn, back), (0, back)]
        canvas.place(member, x, top)
        canvas.connect(end, *route, (x - margin, top + member.entry), (x, top + member.entry), arrows=0)
        end = (x + member.width, top + member.exit)
        x += member.width + _GAP
    canvas.width, canvas.exit = canvas.width + margin, end[1]
    canvas.connect(end, (canvas.width, canvas.exit), arrows=0)
    return canvas
