"""Runs Typst in a new process for each volume, so that its memory is given back."""

import json
import subprocess
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from mkdocs_safety_case.model.messages import NO_MESSAGE, Message, msg, verbatim

_WORKER = Path(__file__).with_name("typst_worker.py")


class TypstRuns:
    """A queue of Typst processes, which run one at a time while the main process goes on."""

    def __init__(self) -> None:
        self._threads = ThreadPoolExecutor(1)
        self._processes: list[subprocess.Popen[bytes]] = []
        self._starting = threading.Lock()
        self._stopped = False

    def start(self, folder: Path, **options: object) -> Future[Message]:
        """Queues a volume, with `fit` and the options of `typst.compile`. The result says why it failed."""
        job = folder / "job.json"
        job.write_text(json.dumps(options), encoding="ascii")
        return self._threads.submit(self._run, job)

    def _run(self, job: Path) -> Message:
        with self._starting:
            if self._stopped:
                return msg("it was stopped")
            process = subprocess.Popen(
                [sys.executable, "-P", str(_WORKER), str(job)],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
            )
            self._processes.append(process)
        said = process.communicate()[0].decode(errors="replace").strip()
        if not process.returncode:
            return NO_MESSAGE
        if said:
            return verbatim(said.splitlines()[-1] if said.startswith("Traceback") else said)
        return msg("Typst ended with status {status}, perhaps for lack of memory", status=process.returncode)

    def stop(self) -> None:
        with self._starting:
            self._stopped = True
            for process in self._processes:
                process.kill()
        self._threads.shutdown(cancel_futures=True)
