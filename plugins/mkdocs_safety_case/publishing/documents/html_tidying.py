"""Brings tables and lists into the few forms that every output can print."""

from string import ascii_lowercase

from mkdocs_safety_case.publishing.documents.html_tree import Node

_ROWS = ("thead", "tbody", "tfoot", "tr", "caption", "colgroup", "col")
_PARTS_OF = {"table": _ROWS, "thead": _ROWS, "tbody": _ROWS, "tfoot": _ROWS, "tr": ("td", "th")}
_ROMAN_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")


def tidy(parent: Node, node: Node) -> None:
    """What stands in no cell or item is moved before its table or list."""
    if node.tag == "table":
        strays = _taken_from_between_cells(node)
        _fill_in_below_tall_cells(node)
    else:
        strays = _taken_from_before_items(node)
        if node.tag == "ol" and node.attributes.get("type") in ("a", "A", "i", "I"):
            _write_out_marks(node)
    if strays:
        position = next(at for at, child in enumerate(parent.children) if child is node)
        parent.children.insert(position, Node("div", {}, strays))


def _taken_from_between_cells(node: Node) -> list[Node | str]:
    allowed, kept = _PARTS_OF[node.tag], []
    strays: list[Node | str] = []
    for child in node.children:
        if isinstance(child, str):
            strays += [] if child.isspace() else [child, " "]
        elif child.tag not in allowed:
            strays += [child, " "]
        else:
            kept.append(child)
            strays += _taken_from_between_cells(child) if child.tag in _PARTS_OF else []
    node.children = [*kept]
    return strays


def _fill_in_below_tall_cells(table: Node) -> None:
    """With empty cells, so that each value stays in its column."""
    for group in (table, *table.elements):
        # By column: how many more rows the cell above reaches into.
        covered: dict[int, int] = {}
        for row in (each for each in group.elements if each.tag == "tr"):
            if not covered and not any("rowspan" in cell.attributes for cell in row.elements):
                continue
            above, cells, column = covered, row.elements, 0
            covered, row.children = {at: rows - 1 for at, rows in above.items() if rows > 1}, []
            for cell in cells:
                while column in above:
                    row.children.append(Node("td"))
                    column += 1
                row.children.append(cell)
                if cell.span("rowspan") > 1:
                    covered |= dict.fromkeys(range(column, column + cell.span()), cell.span("rowspan") - 1)
                column += cell.span()


def _taken_from_before_items(node: Node) -> list[Node | str]:
    """What follows an item becomes part of it."""
    strays: list[Node | str] = []
    items: list[Node] = []
    for child in node.children:
        if isinstance(child, Node) and child.tag == "li":
            items.append(child)
        elif isinstance(child, Node) or not child.isspace():
            (items[-1].children if items else strays).extend([" ", child])
    node.children = [*items]
    return strays


def _write_out_marks(node: Node) -> None:
    """A text may refer to step b, so the list must not be counted in digits."""
    kind = node.attributes["type"]
    for number, item in enumerate(node.elements, node.first_number):
        mark = str(number)
        if kind in "aA" and 0 < number <= len(ascii_lowercase):
            mark = ascii_lowercase[number - 1]
        elif kind in "iI" and 0 < number < 40:
            mark = "x" * (number // 10) + _ROMAN_UNITS[number % 10]
        item.tag = "div"
        item.children.insert(0, f"{mark.upper() if kind.isupper() else mark}. ")
    node.tag = "div"
