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
from functools import partial
from pathlib import Path

from mkdocs_safety_case.model.case import Case
from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.model.messages import NO_MESSAGE, Message, formula, listed, msg, sentences
from mkdocs_safety_case.model.revision import Revision
from mkdocs_safety_case.model.version import VERSION
from mkdocs_safety_case.publishing.documents.content.fonts import Fonts
from mkdocs_safety_case.publishing.documents.content.html_tree import Node
from mkdocs_safety_case.publishing.documents.content.outline import Document, documents_of
from mkdocs_safety_case.publishing.documents.content.table_layout import Lettering, isolated
from mkdocs_safety_case.publishing.documents.pdf.typst_markup import (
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
    """An image, ready to print. `name` is its path from Typst's root; `letters` are those in its text."""

    name: str
    weight: float
    letters: frozenset[str]


class Figures:
    """Keeps the images and diagrams as files that Typst can read, each once."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self._converted: dict[Path, Figure | None] = {}
        (root / "figures").mkdir()

    def of_file(self, path: Path | None) -> Figure | None:
        """The figure of an image file. None if it cannot be printed, which `check` has reported."""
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
# Typst's own words for a letter that no font has.
_COMPLAINT = re.compile(r'the text `?"(.+?)"`? could not be displayed')
_ESCAPE = re.compile(r"\\u\{([0-9a-f]+)\}")
_REMEDY = msg(
    "Name a font file that has it, with --font or with pdf_font in mkdocs.yml; both take several. "
    "On Windows, C:\\Windows\\Fonts has msyh.ttc for Chinese, and arial.ttf for Arabic and Hebrew."
)


def _missing_letter(escaped: str, document: Document, case: Case, figures: Figures) -> Message:
    """Says which letter of the text that Typst refused is in no font, and where it stands."""
    letters = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), escaped)
    letter = next((each for each in letters if not each.isascii()), letters[0])
    name = f"U+{ord(letter):04X} {unicodedata.name(letter, '')}".strip()
    place = next(_places(letter, document, case, figures), msg("on its cover or in its margins"))
    return msg(
        "no font has the letter '{letter}' ({name}), which stands {place}",
        letter=letter,
        name=name,
        place=place,
    )


def _places(letter: str, document: Document, case: Case, figures: Figures) -> Iterator[Message]:
    """Where the letter stands, the most exact place first."""
    page = next((page for page in document.pages if letter in page.render()), None)
    machines = [each for each in case.machines if document.stem.startswith(f"{each.machine.id}/")]
    on_page = msg('on the page "{title}"', title=page.title) if page else None
    for file in sorted({file for machine in machines for each in machine.lineage for file in each.sources}):
        before, found, _ = case.texts.get(file, "").partition(letter)
        if found:
            in_file = msg("in {file}:{line}", file=file, line=before.count("\n") + 1)
            yield listed(filter(None, (in_file, on_page)))
    if on_page:
        yield on_page
    yield from (msg("in the image {file}", file=path.name) for path in figures.showing(letter))


class VolumeSet:
    """The volumes of one document, numbered from 1. A manual names them without words."""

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

    def title(self, number: int) -> Message | str:
        title, count = self.document.title, len(self.names)
        if count == 1:
            return title
        if self.document.is_manual:
            return formula("{title} ({number}/{count})", title=title, number=number, count=count)
        return msg("{title}, volume {number} of {count}", title=title, number=number, count=count)

    def labels(self, number: int) -> dict[Target, str]:
        here = (target for target, home in self._homes.items() if home == number)
        return {target: f"l{position}" for position, target in enumerate(here)}

    def pointer(self, target: Target, number: int) -> Message | None:
        """Names the volume of a link's target, unless that is the volume with this number."""
        home = self._homes.get(target, number)
        if home == number:
            return None
        if self.document.is_manual:
            return formula("{number}/{count}", number=home, count=len(self.names))
        return msg("vol.\u00a0{number}", number=home)

    def body(self, number: int, markup: TypstMarkup) -> str:
        first = self._pieces[number][0]
        opening = [self._table_of_volumes()] if len(self.names) > 1 and not self.document.is_manual else []
        opening += [first.continues] if first.continues else []
        parts = [markup.of(first.page, Node("root", {}, [*opening]), [])]
        for piece in self._pieces[number]:
            parts.append(markup.of(piece.page, self._binder.tree_of(piece), piece.anchors))
        return "".join(parts)

    def _table_of_volumes(self) -> Node:
        def row(tag: str, *texts: Message | str) -> Node:
            return Node("tr", {}, [Node(tag, {}, [str(text)]) for text in texts])

        def entry(number: int, pieces: list[Piece]) -> Node:
            file = self.names[number - 1].rpartition("/")[2]
            return row("td", str(number), file, pieces[0].page.title, pieces[-1].page.title)

        header = Node("thead", {}, [row("th", msg("Volume"), msg("File"), msg("From"), msg("To"))])
        return Node("table", {}, [header, Node("tbody", {}, [entry(*each) for each in self._pieces.items()])])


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
    """A volume that Typst is setting."""

    document: Document
    publication: Publication
    file: Path
    complaint: Future[Message]


@contextmanager
def pdf_press(fonts: Sequence[Path] = (), progress: Progress = silent) -> Iterator["Press"]:
    """A press to print with. Its files last until the block ends."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        runs = TypstRuns()
        try:
            yield Press(Path(scratch).resolve(), fonts, runs, progress)
        finally:
            runs.stop()


class Press:
    """Makes the PDFs. Other processes set the type, so the caller may work on until it calls `finish`."""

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
        """Waits for Typst, and gives each file by its path, `MACHINE/NAME.pdf`."""
        for done, (name, job) in enumerate(self._jobs.items()):
            self._progress(msg("Making the PDFs"), done, len(self._jobs))
            if complaint := job.complaint.result():
                raise self._failure(name, job, complaint)
        return {name: job.file for name, job in self._jobs.items()}

    def _failure(self, name: str, job: _Job, reason: Message) -> SafetyCaseError:
        templates, advice = job.publication.templates, NO_MESSAGE
        # Typst reports a missing letter in no other way.
        if found := _COMPLAINT.search(str(reason)):
            case = job.publication.assessment.case
            reason, advice = _missing_letter(found[1], job.document, case, self._figures), _REMEDY
        elif (template := templates.path_of("document.typ")) in templates.replaced():
            advice = msg("Check {file}.", file=str(template))
        failure = msg("The PDF {file} cannot be made: {reason}.", file=name, reason=reason)
        return SafetyCaseError(sentences(failure, advice))

    def _start(self, document: Document, publication: Publication, moment: datetime.datetime) -> Printed:
        files = publication.files()

        def weight_of_file(path: str) -> float:
            figure = self._figures.of_file(files.get(path))
            return figure.weight if figure else 0

        with tempfile.TemporaryFile(dir=self._root) as spool:
            binder = Binder(spool, weight_of_file)
            for done, page in enumerate(document.pages):
                self._progress(msg("Writing {document}", document=document.stem), done, len(document.pages))
                binder.add(page)
            volumes = VolumeSet(document, binder)
            for number, name in enumerate(volumes.names, 1):
                step = msg("Laying out {document}", document=document.stem)
                self._progress(step, number - 1, len(volumes.names))
                folder = self._root / str(len(self._jobs))
                for file, content in self._sources(volumes, number, publication, files).items():
                    write_file(folder / file, content)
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
        """The files from which Typst sets one volume."""
        document = volumes.document
        families = self._fonts.families(document.language)

        def file_of(node: Node) -> str | None:
            if node.tag == "svg":
                return self._figures.of_diagram(node.attributes["markup"], families)
            figure = self._figures.of_file(files.get(node.path))
            return figure.name if figure else None

        elsewhere = partial(volumes.pointer, number=number)
        markup = TypstMarkup(document, self._lettering, volumes.labels(number), elsewhere, file_of)
        main = _preamble(document) + volumes.body(number, markup)
        about = self._about(document, volumes.title(number), publication.revision)
        return {
            "main.typ": main,
            "about.json": json.dumps(about | {"listed": markup.listed}),
            "document.typ": publication.templates.path_of("document.typ"),
        }

    def _about(self, document: Document, title: Message | str, revision: Revision) -> dict[str, object]:
        """What document.typ reads. A project may have its own copy, so keys are only ever added."""

        def fitted(words: Message | str, room: float = _COVER_LINE) -> str:
            text = self._lettering.fitted(str(words), room)
            return text if document.right_to_left else isolated(text)

        logo, families = self._figures.of_file(document.logo), self._fonts.families(document.language)
        language, region = language_and_region(document.language) or ("en", None)
        tool = f"mkdocs-safety-case {VERSION}"
        running = map(str, (document.machine, title, document.reference))
        header = (" · ".join(text[:_IN_THE_HEADER] for text in running), document.notice[:_IN_THE_HEADER])
        return {
            "header-lines": sum(math.ceil(self._lettering.extent(text)[1] / _HEADER_LINE) for text in header),
            "title": fitted(title, _TITLE_LINE),
            "machine": fitted(document.machine),
            "manufacturer": fitted(document.manufacturer),
            "notice": fitted(document.notice),
            "reference": fitted(document.reference),
            "revision": "" if document.is_manual else str(revision),
            "tool": "" if document.is_manual else tool,
            "draft": str(document.draft_reason or document.draft_mark),
            "draft-mark": str(document.draft_mark),
            "draft-reason": str(document.draft_reason),
            "date": document.date,
            "contents": str(document.contents),
            "is-manual": document.is_manual,
            "logo": logo and logo.name,
            "paper": _PAPERS[document.paper],
            "language": language,
            "region": region,
            "right-to-left": document.right_to_left,
            "font": families[0],
            "fonts": families,
            "words": {
                "sign-off": [
                    str(each) for each in (msg("Sign-off"), msg("Name"), msg("Date"), msg("Signature"))
                ],
                "roles": [str(each) for each in (msg("Prepared"), msg("Reviewed"), msg("Approved"))],
                "page": str(msg("Page {page} of {pages}", page="{page}", pages="{pages}")),
                "subject": str(msg("Functional safety to ISO 19014-2")),
                "made": str(msg("Dated {date}, made with {tool}", date=document.date, tool=tool)),
            },
        }


def _preamble(document: Document) -> str:
    """The start of a volume. It sets the language, since a document.typ of release 0.1 does not."""
    direction = "rtl" if document.right_to_left else "ltr"
    return (
        '#import "document.typ": *\n#show: layout-document\n'
        f"#set text({language_arguments(document.language)}dir: {direction})\n"
    )
