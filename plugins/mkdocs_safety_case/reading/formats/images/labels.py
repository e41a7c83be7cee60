"""The HTML labels of draw.io and Mermaid as SVG text.

draw.io's own substitute for them is cut short after a few letters, so it cannot serve.
"""

import re
import unicodedata
from dataclasses import dataclass, field, replace
from xml.etree.ElementTree import Element, SubElement

from mkdocs_safety_case.reading.formats.images.styles import declarations

SVG = "{http://www.w3.org/2000/svg}"
_BLOCKS = {"div", "p", "li", "ul", "ol", "tr", "pre", "blockquote", "hr", "h1", "h2", "h3", "h4", "h5", "h6"}
_BOLD = {"b", "strong", "th", "h1", "h2", "h3", "h4", "h5", "h6"}
_DECORATIONS = {"u": "underline", "s": "line-through", "strike": "line-through"}
_KNOWN = {*_BLOCKS, *_BOLD, *_DECORATIONS, "body", "span", "font", "a", "i", "em", "sub", "sup", "br", "code"}
_LENGTH = re.compile(r"(-?\d*\.?\d+)(px|pt|em|%)?")
_WORD = re.compile(r"\n|[ \t\r]+|[\u2e80-\u9fff]|[^ \t\r\n\u2e80-\u9fff]+")
_ANCHORS = {0: "start", 0.5: "middle", 1: "end"}
_LINE_HEIGHT = 1.2


@dataclass(frozen=True)
class _Look:
    size: float = 16
    colour: str = "black"
    background: str = ""
    weight: str = "normal"
    slant: str = "normal"
    decoration: str = "none"
    shift: str = "baseline"
    align: float = 0
    spacing: str = "normal"


@dataclass
class _Line:
    runs: list[tuple[str, _Look]] = field(default_factory=list)
    width: float = 0
    empty_size: float = 0

    @property
    def size(self) -> float:
        return max((look.size for _, look in self.runs), default=self.empty_size)


def name_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def is_plain_text(label: Element) -> bool:
    """No table, picture or formula, of which only the words would be printed."""
    return all(name_of(each) in _KNOWN for child in label for each in child.iter())


def as_svg_text(label: Element, flaws: set[str]) -> Element:
    """A group to take the place of a foreignObject."""
    frame = declarations(label[0].get("style", "")) if len(label) else {}
    left = _length(label.get("x")) + _length(frame.get("margin-left"))
    top = _length(label.get("y")) + _length(frame.get("padding-top"))
    width = _length(frame.get("width")) or _length(label.get("width"))
    lines = [_Line()]
    _flow(label, _Look(), lines, width)
    lines = lines if lines[-1].runs else lines[:-1]
    widest = max((line.width for line in lines), default=0)
    if frame.get("display") == "flex":
        # draw.io aligns the label on a box that is one pixel high.
        height = _length(frame.get("height")) or _length(label.get("height"))
        top += (height - _LINE_HEIGHT * sum(line.size for line in lines)) * _share(frame.get("align-items"))
        left, width = left + (width - widest) * _share(frame.get("justify-content")), widest
    group = Element(f"{SVG}g", {"transform": label.get("transform", ""), "stroke": "none"})
    for line in lines:
        if len({look.background for words, look in line.runs if words.strip()}) > 1:
            # Where a word starts is not known well enough to put a colour behind it.
            flaws.add("a label has highlighted words, which are printed plain. Export it as PNG.")
            line.runs = [
                (words, replace(look, colour="black", background="white")) for words, look in line.runs
            ]
        if line.runs:
            _draw(line, group, left, top, width or widest)
        top += _LINE_HEIGHT * line.size
    return group


def _length(written: str | None, em: float = 0) -> float:
    found = _LENGTH.fullmatch((written or "").strip())
    return float(found[1]) * {"pt": 4 / 3, "em": em, "%": em / 100}.get(found[2], 1) if found else 0


def _share(alignment: str | None) -> float:
    """How much of the spare room comes first."""
    return 0.5 if "center" in (alignment or "") else int((alignment or "").endswith(("end", "right")))


def _look_of(element: Element, outer: _Look) -> _Look:
    name, style = name_of(element), declarations(element.get("style", ""))
    style = {key: value for key, value in style.items() if value not in ("inherit", "initial")}
    shift = {"sub": "sub", "sup": "super"}.get(name)
    background = style.get("background-color", "")
    return replace(
        outer,
        size=_length(style.get("font-size"), outer.size) or outer.size * (0.8 if shift else 1),
        colour=style.get("color") or element.get("color") or outer.colour,
        background=outer.background if background in ("", "transparent", "none") else background,
        weight=style.get("font-weight", "bold" if name in _BOLD else outer.weight),
        slant=style.get("font-style", "italic" if name in ("i", "em") else outer.slant),
        decoration=style.get("text-decoration", _DECORATIONS.get(name, outer.decoration)),
        shift=shift or outer.shift,
        align=_share(align) if (align := style.get("text-align", element.get("align"))) else outer.align,
        spacing=style.get("white-space", "pre" if name == "pre" else outer.spacing),
    )


def _flow(element: Element, outer: _Look, lines: list[_Line], room: float, marker: str = "") -> None:
    name, look = name_of(element), _look_of(element, outer)
    if name in ("style", "script") or declarations(element.get("style", "")).get("display") == "none":
        return
    if name == "br" or (name in _BLOCKS and lines[-1].runs):
        lines[-1].empty_size = look.size
        lines.append(_Line())
    _add(marker + (element.text or ""), look, lines, room)
    for number, child in enumerate(element, 1):
        _flow(child, look, lines, room, {"ul": "• ", "ol": f"{number}. ", "tr": " "}.get(name, ""))
        _add(child.tail or "", look, lines, room)
    if name in _BLOCKS and lines[-1].runs:
        lines.append(_Line())


def _add(text: str, look: _Look, lines: list[_Line], room: float) -> None:
    wraps = room > 1 and look.spacing not in ("nowrap", "pre")
    for word in _WORD.findall(text if look.spacing.startswith("pre") else text.replace("\n", " ")):
        line = lines[-1]
        word = word if word.strip(" \t\r") else " "
        width = look.size * sum(map(_width_of, word))
        last = line.runs[-1][0][-1] if line.runs else ""
        may_break = wraps and word != " " and (last == " " or _width_of(word[0]) == 1)
        if word == "\n" or (may_break and line.runs and line.width + width > room):
            lines.append(line := _Line(empty_size=look.size))
        if word == "\n" or (word == " " and last in ("", " ")):
            continue
        line.width += width
        if line.runs and line.runs[-1][1] == look:
            word = line.runs.pop()[0] + word
        line.runs.append((word, look))


def _width_of(letter: str) -> float:
    """In ems, about as in Helvetica, so that the lines break where the author saw them break."""
    if unicodedata.east_asian_width(letter) in "WF":
        return 1
    if letter in " fijlrtI.,:;!|'()-/":
        return 0.28
    return 0.85 if letter in "mwMW" else 0.68 if letter.isupper() else 0.55


def _draw(line: _Line, group: Element, left: float, top: float, room: float) -> None:
    first = line.runs[0][1]
    if first.background:
        start = left + (room - line.width) * first.align
        box = {"x": start, "y": top, "width": line.width, "height": _LINE_HEIGHT * line.size}
        SubElement(group, f"{SVG}rect", {key: f"{box[key]:.1f}" for key in box}, fill=first.background)
    place = {"x": f"{left + room * first.align:.1f}", "y": f"{top + 0.95 * line.size:.1f}"}
    text = SubElement(group, f"{SVG}text", {**place, "text-anchor": _ANCHORS[first.align]})
    for words, look in line.runs:
        style = (
            f"font-size:{look.size:g}px;fill:{look.colour};font-weight:{look.weight};font-style:{look.slant};"
            f"text-decoration:{look.decoration};baseline-shift:{look.shift}"
        )
        SubElement(text, f"{SVG}tspan", style=style).text = words
