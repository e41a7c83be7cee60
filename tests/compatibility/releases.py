"""What each release stored, and how to compare with it."""

import json
import shutil
import zipfile
from dataclasses import dataclass
from pathlib import Path

from sites import sweep


@dataclass(frozen=True)
class Release:
    """`machine` is one to release. `pieces` are the templates that pages share. `page` shows `words`."""

    version: str
    machine: str
    pieces: frozenset[str]
    page: str
    words: str

    @property
    def folder(self):
        return Path(__file__).with_name(f"release-{self.version}")

    def stored(self, name):
        return json.loads((self.folder / name).read_text(encoding="utf-8"))

    def copy_into(self, project, copied=None):
        """`copied` says which of the release's built-in templates the project has copies of."""
        shutil.rmtree(project.cases)
        shutil.copytree(self.folder / "project", project.folder, dirs_exist_ok=True)
        if copied:
            with zipfile.ZipFile(self.folder / "templates.zip") as archive:
                every = set(archive.namelist())
                names = {"all": every, "shared pieces": self.pieces, "pages": every - self.pieces}
                archive.extractall(project.folder / "templates", names[copied])
        return project


COPIES = ["all", sweep("shared pieces"), sweep("pages")]
RELEASE_0_1 = Release(
    "0.1",
    machine="wheel-loader",
    pieces=frozenset({"macros.html", "subsystem.html", "page.html"}),
    page="safety/wheel-loader/technical-file/functions/SF-09/index.html",
    words="SS-isolator Battery isolation",
)
RELEASE_0_2 = Release(
    "0.2",
    machine="high-lift",
    pieces=RELEASE_0_1.pieces
    | {
        "carried-over.html",
        "departures.html",
        "languages.html",
        "paper.html",
        "statements.html",
        "table-status.html",
    },
    page="safety/high-lift/technical-file/functions/SF-07/index.html",
    words="SS-lock-out Pilot lock-out",
)
RELEASES = [RELEASE_0_1, RELEASE_0_2]


def lost(then, now, path=""):
    """Where `now` no longer holds what `then` did."""
    if isinstance(then, dict) and isinstance(now, dict):
        kept = {key: value for key, value in then.items() if key != "message"}
        return [
            each for key, value in kept.items() for each in lost(value, now.get(key, ...), f"{path}/{key}")
        ]
    if isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        return [
            each for n, pair in enumerate(zip(then, now, strict=True)) for each in lost(*pair, f"{path}/{n}")
        ]
    became_optional = path.endswith("/required") and (then, now) == (True, False)
    return [] if then == now or became_optional else [f"{path}: {then} is now {now}"]


def without_notes(results):
    """A later release may give other notes."""
    if "findings" not in results:
        return results
    return results | {"findings": [each for each in results["findings"] if each["severity"] != "note"]}
