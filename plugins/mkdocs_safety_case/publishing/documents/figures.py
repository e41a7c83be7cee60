"""The images and diagrams of the PDFs, as files that Typst can read."""

import hashlib
import re
from dataclasses import dataclass
from pathlib import Path

from mkdocs_safety_case.publishing.documents.volumes import weight_of_image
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
