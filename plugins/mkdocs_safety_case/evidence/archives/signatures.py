"""Detached signatures through `ssh-keygen -Y`."""

import base64
import re
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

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


NAMESPACE = "safety-case"


def signature_path(archive: Path) -> Path:
    return archive.with_name(f"{archive.name}.sig")


def _ssh_keygen(
    action: str, file: Path, *arguments: str, given: IO[bytes] | int = subprocess.DEVNULL
) -> "subprocess.CompletedProcess[bytes]":
    if not file.is_file():
        raise UsageError(f"{file} is not a file.")
    try:
        return subprocess.run(
            ["ssh-keygen", "-Y", action, "-f", str(file.resolve()), *arguments],
            stdin=given,
            capture_output=True,
        )
    except OSError:
        raise SafetyCaseError("Signatures need ssh-keygen, which is part of OpenSSH. Install it.") from None


def sign(archive: Path, key: Path) -> bytes:
    with archive.open("rb") as stream:
        run = _ssh_keygen("sign", key, "-n", NAMESPACE, given=stream)
    if run.returncode:
        raise SafetyCaseError(
            "The snapshot could not be signed, and was not written: "
            f"{run.stderr.decode(errors='replace').strip()}"
        )
    return run.stdout


def signer_of(archive: Path, allowed_signers: Path) -> str | None:
    """The allowed signer whose signature this is, if any. What cannot be checked is an error, not a no."""
    signers = read_signers(allowed_signers)
    principal = _principal_of(archive, signers) if signature_path(archive).exists() else None
    if principal is None and (signers.unreadable_lines or not signers.lines):
        raise SafetyCaseError(
            f"{allowed_signers}:{min(signers.unreadable_lines, default=1)} cannot be read, so the signature "
            "is not checked. Write a name, a space and the whole line of that person's .pub file."
        )
    return principal and signers.names.get(principal, principal)


@contextmanager
def _plain_signature(archive: Path) -> Iterator[Path]:
    """A copy in the form that OpenSSH reads, in a scratch folder of its own."""
    with tempfile.TemporaryDirectory() as scratch:
        signature = Path(scratch, "signature")
        signature.write_bytes(read_signature(signature_path(archive)).encode())
        yield signature


def _principal_of(archive: Path, signers: Signers) -> str | None:
    with _plain_signature(archive) as signature:
        listed = signature.with_name("signers")
        listed.write_bytes(str(signers).encode())
        found = _ssh_keygen("find-principals", listed, "-s", str(signature))
        complaint = found.stderr.decode(errors="replace")
        if re.search(r"(?i)unknown option|illegal option|usage:|unsupported operation", complaint):
            raise SafetyCaseError(
                "The signature is not checked: that needs OpenSSH 8.2 or later. Install it."
            )
        signers.unreadable_lines += map(int, re.findall(r"signers:(\d+): (?:bad|invalid)", complaint))
        for principal in found.stdout.decode(errors="replace").splitlines():
            arguments = ("-I", principal, "-n", NAMESPACE, "-s", str(signature))
            with archive.open("rb") as stream:
                if not _ssh_keygen("verify", listed, *arguments, given=stream).returncode:
                    return principal
    return None


def is_of_archive(archive: Path) -> bool:
    """Whether the signature is one of these bytes, whoever made it."""
    with _plain_signature(archive) as signature, archive.open("rb") as stream:
        arguments = ("-n", NAMESPACE, "-s", str(signature))
        return not _ssh_keygen("check-novalidate", signature, *arguments, given=stream).returncode
