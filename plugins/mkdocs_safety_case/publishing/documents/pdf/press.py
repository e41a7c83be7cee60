"""The technical file and the operator's manual as PDF/A, through Typst."""

import datetime
import hashlib
import json
import math
import re
import tempfile
import unicodedata
from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from mkdocs_safety_case.model.case import Case
from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.model.revision import Revision
from mkdocs_safety_case.model.version import VERSION
from mkdocs_safety_case.publishing.documents.content.fonts import Fonts
from mkdocs_safety_case.publishing.documents.content.html_tree import Node
from mkdocs_safety_case.publishing.documents.content.outline import Document, documents_of
from mkdocs_safety_case.publishing.documents.content.table_layout import Lettering, isolated
from mkdocs_safety_case.publishing.documents.pdf.typst_markup import (
    Surroundings,
    TypstMarkup,
    language_and_region,
    language_arguments,
)
from mkdocs_safety_case.publishing.documents.pdf.typst_runs import TypstRuns
from mkdocs_safety_case.publishing.documents.pdf.volumes import Binder, Piece, Target, weight_of_image
from mkdocs_safety_case.publishing.files import write_file
from mkdocs_safety_case.publishing.pages.publication import Publication
from mkdocs_safety_case.publishing.progress import Progress, silent
from mkdocs_safety_case.reading.formats.images.printable import printable

_FONT = re.compile(r'font-family="[^"]*"')


@dataclass(frozen=True)
class Figure:
    """`name` is its path from Typst's root. `letters` are those of a drawing's text."""

    name: str
    weight: float
    letters: frozenset[str]


class Figures:
    def __init__(self, root: Path) -> None:
        self._root = root
        self._converted: dict[Path, Figure | None] = {}
        (root / "figures").mkdir()

    def of_file(self, path: Path | None) -> Figure | None:
        """None if it cannot be printed, which `check` has reported."""
        if path and path not in self._converted:
            self._converted[path] = None
            if picture := printable(path):
                self._converted[path] = Figure(
                    self._kept(picture.data, picture.format),
                    weight_of_image(picture.pixels, len(picture.data) if picture.format == "svg" else 0),
                    frozenset(picture.words),
                )
        return self._converted[path] if path else None

    def of_diagram(self, markup: str, families: list[str]) -> str:
        names = ", ".join(f"'{family}'" for family in families if not re.search("[<&'\"]", family))
        return self._kept(_FONT.sub(lambda _: f'font-family="{names}"', markup, count=1).encode(), "svg")

    def showing(self, letter: str) -> list[Path]:
        return [path for path, figure in self._converted.items() if figure and letter in figure.letters]

    def _kept(self, data: bytes, ending: str) -> str:
        file = self._root / "figures" / f"{hashlib.sha256(data).hexdigest()[:24]}.{ending}"
        # Another volume may be reading it.
        if not file.exists():
            file.write_bytes(data)
        return f"/figures/{file.name}"


_PAPERS = {"a4": "a4", "letter": "us-letter"}
# A line of the cover, in ems of its largest text and of the rest.
_TITLE_LINE, _COVER_LINE = 17, 26
# The ems of a line of the header between logo and draft mark, and the letters that it takes of each text.
_HEADER_LINE, _IN_THE_HEADER = 34, 300


def about_of(
    document: Document,
    title: str,
    revision: Revision,
    logo: Figure | None,
    families: list[str],
    lettering: Lettering,
) -> dict[str, object]:
    """What document.typ reads. A project may have its own copy, so keys are only ever added."""

    def fitted(text: str, room: float = _COVER_LINE) -> str:
        text = lettering.fitted(text, room)
        return text if document.right_to_left else isolated(text)

    language, region = language_and_region(document.language) or ("en", None)
    running = (document.machine, title, document.reference)
    header = (" · ".join(text[:_IN_THE_HEADER] for text in running), document.notice[:_IN_THE_HEADER])
    return {
        "header-lines": sum(math.ceil(lettering.extent(text)[1] / _HEADER_LINE) for text in header),
        "title": fitted(title, _TITLE_LINE),
        "machine": fitted(document.machine),
        "manufacturer": fitted(document.manufacturer),
        "notice": fitted(document.notice),
        "reference": fitted(document.reference),
        "revision": "" if document.is_manual else str(revision),
        "tool": "" if document.is_manual else f"mkdocs-safety-case {VERSION}",
        "draft": document.draft_reason or document.draft_mark,
        "draft-mark": document.draft_mark,
        "draft-reason": document.draft_reason,
        "date": document.date,
        "contents": document.contents,
        "is-manual": document.is_manual,
        "logo": logo and logo.name,
        "paper": _PAPERS[document.paper],
        "language": language,
        "region": region,
        "right-to-left": document.right_to_left,
        "font": families[0],
        "fonts": families,
    }


def preamble_of(document: Document) -> str:
    """The language is set here too, since a document.typ of release 0.1 knows only English."""
    direction = "rtl" if document.right_to_left else "ltr"
    return (
        '#import "document.typ": *\n#show: layout-document\n'
        f"#set text({language_arguments(document.language)}dir: {direction})\n"
    )


_COMPLAINT = re.compile(r'the text `?"(.+?)"`? could not be displayed')
_ESCAPE = re.compile(r"\\u\{([0-9a-f]+)\}")
_REMEDY = (
    "Name a font file that has it, with --font or with pdf_font in mkdocs.yml; both take several. "
    "On Windows, C:\\Windows\\Fonts has msyh.ttc for Chinese, and arial.ttf for Arabic and Hebrew"
)


def missing_letter(complaint: str, document: Document, case: Case, figures: Figures) -> str:
    """Empty if the complaint is about something else."""
    found = _COMPLAINT.search(complaint)
    if found is None:
        return ""
    letters = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), found[1])
    letter = next((each for each in letters if not each.isascii()), letters[0])
    name = f"U+{ord(letter):04X} {unicodedata.name(letter, '')}".strip()
    place = next(_places(letter, document, case, figures), "on its cover or in its margins")
    return f"no font has the letter '{letter}' ({name}), which stands {place}. {_REMEDY}"


def _places(letter: str, document: Document, case: Case, figures: Figures) -> Iterator[str]:
    page = next((page for page in document.pages if letter in page.render()), None)
    machines = [each for each in case.machines if document.stem.startswith(f"{each.machine.id}/")]
    files = sorted({file for machine in machines for each in machine.lineage for file in each.sources})
    on_page = f', on the page "{page.title}"' if page else ""
    for file in files:
        before, found, _ = case.texts.get(file, "").partition(letter)
        if found:
            line = before.count("\n") + 1
            yield f"in {file}:{line}{on_page}"
    if page:
        yield on_page.removeprefix(", ")
    yield from (f"in the image {path.name}" for path in figures.showing(letter))


class VolumeSet:
    """Volumes are numbered from 1. A manual names them without words."""

    def __init__(self, document: Document, binder: Binder) -> None:
        self.document = document
        self._binder = binder
        self._pieces = dict(enumerate(binder.volumes(), 1))
        self.names = [f"{document.stem}{f'.volume-{n}' if n > 1 else ''}.pdf" for n in self._pieces]
        self._homes: dict[Target, int] = {}
        for number, pieces in self._pieces.items():
            for target in ((piece.page.path, anchor) for piece in pieces for anchor in piece.anchors):
                if target in binder.cited:
                    self._homes.setdefault(target, number)

    def title(self, number: int) -> str:
        count = len(self.names)
        which = f" ({number}/{count})" if self.document.is_manual else f", volume {number} of {count}"
        return self.document.title + (which if count > 1 else "")

    def labels(self, number: int) -> dict[Target, str]:
        here = (target for target, home in self._homes.items() if home == number)
        return {target: f"l{position}" for position, target in enumerate(here)}

    def pointer(self, target: Target, number: int) -> str:
        home = self._homes.get(target, number)
        if home == number:
            return ""
        return f"{home}/{len(self.names)}" if self.document.is_manual else f"vol.\u00a0{home}"

    def body(self, number: int, markup: TypstMarkup) -> str:
        first = self._pieces[number][0]
        opening = [self._list()] if len(self.names) > 1 and not self.document.is_manual else []
        opening += [first.continues] if first.continues else []
        parts = [markup.of(first.page, Node("root", {}, [*opening]), [])]
        for piece in self._pieces[number]:
            parts.append(markup.of(piece.page, self._binder.tree_of(piece), piece.anchors))
        return "".join(parts)

    def _list(self) -> Node:
        def row(tag: str, *texts: str) -> Node:
            return Node("tr", {}, [Node(tag, {}, [text]) for text in texts])

        def entry(number: int, pieces: list[Piece]) -> Node:
            file = self.names[number - 1].rpartition("/")[2]
            return row("td", str(number), file, pieces[0].page.title, pieces[-1].page.title)

        header = Node("thead", {}, [row("th", "Volume", "File", "From", "To")])
        return Node("table", {}, [header, *(entry(*each) for each in self._pieces.items())])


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
