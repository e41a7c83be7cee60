"""Photos and scans as plain PNG or JPEG, through Pillow, which is slow to import."""

import io
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import IO, TYPE_CHECKING

from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.model.messages import Message, msg
from mkdocs_safety_case.reading import limits

if TYPE_CHECKING:
    from PIL.Image import Image

# Pillow knows more, but some of them only on Windows, or by running another program.
_FORMATS = ("PNG", "JPEG", "GIF", "WEBP", "AVIF", "TIFF", "BMP", "ICO")
_PHOTOS = ("JPEG", "MPO")
# A whole sheet at 300 dots to the inch.
_MOST_PIXELS = 9_000_000
_LONGEST_SIDE = 20_000
_ORIENTATION, _ON_ITS_SIDE = 0x0112, (5, 6, 7, 8)
_POINTS_PER_PIXEL = 72 / 96
DAMAGED = msg("it is damaged or cut short. Save it again.")
UNKNOWN = msg("it is not a PNG, JPEG, SVG, GIF, WebP, AVIF, TIFF or BMP image. Save it as PNG.")


class UnprintableError(SafetyCaseError):
    """An image cannot be printed. The message is the reason, to stand after a colon."""


@dataclass(frozen=True)
class Picture:
    """An image ready for print, as png, jpeg or svg. `width` and `height` are in points, as in a browser."""

    data: bytes
    format: str
    width: float
    height: float
    # Those of its bitmaps, which take memory in print.
    pixels: int = 0
    lost_pages: bool = False
    # Why a drawing is not printed as a browser shows it.
    flaw: Message | None = None
    # The text that needs a font.
    words: str = ""


def loses_pages(stream: IO[bytes]) -> bool:
    """Checks that an image decodes, and says whether it has several pages. Quicker than converting."""
    with _opened(stream) as image:
        _decode(image, (1, 1))
        return _has_pages(image)


def converted(stream: IO[bytes]) -> Picture:
    from PIL import ImageOps

    with _opened(stream) as original:
        width, height = original.size
        if original.getexif().get(_ORIENTATION) in _ON_ITS_SIDE and original.format != "TIFF":
            # A TIFF's size is already that of the upright image.
            width, height = height, width
        _decode(original, _reduced(original))
        lost_pages, form = _has_pages(original), "jpeg" if original.format in _PHOTOS else "png"
        ImageOps.exif_transpose(original, in_place=True)
        image = _in_plain_colours(original)
        image.thumbnail(_reduced(image))
        # A colour profile that PDF/A refuses would stop the whole document.
        image.info.clear()
        output = io.BytesIO()
        image.save(output, form, quality=92, compress_level=3)
        size = (width * _POINTS_PER_PIXEL, height * _POINTS_PER_PIXEL)
        return Picture(output.getvalue(), form, *size, image.width * image.height, lost_pages)


@contextmanager
def _opened(stream: IO[bytes]) -> Iterator["Image"]:
    from PIL import Image, UnidentifiedImageError

    Image.init()
    # Our own limit is on memory, which lets a large photo or a black-and-white scan through.
    their_limit, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, None
    try:
        with warnings.catch_warnings(action="ignore"):
            yield Image.open(stream, formats=[name for name in _FORMATS if name in Image.OPEN])
    except UnidentifiedImageError:
        raise UnprintableError(UNKNOWN) from None
    except UnprintableError:
        raise
    except Exception:  # a decoder can fail in any way
        raise UnprintableError(DAMAGED) from None
    finally:
        Image.MAX_IMAGE_PIXELS = their_limit


def _decode(image: "Image", wanted: tuple[int, int]) -> None:
    # A JPEG is decoded no larger than is wanted, which also keeps a large photo within the limit.
    image.draft(None, wanted)
    is_grey = image.mode in ("1", "L") and not image.has_transparency_data
    if image.width * image.height * (1 if is_grey else 4) > limits.DECODED_IMAGE_BYTES:
        message = msg(
            "it is too large, at {width} × {height} pixels. Scale it down.",
            width=image.width,
            height=image.height,
        )
        raise UnprintableError(message)
    image.load()


def _reduced(image: "Image") -> tuple[int, int]:
    """The size in pixels that is enough for print."""
    factor = min(1, math.sqrt(_MOST_PIXELS / (image.width * image.height)), _LONGEST_SIDE / max(image.size))
    return max(1, int(image.width * factor)), max(1, int(image.height * factor))


def _has_pages(image: "Image") -> bool:
    return image.format == "TIFF" and getattr(image, "is_animated", False)


def _in_plain_colours(image: "Image") -> "Image":
    """The image in eight bits of grey, RGB or RGBA."""
    from PIL import ImageCms

    if image.mode.startswith("I") or image.mode == "F":
        # Pillow's own conversion clips at 255, which leaves a white sheet.
        image = image.convert("I") if image.mode != "F" else image
        brightest = image.getextrema()[1]
        assert not isinstance(brightest, tuple)
        white = max(brightest, 1 if image.mode == "F" else 65535)
        return image.point(lambda value: value * (255 / white)).convert("L")
    if image.mode == "CMYK" and (profile := image.info.get("icc_profile")):
        with suppress(ImageCms.PyCMSError):
            screen = ImageCms.createProfile("sRGB")
            image = ImageCms.profileToProfile(image, io.BytesIO(profile), screen, outputMode="RGB") or image
    mode = "RGBA" if image.has_transparency_data else "L" if image.mode in ("1", "L") else "RGB"
    return image if image.mode == mode else image.convert(mode)
