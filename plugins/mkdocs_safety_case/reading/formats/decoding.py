"""A file's bytes as text, whatever the editor saved."""

import codecs
import os
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.reading.formats.code_pages import code_page_named, guess_code_page
from mkdocs_safety_case.reading.formats.lfs import NOT_FETCHED, pointer_in
from mkdocs_safety_case.reading.limits import MEGABYTE

# UTF-32 first: its mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CONTROL = re.compile("[\x00-\x08\x0b\x0e-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]")
_LINE_END = re.compile(r"\r\r?\n|\r")
# YAML would count these as line ends, and editors do not.
_INVISIBLE_BREAK = re.compile("[\x0c\x85\u2028\u2029]")


@dataclass(frozen=True)
class Decoded:
    """`raw` with `mark` and `encoding` gives the file's bytes back."""

    raw: str
    encoding: str
    mark: bytes = b""
    guessed: bool = False

    @cached_property
    def text(self) -> str:
        return _INVISIBLE_BREAK.sub(" ", _LINE_END.sub("\n", self.raw)).rstrip("\x1a").lstrip("\ufeff")

    def warnings(self, file: str) -> list[Finding]:
        if not self.guessed:
            return []
        first = next(index for index, letter in enumerate(self.text) if not letter.isascii())
        sample = re.findall(r"[^\s,;]*[^\x00-\x7f][^\s,;]*", self.text[max(first - 12, 0) : first + 12])
        name = Path(file)
        message = (
            f"The file is not Unicode, and was read as {self.encoding}, which gives '{' '.join(sample)}'. "
            "Save it as UTF-8, or put its encoding in its name, "
            f"as in {name.stem}.{self.encoding}{name.suffix}."
        )
        if self.encoding == "utf-8":
            message = (
                "Despite its name the file is valid UTF-8, and was read so, "
                f"which gives '{' '.join(sample)}'. "
                "If that is right, take the encoding out of the name; if not, save the file as UTF-8."
            )
        return [Code.ENCODING_ASSUMED.at(Location(file, self.text.count("\n", 0, first) + 1), message)]


def read_bytes(path: Path, file: str, limit: int) -> bytes:
    try:
        if not path.is_file():
            raise Code.UNREADABLE_FILE.error(Location(file), "This is not a file, or is a broken link.")
        if path.stat().st_size > limit:
            message = f"The file is larger than the limit of {limit // MEGABYTE} MB. Split it."
            raise Code.LIMIT_EXCEEDED.error(Location(file), message)
        data = path.read_bytes()
    except OSError as error:
        # Only Windows refuses a file because another program has it open.
        advice = (
            " Close it in other programs." if os.name == "nt" and isinstance(error, PermissionError) else ""
        )
        message = f"The file cannot be opened: {error.strerror}.{advice}"
        raise Code.UNREADABLE_FILE.error(Location(file), message) from None
    if pointer_in(data):
        raise Code.UNREADABLE_FILE.error(Location(file), f"This file {NOT_FETCHED}")
    return data


def decode(data: bytes, file: str) -> Decoded:
    decoded = _decode(data, file)
    text = decoded.text
    if control := _CONTROL.search(text):
        raise Code.UNREADABLE_FILE.error(
            Location(file, text.count("\n", 0, control.start()) + 1),
            f"The line holds the control character U+{ord(control[0]):04X}. "
            "Delete it, and save the file as UTF-8 text.",
        )
    return decoded


def _decode(data: bytes, file: str) -> Decoded:
    mark, encoding = next((pair for pair in _MARKS if data.startswith(pair[0])), (b"", ""))
    if not encoding and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    stated = code_page_named(Path(Path(file).stem).suffix[1:]) if file.count(".") > 1 else None
    try:
        # A file may have been saved anew under its old name, or be valid UTF-8 by chance.
        in_doubt = bool(stated and not encoding and not data.isascii())
        return Decoded(data[len(mark) :].decode(encoding or "utf-8"), encoding or "utf-8", mark, in_doubt)
    except UnicodeDecodeError as error:
        damaged = Location(file, data.count(b"\n", 0, error.start) + 1)
    if not encoding and (code_page := stated or guess_code_page(data)):
        try:
            return Decoded(data.decode(code_page), code_page, guessed=not stated)
        except UnicodeDecodeError as error:
            line = Location(file, data.count(b"\n", 0, error.start) + 1)
            message = f"The text is not in {code_page}, as the file's name says. Correct the name."
            raise Code.UNREADABLE_FILE.error(line, message) from None
    raise Code.UNREADABLE_FILE.error(
        damaged, "The text is damaged or in an unknown encoding. Save it as UTF-8."
    )
