"""File names, matched in the same way whether or not the system minds letter case."""

import os
import unicodedata
from contextlib import suppress
from pathlib import Path

from mkdocs_safety_case.model.messages import msg

SPELL_EXACTLY = msg("Spell it exactly so, since git and most servers mind letter case.")


def _composed(name: str) -> str:
    return unicodedata.normalize("NFC", name)


def _as_windows_sees(name: str) -> str:
    return _composed(name).rstrip(". ").casefold()


class FileNames:
    """Finds files in any letter case. It remembers each folder's listing, so use it for one reading only."""

    def __init__(self, top: Path) -> None:
        self._top = top
        self._listings: dict[Path, dict[str, list[str]]] = {}

    def on_disk(self, path: Path) -> Path | None:
        """What Windows would open for a path below `top`, as the disk spells it."""
        found = self._top
        for part in path.relative_to(self._top).parts:
            names = self._listing(found).get(_as_windows_sees(part))
            if not names:
                return None
            found /= min(names, key=lambda name: (name != part, _composed(name) != _composed(part), name))
        return found

    def _listing(self, folder: Path) -> dict[str, list[str]]:
        if folder not in self._listings:
            self._listings[folder] = {}
            with suppress(OSError):
                for name in os.listdir(folder):  # noqa: PTH208
                    self._listings[folder].setdefault(_as_windows_sees(name), []).append(name)
        return self._listings[folder]


def misspelling(typed: Path, on_disk: Path) -> tuple[str, str] | None:
    """The first step of a path that is spelt otherwise on the disk: as typed, and as it should be."""
    steps = zip(typed.parts, on_disk.parts, strict=True)
    return next(((wrong, right) for wrong, right in steps if _composed(wrong) != _composed(right)), None)


def seen_from(top: str | Path, file: str | Path) -> str:
    """A file's relative path, with forward slashes. On another drive, it is the full path."""
    try:
        name = os.path.relpath(file, top)
    except ValueError:
        name = os.path.normpath(file)
    return name.replace(os.path.sep, "/")
