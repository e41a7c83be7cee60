"""Explains Typst's complaint about a letter that no font has."""

import re
import unicodedata
from collections.abc import Iterator

from mkdocs_safety_case.model.case import Case
from mkdocs_safety_case.publishing.documents.figures import Figures
from mkdocs_safety_case.publishing.documents.outline import Document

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
