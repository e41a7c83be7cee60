"""A file's bytes as text, whatever the editor saved."""

import codecs
import os
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.messages import msg, sentences
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.reading.formats.lfs import NOT_FETCHED, pointer_in
from mkdocs_safety_case.reading.limits import MEGABYTE, RECORD_BYTES

# Windows writes its own supersets under the standard names.
_NAMES = {
    **dict.fromkeys(("gbk", "gb2312", "gb18030", "cp936"), "gb18030"),
    **dict.fromkeys(("shiftjis", "sjis", "xsjis", "windows31j", "ms932", "cp932"), "cp932"),
    **dict.fromkeys(("euckr", "ksc56011987", "cp949"), "cp949"),
    **dict.fromkeys(("big5", "cp950"), "cp950"),
    "eucjp": "euc_jp",
    "koi8r": "koi8_r",
    **{f"{prefix}{page}": f"cp{page}" for prefix in ("cp", "windows") for page in range(1250, 1259)},
    **{f"cp{page}": f"cp{page}" for page in (437, 850, 852, 866)},
    **{f"iso8859{part}": f"iso8859_{part}" for part in (1, 2, 5, 7, 9, 15)},
}
_HIGH = re.compile(rb"[\x80-\xff]+")
_RUSSIAN_WORD = re.compile(r"[А-ЯЁ]?[а-яё]+|(?=.*[АЕЁИОУЫЭЮЯ])[А-ЯЁ]+")
# The signs, kana and first level of characters of each standard, which make up nearly all real text.
_COMMON = {
    "gb18030": re.compile(rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]"),
    "cp932": re.compile(rb"[\x81-\x83\x87-\x98].", re.DOTALL),
}
# Korean has the same bytes as Chinese, which read as Korean gives mostly rare syllables.
_USUAL_HANGUL = set(
    "가감개거검계고공과관구그기나내너노다단대더데도동드등디라러레력로록료루류를리린릴마메명모무문물미바반방배밸버변보부분브블비"
    "사상서선성센소속솔수스시식신실안압어에엔연오온용우운원위유으은을의이인일입자작잠장재저적전접정제조좌주중지진차체축출측치"
    "커컨크키타터트파펌페포품프플피하한합해행향호화회후"
)


def code_page_named(name: str) -> str | None:
    return _NAMES.get(re.sub(r"[-_ ]", "", name.casefold()))


def _guess_code_page(data: bytes) -> str | None:
    """The likeliest code page. Common ones come first: statistics do badly on a few letters among ASCII."""
    if _is_japanese(data):
        return "cp932"
    if _is_korean(data):
        return "cp949"
    if _is_chinese(data):
        return "gb18030"
    runs = _HIGH.findall(data)
    whole_words = sum(len(run) for run in runs if len(run) > 2) * 2 > sum(map(len, runs))
    mostly_cyrillic = sum(byte >= 0xC0 for run in runs for byte in run) * 10 >= 9 * sum(map(len, runs))
    if not whole_words or mostly_cyrillic:
        code_page = "windows-1251" if whole_words else "windows-1252"
        if "\ufffd" not in data.decode(code_page, errors="replace"):
            return code_page
    from charset_normalizer import from_bytes

    candidates = ["cp1250", "cp1251", "cp1252", "cp1253", "cp866", "cp850", "cp932", "cp949", "gb18030"]
    best = from_bytes(data, cp_isolation=candidates).best()
    return best.encoding if best else None


def _common_letters(data: bytes, code_page: str) -> list[bytes]:
    """The two-byte letters, if the data is valid in that code page and most of them are common ones."""
    try:
        text = data.decode(code_page)
    except UnicodeDecodeError:
        return []
    encoded = [letter.encode(code_page) for letter in re.findall(r"[^\x00-\x7f]", text)[:2000]]
    # Half-width kana, of one byte, say nothing either way.
    letters = [letter for letter in encoded if len(letter) > 1]
    common = [letter for letter in letters if _COMMON[code_page].fullmatch(letter)]
    return common if len(common) * 4 >= len(letters) * 3 else []


def _is_japanese(data: bytes) -> bool:
    # A western quote or dash before a letter is a valid kanji too, but stands alone.
    letters = _common_letters(data, "cp932")
    western = all(letter[0] in b"\x82\x84\x85\x8a\x8c\x8e\x91\x92\x93\x94\x95\x96\x97" for letter in letters)
    return bool(letters) and not (western and all(len(run) == 1 for run in _HIGH.findall(data)))


def _is_korean(data: bytes) -> bool:
    letters = re.findall(r"[^\x00-\x7f]", data.decode("cp949", "replace"))
    usual = sum(letter in _USUAL_HANGUL for letter in letters)
    return "\ufffd" not in letters and len(letters) > 1 and usual * 4 >= len(letters) * 3


def _is_chinese(data: bytes) -> bool:
    letters = set(_common_letters(data, "gb18030"))
    only_hangul = len(letters) >= 10 and all(letter[0] <= 0xC8 for letter in letters)
    is_russian = all(_RUSSIAN_WORD.fullmatch(run.decode("cp1251", "replace")) for run in _HIGH.findall(data))
    only_inside_words = not re.search(
        rb"[\x80-\xff]", re.sub(rb"(?<=[A-Za-z]{2})[\xc0-\xff]{2}(?![\x80-\xff])", b"", data)
    )
    return bool(letters) and not (only_hangul or is_russian or only_inside_words)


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
    """A file's text and how it was encoded. `raw` with `mark` and `encoding` gives its bytes back."""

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
        nearby = self.text[max(first - 12, 0) : first + 12]
        sample, name = " ".join(re.findall(r"[^\s,;]*[^\x00-\x7f][^\s,;]*", nearby)), Path(file)
        if self.encoding == "utf-8":
            message = msg(
                "Despite its name the file is valid UTF-8, and was read so, which gives '{sample}'. "
                "If that is right, take the encoding out of the name; if not, save the file as UTF-8.",
                sample=sample,
            )
        else:
            example = f"{name.stem}.{self.encoding}{name.suffix}"
            message = msg(
                "The file is not Unicode, and was read as {encoding}, which gives '{sample}'. "
                "Save it as UTF-8, or put its encoding in its name, as in {example}.",
                encoding=self.encoding,
                sample=sample,
                example=example,
            )
        return [Code.ENCODING_ASSUMED.at(Location.within(file, self.text, first), message, about=file)]


def read_bytes(path: Path, file: str, limit: int) -> bytes:
    try:
        if not path.is_file():
            raise Code.UNREADABLE_FILE.error(Location(file), msg("This is not a file, or is a broken link."))
        if path.stat().st_size > limit:
            message = msg(
                "The file is larger than the limit of {megabytes} MB. Split it.", megabytes=limit // MEGABYTE
            )
            raise Code.LIMIT_EXCEEDED.error(Location(file), message)
        data = path.read_bytes()
    except OSError as error:
        # Only Windows refuses a file because another program has it open.
        is_in_use = os.name == "nt" and isinstance(error, PermissionError)
        problem = msg("The file cannot be opened: {reason}.", reason=str(error.strerror))
        message = sentences(problem, msg("Close it in other programs.") if is_in_use else None)
        raise Code.UNREADABLE_FILE.error(Location(file), message) from None
    if pointer_in(data):
        raise Code.UNREADABLE_FILE.error(Location(file), NOT_FETCHED)
    return data


def read_text(path: Path, file: str, findings: list[Finding]) -> str:
    """The text of a record or a columns file, with a warning if its encoding was guessed."""
    decoded = decode(read_bytes(path, file, RECORD_BYTES), file)
    findings += decoded.warnings(file)
    return decoded.text


def decode(data: bytes, file: str) -> Decoded:
    decoded = _decode(data, file)
    if control := _CONTROL.search(decoded.text):
        code = f"U+{ord(control[0]):04X}"
        message = msg(
            "The line holds the control character {code}. Delete it, and save the file as UTF-8 text.",
            code=code,
        )
        raise Code.UNREADABLE_FILE.error(Location.within(file, decoded.text, control.start()), message)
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
    if not encoding and (code_page := stated or _guess_code_page(data)):
        try:
            return Decoded(data.decode(code_page), code_page, guessed=not stated)
        except UnicodeDecodeError as error:
            line = Location(file, data.count(b"\n", 0, error.start) + 1)
            message = msg(
                "The text is not in {code_page}, as the file's name says. Correct the name.",
                code_page=code_page,
            )
            raise Code.UNREADABLE_FILE.error(line, message) from None
    message = msg("The text is damaged or in an unknown encoding. Save it as UTF-8.")
    raise Code.UNREADABLE_FILE.error(damaged, message)
