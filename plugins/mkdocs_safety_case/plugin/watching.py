"""Under `mkdocs serve`: starts a build when something changes that MkDocs cannot watch."""

import contextlib
import tempfile
import threading
from collections.abc import Iterable
from pathlib import Path

from mkdocs.livereload import LiveReloadServer

_SECONDS_BETWEEN_LOOKS = 0.3
_State = list[tuple[Path, int, int]]


class Watcher:
    """Watches paths that may come and go. MkDocs itself watches only what exists all the time."""

    def __init__(self) -> None:
        self._states: dict[Path, _State] = {}
        self._lock, self._stopped = threading.Lock(), threading.Event()
        self._thread: threading.Thread | None = None

    def watch(self, paths: Iterable[Path]) -> None:
        """Adds files or folders. Those named before stay, since one that is missing may come back."""
        with self._lock:
            self._states |= {path: _state_of(path) for path in paths if path not in self._states}

    def start(self, server: LiveReloadServer) -> None:
        # A change to a file that it watches is the one public way to make it build.
        signals = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        server.watch(signals.name)
        self._stopped.clear()
        self._thread = threading.Thread(target=self._look, args=(signals,), daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._stopped.set()
        if self._thread:
            self._thread.join()

    def _look(self, signals: tempfile.TemporaryDirectory[str]) -> None:
        with signals as folder:
            while not self._stopped.wait(_SECONDS_BETWEEN_LOOKS):
                with self._lock:
                    before, self._states = self._states, {path: _state_of(path) for path in self._states}
                    if self._states != before:
                        Path(folder, "changed").touch()


def _state_of(path: Path) -> _State:
    state = []
    with contextlib.suppress(OSError):
        for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
            status = file.stat()
            state.append((file, status.st_mtime_ns, status.st_size))
    return state
