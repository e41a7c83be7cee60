"""An image that is ready for print, and the reasons for one that is not."""

from dataclasses import dataclass

POINTS_PER_PIXEL = 72 / 96
DAMAGED = "it is damaged or cut short. Save it again."
UNKNOWN = "it is not a PNG, JPEG, SVG, GIF, WebP, AVIF, TIFF or BMP image. Save it as PNG."


class UnprintableError(Exception):
    """The text continues "The image 'x' cannot be printed: ..."."""


@dataclass(frozen=True)
class Picture:
    """`format` is png, jpeg or svg. `width` and `height` are its size in a browser, in points."""

    data: bytes
    format: str
    width: float
    height: float
    # Those of its bitmaps, which take memory in print.
    pixels: int = 0
    # What it lacks of the original, continuing "The image 'x' ...".
    flaw: str = ""
    # The text that needs a font.
    words: str = ""
