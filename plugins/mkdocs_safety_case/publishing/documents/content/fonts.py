"""The fonts of the PDFs: those that the user names, then Typst's own. Never the system's."""

import io
import json
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import typst
from PIL import ImageFont

from mkdocs_safety_case.model.errors import UsageError
from mkdocs_safety_case.model.languages import is_east_asian
from mkdocs_safety_case.model.messages import msg
from mkdocs_safety_case.publishing.files import write_file

BUILT_IN_FONTS = ("Libertinus Serif", "DejaVu Sans Mono")
# One file may hold a family for each of these ways to write the same letters.
_HAN_STYLES = {"ja": "JP", "ko": "KR", "Hant": "TC", "TW": "TC", "HK": "HK"}
# Latin, Greek and Cyrillic, and the dashes and quotes.
_MEASURED = [*range(0x21, 0x7F), *range(0xA1, 0x180), *range(0x391, 0x460), *range(0x2010, 0x2027)]
_MEASURE = b"""#let given = json(bytes(sys.inputs.given))
#set text(font: given.fonts, size: 1pt, weight: "bold")
#context [#metadata(given.letters.map(letter => measure(letter).width.pt()))<widths>]"""


def font_files(font: Path) -> list[Path]:
    """The font, with the bold and italic files that lie beside it under its name."""
    if not font.is_file():
        return []
    # Windows finds the font in any letter case, so what was typed may not be what is listed.
    stem, suffix = font.stem.casefold().removesuffix("-regular"), font.suffix.casefold()
    return sorted(
        path
        for path in font.parent.iterdir()
        if path.name.casefold().startswith(stem) and path.suffix.casefold() == suffix
    )


class Fonts:
    """The chosen fonts. Typst reads whole folders, in any order, so each file gets its own in `scratch`."""

    def __init__(self, chosen: Sequence[Path], scratch: Path) -> None:
        self._folders: dict[str, str] = {}
        self._families = []
        self._for_han_only: set[str] = set()
        for font in chosen:
            for file in font_files(font):
                if _key(file) not in self._folders:
                    folder = scratch / str(len(self._folders))
                    write_file(folder / file.name, file)
                    self._folders[_key(file)] = str(folder)
            own = [self._folders[_key(font)]] if _key(font) in self._folders else []
            families = typst.Fonts(False, False, own).families()
            if not families:
                raise UsageError(
                    msg("{file} is not a font file. Name a .ttf, .otf or .ttc file.", file=str(font))
                )
            self._families.append(families)
            if _is_for_han_only(font):
                self._for_han_only.update(families)

    @property
    def folders(self) -> list[str]:
        return list(self._folders.values())

    @property
    def loaded(self) -> typst.Fonts:
        return typst.Fonts(include_system_fonts=False, font_paths=self.folders)

    def families(self, language: str = "") -> list[str]:
        """The font families, in the order in which they are tried for each letter."""
        style = next(filter(None, map(_HAN_STYLES.get, language.split("-"))), "SC")
        chosen = [
            min(families, key=lambda name: ("Mono" in name, not name.endswith(f" {style}"), name))
            for families in self._families
        ]
        # Such a font makes up ś from an s and an accent, and sets the accent on the next letter.
        late = () if is_east_asian(language) else self._for_han_only
        early = [name for name in chosen if name not in late]
        return list(dict.fromkeys([*early, BUILT_IN_FONTS[0], *chosen, *BUILT_IN_FONTS]))

    @cached_property
    def widths(self) -> dict[str, float]:
        """The width in ems of each usual letter in bold, in the language in which it is widest."""
        letters, measured = list(map(chr, _MEASURED)), []
        for families in {tuple(self.families(language)) for language in ("en", "zh")}:
            given = {"given": json.dumps({"fonts": families, "letters": letters})}
            compiler = typst.Compiler(_MEASURE, font_paths=self.loaded, sys_inputs=given)
            measured.append(json.loads(compiler.query("<widths>", field="value", one=True)))
        return {letter: max(widths) for letter, *widths in zip(letters, *measured, strict=True)}


def _is_for_han_only(font: Path) -> bool:
    """Whether the font has Chinese letters but no accented ones. A missing letter is drawn as a box."""
    try:
        face = ImageFont.truetype(io.BytesIO(font.read_bytes()), 24, layout_engine=ImageFont.Layout.BASIC)
        han, accented, box = (bytes(face.getmask(letter)) for letter in "中ś\U0010fffd")
    except OSError:
        return False
    return han != box and accented == box


def _key(file: Path) -> str:
    return str(file.absolute()).casefold()
