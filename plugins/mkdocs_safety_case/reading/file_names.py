"""File names, matched in the same way whether or not the system minds letter case."""

import os
import unicodedata
from pathlib import Path


def _composed(name: str) -> str:
    return unicodedata.normalize("NFC", name)


class FileNames:
    """Remembers each folder's listing, so it serves for one reading of a case."""

    def __init__(self, top: Path) -> None:
        self._top = top
        self._listings: dict[Path, dict[str, list[str]]] = {}

    def on_disk(self, path: Path) -> Path | None:
        """What Windows would open for a path below `top`, as the disk spells it."""
        found = self._top
        for part in path.relative_to(self._top).parts:
            names = self._listing(found).get(_composed(part).rstrip(". ").casefold())
            if not names:
                return None
            found /= min(names, key=lambda name: (name != part, _composed(name) != _composed(part), name))
        return found

    def _listing(self, folder: Path) -> dict[str, list[str]]:
        if folder not in self._listings:
            self._listings[folder] = {}
            try:
                names = os.listdir(folder)  # noqa: PTH208
            except OSError:
                names = []
            for name in names:
                self._listings[folder].setdefault(_composed(name).rstrip(". ").casefold(), []).append(name)
        return self._listings[folder]


def spelt_alike(first: Path, second: Path) -> bool:
    """As text, since Windows' paths compare equal in any letter case."""
    return _composed(str(first)) == _composed(str(second))


def misspelling(typed: Path, on_disk: Path) -> str:
    right, wrong = next(
        pair
        for pair in zip(on_disk.parts, typed.parts, strict=True)
        if _composed(pair[0]) != _composed(pair[1])
    )
    return f"has '{wrong}' for '{right}'. Spell it exactly so, since git and most servers mind letter case."


def seen_from(top: str | Path, file: str | Path) -> str:
    """With forward slashes; in full if it is on another drive, to which no relative path leads."""
    try:
        name = os.path.relpath(file, top)
    except ValueError:
        name = os.path.normpath(file)
    return name.replace(os.path.sep, "/")
