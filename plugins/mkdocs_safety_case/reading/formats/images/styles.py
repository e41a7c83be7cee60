"""The CSS of a drawing, without what only a browser understands."""

import re
from collections.abc import Mapping

_FUNCTION = re.compile(r"\b(light-dark|var)\(", re.IGNORECASE)
_COMMENT = re.compile(r"/\*.*?\*/", re.DOTALL)
_AT_RULE = re.compile(r"@[\w-]+(?:\([^)]*\)|[^{;(])*[{;]")
_HOLDS_ON_PAPER = re.compile(r"@supports(?!\s+not)|@layer|@media[^{]*(light|print|all)\b|@media\s+screen\s*{")
_VARIABLE = re.compile(r"(--[\w-]+)\s*:\s*([^;{}]*)")
BEYOND_PRINT = re.compile(r"\b(?:var|calc|color-mix|color|oklch|oklab|lch|lab|hwb)\(")
MOVED_BY_CSS = re.compile(r"(?<![\w-])transform\s*:[^;}]*\d(?:px|deg|%|em|turn)|non-scaling-stroke")
# Variables may name each other in a circle.
_DEEPEST = 8
_LONGEST_VALUE = 10_000


def declarations(style: str) -> dict[str, str]:
    pairs = (each.partition(":") for each in style.split(";"))
    return {name.strip().lower(): value.strip() for name, _, value in pairs if value.strip()}


def variables_in(css: str) -> list[tuple[str, str]]:
    return [(name, value.strip()) for name, value in _VARIABLE.findall(css)]


def on_paper(sheet: str) -> str:
    """A style sheet with the rules of a light page, and no others."""
    sheet = _COMMENT.sub("", sheet)
    while rule := _AT_RULE.search(sheet):
        end = _closing(sheet, rule.end(), "{}") if rule[0].endswith("{") else rule.end() - 1
        kept = sheet[rule.end() : end] if _HOLDS_ON_PAPER.match(rule[0]) else ""
        sheet = sheet[: rule.start()] + kept + sheet[end + 1 :]
    return sheet


def resolved(css: str, variables: Mapping[str, str], depth: int = 0) -> str:
    """With the light colour of each light-dark(), and the value of each var() that has one."""
    pieces, position = [], 0
    while depth < _DEEPEST and (call := _FUNCTION.search(css, position)):
        end = _closing(css, call.end(), "()")
        first, rest = _first_argument(css[call.end() : end])
        chosen = variables.get(first, rest) if call[1].lower() == "var" else first
        value = resolved(chosen, variables, depth + 1)
        is_usable = 0 < len(value) < _LONGEST_VALUE
        pieces += [css[position : call.start()], value if is_usable else css[call.start() : end + 1]]
        position = end + 1
        if depth and sum(map(len, pieces)) > _LONGEST_VALUE:
            break
    return "".join(pieces) + css[position:]


def _closing(text: str, start: int, brackets: str) -> int:
    depth = 1
    for found in re.compile(f"[{re.escape(brackets)}]").finditer(text, start):
        depth += 1 if found[0] == brackets[0] else -1
        if not depth:
            return found.start()
    return len(text)


def _first_argument(arguments: str) -> tuple[str, str]:
    depth = 0
    for position, letter in enumerate(arguments):
        depth += (letter == "(") - (letter == ")")
        if letter == "," and not depth:
            return arguments[:position].strip(), arguments[position + 1 :].strip()
    return arguments.strip(), ""
