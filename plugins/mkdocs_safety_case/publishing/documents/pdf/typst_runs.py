"""Runs Typst on all cores, in a new process for each volume."""

import json
import os
import subprocess
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from mkdocs_safety_case.model.messages import NO_MESSAGE, Message, msg, verbatim

_WORKER = Path(__file__).with_name("typst_worker.py")
# Typst makes millions of small allocations. Where the C library is GNU's, these save a fifth of its time.
_ALLOCATOR = {
    "GLIBC_TUNABLES": "glibc.malloc.hugetlb=1:glibc.malloc.top_pad=16777216:glibc.malloc.tcache_count=4000"
}


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class TypstRuns:
    """A queue of Typst processes, of which one runs on each core."""

    def __init__(self) -> None:
        self._threads = ThreadPoolExecutor(_cores())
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
                env=_ALLOCATOR | dict(os.environ),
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
