"""Finds each language's PO file in the project, and the one that we ship."""

from functools import cache, lru_cache
from pathlib import Path

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import InputError
from mkdocs_safety_case.model.languages import Catalog, Catalogs
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.messages import msg
from mkdocs_safety_case.model.origin import Location
from mkdocs_safety_case.reading import limits
from mkdocs_safety_case.reading.formats.decoding import decode, read_bytes
from mkdocs_safety_case.reading.layout import Layout, child_named

_FOLDER = "translations"
_SHIPPED = Path(__file__).parent


def catalogs_of(machine: Machine, layout: Layout) -> dict[str, Catalogs]:
    """The catalogs of each language of a machine's manual. Empty if it names no language."""
    if not (machine.languages or "language" in machine.model_fields_set):
        return {}
    paths = {language: path_for(language, layout) for language in machine.manual_languages}
    return {
        language: Catalogs(layout.name_of(path), _own(path, language, layout), shipped_for(language))
        for language, path in paths.items()
    }


def path_for(language: str, layout: Layout) -> Path:
    """Where the project's PO file of a language is, or would be. Poedit names pt-BR.po as pt_BR.po."""
    top = layout.cases if layout.holds(layout.cases) else layout.root
    folder = child_named(top, _FOLDER) or top / _FOLDER
    names = (f"{language}.po".casefold(), f"{language}.po".casefold().replace("-", "_"))
    return next(filter(None, (child_named(folder, name) for name in names)), folder / f"{language}.po")


def text_of(path: Path, layout: Layout) -> str:
    file = layout.name_of(path)
    if not layout.holds(path):
        message = msg("This lies outside the project. Move it inside.")
        raise Code.PATH_OUTSIDE_PROJECT.error(Location(file), message)
    decoded = decode(read_bytes(path, file, limits.TABLE_BYTES), file)
    if decoded.guessed:
        raise Code.UNREADABLE_FILE.error(Location(file), msg("The file is not Unicode. Save it as UTF-8."))
    return decoded.text


def _own(path: Path, language: str, layout: Layout) -> Catalog | None:
    try:
        return _catalog(text_of(path, layout), layout.name_of(path), language) if path.exists() else None
    except InputError as error:
        return Catalog(fault=error.finding)


@lru_cache(maxsize=32)
def _catalog(text: str, file: str, language: str) -> Catalog:
    from mkdocs_safety_case.reading.formats.po_files import read_catalog

    return read_catalog(text, file, language)


@cache
def shipped_for(language: str) -> Catalog | None:
    """Our own catalog for a language. Austrian German gets German; traditional Chinese not simplified."""
    from babel.core import get_global, parse_locale

    def script_of(tag: str) -> str | None:
        name, region, script, *_ = parse_locale(tag, sep="-")
        likely = get_global("likely_subtags")
        return script or parse_locale(likely.get(f"{name}_{region}") or likely.get(name, name))[2]

    name = language.partition("-")[0]
    path = _SHIPPED / f"{name}.po"
    if not path.is_file() or script_of(language) != script_of(name):
        return None
    return _catalog(path.read_text(encoding="utf-8"), path.name, name)
