"""A PO file without the texts of other machines."""

from collections.abc import Iterator, Sequence

from mkdocs_safety_case.assessment.languages.texts import texts_of
from mkdocs_safety_case.assessment.parts.manual import manual_of
from mkdocs_safety_case.assessment.results.machines import MachineResult
from mkdocs_safety_case.model.languages.words import CONTEXT
from mkdocs_safety_case.reading.formats.decoding import decode


def po_excerpt(data: bytes, file: str, machines: Sequence[MachineResult]) -> bytes:
    """Other lines are left blank, so that line numbers stay true. Comments may name anything, and go too."""
    needed: set[int] = set()
    for machine in machines:
        texts = texts_of(machine, manual_of(machine))
        for own in (each.own for each in machine.case.catalogs.values() if each.file == file and each.own):
            needed |= {
                entry.location.line
                for (context, text), entry in own.entries.items()
                # A fuzzy text may be another machine's, offered as a start.
                if context == CONTEXT or (not context and text in texts and not entry.is_fuzzy)
            }
    if not needed:
        return b""
    lines: list[str] = []
    for entry in _entries(decode(data, file).text.split("\n")):
        texts_in_it = [line.strip() for line in entry if line.strip() and not line.lstrip().startswith("#")]
        is_header = texts_in_it[:1] == ['msgid ""'] and "".join(texts_in_it[1:2]).startswith("msgstr")
        stays = is_header or not needed.isdisjoint(range(len(lines) + 1, len(lines) + len(entry) + 1))
        lines += [
            line if stays and (line.strip() in texts_in_it or line.lstrip().startswith("#,")) else ""
            for line in entry
        ]
    return "\n".join(lines).encode()


def _entries(lines: list[str]) -> Iterator[list[str]]:
    entry: list[str] = []
    is_whole = False
    for line in lines:
        if is_whole and line.lstrip().startswith(("#", "msgctxt", "msgid")):
            yield entry
            entry, is_whole = [], False
        entry.append(line)
        is_whole = is_whole or line.lstrip().startswith(("msgstr", "#~"))
    yield entry
