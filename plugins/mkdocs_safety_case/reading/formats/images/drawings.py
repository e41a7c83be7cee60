"""An SVG file as one that Typst prints the way that a browser shows it."""

import base64
import binascii
import json
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING
from urllib.parse import unquote_to_bytes
from xml.etree.ElementTree import Element, ParseError, tostring

from defusedxml.ElementTree import fromstring

from mkdocs_safety_case.reading.formats.images import labels, styles
from mkdocs_safety_case.reading.formats.images.labels import SVG, name_of
from mkdocs_safety_case.reading.formats.images.picture import DAMAGED, UNKNOWN, Picture, UnprintableError

if TYPE_CHECKING:
    import typst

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
        if name_of(root) != "svg":
            raise UnprintableError(UNKNOWN)
        drawing = _Drawing(root, convert_embedded)
        markup = tostring(root, encoding="unicode")
    except (ParseError, ValueError, LookupError, RecursionError):
        raise UnprintableError(DAMAGED) from None
    flaw = f"is not printed as a browser shows it: {min(drawing.flaws)}" if drawing.flaws else ""
    words = " ".join("".join(text.itertext()) for text in root.iter(f"{SVG}text"))
    return Picture(markup.encode(), "svg", *_size_in_print(markup), drawing.pixels, flaw, words)


class _Drawing:
    """Rewrites the tree in place."""

    def __init__(self, root: Element, convert_embedded: Callable[[bytes], Picture]) -> None:
        self.flaws: set[str] = set()
        self.pixels = 0
        self._convert_embedded = convert_embedded
        sheets = [each for each in root.iter() if name_of(each) == "style"]
        for sheet in sheets:
            sheet.text = styles.on_paper(sheet.text or "")
        stated = [pair for sheet in sheets for pair in styles.variables_in(sheet.text or "")]
        variables = dict(stated)
        if len(set(stated)) > len(variables):
            self.flaws.add("its styles give one variable several values. Export it as PNG.")
        rules = [*(sheet.text or "" for sheet in sheets), *(each.get("style", "") for each in root.iter())]
        if any(map(styles.MOVED_BY_CSS.search, rules)) or any(
            each.get("vector-effect") == "non-scaling-stroke" for each in root.iter()
        ):
            self.flaws.add("its styles move or scale shapes, as only a browser can. Export it as PNG.")
        for sheet in sheets:
            inline = dict(styles.variables_in(root.get("style", "")))
            sheet.text = self._resolved(sheet.text or "", variables | inline).replace(":root", "svg")
        self._restyle(root, variables)
        self._replace_children(root)

    def _resolved(self, css: str, variables: dict[str, str]) -> str:
        css = styles.resolved(css, variables)
        if styles.BEYOND_PRINT.search(css):
            self.flaws.add("it has colours or sizes that only a browser works out. Export it as PNG.")
        return css

    def _restyle(self, element: Element, variables: dict[str, str]) -> None:
        if own := styles.variables_in(element.get("style", "")):
            variables = variables | dict(own)
        for name in _STYLED:
            if "(" in element.get(name, ""):
                element.set(name, self._resolved(element.attrib[name], variables))
        # Browsers ignore it, and so never show draw.io's "Text is not SVG".
        element.attrib.pop("requiredFeatures", None)
        for child in element:
            self._restyle(child, variables)

    def _replace_children(self, parent: Element) -> None:
        for position, child in reversed(list(enumerate(parent))):
            if name_of(child) == "foreignObject":
                if "xhtml" not in child.get("requiredExtensions", "xhtml"):
                    del parent[position]
                    continue
                if not labels.is_plain_text(child):
                    self.flaws.add("a label holds a table, a picture or a formula. Export it as PNG.")
                parent[position] = labels.as_svg_text(child, self.flaws)
                if name_of(parent) == "switch":
                    del parent[position + 1 :]
            elif name_of(child) in ("image", "feImage") and not self._embed(child):
                del parent[position]
            else:
                self._replace_children(child)

    def _embed(self, image: Element) -> bool:
        address = next(filter(None, [image.attrib.pop(name, "") for name in _LINKS]), "").strip()
        if address.startswith("data:"):
            kind, _, content = address.partition(",")
            try:
                data = unquote_to_bytes(content)
                picture = self._convert_embedded(base64.b64decode(data + b"==") if "base64" in kind else data)
            except (UnprintableError, binascii.Error):
                self.flaws.add("a picture inside it cannot be read. Export it as PNG.")
                return False
            if picture.flaw or picture.words.strip():
                self.flaws.add("a picture inside it may lose its text or colours. Export it as PNG.")
            self.pixels += picture.pixels
            address = f"data:{_MEDIA_TYPES[picture.format]};base64,{base64.b64encode(picture.data).decode()}"
        elif not address.startswith("#"):
            self.flaws.add("it links to a picture in another file. Export it with its images embedded.")
            return False
        image.set("href", address)
        return True


@cache
def _built_in_fonts() -> "typst.Fonts":
    import typst

    return typst.Fonts(include_system_fonts=False)


def _size_in_print(markup: str) -> tuple[float, float]:
    """Typst itself is asked, so that it refuses nothing later."""
    import typst

    try:
        compiler = typst.Compiler(_TRIAL, font_paths=_built_in_fonts(), sys_inputs={"svg": markup})
        width, height = json.loads(compiler.query("<size>", field="value", one=True))
    except RuntimeError:
        raise UnprintableError("it is not a valid SVG drawing. Export it again, or as PNG.") from None
    try:
        compiler.compile(_TRIAL, format="pdf", pdf_standards=["a-2b"], timestamp=0)
    except RuntimeError as error:
        # The user's fonts are not known here. The PDF itself names a letter that they lack too.
        if "could not be displayed" not in str(error):
            raise UnprintableError("it is too intricate for PDF/A. Export it as PNG.") from None
    return width, height
