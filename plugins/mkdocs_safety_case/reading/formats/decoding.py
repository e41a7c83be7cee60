"""A file's bytes as text, whatever the editor saved."""

import codecs
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.origin import Location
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
        message = (
            f"The file is not Unicode, and was read as {self.encoding}. "
            "Check its accented letters, and save it as UTF-8."
        )
        return [Code.ENCODING_ASSUMED.at(Location(file, self.text.count("\n", 0, first) + 1), message)]


def read_bytes(path: Path, file: str, limit: int) -> bytes:
    try:
        if not path.is_file():
            raise Code.UNREADABLE_FILE.error(Location(file), "This is not a file, or is a broken link.")
        if path.stat().st_size > limit:
            message = f"The file is larger than the limit of {limit // MEGABYTE} MB. Split it."
            raise Code.LIMIT_EXCEEDED.error(Location(file), message)
        return path.read_bytes()
    except OSError as error:
        message = f"The file cannot be opened: {error.strerror}. Close it in other programs."
        raise Code.UNREADABLE_FILE.error(Location(file), message) from None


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
    try:
        return Decoded(data[len(mark) :].decode(encoding or "utf-8"), encoding or "utf-8", mark)
    except UnicodeDecodeError as error:
        damaged = Location(file, data.count(b"\n", 0, error.start) + 1)
    if not encoding and (code_page := _guess_code_page(data)):
        return Decoded(data.decode(code_page), code_page, guessed=True)
    raise Code.UNREADABLE_FILE.error(
        damaged, "The text is damaged or in an unknown encoding. Save it as UTF-8."
    )


def _guess_code_page(data: bytes) -> str | None:
    # A statistical guess is poor on a few accented letters among ASCII, so the two common cases come first.
    runs = re.findall(rb"[\x80-\xff]+", data)
    whole_words = sum(len(run) for run in runs if len(run) > 2) * 2 > sum(map(len, runs))
    mostly_lower_cyrillic = sum(byte >= 0xC0 for run in runs for byte in run) * 10 >= 9 * sum(map(len, runs))
    if not whole_words or mostly_lower_cyrillic:
        code_page = "windows-1251" if whole_words else "windows-1252"
        if "\ufffd" not in data.decode(code_page, errors="replace"):
            return code_page
    from charset_normalizer import from_bytes

    candidates = ["cp1250", "cp1251", "cp1252", "cp1253", "cp866", "cp850", "cp932", "cp949", "gb18030"]
    best = from_bytes(data, cp_isolation=candidates).best()
    return best.encoding if best else None
