"""The technical file and the operator's manual as PDF/A, through Typst."""

import datetime
import json
import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.publishing.documents.figures import Figures
from mkdocs_safety_case.publishing.documents.fonts import Fonts
from mkdocs_safety_case.publishing.documents.frame import about_of, preamble_of
from mkdocs_safety_case.publishing.documents.glyphs import missing_letter
from mkdocs_safety_case.publishing.documents.html_tree import Node
from mkdocs_safety_case.publishing.documents.lettering import Lettering
from mkdocs_safety_case.publishing.documents.outline import Document, documents_of
from mkdocs_safety_case.publishing.documents.progress import Progress, silent
from mkdocs_safety_case.publishing.documents.typst_markup import (
    Surroundings,
    TypstMarkup,
)
from mkdocs_safety_case.publishing.documents.typst_runs import TypstRuns
from mkdocs_safety_case.publishing.documents.volume_sets import VolumeSet
from mkdocs_safety_case.publishing.documents.volumes import Binder
from mkdocs_safety_case.publishing.files import write_file
from mkdocs_safety_case.publishing.pages.publication import Publication


@dataclass(frozen=True)
class Printed:
    """A document with the paths of its volumes. The first is always `STEM.pdf`."""

    document: Document
    names: list[str]

    def left_over_in(self, folder: Path) -> list[Path]:
        """The further volumes of an earlier, longer document."""
        first = folder / self.names[0]
        start = f"{first.stem}.volume-"
        numbers = {path: path.stem.removeprefix(start) for path in first.parent.glob(f"{start}*.pdf")}
        return sorted(path for path, n in numbers.items() if n.isdecimal() and int(n) > len(self.names))


@dataclass(frozen=True)
class _Job:
    document: Document
    publication: Publication
    file: Path
    complaint: Future[str]


@contextmanager
def pdf_press(fonts: Sequence[Path] = (), progress: Progress = silent) -> Iterator["Press"]:
    """Its files last until the block ends."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        runs = TypstRuns()
        try:
            yield Press(Path(scratch).resolve(), fonts, runs, progress)
        finally:
            runs.stop()


class Press:
    """Other processes set the type, so the caller may work on between `start` and `finish`."""

    def __init__(self, root: Path, fonts: Sequence[Path], runs: TypstRuns, progress: Progress) -> None:
        self._root = root
        self._runs = runs
        self._progress = progress
        self._fonts = Fonts(fonts, root / "fonts")
        self._lettering = Lettering(self._fonts.widths)
        self._figures = Figures(root)
        self._jobs: dict[str, _Job] = {}

    def start(self, publication: Publication, moment: datetime.datetime) -> list[Printed]:
        return [self._start(each, publication, moment) for each in documents_of(publication, moment)]

    def finish(self) -> dict[str, Path]:
        """Each file by its path, `MACHINE/NAME.pdf`."""
        for done, (name, job) in enumerate(self._jobs.items()):
            self._progress("Making the PDFs", done, len(self._jobs))
            if complaint := job.complaint.result():
                case = job.publication.assessment.case
                template = job.publication.templates.path_of("document.typ")
                suspect = f". Check {template}" if template in job.publication.templates.replaced() else ""
                reason = missing_letter(complaint, job.document, case, self._figures) or complaint + suspect
                raise SafetyCaseError(f"The PDF {name} cannot be made: {reason}.")
        return {name: job.file for name, job in self._jobs.items()}

    def _start(self, document: Document, publication: Publication, moment: datetime.datetime) -> Printed:
        files = publication.files()

        def weight_of_file(path: str) -> float:
            figure = self._figures.of_file(files.get(path))
            return figure.weight if figure else 0

        with tempfile.TemporaryFile(dir=self._root) as spool:
            binder = Binder(spool, weight_of_file)
            for done, page in enumerate(document.pages):
                self._progress(f"Writing {document.stem}", done, len(document.pages))
                binder.add(page)
            volumes = VolumeSet(document, binder)
            for number, name in enumerate(volumes.names, 1):
                self._progress(f"Laying out {document.stem}", number - 1, len(volumes.names))
                folder = self._root / str(len(self._jobs))
                for file, content in self._sources(volumes, number, publication, files).items():
                    write_file(folder / file, content, durable=False)
                complaint = self._runs.start(
                    folder,
                    input=str(folder / "main.typ"),
                    output=str(folder / "volume.pdf"),
                    root=str(self._root),
                    font_paths=self._fonts.folders,
                    ignore_system_fonts=True,
                    pdf_standards=["a-2b"],
                    # Tags for screen readers make a file four times as large.
                    pdf_tags=len(volumes.names) == 1,
                    fit=len(volumes.names) == 1,
                    timestamp=int(moment.timestamp()),
                )
                self._jobs[name] = _Job(document, publication, folder / "volume.pdf", complaint)
        return Printed(document, volumes.names)

    def _sources(
        self, volumes: VolumeSet, number: int, publication: Publication, files: dict[str, Path]
    ) -> dict[str, str | Path]:
        document, markup = volumes.document, TypstMarkup(self._surroundings(volumes, number, files))
        main = preamble_of(document) + volumes.body(number, markup)
        logo, families = self._figures.of_file(document.logo), self._fonts.families(document.language)
        about = about_of(
            document, volumes.title(number), publication.revision, logo, families, self._lettering
        )
        return {
            "main.typ": main,
            "about.json": json.dumps(about | {"listed": markup.listed}),
            "document.typ": publication.templates.path_of("document.typ"),
        }

    def _surroundings(self, volumes: VolumeSet, number: int, files: dict[str, Path]) -> Surroundings:
        document = volumes.document
        families = self._fonts.families(document.language)

        def file_of(node: Node) -> str | None:
            if node.tag == "svg":
                return self._figures.of_diagram(node.attributes["markup"], families)
            figure = self._figures.of_file(files.get((node.target() or ("", ""))[0]))
            return figure.name if figure else None

        return Surroundings(
            self._lettering,
            document.right_to_left,
            volumes.labels(number),
            lambda target: volumes.pointer(target, number),
            file_of,
            "[{}]" if document.is_manual else "[image not shown: {}]",
        )
