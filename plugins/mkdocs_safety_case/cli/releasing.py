"""`snapshot`, `verify`, `export` and `selftest`."""

import platform
import re
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from dataclasses import replace
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mkdocs_safety_case.assessment.results.machines import Assessment
from mkdocs_safety_case.cli.selection import MachineOption, PathArgument, assessed, cases_path
from mkdocs_safety_case.cli.terminal import progress_shown, say, say_findings
from mkdocs_safety_case.evidence.bags import MOST_MEGABYTES
from mkdocs_safety_case.evidence.release import date_of, obstacles, revision_of
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.publishing.files import write_file
from mkdocs_safety_case.reading.layout import DEFAULT_TEMPLATES, find_layout
from mkdocs_safety_case.reading.settings import configured_fonts, plugin_options

if TYPE_CHECKING:
    from mkdocs_safety_case.publishing.pages.publication import Publication
    from mkdocs_safety_case.publishing.pages.templating import Templates

FontOption = Annotated[
    list[Path] | None,
    typer.Option(
        metavar="FILE", help="A font for the PDFs; repeat it for more. By default pdf_font in mkdocs.yml."
    ),
]
_VERDICTS = {
    "intact": "INTACT: every file matches the manifests, and the results follow from the sources.",
    "tampered": "TAMPERED OR DAMAGED: the snapshot is not as it was made. Do not rely on it.",
    "unsigned": "NOT PROVEN: the files match the manifests, but no allowed signer vouches for them.",
    "recalculated": (
        "FILES INTACT, RESULTS DIFFER: "
        "the snapshot says it was made by another release, and this one calculates "
        "otherwise, as after a correction. Check its digest or signature, and assess the differences above."
    ),
}


def _looks(project: Path, fonts: list[Path] | None) -> "tuple[Templates, list[Path]]":
    from mkdocs_safety_case.publishing.pages.templating import Templates

    own = project / plugin_options(project).get("templates_dir", DEFAULT_TEMPLATES)
    return Templates(own), fonts or configured_fonts(project)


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
) -> None:
    """Write the audit evidence as one zip file."""
    from mkdocs_safety_case.evidence.snapshot import SnapshotOptions, write_snapshot

    assessment = assessed(path, machine)
    templates, fonts = _looks(assessment.case.project, font)
    exclusive = machine is not None or find_layout(cases_path(path)).is_one_machine
    options = SnapshotOptions(draft, force, exclusive, sign, fonts, templates)
    with progress_shown() as progress:
        digest = write_snapshot(assessment, output, options, progress)
    wrote = f"Wrote {output} as a draft" if draft else f"Wrote {output}"
    say([f"{wrote}, with its signature" if sign else wrote, f"SHA-256: {digest}"])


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
    from mkdocs_safety_case.evidence.signatures import is_of_archive, signature_path, signer_of
    from mkdocs_safety_case.evidence.snapshot_check import verify_snapshot

    if digest is not None and not re.fullmatch(r"[0-9a-fA-F]{64}", digest.strip()):
        raise SafetyCaseError(
            f"--digest: '{digest}' is not a SHA-256, which has 64 digits and letters a to f."
        )
    checked = verify_snapshot(archive, max_size)
    faults = [*checked.file_faults, *checked.differences]
    mismatches = (
        ["the archive's SHA-256 is not the one given"]
        if digest and digest.strip().lower() != checked.digest
        else []
    )
    unsigned: list[str] = []
    say(f"SHA-256: {checked.digest}")
    if allowed_signers is None:
        present = (
            "present, but not checked; add --allowed-signers" if signature_path(archive).exists() else "none"
        )
        say(f"Signature: {present}")
    elif signer := signer_of(archive, allowed_signers):
        say(f"Signature: good, by {signer}")
    elif not signature_path(archive).exists():
        unsigned = [f"the signature {signature_path(archive)} is missing"]
    elif is_of_archive(archive):
        unsigned = ["the signature is not by an allowed signer, or that signer's entry has expired"]
    else:
        mismatches.append("the signature does not match the archive")
    if checked.about.get("draft"):
        say("This snapshot is a DRAFT, not a release.")
    if checked.new_warnings:
        say(["This release also warns of:", *(f"  {each}" for each in checked.new_warnings)], colour="yellow")
    outcome = "tampered" if mismatches else checked.outcome
    outcome = "unsigned" if unsigned and outcome != "tampered" else outcome
    say(
        [*faults, *mismatches, *unsigned, _VERDICTS[outcome]],
        colour="green" if outcome == "intact" else "red",
    )
    raise typer.Exit(int(outcome != "intact"))


class ExportFormat(StrEnum):
    PDF = "pdf"
    XLSX = "xlsx"
    REQIF = "reqif"
    MARKDOWN = "markdown"


def export(
    output_format: Annotated[ExportFormat, typer.Option("--format", help="What to write.")],
    output: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")],
    path: PathArgument = None,
    machine: MachineOption = None,
    font: FontOption = None,
) -> None:
    """Write documents for people and other tools. What could not be released is marked as a draft."""
    from mkdocs_safety_case.publishing.documents import markdown, reqif, workbook

    assessment = assessed(path, machine)
    templates, fonts = _looks(assessment.case.project, font)
    if output_format is ExportFormat.MARKDOWN:
        markdown.export_markdown(_published(assessment, templates)[0], output)
        say(f"Wrote {output / 'mkdocs.yml'} and {output / 'docs'}")
    else:
        each_machine = (
            _published(replace(assessment, machines=(each,)), templates) for each in assessment.machines
        )
        if output_format is ExportFormat.PDF:
            _export_pdfs(each_machine, fonts, output)
        else:
            write = workbook.workbook_of if output_format is ExportFormat.XLSX else reqif.reqif_of
            files = {
                f"{name}.{output_format}": write(view, publication, moment)
                for publication, moment in each_machine
                for name, view in publication.views.items()
            }
            _write_all(files, output)
    say_findings(
        [f for f in assessment.findings if f.is_error or _spoils(f, output_format)],
        assessment.case,
        aside=True,
    )
    raise typer.Exit(int(assessment.has_errors))


def _spoils(finding: Finding, output_format: ExportFormat) -> bool:
    return output_format is ExportFormat.PDF and finding.code == Code.UNPRINTABLE_IMAGE.text


def _published(assessment: Assessment, templates: "Templates") -> "tuple[Publication, datetime]":
    from mkdocs_safety_case.publishing.pages.publication import Publication

    revision = revision_of(assessment.case, assessment.machines, templates.replaced())
    draft = obstacles(assessment.machines, revision)
    return Publication(assessment, revision, templates, draft=draft), date_of(revision)


def _export_pdfs(machines: "Iterable[tuple[Publication, datetime]]", fonts: list[Path], output: Path) -> None:
    from mkdocs_safety_case.publishing.documents.pdf import pdf_press

    with ExitStack() as bar, pdf_press(fonts, bar.enter_context(progress_shown())) as press:
        printed = [document for machine in machines for document in press.start(*machine)]
        files = press.finish()
        bar.close()
        _write_all(files, output)
    for stale in (path for document in printed for path in document.left_over_in(output)):
        try:
            stale.unlink()
        except OSError:
            raise SafetyCaseError(
                f"{stale} is a volume of an earlier export, and is out of date. Close it, and export again."
            ) from None
        say(f"Removed {stale}, a volume of an earlier export")


def _write_all(files: Mapping[str, bytes | Path], output: Path) -> None:
    for written, (name, content) in enumerate(files.items()):
        try:
            write_file(output / name, content)
        except SafetyCaseError as error:
            mixed = " Until you export again, the folder mixes new and old files." if written else ""
            raise SafetyCaseError(f"{error}{mixed}") from None
        say(f"Wrote {output / name}")


def selftest(
    output: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write the report here.")] = None,
) -> None:
    """Run the published worked examples on this installation."""
    from mkdocs_safety_case.evidence.selftest import passes, run_examples, selftest_report

    comparisons = run_examples()
    report = f"Python {platform.python_version()} on {platform.platform()}\n{selftest_report(comparisons)}"
    say(report.rstrip())
    if output:
        write_file(output, report)
    raise typer.Exit(int(not passes(comparisons)))
