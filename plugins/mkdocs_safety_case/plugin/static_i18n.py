"""Works with mkdocs-static-i18n, which builds the site once for each language."""

from collections.abc import Iterable
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure import StructureItem
from mkdocs.structure.files import File, InclusionLevel


class Languages:
    """The site's languages. Without that plugin there is one, at the site's root."""

    def __init__(self, config: MkDocsConfig) -> None:
        self._config = config
        self._i18n: Any = config.plugins.get("i18n")
        self.several = hasattr(self._i18n, "i18n_files_per_language")

    @property
    def folder(self) -> str:
        """Where the pages of the language being built go."""
        return self._folder_of(self._i18n.current_language) if self.several else ""

    @property
    def is_further_build(self) -> bool:
        return self.several and bool(self._i18n.building)

    def _folder_of(self, language: str) -> str:
        return "" if language == self._i18n.default_language else f"{language}/"

    def enrol(self, file: File) -> None:
        """Gives a page what the language switcher and the sitemap read."""
        if not self.several:
            return
        current, path = self._i18n.current_language, file.dest_uri.removeprefix(self.folder)
        alternates = {
            language: File(
                file.src_uri,
                None,
                self._config.site_dir,
                self._config.use_directory_urls,
                dest_uri=self._folder_of(language) + path,
            )
            for language in self._i18n.build_languages
        }
        vars(file).update(
            alternates=alternates | {current: file},
            locale=self._i18n.default_language,
            locale_alternate_of=current,
            localization=None,
            norm_src_uri=file.src_uri,
        )
        if file.inclusion not in (InclusionLevel.EXCLUDED, InclusionLevel.DRAFT):
            self._i18n.i18n_files_per_language[current].append(file)

    def translate(self, items: Iterable[StructureItem]) -> None:
        """Applies the language's `nav_translations`."""
        titles = self._i18n.current_language_config.nav_translations or {}
        for item in items:
            item.title = titles.get(item.title, item.title)
            self.translate(getattr(item, "children", None) or ())
