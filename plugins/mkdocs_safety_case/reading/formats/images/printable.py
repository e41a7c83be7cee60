"""Any image file in a form that can be printed. Its content decides, and never its name."""

import gzip
import io
import re
import zlib
from pathlib import Path
from typing import IO

from mkdocs_safety_case.model.messages import Message, msg
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.reading.formats.images import drawings, rasters
from mkdocs_safety_case.reading.formats.images.rasters import DAMAGED, Picture, UnprintableError

_GZIP = b"\x1f\x8b"
# Also after a byte order mark, and in UTF-16.
_XML = re.compile(rb"(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*<")


def printable(path: Path) -> Picture | None:
    try:
        with path.open("rb") as stream:
            return _converted(stream)
    except (UnprintableError, OSError):
        return None


def fault_of_image(path: Path, name: str) -> Message | None:
    """What print would lose of an image, in a sentence that calls it `name`."""
    try:
        with path.open("rb") as stream:
            if not _is_drawing(stream):
                pages = msg(
                    "The image '{name}' has several pages, and only the first is printed. "
                    "Save each as an image.",
                    name=name,
                )
                return pages if rasters.loses_pages(stream) else None
            flaw = _converted(stream).flaw
    except (UnprintableError, OSError) as error:
        reason = error.message if isinstance(error, UnprintableError) else DAMAGED
        return msg("The image '{name}' cannot be printed: {reason}", name=name, reason=reason)
    return flaw and msg(
        "The image '{name}' is not printed as a browser shows it: {flaw}", name=name, flaw=flaw
    )


def _is_drawing(stream: IO[bytes]) -> bool:
    start = stream.read(1024)
    stream.seek(0)
    return start.startswith(_GZIP) or bool(_XML.match(start))


def _converted(stream: IO[bytes]) -> Picture:
    if not _is_drawing(stream):
        return rasters.converted(stream)
    data = stream.read(limits.DRAWING_BYTES + 1)
    if data.startswith(_GZIP):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.DRAWING_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise UnprintableError(DAMAGED) from None
    if len(data) > limits.DRAWING_BYTES:
        megabytes = limits.DRAWING_BYTES // limits.MEGABYTE
        message = msg(
            "it is past the limit of {megabytes} MB for a drawing. Export it as PNG.", megabytes=megabytes
        )
        raise UnprintableError(message)
    return drawings.converted(data, lambda embedded: _converted(io.BytesIO(embedded)))
