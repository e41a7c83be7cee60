"""Detached signatures through `ssh-keygen -Y`."""

import subprocess
from pathlib import Path
from typing import IO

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
    """The allowed signer whose signature this is, if any."""
    signature = str(signature_path(archive).resolve())
    for principal in (
        _ssh_keygen("find-principals", allowed_signers, "-s", signature)
        .stdout.decode(errors="replace")
        .splitlines()
    ):
        with archive.open("rb") as stream:
            if not _ssh_keygen(
                "verify", allowed_signers, "-I", principal, "-n", NAMESPACE, "-s", signature, given=stream
            ).returncode:
                return principal
    return None
