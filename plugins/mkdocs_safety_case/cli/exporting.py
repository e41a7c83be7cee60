"""`export`: writes the case as PDF, Word, workbooks, ReqIF or Markdown."""

from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from dataclasses import replace
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mkdocs_safety_case.assessment.results.machine_results import Assessment
from mkdocs_safety_case.cli.selection import MachineOption, PathArgument, assessed
from mkdocs_safety_case.cli.terminal import progress_shown, say, say_findings
from mkdocs_safety_case.evidence.snapshots.release import date_of, obstacles, revision_of
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.model.messages import AND, listed, msg, sentences
from mkdocs_safety_case.publishing.files import write_file
from mkdocs_safety_case.reading.layout import DEFAULT_TEMPLATES
from mkdocs_safety_case.reading.mkdocs_config import configured_fonts, configured_headroom, plugin_options

if TYPE_CHECKING:
    from mkdocs_safety_case.publishing.pages.publication import Publication
    from mkdocs_safety_case.publishing.pages.templating import Templates

FontOption = Annotated[
    list[Path] | None,
    typer.Option(
        metavar="FILE", help="A font for the PDFs; repeat it for more. By default pdf_font in mkdocs.yml."
    ),
]


def looks_of(project: Path, fonts: list[Path] | None) -> "tuple[Templates, list[Path]]":
    """The templates and the fonts of a project."""
    from mkdocs_safety_case.publishing.pages.templating import Templates

    own = project / plugin_options(project).get("templates_dir", DEFAULT_TEMPLATES)
    return Templates(own), fonts or configured_fonts(project)


class ExportFormat(StrEnum):
    """The documents that `export` can write."""

    PDF = "pdf"
    DOCX = "docx"
    XLSX = "xlsx"
    CALCULATION = "calculation"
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
    from mkdocs_safety_case.publishing.documents import markdown, reqif
    from mkdocs_safety_case.publishing.documents.workbooks import register_workbook

    assessment = assessed(path, machine)
    templates, fonts = looks_of(assessment.case.project, font)
    each_machine = (
        _published(replace(assessment, machines=(each,)), templates) for each in assessment.machines
    )
    if output_format is ExportFormat.MARKDOWN:
        markdown.export_markdown(_published(assessment, templates)[0], output)
        say(msg("Wrote {path}", path=listed([str(output / "mkdocs.yml"), str(output / "docs")], AND)))
    elif output_format is ExportFormat.PDF:
        _export_pdfs(each_machine, fonts, output)
    elif output_format is ExportFormat.DOCX:
        from mkdocs_safety_case.publishing.documents.word.word_file import word_documents

        _write_all(dict(pair for each in each_machine for pair in word_documents(*each, fonts)), output)
    elif output_format is ExportFormat.CALCULATION:
        from mkdocs_safety_case.publishing.documents.workbooks.calculating_workbook import calculations

        _write_all(dict(pair for each in each_machine for pair in calculations(*each)), output)
    else:
        write = register_workbook.workbook_of if output_format is ExportFormat.XLSX else reqif.reqif_of
        files = {
            f"{name}.{output_format}": write(view, publication, moment)
            for publication, moment in each_machine
            for name, view in publication.views.items()
        }
        _write_all(files, output)
    is_printed = output_format in (ExportFormat.PDF, ExportFormat.DOCX)
    spoiling = (Code.UNPRINTABLE_IMAGE.text, Code.TRANSLATION_MISSING.text) if is_printed else ()
    findings = [each for each in assessment.findings if each.is_error or each.code in spoiling]
    say_findings(findings, assessment.case, aside=True)
    raise typer.Exit(int(assessment.has_errors))


def _published(assessment: Assessment, templates: "Templates") -> "tuple[Publication, datetime]":
    """The pages of these machines, as a draft if they could not be released, and the date to put on them."""
    from mkdocs_safety_case.publishing.pages.publication import Publication

    revision = revision_of(assessment.case, assessment.machines, templates.replaced())
    draft = obstacles(assessment.machines, revision)
    headroom = configured_headroom(assessment.case.project)
    return Publication(assessment, revision, templates, draft=draft, headroom=headroom), date_of(revision)


def _export_pdfs(machines: "Iterable[tuple[Publication, datetime]]", fonts: list[Path], output: Path) -> None:
    from mkdocs_safety_case.publishing.documents.pdf.press import pdf_press

    with ExitStack() as bar, pdf_press(fonts, bar.enter_context(progress_shown())) as press:
        printed = [document for machine in machines for document in press.start(*machine)]
        files = press.finish()
        bar.close()
        _write_all(files, output)
    for stale in (path for document in printed for path in document.left_over_in(output)):
        try:
            stale.unlink()
        except OSError:
            problem = msg("{path} is a volume of an earlier export, and is out of date.", path=str(stale))
            raise SafetyCaseError(problem, msg("Close it, and export again.")) from None
        say(msg("Removed {path}, a volume of an earlier export", path=str(stale)))


def _write_all(files: Mapping[str, bytes | Path], output: Path) -> None:
    for written, (name, content) in enumerate(files.items()):
        try:
            write_file(output / name, content)
        except SafetyCaseError as error:
            mixed = msg("Until you export again, the folder mixes new and old files.") if written else None
            raise SafetyCaseError(sentences(error.message, mixed)) from None
        say(msg("Wrote {path}", path=str(output / name)))
