"""A function's logic diagram: its subsystems in series and in parallel, each in a box."""

from mkdocs_safety_case.assessment.results.functions import FunctionResult
from mkdocs_safety_case.assessment.results.subsystems import SubsystemResult
from mkdocs_safety_case.model.display import rate
from mkdocs_safety_case.publishing.addresses import Addresses, address
from mkdocs_safety_case.publishing.diagrams import svg
from mkdocs_safety_case.publishing.diagrams.canvas import LAYOUT, Box, Canvas
from mkdocs_safety_case.publishing.diagrams.channels import BLOCK_WIDTH, LEAD, block_height, draw_channels
from mkdocs_safety_case.publishing.diagrams.engine import Diagram
from mkdocs_safety_case.publishing.verdicts import kind_text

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
