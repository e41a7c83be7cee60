"""Measures the product beside plain MkDocs and release 0.2, in one run: `make bench`. POSIX only."""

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

TOOLS = Path(__file__).resolve().parent
ROOT = TOOLS.parent
RELEASE_0_2 = "bf397e2"
BIN = Path(sys.executable).parent
BUILD = [BIN / "mkdocs", "build", "-q"]
CHECK = [BIN / "safety-case", "check"]
SNAPSHOT = [BIN / "safety-case", "snapshot", "--draft", "--force", "--output", "../snapshot.zip"]
os.environ["NO_MKDOCS_2_WARNING"] = "1"


def measure(command, folder, source=ROOT):
    """Seconds on the clock, and the MB of the largest process, children included."""
    environment, quiet = os.environ | {"PYTHONPATH": str(source / "plugins")}, subprocess.DEVNULL
    start = time.perf_counter()
    process = subprocess.Popen(command, cwd=folder, env=environment, stdout=quiet, stderr=quiet)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command} failed in {folder}")
    return time.perf_counter() - start, usage.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)


def generated(script, size, scratch):
    folder = scratch / f"{script}-{size}"
    subprocess.run([sys.executable, TOOLS / f"{script}.py", str(size), folder], check=True)
    return folder


def unpacked_release():
    folder = ROOT / "build/release-0.2"
    folder.mkdir(parents=True, exist_ok=True)
    subprocess.run(["git", "archive", "-o", f"{folder}.tar", RELEASE_0_2, "plugins"], cwd=ROOT, check=True)
    subprocess.run(["tar", "-xf", f"{folder}.tar"], cwd=folder, check=True)
    return folder


def first_build(project):
    shutil.rmtree(project / ".cache", ignore_errors=True)
    return measure(BUILD, project)


def reload_after_one_edit(project):
    """From saving a file until `mkdocs serve` has built the site again."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        command = [BIN / "mkdocs", "serve", "--livereload", "-a", f"127.0.0.1:{probe.getsockname()[1]}"]
    with subprocess.Popen(command, cwd=project, stderr=subprocess.PIPE, text=True) as server:
        try:
            next(line for line in server.stderr if "Serving on" in line)
            time.sleep(1)
            file = project / "safety_cases/m/functions/f1.md"
            start = time.perf_counter()
            file.write_text(file.read_text().replace("mttfd: ", "mttfd: 1", 1))
            next(line for line in server.stderr if "Documentation built" in line)
            return time.perf_counter() - start
        finally:
            server.terminate()


def medians(rounds, one_round):
    """The median of each of the times that `one_round` gives."""
    return map(statistics.median, zip(*(one_round() for _ in range(rounds)), strict=True))


def row(name, figure, ratio="", limit="", is_met=None):
    verdict = "" if is_met is None else "met" if is_met else "MISSED"
    print(f"| {name} | {figure} | {ratio} | {limit} | {verdict} |", flush=True)


def time_row(name, seconds, base=None, base_name="floor", limit=None):
    ratio = f"{seconds / base:.3g} × {base_name}" if base else ""
    row(name, f"{seconds:.2f} s", ratio, limit or "", limit and seconds <= limit * base)


def against_the_floor(case, release, rounds):
    """Prints the rows that have a limit, and gives the time of the first build."""
    project = case / "product"
    floor, first, second, reload = medians(
        rounds,
        lambda: (
            measure(BUILD, case / "floor")[0],
            first_build(project)[0],
            measure(BUILD, project)[0],
            reload_after_one_edit(project),
        ),
    )
    time_row("Floor", floor)
    time_row("First build", first, floor, limit=3.5)
    time_row("Second build", second, floor, limit=2.5)
    time_row("Reload after one edit", reload, floor)
    now, before = medians(3 * rounds, lambda: [measure(CHECK, project, each)[0] for each in (ROOT, release)])
    time_row("`check`", now, before, "release 0.2", limit=1)
    seconds, megabytes = measure(SNAPSHOT, project)
    time_row("Snapshot", seconds, floor, limit=14)
    row("Its memory", f"{megabytes:.0f} MB", limit="1024 MB", is_met=megabytes <= 1024)
    return first


def the_sample(scratch, release, rounds):
    project = scratch / "sample"
    shutil.copytree(ROOT / "safety_cases", project / "safety_cases")
    (project / "docs").mkdir()
    (project / "mkdocs.yml").write_text(
        "site_name: Sample\ntheme: {name: material, font: false}\nplugins: [search, safety-case]\n"
    )
    now, before = medians(3 * rounds, lambda: [measure(CHECK, project, each)[0] for each in (ROOT, release)])
    time_row("The sample: `check`", now, before, "release 0.2", limit=1)
    first, second = medians(rounds, lambda: (first_build(project)[0], measure(BUILD, project)[0]))
    time_row("The sample: first build", first)
    time_row("The sample: second build", second)
    time_row("The sample: snapshot", measure(SNAPSHOT, project)[0])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--functions", type=int, default=500, help="the size of the generated case")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--large", action="store_true", help="also measure a case ten times that size")
    options = parser.parse_args()
    release, size, rounds = unpacked_release(), options.functions, options.rounds
    for source in (ROOT, release):
        # As in an installed copy.
        compileall.compile_dir(source / "plugins", quiet=1)
    print(f"{os.cpu_count()} cores, Python {sys.version.split()[0]}, {size} functions, {rounds} rounds\n")
    print("| Measured | Figure | Ratio | At most | Limit |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        scratch, models = Path(folder), min(30, size)
        first = against_the_floor(generated("benchmark_case", size, scratch), release, rounds)
        the_sample(scratch, release, rounds)
        platforms = [generated("benchmark_platform", count, scratch) for count in (1, models)]
        one, many = medians(rounds, lambda: [measure([*CHECK, each], scratch)[0] for each in platforms])
        time_row(f"`check` of {models} models of 50 functions", many, one, "one")
        if options.large:
            project = generated("benchmark_case", 10 * size, scratch) / "product"
            seconds, megabytes = first_build(project)
            time_row(f"First build of {10 * size:,} functions", seconds, first, "first build")
            row("Its memory", f"{megabytes:.0f} MB")
            largest = max(page.stat().st_size for page in (project / "site").rglob("*.html"))
            row("Its largest page", f"{largest / 1024**2:.2f} MB")
            row("Memory of its snapshot", f"{measure(SNAPSHOT, project)[1]:.0f} MB")


if __name__ == "__main__":
    main()
