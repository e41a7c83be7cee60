"""Rewrites an SVG file so that Typst prints it the way that a browser shows it."""

import base64
import binascii
import json
import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import TYPE_CHECKING
from urllib.parse import unquote_to_bytes
from xml.etree.ElementTree import Element, ParseError, SubElement, tostring

from defusedxml.ElementTree import fromstring

from mkdocs_safety_case.model.messages import Message, msg
from mkdocs_safety_case.reading.formats.images.rasters import DAMAGED, UNKNOWN, Picture, UnprintableError

if TYPE_CHECKING:
    import typst

# Styles that only a browser works out.
_FUNCTION = re.compile(r"\b(light-dark|var)\(", re.IGNORECASE)
_COMMENT = re.compile(r"/\*.*?\*/", re.DOTALL)
_AT_RULE = re.compile(r"@[\w-]+(?:\([^)]*\)|[^{;(])*[{;]")
_HOLDS_ON_PAPER = re.compile(r"@supports(?!\s+not)|@layer|@media[^{]*(light|print|all)\b|@media\s+screen\s*{")
_VARIABLE = re.compile(r"(--[\w-]+)\s*:\s*([^;{}]*)")
_BEYOND_PRINT = re.compile(r"\b(?:var|calc|color-mix|color|oklch|oklab|lch|lab|hwb)\(")
_MOVED_BY_CSS = re.compile(r"(?<![\w-])transform\s*:[^;}]*\d(?:px|deg|%|em|turn)|non-scaling-stroke")
# Variables may name each other in a circle.
_DEEPEST = 8
_LONGEST_VALUE = 10_000


def _declarations(style: str) -> dict[str, str]:
    pairs = (each.partition(":") for each in style.split(";"))
    return {name.strip().lower(): value.strip() for name, _, value in pairs if value.strip()}


def _variables_in(css: str) -> list[tuple[str, str]]:
    return [(name, value.strip()) for name, value in _VARIABLE.findall(css)]


def _on_paper(sheet: str) -> str:
    """A style sheet with the rules of a light page, and no others."""
    sheet = _COMMENT.sub("", sheet)
    while rule := _AT_RULE.search(sheet):
        end = _closing(sheet, rule.end(), "{}") if rule[0].endswith("{") else rule.end() - 1
        kept = sheet[rule.end() : end] if _HOLDS_ON_PAPER.match(rule[0]) else ""
        sheet = sheet[: rule.start()] + kept + sheet[end + 1 :]
    return sheet


def _resolved(css: str, variables: Mapping[str, str], depth: int = 0) -> str:
    """The CSS with the light colour of each light-dark(), and the value of each var() that has one."""
    pieces, position = [], 0
    while depth < _DEEPEST and (call := _FUNCTION.search(css, position)):
        end = _closing(css, call.end(), "()")
        first, rest = _first_argument(css[call.end() : end])
        chosen = variables.get(first, rest) if call[1].lower() == "var" else first
        value = _resolved(chosen, variables, depth + 1)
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


# Labels in HTML, as draw.io writes them.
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
    """How a stretch of a label's text is set."""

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
    """One line of a label."""

    runs: list[tuple[str, _Look]] = field(default_factory=list)
    width: float = 0
    empty_size: float = 0

    @property
    def size(self) -> float:
        return max((look.size for _, look in self.runs), default=self.empty_size)


def _name_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _is_plain_text(label: Element) -> bool:
    """Whether a label has no table, picture or formula, of which only the words would be printed."""
    return all(_name_of(each) in _KNOWN for child in label for each in child.iter())


def _as_svg_text(label: Element, flaws: set[Message]) -> Element:
    """An HTML label (a foreignObject) as a group of SVG text."""
    frame = _declarations(label[0].get("style", "")) if len(label) else {}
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
            flaws.add(msg("a label has highlighted words, which are printed plain. Export it as PNG."))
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
    """The share of the spare room that an alignment puts first."""
    return 0.5 if "center" in (alignment or "") else int((alignment or "").endswith(("end", "right")))


def _look_of(element: Element, outer: _Look) -> _Look:
    name, style = _name_of(element), _declarations(element.get("style", ""))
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
    """Sets an HTML element's text into `lines`, which are at most `room` wide."""
    name, look = _name_of(element), _look_of(element, outer)
    if name in ("style", "script") or _declarations(element.get("style", "")).get("display") == "none":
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
    """A letter's width in ems, about as in Helvetica, so that lines break where the author saw them break."""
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


# The drawing as a whole.
_LINKS = ("href", "{http://www.w3.org/1999/xlink}href")
_STYLED = ("style", "fill", "stroke", "color", "stop-color", "flood-color", "stroke-width", "font-size")
_MEDIA_TYPES = {"svg": "image/svg+xml", "png": "image/png", "jpeg": "image/jpeg"}
_TRIAL = b"""#context {
  let size = measure(image(bytes(sys.inputs.svg), format: "svg"))
  [#metadata((size.width.pt(), size.height.pt()))<size>]
}
// PDF/A limits how deep groups nest, and a page adds some of its own.
#range(4).fold(
  image(bytes(sys.inputs.svg), format: "svg", width: 9cm, height: 9cm, fit: "contain"),
  (inner, _) => box(clip: true, inner),
)"""


def converted(data: bytes, convert_embedded: Callable[[bytes], Picture]) -> Picture:
    try:
        # Illustrator declares entities. Expat bounds how far they expand.
        root = fromstring(data.lstrip(), forbid_entities=False)
        if _name_of(root) != "svg":
            raise UnprintableError(UNKNOWN)
        drawing = _Drawing(root, convert_embedded)
        markup = tostring(root, encoding="unicode")
    except (ParseError, ValueError, LookupError, RecursionError):
        raise UnprintableError(DAMAGED) from None
    flaw = min(drawing.flaws, key=str, default=None)
    words = " ".join("".join(text.itertext()) for text in root.iter(f"{SVG}text"))
    return Picture(markup.encode(), "svg", *_size_in_print(markup), drawing.pixels, flaw=flaw, words=words)


class _Drawing:
    """Rewrites an SVG tree in place, and notes what print will lose of it."""

    def __init__(self, root: Element, convert_embedded: Callable[[bytes], Picture]) -> None:
        self.flaws: set[Message] = set()
        self.pixels = 0
        self._convert_embedded = convert_embedded
        sheets = [each for each in root.iter() if _name_of(each) == "style"]
        for sheet in sheets:
            sheet.text = _on_paper(sheet.text or "")
        stated = [pair for sheet in sheets for pair in _variables_in(sheet.text or "")]
        variables = dict(stated)
        if len(set(stated)) > len(variables):
            self.flaws.add(msg("its styles give one variable several values. Export it as PNG."))
        rules = [*(sheet.text or "" for sheet in sheets), *(each.get("style", "") for each in root.iter())]
        if any(map(_MOVED_BY_CSS.search, rules)) or any(
            each.get("vector-effect") == "non-scaling-stroke" for each in root.iter()
        ):
            self.flaws.add(msg("its styles move or scale shapes, as only a browser can. Export it as PNG."))
        for sheet in sheets:
            inline = dict(_variables_in(root.get("style", "")))
            sheet.text = self._plain_css(sheet.text or "", variables | inline).replace(":root", "svg")
        self._restyle(root, variables)
        self._replace_children(root)

    def _plain_css(self, css: str, variables: dict[str, str]) -> str:
        css = _resolved(css, variables)
        if _BEYOND_PRINT.search(css):
            self.flaws.add(msg("it has colours or sizes that only a browser works out. Export it as PNG."))
        return css

    def _restyle(self, element: Element, variables: dict[str, str]) -> None:
        if own := _variables_in(element.get("style", "")):
            variables = variables | dict(own)
        for name in _STYLED:
            if "(" in element.get(name, ""):
                element.set(name, self._plain_css(element.attrib[name], variables))
        # Browsers ignore it, and so never show draw.io's "Text is not SVG".
        element.attrib.pop("requiredFeatures", None)
        for child in element:
            self._restyle(child, variables)

    def _replace_children(self, parent: Element) -> None:
        for position, child in reversed(list(enumerate(parent))):
            if _name_of(child) == "foreignObject":
                if "xhtml" not in child.get("requiredExtensions", "xhtml"):
                    del parent[position]
                    continue
                if not _is_plain_text(child):
                    self.flaws.add(msg("a label holds a table, a picture or a formula. Export it as PNG."))
                parent[position] = _as_svg_text(child, self.flaws)
                if _name_of(parent) == "switch":
                    del parent[position + 1 :]
            elif _name_of(child) in ("image", "feImage") and not self._embed(child):
                del parent[position]
            else:
                self._replace_children(child)

    def _embed(self, image: Element) -> bool:
        """Makes a picture inside the drawing printable. False if it must be left out."""
        address = next(filter(None, [image.attrib.pop(name, "") for name in _LINKS]), "").strip()
        if address.startswith("data:"):
            kind, _, content = address.partition(",")
            try:
                data = unquote_to_bytes(content)
                picture = self._convert_embedded(base64.b64decode(data + b"==") if "base64" in kind else data)
            except (UnprintableError, binascii.Error):
                self.flaws.add(msg("a picture inside it cannot be read. Export it as PNG."))
                return False
            if picture.flaw or picture.lost_pages or picture.words.strip():
                self.flaws.add(msg("a picture inside it may lose its text or colours. Export it as PNG."))
            self.pixels += picture.pixels
            address = f"data:{_MEDIA_TYPES[picture.format]};base64,{base64.b64encode(picture.data).decode()}"
        elif not address.startswith("#"):
            self.flaws.add(msg("it links to a picture in another file. Export it with its images embedded."))
            return False
        image.set("href", address)
        return True


@cache
def _built_in_fonts() -> "typst.Fonts":
    import typst

    return typst.Fonts(include_system_fonts=False)


def _size_in_print(markup: str) -> tuple[float, float]:
    """A drawing's size in points. Typst itself is asked, so that it refuses nothing later."""
    import typst

    try:
        compiler = typst.Compiler(_TRIAL, font_paths=_built_in_fonts(), sys_inputs={"svg": markup})
        width, height = json.loads(compiler.query("<size>", field="value", one=True))
    except RuntimeError:
        raise UnprintableError(msg("it is not a valid SVG drawing. Export it again, or as PNG.")) from None
    try:
        compiler.compile(_TRIAL, format="pdf", pdf_standards=["a-2b"], timestamp=0)
    except RuntimeError as error:
        # The user's fonts are not known here. The PDF itself names a letter that they lack too.
        if "could not be displayed" not in str(error):
            raise UnprintableError(msg("it is too intricate for PDF/A. Export it as PNG.")) from None
    return width, height
