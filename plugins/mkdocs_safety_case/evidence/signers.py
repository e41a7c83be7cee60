"""A list of signers and a signature as Windows and people write them, in the form that OpenSSH reads."""

import base64
import re
from dataclasses import dataclass, field
from pathlib import Path

from mkdocs_safety_case.model.errors import SafetyCaseError, UsageError
from mkdocs_safety_case.model.findings import InputError
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.reading.formats.decoding import decode, read_bytes

_LINE = re.compile(
    r"(?P<name>[^=]+?)\s+(?P<options>(?i:cert-authority|namespaces=|valid-after=|valid-before=).*?\s)?"
    r"\s*(?P<type>(?:ssh|ecdsa|sk|rsa)-[\w@.-]+)\s+(?P<key>\S+)(\s.*)?"
)


@dataclass
class Signers:
    """OpenSSH takes no space in a name, so `lines` have a stand-in for each of `names`."""

    lines: dict[int, str] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)
    unreadable_lines: list[int] = field(default_factory=list)

    def __str__(self) -> str:
        """Each line keeps its number, by which OpenSSH reports a fault."""
        return "".join(f"{self.lines.get(number + 1, '')}\n" for number in range(max(self.lines, default=0)))


def _text_of(path: Path) -> str:
    if not path.is_file():
        raise UsageError(f"{path} is not a file.")
    try:
        return decode(read_bytes(path, str(path), limits.RECORD_BYTES), str(path)).text
    except InputError as error:
        raise SafetyCaseError(f"{error.finding.location} cannot be read. {error.finding.message}") from None


def read_signers(path: Path) -> Signers:
    signers = Signers()
    for number, line in enumerate(map(str.strip, _text_of(path).split("\n")), 1):
        if not line or line.startswith("#"):
            continue
        entry = _LINE.fullmatch(line)
        if entry is None or not _is_whole(entry["key"]):
            signers.unreadable_lines.append(number)
        elif "cert-authority" in (entry["options"] or "").casefold() or line.startswith("!"):
            # Here the name is a pattern that decides who is allowed.
            signers.lines[number] = line
        else:
            signers.names[f"line-{number}"] = entry["name"].strip('"')
            signers.lines[number] = f"line-{number} {entry['options'] or ''}{entry['type']} {entry['key']}"
    return signers


def read_signature(path: Path) -> str:
    text = _text_of(path).strip()
    armour = re.fullmatch(r"-----BEGIN SSH SIGNATURE-----\n([^-]+)-----END SSH SIGNATURE-----", text)
    if armour is None or not _is_whole("".join(armour[1].split()), start=b"SSHSIG\0\0\0\1"):
        raise SafetyCaseError(f"{path} cannot be read as a signature, so that is not checked. Get it again.")
    return f"{text}\n"


def _is_whole(text: str, start: bytes = b"") -> bool:
    """A key or signature is a row of fields, each after its length (RFC 4251, 5)."""
    try:
        data = base64.b64decode(text, validate=True)
    except ValueError:
        return False
    position, fields = len(start), 0
    while position < len(data):
        position, fields = position + 4 + int.from_bytes(data[position : position + 4]), fields + 1
    return data.startswith(start) and position == len(data) and fields > 1
