"""`translate`: keeps the files in which the operator's manual is translated."""

from collections import defaultdict
from dataclasses import replace

from mkdocs_safety_case.assessment.assessor import assess
from mkdocs_safety_case.assessment.parts.maintenance import manual_of
from mkdocs_safety_case.assessment.results.machine_results import Assessment
from mkdocs_safety_case.assessment.translator import Translator, missing_texts, texts_of
from mkdocs_safety_case.cli.selection import PathArgument, layout_of, require_readable
from mkdocs_safety_case.cli.terminal import say
from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.model.findings import InputError
from mkdocs_safety_case.model.languages import ENGLISH, Catalogs
from mkdocs_safety_case.model.messages import Message, listed, msg, plural
from mkdocs_safety_case.publishing.files import write_file
from mkdocs_safety_case.reading.layout import Layout
from mkdocs_safety_case.reading.loader import load_layout
from mkdocs_safety_case.reading.translations import path_for, shipped_for, text_of


def translate(path: PathArgument = None) -> None:
    """Write or update translations/LANGUAGE.po for each language of the operator's manuals."""
    layout = layout_of(path)
    # All machines share the files, so one machine alone would put the others' texts out of use.
    layout = replace(layout, root=layout.cases) if layout.holds(layout.cases) else layout
    texts = _texts_by_language(assess(require_readable(load_layout(layout))))
    if not texts:
        raise SafetyCaseError(
            msg("There is nothing to translate. Add a line such as 'languages: [de, fr]' to machine.md.")
        )
    try:
        say(*[_update(language, needed, layout) for language, needed in texts.items()])
    except InputError as error:
        raise SafetyCaseError(listed([error.message, msg("That file is left as it is.")], "\n")) from None


def _texts_by_language(assessment: Assessment) -> dict[str, dict[str, Message]]:
    """The texts to translate. A case that is not in English also needs our words in its own language."""
    texts: dict[str, dict[str, Message]] = defaultdict(dict)
    for machine in assessment.machines:
        own, *further = machine.machine.manual_languages
        if own.partition("-")[0] != ENGLISH:
            texts.setdefault(own, {})
        needed = texts_of(machine, manual_of(machine))
        for language in further:
            texts[language] |= {text: hint for text, hint in needed.items() if text not in texts[language]}
    return texts


def _update(language: str, texts: dict[str, Message], layout: Layout) -> Message:
    """Brings one language's file up to date, and returns the line that says so."""
    from mkdocs_safety_case.publishing.documents.po_update import updated_po
    from mkdocs_safety_case.reading.formats.po_files import read_catalog

    path, shipped = path_for(language, layout), shipped_for(language)
    file = layout.name_of(path)
    before = text_of(path, layout) if path.exists() else ""
    after = updated_po(before, file, language, texts, shipped)
    catalogs = Catalogs(file, read_catalog(after, file, language), shipped)
    count = len(missing_texts(Translator(language, "", catalogs), list(texts)))
    left = plural("{count} text to translate", "{count} texts to translate", count)
    state = left if count else msg("all is translated")
    if after == before:
        return msg("Kept {path}: {state}", path=str(path), state=state)
    write_file(path, after)
    return msg("Wrote {path}: {state}", path=str(path), state=state)
