"""Any image file as PNG or JPEG, for a document that can hold nothing else."""

import json
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import typst

from mkdocs_safety_case.publishing.documents.content.fonts import Fonts
from mkdocs_safety_case.reading.formats.images.printable import printable
from mkdocs_safety_case.reading.formats.images.rasters import Picture

_DOTS_PER_POINT = 300 / 72
_LONGEST_SIDE = 3000
_DRAW = b"""#let given = json(bytes(sys.inputs.given))
#set page(width: given.width * 1pt, height: given.height * 1pt, margin: 0pt, fill: white)
#set text(font: given.fonts)
#image(bytes(given.svg), format: "svg", width: 100%, height: 100%)"""


def bitmap_of(path: Path, fonts: Sequence[Path] = ()) -> Picture | None:
    """The image as PNG or JPEG, or None if it cannot be printed. `fonts` serve the text of a drawing."""
    picture = printable(path)
    if picture is None or picture.format != "svg":
        return picture
    scale = min(_DOTS_PER_POINT, _LONGEST_SIDE / max(picture.width, picture.height))
    width, height = (max(1, round(side * scale)) for side in (picture.width, picture.height))
    with tempfile.TemporaryDirectory() as scratch:
        copied = Fonts(fonts, Path(scratch))
        given = {"svg": picture.data.decode(), "width": width, "height": height, "fonts": copied.families()}
        try:
            png = typst.compile(
                _DRAW, format="png", ppi=72, font_paths=copied.loaded, sys_inputs={"given": json.dumps(given)}
            )
        except typst.TypstError:
            return None
    return replace(picture, data=png, format="png", pixels=width * height)
