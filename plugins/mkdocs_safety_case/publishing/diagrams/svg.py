"""What all diagrams share: labels, colours and the inline SVG element."""

import re
import unicodedata
from functools import lru_cache

from markupsafe import Markup, escape

from mkdocs_safety_case.model.messages import Message

FONT_SIZE = 11
LINE_HEIGHT = 13.2
# For the PDF and for SVG files; on the site the style sheet overrides them by class.
INK, PAPER, MARK, ALARM = "#37474f", "#eef3f8", "#0b57a4", "#b3261e"
# What Graphviz writes and a page does not need: comments, titles, the ids of groups, and fonts.
_CLUTTER = re.compile(
    r'<!--[^>]*>\n|<title>[^<]*</title>\n| xlink:title="[^"]*"|(?<=<g) id="[^"]*"'
    r'| font-family="[^"]*" font-size="[^"]*"'
)
_SIZE = re.compile(r'viewBox="\S+ \S+ (\S+) (\S+)"[^>]*>')


def _letter_width(letter: str) -> float:
    """A letter's width in em, on the generous side for any common sans-serif font."""
    if letter in " .,:;!|'ijlftI()[]/·":
        return 0.34
    if letter in "mwMW@%ЖШЩЮМФЫжшщюфы" or unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return 0.74 if letter.isupper() else 0.6


@lru_cache(maxsize=20_000)
def text_width(text: str) -> float:
    return sum(map(_letter_width, text)) * FONT_SIZE


@lru_cache(maxsize=20_000)
def wrap(text: str, width: float, most_lines: int = 5) -> tuple[str, ...]:
    """Breaks a label into lines no wider than `width`, and cuts it short after `most_lines`."""
    lines: list[str] = []
    for word in text[:500].split():
        if lines and text_width(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
            continue
        lines.append("")
        for letter in word:
            if text_width(lines[-1] + letter) > width:
                # An id is easier to read when it is broken after a hyphen.
                end = lines[-1].rfind("-", len(lines[-1]) // 2) + 1 or len(lines[-1])
                lines[-1:] = lines[-1][:end], lines[-1][end:]
            lines[-1] += letter
    if len(lines) > most_lines:
        lines[most_lines - 1 :] = [lines[most_lines - 1][:-1] + "…"]
    return tuple(lines)


def inline(content: str, width: float, height: float, title: Message, description: Message) -> Markup:
    """The SVG element around a diagram's shapes. It has no ids, so many can share a page."""
    role = "group" if "<a " in content else "img"
    return Markup(
        f'<svg class="sc-diagram" xmlns="http://www.w3.org/2000/svg" '
        'xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'width="{width:.0f}" height="{height:.0f}" viewBox="0 0 {width:.0f} {height:.0f}" role="{role}" '
        f'aria-label="{escape(title)}" font-family="Arial,Helvetica,sans-serif" font-size="{FONT_SIZE}">'
        f"<desc>{escape(description)}</desc>{content}</svg>"
    )


def decluttered(svg: str) -> str:
    """Of Graphviz's output, what a page needs: its width, its height and its shapes."""
    size = next(_SIZE.finditer(svg))
    content = svg[size.end() : svg.rindex("</svg>")].replace('<text xml:space="preserve"', "<text")
    return f"{size[1]} {size[2]} " + _CLUTTER.sub("", content).replace("&#45;", "-").replace("\n", "")
