"""`snapshot`, `verify` and `selftest`: the commands that make and check audit evidence."""

import re
from pathlib import Path
from platform import platform, python_version
from typing import Annotated

import typer

from mkdocs_safety_case.cli.comparing import earlier_release
from mkdocs_safety_case.cli.exporting import FontOption, looks_of
from mkdocs_safety_case.cli.selection import MachineOption, PathArgument, assessed, layout_of
from mkdocs_safety_case.cli.terminal import progress_shown, say
from mkdocs_safety_case.evidence.archives.bags import MOST_MEGABYTES
from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.model.messages import msg
from mkdocs_safety_case.publishing.files import write_file
from mkdocs_safety_case.publishing.reports.text_reports import indented
from mkdocs_safety_case.reading.mkdocs_config import configured_headroom

_VERDICTS = {
    "intact": msg("INTACT: every file matches the manifests, and the results follow from the sources."),
    "tampered": msg("TAMPERED OR DAMAGED: the snapshot is not as it was made. Do not rely on it."),
    "unsigned": msg("NOT PROVEN: the files match the manifests, but no allowed signer vouches for them."),
    "recalculated": msg(
        "FILES INTACT, RESULTS DIFFER: "
        "the snapshot says it was made by another release, and this one calculates "
        "otherwise, as after a correction. Check its digest or signature, and assess the differences above."
    ),
}


def snapshot(
    output: Annotated[Path, typer.Option(metavar="FILE.zip", help="The archive to write.")],
    path: PathArgument = None,
    machine: MachineOption = None,
    draft: Annotated[
        bool, typer.Option("--draft", help="Allow what would refuse a release, and mark every page.")
    ] = False,
    force: Annotated[bool, typer.Option("--force", help="Replace an existing file.")] = False,
    sign: Annotated[
        Path | None, typer.Option(metavar="KEY", help="Sign with this SSH key, into FILE.zip.sig.")
    ] = None,
    font: FontOption = None,
    since: Annotated[
        str | None,
        typer.Option(
            metavar="REV", help="Add what changed since this git revision, or this snapshot's .zip."
        ),
    ] = None,
) -> None:
    """Write the audit evidence as one zip file."""
    from mkdocs_safety_case.evidence.snapshots.snapshot import SnapshotOptions, plan_snapshot, write_snapshot

    assessment = assessed(path, machine)
    templates, fonts = looks_of(assessment.case.project, font)
    exclusive = machine is not None or layout_of(path).is_one_machine
    earlier = None if since is None else earlier_release(since, path)
    headroom = configured_headroom(assessment.case.project)
    options = SnapshotOptions(draft, force, exclusive, sign, fonts, templates, headroom)
    with progress_shown() as progress:
        plan = plan_snapshot(assessment, output, options, earlier, progress)
        del assessment, earlier
        digest = write_snapshot(plan, progress)
    file = str(output)
    if sign:
        of_draft = msg("Wrote {path} as a draft, with its signature", path=file)
        say(of_draft if draft else msg("Wrote {path}, with its signature", path=file))
    else:
        say(msg("Wrote {path} as a draft", path=file) if draft else msg("Wrote {path}", path=file))
    say(f"SHA-256: {digest}")


def verify(
    archive: Annotated[Path, typer.Argument(metavar="FILE.zip", help="A snapshot.")],
    allowed_signers: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Require a signature by one of these.")
    ] = None,
    digest: Annotated[
        str | None, typer.Option(metavar="SHA256", help="Require the digest that you noted down.")
    ] = None,
    max_size: Annotated[
        int, typer.Option(metavar="MB", min=1, help="Refuse an archive that unpacks to more.")
    ] = MOST_MEGABYTES,
) -> None:
    """Check a snapshot's files, and calculate its results again."""
    from mkdocs_safety_case.evidence.archives.signatures import is_of_archive, signature_path, signer_of
    from mkdocs_safety_case.evidence.snapshots.snapshot_check import verify_snapshot

    if digest is not None and not re.fullmatch(r"[0-9a-fA-F]{64}", digest.strip()):
        message = msg(
            "--digest: '{text}' is not a SHA-256, which has 64 digits and letters a to f.", text=digest
        )
        raise SafetyCaseError(message)
    checked, signature = verify_snapshot(archive, max_size), signature_path(archive)
    mismatches, unsigned = [], []
    if digest and digest.strip().lower() != checked.digest:
        mismatches.append(msg("the archive's SHA-256 is not the one given"))
    say(f"SHA-256: {checked.digest}")
    if allowed_signers is None:
        unchecked = msg("Signature: present, but not checked; add --allowed-signers")
        say(unchecked if signature.exists() else msg("Signature: none"))
    elif signer := signer_of(archive, allowed_signers):
        say(msg("Signature: good, by {name}", name=signer))
    elif not signature.exists():
        unsigned.append(msg("the signature {path} is missing", path=str(signature)))
    elif is_of_archive(archive):
        unsigned.append(msg("the signature is not by an allowed signer, or that signer's entry has expired"))
    else:
        mismatches.append(msg("the signature does not match the archive"))
    if checked.about.get("draft"):
        say(msg("This snapshot is a DRAFT, not a release."))
    if checked.new_warnings:
        say(msg("This release also warns of:"), *indented(checked.new_warnings), colour="yellow")
    outcome = "tampered" if mismatches else checked.outcome
    outcome = "unsigned" if unsigned and outcome != "tampered" else outcome
    faults = [*checked.file_faults, *(line for _, line in checked.differences), *mismatches, *unsigned]
    say(*faults, _VERDICTS[outcome], colour="green" if outcome == "intact" else "red")
    raise typer.Exit(int(outcome != "intact"))


def selftest(
    output: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write the report here.")] = None,
) -> None:
    """Run the published worked examples on this installation."""
    from mkdocs_safety_case.evidence.snapshots.selftest import passes, run_examples, selftest_report

    comparisons = run_examples()
    computer = msg("Python {version} on {system}", version=python_version(), system=platform())
    report = f"{computer}\n{selftest_report(comparisons)}"
    say(report.rstrip())
    if output:
        write_file(output, report)
    raise typer.Exit(int(not passes(comparisons)))
