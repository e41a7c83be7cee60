"""Measures the product beside plain MkDocs and two peers, in one run: `make bench`. POSIX only."""

import argparse
import compileall
import os
import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TOOLS = Path(__file__).parent
BIN = Path(sys.executable).parent
BUILD = [BIN / "mkdocs", "build", "-q"]
CHECK = [BIN / "safety-case", "check"]
SNAPSHOT = [BIN / "safety-case", "snapshot", "--draft", "--force", "--output", "../snapshot.zip"]
os.environ["NO_MKDOCS_2_WARNING"] = "1"


def measure(command, folder):
    """Seconds on the clock, and the MB of the largest process, children included."""
    start = time.perf_counter()
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command} failed in {folder}")
    return time.perf_counter() - start, usage.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)


def write_case(functions, folder):
    subprocess.run([sys.executable, TOOLS / "benchmark_case.py", str(functions), folder], check=True)
    return folder


def first_build(case):
    shutil.rmtree(case / "product/.cache", ignore_errors=True)
    return measure(BUILD, case / "product")


def reload_after_one_edit(case):
    """From saving a file until `mkdocs serve` has built the site again."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        command = [BIN / "mkdocs", "serve", "--livereload", "-a", f"127.0.0.1:{probe.getsockname()[1]}"]
    with subprocess.Popen(command, cwd=case / "product", stderr=subprocess.PIPE, text=True) as server:
        try:
            next(line for line in server.stderr if "Serving on" in line)
            time.sleep(1)
            file = case / "product/safety_cases/m/functions/f1.md"
            start = time.perf_counter()
            file.write_text(file.read_text().replace("mttfd: ", "mttfd: 1", 1))
            next(line for line in server.stderr if "Documentation built" in line)
            return time.perf_counter() - start
        finally:
            server.terminate()


def check_of_platforms(scratch, rounds):
    """Of one machine, and of thirty."""
    folders = [scratch / "one", scratch / "thirty"]
    for count, folder in zip((1, 30), folders, strict=True):
        subprocess.run([sys.executable, TOOLS / "benchmark_platform.py", str(count), folder], check=True)
    times = [[measure([*CHECK, folder], scratch)[0] for folder in folders] for _ in range(rounds)]
    return map(statistics.median, zip(*times, strict=True))


def row(name, seconds, base, base_name, target):
    verdict = "met" if seconds <= target * base else "MISSED"
    print(
        f"| {name} | {seconds:.1f} s | {seconds / base:.3g} × {base_name} | {target:g} | {verdict} |",
        flush=True,
    )


def size_row(name, megabytes, limit):
    verdict = "met" if megabytes < limit else "MISSED"
    print(f"| {name} | | {megabytes:.3g} MB | {limit} MB | {verdict} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", type=Path, help="the folder with strictdoc and sphinx-build")
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    # As in an installed copy.
    compileall.compile_dir(TOOLS.parent / "plugins", quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        case = write_case(500, Path(scratch, "500"))
        rounds = [
            (
                measure(BUILD, case / "floor")[0],
                first_build(case)[0],
                measure(BUILD, case / "product")[0],
                reload_after_one_edit(case),
                measure(CHECK, case / "product")[0],
            )
            for _ in range(options.rounds)
        ]
        floor, first, second, reload, check = map(statistics.median, zip(*rounds, strict=True))
        print(f"{os.cpu_count()} cores, Python {sys.version.split()[0]}, median of {options.rounds} rounds\n")
        print("| Measured | Time | Ratio | At most | Target |\n|---|---|---|---|---|")
        print(f"| Floor | {floor:.1f} s | | | |")
        row("First build", first, floor, "floor", 3)
        row("Second build", second, floor, "floor", 2)
        row("Reload after one edit", reload, floor, "floor", 2)
        row("`check`", check, floor, "floor", 0.5)
        one, thirty = check_of_platforms(Path(scratch), options.rounds)
        row("`check` of 30 models of 50 functions", thirty, one, "one", 10)
        seconds, megabytes = measure(SNAPSHOT, case / "product")
        row("Snapshot", seconds, floor, "floor", 12)
        size_row("Its memory", megabytes, 1024)
        large = write_case(5000, Path(scratch, "5000"))
        seconds, megabytes = first_build(large)
        row("First build of 5,000 functions", seconds, first, "first build", 12)
        largest = max(page.stat().st_size for page in (large / "product/site").rglob("*.html")) / 1024**2
        size_row("Its memory", megabytes, 1024)
        size_row("Its largest page", largest, 2)
        size_row("Memory of its snapshot", measure(SNAPSHOT, large / "product")[1], 1024)
        if options.peers:
            peers = options.peers.resolve()
            times = {
                "StrictDoc": measure([peers / "strictdoc", "export", "."], case / "strictdoc")[0],
                "Sphinx-Needs": measure(
                    [peers / "sphinx-build", "-j2", "-b", "html", ".", "_build"], case / "sphinx-needs"
                )[0],
            }
            for name, seconds in times.items():
                print(f"| {name} | {seconds:.0f} s | | | |")
            row("First build, against the peers", first, min(times.values()), "faster peer", 0.1)


if __name__ == "__main__":
    main()
