"""Uses the product under Windows Python in Wine: `make windows`.

Python is on C:, the projects are on D:, and the output and the temporary folder are on E:.
"""

import json
import shutil
import sys
from pathlib import Path

from windows_python import (
    ENVIRONMENT,
    HOME,
    PYTHON,
    REPOSITORY,
    StepError,
    install,
    missing_packages,
    on_linux,
    run,
    started,
    wine,
)

PROGRAM = rf"{HOME}\Scripts\safety-case.exe"
MKDOCS = rf"{HOME}\Scripts\mkdocs.exe"
SAMPLE = r"D:\Prüfung der Lader"
OWN = r"D:\Neuer Bagger für Köln"
OUTPUT = r"E:\Ausgabe für Prüfer"
TEMPORARY = r"E:\Temporäre Dateien"
# Python opens a file without letting others delete or replace it.
HOLD_OPEN = "import subprocess, sys; held = open(sys.argv[1], 'rb'); sys.exit(subprocess.call(sys.argv[2:]))"


def expect(holds: object, fault: str) -> None:
    if not holds:
        raise StepError(fault)


def expect_text(wanted: str, text: str) -> None:
    expect(wanted in text, f"'{wanted}' is not in:\n{text[-3000:]}")


def windows(*arguments: str, cwd: str = SAMPLE) -> str:
    return wine(PROGRAM, *arguments, cwd=cwd).stdout


def linux(*arguments: str | Path, cwd: str = SAMPLE, module: str = "mkdocs_safety_case") -> str:
    """As in Wine: without git."""
    environment = ENVIRONMENT | {"PATH": ""}
    return run(sys.executable, "-m", module, *arguments, cwd=on_linux(cwd), env=environment).stdout


def files_in(folder: Path) -> dict[str, bytes]:
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def expect_same(made: dict[str, bytes], reference: dict[str, bytes]) -> None:
    differing = sorted(name for name in made | reference if made.get(name) != reference.get(name))
    expect(reference, "No file was made.")
    expect(not differing, f"{len(differing)} files differ, such as: {', '.join(differing[:5])}")


def prepare() -> None:
    install()
    for folder in ("safety_cases", "docs"):
        shutil.copytree(REPOSITORY / folder, on_linux(SAMPLE) / folder)
    shutil.copy(REPOSITORY / "mkdocs.yml", on_linux(SAMPLE))
    for folder in (OUTPUT, TEMPORARY):
        on_linux(folder).mkdir()
    wine("reg", "add", r"HKCU\Environment", "/v", "TEMP", "/d", TEMPORARY, "/f")
    where = "import sys, tempfile; sys.stdout.buffer.write(tempfile.gettempdir().encode())"
    expect_text(TEMPORARY, wine(PYTHON, "-c", where).stdout)


def self_test() -> None:
    report = windows("selftest")
    expect_text(" on Windows", report.partition("\n")[0])
    expect(report.splitlines()[1:] == linux("selftest").splitlines()[1:], "The report is not that of Linux.")
    print(f"  {report.splitlines()[0]}, in {wine('--version').stdout.strip()}")


def check_gives_the_json_of_linux() -> None:
    printed = windows("check", r".\safety_cases", "--format", "json")
    expect(json.loads(printed)["machines"], "No machine was read.")
    expect(printed == linux("check", "--format", "json"), "The JSON is not that of Linux.")


def annotations_from_another_drive() -> None:
    expect_text(" file=safety_cases/crawler-excavator/", windows("check", "--format", "github"))
    expect_text(
        " file=D%3A/Prüfung der Lader/safety_cases/crawler-excavator/",
        windows("check", SAMPLE, "--format", "github", cwd=OUTPUT),
    )


def strict_build_gives_the_pages_of_linux() -> None:
    wine(MKDOCS, "build", "--strict", "--site-dir", rf"{OUTPUT}\site", cwd=SAMPLE)
    linux("build", "--strict", "--site-dir", on_linux(r"E:\linux\site"), module="mkdocs")
    made, reference = (files_in(on_linux(rf"{top}\site\safety")) for top in (OUTPUT, r"E:\linux"))
    expect_same(made, reference)


def exports_give_the_files_of_linux() -> None:
    for form in ("pdf", "xlsx", "docx", "calculation", "reqif", "markdown"):
        windows("export", "--format", form, "--output", rf"{OUTPUT}\{form}")
        linux("export", "--format", form, "--output", on_linux(rf"E:\linux\{form}"))
        expect_same(*(files_in(on_linux(rf"{top}\{form}")) for top in (OUTPUT, r"E:\linux")))


def draft_snapshot_verifies_and_is_that_of_linux() -> None:
    archive = rf"{OUTPUT}\Stand März.zip"
    windows("snapshot", "--draft", "--output", archive)
    expect_text("INTACT: every file", windows("verify", archive))
    reference = on_linux(r"E:\linux\snapshot.zip")
    linux("snapshot", "--draft", "--output", reference)
    expect(on_linux(archive).read_bytes() == reference.read_bytes(), "The archive is not that of Linux.")


def an_open_target_is_named_and_kept() -> None:
    for form, name in (("xlsx", "crawler-excavator.xlsx"), ("pdf", r"crawler-excavator\technical-file.pdf")):
        folder = rf"{OUTPUT}\open {form}"
        target = on_linux(rf"{folder}\{name}")
        target.parent.mkdir(parents=True)
        target.write_bytes(b"Earlier")
        before = files_in(on_linux(folder))
        export = ("export", "--format", form, "--machine", "crawler-excavator", "--output", folder)
        said = wine(
            PYTHON, "-c", HOLD_OPEN, rf"{folder}\{name}", PROGRAM, *export, cwd=SAMPLE, status=1
        ).stderr
        expect_text(rf"{folder}\{name}", said)
        expect_text("Close the file", said)
        expect_same(files_in(on_linux(folder)), before)
        windows(*export)
        expect(target.read_bytes() != b"Earlier", f"{name} was not replaced once it was closed.")


def a_drive_or_device_is_refused_as_a_file() -> None:
    for name in ("E:\\", "NUL"):
        expect_text("Name a file", wine(PROGRAM, "schema", "--output", name, status=1).stderr)


def a_new_project_is_stamped_for_both_systems() -> None:
    windows("init", OWN, cwd=OUTPUT)
    windows("new", "verification", "VR-01", "--path", OWN, cwd=OUTPUT)
    machine = on_linux(OWN) / "safety_cases" / "my-machine"
    record = machine / "verifications" / "VR-01.md"
    expect(record.is_file(), "'new' wrote no record.")
    keys = "id: VR-01\nverifies: [SF-01]\nresult: passed\nevidence: evidence\\Prüfung 1.txt"
    record.write_text(f"---\n{keys}\n---\n", encoding="utf-8-sig", newline="\r\n")
    (machine / "evidence").mkdir()
    (machine / "evidence" / "Prüfung 1.txt").write_bytes(b"Passed\r\n")
    windows("tested", "VR-01", "--by", "Jürgen Groß", cwd=OWN)
    # The second name is not in the code page.
    expect_text("Łukasz 王", windows("review", "SF-01", "--by", "Łukasz 王", cwd=OWN))
    printed = windows("check", "--format", "json", cwd=OWN)
    expect(printed == linux("check", "--format", "json", cwd=OWN), "The JSON is not that of Linux.")
    (result,) = json.loads(printed)["machines"]
    states = (result["verifications"][0]["outcome"], result["functions"][0]["review"])
    expect(states == ("passed", "reviewed"), f"The stamps do not hold: {states}.")


STEPS = (
    self_test,
    check_gives_the_json_of_linux,
    annotations_from_another_drive,
    strict_build_gives_the_pages_of_linux,
    exports_give_the_files_of_linux,
    draft_snapshot_verifies_and_is_that_of_linux,
    an_open_target_is_named_and_kept,
    a_drive_or_device_is_refused_as_a_file,
    a_new_project_is_stamped_for_both_systems,
)


def run_steps() -> int:
    """Returns how many failed. No step needs another, so all of them run."""
    failed = 0
    for step in STEPS:
        print(step.__name__.replace("_", " "), flush=True)
        try:
            step()
        except StepError as error:
            failed += 1
            print(f"  FAILED: {error}", flush=True)
    print(f"{len(STEPS) - failed} steps passed, {failed} failed")
    return failed


def main() -> int:
    if missing := missing_packages():
        print(f"Debian packages are missing. Run: apt-get install {' '.join(missing)}", file=sys.stderr)
        return 1
    print("installing Windows Python and the wheel in build/windows/", flush=True)
    try:
        with started():
            prepare()
            return int(run_steps() > 0)
    except StepError as error:
        print(f"  FAILED: {error}", file=sys.stderr)
        return 1


if __name__ == "__main__":
    sys.exit(main())
