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
        _put_rows_in_order(node)
        _fill_in_below_tall_cells(node)
    else:
        strays = _taken_from_before_items(node)
        if node.tag == "ol" and not _counts_plainly(node):
            _write_out_marks(node)
    if strays:
        position = next(at for at, child in enumerate(parent.children) if child is node)
        parent.children.insert(position, Node("div", {}, strays))


def _taken_from_between_cells(node: Node) -> list[Node | str]:
    allowed, children = _PARTS_OF[node.tag], node.children
    strays: list[Node | str] = []
    node.children = []
    for child in children:
        if child.isspace() if isinstance(child, str) else child.tag in allowed:
            node.children.append(child)
            if isinstance(child, Node) and child.tag in _PARTS_OF:
                strays += _taken_from_between_cells(child)
        else:
            strays += [child, " "]
    return strays


def _put_rows_in_order(table: Node) -> None:
    """A first row of nothing but headings is the header, and the footer comes last."""
    table.children.sort(key=lambda child: isinstance(child, Node) and child.tag == "tfoot")
    if table.has_header or not (rows := table.rows()):
        return
    first = rows[0]
    if all(cell.tag == "th" and "rowspan" not in cell.attributes for cell in first.elements):
        for group in (table, *table.elements):
            group.children = [child for child in group.children if child is not first]
        table.children.insert(0, Node("thead", {}, [first]))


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
                # 0 reaches to the last row.
                tall = len(group.children) if cell.attributes.get("rowspan") == "0" else cell.span("rowspan")
                if tall > 1:
                    covered |= dict.fromkeys(range(column, column + cell.span()), tall - 1)
                column += cell.span()


def _taken_from_before_items(node: Node) -> list[Node | str]:
    """What follows an item becomes part of it."""
    strays: list[Node | str] = []
    latest, children, node.children = strays, node.children, []
    for child in children:
        if child.isspace() if isinstance(child, str) else child.tag == "li":
            node.children.append(child)
            latest = latest if isinstance(child, str) else child.children
        else:
            latest += [" ", child]
    return strays


def _counts_plainly(node: Node) -> bool:
    in_digits = node.attributes.get("type") not in ("a", "A", "i", "I")
    skips = any("value" in item.attributes for item in node.elements)
    return in_digits and not skips and "reversed" not in node.attributes


def _write_out_marks(node: Node) -> None:
    """A text may refer to step b, so each item keeps the mark that a browser gives it."""
    kind, step = node.attributes.get("type", "1"), -1 if "reversed" in node.attributes else 1
    number = len(node.elements) if step < 0 and "start" not in node.attributes else node.first_number
    for item in node.elements:
        if (stated := item.attributes.get("value", "")[:9]).isdecimal():
            number = int(stated)
        mark = str(number)
        if kind in ("a", "A") and 0 < number <= len(ascii_lowercase):
            mark = ascii_lowercase[number - 1]
        elif kind in ("i", "I") and 0 < number < 40:
            mark = "x" * (number // 10) + _ROMAN_UNITS[number % 10]
        item.tag = "div"
        item.children.insert(0, f"{mark.upper() if kind.isupper() else mark}. ")
        number += step
    node.tag = "div"
