"""Signs an archive, and checks its signature against a list of allowed signers, through `ssh-keygen -Y`."""

import base64
import re
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from mkdocs_safety_case.model.errors import SafetyCaseError, UsageError
from mkdocs_safety_case.model.findings import InputError
from mkdocs_safety_case.model.messages import msg
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.reading.formats.decoding import decode, read_bytes

_NAMESPACE = "safety-case"
_SIGNER = re.compile(
    r"(?P<name>[^=]+?)\s+(?P<options>(?i:cert-authority|namespaces=|valid-after=|valid-before=).*?\s)?"
    r"\s*(?P<type>(?:ssh|ecdsa|sk|rsa)-[\w@.-]+)\s+(?P<key>\S+)(\s.*)?"
)


def signature_path(archive: Path) -> Path:
    return archive.with_name(f"{archive.name}.sig")


def sign(archive: Path, key: Path) -> bytes:
    run = _ssh_keygen("sign", key, archive, "-n", _NAMESPACE)
    if run.returncode:
        reason = run.stderr.decode(errors="replace").strip()
        message = msg("The snapshot could not be signed, and was not written: {reason}", reason=reason)
        raise SafetyCaseError(message)
    return run.stdout


def is_of_archive(archive: Path) -> bool:
    """Whether the signature is one of these bytes, whoever made it."""
    with _plain_signature(archive) as signature:
        arguments = ("-n", _NAMESPACE, "-s", str(signature))
        return not _ssh_keygen("check-novalidate", signature, archive, *arguments).returncode


def signer_of(archive: Path, allowed_signers: Path) -> str | None:
    """The allowed signer whose signature this is, if any. What cannot be checked is an error, not a no."""
    signers = _read_signers(allowed_signers)
    principal = _principal_of(archive, signers) if signature_path(archive).exists() else None
    if principal is None and (signers.unreadable_lines or not signers.lines):
        message = msg(
            "{location} cannot be read, so the signature is not checked. "
            "Write a name, a space and the whole line of that person's .pub file.",
            location=f"{allowed_signers}:{min(signers.unreadable_lines, default=1)}",
        )
        raise SafetyCaseError(message)
    return principal and signers.names.get(principal, principal)


@dataclass
class _Signers:
    """The allowed signers. OpenSSH takes no space in a name, so `lines` have stand-ins for `names`."""

    lines: dict[int, str] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)
    unreadable_lines: list[int] = field(default_factory=list)

    def __str__(self) -> str:
        """Each line keeps its number, by which OpenSSH reports a fault."""
        return "".join(f"{self.lines.get(number + 1, '')}\n" for number in range(max(self.lines, default=0)))


def _read_signers(path: Path) -> _Signers:
    signers = _Signers()
    for number, line in enumerate(map(str.strip, _text_of(path).split("\n")), 1):
        if not line or line.startswith("#"):
            continue
        entry = _SIGNER.fullmatch(line)
        if entry is None or not _is_whole(entry["key"]):
            signers.unreadable_lines.append(number)
        elif "cert-authority" in (entry["options"] or "").casefold() or line.startswith("!"):
            # Here the name is a pattern that decides who is allowed.
            signers.lines[number] = line
        else:
            signers.names[f"line-{number}"] = entry["name"].strip('"')
            signers.lines[number] = f"line-{number} {entry['options'] or ''}{entry['type']} {entry['key']}"
    return signers


def _principal_of(archive: Path, signers: _Signers) -> str | None:
    """The name under which OpenSSH accepts the signature. It also notes the lines that OpenSSH refuses."""
    with _plain_signature(archive) as signature:
        allowed = signature.with_name("signers")
        allowed.write_bytes(str(signers).encode())
        found = _ssh_keygen("find-principals", allowed, archive, "-s", str(signature))
        complaint = found.stderr.decode(errors="replace")
        if re.search(r"(?i)unknown option|illegal option|usage:|unsupported operation", complaint):
            message = msg("The signature is not checked: that needs OpenSSH 8.2 or later. Install it.")
            raise SafetyCaseError(message)
        signers.unreadable_lines += map(int, re.findall(r"signers:(\d+): (?:bad|invalid)", complaint))
        for principal in found.stdout.decode(errors="replace").splitlines():
            arguments = ("-I", principal, "-n", _NAMESPACE, "-s", str(signature))
            if not _ssh_keygen("verify", allowed, archive, *arguments).returncode:
                return principal
    return None


@contextmanager
def _plain_signature(archive: Path) -> Iterator[Path]:
    """A copy of the archive's signature in the form that OpenSSH reads, in a scratch folder of its own."""
    path = signature_path(archive)
    text = _text_of(path).strip()
    armour = re.fullmatch(r"-----BEGIN SSH SIGNATURE-----\n([^-]+)-----END SSH SIGNATURE-----", text)
    if armour is None or not _is_whole("".join(armour[1].split()), start=b"SSHSIG\0\0\0\1"):
        problem = msg("{path} cannot be read as a signature, so that is not checked.", path=str(path))
        raise SafetyCaseError(problem, msg("Get it again."))
    with tempfile.TemporaryDirectory() as scratch:
        signature = Path(scratch, "signature")
        signature.write_bytes(f"{text}\n".encode())
        yield signature


def _is_whole(text: str, start: bytes = b"") -> bool:
    """Whether a key or signature is complete: a row of fields, each after its length (RFC 4251, 5)."""
    try:
        data = base64.b64decode(text, validate=True)
    except ValueError:
        return False
    position, fields = len(start), 0
    while position < len(data):
        position, fields = position + 4 + int.from_bytes(data[position : position + 4]), fields + 1
    return data.startswith(start) and position == len(data) and fields > 1


def _existing(path: Path) -> Path:
    if not path.is_file():
        raise UsageError(msg("{path} is not a file.", path=str(path)))
    return path


def _text_of(path: Path) -> str:
    try:
        return decode(read_bytes(_existing(path), str(path), limits.RECORD_BYTES), str(path)).text
    except InputError as error:
        problem = msg("{location} cannot be read.", location=error.finding.location)
        raise SafetyCaseError(problem, error.finding.sentence) from None


def _ssh_keygen(action: str, keys: Path, archive: Path, *options: str) -> subprocess.CompletedProcess[bytes]:
    command = ["ssh-keygen", "-Y", action, "-f", str(_existing(keys).resolve()), *options]
    with archive.open("rb") as stream:
        try:
            return subprocess.run(command, stdin=stream, capture_output=True)
        except OSError:
            message = msg("Signatures need ssh-keygen, which is part of OpenSSH. Install it.")
            raise SafetyCaseError(message) from None
