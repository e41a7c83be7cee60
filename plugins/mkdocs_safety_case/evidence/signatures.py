"""Detached signatures through `ssh-keygen -Y`."""

import re
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from mkdocs_safety_case.evidence.signers import Signers, read_signature, read_signers
from mkdocs_safety_case.model.errors import SafetyCaseError, UsageError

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
